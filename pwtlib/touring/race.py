"""The search: many short runs from new tours, then fewer and longer ones from the best so far."""

import itertools
import math
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from .. import generate
from ..checks import Ints
from ..solution import Solution
from ..solvers import solve
from .anneal import Batch, anneal, shorten
from .draft import SLOTS, Tour
from .moves import Workshop
from .roads import Roads, first_tour, survey
from .score import Ledger, Market, appraise, market_of

# Each round gets an equal share of the budget: its runs' steps for each city, and their first heat.
ROUNDS = ((10, 3.0), (30, 3.0), (100, 2.0), (300, 1.0))
COLD = 0.03  # the last heat of every run
REPAIRED = 0.9
PLAIN, PLAIN_HEAT, PLAIN_STEPS = 8, 0.7, 100  # without repair: kicks a step, heat, least steps
POLISH, POLISH_HEAT = 0.1, 0.2  # after a run, a shorter one for its best packing alone
SHAKEN, SHAKE, SMALL = 1, 0.7, 100
FEW = 6  # cities whose tours are simply all tried
BATCH = 1000  # steps between two looks at the clock
MEMORY = 3e7  # bytes for packing a tour on the way, which bounds its work without a clock


class Race:
    """What the workers share: the budget, the best solution and how it grew."""

    def __init__(self, given: Solution, steps: float, seconds: float) -> None:
        self.instance, self.best, self.steps = given.instance, given, steps
        self.seconds = max(0.98 * seconds - 3 * given.seconds, seconds / 4)  # leaves time to pack
        self.history = [(given.seconds, 0, given.benefit)]
        self.start, self.over = time.perf_counter(), False
        self.workers: list[Worker] = []

    def elapsed(self) -> float:
        return time.perf_counter() - self.start

    def steps_made(self) -> int:
        return max((worker.steps for worker in self.workers), default=0)

    def done(self, steps: int) -> float:
        """The share of the budget that is spent: of the steps, if there is a limit on them."""
        if self.over or (late := self.elapsed() / self.seconds) >= 1:
            return 1.0
        return late if self.steps == math.inf else steps / self.steps

    def pack(self, order: Any) -> Solution:
        """Solve the tour that visits the given instance's stops in this order."""
        instance = self.instance.with_tour(self.instance.tour[order])
        found = solve(instance, "core", memory_limit=MEMORY, progress=False)
        if merit(found) > merit(self.best):
            self.best = found
            self.history.append((self.elapsed(), self.steps_made(), found.benefit))
        return found

    def run(self, spread: Callable[..., Any], workers: int, seed: int) -> Solution:
        """All the rounds. `spread` is a `map` that runs the workers side by side."""
        n, pool = self.instance.n_legs, [self.best]
        if n <= FEW:
            for rest in itertools.permutations(range(1, n)):
                self.pack([0, *rest])
            return self.best
        roads = survey(np.asarray(self.instance.coordinates), self.instance.metric)
        market, rngs = market_of(self.instance), np.random.default_rng(seed).spawn(workers)
        self.workers = [Worker(self, roads, market, rng) for rng in rngs]
        for number in range(len(ROUNDS)):
            found = spread(Worker.round, self.workers, [number] * workers, [pool] * workers)
            distinct = {merit(one): one for one in itertools.chain(*found, pool)}
            pool = sorted(distinct.values(), key=merit, reverse=True)
        return pool[0]


@cache
def warm_up() -> None:
    """Compile the kernels, or load them, before any clock starts."""
    Race(solve(generate.instance("uncorr-s-w", 60, 1, cities=12)), 50, math.inf).run(map, 1, 0)


class Worker:
    """One thread's random numbers, arrays and count of steps."""

    def __init__(self, race: Race, roads: Roads, market: Market, rng: np.random.Generator) -> None:
        self.race, self.market, self.rng, n = race, market, rng, race.instance.n_legs
        self.steps, self.best = 0, race.best.benefit
        order, place, drafted = np.zeros((3, n + 1), np.int64)
        self.tour = Tour(order, place[:n], np.zeros((4, SLOTS), np.int32), drafted)
        self.shop = Workshop(self.tour, roads, np.ones(n), np.zeros(4 * SLOTS, np.int64))
        prices, loads, legs, values = np.zeros((4, n + 1))
        self.ledger = Ledger(prices + 1, loads, legs, values, np.zeros((3, n + 1)))

    def done(self) -> float:
        return self.race.done(self.steps)

    def round(self, number: int, parents: list[Solution]) -> list[Solution]:
        """Runs from each parent in turn, or from new tours in the first round."""
        (steps, heat), until = ROUNDS[number], (number + 1) / len(ROUNDS)
        scale = min(1, len(self.tour.place) / SMALL)
        found: list[Solution] = []
        pace = math.inf  # the share of the budget that the last run took
        for turn, parent in enumerate(itertools.cycle(parents)):
            if (begun := self.done()) >= until:
                break
            # A repair leans to short tours. Plain runs do not, but they need time to cool.
            plain = steps >= PLAIN_STEPS and turn % 2 and 2 * pace < until - begun
            style = (PLAIN_HEAT, 0.0) if plain else (heat, REPAIRED)
            self._set(self._stops(parent) if number else self._start(turn))
            best = self._cool(self.market, steps * scale, *style, until)
            if self.done() < until:
                self._set(self._stops(best))
                packing = best.packing
                if self.rng.random() < SHAKEN:
                    blur = np.exp(
                        self.rng.normal(
                            0, SHAKE * self.rng.random() / (1 + packing.sum()) ** 0.5, len(packing)
                        )
                    )
                    shaken = best.instance.replace(profits=best.instance.profits * blur)
                    packing = solve(shaken, "core", memory_limit=MEMORY, progress=False).packing
                fixed = market_of(self.race.instance, packing)
                found.append(
                    self._cool(fixed, POLISH * max(steps * scale, 10), POLISH_HEAT, REPAIRED, until)
                )
            found, pace = [*found, best], self.done() - begun
        return found

    def _stops(self, solution: Solution) -> Ints:
        return self.race.instance.tour.argsort()[solution.instance.tour - 1]

    def _set(self, order: Ints) -> None:
        self.tour.order[:-1], self.tour.place[order] = order, np.arange(len(order))

    def _start(self, turn: int) -> Ints:
        """A new short tour: in its better direction, but every third time in the worse."""
        shop, n = self.shop, len(self.tour.place)
        self._set(first_tour(shop.roads, self.rng))
        shop.tolls[:] = 1
        for first in range(0, n, BATCH):
            if self.done() < 1:
                shorten(shop, first, min(first + BATCH, n))
        both = [self.tour.order.copy(), self.tour.order[::-1].copy()]
        both.sort(key=lambda way: appraise(way, shop.roads, self.market, self.ledger, -np.inf, 0.0))
        return both[turn % 3 != 2][:-1]

    def _cool(
        self, market: Market, steps: float, heat: float, repaired: float, until: float
    ) -> Solution:
        """One run of so many steps a city, or fewer if the round ends. Returns its best."""
        n, first, packed, begun = len(self.tour.place), self.steps, self.steps, self.done()
        found: list[Solution] = []
        while (spent := self.done()) < until and self.steps < first + steps * n:
            share = max((self.steps - first) / (steps * n), (spent - begun) / (until - begun))
            size = int(min(n, BATCH, self.race.steps - self.steps))
            kicks, seed = size * (1 if repaired else PLAIN), int(self.rng.integers(2**31))
            batch = Batch(kicks, heat * (COLD / heat) ** share, repaired, seed)
            bound = anneal(self.shop, market, self.ledger, batch)
            self.steps += size
            if bound > self.best and self.steps >= packed + n:
                found, packed = [self._pack(found)], self.steps
        return self._pack(found)

    def _pack(self, rivals: list[Solution]) -> Solution:
        best = max([*rivals, self.race.pack(self.tour.order[:-1])], key=merit)
        self.best = max(self.best, best.benefit)
        return best


def merit(solution: Solution) -> tuple[float, float]:
    """Tours are ranked by their benefit, and then the shorter wins."""
    return solution.benefit, -solution.instance.distances.sum()
