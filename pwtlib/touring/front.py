"""The result of `find_front`."""

from collections.abc import Iterable

import numpy as np

from .. import checks
from ..solution import Solution


class Front(list[Solution]):
    """Solutions by rising time and profit, none of which dominates another. It is a list.

    Each has its own tour as its `instance`, at the renting rate that was given. Its
    ``details["rate"]`` is a rate at which its packing is the best found for that tour.

    Parameters
    ----------
    solutions : iterable of Solution
        In that order.
    exact : bool
        Whether the route was fixed and all its supported points were proven, before `size` chose.
    stopped : str, optional
        The limit that kept a fixed route's front from being exact.
    seconds : float
        The time taken, without compilation.

    Examples
    --------
    >>> from pwtlib import datasets, find_front
    >>> front = find_front(datasets.towns(), keep_tour=True)
    >>> front.exact, front[0].items
    (True, [])
    """

    def __init__(
        self,
        solutions: Iterable[Solution] = (),
        exact: bool = False,
        stopped: str | None = None,
        seconds: float = 0.0,
    ) -> None:
        super().__init__(solutions)
        self.exact = exact
        self.stopped = stopped
        self.seconds = seconds

    def hypervolume(self, worst_time: float | None = None) -> float:
        """Measure the area that the front dominates, down to a profit of 0.

        Parameters
        ----------
        worst_time : float, optional
            Where the area ends. By default at the slowest solution.

        Returns
        -------
        float
            In time by profit. The competitions divide it by the area from their ideal point.

        Raises
        ------
        InputError
            If `worst_time` is no number, or negative.

        Examples
        --------
        >>> from pwtlib import Instance, find_front
        >>> van = Instance([6], [0], [30], [5], 10, renting_rate=1, v_min=1, v_max=3)
        >>> find_front(van).hypervolume(worst_time=5)  # 30 at a time of 3
        60.0
        """
        from .hypervolume import area

        times = np.array([solution.time for solution in self])
        profits = np.array([solution.profit for solution in self])
        if worst_time is None:
            return area(times, profits, times.max(initial=0))
        return area(times, profits, checks.number("worst_time", worst_time))
