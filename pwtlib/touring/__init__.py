"""Choose the tour too: the Travelling Thief Problem. Notebook 10 explains the search.

Read it from the top down:

- `race` shares the budget among many annealing runs. Each thread is an `annealer`, and they note
  their results on one `scoreboard`, which has each tour packed exactly by `core`.
- `anneal` is the inner loop: propose a change, judge it, and accept it or not.
- It proposes by the kicks of `moves`, and by `repair`. They change a `trial` tour, along the
  candidate edges of `graph`.
- It judges by `estimate`, at the old prices, and if need be by `reprice`. Both look up `items`.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache
from time import perf_counter

from .. import checks
from ..problem import Instance
from ..solution import Solution
from ..solvers import solve


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `find_tour`. Its attribute `solution` is the best found until then.

    Examples
    --------
    >>> from pwtlib import datasets
    >>> try:
    ...     best = find_tour(datasets.towns())
    ... except Interrupted as interrupt:
    ...     best = interrupt.solution
    """

    solution: Solution


def find_tour(
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    steps: int | None = None,
    workers: int = 1,
    progress: bool | None = None,
) -> Solution:
    """Search for a good tour of an instance's cities, and pack it exactly.

    Parameters
    ----------
    instance : Instance
        With coordinates.
    time_limit : float, optional
        Seconds, without compilation: by default 10, or none if `steps` is given.
    seed : int
        Of the random numbers.
    steps : int, optional
        A budget of moves. With it, the same seed gives the same result.
    workers : int
        Threads. Each has the whole budget, and they share their best tours between rounds.
    progress : bool, optional
        As for `solve`.

    Returns
    -------
    Solution
        Its `instance` is on the best tour found, which is never worse than the given one.
        `optimal` and `upper_bound` speak of that tour alone: the tour itself is not proven.

    Raises
    ------
    InputError
        If the instance has no coordinates, or an argument is out of range.

    Examples
    --------
    >>> from pwtlib import datasets
    >>> find_tour(datasets.towns().with_tour([1, 3, 2, 4]), steps=100).instance.tour
    array([1, 2, 3, 4])
    """
    from ..solvers.budget import Budget
    from .race import race as run
    from .scoreboard import Scoreboard, merit, pack

    if not isinstance(instance, Instance):
        raise checks.InputError(f"find_tour needs an Instance, not {type(instance).__name__}")
    seed, workers = checks.whole("seed", seed, 0, 2**63), checks.whole("workers", workers, 1, 256)
    most = math.inf if steps is None else checks.whole("steps", steps, 1, 2**62)
    budget = Budget("tour", 10 if time_limit is steps is None else time_limit, None, progress)
    if (limit := budget.time_limit) == most == math.inf:
        raise checks.InputError("the search would never end: limit its time or its steps")
    given = pack(instance.with_tour(instance.tour), limit / 4)  # which checks that there is a map
    _warm_up()
    race, pool = Scoreboard(given, most, limit, workers), ThreadPoolExecutor(workers + 1)

    def labelled(best: Solution) -> Solution:
        details = {"seed": seed, "steps": max(race.steps), "history": list(race.history)}
        return replace(best, method="find_tour", seconds=race.elapsed(), details=details)

    try:
        race.start, budget = perf_counter() - given.seconds, Budget("tour", None, None, progress)
        search = pool.submit(run, race, seed, pool)
        while not wait([search], 0.02).done and race.elapsed() < limit:
            budget.allows(race.spent(max(race.steps)), note=f"best {race.best.benefit:,.1f}")
        best = search.result() if search.done() else race.best
        for other in (best, given):  # if a packing was too hard to prove on the way
            left = limit - race.elapsed()
            if not other.optimal and other.upper_bound >= best.benefit and left > 0:
                again = solve(other.instance, "core", time_limit=left, progress=progress)
                best = max(again, best, key=merit)
        return labelled(best)
    except KeyboardInterrupt:
        interrupt = Interrupted()
        interrupt.solution = labelled(race.best)
        raise interrupt from None
    finally:
        race.is_over = True
        pool.shutdown(wait=False)
        budget.close()


@cache
def _warm_up() -> None:
    """Compile the kernels, or load them, before any clock starts."""
    from .. import generate
    from .race import race
    from .scoreboard import Scoreboard

    given = solve(generate.instance("uncorr-s-w", 60, 1, cities=12))
    with ThreadPoolExecutor(1) as thread:
        race(Scoreboard(given, 50, math.inf, 1), 0, thread)
