"""Try every packing."""

from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats, Ints
from .._support.checks import InputError
from ..costs import Law
from ..problem import Instance
from .budget import Budget, Outcome
from .rows import Rows, lay_out

MAX_ITEMS = 30
_BATCH = 16  # the subsets of this many items are scored at once


class _Packings(NamedTuple):
    masks: Ints  # bit j is set if row j is packed
    loads: Ints
    gains: Floats


def brute_force(instance: Instance, budget: Budget) -> Outcome:
    """Score all 2^m packings, with no dominance and no pruning but the capacity."""
    m = instance.n_items
    if m > MAX_ITEMS:
        raise InputError(f"brute-force takes at most {MAX_ITEMS} items, not {m:,}: use core")
    rows = lay_out(instance)
    split = max(0, m - _BATCH)
    starts = _subsets(rows, instance.law, range(split), mask=0, load=0, gain=0.0)
    best_gain = 0.0
    best_mask = 0
    for done, (mask, load, gain) in enumerate(zip(*starts)):
        if not budget.allows(done / len(starts.masks)):
            break
        found = _subsets(rows, instance.law, range(split, m), mask, load, gain)
        if found.gains.max() > best_gain:
            best_gain = found.gains.max()
            best_mask = found.masks[found.gains.argmax()]
    packing = rows.packing((best_mask >> np.arange(m)) & 1 == 1)
    bound = rows.lone_gains(instance.law).sum() if budget.stopped else best_gain
    return Outcome(packing, bound, not budget.stopped, {})


def _subsets(rows: Rows, law: Law, some: range, mask: int, load: int, gain: float) -> _Packings:
    """Every way to add `some` rows to one packing, as far as they fit."""
    masks, loads, gains = np.array([mask]), np.array([load]), np.array([gain])
    for row, weight, rent in zip(some, rows.weights[some], rows.rents_ahead()[some]):
        fits = loads <= rows.limit - weight
        cost = rent * law.increase(loads[fits], weight)
        masks = np.append(masks, masks[fits] | 1 << row)
        gains = np.append(gains, gains[fits] + rows.profits[row] - cost)
        loads = np.append(loads, loads[fits] + weight)
    return _Packings(masks, loads, gains)
