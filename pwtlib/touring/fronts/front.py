"""A Pareto front, as `find_front` returns it."""

from collections.abc import Iterable

import numpy as np

from ..._support import checks
from ...solution import Solution
from .hypervolume import area


class Front(list[Solution]):
    """A list of solutions by rising time. In one from `find_front`, none dominates another.

    Each has its own tour as its `instance`, at the renting rate that was given. Its
    ``details["rate"]`` is a rate at which its packing is the best found for that tour, or None if
    it was found without one. Its ``details["worst_time"]`` is the reference point of its run.

    To pool runs, make a `Front` of all their solutions. That sorts them, and keeps every one.

    Parameters
    ----------
    solutions : iterable of Solution
        In any order.
    exact : bool
        Whether all supported points were found and proven, before `size` chose.
    stopped : str, optional
        The limit that cut the front short.
    seconds : float
        The time taken, without compilation.
    complete : bool
        Whether all Pareto points were found, the unsupported ones too, before `size` chose.
    """

    def __init__(
        self,
        solutions: Iterable[Solution] = (),
        exact: bool = False,
        stopped: str | None = None,
        seconds: float = 0.0,
        complete: bool = False,
    ) -> None:
        super().__init__(sorted(solutions, key=lambda one: (one.time, -one.profit)))
        self.exact = exact
        self.stopped = stopped
        self.seconds = seconds
        self.complete = complete

    @property
    def worst_time(self) -> float:
        """Where the hypervolume ends by default.

        That is where `find_front`'s selection ended, or for pooled runs the latest of those times.
        For solutions from elsewhere it is the time of the slowest that is not dominated.
        """
        ends = [one.details["worst_time"] for one in self if "worst_time" in one.details]
        others = [(one.profit, -one.time) for one in self if "worst_time" not in one.details]
        if others and max(others) == max((one.profit, -one.time) for one in self):
            ends.append(-max(others)[1])
        return float(max(ends, default=0.0))

    def hypervolume(self, worst_time: float | None = None) -> float:
        """The area that the solutions dominate, up to `worst_time` and down to a profit of 0.

        By default it ends at the front's own `worst_time`. Twins and dominated solutions add
        nothing. The competitions divide it by the area from their ideal point.

        >>> from pwtlib import Instance, find_front
        >>> van = Instance([6], [0], [30], [5], 10, renting_rate=1, v_min=1, v_max=3)
        >>> find_front(van).hypervolume(worst_time=5)  # 30 at a time of 3
        60.0
        """
        times = np.array([solution.time for solution in self])
        profits = np.array([solution.profit for solution in self])
        if worst_time is None:
            return area(times, profits, self.worst_time)
        signed = bool((times < 0).any())  # as a curve's cost may be
        return area(times, profits, checks.number("worst_time", worst_time, signed=signed))
