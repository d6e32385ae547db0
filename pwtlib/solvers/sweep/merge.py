"""Merge the states that skip an item with those that take it, and drop the dominated ones."""

from typing import Any

import numba
import numpy as np

from ...checks import Floats, Ints
from ...costs import Shape, added_time
from ...jit import kernel, lean
from .lanes import LANES, copy_adding, count_at_most, count_rising

# Loads, gains and tags (see `History`), sorted by load and, as nothing is dominated, by gain too.
Column = tuple[Ints, Floats, Ints]
# Weight, profit, the rent ahead, the bit that tags a taker, and the step that gains are rounded to.
# Plain tuples, as numba needs a microsecond to recognise a named one, and calls are many.
Item = tuple[int, float, float, int, float]

_FINEST = 1e-150  # a smaller step is no rounding at all
_NUDGE = 2**-50  # keeps an exact multiple of the step from slipping under it
# Unsigned indices spare numba its test for negative ones. Uncompiled, no run is long enough for
# `lanes`, and every state takes the plain path.
_ONE, _EIGHT = np.uint64(1), np.uint64(2**62 if numba.config.DISABLE_JIT else LANES)


@kernel
def merge(shape: Shape, old: Column, item: Item, block: Any, new: Column, at: Any) -> Any:
    """Merge the states that skip an item (i) with one block of those that take it (j).

    A state survives if its gain is above the `bar` that the lighter ones set. Survivors come in
    runs from one side or the other, so whole runs are dropped and copied: a merge that compares
    the two sides state by state spends most of its time on mispredicted branches.

    `block` is the column's size, the block's first state, whether it is the final one, and an array
    that holds a curve's increase for each state. `at` is the next i, the states kept and the bar.
    """
    (loads, gains, tags), (size, first, final, taken) = old, block
    weight, profit, rent, bit, step = item
    before, gained, is_curve = loads[first:], gains[first:], len(shape.knots) > 0
    for n in range(len(taken)):
        increase = taken[n] if is_curve else added_time(shape, before[n], weight)
        taken[n] = gained[n] + (profit - rent * increase)
    i, j, k, bar, never = np.uint64(at[0]), np.uint64(0), np.uint64(at[1]), at[2], 2**63 - 1
    skip, take = (loads, gains[:size], tags), (before, taken, tags[first:])
    n_skip, n_take = np.uint64(size), np.uint64(len(taken))
    while True:
        i, j = _drop(skip[1], i, bar), _drop(taken, j, bar)
        if j == n_take and (i == n_skip or not final):
            break
        next_skip = loads[i] if i < n_skip else never
        next_take = before[j] + weight if j < n_take else never
        if next_skip < next_take or (next_skip == next_take and gains[i] >= taken[j]):
            i, k, bar = _copy_run(skip, i, next_take - 1, 0, 0, step, new, k)
        else:
            j, k, bar = _copy_run(take, j, next_skip - 1 - weight, weight, bit, step, new, k)
    return np.int64(i), np.int64(k), bar


@lean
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


@lean
def _copy_run(
    side: Column, i: Any, heaviest: int, weight: int, bit: int, step: float, new: Column, k: Any
) -> tuple[Any, Any, float]:
    """Keep state i, and those after it while each is on a higher step and light enough."""
    (loads, gains, tags), per_step = side, (1 + _NUDGE) / max(step, _FINEST)
    while i + _EIGHT < np.uint64(len(gains)):
        copy_adding(new[0], k, loads, i, weight)  # what is copied past the run is overwritten
        copy_adding(new[1], k, gains, i, 0.0)
        copy_adding(new[2], k, tags, i, bit)
        more = min(count_at_most(loads, i + _ONE, heaviest), count_rising(gains, i, per_step))
        if more < _EIGHT:
            i, k = i + more, k + more
            break
        i, k = i + _EIGHT, k + _EIGHT
    else:  # too near the end for lanes
        new[0][k], new[1][k], new[2][k] = loads[i] + weight, gains[i], tags[i] + bit
    top = (np.floor(gains[i] * per_step) + 1) * (step * (1 - _NUDGE))  # of the last state's step
    return i + _ONE, k + _ONE, gains[i] if step < _FINEST else max(gains[i], top)
