"""What the search knows in advance about each core item, and the loss that is sure to come.

A *step* decides on one core item, and then drives the stretch of road up to the next.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...checks import Floats, Ints
from ...costs import Curve, speed
from ...jit import Records, inline, kernel, record_dtype
from ..rows import Rows
from .prices import Prices


@dataclass
class State:
    """A packing of the rows so far. All is counted from the base, so a load may be negative."""

    pieces: int  # 0 unless there is a penalty
    load: int
    trail: int  # leads back to its flips: see `search`
    loss: float  # so far. On legs it is the whole loss, and on items that beyond the base's


@dataclass
class Step:
    row: int  # the core item
    end: int  # the next one's row, or the number of rows
    # What a flip adds to a state:
    pieces: int
    load: int
    loss: float
    # For dominance: pi, less the rent that a unit of load is sure to cost from here on. Up to a
    # constant, pi * load - loss is notebook 8's balance. So `refund * load - loss` is the balance
    # less rent that is sure to come. To compare losses alone would not be safe (exercise 8d).
    refund: float
    # What later steps can still do about the load:
    droppable: int  # the weight that they can take off,
    drop_cost: float  # at a loss of at least this a unit;
    addable: int  # the weight that they can add,
    fill_cost: float  # and the least loss a unit of room, whether it is filled or left empty.
    # With a penalty, each piece that they add needs `piece_weight` of room. But they have `leeway`:
    # the room that they can win by dropping pieces that are heavier than that.
    piece_weight: float
    leeway: float


STATE = record_dtype(State)
STEP = record_dtype(Step)


class Limits(NamedTuple):
    """What a packing must keep to, counted from the base, and the charges for falling short."""

    max_loss: float  # g
    room: int
    pieces: int
    mu: float  # for each unit of room that stays empty
    penalty: float  # for each piece that is missing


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
        most_added = np.floor((room + step.leeway) / step.piece_weight + 1e-6)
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
    leeway = 0.0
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
        price = prices.price[row]
        least_rent = least_rents[row] if len(least_rents) else sure_share * (price - prices.mu)
        step.refund = price - least_rent
        step.droppable = droppable
        step.drop_cost = drop_cost
        step.addable = addable
        step.fill_cost = fill_cost
        step.piece_weight = piece_weight
        step.leeway = leeway

        # For the steps before it, this one is a later step.
        end = row
        leeway += max(piece_weight * step.pieces - step.load, 0.0)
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
    """No state is lighter than the guess by more than the core's weight in it. So under the speed
    law a unit of weight costs on every leg at least this share of lambda.

    A slope goes as 1 / v^2, and dropping that weight raises v to v + nu * droppable. The ratio of
    the two slopes is least where v is least, so we take a v that is below the guess's on any leg.
    """
    droppable = 0.0
    for row in core:
        droppable += prices.shares[row] * rows.weights[row]
    cost = rows.cost
    slowest = max(speed(cost, prices.loads[-1]) - cost.nu * droppable, cost.slowest)
    return (slowest / (slowest + cost.nu * droppable)) ** 2


@inline
def _lightest_piece(rows: Rows, prices: Prices, core: Ints) -> float:
    """The least weight per piece among the items that may be added."""
    lightest = 1e300
    for row in core:
        if (
            prices.penalty > 0
            and prices.pieces[row] > 0
            and rows.weights[row]
            and not prices.base[row]
        ):
            lightest = min(lightest, rows.weights[row] / prices.pieces[row])
    return lightest


def least_rents_on_curve(rows: Rows, curve: Curve, prices: Prices, core: Ints) -> Floats:
    """By row, the least that a unit of weight costs on the legs ahead, in any state.

    A convex curve is steeper at any load that a state can have than on a chord below them all.
    """
    reach = int(rows.weights[core].sum())
    legs = np.flatnonzero(rows.rents)
    start = np.maximum(prices.loads[legs] - min(2 * reach, 2**62), 0)
    end = np.maximum(prices.loads[legs] - reach, 0)
    least = np.zeros(len(prices.loads))
    least[legs] = rows.rents[legs] * curve.increase(start, end - start) / max(reach, 1)
    return least[::-1].cumsum()[::-1]
