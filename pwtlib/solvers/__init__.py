"""`solve`, and the methods behind it: one module each, imported when first used."""

import importlib
from typing import Any

from ..checks import InputError
from ..problem import Instance
from ..solution import Solution

METHODS = ("core", "dp", "fptas", "brute-force", "exact-mip", "approx-mip", "bib")
_QUICK = 150_000_000  # states that the DP makes in about a second with a cost curve


def solve(
    instance: Instance,
    method: str | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Solution:
    """Find the best packing of an instance.

    Parameters
    ----------
    method
        One of `METHODS`. The default is "core", but "dp" for a small instance with a cost curve.
    time_limit, memory_limit
        Seconds, and bytes for the method's tables (by default a quarter of the machine's). At a
        limit the best packing so far comes with a valid `upper_bound`, and `stopped` is set.
    progress
        Whether to show a bar. By default a terminal or a notebook gets one after two seconds.
    **options
        The method's own, such as `gap` for "core" or `epsilon` for "fptas". See docs/methods.md.

    Returns
    -------
    Solution
        The packing, its benefit, an upper bound, and whether the two are proven to meet.

    Raises
    ------
    InputError
        For an unknown method or option, or an instance beyond the method's stated limits.

    Examples
    --------
    >>> van = Instance([4, 7, 3], [0, 1, 1, 2], [60, 35, 48, 22], [9, 4, 11, 3], 20, 2.5)
    >>> solve(van).items, solve(van.replace(cost=lambda load: load**2 / 50), "core").items
    ([0, 1, 3], [1, 3])
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an Instance, not {type(instance).__name__}: see pwt.read")
    on_trial = method is None and instance.cost is not None and not options
    if method is None:
        method = "dp" if on_trial or (instance.cost is not None and "column" in options) else "core"
    run = find_method(method, options)
    from .budget import Budget

    budget = Budget(method, time_limit, memory_limit, progress)
    budget.work_limit = _QUICK if on_trial else budget.work_limit
    try:
        packing, bound, optimal, details = run(instance, budget, **options)
        if on_trial and not optimal:
            method, budget.label, budget.stopped = "core", "core", None
            packing, bound, optimal, details = find_method(method, {})(instance, budget)
    finally:
        budget.close()
    stopped = None if optimal else budget.stopped
    return Solution(instance, packing, method, bound, optimal, budget.elapsed(), stopped, details)


def find_method(method: str, options: dict[str, Any]) -> Any:
    """The function behind a method, once the names of its options are checked."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(METHODS)}", "method")
    name = method.replace("-", "_")
    try:
        run = getattr(importlib.import_module(f"{__name__}.{name}"), name)
    except ModuleNotFoundError as error:
        if error.name not in ("pulp", "highspy"):
            raise
        raise InputError(f'{method} needs: pip install "pulp>=3.3.2,<5" highspy') from error
    known = [*list(run.__annotations__)[2:-1], "time_limit", "memory_limit", "progress"]
    for option in options:
        if option not in known:
            raise InputError(f"{method} has no option {option!r}, only {', '.join(known)}", option)
    return run
