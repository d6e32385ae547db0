"""Turn what users pass into clean numbers and arrays, or say what is wrong with it."""

import numbers
from collections.abc import Iterator, MappingView, Sized
from decimal import Decimal
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Bools, Ints, Numbers

MAX_COUNT = 10_000_000  # items, and legs; the benchmark's largest instance has 858,990 items
MAX_LOAD = 2**62  # the sum of all weights, so that no sum of two loads wraps around
MAX_VALUE = 1e100  # any other number, so that products stay finite


class InputError(ValueError):
    """Input that cannot be used. The message names the argument, or the file and line, and why.

    `field` names the argument at fault, and `index` its entry, if there is a single one.
    """

    def __init__(self, message: str, field: str | None = None, index: int | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.index = index


class Refusal(InputError):
    """A slip in a notebook's data cell, for which a traceback would be no help."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of one."""
        return [str(self)]


def number(field: str, value: object, *, positive: bool = False, signed: bool = False) -> float:
    """`value` as a finite float, which is not negative unless it may be `signed`."""
    is_bool = isinstance(value, bool)
    if not isinstance(value, numbers.Real | Decimal) or is_bool:
        raise InputError(f"{field} must be a number, not {value!r}", field)
    try:
        result = float(value)
    except (OverflowError, ValueError):  # a huge int, or a signalling NaN
        result = np.nan
    lowest = -MAX_VALUE if signed else 0
    if not lowest <= result <= MAX_VALUE or (positive and result == 0):
        least = "above 0" if positive else f"at least {lowest:g}"
        raise InputError(f"{field} must be {least} and at most {MAX_VALUE:g}, not {value}", field)
    return result


def share(field: str, value: object) -> float:
    """`value` as a float above 0 and at most 1."""
    result = number(field, value, positive=True)
    if result > 1:
        raise InputError(f"{field} must lie in (0, 1], not {result:g}", field)
    return result


def whole(field: str, value: object, least: int, most: int = MAX_COUNT) -> int:
    """`value` as an int from `least` to `most`."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        result = int(value)
        if least <= result <= most:
            return result
    wanted = f"a whole number from {least:,} to {most:,}"
    raise InputError(f"{field} must be {wanted}, not {value!r}", field)


def flag(field: str, value: object) -> bool:
    """`value` as True or False, which 1 and 0 stand for too."""
    if isinstance(value, numbers.Real | np.bool_) and value in (0, 1):
        return bool(value)
    raise InputError(f"{field} must be True or False, not {value!r}", field)


def require(field: str, values: Numbers, fine: Bools, rule: str) -> None:
    """Name the first entry of `values` at which `fine` is false."""
    if not fine.all():
        index = int(np.argmin(fine))
        raise InputError(f"{field}[{index}] is {values[index]}, but {rule}", field, index)


def vector(field: str, values: ArrayLike) -> Numbers:
    """A private int64 or float64 copy of a list, array or column, with nothing negative."""
    array = any_numbers(field, values)
    if len(array) and not (array.min() >= 0 and array.max() <= MAX_VALUE):
        fine = (array >= 0) & (array <= MAX_VALUE)
        require(field, array, fine, f"{field} must be numbers from 0 to {MAX_VALUE:g}")
    return array


def any_numbers(field: str, values: ArrayLike) -> Numbers:
    """Like `vector`, with any values."""
    try:
        return _as_numbers(_flat_array(field, values))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{field} must be a flat list of numbers: {error}", field) from None


def _flat_array(field: str, values: ArrayLike) -> Array:
    """Raises ValueError with the cause."""
    if isinstance(values, Sized) and len(values) > MAX_COUNT:
        raise ValueError(f"it has {len(values):,} entries and the limit is {MAX_COUNT:,}")
    if hasattr(values, "filled") and np.ma.is_masked(values):
        raise ValueError("some entries are masked")
    if isinstance(values, MappingView | Iterator):  # such as a dictionary's values
        return _flat_array(field, list(islice(values, MAX_COUNT + 1)))
    array = np.array(values)
    if array.dtype.kind == "O":
        array = np.array(array.tolist())
    if array.ndim == 1 and array.dtype.kind in "UO":
        _refuse_text(field, np.array(values, dtype=object).tolist())
    if array.ndim != 1 or array.dtype.kind not in "biufO":
        shape = f" of {array.dtype.name} with the shape {array.shape}" if array.ndim else ""
        raise ValueError(f"got a {type(values).__name__}{shape}")
    return array


def _refuse_text(field: str, values: list[object]) -> None:
    """One word makes a whole column text, so name that word before any "12.5"."""
    texts = {k: str(value) for k, value in enumerate(values) if isinstance(value, str)}
    if texts:
        k = min(texts, key=lambda k: texts[k].replace(".", "").isdigit())
        raise ValueError(f"{field}[{k}] is the text {texts[k][:40]!r} (see pwt.read_sheets)")


def _as_numbers(array: Array) -> Numbers:
    kind = array.dtype.kind
    if kind in "bi" or (kind == "u" and (array.astype(np.uint64) < 2**63).all()):
        return array.astype(np.int64, copy=False)
    if kind == "f" and array.itemsize < 8:
        array = array.astype(str)  # so that a float32's 0.1 stays 0.1
    return array.astype(np.float64, copy=False)


def integers(field: str, values: ArrayLike) -> Ints:
    """Like `vector`, for whole numbers."""
    array = vector(field, values)
    if array.dtype.kind == "f":
        require(field, array, (array % 1 == 0) & (array < 2**53), f"{field} must be whole numbers")
    return array.astype(np.int64, copy=False)


def distinct(field: str, values: Ints) -> None:
    """Name the first entry that repeats an earlier one."""
    if not (values[1:] > values[:-1]).all():
        is_first = np.zeros(len(values), dtype=bool)
        is_first[np.unique(values, return_index=True)[1]] = True
        require(field, values, is_first, "that number is already in use")
