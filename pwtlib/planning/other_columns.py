"""A column without a role comes through to the plan, unless it could select or scale the rows."""

import re
from collections.abc import Sequence, Set

import numpy as np

from .header import PICKUP, places_of
from .questions import some_of
from .sheet import HEAD, Cell, tidy_all
from .table import Table
from .vocabulary import PER, bare, words

MOST_FLAGS = 4  # values in a column such as Status
FEW = 10  # values that a line of the report spells out
_SMALL_WHOLE = re.compile(r"\d{1,3}([.,]0{1,2})?")


def other_columns(table: Table, route: Set[str]) -> dict[str, Sequence[Cell]]:
    """The titled ones, by their titles. `route` has the stops' bare names."""
    titles = [table.title(place) for place in range(len(table.titles))]
    ignored = {place for title in table.wanted.ignored for place in places_of(title, titles)}
    columns: dict[str, Sequence[Cell]] = {}
    for place in table.free_places():
        title, cells = titles[place], table.cells(place)
        texts = tidy_all(cells)
        values = list(dict.fromkeys(texts))
        if place not in ignored and (doubt := _doubt(table, title, texts, values, route)):
            fix = f"If it has no bearing on the plan, say {table.questions.option('ignore', title)}"
            table.ask(f"the column {title!r} ({some_of(values)}) has no role, and {doubt}. {fix}")
        table.report.ignored_columns.append(title)
        if 0 < len(filled := list(filter(None, values))) <= FEW:
            table.report.ignored_values[title] = filled
        if table.titles[place]:
            is_taken = title in (*columns, "item", "stop")
            columns[f"{title} ({place + 1})" if is_taken else title] = cells
    return columns


def _doubt(table: Table, title: str, texts: list[str], values: list[str], route: Set[str]) -> str:
    """How a column could change the plan, and what to do then. Empty if it could not."""
    is_goods, filled = table.wanted.name == "goods", list(filter(None, values))
    if not filled:
        return ""
    if all(_SMALL_WHOLE.fullmatch(value) for value in filled):
        if _is_order(texts, is_goods) or values == ["1"]:
            return ""
        if not is_goods:
            return "may be an order. If so, sort the rows by it"
        each = table.questions.column(count=title, weight_each="NAME", profit_each="NAME")
        fix = f"If the weight or the fee is for one piece, say so, as in {each}"
        return f"may count pieces, or say which rows count. Delete any that do not. {fix}"
    if _names_other_stops(table, texts[:HEAD], route):
        if is_goods:
            fix = f"If the goods wait there, say {table.questions.column(**{PICKUP: title})}"
            return f"names stops too. {fix}. A plan keeps all goods aboard to the end of the route"
        return f"names stops too. If the legs start there, say {table.questions.column(stop=title)}"
    is_flag = 2 <= len(values) <= MOST_FLAGS and len(values) < len(texts)
    singles_out_rows = 2 * texts.count("") > len(texts)
    is_basis = len(values) == 1 and not PER.isdisjoint(words(values[0])[:1])
    if is_flag or singles_out_rows or is_basis:
        cause = "may say which rows count, or what their numbers mean"
        return f"{cause}. Delete the rows that do not count, and give all numbers one meaning"
    return ""


def _is_order(texts: list[str], may_fall: bool) -> bool:
    """Whether numbers only count the rows: 1, 2, 3, or 10, 20, 30."""
    steps = set(np.diff([float(text.replace(",", ".") or "nan") for text in texts]))
    return steps in ({1}, {10}) or (may_fall and steps == {-1} and len(texts) > 3)


def _names_other_stops(table: Table, texts: list[str], route: Set[str]) -> bool:
    """Whether most are stops, and not just each row's own or, on the route, its next."""
    names = [bare(text) for text in texts]
    own = [bare(table.stops[row]) for row in table.rows[:HEAD]]
    is_next = table.wanted.name == "stops" and names[:-1] == own[1:]
    return 2 * sum(name in route for name in names) > len(names) and names != own and not is_next
