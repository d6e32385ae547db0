"""Turn the packings and tours that a heuristic passes into arrays, or name the row at fault."""

from collections.abc import Iterable, Sized
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, Bools, Ints
from .._support.checks import MAX_COUNT, InputError
from ..formats.tours import normalise
from ..problem import Instance

if TYPE_CHECKING:
    import pandas as pd

# numba compiles anew for each type and layout of array. So any other is copied into one of these.
COMPILED_TYPES = frozenset(map(np.dtype, (bool, np.uint8, np.int32, np.int64, np.float64)))


def as_packings(packings: ArrayLike, instance: Instance) -> tuple[Array, bool]:
    """A row of numbers for each packing, and whether just one was given."""
    if isinstance(packings, list) and packings and isinstance(packings[0], int):
        try:  # NumPy takes five times as long over a list of Python's own numbers
            packings = np.frombuffer(bytearray(packings), np.uint8)
        except (TypeError, ValueError):
            packings = _as_array(packings)
    elif hasattr(packings, "iloc"):  # a Series, or a DataFrame with a column for each item
        packings = instance._by_item("packings", cast("pd.DataFrame", packings).T).T
    elif isinstance(packings, list | tuple) and packings and hasattr(packings[0], "iloc"):
        packings = [instance._by_item("packings", one) for one in packings]
    return _as_rows("packings", packings, (instance.n_items,), "a bit for each item")


def refuse_bits(packings: Array) -> NoReturn:
    _refuse_entry("packings", packings, ~np.isin(packings, (0, 1)), "a bit must be 0 or 1")


def as_tours(tours: ArrayLike, n_cities: int) -> tuple[Ints, bool]:
    """A row of whole numbers for each tour, and whether just one was given."""
    given, is_single = _as_rows("tours", tours, (n_cities, n_cities + 1), "each city once")
    if given.dtype.kind == "f":
        numbers = given.astype(float)
        is_odd = (numbers != np.floor(numbers)) | (np.abs(numbers) > MAX_COUNT)
        if is_odd.any():
            _refuse_entry("tours", given, is_odd, "that is no city's number")
    cities = given.astype(np.int64, order="C")
    if cities.shape[1] > n_cities:  # such as tours that end in their first city again
        each = [normalise(tour, n_cities, f"tours, row {k}") for k, tour in enumerate(cities)]
        cities = np.array(each, dtype=np.int64).reshape(-1, n_cities)
    return cities, is_single


def refuse_tour(tour: Ints, row: int, n_cities: int) -> NoReturn:
    normalise(tour, n_cities, f"tours, row {row}")
    raise AssertionError("the kernel refused a tour that is one")


def _as_array(values: ArrayLike) -> Array:
    try:
        return np.asarray(values)
    except ValueError:  # its rows differ in length
        return np.fromiter(cast(Iterable[object], values), dtype=object)


def _as_rows(
    field: str, values: ArrayLike, widths: tuple[int, ...], rule: str
) -> tuple[Array, bool]:
    array = _as_array(values)
    if array.dtype.kind == "O":
        array = _from_objects(field, array, widths[0], rule)
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf":
        got = f"{array.ndim} dimensions of {array.dtype.name}"
        raise InputError(f"{field} must be a row of numbers, or a table of rows, not {got}", field)
    if array.shape[-1] not in widths:
        _refuse_length(field, 0, array.shape[-1], widths[0], rule)
    if not (array.flags.carray and array.dtype in COMPILED_TYPES):
        array = np.array(array, array.dtype if array.dtype in COMPILED_TYPES else float, order="C")
    return (array[None], True) if array.ndim == 1 else (array, False)


def _from_objects(field: str, array: Array, width: int, rule: str) -> Array:
    """An array of lists, or of Python's own numbers, as some frameworks keep a population."""
    rows = array.tolist()
    for number, row in enumerate(rows if array.ndim else ()):
        if isinstance(row, Sized) and not isinstance(row, str) and len(row) != width:
            _refuse_length(field, number, len(row), width, rule)
    with suppress(ValueError):
        return np.array(rows)
    return array


def _refuse_length(field: str, row: int, length: int, width: int, rule: str) -> NoReturn:
    message = f"{field}, row {row}: it has {length} entries, but needs {width}: {rule}"
    raise InputError(message, field, row)


def _refuse_entry(field: str, rows: Array, is_wrong: Bools, rule: str) -> NoReturn:
    row, place = np.argwhere(is_wrong)[0].tolist()
    message = f"{field}, row {row}: entry {place} is {rows[row, place]}, but {rule}"
    raise InputError(message, field, row)
