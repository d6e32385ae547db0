"""Choose the tour too: the Travelling Thief Problem. Notebook 10 explains the search.

`roads` finds neighbours and first tours. `moves` kicks and repairs a `draft` of the tour, `score`
judges the draft by prices, and `anneal` keeps it or not. `race` runs many such annealings and packs
their tours with `core`. All of that happens in threads, so that this one can watch and stop them.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from time import perf_counter

from .. import checks
from ..problem import Instance
from ..solution import Solution
from ..solvers import solve


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `find_tour`. Its `solution` is the best found until then."""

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

    `time_limit` is in seconds, without compilation: by default 10, or none if `steps` is given.
    With `steps` the same seed gives the same result. `workers` threads each make that many steps,
    and share their best tours between rounds. `progress` is as for `solve`.
    Ctrl-C raises `Interrupted`.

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
    from .race import Race, merit, pack, warm_up

    if not isinstance(instance, Instance):
        raise checks.InputError(f"find_tour needs an Instance, not {type(instance).__name__}")
    seed, workers = checks.whole("seed", seed, 0, 2**63), checks.whole("workers", workers, 1, 256)
    most = math.inf if steps is None else checks.whole("steps", steps, 1, 2**62)
    budget = Budget("tour", 10 if time_limit is steps is None else time_limit, None, progress)
    if (limit := budget.time_limit) == most == math.inf:
        raise checks.InputError("the search would never end: limit its time or its steps")
    given = pack(instance.with_tour(instance.tour), limit / 4)  # which checks that there is a map
    race, pool = Race(given, most, limit), ThreadPoolExecutor(workers + 1)

    def labelled(best: Solution) -> Solution:
        details = {"seed": seed, "steps": race.steps_made(), "history": list(race.history)}
        return replace(best, method="find_tour", seconds=race.elapsed(), details=details)

    try:
        compiled = pool.submit(warm_up)
        while not wait([compiled], 0.1).done:
            pass  # short waits, since a long one cannot be interrupted on Windows
        race.start, budget = perf_counter() - given.seconds, Budget("tour", None, None, progress)
        search = pool.submit(race.run, pool.map, workers, seed)
        while not wait([search], 0.02).done and race.elapsed() < limit:
            budget.allows(race.done(race.steps_made()), note=f"best {race.best.benefit:,.1f}")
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
        race.over = True
        pool.shutdown(wait=False)
        budget.close()
