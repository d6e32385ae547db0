"""Read a result file: a CSV row for each finished job, perhaps saved again by a spreadsheet."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import pandas as pd

from .._support.checks import InputError
from .._support.text_files import SEPARATORS, PathLike, csv_rows, decode, read_bytes
from ..formats.digits import is_ambiguous, read_digits, sure_marks
from ..solvers import METHODS

Grid = list[list[object]]
Columns = Mapping[str, type]  # each column's name and type

FORMAT = 2
COLUMNS: dict[str, type] = {
    "instance": str, "m": int, "method": str, "epsilon": float, "benefit": float, "gain": float,
    "upper_bound": float, "optimal": bool, "stopped": str, "states": float, "nodes": float,
    "seconds": float, "options": str, "seed": object, "version": str, "data": str, "key": str,
    "format": int,
}  # fmt: skip
CUT_SHORT = "# cut short: "  # starts the remark that keeps a row which was written only in part

_NEW_IN_FORMAT_2 = ("seed", "version", "data")
_HEAD = 50  # the header is among this many rows
_TRUTH = dict.fromkeys(["true", "1", "wahr", "vrai", "vero", "verdadero"], True)
_TRUTH |= dict.fromkeys(["false", "0", "falsch", "faux", "falso"], False)  # as spreadsheets say


class Cells(NamedTuple):
    """All that a result file holds."""

    path: PathLike | None
    titles: list[str]  # ours as we spell them, and any that a user has added
    rows: dict[int, list[object]]  # by their number in the file
    remarks: list[object]  # lines that start with #
    above: bool = False  # whether there is text above the header
    cut_line: str = ""  # a last line that ends before its last column


def load(path: PathLike, columns: Columns = COLUMNS) -> pd.DataFrame:
    """Read a result file, as `run` or `record` wrote it, or as a spreadsheet saved it again.

    If it holds several versions of a method, each gets a name of its own, such as "mine [v2]".
    Columns that you have added come last, as text.
    """
    cells = read_cells(path, columns)
    rows = typed(cells, columns)
    for place, title in enumerate(cells.titles):
        if title and title not in columns:
            name = f"{title} ({place + 1})" if title in rows else title
            rows[name] = [str(row[place]).removeprefix("'") for row in cells.rows.values()]
    is_repeated = rows["key"].duplicated() & (rows["key"] != "")  # two runs did the same job
    rows = rows[~is_repeated].reset_index(drop=True)
    return with_versions_apart(rows) if columns == COLUMNS else rows


def with_versions_apart(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the version in the name of each method that has several."""
    has_several = rows.groupby("method")["version"].transform("nunique") > 1
    names = rows["method"] + " [" + rows["version"] + "]"
    return rows.assign(method=rows["method"].mask(has_several & (rows["version"] != ""), names))


def read_cells(path: PathLike | None, columns: Columns) -> Cells:
    """The cells below the row that names the most columns."""
    grids, cut_line = ([], "") if path is None else _grids(path, columns)
    if not grids:
        return Cells(path, list(columns), {}, [])
    name_of = {_letters(name): name for name in columns}
    grid, top = max(
        ((grid, row) for grid in grids for row in range(min(len(grid), _HEAD))),
        key=lambda place: len(name_of.keys() & map(_letters, place[0][place[1]])),
        default=([[]], 0),
    )
    titles = _titles(path, grid[top], columns)
    rows, remarks = {}, []
    for number, row in enumerate(grid[top + 1 :], top + 2):
        if _has_text(row[len(titles) :]):
            raise InputError(f"{path}, row {number}: it has more cells than the header")
        if _has_text(row) and str(row[0]).startswith("#") and not _has_text(row[1:]):
            remarks.append(row[0])
        elif _has_text(row):
            rows[number] = (row + [""] * len(titles))[: len(titles)]
    return Cells(path, titles, rows, remarks, any(map(_has_text, grid[:top])), cut_line)


def typed(cells: Cells, columns: Columns) -> pd.DataFrame:
    """Our columns, each of its type."""
    by_title = dict(zip(cells.titles, zip(*cells.rows.values())))
    floats = {cell for name in columns if columns[name] is float for cell in by_title.get(name, ())}
    marks = sure_marks(read_digits(str(cell).strip()) for cell in floats)
    values: dict[str, list[object]] = {name: [] for name in columns}
    for name, kind in columns.items():
        read = cache(lambda cell, name=name, kind=kind: _value(cell, name, kind, marks))
        for number, cell in zip(cells.rows, by_title.get(name, [""] * len(cells.rows))):
            try:
                values[name].append(read(cell))
            except ValueError as error:
                where = f"{cells.path}, row {number}, column {name!r}"
                raise InputError(f"{where}: {str(cell)[:60]!r} {error}") from None
    rows = as_frame(values, columns)
    if columns != COLUMNS:
        return rows
    # The file may hold what `load` returned, with the versions in the methods' names.
    names = [one.removesuffix(f" [{own}]") for one, own in zip(rows["method"], rows["version"])]
    rows["method"] = pd.Series(names, dtype=str)
    return _from_format_1(rows) if (rows["format"] == 1).any() else rows


def as_frame(values: Mapping[str, Sequence[object]], columns: Columns) -> pd.DataFrame:
    """Each column is made in its type, which is quicker than `astype`."""
    return pd.DataFrame({name: _column(values[name], columns[name]) for name in columns})


def _column(values: Sequence[object], kind: type) -> pd.Series:
    """Seeds are integers that may be missing. Only if one is too large do they stay objects."""
    column = pd.Series(values, dtype=kind)
    if kind is object and all(type(one) is int and abs(one) < 2**63 for one in column.dropna()):
        return column.astype("Int64")
    return column


def _from_format_1(rows: pd.DataFrame) -> pd.DataFrame:
    """It has no versions. A function's second row for the same job came after an edit."""
    is_users = (rows["format"] == 1) & (rows["version"] == "") & ~rows["method"].isin(METHODS)
    edits = rows[is_users].groupby(["instance", "m", "method", "options"]).cumcount()
    rows.loc[is_users, "version"] = [f"earlier {count + 1}" for count in edits]
    return rows


def _grids(path: PathLike, columns: Columns) -> tuple[list[Grid], str]:
    """A workbook's sheets, or a text cut at each separator that it may have. And a cut last line.

    We know the columns' titles, so the header tells which is right, whatever the rows' shape.
    """
    data = read_bytes(path)
    try:
        if data.startswith(b"PK\3\4"):
            return _sheets(data), ""
        for titles in (list(columns), _titles_of_format_1(columns)):
            header = ",".join(titles).encode()
            if header.startswith(data):  # not even the header was written whole
                return [], ""
            if data.startswith(header):  # as we wrote it
                whole, cut_line = _without_a_cut_line(data, len(titles))
                return [list(map(list, csv.reader(io.StringIO(decode(whole, path)))))], cut_line
        text = decode(data, path)
        return [list(map(list, csv_rows(io.StringIO(text), mark))) for mark in SEPARATORS], ""
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(f"{path}: cannot be read: {error!r}") from None


def _sheets(data: bytes) -> list[Grid]:
    import openpyxl

    grids = []
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True):
        sheet.reset_dimensions()  # or one far-off cell would make every row that long
        grids.append([["" if cell is None else cell for cell in row] for row in sheet.values])
    return grids


def _without_a_cut_line(data: bytes, n_columns: int) -> tuple[bytes, str]:
    before, _, last_line = data.rpartition(b"\n")
    text = last_line.decode(errors="replace")
    is_whole = not before or any(next(csv.reader([text[:99_999]]))[n_columns - 1 :])
    return (data, "") if is_whole or text.startswith("#") else (before, text.strip())


def _titles_of_format_1(columns: Columns) -> list[str]:
    return [name for name in columns if columns != COLUMNS or name not in _NEW_IN_FORMAT_2]


def _titles(path: PathLike | None, header: list[object], columns: Columns) -> list[str]:
    """Raises InputError if one of ours is missing."""
    found = set(map(_letters, header))
    is_current = found.issuperset(map(_letters, columns))
    name_of = {_letters(n): n for n in (columns if is_current else _titles_of_format_1(columns))}
    for letters, name in name_of.items():
        if letters not in found:
            raise InputError(f"{path}: no column {name}, so it is no file of these results")
    titles: list[str] = []
    for place, cell in enumerate(header, 1):
        ours = name_of.pop(_letters(cell), None)
        is_taken = _letters(cell) in map(_letters, columns)
        titles.append(ours or (f"{cell} ({place})" if is_taken else str(cell).strip()))
    return titles


def _has_text(row: list[object]) -> bool:
    return any(str(cell).strip() for cell in row)


def _letters(title: object) -> str:
    return re.sub(r"[\W_]", "", str(title).casefold())


def _value(cell: object, name: str, kind: type, marks: set[str]) -> object:
    """One cell as its column's type. `marks` are the decimal marks that the file shows."""
    text = str(cell).strip()
    if kind is str:
        return (str(cell) if name == "instance" else text).removeprefix("'")
    if kind is bool and text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    if kind is object:  # a seed, which may have more digits than a float
        number = int(text) if text.isdecimal() else _value(cell, name, float, marks)
        return int(number) if isinstance(number, float) and number.is_integer() else number
    if kind is float and (isinstance(cell, float) or text.lower() in ("", "nan", "inf", "-inf")):
        return float(text or math.nan)
    values = read_digits(" ".join(text.split()))  # any kind of space may group thousands
    if is_ambiguous(values) and len(marks) != 1 and "," in text:
        raise ValueError("could be a decimal or thousands")
    value = values.get("," if marks == {","} else ".", min(values.values(), default=math.nan))
    if kind is bool or math.isnan(value) or (kind is int and value % 1 != 0):
        raise ValueError("is not a result")
    if name == "format" and not 1 <= value <= FORMAT:
        raise ValueError("was written by a later version of pwtlib")
    return value
