"""`find_front` from end to end, on a fixed route or with free tours.

With free tours, each renting rate is a Travelling Thief Problem of its own. But tours for nearby
rates are alike. So the search makes *passes* along the front, each at more rates than the last. At
each rate it searches on from the tour that is best there so far, and adds the new tour's supported
points. The rates are those of the points that would be kept, so the work goes where it counts.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..problem import Instance
from ..solution import Solution
from .archive import Point
from .front import Front
from .landscape import Landscape, landscape_of
from .race import improve, race
from .scoreboard import Scoreboard
from .supported import SupportedPoints
from .team import STATES_AT_THE_END, STATES_ON_THE_WAY, Team

Search = Callable[[Landscape, Scoreboard, int], Solution]


class Pass(NamedTuple):
    rates: int
    share: float  # of the budget
    search: Search


FIRST_SHARE = 0.04  # for a short tour, which gives the front its scale
PASSES = (
    Pass(rates=4, share=0.36, search=race),
    Pass(rates=7, share=0.30, search=improve),
    Pass(rates=12, share=0.20, search=improve),
    Pass(rates=30, share=0.10, search=improve),
)
SIZE = 100  # of a front with free tours, unless another is asked for
# Points are found about this many times as densely as they are kept.
DENSITY_ON_THE_WAY = 2
DENSITY_AT_THE_END = 12
_POINT_BYTES = 600  # beside its packing


class Options(NamedTuple):
    size: int | None
    worst_time: float | None
    steps: float
    seed: int


class _FrontSearch:
    """What both kinds share: the points so far, from the given route's two ends on."""

    def __init__(self, instance: Instance, team: Team, options: Options, states: float) -> None:
        self.instance = instance
        self.team = team
        self.options = options
        self.points = SupportedPoints(instance, team, states)
        self.points.add_route(instance)

    def result(self, exact: bool = False, stopped: str | None = None) -> Front:
        """The front so far."""
        instance, solutions = self.instance, []
        for point in self._kept():
            if not np.array_equal(point.tour, instance.tour):
                instance = instance.with_tour(point.tour)
            packing = np.unpackbits(point.bits, count=instance.n_items).view(bool)
            solutions.append(
                Solution(instance, packing, "find_front", details={"rate": point.rate})
            )
        return Front(solutions, exact, stopped, self.team.elapsed())

    def _kept(self) -> list[Point]:
        return self.points.archive.select(self.options.size, self.options.worst_time)

    def _limit_met(self) -> str | None:
        """It leaves the time and the memory that `result` will need."""
        found, size, m = len(self.points.archive.points), self.options.size, self.instance.n_items
        kept = min(found, size or found)
        if self.team.remaining() <= kept * self.points.seconds_per_solve() / 3:
            return "time limit"
        subset_table = 4 * size * found if size and size < found else 0
        if found * (m / 8 + _POINT_BYTES) + kept * m + subset_table > self.team.memory_limit:
            return "memory limit"
        return None


class FixedRoute(_FrontSearch):
    """Every supported point of the given route."""

    def __init__(self, instance: Instance, team: Team, options: Options) -> None:
        is_limited = team.time_limit < math.inf or options.steps < math.inf
        super().__init__(instance, team, options, STATES_AT_THE_END if is_limited else math.inf)
        team.status = self._status

    def run(self) -> Front:
        while self.points.largest_area() > 0:
            if limit := self._limit_met():
                return self.result(stopped=limit)
            self.points.split_largest()
            self.team.show_progress()
        return self.result(exact=self.points.stopped is None, stopped=self.points.stopped)

    def _status(self) -> tuple[float, str]:
        found = len(self.points.archive.points)  # in the end, about one for each item
        return found / (self.instance.n_items + 1), f"{found:,} points"


class FreeTours(_FrontSearch):
    """The best front that the budget allows."""

    def __init__(self, instance: Instance, team: Team, options: Options) -> None:
        options = options._replace(size=options.size or SIZE)
        super().__init__(instance, team, options, STATES_ON_THE_WAY)
        self._size = options.size or SIZE
        self._seeds = np.random.default_rng(options.seed)
        self._share_left = 1.0
        team.status = self._status

    def run(self) -> Front:
        if self.team.remaining() > 0:
            landscape = landscape_of(self.instance)
            self._search(landscape, self._rate_for_the_empty_vehicle(), FIRST_SHARE, race)
            for settings in PASSES:
                rates = self._spread_rates(settings.rates)
                for rate in rates:
                    self._search(landscape, rate, settings.share / len(rates), settings.search)
            self._fill_in(DENSITY_AT_THE_END)
        return self.result()

    def _search(self, landscape: Landscape, rate: float, share: float, search: Search) -> None:
        """Spend a share of the budget at one rate."""
        for_the_end = 2 * DENSITY_AT_THE_END * self._size * self.points.seconds_per_solve()
        seconds = self.team.remaining() - min(for_the_end, self.team.time_limit / 10)
        if self.options.steps == math.inf:
            seconds *= share / self._share_left
        self._share_left -= share
        if seconds <= 0:
            return
        landscape = landscape.at_rate(rate)
        given = self.team.pack(landscape.instance.with_tour(self.points.archive.best_at(rate).tour))
        steps = (
            self.options.steps
            if self.options.steps == math.inf
            else math.ceil(share * self.options.steps)
        )
        board = Scoreboard(self.team, given, steps, seconds)
        try:
            best = search(landscape, board, int(self._seeds.integers(2**63)))
        except KeyboardInterrupt:
            self.points.add_solution(board.best)
            raise
        if not np.array_equal(best.instance.tour, given.instance.tour):
            self.points.add_solution(best)
        self._fill_in(DENSITY_ON_THE_WAY)

    def _fill_in(self, density: int) -> None:
        """Split chords, until they are as small as on a straight front of so many points."""
        points = self.points.archive.points
        whole = (points[-1].time - points[0].time) * points[-1].profit
        while self.points.largest_area() > whole / (density * self._size) ** 2:
            if self._limit_met():
                return
            self.points.split_largest(only_if_promising=True)
            self.team.show_progress()

    def _spread_rates(self, count: int) -> list[float]:
        """The rates of so many of the kept points, each from the middle of an equal share."""
        rates = [point.rate for point in self._kept() if 0 < point.rate < math.inf]
        if not rates:
            return [self._overall_rate()]
        count = min(count, len(rates))
        return [rates[int((k + 0.5) * len(rates) / count)] for k in range(count)]

    def _overall_rate(self) -> float:
        """The slope from end to end, or 1 for a front of one point."""
        first, last = self.points.archive.points[0], self.points.archive.points[-1]
        return (last.profit - first.profit) / (last.time - first.time) if last is not first else 1.0

    def _rate_for_the_empty_vehicle(self) -> float:
        """One that is so high that hardly anything is packed, even if the given tour is poor."""
        return 1000 * self._overall_rate()

    def _status(self) -> tuple[float, str]:
        by_time = self.team.elapsed() / self.team.time_limit
        done = by_time if self.options.steps == math.inf else 1 - self._share_left
        return done, f"{len(self.points.archive.points):,} points"
