"""Turn what users pass into clean numbers and arrays, or say what is wrong with it."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

MAX_COUNT = 10_000_000  # items, and legs; the benchmark's largest instance has 858,990 items
MAX_LOAD = 2**62  # the sum of all weights, so that no sum of two loads wraps around
MAX_VALUE = 1e100  # any other number, so that products stay finite
NOISE = 1e-10  # the share of a computed weight or capacity that may be rounding error


class InputError(ValueError):
    """Input that cannot be used. The message names the field, or the file and line.

    `field` and `index` are set when one argument, or one entry of it, is at fault.
    """

    def __init__(self, message: str, field: str | None = None, index: int | None = None) -> None:
        super().__init__(message)
        self.field, self.index = field, index


def number(field: str, value: Any, *, positive: bool = False) -> float:
    """`value` as a finite float that is not negative."""
    if not isinstance(value, numbers.Real | Decimal) or type(value) is bool:
        raise InputError(f"{field} must be a number, not {value!r}", field)
    value = value.item() if isinstance(value, np.generic) else value
    if value != value or not 0 <= value <= MAX_VALUE or (positive and float(value) == 0):
        least = "above 0" if positive else "at least 0"
        raise InputError(f"{field} must be {least} and at most {MAX_VALUE:g}, not {value}", field)
    return float(value)


def whole(field: str, value: Any, least: int, most: int = MAX_COUNT) -> int:
    """`value` as an int from `least` to `most`."""
    is_int = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not is_int or not least <= value <= most:
        wanted = f"a whole number from {least:,} to {most:,}"
        raise InputError(f"{field} must be {wanted}, not {value!r}", field)
    return int(value)


def require(field: str, values: NDArray[Any], fine: Any, rule: str) -> None:
    """Name the first entry of `values` at which `fine` is false."""
    if not fine.all():
        index = int(np.argmin(fine))
        raise InputError(f"{field}[{index}] is {values[index]}, but {rule}", field, index)


def vector(field: str, values: Any) -> NDArray[Any]:
    """A private int64 or float64 copy of a list, array or column, with nothing negative."""
    try:
        if hasattr(values, "__len__") and len(values) > MAX_COUNT:
            raise ValueError(f"it has {len(values):,} entries and the limit is {MAX_COUNT:,}")
        if hasattr(values, "filled") and values.mask.any():
            raise ValueError("some entries are masked")
        array = np.array(values)
        if array.dtype.kind == "O":
            array = np.array(array.tolist())
        if array.ndim == 1 and array.dtype.kind in "UO":
            texts = [(k, str(value)) for k, value in enumerate(values) if isinstance(value, str)]
            for k, text in sorted(texts, key=lambda entry: entry[1].replace(".", "").isdigit()):
                raise ValueError(f"{field}[{k}] is the text {text[:40]!r} (see pwt.read_sheets)")
        if array.ndim != 1 or array.dtype.kind not in "biufO":
            raise ValueError(f"got {array.ndim} dimensions of {array.dtype.name}")
        if array.dtype.kind == "f" and array.itemsize < 8:
            array = array.astype(str)  # so that a float32's 0.1 stays 0.1
        exact = array.dtype.kind in "bi" or (array.dtype.kind == "u" and (array < 2**63).all())
        array = array.astype(np.int64 if exact else np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{field} must be a flat list of numbers: {error}", field) from None
    if len(array) and not (array.min() >= 0 and array.max() <= MAX_VALUE):
        fine = (array >= 0) & (array <= MAX_VALUE)
        require(field, array, fine, f"{field} must be numbers from 0 to {MAX_VALUE:g}")
    return array


def integers(field: str, values: Any) -> Ints:
    """Like `vector`, for whole numbers."""
    array = vector(field, values)
    if array.dtype.kind == "f":
        require(field, array, (array % 1 == 0) & (array < 2**53), f"{field} must be whole numbers")
    return array.astype(np.int64, copy=False)


def distinct(field: str, values: Ints) -> None:
    """Name the first entry that repeats an earlier one."""
    if not (values[1:] > values[:-1]).all():
        first = np.zeros(len(values), dtype=bool)
        first[np.unique(values, return_index=True)[1]] = True
        require(field, values, first, "that number is already in use")


def whole_units(weights: NDArray[Any], capacity: int | float) -> tuple[Ints, int, Fraction]:
    """Whole weights, their power of ten and the capacity in that unit: see docs/formats.md."""
    units, scale, slack = _decimals(weights) if weights.dtype.kind == "f" else (weights, 1, 0.0)
    rough = float(units.sum(dtype=np.float64))
    room = Fraction(capacity if isinstance(capacity, int) else f"{capacity:.15g}") * scale
    if rough > 1.5 * MAX_LOAD or int(units.astype(np.int64, copy=False).sum()) > MAX_LOAD:
        limit = f"loads are 64-bit integers and the limit is 2^62 = {MAX_LOAD:,}"
        raise InputError(f"weights sum to {rough:.3g}, but {limit}: use a coarser unit", "weights")
    if slack > NOISE and room < 1 / NOISE and (scale > 1e9 or not _near(weights, scale).all()):
        raise InputError("the capacity is too small to round these weights: round them", "weights")
    if isinstance(capacity, float) and float(f"{capacity:.12g}") != capacity:  # so it is computed
        room = max(room, Fraction(round(room))) if _near(capacity, scale) else room
    room = max(room, Fraction(int(room * (1 + Fraction(slack)))))
    return units.astype(np.int64, copy=False), scale, room


def _decimals(weights: Floats) -> tuple[Floats, int, float]:
    """Whole units, their scale, and the share by which their errors may raise a sum."""
    for exact, scale in ((exact, 10**digits) for exact in (True, False) for digits in range(10)):
        units = np.rint(weights * scale)
        last_bits = np.where(units < 1e10, 1e-15 * weights, 0.0)  # as in 0.1 + 0.2
        fine = np.abs(units / scale - weights) <= last_bits if exact else _near(weights, scale)
        if fine.all() and (scale == 1 or units.sum() <= MAX_LOAD):
            long = scale > 1 and units.max() >= 1e14  # a float has no more digits to trust
            return units, scale, 1e-14 * bool(long) if exact else 2 * NOISE
    scale = 10 ** int(np.clip(18 - np.log10(weights.sum()), 0, 18))  # as fine as 64 bits allow
    return np.ceil(weights * scale), scale, 2 * NOISE


def _near(values: Any, scale: int) -> Any:
    """Whether only the error of a computation, or of a float32, parts values from whole units."""
    units = np.rint(values * float(scale))
    close = np.abs(units / scale - values) <= np.minimum(NOISE * values, 1e-3 / scale)
    single = np.float64(np.float32(np.minimum(units, 1e6) / scale))
    return close | ((units < 1e6) & (single == values))
