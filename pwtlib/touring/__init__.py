"""Choose the tour too: the Travelling Thief Problem, as in notebooks 10 and 11.

Read `find_tour` from the top down:

- `race` runs it from end to end, and shares the budget among many annealing runs.
- `threads` keeps all the work to the limits, and has each tour packed exactly by `core`.
- Each thread is a `worker`, whose inner loop is in `kernels/`.
- On a large map, some runs first get their shape from a `coarse` copy.

`find_front` is in `fronts/`. With free tours it runs the same race at many renting rates.
"""

import math
from typing import TYPE_CHECKING

from .._support import checks, interrupts
from .._support.checks import InputError
from ..problem import Instance
from ..solution import Solution
from .fronts.front import Front

if TYPE_CHECKING:  # at run time it is imported late, since it loads numba
    from .threads import Threads

__all__ = ["Front", "Interrupted", "find_front", "find_tour"]

DEFAULT_SECONDS = 10


class Interrupted(KeyboardInterrupt):
    """Ctrl-C in a search. It has `find_tour`'s best `solution`, or `find_front`'s `front`."""

    solution: Solution
    front: Front


def find_tour(
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    steps: int | None = None,
    workers: int = 1,
    progress: bool | None = None,
    memory_limit: float | None = None,
) -> Solution:
    """Search for a good tour of an instance's cities, and pack it exactly.

    If the instance's own tour is good, the search goes on from it. When it returns or raises, none
    of its work goes on.

    Parameters
    ----------
    instance : Instance
        With coordinates.
    time_limit : float, optional
        Seconds, without compilation: by default 10, or none if `steps` is given.
    seed : int
        Of the random numbers.
    steps : int, optional
        A budget of moves. With it, the same seed and workers give the same result, unless
        `time_limit` cuts the search off first.
    workers : int
        Threads. Each has the whole budget, and they share their best tours between rounds.
    progress : bool, optional
        As for `solve`.
    memory_limit : float, optional
        Bytes for the packings' states, as for `solve`. The workers share them.

    Returns
    -------
    Solution
        Its `instance` is on the best tour found. `optimal` and `upper_bound` speak of that tour
        alone: the tour itself is not proven. It is no worse than the given tour's optimum, unless
        that packing is too hard to prove within the limits.

    Raises
    ------
    InputError
        If the instance has no coordinates, or an argument is out of range.
    Interrupted
        On Ctrl-C, with the best solution so far. Before there is any, a plain KeyboardInterrupt.

    Examples
    --------
    >>> from pwtlib import datasets
    >>> find_tour(datasets.towns().with_tour([1, 3, 2, 4]), steps=100).instance.tour
    array([1, 2, 3, 4])
    """
    from .race import TourSearch

    _check_instance("find_tour", instance, needs_map=True)
    seed = checks.whole("seed", seed, 0, 2**63)
    step_limit = _step_limit(steps)
    time_limit = _search_time(time_limit, steps)
    threads = _threads("tour", time_limit, memory_limit, progress, workers, anneals=True)
    search = None
    try:
        with interrupts.held(notify=threads.budget.cancel), threads:
            search = TourSearch(instance, threads, step_limit, seed)
            return search.run()
    except KeyboardInterrupt:
        if search is None:  # not even the given tour is packed yet
            raise
        interrupt = Interrupted()
        interrupt.solution = search.labelled(search.board.best)
        raise interrupt from None


def find_front(
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    size: int | None = None,
    worst_time: float | None = None,
    keep_tour: bool = False,
    steps: int | None = None,
    workers: int = 1,
    progress: bool | None = None,
    memory_limit: float | None = None,
    complete: bool = False,
    keep_ends: bool = True,
) -> Front:
    """Find the Pareto front of time and profit. The instance's renting rate plays no part.

    On a fixed route it finds every *supported* point, the best at some renting rate, and with
    `complete` the points between them too. With a cost curve, "time" is that cost.

    If the instance has coordinates, the tours are free too, and it is a heuristic. But a map of up
    to six cities gets its complete front over all tours, if that fits into the limits.

    Parameters
    ----------
    instance : Instance
        The cities, the items and the vehicle.
    time_limit : float, optional
        Seconds. With free tours it is 10 by default, unless `steps` is given.
    seed, steps, workers : int, optional
        As for `find_tour`. A fixed route needs none of them.
    size : int, optional
        Keep this many solutions: the two ends, and those that add the most hypervolume. By default
        all of a fixed route's front or of a complete one, and otherwise 100.
    worst_time : float, optional
        The hypervolume's reference point is this time at a profit of 0. By default it is the
        slowest found. An end that is slower is not kept.
    keep_tour : bool
        Whether the route is fixed although there are coordinates.
    progress : bool, optional
        As for `solve`.
    memory_limit : float, optional
        Bytes for the packings' states, and as many for the points. The default is that of `solve`.
    complete : bool
        Whether to find every Pareto point of the given route, which is then fixed. Its work can
        grow exponentially with the items. At a limit, the supported points are still returned.
    keep_ends : bool
        With False, `size` chooses by hypervolume alone, as a competition scores it.

    Returns
    -------
    Front
        A list of solutions by rising time, each with its own tour.

    Raises
    ------
    InputError
        If an argument is out of range, or the legs are not those of the coordinates.
    Interrupted
        On Ctrl-C, with the front so far.

    Examples
    --------
    >>> van = Instance([6], [0, 0], [30, 10], [5, 5], 10, renting_rate=1, v_min=1, v_max=3)
    >>> [(solution.time, solution.profit) for solution in find_front(van)]
    [(2.0, 0.0), (3.0, 30.0), (6.0, 40.0)]
    """
    from .fronts.free_tours import FreeTours
    from .fronts.front_search import FixedRoute, FrontSearch, Options

    complete = checks.flag("complete", complete)
    is_fixed = checks.flag("keep_tour", keep_tour) or complete
    is_free = not is_fixed and getattr(instance, "coordinates", None) is not None
    _check_instance("find_front", instance, needs_map=is_free)
    if worst_time is not None:  # a curve's cost may be negative
        worst_time = checks.number("worst_time", worst_time, signed=instance.law.empty < 0)
    options = Options(
        size=None if size is None else checks.whole("size", size, 1),
        worst_time=worst_time,
        keep_ends=checks.flag("keep_ends", keep_ends),
        steps=_step_limit(steps),
        seed=checks.whole("seed", seed, 0, 2**63),
    )
    if is_free:
        time_limit = _search_time(time_limit, steps)
    threads = _threads("front", time_limit, memory_limit, progress, workers, anneals=is_free)
    front = None
    try:
        # Ctrl-C only ends the time, so the search winds up as it does at any limit.
        with interrupts.held(notify=threads.budget.cancel), threads:
            search: FrontSearch
            if is_free:
                search = FreeTours(instance, threads, options)
            else:
                search = FixedRoute(instance, threads, options, complete)
            search.run()
            front = search.result()
    except KeyboardInterrupt:
        if front is None:  # it was raised by other means, such as the user's cost function
            raise
        front.stopped = "interrupt"
        interrupt = Interrupted()
        interrupt.front = front
        raise interrupt from None
    return front


def _check_instance(function: str, instance: Instance, needs_map: bool) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"{function} needs an Instance, not {type(instance).__name__}")
    instance.law.check_unchanged(thoroughly=True)
    if needs_map:
        instance.with_tour(instance.tour)  # raises unless the coordinates explain the legs


def _step_limit(steps: int | None) -> float:
    return math.inf if steps is None else checks.whole("steps", steps, 1, 2**62)


def _search_time(time_limit: float | None, steps: int | None) -> float | None:
    if steps is None and time_limit == math.inf:
        raise InputError("the search would never end: limit its time or its steps")
    if steps is None and time_limit is None:
        return DEFAULT_SECONDS
    return time_limit


def _threads(
    label: str,
    time_limit: float | None,
    memory_limit: float | None,
    progress: bool | None,
    workers: int,
    anneals: bool,
) -> "Threads":
    """Check the limits, compile what is needed, and only then start the clock."""
    from ..solvers.budget import Budget
    from .threads import Threads
    from .warm_up import warm_up

    workers = checks.whole("workers", workers, 1, 256)
    limits = Budget(label, time_limit, memory_limit, progress)
    warm_up(anneals, selects=label == "front")
    return Threads(limits, workers if anneals else 1)
