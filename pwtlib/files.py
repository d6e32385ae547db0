"""Write tables so that a spreadsheet shows their text as text, and never runs it."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from ._support.text_files import PathLike, read_text, write_bytes, write_text
from .solution import printable

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["as_cell", "read_text", "write_csv", "write_sheet", "write_text"]

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")


def as_cell(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.startswith(_STARTS_A_FORMULA):
        return f"'{value}"
    return value


def write_csv(frame: pd.DataFrame, path: PathLike, mark: bool = False) -> None:
    """Save a DataFrame, without its index, so that its text stays text in a spreadsheet.

    With `mark` it starts with a byte-order mark, which tells Excel that the file is UTF-8.

    >>> import pandas as pd
    >>> write_csv(pd.DataFrame({"name": ["=1+1"]}), "names.csv")
    >>> read_text("names.csv").split()
    ['name', "'=1+1"]
    """
    safe = frame.map(as_cell).rename(columns=as_cell)
    text = safe.to_csv(index=False, lineterminator="\n")
    write_text(path, "\ufeff" + text if mark else text)


def write_sheet(frame: pd.DataFrame, path: PathLike, title: str) -> None:
    """Save a workbook with one sheet of this title if the name ends in .xlsx, and else CSV."""
    if str(path).lower().endswith(".xlsx"):
        write_bytes(path, _as_workbook(frame, title))
    else:
        write_csv(frame, path, mark=True)


def _as_workbook(frame: pd.DataFrame, title: str) -> bytes:
    import pandas as pd

    frame = frame.map(
        lambda cell: cell if isinstance(cell, int | float | None) else printable(cell)
    )
    data = io.BytesIO()
    with pd.ExcelWriter(data, engine="openpyxl") as book:
        frame.rename(columns=printable).to_excel(book, sheet_name=title, index=False)
        for row in book.sheets[title]:
            for cell in row:
                if cell.data_type in ("f", "e"):  # text that looks like a formula or an error
                    cell.data_type = "s"
    return data.getvalue()
