"""A table in a CSV file, a workbook or a DataFrame: where it is, and what its cells say."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..checks import Floats, InputError
from ..files import decode, read_bytes
from .numbers import readings

MAX_ROWS, MAX_CELLS = 2**20, 2**24  # a spreadsheet program has no more rows than that
MAX_WORKBOOK = 2**26  # bytes, unpacked: about 300,000 goods, which openpyxl reads in seconds
HEAD = 50  # the header is among this many rows
_CURRENCY = re.compile(r"[A-Z]{0,2}[$¢-¥\u20a0-\u20c0]|EUR|USD|GBP|CHF|")


def tidy(cell: Any) -> str:
    """A cell as one line of text. A spreadsheet's 101.0 is the name 101."""
    if not isinstance(cell, str):
        cell = "" if pd.isna(cell) is True else str(cell).removesuffix(".0")
    return " ".join(unicodedata.normalize("NFC", cell).split())


class Grid:
    """The rows under the header that has the wanted columns.

    `wanted` gives each role lists of names, of which the first with a match counts. `cells` has a
    column for each role and `extras` the others, both indexed by a spreadsheet's row numbers.
    """

    def __init__(
        self,
        source: Any,
        wanted: dict[str, list[list[str]]],
        encoding: str | None = None,
        trim: Callable[[str], str] = str,
    ) -> None:
        self.wanted, self.origin, self.separator = wanted, str(source)[:999], ""
        self.notes: list[str] = []
        if isinstance(source, pd.DataFrame):
            table = source.reset_index() if source.index.name not in (None, *source) else source
            self.origin = f"the DataFrame of {', '.join(map(str, table))}"
            self._find({"": [list(table)]})
            body = table.set_axis(range(1, len(table) + 1))
        else:
            named = re.fullmatch(r"(?i)(.+\.xlsx)#(.+)", self.origin)
            if (data := read_bytes(named[1] if named else source)).startswith(b"PK\3\4"):
                body = self._workbook(data, named[2] if named else None)
            else:
                text, guessed = decode(data, source, encoding)
                self.notes += [
                    "read as Windows-1252: if names look wrong, give the encoding"
                ] * guessed
                body = self._csv(trim(text))
        body = body.set_axis(range(body.shape[1]), axis=1)
        maybe = body[body[next(iter(self.places.values()))].isin(["", " ", None, np.nan])]
        body = body.drop([row for row, *cells in maybe.itertuples() if not any(map(tidy, cells))])
        self.cells = pd.DataFrame({role: body[k] for role, k in self.places.items()})
        self.extras = pd.DataFrame(index=body.index)
        for k, name in enumerate(self.header):
            if name and k not in self.places.values():
                taken = name in self.extras or name in ("item", "stop")
                self.extras[f"{name} ({k + 1})" if taken else name] = body[k]

    def error(self, row: int, role: str, cause: str) -> InputError:
        """An error that names the file, the row, the column and the cell's text."""
        text = tidy(self.cells.at[row, role])[:60]
        where = f"{self.origin}, row {row}, column {self.header[self.places[role]]!r}"
        return InputError(f"{where}: {repr(text) if text else 'the empty cell'} {cause}")

    def numbers(self, role: str, decimal: str | None, others: list[Any]) -> Floats:
        """A column's numbers, with NaN for an empty cell. `others` may show the decimal mark."""
        column = self.cells[role]
        if column.dtype.kind in "iuf":
            return np.array(column if column.dtype.itemsize == 8 else column.astype(str), float)
        try:  # at once, if they are plain numbers with one mark that is surely decimal
            text = "\0".join(column.to_numpy())
            marks = [mark for mark in ".," if mark in text]
            if not marks or (len(marks) == 1 and re.search(r"[.,](?!\d{3}\b)", text)):
                return np.array(text.replace(",", ".").split("\0"), float).reshape(len(column))
        except (TypeError, ValueError):
            pass
        read = {cell: readings(cell) for cell in set(column)}
        for cells in (read, *others):
            if decimal or all(len(set(found.values())) < 2 for _, found in read.values()):
                break
            shown = {m for c in set(cells) if len(found := readings(c)[1]) == 1 for m in found}
            decimal = shown.pop() if len(shown) == 1 else None
        values, units = {}, {unit for unit, found in read.values() if found and unit is not None}
        for row, cell in column.drop_duplicates().items():
            unit, found = read[cell]
            plain = "." if self.separator == "," and "," not in str(cell) else ""
            if not found:
                raise self.error(row, role, "is not a number")
            if unit and len(units - {""} if _CURRENCY.fullmatch(unit) else units) > 1:
                raise self.error(row, role, "has a unit that others in its column do not have")
            if len(set(found.values())) > 1 and not (decimal or plain):
                raise self.error(
                    row, role, "could be a decimal or thousands: give the decimal mark"
                )
            values[cell] = found.get(decimal or plain, next(iter(found.values())))
        return column.map(values).to_numpy(float)

    def _find(self, heads: dict[str, list[Any]]) -> list[str]:
        """Set the header to the row with most of the wanted columns. Returns where it is found."""
        rows = [(k, n, self._match(row)) for k in heads for n, row in enumerate(heads[k])]
        nothing: Any = "", 0, {}
        where, self.top, found = max(rows, key=lambda row: len(row[2]), default=nothing)
        self.header = [tidy(cell) for cell in heads[where][self.top]] if found else []
        for role, names in self.wanted.items():
            if role not in found and names[-1]:
                seen = f"; the header has {', '.join(self.header)[:200]}" * bool(found)
                raise InputError(f"{self.origin}: no column {' or '.join(sum(names, []))}{seen}")
            if len(found.get(role, [])) > 1:
                both = " and ".join(repr(self.header[k]) for k in found[role])
                raise InputError(f"{self.origin}: {both} could each be the {role}: name the column")
        self.places = {role: places[0] for role, places in found.items()}
        self.notes += [f"skipped what is above the header in row {self.top + 1}"] * bool(self.top)
        return list(dict.fromkeys([where] + [k for k, _, some in rows if len(some) == len(found)]))

    def _match(self, row: Any) -> dict[str, list[int]]:
        """The places in a row at which each role is named, with or without a unit in brackets."""
        keys = [{_key(cell), _key(re.split(r"[(\[]", tidy(cell))[0])} for cell in row[:999]]
        found: dict[str, list[int]] = {}
        for role, choices in self.wanted.items():
            for names in ({*map(_key, names)} for names in choices):
                if places := [k for k, key in enumerate(keys) if key & names]:
                    found.setdefault(role, places)
        return found

    def _csv(self, text: str) -> pd.DataFrame:
        lines = [line[:99_999] for line in text[: 2**20].split("\n", HEAD)[:HEAD]]
        try:
            heads = {
                s: list(csv.reader(lines, delimiter=s, skipinitialspace=True)) for s in ",;\t|"
            }
            self.separator, width = self._find(heads)[0], len(self.header)
            self._check_size(text.count("\n"), width)
            table = pd.read_csv(
                io.BytesIO(text.encode()), sep=self.separator, names=range(width + 1), dtype=object,
                skiprows=self.top, na_filter=False, skip_blank_lines=False,
                skipinitialspace=f"{self.separator} " in lines[self.top],
            )[1:]  # fmt: skip
        except (csv.Error, pd.errors.ParserError) as error:
            raise InputError(f"{self.origin}: check the quotes and separators: {error}") from None
        table.index += self.top + 1
        for row, cell in table[width][table[width].to_numpy() != ""].items():
            if cell.strip():
                cause = (
                    f"{cell[:60]!r} is beyond the header: is a {self.separator!r} not in quotes?"
                )
                raise InputError(f"{self.origin}, row {row}: {cause}")
        return table

    def _workbook(self, data: bytes, title: str | None) -> pd.DataFrame:
        import openpyxl

        try:
            if sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(data)).filelist) > MAX_WORKBOOK:
                raise InputError(f"{self.origin}: it unpacks to over the limit of 64 MiB: use CSV")
            with warnings.catch_warnings(action="ignore"):  # about styles and the like
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                sheets = {s.title: s for s in book.worksheets if title in (None, s.title)}
                for sheet in sheets.values():
                    sheet.reset_dimensions()  # the size that a file claims may be wrong
                found = self._find({k: list(islice(s.values, HEAD)) for k, s in sheets.items()})
                if len(found) > 1:
                    fix = f"name one, as in {self.origin}#{found[0]}"
                    raise InputError(f"{self.origin}: sheets {' and '.join(found)} both fit: {fix}")
                self.origin += "" if title else f"#{found[0]}"
                rows, width = [], len(self.header)
                for row in islice(sheets[found[0]].values, self.top + 1, None):
                    rows.append((*row[:width], *[None] * (width - len(row))))
                    self._check_size(len(rows), max(width, len(row)))
        except InputError:
            raise
        except Exception as error:  # a damaged workbook fails in many ways
            raise InputError(f"{self.origin}: not a readable .xlsx workbook: {error}") from None
        return pd.DataFrame(rows, np.arange(len(rows)) + self.top + 2, range(width), object)

    def _check_size(self, rows: int, width: int) -> None:
        if rows > MAX_ROWS or rows * width > MAX_CELLS:
            raise InputError(
                f"{self.origin}: over {MAX_ROWS:,} rows or {MAX_CELLS:,} cells, the limit"
            )


def _key(cell: Any) -> str:
    return re.sub(r"[\W_]+", "", tidy(cell).casefold())
