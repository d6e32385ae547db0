"""Choose the points of a front that have the greatest hypervolume together."""

import numpy as np

from ..._support.arrays import Floats, Ints
from ..._support.jit import kernel


def best_with_ends(times: Floats, profits: Floats, worst_time: float, size: int) -> Ints:
    """As `best_subset`, but with the fastest point, and the richest unless it is too slow.

    The points between them add only what lies above the first one, and before the last one.
    """
    last = len(times) - 1
    ends = [0, last] if times[last] <= worst_time else [0]
    if len(times) <= size or times[0] > worst_time or (size == 1 and len(ends) == 1):
        return best_subset(times, profits, worst_time, size)
    if size <= len(ends):
        return np.array(ends[-size:])
    end_time = min(times[last], worst_time)
    between = slice(1, last + 2 - len(ends))
    added = best_subset(times[between], profits[between] - profits[0], end_time, size - len(ends))
    return np.sort(np.append(ends, added + 1))


def best_subset(times: Floats, profits: Floats, worst_time: float, size: int) -> Ints:
    """The positions of the `size` points with the greatest area. Times and profits must rise."""
    useful = int(times.searchsorted(worst_time))  # slower points add nothing
    if useful <= size:
        return np.arange(min(size, len(times)))
    return _choose(worst_time - times[:useful], profits[:useful].copy(), size)


@kernel
def _choose(widths: Floats, profits: Floats, size: int) -> Ints:
    """A DP. Let A_k(i) be the greatest area of k points of which i is the slowest. Then

    A_k(i) = max over j < i of A_(k-1)(j) + width_i (p_i - p_j).
    """
    n = len(widths)
    areas = widths * profits
    previous = np.zeros((size, n), np.int32)  # the best j
    for k in range(1, size):
        areas = _one_more_point(areas, widths, profits, k, previous[k])
    chosen = np.empty(size, np.int64)
    last = areas.argmax()
    for k in range(size - 1, -1, -1):
        chosen[k] = last
        last = previous[k, last]
    return chosen


@kernel
def _one_more_point(areas: Floats, widths: Floats, profits: Floats, k: int, best_j: Ints) -> Floats:
    """A slower i has a smaller width, which favours a larger p_j. So the best j never falls as i
    rises, and solving the middle i of a range splits the j for both halves. That takes n log n."""
    n = len(areas)
    new = np.full(n, -np.inf)
    ranges = [(k, n - 1, k - 1, n - 2)]
    while ranges:
        first_i, last_i, first_j, last_j = ranges.pop()
        if first_i > last_i:
            continue
        i = (first_i + last_i) // 2
        for j in range(first_j, min(last_j, i - 1) + 1):
            value = areas[j] + widths[i] * (profits[i] - profits[j])
            if value > new[i]:
                new[i] = value
                best_j[i] = j
        ranges.append((first_i, i - 1, first_j, int(np.int64(best_j[i]))))
        ranges.append((i + 1, last_i, int(np.int64(best_j[i])), last_j))
    return new
