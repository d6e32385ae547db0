"""Step 3: the rows under a header, as names and numbers."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from ...checks import MAX_VALUE, Bools, Floats, InputError, Ints
from .cells import HEAD, Cell, Formula, Sheet, column_letters, tidy, tidy_all
from .header import Header, name_of_column
from .report import SheetReport, SkippedRow
from .values import Reading, decimal_mark, plain_numbers, read_number

_RECOMPUTE = (
    "is a formula without a saved value: open the workbook in Excel or LibreOffice, "
    "recalculate it (F9 or Ctrl+Shift+F9) and save it"
)


class Table:
    """The rows of a sheet that are still in play, and the report of those that are not.

    An *entry* is a position among those rows. `rows[entry]` is its row in the sheet.
    """

    def __init__(self, sheet: Sheet, header: Header) -> None:
        self.sheet = sheet
        self.header = header
        self.report = SheetReport(sheet.origin)
        self.rows: Ints = np.arange(header.rows.stop, sheet.height)
        self.numbers: dict[str, Floats] = {}  # by role, once `read_numbers` has been called
        self.readings: dict[str, dict[int, Reading]] = {}  # by role and row, unless it was plain
        self._names: dict[str, list[str]] = {}

        for role, column in header.columns.items():
            self.report.columns[column.meaning or role] = column.title
        for row in range(header.rows.start):
            if sheet.row_text(row):
                self._report_skipped(row, "above the header")
        self._drop_blank_rows()
        self._check_nothing_is_beyond_the_header()

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, role: str) -> Sequence[Cell]:
        return self.cells_at(self.header.columns[role].place)

    def cells_at(self, place: int) -> Sequence[Cell]:
        column = self.sheet.columns[place]
        if len(self) and self.rows[-1] - self.rows[0] == len(self) - 1:  # none is missing
            return column[self.rows[0] : self.rows[-1] + 1]
        return [column[row] for row in self.rows.tolist()]

    def names(self, role: str) -> list[str]:
        """A column as text. A name in a merged cell holds for each of that cell's rows."""
        if role not in self._names or len(self._names[role]) != len(self):  # rows were skipped
            self._names[role] = self._read_names(role)
        return self._names[role]

    def _read_names(self, role: str) -> list[str]:
        names = tidy_all(self.cells(role))
        place = self.header.columns[role].place
        for merge in self.sheet.merges:
            if merge.columns.start == place and merge.rows.start >= self.header.rows.stop:
                first, end = self.rows.searchsorted([merge.rows.start, merge.rows.stop])
                for entry in range(first, end):
                    names[entry] = tidy(self.sheet.columns[place][merge.rows.start])
        return names

    def other_columns(self) -> dict[int, Sequence[Cell]]:
        """The columns without a role that have a title or hold something, by their place."""
        taken = {column.place for column in self.header.columns.values()}
        others = {}
        for place, title in enumerate(self.header.titles):
            if place not in taken and (title or any(map(tidy, self.cells_at(place)))):
                others[place] = self.cells_at(place)
        return others

    def numeric_roles(self) -> list[str]:
        columns = self.header.columns
        return [role for role in columns if columns[role].role.units is not None]

    def decimal_mark(self) -> str | None:
        """The decimal mark that the first rows show."""
        columns = [self.cells(role)[:HEAD] for role in self.numeric_roles()]
        return decimal_mark(read_number(cell) for cells in columns for cell in cells)

    def read_numbers(self, role: str, decimal: str | None, hint: str | None) -> Floats:
        """Read a column into `numbers`. An empty cell or a formula without a value is NaN.

        The decimal mark is `decimal`, or else the column's own, or else `hint`. Failing those, a
        point between commas is decimal.
        """
        cells = self.cells(role)
        between_commas = self.sheet.separator == ","
        numbers = plain_numbers(cells, decimal or hint or ("." if between_commas else None))
        self.readings[role] = {}
        if numbers is None:
            numbers = self._read_each_number(role, decimal, hint)
        self.numbers[role] = numbers
        return numbers

    def dashes(self, role: str) -> list[int]:
        """The entries that hold a dash, which `read_numbers` takes for 0."""
        rows = [row for row, reading in self.readings[role].items() if reading.is_dash]
        return np.flatnonzero(np.isin(self.rows, rows)).tolist()

    def require_numbers(self, role: str) -> None:
        """Once totals and remarks are gone, each cell must hold a number that can be used."""
        numbers = self.numbers[role]
        self.require(role, ~np.isnan(numbers), "is not a number: fill it in, or delete the row")
        in_range = (numbers >= 0) & (numbers <= MAX_VALUE)
        self.require(role, in_range, "is not a number from 0 to 1e100")

    def require(self, role: str, fine: Bools, cause: str) -> None:
        if not fine.all():
            self.refuse(int(fine.argmin()), role, cause)

    def refuse(self, entry: int, role: str, cause: str) -> NoReturn:
        """Raise an error that names the file, the row, the column and the cell's text."""
        row, place = int(self.rows[entry]), self.header.columns[role].place
        cell = self.sheet.columns[place][row]
        subject = repr(tidy(cell)[:60]) if tidy(cell) else "the empty cell"
        is_merged = any(row in one.rows and place in one.columns for one in self.sheet.merges)
        if cell is Formula.UNCOMPUTED:
            subject, cause = f"cell {column_letters(place)}{row + 1}", _RECOMPUTE
        elif is_merged and not tidy(cell):
            subject, cause = "the cell", f"is merged with another: give each row its own {role}"
        where = f"row {self.sheet.row_number(row)}, column {name_of_column(self.header, place)!r}"
        raise InputError(f"{self.sheet.origin}, {where}: {subject} {cause}")

    def has_uncomputed(self, entry: int) -> bool:
        places = [column.place for column in self.header.columns.values()]
        return any(self.sheet.columns[k][self.rows[entry]] is Formula.UNCOMPUTED for k in places)

    def row_number(self, entry: int) -> int:
        return self.sheet.row_number(self.rows[entry])

    def skip(self, reasons: dict[int, str]) -> None:
        """Take some entries out, and report each with its reason."""
        for entry, reason in reasons.items():
            self._report_skipped(int(self.rows[entry]), reason)
        self.report.skipped_rows.sort()
        gone = np.array(list(reasons), dtype=int)
        self.rows = np.delete(self.rows, gone)
        self.numbers = {role: np.delete(numbers, gone) for role, numbers in self.numbers.items()}

    def _report_skipped(self, row: int, reason: str) -> None:
        skipped = SkippedRow(self.sheet.row_number(row), reason, self.sheet.row_text(row))
        self.report.skipped_rows.append(skipped)

    def _drop_blank_rows(self) -> None:
        blank = self.rows
        for column in self.sheet.columns:
            blank = blank[[not text for text in tidy_all([column[k] for k in blank.tolist()])]]
        self.rows = np.delete(self.rows, blank - self.header.rows.stop)

    def _check_nothing_is_beyond_the_header(self) -> None:
        """In a CSV file, such a cell means that a separator has shifted the others."""
        if not self.sheet.separator:
            return
        width = sum(cell is not None for cell in self.sheet.row(self.header.rows.start))
        for row in self.rows.tolist() if width < len(self.sheet.columns) else ():
            if beyond := " ".join(self.sheet.texts(row)[width:]).strip():
                where = f"{self.sheet.origin}, row {self.sheet.row_number(row)}"
                fix = "give its column a title, or put quotes round a cell that holds a separator"
                raise InputError(f"{where}: {beyond[:60]!r} is beyond the header: {fix}")

    def _read_each_number(self, role: str, decimal: str | None, hint: str | None) -> Floats:
        cells = [None if cell is Formula.UNCOMPUTED else cell for cell in self.cells(role)]
        known: dict[str, Reading] = {}  # the same text is read once
        readings = []
        for cell in cells:
            if repr(cell) not in known:
                known[repr(cell)] = read_number(cell)
            readings.append(known[repr(cell)])
        mark = decimal or decimal_mark(known.values()) or hint
        for entry, (cell, reading) in enumerate(zip(cells, readings)):
            if not reading.by_mark:
                self.refuse(entry, role, "is not a number: correct it, or delete the row")
            point_between_commas = self.sheet.separator == "," and "," not in str(cell)
            if reading.is_ambiguous and mark is None and not point_between_commas:
                fix = "give the decimal mark, with --decimal . or --decimal ,"
                self.refuse(entry, role, f"could be a decimal or thousands: {fix}")
        self.readings[role] = dict(zip(self.rows.tolist(), readings))
        return np.array([reading.value(mark) for reading in readings], dtype=float)
