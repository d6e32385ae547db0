"""A column without a role comes through to the plan, unless it could select or scale the rows."""

import re
from collections.abc import Sequence, Set
from itertools import pairwise
from statistics import mode

import numpy as np

from .._support.arrays import Floats
from .header import PICKUP, places_of
from .lookalikes import given_twice
from .marks import advice_on_deleting, marked
from .numbers import read_number
from .questions import some_of
from .sheet import HEAD, UNCOMPUTED, Cell, tidy, tidy_all
from .table import Table
from .vocabulary import PER, PROFIT, WEIGHT, Role, bare, words

MOST_FLAGS = 4  # values in a column such as Status
FEW = 10  # values that a line of the report spells out
_MAY_BE_THE_ORDER = "may be the order of the stops. If so, sort the rows by it"
_SMALL_WHOLE = re.compile(r"\d{1,3}([.,]0{1,2})?")
_CLOCK = re.compile(r"\d?\d:\d\d(:\d\d)?")


def other_columns(table: Table, route: Set[str]) -> dict[str, Sequence[Cell]]:
    """The titled ones, by their titles. `route` has the stops' bare names."""
    titles = [table.title(place) for place in range(len(table.titles))]
    ignored = {place for title in table.wanted.ignored for place in places_of(title, titles)}
    uncomputed = {k for (_, k), doubt in table.sheet.cell_doubts.items() if doubt == UNCOMPUTED}
    columns: dict[str, Sequence[Cell]] = {}
    for place in table.free_places():
        title, cells = titles[place], table.cells(place)
        texts = tidy_all(cells)
        values = list(dict.fromkeys(texts))
        doubt = f"has a cell that {UNCOMPUTED}" if place in uncomputed else ""
        if place not in ignored and (doubt := doubt or _doubt(table, place, texts, values, route)):
            fix = f"If it has no bearing on the plan, say {table.questions.option('ignore', title)}"
            unless = "" if table.is_complete else ", unless it is a NAME above,"
            table.ask(f"the column {title!r} ({some_of(values)}){unless} {doubt}. {fix}")
        table.report.ignored_columns.append(title)
        if 0 < len(filled := list(filter(None, values))) <= FEW:
            table.report.ignored_values[title] = filled
        if table.titles[place]:
            is_taken = title in (*columns, "item", "stop")
            columns[f"{title} ({place + 1})" if is_taken else title] = cells
    return columns


def _doubt(table: Table, place: int, texts: list[str], values: list[str], route: Set[str]) -> str:
    """How a column could change the plan, and what to do then. Empty if it could not."""
    is_goods, title = table.wanted.name == "goods", table.title(place)
    filled = list(filter(None, values))
    if not filled:
        return ""
    if all(_SMALL_WHOLE.fullmatch(value) for value in filled):
        numbers = np.array([float(text.replace(",", ".")) for text in texts if text])
        if values == ["1"] or _counts_the_rows(numbers, len(texts), may_fall=is_goods):
            return ""
        if is_goods:
            each = table.questions.column(count=title, weight_each="NAME", profit_each="NAME")
            fix = f"If the weight or the fee is for one piece, say so, as in {each}"
            return f"may count pieces, or say which rows count. Delete any that do not. {fix}"
        if len(filled) > 1 and (numbers.max() <= 2 * len(texts) or not (numbers % 10).any()):
            return _MAY_BE_THE_ORDER
    if _names_other_stops(table, texts[:HEAD], route):
        return f"names stops too. {_if_these_are_the_stops(table, title)}"
    if found := marked(table, texts) or list(filter(_is_sentence, values)):
        return f"may say which rows count, in {some_of(found, 3)}. {advice_on_deleting(table)}"
    if _is_flag(title, texts, values):
        cause = "may say which rows count, or what their numbers mean"
        return f"{cause}. {advice_on_deleting(table)}, and give all numbers one meaning"
    if is_goods:
        return _doubt_about_goods(table, place, texts)
    return _doubt_about_times(texts)


def _doubt_about_goods(table: Table, place: int, texts: list[str]) -> str:
    if not table.is_complete:  # this column may yet get a role
        return ""
    if twice := [texts[k] for k in given_twice(table, texts)]:
        fix = "If that is one order, merge its rows into one with the current weight and fee"
        return f"has {twice[0]!r} twice for one good. {fix}"
    if "%" in _text_with_unit(table, place):
        return "holds percentages. If they change the fee or the weight, work them into that"
    for role, name in ((PROFIT, "fee"), (WEIGHT, "weight")):
        if _shares_unit(table, place, role):
            return f"has the unit of the {name}. If it adds to that or takes from it, work it in"
    return ""


def _doubt_about_times(texts: list[str]) -> str:
    """Times of day that do not rise along the route. They may pass midnight once."""
    times = [text.zfill(5) for text in texts if text]
    falls = sum(later < earlier for earlier, later in pairwise([*times, times[0]]))
    is_unsorted = falls > 1 and all(map(_CLOCK.fullmatch, times))
    return _MAY_BE_THE_ORDER if is_unsorted else ""


def _text_with_unit(table: Table, place: int) -> str:
    """All that may name a column's unit: its title, and its first cell as it is shown."""
    column = table.sheet.columns[place]
    row = next((row for row in map(int, table.rows) if tidy(column[row])), table.header_row)
    text = tidy(column[row])
    roles = (PROFIT,) if text[:1].isalpha() else (PROFIT, WEIGHT)  # T1 is not a tonne
    has_number = any(read_number(text.rstrip("%"), role).by_mark for role in roles)
    shown = table.titles[place], text, table.sheet.units.get((row, place), "")
    return " ".join(shown) if has_number else ""


def _shares_unit(table: Table, place: int, role: Role) -> bool:
    own, other = (role.units_in(_text_with_unit(table, one)) for one in (table.places[role], place))
    return not own.isdisjoint(other)


def _if_these_are_the_stops(table: Table, title: str) -> str:
    if table.wanted.name == "stops":
        return f"If the legs start there, say {table.questions.column(stop=title)}"
    fix = f"If the goods wait there, say {table.questions.column(**{PICKUP: title})}"
    return f"{fix}. A plan keeps all goods aboard to the end of the route"


def _is_flag(title: str, texts: list[str], values: list[str]) -> bool:
    """Whether a column sorts the rows into kinds, or singles some out."""
    if len(values) == 1:
        return not PER.isdisjoint(words(values[0])[:1])  # such as "per tonne"
    has_few_values = len(values) <= MOST_FLAGS and len(values) < len(texts)
    has_usual_value = len(values) < len(texts) and 2 * texts.count(mode(texts)) > len(texts)
    return has_few_values or has_usual_value or "status" in words(title)


def _is_sentence(text: str) -> bool:
    """Four words or more, and not with the capitals of a name or an address."""
    said = text.split()
    return len(said) > 3 and sum(word.isalpha() and not word.istitle() for word in said) > 1


def _counts_the_rows(numbers: Floats, rows: int, may_fall: bool) -> bool:
    """As 1, 2, 3 does, or 10, 20, 30. The rows of a route must not be counted backwards."""
    steps = set(np.diff(numbers))
    is_steady = steps in ({1}, {10}) or (may_fall and steps == {-1} and rows > 3)
    starts_a_count = rows > 5 or numbers[0] in (0, 1, 10)  # a few pallets may be 2, 3 and 4
    return is_steady and starts_a_count and 4 * len(numbers) > 3 * rows


def _names_other_stops(table: Table, texts: list[str], route: Set[str]) -> bool:
    """Whether most are stops, and not just each row's own or, on the route, its next."""
    names = [bare(text) for text in texts]
    own = [bare(table.stops[row]) for row in table.rows[:HEAD]]
    is_next = table.wanted.name == "stops" and names[:-1] == own[1:]
    return 2 * sum(name in route for name in names) > len(names) and names != own and not is_next
