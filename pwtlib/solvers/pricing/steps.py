"""What the pruned DP knows in advance about each core item, and the loss that is sure to come.

A *step* decides on one core item, and then drives the stretch of legs up to the next.
"""

from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ..._support.arrays import Floats, Ints
from ..._support.jit import Records, inline, kernel, record_dtype
from ...costs import Law, speed
from ..rows import Rows
from .prices import Prices

_ROUNDING = 1e-6  # keeps a whole number of pieces from being rounded down to the next
_NO_PIECE = 1e300  # the weight of a piece if none can be added. It is finite, as 0 * inf is NaN


@dataclass
class State:
    """A packing of the rows so far. All is counted from the base, so a load may be negative."""

    pieces: int  # its count of items, in which one may count as several. 0 without a penalty
    load: int
    last_flip: int  # its entry in the `Traceback`
    loss: float  # its whole loss on the legs so far, plus what its flips have added


@dataclass
class Step:
    row: int  # the core item
    end: int  # the next one's row, or the number of rows
    # What a flip adds to a state:
    pieces: int
    load: int
    loss: float
    # For dominance:
    price: float  # pi at this item
    sure_rent: float  # the least that one more unit of load will cost from here on, in any state
    # What later steps can still do about the load:
    droppable: int  # the weight that they can take off,
    drop_cost: float  # at a loss of at least this a unit;
    addable: int  # the weight that they can add,
    fill_cost: float  # and the least loss a unit of room, whether it is filled or left empty.
    # With a penalty, what later steps can still do about the number of pieces:
    piece_weight: float  # each piece that they add takes at least this much room,
    room_from_swaps: float  # and they can win this much by swapping heavy pieces for such ones


STATE = record_dtype(State)
STEP = record_dtype(Step)


def rows_of(step: Step) -> range:
    """The rows of a step's stretch, for Python code, to which a step is a NumPy record."""
    record = cast(np.void, step)
    return range(record["row"], record["end"])


class Limits(NamedTuple):
    """What a packing must keep to, counted from the base, and the multipliers for falling short."""

    max_loss: float  # g
    room: int
    pieces: int
    mu: float  # for each unit of room that stays empty
    penalty: float  # phi, for each piece that is missing


@inline
def net_benefit(load: int, loss: float, step: Step) -> float:
    """What dominance compares. A state is dominated by a lighter one for which it is no lower.

    Notebook 8 compares partial benefits, and up to a constant a state's is pi * load - loss. (To
    compare losses alone would not be safe: see its exercise 8d.) We can drop more states. Whatever
    two states go on to pack, the heavier pays at least `sure_rent` for each unit that it is
    heavier. So we take that off its partial benefit now.
    """
    return (step.price - step.sure_rent) * load - loss


@inline
def is_hopeless(state: State, step: Step, limits: Limits) -> bool:
    """Whether a state, after this step, is sure to end overloaded or to lose too much.

    Three losses are sure to come, and no unit of loss is counted in two of them:

    1. Each unit of room is filled by a later flip or pays mu, which is `fill_cost` at least.
       Each unit of overload must be dropped, at `drop_cost` at least.
    2. Room that even all later items cannot fill pays the rest of mu.
    3. The room holds only so many more pieces, and each that is still missing pays the penalty.
    """
    room = limits.room - state.load
    loss = state.loss + (room * step.fill_cost if room >= 0 else -room * step.drop_cost)
    never_filled = max(room - step.addable, 0)
    loss += never_filled * (limits.mu - step.fill_cost)
    if limits.penalty > 0:
        most_added = np.floor((room + step.room_from_swaps) / step.piece_weight + _ROUNDING)
        loss += limits.penalty * max(limits.pieces - state.pieces - most_added, 0.0)
    return loss > limits.max_loss or -room > step.droppable


@kernel
def plan_steps(rows: Rows, prices: Prices, core: Ints, least_rents: Floats) -> Records:
    """A step for each core row, planned from the last back to the first.

    `least_rents` come from `least_rents_on_curve`, or are empty under the speed law.
    """
    steps = np.empty(len(core), STEP)
    sure_share = _sure_share_of_lambdas(rows, prices, core)
    piece_weight = _lightest_piece(rows, prices, core)
    end = len(rows.weights)
    droppable = addable = 0
    drop_cost = np.inf
    fill_cost = prices.mu
    room_from_swaps = 0.0
    for k in range(len(core) - 1, -1, -1):
        step = steps[k]
        row = core[k]
        weight = rows.weights[row]
        sign = -1 if prices.base[row] else 1
        step.row = row
        step.end = end
        step.pieces = sign * prices.pieces[row] if prices.penalty else 0
        step.load = sign * weight
        step.loss = prices.flip_costs[row]
        step.price = prices.price[row]
        if rows.cost.has_curve:
            step.sure_rent = least_rents[row]
        else:  # pi - mu is the sum of the lambdas ahead
            step.sure_rent = sure_share * (step.price - prices.mu)
        step.droppable = droppable
        step.drop_cost = drop_cost
        step.addable = addable
        step.fill_cost = fill_cost
        step.piece_weight = piece_weight
        step.room_from_swaps = room_from_swaps

        # For the steps before it, this one is a later step.
        end = row
        room_from_swaps += max(piece_weight * step.pieces - step.load, 0.0)
        loss_per_unit = max(step.loss, 0.0) / weight if weight else np.inf
        if prices.base[row]:
            droppable += weight
            drop_cost = min(drop_cost, loss_per_unit)
        else:
            addable += weight
            fill_cost = min(fill_cost, loss_per_unit)
    return steps


@inline
def _sure_share_of_lambdas(rows: Rows, prices: Prices, core: Ints) -> float:
    """The share of lambda that a unit of weight is sure to cost on each leg, under the speed law.

    No state is lighter than a reference load by more than the core's weight in that load. A slope
    goes as 1 / v^2, and to drop that weight raises v by nu times as much. The ratio of the two
    slopes is least where v is least, so we take a v below that at any reference load.
    """
    core_weight = 0.0
    for row in core:
        core_weight += prices.shares[row] * rows.weights[row]
    cost = rows.cost
    slowest = max(speed(cost, prices.loads[-1]) - cost.nu * core_weight, cost.slowest)
    return (slowest / (slowest + cost.nu * core_weight)) ** 2


@inline
def _lightest_piece(rows: Rows, prices: Prices, core: Ints) -> float:
    """The least weight per piece among the items that may be added."""
    lightest = _NO_PIECE
    for row in core:
        if (
            prices.penalty > 0
            and prices.pieces[row] > 0
            and rows.weights[row]
            and not prices.base[row]
        ):
            lightest = min(lightest, rows.weights[row] / prices.pieces[row])
    return lightest


def least_rents_on_curve(rows: Rows, curve: Law, prices: Prices, core: Ints) -> Floats:
    """By row, the least that a unit of weight costs on the legs ahead, in any state.

    A convex curve is steeper at any load that a state can have than on a chord below them all.
    No state is more than `reach` below the base, so the chord ends there, and is as long.
    """
    reach = int(rows.weights[core].sum())
    legs = np.flatnonzero(rows.rents)
    start = np.maximum(prices.loads[legs] - min(2 * reach, 2**62), 0)  # within 64 bits
    end = np.maximum(prices.loads[legs] - reach, 0)
    least = np.zeros(len(prices.loads))
    least[legs] = rows.rents[legs] * curve.increase(start, end - start) / max(reach, 1)
    return least[::-1].cumsum()[::-1].copy()  # for a reversed view, kernels would compile anew
