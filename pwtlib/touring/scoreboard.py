"""What the workers of one search share: the clock, and the best solution so far."""

import math
import time
from threading import Lock

from ..checks import Ints
from ..problem import Instance
from ..solution import Solution
from ..solvers import solve

PACKING_MEMORY = 3e7  # bytes for packing a tour on the way, which bounds its work without a clock


def pack(instance: Instance, seconds: float | None = None) -> Solution:
    return solve(instance, "core", time_limit=seconds, memory_limit=PACKING_MEMORY, progress=False)


def merit(solution: Solution) -> tuple[float, float]:
    """Tours are ranked by their benefit, and then the shorter wins."""
    return solution.benefit, -solution.instance.distances.sum()


class Scoreboard:
    def __init__(self, given: Solution, steps: float, seconds: float, workers: int) -> None:
        self.best = given
        self.history = [(given.seconds, 0, given.benefit)]  # seconds, steps and benefit
        self.step_limit = steps  # for each worker
        self.steps = [0] * workers
        self.seconds = max(0.98 * seconds - 3 * given.seconds, seconds / 4)  # leaves time to pack
        self.start = time.perf_counter()
        self.is_over = False
        self._lock = Lock()

    def elapsed(self) -> float:
        return time.perf_counter() - self.start

    def spent(self, steps: int) -> float:
        """The share of the budget that is spent: of the steps, if there is a limit on them."""
        of_time = self.elapsed() / self.seconds
        if self.is_over or of_time >= 1:
            return 1.0
        return of_time if self.step_limit == math.inf else steps / self.step_limit

    def submit(self, instance: Instance, order: Ints | list[int]) -> Solution:
        """Pack the tour that visits an instance's stops in this order, and note a new best."""
        found = pack(instance.with_tour(instance.tour.take(order)))
        with self._lock:
            if merit(found) > merit(self.best):
                self.best = found
                self.history.append((self.elapsed(), max(self.steps), found.benefit))
        return found
