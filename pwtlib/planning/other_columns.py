"""A column without a role comes through to the plan, unless it could select or scale the rows."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from statistics import mode

import numpy as np

from .._support.arrays import Floats
from .header import PICKUP, places_of
from .numbers import read_number
from .questions import some_of
from .sheet import HEAD, UNCOMPUTED, Cell, tidy_all
from .table import Table
from .vocabulary import ITEM, PER, PROFIT, bare, words

COLOURS = "colours"  # the user can ignore them, as if they were a column
MOST_FLAGS = 4  # values in a column such as Status
FEW = 10  # values that a line of the report spells out
_SMALL_WHOLE = re.compile(r"\d{1,3}([.,]0{1,2})?")
_ASIDE = (
    r"[(（\[][^\W\d_][^\d\n()（）]+[)）\]]| [-–—] [^\W\d_]"  # as in "Malt (off)" or "Malt - off"
)


def other_columns(table: Table, route: Set[str]) -> dict[str, Sequence[Cell]]:
    """The titled ones, by their titles. `route` has the stops' bare names."""
    titles = [table.title(place) for place in range(len(table.titles))]
    ignored = {place for title in table.wanted.ignored for place in places_of(title, titles)}
    if ITEM in table.places and table.places[ITEM] not in ignored:
        names = [table.items[row] for row in table.rows.tolist()]
        if marked := _marked(table, names):
            _ask_which_count(table, f"the mark on {some_of(marked)}", titles[table.places[ITEM]])
    if not places_of(COLOURS, table.wanted.ignored):
        _ask_about_colours(table)
    uncomputed = {k for (_, k), doubt in table.sheet.cell_doubts.items() if doubt == UNCOMPUTED}
    columns: dict[str, Sequence[Cell]] = {}
    for place in table.free_places():
        title, cells = titles[place], table.cells(place)
        texts = tidy_all(cells)
        values = list(dict.fromkeys(texts))
        doubt = f"has a cell that {UNCOMPUTED}" if place in uncomputed else ""
        if place not in ignored and (doubt := doubt or _doubt(table, title, texts, values, route)):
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


def _marked(table: Table, texts: list[str]) -> list[str]:
    """A few texts may carry a flag: an aside, or the sign that starts a footnote."""
    footnotes = {one.text[:1] for one in table.report.skipped_rows} & set("*†‡#!?")
    mark = re.compile("|".join([_ASIDE, *map(re.escape, footnotes)]))
    marked = list(filter(mark.search, texts)) if mark.search("\n".join(texts)) else []
    return marked if 2 * len(marked) <= len(texts) else []


def _ask_about_colours(table: Table) -> None:
    rows = table.rows.tolist() if table.sheet.colours else []
    colours = [table.sheet.colours.get(row, "") for row in rows]
    are_stripes = len(colours) > 3 and colours[2:] == colours[:-2]
    if len(set(colours)) > 1 and not are_stripes:
        usual = mode(colours)
        odd = [str(table.sheet.number(row)) for row, one in zip(rows, colours) if one != usual]
        _ask_which_count(table, f"the colour or comment of row {some_of(odd)}", COLOURS)


def _ask_which_count(table: Table, what: str, title: str) -> None:
    fix = f"{_deleting(table)}, and then say {table.questions.option('ignore', title)}"
    table.ask(f"{what} may say which rows count. {fix}")


def _deleting(table: Table) -> str:
    if table.wanted.name == "goods":
        return "Delete any goods that do not count"
    return "Delete any stop that is dropped, and correct the distances for the route that remains"


def _doubt(table: Table, title: str, texts: list[str], values: list[str], route: Set[str]) -> str:
    """How a column could change the plan, and what to do then. Empty if it could not."""
    is_goods, filled = table.wanted.name == "goods", list(filter(None, values))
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
        if numbers.max() <= 2 * len(texts) or not (numbers % 10).any():
            return "may be the order of the stops. If so, sort the rows by it"
    if _names_other_stops(table, texts[:HEAD], route):
        return f"names stops too. {_if_these_are_the_stops(table, title)}"
    if marked := _marked(table, texts):
        return f"has a mark on {some_of(marked)}. {_deleting(table)}"
    if _is_flag(title, texts, values):
        cause = "may say which rows count, or what their numbers mean"
        return f"{cause}. {_deleting(table)}, and give all numbers one meaning"
    return _doubt_about_orders(table, title, texts, values) if is_goods else ""


def _doubt_about_orders(table: Table, title: str, texts: list[str], values: list[str]) -> str:
    if twice := _given_twice(table, texts, values):
        return f"has {twice!r} twice for one good. If that is one order, delete a row"
    if _is_money(table, title, next(filter(None, values))):
        return "holds money too. If it is paid or charged for a good, work it into the fee"
    return ""


def _if_these_are_the_stops(table: Table, title: str) -> str:
    if table.wanted.name == "stops":
        return f"If the legs start there, say {table.questions.column(stop=title)}"
    fix = f"If the goods wait there, say {table.questions.column(**{PICKUP: title})}"
    return f"{fix}. A plan keeps all goods aboard to the end of the route"


def _is_flag(title: str, texts: list[str], values: list[str]) -> bool:
    """Whether a column sorts the rows into kinds, or says something of just some of them."""
    if len(values) == 1:
        return not PER.isdisjoint(words(values[0])[:1])  # such as "per tonne"
    has_few_values = len(values) <= MOST_FLAGS and len(values) < len(texts)
    has_usual_value = len(values) < len(texts) and 2 * texts.count(mode(texts)) > len(texts)
    has_remarks = "" in values and any(value.count(" ") > 1 for value in values)
    return has_few_values or has_usual_value or has_remarks or "status" in words(title)


def _given_twice(table: Table, texts: list[str], values: list[str]) -> str:
    """Where nearly all values differ, as order numbers do, one that the same good has twice."""
    if not 0 < 5 * (len(texts) - len(values)) < len(texts):
        return ""
    goods = Counter(zip(texts, table.pick(table.stops), table.pick(table.items)))
    return next((text for (text, _, _), count in goods.items() if count > 1 and text), "")


def _is_money(table: Table, title: str, first: str) -> bool:
    """Whether a column of numbers names the fee's currency, in its title or its first cell."""
    if PROFIT not in table.places or not read_number(first, PROFIT).by_mark:
        return False
    place = table.places[PROFIT]
    fee = " ".join([table.titles[place], *table.sample(place)[:1]])
    return not PROFIT.units_in(fee).isdisjoint(PROFIT.units_in(f"{title} {first}"))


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
