"""Where a table goes on, and where it ends.

The rule: a table ends. What follows its grand total is outside it. A second header is a page break
if it repeats the first, and otherwise starts a second table. A block after a gap is in doubt.

Only rows that are not `Table.linked` are ever taken for clutter here.
"""

import re

import numpy as np

from .._support.arrays import Bools
from .._support.checks import InputError
from .cells import HEAD
from .entries import Table
from .finding import Judge
from .values import is_number
from .vocabulary import words

_DIGITS = re.compile(r"\d+")


def repeated_headers(table: Table, judges: tuple[Judge, ...]) -> list[int]:
    """The entries that repeat the header. Raises InputError for the header of another table."""
    titles = _pattern(table, table.header.rows.start)
    repeats = []
    for entry in np.flatnonzero(~table.linked & lacks_numbers(table).all(axis=1)).tolist():
        row = int(table.rows[entry])
        if _pattern(table, row) == titles:
            repeats.append(entry)
        elif any(judge(table.sheet.texts(row), []).complete for judge in judges):
            refuse_second_table(table, entry)
    return repeats


def refuse_second_table(table: Table, entry: int) -> None:
    where = f"{table.sheet.origin}, row {table.row_number(entry)}"
    fix = "give each a sheet of its own"
    raise InputError(f"{where}: the sheet holds two tables, and the second starts here: {fix}")


def page_breaks(table: Table, repeats: list[int]) -> dict[int, str]:
    """The repeated headers, the footers just above them, and all rows that look like those."""
    if not repeats:
        return {}
    furniture = {_pattern(table, row) for row in range(min(table.header.rows.stop, HEAD + 1))}
    for entry in repeats:
        while entry > 0 and not table.linked[entry - 1] and _lacks_a_bare_number(table, entry - 1):
            entry -= 1
            furniture.add(_pattern(table, int(table.rows[entry])))
    return {
        entry: "a page's header or footer"
        for entry in np.flatnonzero(~table.linked).tolist()
        if _lacks_a_bare_number(table, entry)
        and _pattern(table, int(table.rows[entry])) in furniture
    }


def skip_struck_rows(table: Table, may_skip: bool) -> None:
    """A good that is struck through is withdrawn. For a stop, the new leg is unknown."""
    struck_rows = {row for row, _ in table.sheet.struck}
    skipped = {}
    for entry in np.flatnonzero(np.isin(table.rows, list(struck_rows))).tolist():
        row = int(table.rows[entry])
        texts = table.sheet.texts(row)
        places = {role: column.place for role, column in table.header.columns.items()}
        struck = [role for role, place in places.items() if (row, place) in table.sheet.struck]
        plain = [role for role, place in places.items() if texts[place] and role not in struck]
        if struck and may_skip and set(plain) <= {"stop"}:  # a stop may serve the rows below too
            skipped[entry] = "struck through"
        elif struck:
            fix = "delete the row" if may_skip else "delete the row and correct the leg above it"
            table.refuse(entry, struck[0], f"is struck through: {fix}, or remove the stroke")
    table.skip(skipped)


def note_blocks_without_goods(route: Table) -> None:
    """After a blank row, labels beside numbers may be settings or results, and no stops."""
    starts = np.flatnonzero(np.diff(route.rows) > 1) + 1
    for block in np.split(np.arange(len(route)), starts)[1:]:
        if not route.linked[block].any():
            route.note(block, "read as stops, though they stand apart and no goods wait there")


def lacks_numbers(table: Table) -> Bools:
    """By entry and role, whether the cell holds no number."""
    lacking: Bools = np.isnan(np.column_stack(list(table.numbers.values())))
    return lacking


def _lacks_a_bare_number(table: Table, entry: int) -> bool:
    """A cell such as "Page 2" does not count as one."""
    row = table.rows[entry]
    cells = (table.sheet.columns[table.header.columns[role].place][row] for role in table.numbers)
    return not all(is_number(cell) and not str(cell)[:3].isalpha() for cell in cells)


def _pattern(table: Table, row: int) -> tuple[str, ...]:
    """What "Page 1 of 2" and "Page 2 of 2" share."""
    return tuple(_DIGITS.sub("0", " ".join(words(text))) for text in table.sheet.texts(row))
