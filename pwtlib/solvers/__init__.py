"""`solve`, and the methods behind it: one module each, imported when first used."""

import importlib
import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from ..checks import InputError
from ..problem import Instance
from ..solution import Solution

METHODS = ("core", "dp", "fptas", "brute-force", "exact-mip", "approx-mip", "bib")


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
        One of `METHODS`. The default is "core", or "dp" for an instance with its own cost curve.
    time_limit, memory_limit
        Seconds, and bytes for the method's tables (by default a quarter of the machine's
        memory). At either limit the method returns its best packing so far with a valid
        `upper_bound`, and `stopped` names the limit.
    progress
        Whether to show a progress bar. By default one appears after two seconds, in a terminal
        or a notebook.
    **options
        The method's own, such as `epsilon` for "fptas". See docs/interface.md.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an Instance, not {type(instance).__name__}: see pwt.read")
    if method is None:
        method = "core" if instance.cost is None else "dp"
    run = find_method(method, options)
    from .budget import Budget

    budget = Budget(method, time_limit, memory_limit, progress)
    try:
        packing, bound, optimal, details = run(instance, budget, **options)
    finally:
        budget.close()
    stopped = None if optimal else budget.stopped
    return Solution(instance, packing, method, bound, optimal, budget.elapsed(), stopped, details)


def find_method(method: str, options: dict[str, Any]) -> Callable[..., Any]:
    """The function behind a method, once the names of its options are checked."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(METHODS)}", "method")
    run, own = _load(method)
    known = (*own, "time_limit", "memory_limit", "progress")
    for option in options:
        if option not in known:
            raise InputError(f"{method} has no option {option!r}, only {', '.join(known)}", option)
    return run


@cache
def _load(method: str) -> tuple[Callable[..., Any], list[str]]:
    name = method.replace("-", "_")
    try:
        run = getattr(importlib.import_module(f"{__name__}.{name}"), name)
    except ModuleNotFoundError as error:
        if error.name not in ("pulp", "highspy"):
            raise
        raise InputError(f'{method} needs: pip install "pulp>=3.3.2,<5" highspy') from error
    return run, list(inspect.signature(run).parameters)[2:]
