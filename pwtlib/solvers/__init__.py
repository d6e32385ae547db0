"""`solve`, and the methods behind it: one module each, imported when first used.

A method gets an instance and a `budget`, sorts the items into `rows`, and returns an `Outcome`.
`pricing` and `mip` hold the machinery that several methods share.
"""

import importlib
import inspect
from collections.abc import Mapping
from typing import TYPE_CHECKING

from .._support import interrupts
from .._support.checks import InputError
from ..problem import Instance
from ..solution import Solution

if TYPE_CHECKING:  # at run time it is imported late, since it loads numba
    from .budget import Budget, Method, Outcome

METHODS = ("core", "dp", "fptas", "brute-force", "exact-mip", "approx-mip", "bib", "adaptive-fptas")
SHARED_OPTIONS = ("time_limit", "memory_limit", "progress")

# With a cost curve, the default is the method that a student meets first, as long as that takes
# only milliseconds: on few items, and while its columns stay short.
_FEW_ITEMS = 200
_SHORT_COLUMNS = 1e6  # bytes, or about 12,000 states


def solve(
    instance: Instance,
    method: str | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool | None = None,
    **options: object,
) -> Solution:
    """Find the best packing of an instance.

    Parameters
    ----------
    instance : Instance
        What to pack.
    method : str, optional
        One of `METHODS`. The default is "core", but "dp" for a small instance with a cost curve.
    time_limit, memory_limit : float, optional
        Seconds, and bytes for the method's tables (by default a quarter of the machine's). At a
        limit the best packing so far comes with a valid `upper_bound`, and `stopped` is set.
    progress : bool, optional
        Whether to show a bar. By default a terminal or a notebook gets one after two seconds.
    **options
        The method's own, such as `gap` for "core" or `epsilon` for "fptas". The manual lists them.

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
    from .budget import Budget, as_solution

    instance.law.check_unchanged(thoroughly=True)
    chosen = _default_method(instance, options) if method is None else method
    run = find_method(chosen, options)
    budget = Budget(chosen, time_limit, memory_limit, progress)
    try:
        with interrupts.held(notify=budget.cancel):
            outcome = None
            if method is None and not options and (outcome := _quick_dp(instance, budget)):
                chosen = "dp"
            outcome = outcome or run(instance, budget, **options)
    finally:
        budget.close()
    return as_solution(instance, chosen, outcome, budget)


def _default_method(instance: Instance, options: Mapping[str, object]) -> str:
    return "dp" if instance.has_curve and "column" in options else "core"


def _quick_dp(instance: Instance, budget: "Budget") -> "Outcome | None":
    """The DP's optimum, for a small instance with a cost curve."""
    if not instance.has_curve or instance.n_items > _FEW_ITEMS:
        return None
    from .budget import Budget
    from .dp import dp

    memory_limit = min(budget.memory_limit or _SHORT_COLUMNS, _SHORT_COLUMNS)
    outcome = dp(instance, Budget("dp", budget.time_limit, memory_limit, progress=False))
    return outcome if outcome.optimal else None


def find_method(method: str, options: Mapping[str, object]) -> "Method":
    """The function behind a method, once the names of its options are checked."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(METHODS)}", "method")
    name = method.replace("-", "_")
    try:
        run: Method = getattr(importlib.import_module(f"{__name__}.{name}"), name)
    except ModuleNotFoundError as error:
        if error.name not in ("pulp", "highspy"):
            raise
        raise InputError(f'{method} needs: pip install "pulp>=3.3.2,<5" highspy') from error
    for option in options:
        known = [*_own_options(run), *SHARED_OPTIONS]
        if option not in known:
            raise InputError(f"{method} has no option {option!r}, only {', '.join(known)}", option)
    return run


def _own_options(run: "Method") -> list[str]:
    return [
        name for name in inspect.signature(run).parameters if name not in ("instance", "budget")
    ]
