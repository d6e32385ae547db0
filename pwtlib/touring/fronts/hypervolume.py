"""The hypervolume of some points: the area that they dominate, up to a worst time and down to 0.

Dominated points add nothing. With the others by rising time t and profit p, and T the worst time,
the area is the sum of (T - t_i) (p_i - p_(i-1)): one horizontal slab for each point.
"""

import numpy as np

from ..._support.arrays import Floats, Ints


def non_dominated(times: Floats, profits: Floats) -> Ints:
    """The positions of the points that no other dominates, by rising time. Of twins, the first."""
    order = np.lexsort((-profits, times))
    best_before = np.maximum.accumulate(np.append(-np.inf, profits[order]))[:-1]
    positions: Ints = order[profits[order] > best_before]
    return positions


def area(times: Floats, profits: Floats, worst_time: float) -> float:
    """For points in any order."""
    front = non_dominated(times, profits)
    return float(np.maximum(worst_time - times[front], 0) @ np.diff(profits[front], prepend=0))
