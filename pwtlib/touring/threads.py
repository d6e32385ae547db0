"""The threads of one search, and what they share: its limits, and its best solution so far."""

import copy
import math
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from threading import Lock
from typing import Self, TypeVar

from .._support.arrays import Ints
from ..problem import Instance
from ..solution import Solution
from ..solvers.budget import Budget, as_solution, default_memory_limit
from ..solvers.core import core

# A packing that is hard to prove must not hold a search up. These limits need no clock, so they
# keep a search by steps repeatable. Most packings take under a thousand states.
STATES_ON_THE_WAY = 100_000
STATES_AT_THE_END = 5_000_000  # under a second, and under 500 MB

Job = TypeVar("Job")
Result = TypeVar("Result")


class Threads:
    """Use it in a `with` block. When that ends, in whatever way, so has all the work."""

    def __init__(self, budget: Budget, workers: int) -> None:
        self.budget = budget
        self.workers = workers
        self.memory_limit = budget.memory_limit or default_memory_limit()
        self.status: Callable[[], tuple[float, str]] = lambda: (0.0, "")  # share done, and a note
        self._threads = ThreadPoolExecutor(workers)
        self._is_alone = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.budget.cancel()
        self._threads.shutdown(wait=True, cancel_futures=True)
        self.budget.close()

    def alone(self) -> Self:
        """One thread, with one worker's limits. It is the calling thread."""
        one = copy.copy(self)
        one.workers = 1
        one.memory_limit = self.memory_limit / self.workers
        one._is_alone = True
        return one

    def show_progress(self) -> None:
        self.budget.show(*self.status())

    def map(self, function: Callable[[Job], Result], jobs: Iterable[Job]) -> list[Result]:
        """Run the jobs side by side, while this thread shows progress and takes Ctrl-C."""
        if self._is_alone:
            return [function(job) for job in jobs]
        futures = [self._threads.submit(function, job) for job in jobs]
        while True:  # in short waits, since a long one cannot be interrupted on Windows
            done, running = wait(futures, 0.05, FIRST_EXCEPTION)
            for future in done:
                future.result()  # raises what the job raised
            self.show_progress()
            if not running:
                return [future.result() for future in futures]

    def pack(self, instance: Instance, states: float = STATES_ON_THE_WAY) -> Solution:
        """The best packing that `core` finds within the limits and so many states."""
        budget = self.budget.part(self.memory_limit / self.workers, states)
        return as_solution(instance, "core", core(instance, budget), budget)


def merit(solution: Solution) -> tuple[float, float]:
    """Tours are ranked by their benefit, and then the shorter wins."""
    return solution.benefit, -solution.instance.distances.sum()


class Scoreboard:
    """The best solution of one search so far, and its budget, which starts now.

    Either limit may be infinite.
    """

    def __init__(
        self, threads: Threads, given: Solution, step_limit: float, seconds: float
    ) -> None:
        self.threads = threads
        self.best = given
        self.history = [(threads.budget.elapsed(), 0, given.benefit)]  # seconds, steps and benefit
        self.step_limit = step_limit  # for each worker
        self.steps = [0] * threads.workers
        self._seconds = max(seconds, 1e-9)
        self._start = threads.budget.elapsed()
        self._lock = Lock()

    def spent(self, steps: int) -> float:
        """The share of the budget that is spent: of the steps, if there is a limit on them."""
        of_time = (self.threads.budget.elapsed() - self._start) / self._seconds
        if of_time >= 1 or self.threads.budget.remaining() <= 0:
            return 1.0
        return of_time if self.step_limit == math.inf else steps / self.step_limit

    def submit(self, instance: Instance, order: Ints | list[int]) -> Solution:
        """Pack the tour that visits an instance's stops in this order, and note a new best."""
        return self.note(self.threads.pack(instance.with_tour(instance.tour.take(order))))

    def note(self, found: Solution) -> Solution:
        """Keep a new best. But not after Ctrl-C, which cuts the proof of a packing short."""
        with self._lock:
            if merit(found) > merit(self.best) and not self.threads.budget.is_cancelled():
                self.best = found
                self.history.append((self.threads.budget.elapsed(), max(self.steps), found.benefit))
        return found
