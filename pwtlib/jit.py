"""How kernels are compiled, and a clock that stands still while they are.

A *kernel* is a function that numba compiles. It takes arrays and numbers, in named tuples.
"""

import dataclasses
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
import numpy.ma  # numba would import this during the first call, on the clock
from numba.core import cpu, event
from numba.extending import register_jitable
from numpy.typing import NDArray

from . import sources
from .costs import added_time, speed

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Records = NDArray[np.record]  # an array whose dtype comes from `record_dtype`

# numba counts the references to each array that a call passes on, which costs the tour search a
# third of its time. The switch for that is private, so it is used only where numba has it.
_UNCOUNTED = {"_nrt": False} if hasattr(getattr(cpu, "CPUTargetOptions", None), "_nrt") else {}

for _formula in (speed, added_time):  # so that kernels can call the speed law itself
    register_jitable(error_model="numpy", forceinline=True, **_UNCOUNTED)(_formula)


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a function on first use, and cache it on disk."""
    return _compile(function)


def helper(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A kernel that makes no array, and so need not count references."""
    return _compile(function, **_UNCOUNTED)


def inline(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A `helper` that is short enough to be copied into its callers."""
    return _compile(function, forceinline=True, **_UNCOUNTED)


def record_dtype(fields: type) -> np.dtype[np.record]:
    """The dtype of an array whose entries have the fields of a dataclass of ints and floats.

    Unlike a named tuple, such an entry can be changed in place, in a kernel as in Python.
    """
    kinds = {int: np.int64, float: np.float64}
    named = [(field.name, kinds[cast(type, field.type)]) for field in dataclasses.fields(fields)]
    return cast(np.dtype[np.record], np.dtype((np.record, named)))


def _compile(function: Callable[Arguments, Result], **options: bool) -> Callable[Arguments, Result]:
    settings = {"error_model": "numpy", "nogil": True, **options}
    fingerprint = _fingerprint(function.__module__)
    # numba watches only a kernel's own file. But it names the cache after the function.
    function.__qualname__ += f"_{fingerprint}"
    try:
        compiled = numba.njit(cache=fingerprint is not None, **settings)(function)
    except RuntimeError:  # there is nowhere to write: a read-only install and home
        compiled = numba.njit(**settings)(function)
    return cast(Callable[Arguments, Result], compiled)


@cache
def _fingerprint(module: str) -> str | None:
    """That of a module's part, or None if the loaded code may differ from the files on disk."""
    part = module.removeprefix(f"{__package__}.").partition(".")[0]
    if sources.AT_IMPORT.get(part) != sources.fingerprint(part):
        sources.AT_IMPORT.pop(part, None)  # for good, even if the edit is undone
    return sources.AT_IMPORT.get(part)


class _Compiling(event.TimingListener, threading.local):  # type: ignore[misc]
    """numba's stopwatch, with a reading for each thread."""


_compiling = _Compiling()
event.register("numba:compiler_lock", _compiling)


def clock() -> float:
    """Seconds, less those that this thread has spent compiling or loading kernels."""
    return time.perf_counter() - (_compiling.duration if _compiling.done else 0.0)
