"""How kernels are compiled, and a clock that stands still while they are."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy.ma  # noqa: F401  (numba would import it during the first call, on the clock)
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, **options: Any) -> Function:
    """Compile on first use, and cache on disk if there is anywhere to write."""
    options |= {"error_model": "numpy", "nogil": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install with a read-only home
        return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A kernel too small to be worth a call from another."""
    return kernel(function, forceinline=True)


class _Compiling(threading.local):
    depth = 0
    since = 0.0
    seconds = 0.0


class _Listener(event.Listener):
    def on_start(self, _: Any) -> None:
        if _compiling.depth == 0:
            _compiling.since = time.perf_counter()
        _compiling.depth += 1

    def on_end(self, _: Any) -> None:
        _compiling.depth -= 1
        if _compiling.depth == 0:
            _compiling.seconds += time.perf_counter() - _compiling.since


_compiling = _Compiling()
event.register("numba:compiler_lock", _Listener())


def clock() -> float:
    """Seconds, less those that this thread has spent compiling or loading kernels."""
    return time.perf_counter() - _compiling.seconds
