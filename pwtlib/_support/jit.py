"""How kernels are compiled.

A *kernel* is a function that numba compiles. It takes arrays and numbers, in named tuples.
"""

import dataclasses
import sys
from collections.abc import Callable
from functools import cache
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
import numpy.ma  # numba would import this during the first call, on the clock
from numba.extending import register_jitable
from numpy.typing import NDArray

from . import compiling, fingerprints  # noqa: F401  # `compiling` listens to numba

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Records = NDArray[np.record]  # an array whose dtype comes from `record_dtype`

# numba counts the references to each array that a call passes on, which costs the tour search a
# third of its time. The switch for that is private, so it is used only where numba has it.
_OPTIONS = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
_UNCOUNTED = {"_nrt": False} if hasattr(_OPTIONS, "_nrt") else {}


@cache  # numba refuses a second registration
def allow_in_kernels(*formulas: object) -> None:
    """Let kernels call these functions, which stay plain Python for everybody else."""
    for formula in formulas:
        register_jitable(error_model="numpy", forceinline=True, **_UNCOUNTED)(formula)


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a function on first use, and cache it on disk."""
    return _compile(function)


def helper(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A kernel that makes no array, and so need not count references."""
    return _compile(function, **_UNCOUNTED)


def inline(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A `helper` that is short enough to be copied into its callers."""
    return _compile(function, forceinline=True, **_UNCOUNTED)


def summing(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A `helper` whose sums may be taken in any order, and so several terms at a time."""
    return _compile(function, fastmath=True, **_UNCOUNTED)


def record_dtype(fields: type) -> np.dtype[np.record]:
    """The dtype of an array whose entries have the fields of a dataclass of ints and floats.

    Unlike a named tuple, such an entry can be changed in place, in a kernel as in Python.
    """
    kinds = {int: np.int64, float: np.float64}
    named = [(field.name, kinds[cast(type, field.type)]) for field in dataclasses.fields(fields)]
    return cast(np.dtype[np.record], np.dtype((np.record, named)))


def _compile(function: Callable[Arguments, Result], **options: bool) -> Callable[Arguments, Result]:
    fingerprint = _fingerprint(function.__module__)
    # numba watches only a kernel's own file. But it names the cache after the function.
    function.__qualname__ += f"_{fingerprint}"
    njit = numba.njit(cache=fingerprint is not None, error_model="numpy", nogil=True, **options)
    return cast(Callable[Arguments, Result], njit(function))


@cache
def _fingerprint(module: str) -> str | None:
    """That of a module's part, or None if the loaded code may differ from the files on disk."""
    part = module.split(".")[1]
    if fingerprints.AT_IMPORT.get(part) != fingerprints.fingerprint(part):
        fingerprints.AT_IMPORT.pop(part, None)  # for good, even if the edit is undone
    return fingerprints.AT_IMPORT.get(part)
