"""What every search for a Pareto front has in common, and the search on a fixed route."""

import math
from typing import NamedTuple

import numpy as np

from ...problem import Instance
from ...solution import Solution
from ...solvers.budget import Budget
from ..threads import STATES_AT_THE_END, Threads
from .archive import Point
from .complete import route_front
from .front import Front
from .supported import SupportedPoints

_POINT_BYTES = 600  # beside its packing
_MOST_MONEY = 1e50  # in profit, or profit for a unit of time. The steepest chord is steeper by far


class Options(NamedTuple):
    size: int | None
    worst_time: float | None
    keep_ends: bool
    steps: float
    seed: int


class FrontSearch:
    """The points so far, from the given route's two ends on, and what is known about them."""

    def __init__(self, given: Instance, threads: Threads, options: Options, states: float) -> None:
        self.given = given
        self.threads = threads
        self.options = options
        self.size = options.size
        self.is_exact = False
        self.is_complete = False
        self.stopped: str | None = None

        self._money_unit = _unit_of_money(given)
        self.instance = given
        if self._money_unit != 1:
            self.instance = given.replace(profits=given.profits / self._money_unit, renting_rate=0)
        self.points = SupportedPoints(self.instance, threads, states)
        self.points.add_route(self.instance)

    def run(self) -> None:
        raise NotImplementedError

    def result(self) -> Front:
        """The front so far."""
        worst_time = self.options.worst_time
        if worst_time is None:
            worst_time = self.points.archive.points[-1].time
        instance = self.given
        solutions = []
        for point in self.kept(self.options.keep_ends):
            if not np.array_equal(point.tour, instance.tour):
                instance = instance.with_tour(point.tour)
            packing = np.unpackbits(point.bits, count=instance.n_items).view(bool)
            rate = None if math.isnan(point.rate) else point.rate * self._money_unit
            details = {"rate": rate, "worst_time": worst_time}
            solutions.append(Solution(instance, packing, "find_front", details=details))
        front = Front(
            (), self.is_exact, self.stopped, self.threads.budget.elapsed(), self.is_complete
        )
        front.extend(solutions)  # they are in order, and to sort them would score each again
        return front

    def kept(self, keep_ends: bool) -> list[Point]:
        return self.points.archive.select(self.size, self.options.worst_time, keep_ends)

    def limit_met(self) -> str | None:
        """It leaves the time and the memory that `result` will need."""
        found, size, m = len(self.points.archive.points), self.size, self.instance.n_items
        kept = min(found, size or found)
        if self.threads.budget.remaining() <= kept * self.points.seconds_per_solve() / 3:
            return "time limit"
        subset_table = 4 * size * found if size and size < found else 0
        if found * (m / 8 + _POINT_BYTES) + kept * m + subset_table > self.threads.memory_limit:
            return "memory limit"
        return None

    def add_all_points(self, route: Instance, budget: Budget) -> str | None:
        """Add every Pareto point of a route. Returns the limit that prevented it, if one did."""
        front = route_front(route, budget)
        if front is None:
            return budget.stopped
        budget.state_limit -= front.states
        archive = self.points.archive
        for k, (time, profit) in enumerate(zip(front.times.tolist(), front.profits.tolist())):
            if not archive.dominates(time, profit):
                if limit := self.limit_met():
                    return limit
                archive.add(
                    Point(time, profit, math.nan, route.tour, np.packbits(front.packing(k)))
                )
        return None


class FixedRoute(FrontSearch):
    """Every supported point of the given route, and then, if they are wanted, all the others."""

    def __init__(
        self, instance: Instance, threads: Threads, options: Options, complete: bool
    ) -> None:
        is_limited = threads.budget.time_limit < math.inf or options.steps < math.inf
        super().__init__(instance, threads, options, STATES_AT_THE_END if is_limited else math.inf)
        self._wants_all = complete
        threads.status = self._status

    def run(self) -> None:
        while self.points.largest_area() > 0:
            if limit := self.limit_met():
                self.stopped = limit
                return
            self.points.split_largest()
            self.threads.show_progress()
        self.stopped = self.points.stopped
        self.is_exact = self.stopped is None
        if self._wants_all:
            self.threads.budget.memory_limit = self.threads.memory_limit
            self.stopped = self.add_all_points(self.instance, self.threads.budget)
            self.is_complete = self.stopped is None
            self.is_exact |= self.is_complete

    def _status(self) -> tuple[float, str]:
        found = len(self.points.archive.points)  # in the end, about one for each item
        return found / (self.instance.n_items + 1), f"{found:,} points"


def _unit_of_money(instance: Instance) -> float:
    """1, unless the rates to be tried would overflow. Then a power of two, which rounds nothing."""
    profit = float(instance.profits.sum())
    time = float(instance.distances.sum()) * instance.law.dearest
    largest = profit / min(time, 1.0) if time > 0 else profit
    if largest <= _MOST_MONEY:
        return 1.0
    return 2.0 ** math.ceil(math.log2(min(largest, 1e250) / _MOST_MONEY))
