"""The DP on a few rows: which of them should be flipped, starting from the base packing?

A state is a load and a number of pieces, both counted from the base, with its loss so far (see
`prices`). It is dropped if it is dominated, or if its loss is sure to end above the gap.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...checks import Floats, Ints
from ...costs import Curve, Law, added_time, speed
from ...jit import kernel, lean, record
from ..rows import Rows
from .prices import Prices

_STATE = record(ints="pieces load trail", floats="loss")
# A step is a `row` that may be flipped, and the stretch of route up to `end`. A flip adds `pieces`,
# `load` and `loss` to a state. `credit` is the part of the price that the legs ahead may never
# charge. Later steps can `drop` and `add` some weight, and lose at least `over` and `under` a unit
# for that. Each piece that they add needs `piece_weight`, but for a `leeway` in all.
_STEP = record("row end pieces load drop add", "loss credit over under piece_weight leeway")
_TALLY = record(ints="states stop", floats="gain")  # `stop` is set from outside
_TERMS = 16  # of a power series in x <= 0.1: exact to the last bit
_BLOCK = 2**17  # pairs of a state and a row, taken at a time
_CHUNK = 2**22  # such pairs between two looks at the budget
_STEP_BITS = 24  # a trail entry is an earlier entry's index above the number of a flipped step


class _Goal(NamedTuple):
    gap: float  # the most that a packing may lose
    room: int  # what the base leaves of the capacity
    pieces: int  # and of the quota
    mu: float  # and their prices
    fee: float


def search(
    rows: Rows, law: Law, prices: Prices, chosen: Ints, gap: float, allows: Callable[..., bool]
) -> tuple[float, Ints, int]:
    """The best packing that differs from the base only in the sorted rows `chosen`, among those
    that lose at most `gap`. Returns its gain (or -inf), the rows to flip and the states kept."""
    flips, tally, least = np.zeros(len(chosen), bool), np.zeros(1, _TALLY), np.empty(0)
    block = np.empty(_BLOCK // 64, _STATE)
    if isinstance(law, Curve):
        least = _least_prices(law, rows, prices.loads, int(rows.weights[chosen].sum()))
        starts = np.diff(prices.loads, prepend=-1) > 0  # legs at one load need only one call
        starts[chosen] = True
        rents = np.bincount(np.flatnonzero(starts)[starts.cumsum() - 1], rows.rents)
    pauses = _search(rows, prices, chosen, least, gap, (block, flips, tally))
    try:
        for memory, row, end, count in pauses:
            if not allows(memory):
                break
            if isinstance(law, Curve) and count:
                legs = row + np.flatnonzero(rents[row:end])
                more = law.increase(prices.loads[legs], block["load"][:count, None])
                block["loss"][:count] += more @ rents[legs]
    finally:  # numba frees a generator's arrays only if it runs to its end
        tally["stop"] = True
        next(pauses, None)
    states, _, gain = tally.item()
    return gain, chosen[flips], states


def _least_prices(curve: Curve, rows: Rows, loads: Ints, reach: int) -> Floats:
    """By row, the least that a unit of weight costs on the legs ahead, near these loads."""
    legs, least = np.flatnonzero(rows.rents), np.zeros(len(loads))
    start, end = (np.maximum(loads[legs] - below, 0) for below in (min(2 * reach, 2**62), reach))
    least[legs] = rows.rents[legs] * curve.increase(start, end - start) / max(reach, 1)
    return least[::-1].cumsum()[::-1]


@kernel
def _plan(rows: Rows, prices: Prices, chosen: Ints, least: Floats) -> Any:
    """A step for each chosen row. `least` holds a curve's least prices, or is empty."""
    steps, mu, shape = np.empty(len(chosen), _STEP), prices.price[-1], rows.shape
    reach, piece_weight = 0.0, 1e300
    for row in chosen:
        reach += prices.shares[row] * rows.weights[row]
        if prices.fee > 0 and prices.pieces[row] > 0 and rows.weights[row] and not prices.base[row]:
            piece_weight = min(piece_weight, rows.weights[row] / prices.pieces[row])
    # No load is further than `reach` below the shares', so a lambda falls at most to this `share`.
    lowest = max(speed(shape, prices.loads[-1]) - shape.nu * reach, shape.slowest)
    share = (lowest / (lowest + shape.nu * reach)) ** 2
    end, drop, add, over, under, leeway = len(rows.weights), 0, 0, np.inf, mu, 0.0
    for k in range(len(chosen) - 1, -1, -1):
        step, row = steps[k], chosen[k]
        weight, price, sign = rows.weights[row], prices.price[row], -1 if prices.base[row] else 1
        step.row, step.end, end = row, end, row
        step.load, step.loss = sign * weight, prices.flip_costs[row]
        step.pieces = sign * prices.pieces[row] if prices.fee else 0
        step.credit = price - (least[row] if len(least) else share * (price - mu))
        step.drop, step.add, step.over, step.under = drop, add, over, under
        step.piece_weight, step.leeway = piece_weight, leeway
        leeway += max(piece_weight * step.pieces - step.load, 0.0)
        rate = max(step.loss, 0.0) / weight if weight else np.inf
        if prices.base[row]:
            drop, over = drop + weight, min(over, rate)
        else:
            add, under = add + weight, min(under, rate)
    return steps


@lean
def _is_hopeless(step: Any, state: Any, goal: _Goal) -> bool:
    """Whether the capacity and the quota are sure to raise a state's loss above the gap."""
    room = goal.room - state.load
    loss = state.loss + (room * step.under if room >= 0 else -room * step.over)
    loss += max(room - step.add, 0) * (goal.mu - step.under)
    if goal.fee > 0:
        more = np.floor((room + step.leeway) / step.piece_weight + 1e-6)
        loss += goal.fee * max(goal.pieces - state.pieces - more, 0.0)
    return loss > goal.gap or -room > step.drop


@kernel
def _branch(old: Any, block: Any, step: Any, at: Any, goal: _Goal) -> Any:
    """Merge the states that leave the row as it is (i) with those that flip it (j), by pieces and
    load, into `block`. Returns how many survive, and where the next block starts."""
    i, j, group, best = at
    kept = 0
    for _ in range(min(len(block), 2 * len(old) - i - j)):
        flip = i == len(old)
        if j < len(old) and not flip:
            ahead = old[i].pieces - (old[j].pieces + step.pieces)
            ahead = ahead if ahead else old[i].load - (old[j].load + step.load)
            flip = ahead > 0 or (ahead == 0 and old[j].loss + step.loss < old[i].loss)
        source, i, j = old[j if flip else i], i + (not flip), j + flip
        pieces = source.pieces + flip * step.pieces
        load, loss = source.load + flip * step.load, source.loss + flip * step.loss
        if pieces == group and step.credit * load - loss <= best:
            continue  # a lighter state with as many pieces is sure to end at least as well
        group, best = pieces, step.credit * load - loss
        state = block[kept]
        state.pieces, state.load, state.loss = pieces, load, loss
        state.trail = ~source.trail if flip else source.trail
        kept += not _is_hopeless(step, state, goal)
    return kept, (i, j, group, best)


@kernel
def _expand(rows: Rows, prices: Prices, first: int, end: int, series: Floats) -> float:
    """Write a stretch's cost as a power series in slowdown / last speed. Return the base's loss."""
    series[:], loss, last = 0.0, 0.0, speed(rows.shape, prices.loads[end - 1])
    for row in range(first, end):
        if rows.rents[row] > 0:
            pace = 1 / speed(rows.shape, prices.loads[row])
            term, loss = rows.rents[row] * pace, loss + prices.leg_losses[row]
            for power in range(_TERMS):
                term *= last * pace
                series[power] += term
    return loss


@kernel
def _charge(rows: Rows, prices: Prices, step: Any, series: Floats, block: Any) -> None:
    """Add what each state's load costs on a stretch, less what the prices have charged for it."""
    first, end, shape = step.row, step.end, rows.shape
    per_unit = shape.nu / speed(shape, prices.loads[end - 1])
    for state in block:
        load, x, cost = state.load, per_unit * state.load, 0.0
        if -0.1 <= x <= 0.1:  # Horner's rule, on four terms side by side
            for k in range(_TERMS - 4, -1, -4):
                four = series[k] + x * series[k + 1] + x**2 * (series[k + 2] + x * series[k + 3])
                cost = cost * x**4 + four * x
        elif series[0] > 0:
            for row in range(first, end):
                lighter = prices.loads[row] + min(load, 0)
                cost += rows.rents[row] * added_time(shape, lighter, abs(load)) * np.sign(load)
        state.loss += cost - (prices.price[first] - prices.price[end]) * load


@kernel
def _search(rows: Rows, prices: Prices, chosen: Ints, least: Floats, gap: float, out: Any) -> Any:
    """Yields now and then: the bytes that it needs, a stretch, and how many states of the block
    are about to drive it. Only numbers, since Ctrl-C can crash numba as it hands an array over."""
    block, flips, tally = out
    steps, series = _plan(rows, prices, chosen, least), np.empty(_TERMS)
    goal = _Goal(gap, rows.limit - prices.loads[-1], prices.spare, prices.price[-1], prices.fee)
    old, new, trail = np.zeros(256, _STATE), np.empty(256, _STATE), np.zeros(1024, np.int64)
    size, n_trail, work, base_loss = 1, 1, 0, 0.0
    for k in range(len(steps)):
        row, end = steps[k].row, steps[k].end
        if len(new) < 2 * size or len(trail) < n_trail + size:
            memory = old.itemsize * (len(old) + 3 * size) + 8 * (3 * len(trail) + size)
            yield memory, row, end, 0
            if tally[0].stop:
                return
            if len(new) < 2 * size:
                new = np.empty(3 * size, _STATE)
            if len(trail) < n_trail + size:
                trail = np.concatenate((trail, np.empty(len(trail) + size, np.int64)))
        stretch_loss = _expand(rows, prices, row, end, series)
        at, kept, base_loss = (0, 0, -(2**62), -np.inf), 0, base_loss + stretch_loss
        while at[0] + at[1] < 2 * size:
            count, at = _branch(old[:size], block[: 1 + _BLOCK // (end - row)], steps[k], at, goal)
            work += len(block) + count * (end - row)
            if len(least) or work > _CHUNK:
                work = 0
                yield 0, row, end, count
                if tally[0].stop:
                    return
            _charge(rows, prices, steps[k], series, block[:count])
            for state in block[:count]:
                state.loss += stretch_loss
                if not _is_hopeless(steps[k], state, goal):
                    if state.trail < 0:  # flipped just now
                        trail[n_trail] = ~state.trail << _STEP_BITS | k
                        state.trail, n_trail = n_trail, n_trail + 1
                    new[kept], kept = state, kept + 1
        old, new, size = new, old, kept
        tally[0].states += size

    tally[0].gain, entry = -np.inf, 0
    for state in old[:size]:
        more = base_loss - state.loss + goal.mu * state.load + goal.fee * state.pieces
        if prices.gain + more > tally[0].gain:
            tally[0].gain, entry = prices.gain + more, state.trail
    while entry:
        flips[trail[entry] & (2**_STEP_BITS - 1)] = True
        entry = trail[entry] >> _STEP_BITS
