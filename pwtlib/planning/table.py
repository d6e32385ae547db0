"""The cells under a header, as the names and the numbers of each role."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from .._support.arrays import Bools, Floats
from .._support.checks import MAX_VALUE
from ..formats.digits import is_ambiguous
from .header import PICKUP, Header, Wanted
from .numbers import Reading, decimal_mark, plain_numbers, read_number
from .questions import Questions, some_of
from .report import SheetReport, SkippedRow
from .sheet import HEAD, Cell, tidy, tidy_all
from .vocabulary import ITEM, PROFIT, STOP, Role

Entry = TypeVar("Entry")


class Table:
    """The stops or the goods. Arrays have an entry for each row of the sheet, from its first."""

    def __init__(self, header: Header, wanted: Wanted, questions: Questions) -> None:
        self.sheet = header.preview.load()
        self.wanted, self.questions = wanted, questions
        self.header_row = header.row
        self.titles = self.sheet.texts(header.row)
        self.height = len(self.sheet.columns[0])
        self.rows = np.arange(header.row + 1, self.height)  # `rows` narrows these down
        self.report = SheetReport(self.sheet.origin)
        self.places: dict[Role, int] = {}  # the column of each role
        self.numbers: dict[Role, Floats] = {}  # NaN where a cell holds none
        self.readings: dict[Role, list[Reading]] = {}  # unless a column has only plain numbers
        self._meanings_asked: set[Role] = set()
        self._find_roles()
        self.is_complete = all(role in self.places for role in wanted.required())
        self.stops, self.items = self._names(STOP), self._names(ITEM)

    # The columns

    def _find_roles(self) -> None:
        hidden = self.sheet.hidden_columns
        visible = ["" if k in hidden else title for k, title in enumerate(self.titles)]
        every = [self.title(k) for k in range(len(self.titles))]
        missing = []
        for role in self.wanted.roles:
            places = self.wanted.places(role, every if role in self.wanted.chosen else visible)
            if len(places) == 1 and places[0] not in self.places.values():
                self.places[role] = places[0]
                self.report.columns[role.name] = every[places[0]]
            elif role in self.wanted.required():
                missing.append(role)
                self._ask_for_column(role, places)
        if missing:
            shown = [
                f"{self.title(k)!r} ({some_of(self.sample(k), 3)})" for k in self.free_places()
            ]
            self.ask(
                f"NAME is one of {', '.join(shown[:40])}" if shown else "it needs more columns"
            )
            if self.sheet.separator and not "".join(shown).isascii():
                fix = f"first say {self.questions.option('encoding', 'cp1250')} or the like"
                self.ask(f"if those titles look garbled, {fix}")

    def _ask_for_column(self, role: Role, places: list[int]) -> None:
        key = PICKUP if role is STOP and self.wanted.name == "goods" else role.name
        titles = [repr(self.titles[k]) for k in places]
        what = next(iter(role.meanings.values()), f"the {role.name}")
        fix = f"say {self.questions.column(**{key: 'NAME'})}"
        if len(set(titles)) < len(titles):
            fix = (
                "rename one, or if they are two tables, put one under the other or on its own sheet"
            )
            self.ask(f"two columns have the title {titles[0]}: {fix}")
        elif len(titles) > 1:
            self.ask(f"{' and '.join(titles)} could each be {what}: {fix}")
        else:
            named = self.wanted.chosen.get(role)
            usual = [named.title] if named else role.usual_titles[:3]
            self.ask(f"no column is titled {' or '.join(usual)}: for {what}, {fix}")
        if key == PICKUP and not titles:
            self.questions.lines[-1] += " (if the stops are headings, give them a column)"
        if role is PROFIT:
            self.questions.lines[-1] += " (if it comes in parts, add them up in one column)"
        if len(role.meanings) > 1:
            others = ", ".join(list(role.meanings)[1:])
            self.questions.lines[-1] += f" (for other numbers, the roles are {others})"

    def title(self, place: int) -> str:
        """A column's title, or its number if it has none."""
        return self.titles[place] or f"column {place + 1}"

    def sample(self, place: int) -> list[str]:
        first = self.header_row + 1
        return list(filter(None, tidy_all(self.sheet.columns[place][first : first + HEAD])))

    def free_places(self) -> list[int]:
        """The columns without a role that have a title or hold something."""
        free = [k for k in range(len(self.titles)) if k not in self.places.values()]
        return [k for k in free if self.titles[k] or any(tidy_all(self.cells(k)))]

    def cells(self, place: int) -> Sequence[Cell]:
        return self.pick(self.sheet.columns[place])

    def pick(self, column: Sequence[Entry]) -> Sequence[Entry]:
        """A column's entries in the table's rows."""
        if len(self.rows) and self.rows[-1] - self.rows[0] == len(self.rows) - 1:
            return column[self.rows[0] : self.rows[-1] + 1]
        return [column[row] for row in self.rows.tolist()]

    def meaning(self, role: Role) -> str | None:
        """What the user has said that a role's numbers stand for."""
        return self.wanted.chosen[role].meaning if role in self.wanted.chosen else None

    def _names(self, role: Role) -> list[str]:
        if role not in self.places:
            return [""] * self.height
        names = tidy_all(self.sheet.columns[self.places[role]])
        for (row, place), value in self.sheet.merged.items():
            if place == self.places[role] and row > self.header_row:
                names[row] = tidy(value)
        return names

    # The numbers

    def numeric_roles(self) -> list[Role]:
        return [role for role in self.places if role not in (STOP, ITEM)]

    def decimal_mark(self) -> str | None:
        """The decimal mark that the first rows show."""
        columns = {role: self.cells(self.places[role])[:HEAD] for role in self.numeric_roles()}
        return decimal_mark(read_number(one, role) for role in columns for one in columns[role])

    def read_numbers(self, decimal: str | None, hint: str | None) -> None:
        """The decimal mark is `decimal`, or else a column's own, or else `hint`."""
        for role in self.numeric_roles():
            cells = self.cells(self.places[role])
            numbers = plain_numbers(cells, decimal or hint)
            if numbers is None:
                numbers = self._read_each_number(role, decimal, hint)
            self.numbers[role] = np.full(self.height, np.nan)
            self.numbers[role][self.rows] = np.where(numbers <= MAX_VALUE, numbers, np.nan)

    def _read_each_number(self, role: Role, decimal: str | None, hint: str | None) -> Floats:
        cells = self.sheet.columns[self.places[role]]
        distinct = dict(zip(map(repr, cells), cells))
        known = {key: read_number(cell, role) for key, cell in distinct.items()}
        self.readings[role] = readings = [known[repr(cell)] for cell in cells]
        mark = decimal or decimal_mark(known.values()) or hint
        rows = self.rows.tolist()
        if mark is None and (open_rows := [k for k in rows if is_ambiguous(readings[k].by_mark)]):
            point, comma = (self.questions.option("decimal", one) for one in ".,")
            fix = f"say {point} if the decimal mark is a point, or {comma} if it is a comma"
            self.ask_cell(open_rows[0], role, f"could be a decimal or thousands: {fix}")
        values = (readings[row].by_mark for row in rows)
        return np.array([one.get(mark or ".", max(one.values(), default=np.nan)) for one in values])

    def dashes(self, role: Role) -> Bools:
        """Where a 0 is written as a dash."""
        readings = self.readings.get(role)
        return (
            np.array([one.is_dash for one in readings]) if readings else np.zeros(self.height, bool)
        )

    def drop_sparse_rows(self) -> None:
        """While a role is open, this stands in for telling the stops or goods from the rest."""
        filled = np.sum([np.array(tidy_all(one), object) != "" for one in self.sheet.columns], 0)
        self.rows = self.rows[2 * filled[self.rows] > filled[self.header_row]]

    # What is said about them

    def ask(self, question: str) -> None:
        self.questions.ask(self.sheet.origin, question)

    def ask_row(self, row: int, question: str) -> None:
        self.questions.ask(self.sheet.where(row), f"{self.text(row)!r} {question}")

    def ask_cell(self, row: int, role: Role, question: str) -> None:
        place = self.places[role]
        text = tidy(self.sheet.columns[place][row])[:60]
        where = f"{self.sheet.where(row)}, column {self.title(place)!r}"
        self.questions.ask(where, f"{repr(text) if text else 'the empty cell'} {question}")

    def ask_meaning(self, role: Role, cause: str) -> None:
        """Once for each role."""
        if role in self._meanings_asked:
            return
        self._meanings_asked.add(role)
        title, choices = self.titles[self.places[role]], []
        for key, meaning in role.meanings.items():
            titles = {key: title} | ({"count": "NAME"} if key.endswith("_each") else {})
            choices.append(f"if it is {meaning}, say {self.questions.column(**titles)}")
        self.ask(f"{cause}: {'; '.join(choices)}")

    def text(self, row: int) -> str:
        """What a row says, in short."""
        return " ".join(filter(None, self.sheet.texts(row)))[:60]

    def skip(self, rows: Iterable[int], reason: str) -> None:
        """Say in the report that these rows are left out."""
        for row in rows:
            self.report.skipped_rows.append(
                SkippedRow(self.sheet.number(row), reason, self.text(row))
            )
