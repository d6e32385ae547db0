"""The sweep that the DP and the FPTAS share: one column of states after each item.

A column is three arrays, sorted by weight and, as nothing in it is dominated, by gain too. The
third holds tags, which `History` turns back into a packing.
"""

from typing import Any

import numpy as np

from ..checks import Floats, Ints
from ..costs import SpeedLaw
from ..jit import inlined, kernel
from .budget import Budget, Outcome
from .history import History
from .lanes import LANES, copy_adding, count_at_most, count_rising
from .route import Route

Column = tuple[Ints, Floats, Ints]

_BLOCK = 2**15  # candidates for each kernel call: they stay in cache, and Ctrl-C gets a turn
_STATE_BYTES = 24
_FINEST = 1e-150  # a smaller step is no rounding at all
_NUDGE = 2**-50  # keeps an exact multiple of the step from slipping under it
_ONE, _EIGHT = np.uint64(1), np.uint64(LANES)


def sweep(route: Route, budget: Budget, step: float, keep_column: bool) -> Outcome:
    """Run the DP. With `step` > 0, gains are compared after rounding down to its multiples."""
    old, new, size, largest = _column(1), _column(1), 1, 1
    for array in old:
        array[0] = 0
    history, sizes = History(), list[int]()
    rows = zip(route.weights.tolist(), route.profits.tolist(), route.rents_ahead().tolist())
    scratch = np.empty(_BLOCK)
    for weight, profit, rent in rows:
        fitting = int(old[0][:size].searchsorted(route.limit - weight, "right"))
        room = min(size + fitting, route.limit + 1)
        largest = max(largest, size)
        memory = _STATE_BYTES * (largest + max(largest, room)) + history.peak_bytes(room)
        done = len(sizes) / len(route.order)
        if not budget.allows(done, memory, f"{size:,} states"):
            break
        if len(new[0]) < room + LANES:
            new = _column(2 * room + LANES)  # pages that are never written take no memory
        kept = i = 0
        bar = -1.0
        for first in range(0, max(fitting, 1), _BLOCK):
            last = min(first + _BLOCK, fitting)
            taken = _take(route, old, first, last, weight, profit, rent, scratch)
            block = first, last == fitting, taken
            i, kept, bar = _merge(*old, size, *block, weight, history.bit, step, *new, i, kept, bar)
        old, new, size = new, old, kept
        history.advance(old[2][:size])
        sizes.append(size)

    packed = np.zeros(len(route.order), dtype=bool)
    packed[: len(sizes)] = history.decisions(int(old[2][size - 1]))
    bound = old[1][size - 1] + step * len(sizes) + route.lone_gains()[len(sizes) :].sum()
    details: dict[str, Any] = {"states": np.array(sizes, dtype=np.int64)}
    if keep_column:
        instance = route.instance
        details["column"] = old[0][:size] / instance.scale, old[1][:size] + instance.empty_benefit
    return Outcome(route.packing(packed), bound, step == 0 and not budget.stopped, details)


def _column(size: int) -> Column:
    return np.empty(size, np.int64), np.empty(size), np.empty(size, np.int64)


def _take(
    route: Route,
    column: Column,
    first: int,
    last: int,
    weight: int,
    profit: float,
    rent: float,
    scratch: Floats,
) -> Floats:
    """The gains of states `first` to `last` after they take an item."""
    law, loads, gains = route.instance.law, column[0][first:last], column[1][first:last]
    if not isinstance(law, SpeedLaw):
        return gains + (profit - rent * law.increase(loads, weight))
    taken = scratch[: last - first]
    _take_at_speed(loads, gains, weight, profit, rent, law.slowest, law.nu, law.full, taken)
    return taken


@kernel
def _take_at_speed(
    loads: Ints,
    gains: Floats,
    weight: int,
    profit: float,
    rent: float,
    slowest: float,
    nu: float,
    full: int,
    taken: Floats,
) -> None:
    slowdown = nu * weight
    for j in range(len(taken)):
        speed = slowest + nu * (full - weight - loads[j])
        taken[j] = gains[j] + (profit - rent * slowdown / (speed * (speed + slowdown)))


@inlined
def _bar(gain: float, step: float) -> float:
    """The largest gain that rounds down to the same multiple of `step` as this one."""
    if step < _FINEST:
        return gain
    return max(gain, (np.floor(gain * _per(step)) + 1) * (step * (1 - _NUDGE)))


@inlined
def _per(step: float) -> float:
    """The factor that turns a gain into its number of steps."""
    return (1 + _NUDGE) / max(step, _FINEST)


@kernel
def _merge(
    loads: Ints,
    gains: Floats,
    tags: Ints,
    size: int,
    first: int,
    final: bool,
    taken: Floats,
    weight: int,
    bit: int,
    step: float,
    new_loads: Ints,
    new_gains: Floats,
    new_tags: Ints,
    start: int,
    kept: int,
    bar: float,
) -> tuple[Any, Any, float]:
    """Merge the states that skip an item (i) with one block of those that take it (j).

    A state survives if its gain is above the `bar` that the lighter ones set. Survivors come in
    runs from one side or the other, so whole runs are dropped and copied: a merge that compares
    the two sides state by state spends most of its time on mispredicted branches.
    Returns the `start`, `kept` and `bar` for the next block.
    """
    # Unsigned indices spare numba its test for negative ones.
    i, j, k, never = np.uint64(start), np.uint64(0), np.uint64(kept), 2**63 - 1
    skip, take = (loads, gains[:size], tags), (loads[first:], taken, tags[first:])
    new, n_skip, n_take = (new_loads, new_gains, new_tags), np.uint64(size), np.uint64(len(taken))
    while True:
        i, j = _drop(skip[1], i, bar), _drop(taken, j, bar)
        if j == n_take and (i == n_skip or not final):
            break
        next_skip = loads[i] if i < n_skip else never
        next_take = take[0][j] + weight if j < n_take else never
        if next_skip < next_take or (next_skip == next_take and gains[i] >= taken[j]):
            i, k, bar = _copy_run(skip, i, next_take - 1, 0, 0, step, new, k)
        else:
            j, k, bar = _copy_run(take, j, next_skip - 1 - weight, weight, bit, step, new, k)
    return np.int64(i), np.int64(k), bar


@inlined
def _drop(gains: Floats, i: Any, bar: float) -> Any:
    """The first index from i on whose gain is above the bar, or the end."""
    end = np.uint64(len(gains))
    while i + _EIGHT <= end:
        count = count_at_most(gains, i, bar)
        if count < _EIGHT:
            return i + count
        i += _EIGHT
    while i < end and gains[i] <= bar:
        i += _ONE
    return i


@inlined
def _copy_run(
    side: Column, i: Any, heaviest: int, weight: int, bit: int, step: float, new: Column, k: Any
) -> tuple[Any, Any, float]:
    """Keep state i, and those after it while each is on a higher step and light enough."""
    loads, gains, tags = side
    while i + _EIGHT < np.uint64(len(gains)):
        copy_adding(new[0], k, loads, i, weight)  # what is copied past the run is overwritten
        copy_adding(new[1], k, gains, i, 0.0)
        copy_adding(new[2], k, tags, i, bit)
        more = min(count_at_most(loads, i + _ONE, heaviest), count_rising(gains, i, _per(step)))
        if more < _EIGHT:
            return i + more + _ONE, k + more + _ONE, _bar(gains[i + more], step)
        i, k = i + _EIGHT, k + _EIGHT
    new[0][k], new[1][k], new[2][k] = loads[i] + weight, gains[i], tags[i] + bit
    return i + _ONE, k + _ONE, _bar(gains[i], step)
