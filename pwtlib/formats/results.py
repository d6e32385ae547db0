"""Result files: a CSV row for each finished job, perhaps saved again by a spreadsheet."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ..checks import InputError
from ..files import PathLike, read_bytes, read_text, write_csv, write_text
from .sheets.cells import preview_text
from .sheets.header import Column, Header
from .sheets.rows import Table
from .sheets.source import Likeness, find_table, open_source, split_sheet_name
from .sheets.vocabulary import Role, words

Columns = Mapping[str, type]  # each column's name and type

FORMAT = 1
_TRUTH = dict.fromkeys(["true", "1", "wahr", "vrai", "vero", "verdadero"], True)
_TRUTH |= dict.fromkeys(["false", "0", "falsch", "faux", "falso"], False)  # as spreadsheets say


def read_results(path: PathLike, columns: Columns) -> pd.DataFrame:
    """The given columns, and then any that a user has added."""
    table = _table(path, columns)
    mark = table.decimal_mark()
    rows = pd.DataFrame({name: _values(table, name, kind, mark) for name, kind in columns.items()})
    table.require("format", rows["format"] == FORMAT, "was written by a later version of pwtlib")
    rows = rows.astype(columns)
    for place, cells in table.other_columns().items():
        if title := table.header.titles[place]:
            rows[f"{title} ({place + 1})" if title in rows else title] = list(cells)
    return rows


def prepare_to_append(path: Path, columns: Columns) -> dict[str, list[object]]:
    """The saved rows by key. Leaves the file in the layout that new rows are appended in."""
    if path.suffix in (".gz", ".xlsx"):
        raise InputError(f"{path}: rows are appended as they finish, so name a plain CSV file")
    text = read_text(path) if path.is_file() else ""
    if not text:
        write_text(path, "")
        return {}
    rows = read_results(path, columns)
    if text.startswith(",".join(columns)):
        write_text(path, _whole_rows(text, columns))
    else:
        write_csv(rows, path)
    return dict(zip(rows["key"], rows[list(columns)].to_numpy().tolist()))


def _whole_rows(text: str, columns: Columns) -> str:
    """The text without a last row that an interruption cut short."""
    before, _, last_line = text.rpartition("\n")
    last_row = next(csv.reader([last_line[:99_999]]))
    is_cut = not any(last_row[len(columns) - 1 :])
    if is_cut and before.startswith(",".join(columns)):
        return before + "\n"
    return text.removesuffix("\n") + "\n"


def _table(path: PathLike, columns: Columns) -> Table:
    def places(titles: list[str]) -> dict[str, int]:
        keys = [words(title) for title in titles]
        return {name: keys.index(words(name)) for name in columns if words(name) in keys}

    def likeness(titles: list[str]) -> Likeness:
        count = len(places(titles))
        return Likeness(count, count, count == len(columns))

    if read_bytes(split_sheet_name(path)[0]).startswith(",".join(columns).encode()):
        previews = preview_text(str(path), _whole_rows(read_text(path), columns), False)
    else:
        previews = open_source(path)
    sheet, row, _ = find_table(path, previews, likeness, None)
    header = Header(range(row, row + 1), sheet.texts(row), {})
    found = places(header.titles)
    for name, kind in columns.items():
        if name not in found:
            raise InputError(f"{sheet.origin}: no column {name}, so it is no file of these results")
        role = Role(name, (name,), units={} if kind is float else None)
        header.columns[name] = Column(role, found[name], header.titles[found[name]])
    return Table(sheet, header)


def _values(table: Table, name: str, kind: type, mark: str | None) -> Sequence[object]:
    if kind is str:
        texts = ["" if cell is None else str(cell) for cell in table.cells(name)]
        return [(text if name == "instance" else text.strip()).removeprefix("'") for text in texts]
    if kind is bool:
        said = [text.lower() for text in table.names(name)]
        table.require(name, np.array([text in _TRUTH for text in said]), "is not a result")
        return [_TRUTH[text] for text in said]
    numbers = table.read_numbers(name, None, mark)
    if kind is int:
        table.require(name, np.isfinite(numbers) & (numbers == numbers.round()), "is not a result")
    return list(numbers)
