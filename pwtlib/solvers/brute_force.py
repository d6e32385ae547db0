"""Try every packing."""

import numpy as np

from ..checks import Floats, InputError, Ints
from ..problem import Instance
from .budget import Budget, Outcome
from .route import Route, lay_out

MAX_ITEMS = 30
_BATCH = 16  # the subsets of this many items are scored at once


def brute_force(instance: Instance, budget: Budget) -> Outcome:
    """Score all 2^m packings, with no dominance and no pruning but the capacity."""
    m = instance.n_items
    if m > MAX_ITEMS:
        raise InputError(f"brute-force takes at most {MAX_ITEMS} items, not {m:,}: use core")
    route = lay_out(instance)
    split = max(0, m - _BATCH)
    starts = _subsets(route, range(split), 0, 0, 0.0)
    best_gain, best_mask = 0.0, 0
    for done, start in enumerate(zip(*starts)):
        if not budget.allows(done / len(starts[0])):
            break
        masks, _, gains = _subsets(route, range(split, m), *start)
        if gains.max() > best_gain:
            best_gain, best_mask = gains.max(), masks[gains.argmax()]
    rows = (best_mask >> np.arange(m)) & 1 == 1
    return Outcome(route.packing(rows), route.lone_gains().sum(), budget.stopped is None, {})


def _subsets(
    route: Route, rows: range, mask: int, load: int, gain: float
) -> tuple[Ints, Ints, Floats]:
    """Every feasible way to add some of `rows` to one packing: bit masks, loads and gains."""
    masks, loads, gains = np.array([mask]), np.array([load]), np.array([gain])
    ahead = route.rents_ahead()
    for row in rows:
        weight = route.weights[row]
        fits = loads <= route.limit - weight
        cost = ahead[row] * route.instance.law.increase(loads[fits], weight)
        masks = np.append(masks, masks[fits] | 1 << row)
        gains = np.append(gains, gains[fits] + route.profits[row] - cost)
        loads = np.append(loads, loads[fits] + weight)
    return masks, loads, gains
