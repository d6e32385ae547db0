"""From a file or a DataFrame to a rectangle of cells. It knows nothing of stops or goods."""

from __future__ import annotations

import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, zip_longest
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

from .._support.checks import InputError
from .._support.text_files import SEPARATORS, PathLike, csv_rows, decode, read_bytes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "PathLike | pd.DataFrame"
Cell = object  # text, a number, a date, None, or anything in a DataFrame
Place = tuple[int, int]  # a row and a column, both counted from 0

MAX_ROWS = 2**20  # a spreadsheet program has no more
MAX_CELLS = 2**24
HEAD = 50  # the header is among this many rows
SAVE_AGAIN = "open it in a spreadsheet program, and save it as an ordinary .xlsx or CSV file"
UNCOMPUTED = "is a formula without a value: recalculate the workbook (Ctrl+Shift+F9), and save it"
_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"


@dataclass
class Sheet:
    """The cells by column, and what a workbook shows that they do not say."""

    origin: str  # the file, and for a workbook the sheet, as messages name them
    columns: list[Sequence[Cell]]
    separator: str = ""  # of a CSV file
    index: pd.Index | None = None  # of a DataFrame, whose labels are row 0
    merged: dict[Place, Cell] = field(default_factory=dict)  # the value that covers an empty cell
    units: dict[Place, str] = field(default_factory=dict)  # what a number's format adds to it
    row_doubts: dict[int, str] = field(default_factory=dict)  # a row is hidden or struck through
    cell_doubts: dict[Place, str] = field(default_factory=dict)  # its number cannot be trusted
    colours: dict[int, str] = field(default_factory=dict)  # and comments, in words, by row
    has_text_box: bool = False  # on any sheet of its workbook
    hidden_columns: set[int] = field(default_factory=set)

    def texts(self, row: int) -> list[str]:
        return [tidy(column[row]) for column in self.columns]

    def number(self, row: int) -> int:
        """A row's number, from 1. A DataFrame's labels do not count."""
        return int(row) + (self.index is None)

    def where(self, row: int) -> str:
        """A row as the user finds it."""
        label = "" if self.index is None else f" (index {self.index[row - 1]})"
        return f"{self.origin}, row {self.number(row)}{label}"


class Preview(NamedTuple):
    """The first rows of a sheet, by which one is chosen before all of it is loaded."""

    head: Sequence[Sequence[Cell]]
    load: Callable[[], Sheet]
    title: str = ""  # of a workbook's sheet
    hidden: bool = False


def tidy(cell: Cell) -> str:
    """A cell as one line of text. The number 101.0 is the name 101."""
    if not isinstance(cell, str):
        cell = "" if str(cell) in ("None", "nan", "<NA>", "NaT") else str(cell).removesuffix(".0")
    return " ".join(unicodedata.normalize("NFC", cell).split())


def tidy_all(cells: Sequence[Cell]) -> list[str]:
    """`tidy` for a whole column, at once if there is nothing to do."""
    if set(map(type, cells)) == {str}:
        texts = cast(list[str], list(cells))
        joined = f" {' '.join(filter(None, texts))} "
        if "  " not in joined and joined.isprintable() and unicodedata.is_normalized("NFC", joined):
            return texts
    return [tidy(cell) for cell in cells]


def check_size(origin: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"{origin}: the limit is {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")


def split_sheet_name(source: PathLike) -> tuple[PathLike, str]:
    """The file and the sheet of "weeks.xlsx#June". Any other path names no sheet."""
    named = re.fullmatch(r"(.+\.xls[xm])#(.+)", str(source), re.IGNORECASE | re.DOTALL)
    return (named[1], named[2]) if named else (source, "")


def previews(source: Source, encoding: str) -> list[Preview]:
    """A workbook's sheets, a CSV file with each separator from the likeliest on, or a frame."""
    if not isinstance(source, str | os.PathLike):
        return [_preview_frame(source)]
    path, _ = split_sheet_name(source)
    data = read_bytes(path)
    if data.startswith(_ZIP):
        from .workbook import preview_workbook  # which loads openpyxl

        return preview_workbook(str(path), data)
    if data.startswith(_OLD_EXCEL) or re.match(rb"\W*(<[!?a-z]|MIME-Version)", data[:99], re.I):
        raise InputError(f"{path}: it is .xls, HTML or XML, or has a password: {SAVE_AGAIN}")
    text = decode(data, path, encoding)
    head = text[:99_999]
    without_decimal_commas = re.sub(r"(?<=\d),(?=\d)", "", head)
    return [
        Preview(
            list(islice(csv_rows(io.StringIO(head), separator), HEAD)),
            partial(_load_text, str(path), text, separator),
        )
        for separator in sorted(SEPARATORS, key=without_decimal_commas.count, reverse=True)
    ]


def _preview_frame(frame: pd.DataFrame) -> Preview:
    """The levels of its index count as columns, if they have names."""
    import pandas as pd

    if type(frame).__module__.startswith("polars") and hasattr(frame, "rows"):
        frame = pd.DataFrame(frame.rows(), columns=frame.columns)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"expected a file's path or a DataFrame, not {type(frame).__name__}")
    levels = [name for name in frame.index.names if name not in (None, *frame.columns)]
    columns: list[Sequence[Cell]] = []
    for label, column in (frame.reset_index(levels) if levels else frame).items():
        if column.dtype.kind == "f" and column.dtype.itemsize < 8:  # keep a float32's 0.1 as 0.1
            column = column.astype("float32").to_numpy().astype(str).astype(float)
        columns.append([label, *column.tolist()])
    origin = f"the DataFrame with {', '.join(map(str, frame.columns))}"
    sheet = Sheet(origin, columns, index=frame.index)
    return Preview(list(islice(zip(*columns), HEAD)), lambda: sheet)


def _load_text(origin: str, text: str, separator: str) -> Sheet:
    """A row that ends early has None for its missing cells."""
    check_size(origin, text.count("\n"), text.count(separator))
    text = text.removesuffix("\n")
    width, *others = {line.count(separator) + 1 for line in text.split("\n")}
    if not others and '"' not in text:  # a plain rectangle, which this splits three times as fast
        cells = text.replace("\n", separator).split(separator)
        return Sheet(origin, [cells[place::width] for place in range(width)], separator)
    rows = _parse(origin, text, separator)
    check_size(origin, len(rows), len(rows) * max(map(len, rows)))
    return Sheet(origin, list(zip_longest(*rows)), separator)


def _parse(origin: str, text: str, separator: str) -> list[tuple[str, ...]]:
    """A cell may have several lines. But after a stray quote, whole rows would vanish into one."""
    last_line = "\N{SYMBOL FOR END OF TRANSMISSION}"
    try:
        rows = list(map(tuple, csv_rows(io.StringIO(f"{text}\n{last_line}"), separator)))
    except csv.Error as error:
        raise InputError(f"{origin}: check the quotes and separators: {error}") from None
    if len(rows) < text.count("\n") + 2:
        number_for_a_cell = rf"\n.*{re.escape(separator)}\W*\d[\d.,]*\W*({re.escape(separator)}|$)"
        for number, row in enumerate(rows, 1):
            if any(last_line in cell[1:] or re.search(number_for_a_cell, cell) for cell in row):
                fix = 'remove each stray ", such as a ditto mark'
                raise InputError(f"{origin}, row {number}: a quote takes in later rows: {fix}")
    return rows[:-1]
