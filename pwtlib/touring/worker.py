"""One worker: it anneals a tour, from hot to cold, and has the results packed exactly."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from .._support.arrays import Ints
from ..problem import Instance
from ..solution import Solution
from .kernels.anneal import Batch, anneal
from .kernels.estimate import new_load_prices
from .kernels.graph import Graph, neighbour_graph, spanning_tree_tour
from .kernels.items import ItemsByCity, items_by_city
from .kernels.moves import new_editor
from .kernels.repair import shorten
from .kernels.reprice import reprice
from .kernels.trial import Span, set_order
from .threads import Scoreboard, merit

# Temperatures are in units of an average leg's rent.
LAST_TEMPERATURE = 0.03  # of every run
POLISH_TEMPERATURE = 0.2
PROFIT_NOISE = 0.7  # how far a polish blurs the profits, if the packing has one item
WANDER_TEMPERATURE = 2.0
WANDER_NOISE = 0.3
KICKS_PER_STEP = 8  # in a run without repairs, whose kicks are that much quicker
BATCH = 1000  # steps between two looks at the clock
FEW_CITIES = 6  # whose tours are simply all tried


class Landscape(NamedTuple):
    """An instance as the kernels see it."""

    instance: Instance  # the kernels' city k is its stop k
    graph: Graph | None  # none for `FEW_CITIES`
    items: ItemsByCity

    def at_rate(self, renting_rate: float) -> "Landscape":
        instance = self.instance.replace(renting_rate=renting_rate)
        return Landscape(instance, self.graph, items_by_city(instance))


def landscape_of(instance: Instance) -> Landscape:
    """Number the cities so that neighbours on the map are neighbours in memory."""
    graph = None
    if instance.n_legs > FEW_CITIES:
        instance = instance.with_tour(instance.tour[KDTree(instance.coordinates).indices])
        assert instance.coordinates is not None
        graph = neighbour_graph(instance.coordinates, instance.metric)
    return Landscape(instance, graph, items_by_city(instance))


class Run(NamedTuple):
    """The settings of one annealing."""

    steps: float
    temperature: float  # the first
    repaired: float  # the share of the kicks that are repaired


class Annealer:
    """One thread's tour, prices and random numbers."""

    def __init__(
        self, number: int, landscape: Landscape, board: Scoreboard, rng: np.random.Generator
    ) -> None:
        self.number = number
        assert landscape.graph is not None
        self.instance = landscape.instance
        self.graph = landscape.graph
        self.items = landscape.items
        self.board = board
        self.rng = rng
        self.n_cities = self.instance.n_legs
        self.editor = new_editor(self.graph)
        self.current = new_load_prices(self.n_cities)
        self.deadline = 1.0  # the share of the budget at which the present round ends
        # Its own best. The board's depends on the other threads' timing, so no choice may use it.
        self._best_benefit = board.best.benefit
        self._stop_of_city = self.instance.tour.argsort()

    @property
    def steps(self) -> int:
        return self.board.steps[self.number]

    def budget_left(self) -> float:
        """In this round, as a share of the whole."""
        return self.deadline - self.board.spent(self.steps)

    def on_current_tour(self) -> Instance:
        return self.instance.with_tour(self.instance.tour[self.editor.tour.order[:-1]])

    def start_from(self, tour: Ints) -> None:
        """`tour` has the instance's city numbers."""
        set_order(self.editor.tour, self._stop_of_city[tour - 1])

    def start_afresh(self, in_better_direction: bool) -> None:
        """From a new short tour."""
        tour = self.editor.tour
        set_order(tour, spanning_tree_tour(self.graph, self.rng))
        self.editor.half_rents[:] = 1
        for first in range(0, self.n_cities, BATCH):
            if self.board.spent(self.steps) < 1:
                shorten(self.editor, Span(first, min(first + BATCH, self.n_cities)))
        worse, better = sorted([tour.order.copy(), tour.order[::-1].copy()], key=self._worth)
        set_order(tour, (better if in_better_direction else worse)[:-1])

    def anneal(self, run: Run, items: ItemsByCity | None = None) -> Solution:
        """Cool geometrically, and faster if the round would end first. Returns the best tour that
        was packed: the last, or one on the way whose bound beat this worker's best."""
        first_step = self.steps
        first_budget = max(self.budget_left(), 1e-12)
        next_packing = 0  # packing takes about as long as a step for each city
        packed: list[Solution] = []
        while True:
            done = max((self.steps - first_step) / run.steps, 1 - self.budget_left() / first_budget)
            if done >= 1:
                return max([*packed, self._pack()], key=merit)
            temperature = run.temperature * (LAST_TEMPERATURE / run.temperature) ** done
            bound = self._batch(items or self.items, temperature, run.repaired)
            if bound > self._best_benefit and self.steps >= next_packing:
                packed = [max([*packed, self._pack()], key=merit)]
                next_packing = self.steps + self.n_cities

    def polish(self, solution: Solution, repaired: float) -> Solution:
        """Prices overlook that items are whole. So fit the tour to one nearly optimal packing."""
        instance = solution.instance
        noise = PROFIT_NOISE * self.rng.random() / math.sqrt(1 + solution.packing.sum())
        items = self._blurred_packing(instance, noise)
        self.start_from(instance.tour)
        return self.anneal(Run(self.n_cities, POLISH_TEMPERATURE, repaired), items)

    def wander(self) -> None:
        """Fit the tour to a packing for much blurred profits. So it ends up with a shape that the
        true prices would not have led to, and which may suit other items."""
        items = self._blurred_packing(self.on_current_tour(), WANDER_NOISE)
        self.anneal(Run(3 * self.n_cities, WANDER_TEMPERATURE, repaired=0.5), items)

    def _blurred_packing(self, instance: Instance, noise: float) -> ItemsByCity:
        """Only the items that are best on a tour, once each profit is off by about this share."""
        profits = instance.profits * self.rng.lognormal(0, noise, instance.n_items)
        packing = self.board.threads.pack(instance.replace(profits=profits)).packing
        return items_by_city(self.instance, packing)

    def _batch(self, items: ItemsByCity, temperature: float, repaired: float) -> float:
        steps = int(min(self.n_cities, BATCH, self.board.step_limit - self.steps))
        kicks = steps if repaired else steps * KICKS_PER_STEP
        batch = Batch(kicks, temperature, float(repaired), seed=int(self.rng.integers(2**31)))
        bound = anneal(self.editor, items, self.current, batch)
        self.board.steps[self.number] += steps
        return bound

    def _pack(self) -> Solution:
        found = self.board.submit(self.instance, self.editor.tour.order[:-1])
        self._best_benefit = max(self._best_benefit, found.benefit)
        return found

    def _worth(self, order: Ints) -> float:
        return reprice(order, self.graph, self.items, self.current, -np.inf, 0.0).estimate
