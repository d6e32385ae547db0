"""A result file that grows a row at a time, perhaps from several runs at once."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from filelock import FileLock

from .._support.checks import InputError
from .._support.text_files import PathLike, check_writable, is_stream, write_text, writing
from ..files import as_cell
from .reading import CUT_SHORT, Columns, read_cells, typed


class ResultFile:
    """`saved` holds the rows that it had when it was opened. Without a path nothing is saved."""

    def __init__(self, path: PathLike | None, columns: Columns) -> None:
        self.path = path
        self.columns = columns
        self._header = ",".join(columns).encode()
        self._lock = None
        if path is not None and not is_stream(path):
            target = Path(os.path.realpath(path))
            if target.suffix in (".gz", ".xlsx"):
                raise InputError(f"{path}: rows are appended, so name a plain CSV file")
            self._lock = FileLock(target.with_name(f".{target.name}.lock"))
        has_rows = self._lock is not None and os.path.isfile(str(path))
        self.saved = typed(read_cells(path if has_rows else None, columns), columns)

    def prepare(self) -> None:
        """Get ready to append, or raise InputError."""
        if self.path is None:
            return
        if self._lock is None:
            self._write(_line(self.columns))
            return
        check_writable(self.path)
        with writing(self.path), self._lock:
            self._put_in_order(self.path)

    def append(self, row: Iterable[object]) -> None:
        """The file is opened anew for each row, since another run may have replaced it."""
        line = _line(map(_cell, self.columns, row))
        if self.path is None or self._lock is None:
            self._write(line)
            return
        with writing(self.path), self._lock:
            self._put_in_order(self.path)
            self._write(line)

    def _write(self, line: str) -> None:
        if self.path is not None:
            with open(self.path, "ab") as file:
                file.write(line.encode())

    def _put_in_order(self, path: PathLike) -> None:
        """Unless a row can follow as it is, write the file again with our columns first."""
        with open(path, "a+b") as file:
            if file.tell() == 0:
                file.write(self._header + b"\n")
                return
            if file.tell() > len(self._header):
                file.seek(-1, os.SEEK_END)
                last_byte = file.read(1)
                file.seek(0)
                if last_byte == b"\n" and file.read(len(self._header)) == self._header:
                    return
        cells = read_cells(path, self.columns)
        if cells.above:
            fix = "move it below the rows, behind a #, or resume into a copy without it"
            raise InputError(f"{path}: the text above the header would be lost: {fix}")
        ours = typed(cells, self.columns).to_numpy().tolist()
        added = [k for k, title in enumerate(cells.titles) if title not in self.columns]
        added = [k for k in added if cells.titles[k] or any(row[k] for row in cells.rows.values())]
        lines = [_line([*self.columns, *(cells.titles[k] for k in added)])]
        for values, row in zip(ours, cells.rows.values()):
            lines.append(_line([*map(_cell, self.columns, values), *(row[k] for k in added)]))
        lines += [_line([remark]) for remark in cells.remarks]
        if cells.cut_line:
            lines.append(_line([CUT_SHORT + cells.cut_line]))
        write_text(path, lines)


def _cell(column: str, value: object) -> object:
    if column == "version" and isinstance(value, str) and value[:1].isdigit():
        return f"'{value}"  # or pandas would save 1.10 again as 1.1
    return "" if value is pd.NA or value != value else as_cell(value)  # NaN differs from itself


def _line(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()
