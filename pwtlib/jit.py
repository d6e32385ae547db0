"""How kernels are compiled, and a clock that stands still while they are."""

import hashlib
import re
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from importlib.util import resolve_name
from typing import Any, TypeVar, cast

import numba
import numpy.ma  # numba would import this during the first call, on the clock
from numba.core import event
from numba.extending import register_jitable

from .costs import added_time, speed

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels call the speed law itself. The options are those of `lean`.
for _formula in (speed, added_time):
    register_jitable(error_model="numpy", forceinline=True, _nrt=False)(_formula)


def kernel(function: Function, **options: Any) -> Function:
    """Compile on first use, and cache on disk if there is anywhere to write."""
    options |= {"error_model": "numpy", "nogil": True}
    # numba watches only the kernel's own file, but it names the cache after the function.
    function.__qualname__ += "_" + _fingerprint(function.__module__)
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install with a read-only home
        return cast(Function, numba.njit(**options)(function))


def lean(function: Function) -> Function:
    """A kernel that is inlined into its callers. It makes no array, so it counts no references."""
    return kernel(function, forceinline=True, _nrt=False)


def record(ints: str, floats: str) -> Any:
    """A dtype whose fields are attributes, both in a kernel and with NUMBA_DISABLE_JIT=1."""
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return numpy.dtype((numpy.record, fields))


@cache
def _fingerprint(name: str) -> str:
    """A hash of a module's source, and of all that it imports by `from .` at its top level."""
    module: Any = sys.modules[name]
    source = getattr(module.__loader__, "get_source", str)(name) or ""
    parts = [source]
    for origin, names in re.findall(r"^from (\.\S*) import (\([^)]*\)|.*)", source, re.MULTILINE):
        origin = resolve_name(origin, module.__package__)
        for path in (f"{origin}.{word}" for word in re.findall(r"\w+", names)):
            parts.append(_fingerprint(path if path in sys.modules else origin))
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:12]


class _Compiling(event.TimingListener, threading.local):
    """numba's stopwatch, with a reading for each thread."""


_compiling = _Compiling()
event.register("numba:compiler_lock", _compiling)


def clock() -> float:
    """Seconds, less those that this thread has spent compiling or loading kernels."""
    return time.perf_counter() - (_compiling.duration if _compiling.done else 0.0)
