"""The paper's exact dynamic program: one column of states after each item."""

from typing import Any

import numpy as np

from ..problem import Instance
from .budget import Budget, Outcome
from .rows import lay_out
from .sweep.history import History
from .sweep.lanes import LANES
from .sweep.merge import Column, merge

_BLOCK = 2**15  # candidates for each kernel call: they stay in cache, and Ctrl-C gets a turn
_STATE_BYTES = 24
_ITEM_WORK = 3000  # an item takes as long as this many states, however small its column


def dp(instance: Instance, budget: Budget, *, column: bool = False) -> Outcome:
    """Item by item along the route, keep the best gain for each weight, unless it is dominated.

    A state (k, g) that takes an item of weight w and profit p, at distance d from the end,
    becomes (k + w, g + p - R d (t(k + w) - t(k))). A state is dominated if a lighter one gains
    as much. Time is O(m W). See section 3 of the paper.
    """
    return sweep(instance, budget, 0.0, column)


def sweep(instance: Instance, budget: Budget, step: float, keep_column: bool) -> Outcome:
    """Run the DP. With `step` > 0, gains are compared after rounding down to its multiples."""
    rows, law, m = lay_out(instance), instance.law, instance.n_items
    old, new, size, largest, work = _column(1), _column(1), 1, 1, _ITEM_WORK * m
    history, sizes, scratch = History(), list[int](), np.empty(_BLOCK)
    items = zip(rows.weights.tolist(), rows.profits.tolist(), rows.rents_ahead().tolist())
    for weight, profit, rent in items:
        fitting = int(old[0][:size].searchsorted(rows.limit - weight, "right"))
        room, largest = min(size + fitting, rows.limit + 1), max(largest, size)
        memory = _STATE_BYTES * (largest + max(largest, room)) + history.peak_bytes(room)
        if work + size * (m - len(sizes)) > budget.work_limit:  # columns seldom shrink
            budget.stopped = "work limit"
        if not budget.allows(len(sizes) / m, memory, f"{size:,} states"):
            break
        if len(new[0]) < room + LANES:
            new = _column(2 * room + LANES)  # pages that are never written take no memory
        item, at = (weight, profit, rent, history.bit, step), (0, 0, -1.0)
        for first in range(0, max(fitting, 1), _BLOCK):
            last = min(first + _BLOCK, fitting)
            block = scratch[: last - first]
            if instance.cost is not None:
                block[:] = law.increase(old[0][first:last], weight)
            at = merge(rows.shape, old, item, (size, first, last == fitting, block), new, at)
        old, new, size, work = new, old, at[1], work + size
        history.advance(old[2][:size])
        sizes.append(size)

    packed = np.zeros(m, dtype=bool)
    packed[: len(sizes)] = history.decisions(int(old[2][size - 1]))
    unseen = rows.lone_gains(law)[len(sizes) :].sum() if budget.stopped else 0.0
    bound = old[1][size - 1] + step * len(sizes) + unseen
    details: dict[str, Any] = {"states": np.array(sizes, dtype=np.int64)}
    if keep_column:
        details["column"] = old[0][:size] / instance.scale, old[1][:size] + instance.empty_benefit
    return Outcome(rows.packing(packed), bound, step == 0 and not budget.stopped, details)


def _column(size: int) -> Column:
    make = np.zeros if size == 1 else np.empty  # the first column holds the empty packing
    return make(size, np.int64), make(size), make(size, np.int64)
