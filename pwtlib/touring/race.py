"""The search: many short runs from new tours, then fewer and longer ones from the best so far."""

import itertools
import math
import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .. import generate
from ..checks import Ints
from ..problem import Instance
from ..solution import Solution
from ..solvers import solve
from .anneal import Batch, anneal, shorten
from .draft import PIECE, SLOTS, Tour
from .moves import Workshop
from .roads import Roads, first_tour, survey
from .score import Ledger, Market, appraise, market_of

# Each round gets an equal share of the budget: its runs' steps for each city, and their first heat.
ROUNDS = ((10, 3.0), (30, 3.0), (150, 2.0), (300, 0.7))
COLD = 0.03  # the last heat of every run
SMALL = 300  # on fewer cities, single items matter more than length: less is repaired
PLAIN_FROM, PLAIN_HEAT = 2, 0.7  # the first round in which small maps also get runs with no repair
PLAIN_KICKS, PLAIN_STEPS = 8, 4  # those make more kicks in a step, and more steps
POLISHES, POLISH_HEAT = 0.2, 0.2  # runs for a fixed packing, for each of a round's steps a city
SHAKE = 0.7  # how far profits are blurred to vary that packing, if it has one item
POOL = 200  # solutions that are kept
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

    def offer(self, order: Any) -> Solution:
        """Solve the tour that visits `instance`'s stops in this order."""
        found = pack(self.instance.with_tour(self.instance.tour[order]))
        if merit(found) > merit(self.best):
            self.best = found
            self.history.append((self.elapsed(), self.steps_made(), found.benefit))
        return found

    def run(self, spread: Callable[..., Any], workers: int, seed: int) -> Solution:
        """All the rounds. `spread` is a `map` that runs the workers side by side."""
        n = self.instance.n_legs
        if n <= FEW:
            for rest in itertools.permutations(range(1, n)):
                self.offer([0, *rest])
            return self.best
        # Number the cities so that neighbours on the map are neighbours in memory.
        self.instance = self.offer(KDTree(self.instance.coordinates).indices).instance
        self.stop_of = self.instance.tour.argsort()
        roads = survey(np.asarray(self.instance.coordinates), self.instance.metric)
        market, rngs = market_of(self.instance), np.random.default_rng(seed).spawn(workers)
        self.workers = [Worker(self, roads, market, rng) for rng in rngs]
        pool = [self.best]
        for number in range(len(ROUNDS)):
            found = spread(Worker.round, self.workers, [number] * workers, [pool] * workers)
            pool = _ranked(itertools.chain(*found, pool))
        return pool[0]


@cache
def warm_up() -> None:
    """Compile the kernels, or load them, before any clock starts."""
    Race(solve(generate.instance("uncorr-s-w", 60, 1, cities=12)), 50, math.inf).run(map, 1, 0)


class Worker:
    """One thread's random numbers, arrays and count of steps."""

    def __init__(self, race: Race, roads: Roads, market: Market, rng: np.random.Generator) -> None:
        self.race, self.market, self.rng, self.n = race, market, rng, race.instance.n_legs
        self.steps, self.best, self.until = 0, race.best.benefit, 1.0
        order, place, drafted = np.zeros((3, self.n + 1), np.int64)
        pieces, saved = np.zeros((2, SLOTS), PIECE)
        self.tour, waiting = Tour(order, place[:-1], pieces, drafted), np.zeros(4 * SLOTS, np.int64)
        self.shop = Workshop(self.tour, roads, np.ones(self.n), waiting, saved)
        prices, loads, legs, values = np.zeros((4, self.n + 1))
        self.ledger = Ledger(prices + 1, loads, legs, values, np.zeros((3, self.n + 1)))

    def left(self) -> float:
        """The share of the budget that this round has left."""
        return self.until - self.race.done(self.steps)

    def round(self, number: int, parents: list[Solution]) -> list[Solution]:
        """Runs from each parent in turn, or from new tours in the first round."""
        (per_city, heat), self.until = ROUNDS[number], (number + 1) / len(ROUNDS)
        size = min(1, self.n / SMALL)
        steps, repaired = per_city * self.n * size, min(max(size, 0.3), 0.9)
        found: list[Solution] = []
        for turn, parent in enumerate(itertools.cycle(parents)):
            if self.left() <= 0:
                break
            self._set(self.race.stop_of[parent.instance.tour - 1] if number else self._start(turn))
            if size < 1 and number >= PLAIN_FROM and turn % 2:  # a repair leans to short tours
                best = self._cool(self.market, PLAIN_STEPS * steps, PLAIN_HEAT, 0.0)
            else:
                best = self._cool(self.market, steps, heat, repaired)
            for _ in range(math.ceil(POLISHES * per_city * (1 - size))):
                if self.left() > 0:
                    best = max(best, self._polish(best, repaired), key=merit)
            found = [*(_ranked(found) if len(found) > 2 * POOL else found), best]
        return found

    def _set(self, order: Ints) -> None:
        self.tour.order[:-1], self.tour.place[order] = order, np.arange(self.n)

    def _start(self, turn: int) -> Ints:
        """A new short tour: in its better direction, but every third time in the worse."""
        self._set(first_tour(roads := self.shop.roads, self.rng))
        self.shop.tolls[:] = 1
        for first in range(0, self.n, BATCH):
            if self.race.done(self.steps) < 1:
                shorten(self.shop, first, min(first + BATCH, self.n))
        both = [self.tour.order.copy(), self.tour.order[::-1].copy()]
        both.sort(key=lambda way: appraise(way, roads, self.market, self.ledger, -np.inf, 0.0))
        return both[turn % 3 != 2][:-1]

    def _polish(self, best: Solution, repaired: float) -> Solution:
        """Prices overlook that items are whole. So fit the tour to one nearly optimal packing."""
        instance, blur = best.instance, SHAKE * self.rng.random() / (1 + best.packing.sum()) ** 0.5
        profits = instance.profits * self.rng.lognormal(0, blur, instance.n_items)
        self._set(self.race.stop_of[instance.tour - 1])
        market = market_of(self.race.instance, pack(instance.replace(profits=profits)).packing)
        return self._cool(market, self.n, POLISH_HEAT, repaired)

    def _cool(self, market: Market, steps: float, heat: float, repaired: float) -> Solution:
        """One run, which cools faster if the round ends first. Returns the best that it packed."""
        first, packed, allowed = self.steps, -self.n, max(self.left(), 1e-12)
        found: list[Solution] = []
        while (share := max((self.steps - first) / steps, 1 - self.left() / allowed)) < 1:
            size = int(min(self.n, BATCH, self.race.steps - self.steps))
            kicks, seed = size * (1 if repaired else PLAIN_KICKS), int(self.rng.integers(2**31))
            batch = Batch(kicks, heat * (COLD / heat) ** share, float(repaired), seed)
            bound, self.steps = anneal(self.shop, market, self.ledger, batch), self.steps + size
            if bound > self.best and self.steps >= packed + self.n:
                found, packed = [self._keep(found)], self.steps
        return self._keep(found)

    def _keep(self, rivals: list[Solution]) -> Solution:
        best = max([*rivals, self.race.offer(self.tour.order[:-1])], key=merit)
        self.best = max(self.best, best.benefit)
        return best


def pack(instance: Instance, seconds: float | None = None) -> Solution:
    return solve(instance, "core", time_limit=seconds, memory_limit=MEMORY, progress=False)


def merit(solution: Solution) -> tuple[float, float]:
    """Tours are ranked by their benefit, and then the shorter wins."""
    return solution.benefit, -solution.instance.distances.sum()


def _ranked(solutions: Iterable[Solution]) -> list[Solution]:
    return sorted({merit(one): one for one in solutions}.values(), key=merit, reverse=True)[:POOL]
