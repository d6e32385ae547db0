"""A table in a CSV file, a workbook or a DataFrame: where it is, and what its cells say."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..checks import Floats, InputError
from ..files import decode, read_bytes
from .numbers import decimal_mark, readings, tidy

MAX_ROWS, MAX_CELLS = 2**20, 2**24  # a spreadsheet program has no more rows than that
MAX_WORKBOOK = 2**26  # bytes, unpacked: about 300,000 goods, which openpyxl reads in seconds
HEAD = 50  # the header is among this many rows
_CURRENCY = re.compile(r"[A-Z]{0,2}[$¢-¥\u20a0-\u20c0]|EUR|USD|GBP|CHF")
_NUMERIC = ("distance", "weight", "profit")


class Grid:
    """The rows under a header: `cells` by role and `extras`, indexed by their row numbers.

    `wanted` gives each role its names. The first set of names that the header has counts, and an
    empty set makes the role optional. `trim` changes a CSV file's text before it is parsed.
    """

    def __init__(self, source: Any, wanted: Any, encoding: Any = None, trim: Any = str) -> None:
        self.wanted, self.origin, self.separator, self.guessed = wanted, str(source), "", False
        self.keys = [(r, {_key(tidy(n)) for n in names}) for r in wanted for names in wanted[r]]
        if isinstance(source, pd.DataFrame):
            body = source.reset_index() if source.index.name not in (None, *source) else source
            self.origin = f"the DataFrame with {', '.join(map(str, body))}"
            self._find({"": [list(body), *body.head(HEAD).to_numpy()]})
            body = body.set_axis(range(1, len(body) + 1)).iloc[self.top :]
            body.columns = range(body.shape[1])
        else:
            path, title = re.findall(r"(?is)(.+\.xlsx)#(.+)|$", self.origin)[0]
            if (data := read_bytes(path or source)).startswith(b"PK\3\4"):
                body = self._workbook(data, title)
            else:
                text, self.guessed = decode(data, source, encoding)
                body = self._csv(trim(text))
        self.notes = ["read as Windows-1252: if names look wrong, give the encoding"] * self.guessed
        self.notes += [f"skipped {self.top} row(s) above the header"] * (self.top > 0)
        blank = body[body[max(self.places.values())].isin(["", " ", None, np.nan])].itertuples()
        body = body[~body.index.isin([row for row, *cells in blank if not any(map(tidy, cells))])]
        self.cells = body[list(self.places.values())].set_axis(list(self.places), axis=1)
        self.extras = pd.DataFrame(index=body.index)
        for k, name in enumerate(self.header):
            if name and k not in self.places.values():
                taken = name in (*self.extras, "item", "stop")
                self.extras[f"{name} ({k + 1})" if taken else name] = body[k]

    def require(self, role: str, fine: Any, cause: str) -> None:
        """Name the file, row, column and text of the first cell for which `fine` is false."""
        if not fine.all():
            text = tidy(self.cells.at[row := fine.idxmin(), role])[:60]
            where = f"{self.origin}, row {row}, column {self.header[self.places[role]]!r}"
            raise InputError(f"{where}: {repr(text) if text else 'the empty cell'} {cause}")

    def names(self, role: str) -> Any:
        """A column as tidy text."""
        with suppress(TypeError):  # at once, if it is tidy already
            text = f" {' '.join(self.cells[role].to_numpy())} "
            if "  " not in text and text.isprintable() and unicodedata.is_normalized("NFC", text):
                return self.cells[role]
        return self.cells[role].astype(object).map(tidy)

    def numbers(self, role: str, decimal: str | None, hint: str | None) -> Floats:
        """A column's numbers, or NaN. The mark is `decimal`, the column's own, or else `hint`."""
        if (column := self.cells[role]).dtype.kind in "iuf":
            return np.array(column if column.dtype.itemsize == 8 else column.astype(str), float)
        codes, cells = pd.factorize(column, use_na_sentinel=False)
        read = [readings(cell) for cell in cells]
        units = {unit for unit, _ in read if unit is not None}
        units -= {""} if any(map(_CURRENCY.fullmatch, units)) else set()
        twofold = [len({*found.values()}) > 1 for _, found in read]
        decimal = decimal or (decimal_mark(cells) if any(twofold) else None) or hint
        plain = [self.separator == "," and "," not in str(cell) for cell in cells]
        alike = [not unit or len(units) == 1 for unit, _ in read]
        sure = [bool(decimal) or point or not two for point, two in zip(plain, twofold)]
        for fine, cause in (
            ([bool(found) for _, found in read], "is not a number"),
            (alike, "is not a number in the others' unit"),
            (sure, "could be a decimal or thousands: give the decimal mark"),
        ):
            self.require(role, pd.Series(np.array(fine, bool)[codes], column.index), cause)
        return np.array([each.get(decimal or "", [*each.values()][0]) for _, each in read])[codes]

    def _find(self, heads: dict[str, list[Any]]) -> list[str]:
        """Set the header to the row with most of the wanted columns. Returns where it is found."""
        rows = [(k, n, self._match(row)) for k in heads for n, row in enumerate(heads[k])]
        where, self.top, found = max([("", 0, {}), *rows], key=lambda row: len(row[2]))
        self.header = [tidy(cell) for cell in heads[where][self.top]] if found else []
        for role, names in self.wanted.items():
            if role not in found and names[-1]:
                seen = f" among {', '.join(self.header)[:200]}" * bool(found)
                raise InputError(f"{self.origin}: no column {' or '.join(sum(names, []))}{seen}")
            if len(found.get(role, [])) > 1:
                both = " and ".join(repr(self.header[k]) for k in found[role])
                raise InputError(f"{self.origin}: {both} could each be the {role}: name the column")
        self.places = {role: found[role][0] for role in self.wanted if role in found}
        head = heads[where][self.top + 1 :]
        self.numeric = {k: role for role, k in self.places.items() if role in _NUMERIC}
        self.mark = decimal_mark(row[k] for row in head for k in self.numeric if k < len(row))
        return list(dict.fromkeys(k for k, _, some in rows if len(some) == len(found)))

    def _match(self, row: Any) -> dict[str, list[int]]:
        """The places in a row at which each role is named, with or without a unit in brackets."""
        keys = [{*map(_key, {text, re.split(r"[(\[]", text)[0]})} for text in map(tidy, row[:999])]
        found = [(r, [k for k, own in enumerate(keys) if own & names]) for r, names in self.keys]
        return {role: places for role, places in reversed(found) if places}

    def _csv(self, text: str) -> pd.DataFrame:
        lines = text[:99_999].split("\n", HEAD)[:HEAD]
        heads = {s: list(csv.reader(lines, delimiter=s, skipinitialspace=True)) for s in ",;\t|"}
        self.separator, width = self._find(heads)[0], len(self.header)
        widest = max(map(len, heads[self.separator][self.top :]))  # pandas would cut a row short
        self._check_size(text.count("\n"), widest)
        room, padded = range(widest + 1), f"{self.separator} " in lines[self.top]
        try:  # pandas reads a column of plain numbers, but leaves it text if it has an unsure mark
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                table = pd.read_csv(
                    io.BytesIO(text.encode()), sep=self.separator, decimal=self.mark or "\1",
                    names=room, skiprows=self.top + 1, index_col=False, low_memory=False,
                    dtype={k: object for k in room if k not in self.numeric},
                    keep_default_na=False, na_values=dict.fromkeys(self.numeric, ""),
                    skip_blank_lines=False, skipinitialspace=padded,
                )  # fmt: skip
        except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
            raise InputError(f"{self.origin}: check the quotes and separators: {error}") from None
        table.index += self.top + 2
        beyond = table.iloc[:, width:]
        for row, *cells in beyond[(beyond.to_numpy() != "").any(axis=1)].itertuples():
            if cell := " ".join(cells).strip():
                raise InputError(f"{self.origin}, row {row}: {cell[:60]!r} is beyond the header")
        return table

    def _workbook(self, data: bytes, title: str) -> pd.DataFrame:
        import openpyxl

        try:
            if sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(data)).filelist) > MAX_WORKBOOK:
                raise InputError(f"{self.origin}: it unpacks to over the limit of 64 MiB: use CSV")
            with warnings.catch_warnings(action="ignore"):  # about styles and the like
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                sheets = {s.title: s for s in ([book[title]] if title else book.worksheets)}
                for sheet in sheets.values():
                    sheet.reset_dimensions()  # the size that a file claims may be wrong
                found = self._find({k: list(islice(s.values, HEAD)) for k, s in sheets.items()})
                self.origin += "" if title else f"#{found[0]}"
                if len(found) > 1:
                    raise InputError(f"{' and '.join(found)} fit: name one, as in {self.origin}")
                rows, width = [], len(self.header)
                for row in islice(sheets[found[0]].values, self.top + 1, None):
                    rows.append((*row[:width], *[None] * (width - len(row))))
                    self._check_size(len(rows), max(width, len(row)))
        except InputError:
            raise
        except Exception as error:  # a damaged workbook fails in many ways
            raise InputError(f"{self.origin}: cannot be read as .xlsx: {error}") from None
        return pd.DataFrame(rows, np.arange(len(rows)) + self.top + 2, range(width), object)

    def _check_size(self, rows: int, width: int) -> None:
        if rows > MAX_ROWS or rows * width > MAX_CELLS:
            raise InputError(f"{self.origin}: the limit is {MAX_ROWS:,} rows, {MAX_CELLS:,} cells")


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold())) or name
