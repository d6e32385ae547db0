"""Try every packing."""

from typing import Any

import numpy as np

from ..checks import InputError
from ..costs import Law
from ..problem import Instance
from .budget import Budget, Outcome
from .rows import Rows, lay_out

MAX_ITEMS = 30
_BATCH = 16  # the subsets of this many items are scored at once


def brute_force(instance: Instance, budget: Budget) -> Outcome:
    """Score all 2^m packings, with no dominance and no pruning but the capacity."""
    m = instance.n_items
    if m > MAX_ITEMS:
        raise InputError(f"brute-force takes at most {MAX_ITEMS} items, not {m:,}: use core")
    rows, law, split = lay_out(instance), instance.law, max(0, m - _BATCH)
    starts = _subsets(rows, law, range(split), 0, 0, 0.0)
    best_gain, best_mask = 0.0, 0
    for done, start in enumerate(zip(*starts)):
        if not budget.allows(done / len(starts[0])):
            break
        masks, _, gains = _subsets(rows, law, range(split, m), *start)
        if gains.max() > best_gain:
            best_gain, best_mask = gains.max(), masks[gains.argmax()]
    packing = rows.packing((best_mask >> np.arange(m)) & 1 == 1)
    bound = rows.lone_gains(law).sum() if budget.stopped else best_gain
    return Outcome(packing, bound, not budget.stopped, {})


def _subsets(rows: Rows, law: Law, some: range, mask: int, load: int, gain: float) -> Any:
    """Every feasible way to add `some` rows to one packing: bit masks, loads and gains."""
    masks, loads, gains = np.array([mask]), np.array([load]), np.array([gain])
    for row, weight, rent in zip(some, rows.weights[some], rows.rents_ahead()[some]):
        fits = loads <= rows.limit - weight
        cost = rent * law.increase(loads[fits], weight)
        masks = np.append(masks, masks[fits] | 1 << row)
        gains = np.append(gains, gains[fits] + rows.profits[row] - cost)
        loads = np.append(loads, loads[fits] + weight)
    return masks, loads, gains
