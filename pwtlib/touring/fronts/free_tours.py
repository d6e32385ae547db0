"""The Pareto front over all tours: a heuristic, unless every tour of a small map can be tried.

With free tours, each renting rate is a Travelling Thief Problem of its own. But tours for nearby
rates are alike. So the search makes *passes* along the front, each at more rates than the last. At
each rate it searches on from the tour that is best there so far, and adds the new tour's supported
points. The rates are those of the points that would be kept, so the work goes where it counts.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...problem import Instance
from ...solution import Solution
from ..race import improve, one_short_tour, race
from ..threads import STATES_ON_THE_WAY, Scoreboard, Threads
from ..worker import FEW_CITIES, Landscape, landscape_of
from .front_search import FrontSearch, Options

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
# The complete DP is tried on every tour of `FEW_CITIES`, and of up to so many cities
_SMALL_MAP = 8
_SMALL_WORK = 75_000  # if the tours times the items are no more than this, which takes seconds.
_STATES_WITH_STEPS = 50_000_000  # With `steps` it has no clock, so it stops after these.


class FreeTours(FrontSearch):
    """The best front that the budget allows."""

    def __init__(self, instance: Instance, threads: Threads, options: Options) -> None:
        super().__init__(instance, threads, options, STATES_ON_THE_WAY)
        self._size = options.size or SIZE  # of a front that is not complete
        self._seeds = np.random.default_rng(options.seed)
        self._share_left = 1.0
        threads.status = self._status

    def run(self) -> None:
        if self._is_small():
            self.stopped = self._complete_every_tour()
            if self.stopped is None:
                self.is_exact = self.is_complete = True
                return
        self.size = self._size
        if self.threads.budget.remaining() <= 0:
            self.stopped = "time limit"
            return
        if self.instance.n_legs <= FEW_CITIES:
            for route in self._every_tour():
                if not self.limit_met():
                    self.points.add_route(route)
        else:
            self._make_passes()
        limit = self._fill_in(DENSITY_AT_THE_END)
        self.stopped = self.stopped or self._limit_that_cut_the_front(limit)

    def _is_small(self) -> bool:
        n, m = self.instance.n_legs, self.instance.n_items
        return n <= FEW_CITIES or (n <= _SMALL_MAP and math.factorial(n - 1) * m <= _SMALL_WORK)

    def _every_tour(self) -> Iterator[Instance]:
        first, *others = self.instance.tour
        for order in itertools.permutations(others):
            yield self.instance.with_tour([first, *order])

    def _complete_every_tour(self) -> str | None:
        """Returns the limit that prevented it, if one did. Half the time is kept for then."""
        states = math.inf if self.options.steps == math.inf else _STATES_WITH_STEPS
        budget = self.threads.budget.part(self.threads.memory_limit, states)
        budget.time_limit /= 2
        for route in self._every_tour():
            if limit := self.add_all_points(route, budget):
                return limit
            self.threads.show_progress()
        return None

    def _limit_that_cut_the_front(self, last_limit: str | None) -> str | None:
        """To run out of time is a heuristic's usual end. It counts only if points are lacking."""
        if "memory limit" in (last_limit, self.points.stopped):
            return "memory limit"
        return last_limit if len(self.points.archive.points) < self._size else None

    def _make_passes(self) -> None:
        landscape = landscape_of(self.instance)
        if self.options.steps == math.inf:  # a search's share of a short time may not build a tour
            empty = Solution(self.instance, np.zeros(self.instance.n_items, bool))
            board = Scoreboard(self.threads, empty, math.inf, seconds=math.inf)
            self.points.add_route(one_short_tour(landscape, board, self.options.seed))
        self._search(landscape, self._rate_for_the_empty_vehicle(), FIRST_SHARE, race)
        for settings in PASSES:
            rates = self._spread_rates(settings.rates)
            for rate in rates:
                self._search(landscape, rate, settings.share / len(rates), settings.search)

    def _search(self, landscape: Landscape, rate: float, share: float, search: Search) -> None:
        """Spend a share of the budget at one rate."""
        budget, steps = self.threads.budget, self.options.steps
        for_the_end = 2 * DENSITY_AT_THE_END * self._size * self.points.seconds_per_solve()
        seconds = budget.remaining() - min(for_the_end, budget.time_limit / 10)
        if steps == math.inf:
            seconds *= share / self._share_left
        else:
            steps = math.ceil(share * steps)
        self._share_left -= share
        if seconds <= 0:
            return
        landscape = landscape.at_rate(rate)
        given = self.threads.pack(
            landscape.instance.with_tour(self.points.archive.best_at(rate).tour)
        )
        board = Scoreboard(self.threads, given, steps, seconds)
        best = search(landscape, board, int(self._seeds.integers(2**63)))
        if not np.array_equal(best.instance.tour, given.instance.tour):
            self.points.add_solution(best)
        self._fill_in(DENSITY_ON_THE_WAY)

    def _fill_in(self, density: int) -> str | None:
        """Split chords, until they are as small as on a straight front of so many points.

        Returns the limit that ended it sooner, if one did.
        """
        points = self.points.archive.points
        whole = (points[-1].time - points[0].time) * points[-1].profit
        while self.points.largest_area() > whole / (density * self._size) ** 2:
            if limit := self.limit_met():
                return limit
            self.points.split_largest(only_if_promising=True)
            self.threads.show_progress()
        return None

    def _spread_rates(self, count: int) -> list[float]:
        """The rates of so many of the kept points, each from the middle of an equal share."""
        rates = [point.rate for point in self.kept(keep_ends=False) if 0 < point.rate < math.inf]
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
        by_time = self.threads.budget.elapsed() / self.threads.budget.time_limit
        done = by_time if self.options.steps == math.inf else 1 - self._share_left
        return done, f"{len(self.points.archive.points):,} points"
