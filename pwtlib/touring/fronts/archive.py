"""The Pareto front so far: the points that no other beats on both time and profit."""

from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Ints
from ...solution import Solution
from .selection import best_subset, best_with_ends

_SAME = 1e-13  # times or profits that differ by this share differ only by rounding
_TIME = attrgetter("time")


class Point(NamedTuple):
    """A solution, in little memory."""

    time: float
    profit: float
    rate: float  # at which it was found: inf and 0 at a tour's two ends, and NaN if by no rate
    tour: Ints  # one array for all the points of a tour
    bits: NDArray[np.uint8]  # the packing, eight items a byte


def point_of(solution: Solution, rate: float) -> Point:
    bits = np.packbits(solution.packing)
    return Point(solution.time, solution.profit, rate, solution.instance.tour, bits)


class Archive:
    """Invariant: along `points`, both time and profit rise."""

    def __init__(self) -> None:
        self.points: list[Point] = []

    def dominates(self, time: float, profit: float) -> bool:
        """Whether some point is no slower and no poorer."""
        no_slower = bisect_right(self.points, time + _SAME * abs(time), key=_TIME)
        return no_slower > 0 and self.points[no_slower - 1].profit >= profit * (1 - _SAME)

    def add(self, new: Point) -> None:
        """Keep a point unless it is dominated, and drop those that it dominates."""
        if self.dominates(new.time, new.profit):
            return
        points, slack = self.points, _SAME * abs(new.time)
        first = end = bisect_left(points, new.time - slack, key=_TIME)
        while end < len(points) and points[end].profit <= new.profit * (1 + _SAME):
            end += 1
        points[first:end] = [new]

    def profit_at(self, time: float) -> float:
        """On the straight line between the points on either side."""
        after = bisect_right(self.points, time, key=_TIME)
        if after == 0:
            return -np.inf
        if after == len(self.points):
            return self.points[-1].profit
        left, right = self.points[after - 1], self.points[after]
        share = (time - left.time) / (right.time - left.time)
        return left.profit + share * (right.profit - left.profit)

    def best_at(self, rate: float) -> Point:
        """The point with the greatest benefit at a renting rate."""
        return max(self.points, key=lambda point: point.profit - rate * point.time)

    def select(self, size: int | None, worst_time: float | None, keep_ends: bool) -> list[Point]:
        """The points with the greatest hypervolume together, or without a `size` all."""
        if size is None or not self.points:
            return list(self.points)
        times = np.array([point.time for point in self.points])
        profits = np.array([point.profit for point in self.points])
        worst_time = times[-1] if worst_time is None else worst_time
        choose = best_with_ends if keep_ends else best_subset
        return [self.points[k] for k in choose(times, profits, float(worst_time), size)]
