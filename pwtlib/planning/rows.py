"""Tell the stops and the goods from the other rows, or ask.

A row may also be blank, the header again, a remark without numbers, or a total that adds up.
"""

import re
from collections.abc import Callable, Set

import numpy as np

from .._support.arrays import Bools, Floats
from .numbers import read_number
from .sheet import tidy
from .table import Table
from .vocabulary import COUNT, ITEM, STOP, TOTAL, Role, words

TOLERANCE = 0.005  # a total may be typed, from rounded figures
BLANK, HEADER, REMARK, SUM = "blank", "the header again", "a remark", "a total"
TITLE = "above the header"


def is_close(one: Floats | float, other: Floats | float) -> Bools:
    return np.asarray(np.abs(one - other) <= TOLERANCE * np.abs(other))


def says_total(text: str) -> bool:
    return not TOTAL.isdisjoint(words(text))


def keep_whole_rows(
    table: Table, is_whole: Bools, known: Set[str], judge: Callable[[int], str]
) -> None:
    """Narrow the table's rows down to the whole ones, and skip or ask about each of the others.

    `known` are the stops that the other sheet names. For a row that is not whole, `judge` may give
    a reason to skip it.
    """
    table.skip((row for row in range(table.header_row) if table.text(row)), TITLE)
    others = table.rows[~is_whole[table.rows]].tolist()
    table.rows = table.rows[is_whole[table.rows]]
    sums = {role: np.cumsum(np.append(0, table.numbers[role][table.rows])) for role in added(table)}
    last_whole = table.rows[-1] if len(table.rows) else 0
    remarks: list[int] = []  # since the last whole row or header
    is_below_blank, previous = False, -1
    for row in others:
        if row != previous + 1:
            _ask_about_headings(table, remarks)
            remarks, is_below_blank = [], False
        previous = row
        if any((row, place) in table.sheet.cell_doubts for place in _numeric_places(table)):
            _ask_about_numbers(table, row)
            continue
        kind = _kind_without_content(table, row) or judge(row)
        kind = kind or _total_or_remark(table, row, sums, known, is_below_blank)
        if kind == REMARK and row < last_whole:
            remarks.append(row)
        elif kind == HEADER:
            remarks = [one for one in remarks if _is_title_of_another_table(table, one)]
        if kind and kind != BLANK:
            table.skip([row], kind)
        is_below_blank |= kind in (BLANK, SUM)
    _ask_about_headings(table, remarks)
    _ask_about_looks(table)
    _ask_about_lengths(table)


def added(table: Table) -> list[Role]:
    """The roles whose numbers a total would add up. It would not add rates."""
    rates = "weight_each", "profit_each", "profit_per_weight"
    return [role for role in table.numbers if role is COUNT or table.meaning(role) not in rates]


def has_numbers(table: Table) -> Bools:
    """Which rows have a number for each role."""
    return np.asarray(~np.isnan(list(table.numbers.values())).any(axis=0))


def _kind_without_content(table: Table, row: int) -> str:
    """Whether a row is blank, the header again, or a template's zeros."""
    texts = table.sheet.texts(row)
    if not any(texts):
        return BLANK
    if [text.casefold() for text in texts] == [title.casefold() for title in table.titles]:
        return HEADER
    numbers = [numbers[row] for numbers in table.numbers.values()]
    is_unused = table.stops[row] in ("", "0", "-") and table.items[row] in ("", "0", "-")
    return "only zeros" if is_unused and 0 in numbers and np.nansum(numbers) == 0 else ""


def _total_or_remark(
    table: Table, row: int, sums: dict[Role, Floats], known: Set[str], is_below_blank: bool
) -> str:
    """What a row is that is no whole stop or good. If it is neither of these, we ask."""
    name = table.stops[row]
    numbers = {role: table.numbers[role][row] for role in table.numbers}
    filled = [role for role in sums if not np.isnan(numbers[role])]
    texts = table.sheet.texts(row)
    is_labelled = any(map(says_total, texts))
    if np.isnan(list(numbers.values())).all():
        has_text = any(texts[place] for place in _numeric_places(table))
        is_aside = is_below_blank or is_labelled or any(text.endswith(":") for text in texts)
        if (is_aside or not has_text) and (name not in known or is_labelled):
            return REMARK
    else:
        above = int(table.rows.searchsorted(row))
        is_nameless = sum(map(bool, texts)) == np.isfinite(list(numbers.values())).sum()
        if is_labelled or is_nameless:
            adds_up = all(_is_sum_of_last(numbers[one], sums[one][: above + 1]) for one in filled)
            if adds_up and not _may_be_a_twin(table, row, above, known):
                return SUM
            fix = "delete it if it is a total" + (f", or {keeping(table, row)}" if name else "")
            table.ask_row(row, f"is not plainly the sum of the rows above it: {fix}")
            return ""
        adds_up = all(is_close(numbers[role], sums[role][above]) for role in filled)
        if filled and adds_up and above > 1 and name not in known:
            return SUM
    if not _ask_about_numbers(table, row):
        fault = "is not on the route" if name else "is no stop"
        fix = "name the stop as the route spells it, or delete the row if it does not count"
        table.ask_cell(row, STOP, f"{fault}: {fix}")
    return ""


def _may_be_a_twin(table: Table, row: int, above: int, known: Set[str]) -> bool:
    """Whether a row such as "Total oil" may be a good that happens to equal the one above it."""
    own_words = set(words(table.items[row])) - TOTAL - set(words(table.stops[row]))
    if not (above and own_words and table.stops[row] in known):
        return False
    return all(numbers[row] == numbers[table.rows[above - 1]] for numbers in table.numbers.values())


def _is_sum_of_last(number: float, sums: Floats) -> bool:
    """Whether a number is the sum of the last few rows, given the sums from the first row on."""
    start = int(sums.searchsorted(sums[-1] - number))
    return bool(is_close(sums[-1] - sums[max(start - 1, 0) : start + 1], number).any())


def label(table: Table, row: int) -> str:
    """The name by which the user can `keep` a row."""
    if table.wanted.name == "stops":
        return table.stops[row]
    return table.items[row] or str(table.sheet.number(row))


def keeping(table: Table, row: int) -> str:
    """What to do if a row that looks like a total is none."""
    option = table.questions.option("keep", label(table, row))
    return f"say {option} if it is one of the {table.wanted.name}"


def _numeric_places(table: Table) -> list[int]:
    return [table.places[role] for role in table.numbers]


def _ask_about_numbers(table: Table, row: int) -> bool:
    """Ask about the first cell of a row that lacks its number, if there is one."""
    for role, numbers in table.numbers.items():
        if doubt := table.sheet.cell_doubts.get((row, table.places[role])):
            table.ask_cell(row, role, doubt)
            return True
        if np.isnan(numbers[row]):
            table.ask_cell(row, role, f"is not a number from 0 up: {_mending(table, row, role)}")
            return True
    return False


def _mending(table: Table, row: int, role: Role) -> str:
    """What to do about a cell that lacks its number."""
    text, fix = table.sheet.texts(row)[table.places[role]], "give it one, or delete the row"
    if re.search(r"[-−(]\D*\d|\d-", text):
        return f"{fix}, together with any row that it reverses"
    if (row, table.places[role]) in table.sheet.merged:
        return "it is merged with the cell above, so make one row of those that go together"
    if not text and table.wanted.name == "goods":
        fix = f"add up the rows that travel together into one. If this one stands alone, {fix}"
    if row == table.header_row + 1:
        return f"if the row has units or titles, move those into the header. Otherwise {fix}"
    return fix


def _is_title_of_another_table(table: Table, remark: int) -> bool:
    """A page break has the header again too. But its remarks count pages, or repeat the title."""
    text = table.text(remark)
    is_known = text in map(table.text, range(table.header_row))
    counts_pages = "page" in words(text) or re.search(r"\b[1-9]\d? \S+ [1-9]\d?$", text)
    return not table.text(remark - 1) and not is_known and not counts_pages


def _ask_about_headings(table: Table, remarks: list[int]) -> None:
    """A remark with rows below it may be a heading such as "Cancelled"."""
    for row in remarks:
        fix = "delete those that should not count, and then delete this row or complete it"
        table.ask_row(row, f"has no numbers, and may be a heading for the rows below: {fix}")


def _ask_about_looks(table: Table) -> None:
    counts = np.zeros(table.height + 1, bool)
    counts[table.rows] = True
    then = ". If a stop goes, correct the distances" if table.wanted.name == "stops" else ""
    for row, doubt in sorted(table.sheet.row_doubts.items()):
        if counts[min(row, table.height)]:
            table.ask_row(row, doubt + then)
    roles = {place: role for role, place in table.places.items() if role is not ITEM}
    for (row, place), doubt in table.sheet.cell_doubts.items():
        if counts[row] and place in roles:
            table.ask_cell(row, roles[place], doubt)


def _ask_about_lengths(table: Table) -> None:
    """In CSV, a separator within a cell makes its row longer than others, and shifts the rest."""
    columns = table.sheet.columns
    if not table.sheet.separator or None not in columns[-1] or not len(table.rows):
        return
    lengths = np.sum([[cell is not None for cell in column] for column in columns], axis=0)
    role = max(table.numbers, key=table.places.__getitem__)
    shortest = min(lengths[table.header_row], lengths[table.rows].min())
    for row in table.rows[lengths[table.rows] > shortest].tolist():
        is_beyond = any(tidy(column[row]) for column in columns[lengths[table.header_row] :])
        if is_beyond or read_number(columns[table.places[role] + 1][row], role).by_mark:
            fix = "put quotes round a cell with a separator in it, or give all rows one length"
            table.ask_row(row, f"has more cells than the header or other rows: {fix}")
