"""What the workers of one search share: its budget, and the best solution so far."""

import math
from threading import Lock

from .._support.arrays import Ints
from ..problem import Instance
from ..solution import Solution
from .team import Team


def merit(solution: Solution) -> tuple[float, float]:
    """Tours are ranked by their benefit, and then the shorter wins."""
    return solution.benefit, -solution.instance.distances.sum()


class Scoreboard:
    """Its budget starts now. Either limit may be infinite."""

    def __init__(self, team: Team, given: Solution, step_limit: float, seconds: float) -> None:
        self.team = team
        self.best = given
        self.history = [(team.budget.elapsed(), 0, given.benefit)]  # seconds, steps and benefit
        self.step_limit = step_limit  # for each worker
        self.steps = [0] * team.workers
        self._seconds = max(seconds, 1e-9)
        self._start = team.budget.elapsed()
        self._lock = Lock()

    def spent(self, steps: int) -> float:
        """The share of the budget that is spent: of the steps, if there is a limit on them."""
        of_time = (self.team.budget.elapsed() - self._start) / self._seconds
        if of_time >= 1 or self.team.budget.remaining() <= 0:
            return 1.0
        return of_time if self.step_limit == math.inf else steps / self.step_limit

    def submit(self, instance: Instance, order: Ints | list[int]) -> Solution:
        """Pack the tour that visits an instance's stops in this order, and note a new best."""
        return self.note(self.team.pack(instance.with_tour(instance.tour.take(order))))

    def note(self, found: Solution) -> Solution:
        """Keep a new best. But not after Ctrl-C, which cuts the proof of a packing short."""
        with self._lock:
            if merit(found) > merit(self.best) and not self.team.budget.is_cancelled():
                self.best = found
                self.history.append((self.team.budget.elapsed(), max(self.steps), found.benefit))
        return found
