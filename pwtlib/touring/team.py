"""The threads of one search, and the limits that all its work keeps to."""

import copy
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Self, TypeVar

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


class Team:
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
        """A team of one, with one worker's limits, that works in the calling thread."""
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
        """The best packing that `core` finds within the team's limits and so many states."""
        budget = self.budget.part(self.memory_limit / self.workers, states)
        return as_solution(instance, "core", core(instance, budget), budget)
