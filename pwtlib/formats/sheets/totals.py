"""Step 3, continued: tell totals and remarks from stops and goods.

A row is a total if its numbers are the sums of rows above it, and its label says so or it has none.
No list of words is complete, so where only the sums say so, we ask or at least tell.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...checks import MAX_VALUE, Bools, Floats, Ints
from .rows import Table
from .vocabulary import BESIDE_TOTAL, CURRENCIES, DISTANCE_UNITS, TOTAL, WEIGHT_UNITS, words

TOLERANCE = 0.005  # totals are often rounded
_NESTED = 30  # subtotals that one sum may span, unless it counts from the top
_UNITS = CURRENCIES.keys() | DISTANCE_UNITS.keys() | WEIGHT_UNITS.keys()
_STEMS = {word for word in TOTAL if not any(other in word for other in TOTAL - {word})}
_SETTLE = "delete the row if it is a total"
_RATES = ("weight_each", "profit_each", "profit_per_weight", "distance_from_start")


def mentions_total(label: str) -> bool:
    """As "Total oil" does."""
    return not TOTAL.isdisjoint(words(label))


def says_total(label: str, stop: str = "") -> bool:
    """Whether a label says "total" and no more, as "Grand total (t)" or "Leeds subtotal" do."""
    said = set(_without(stop, label).split())
    return bool(said & TOTAL) and said <= TOTAL | BESIDE_TOTAL | _UNITS


def is_among(names: list[str], known: set[str]) -> Bools:
    """Which names are among some that are given in small letters."""
    distinct = set(names)
    found = {name for name in distinct if name.casefold() in known}
    if found == distinct:
        return np.ones(len(names), dtype=bool)
    return np.fromiter(map(found.__contains__, names), dtype=bool, count=len(names))


def mentioning_totals(labels: list[str]) -> Bools:
    """`mentions_total` for a whole column, quickly."""
    text = "\n".join(labels).casefold()
    stems = [stem for stem in _STEMS if stem in text]
    found = np.zeros(len(labels), dtype=bool)
    for entry, label in enumerate(text.split("\n") if stems else ()):
        found[entry] = any(stem in label for stem in stems) and mentions_total(labels[entry])
    return found


class _Goods(NamedTuple):
    """The rows of goods, in runs with one stop. Each field has an entry for each row."""

    stops: list[str]
    items: list[str]  # empty names if the sheet has no such column
    on_route: Bools
    starts_run: Bools
    ends_run: Bools
    sums_above: Ints  # how many rows of its run lie above it, if it is their sum, and else 0
    sums_below: Ints

    def label(self, entry: int) -> str:
        """What "Sum 1" and "Sum 2, Leeds" share. Only a good without a name has an empty one."""
        if not self.items[entry]:
            return ""
        return _without(self.stops[entry], self.items[entry]) or "a number"


def skip_subtotals_at_stops(table: Table, on_route: set[str]) -> None:
    """Skip the goods that are really subtotals, under a stop's own name."""
    if len(table) == 0:
        return
    goods = _in_runs(table, on_route)
    totals = _labelled_subtotals(table, goods)
    for summands, at_edge in (
        (goods.sums_above, goods.ends_run),
        (goods.sums_below, goods.starts_run),
    ):
        by_label = defaultdict(list)
        for entry in np.flatnonzero((summands > 0) & at_edge & goods.on_route).tolist():
            if entry not in totals:
                by_label[goods.label(entry)].append(entry)
        for entries in by_label.values():
            if summands[entries].max() > 1:  # or else they are twins
                totals |= _unlabelled_subtotals(table, goods, entries)
    table.skip(dict.fromkeys(sorted(totals), "a total"))


def _in_runs(table: Table, on_route: set[str]) -> _Goods:
    stops = table.names("stop")
    items = table.names("item") if "item" in table.header.columns else [""] * len(table)
    names = np.array(stops, dtype=object)
    starts = np.append(True, names[1:] != names[:-1])
    ends = np.append(starts[1:], True)
    amounts = _amounts(table)
    above = _summands(amounts, starts)
    below = _summands(amounts[::-1], ends[::-1])[::-1]
    return _Goods(stops, items, is_among(stops, on_route), starts, ends, above, below)


def _labelled_subtotals(table: Table, goods: _Goods) -> set[int]:
    totals = set()
    for entry in np.flatnonzero(mentioning_totals(goods.items) & goods.on_route).tolist():
        summands = max(goods.sums_above[entry], goods.sums_below[entry])
        if summands > 1 or says_total(goods.items[entry], goods.stops[entry]):
            if summands == 0 and _has_numbers(table, entry):
                cause = "reads like a total, but is not the sum of its stop's other rows"
                table.refuse(entry, "item", f"{cause}: {_SETTLE}, or rename it")
            totals.add(entry)
    return totals


def _unlabelled_subtotals(table: Table, goods: _Goods, entries: list[int]) -> set[int]:
    """Judge rows that share a label that we do not know, or have none, and all add up.

    One good may be the sum of its neighbours by chance. So it takes a pattern to refuse the sheet:
    a label that stands on several such rows and on no other.
    """
    has_names = any(goods.items)
    is_nameless = not any(goods.items[entry] for entry in entries)
    if not has_names:
        is_pattern = len(entries) == goods.starts_run.sum()
    else:
        is_pattern = (is_nameless or len(entries) > 1) and _label_is_only_on(entries, goods)
    if is_pattern and is_nameless and has_names:
        return set(entries)
    entry = max(entries, key=lambda entry: goods.sums_above[entry] + goods.sums_below[entry])
    cause = "is the sum of its stop's other rows"
    if is_pattern and len(entries) > 1:
        fix = "delete such totals, or if they are goods, move one in among its stop's others"
        table.refuse(entry, "weight", f"{cause}, and so are {len(entries) - 1} more: {fix}")
    if not any(cause in note for note in table.report.notes):  # one example is enough
        table.report.notes.append(f"row {table.row_number(entry)} {cause}: {_SETTLE}")
    return set()


def _label_is_only_on(entries: list[int], goods: _Goods) -> bool:
    others = np.setdiff1d(np.flatnonzero(goods.on_route), entries).tolist()
    return goods.label(entries[0]) not in map(goods.label, others)


def skip_totals_without_a_stop(table: Table, at_a_stop: Bools) -> None:
    """Skip the totals and remarks among the rows that are not `at_a_stop`, and leave the others."""
    if at_a_stop.all():
        return
    names = [table.names(role) for role in ("item", "stop") if role in table.header.columns]
    skipped = {}
    like_one_row = {}  # the subtotal of a single row, or its twin? Its label decides in the end
    labels_of_totals = {""} if len(names) > 1 or "distance" in table.numbers else set()
    for entry, summands in _summands_from_totals(_amounts(table), at_a_stop).items():
        cells = [column[entry] for column in names]
        stop_above = names[-1][entry - 1] if entry else ""
        label = (_without(stop_above, " ".join(cells)) or "a number") if any(cells) else ""
        has_gap = "" in cells
        is_said = any(says_total(cell, stop_above) for cell in cells)
        is_mentioned = any(map(mentions_total, cells))
        if not _has_numbers(table, entry):
            if is_mentioned or (has_gap and not table.has_uncomputed(entry)):
                skipped[entry] = "a total or remark"
        elif (summands > 1 and (has_gap or is_mentioned)) or (summands == 1 and is_said):
            skipped[entry] = "a total"
            labels_of_totals.add(label)
        elif summands == 1 and has_gap:
            like_one_row[entry] = label
        elif is_said and has_gap:
            skipped[entry] = "a total, though not the sum of the rows above"
    for entry, label in like_one_row.items():
        if label in labels_of_totals:
            skipped[entry] = "a total"
    table.skip(skipped)


def _summands_from_totals(amounts: Floats, at_a_stop: Bools) -> dict[int, int]:
    """For each row that is not at a stop, how many rows it is the sum of, or 0.

    A sum counts from the top, or from one of the last few such rows.
    """
    known = np.nan_to_num(amounts).clip(-MAX_VALUE, MAX_VALUE) * at_a_stop[:, None]
    sum_before = known.cumsum(axis=0) - known
    count_before = at_a_stop.cumsum() - at_a_stop
    others = np.flatnonzero(~at_a_stop).tolist()
    summands = {}
    for k, entry in enumerate(others):
        firsts = np.array([0, *others[max(0, k - _NESTED) : k]])
        agree = _agree(amounts[entry], sum_before[entry] - sum_before[firsts])
        summands[entry] = int((count_before[entry] - count_before[firsts[agree]]).max(initial=0))
    return summands


def _has_numbers(table: Table, entry: int) -> bool:
    return not all(np.isnan(numbers[entry]) for numbers in table.numbers.values())


def legs_that_add_up(table: Table, idle: Bools) -> list[int]:
    """Stops without goods that may be totals in words that we do not know."""
    distances = np.nan_to_num(table.numbers["distance"])
    stops = table.names("stop")
    suspects = []
    if len(table) > 2 and idle[-1] and _agree(distances[-1:], distances[:-1].sum(keepdims=True)):
        suspects.append(len(table) - 1)
    by_name = defaultdict(list)
    for entry in np.flatnonzero(idle).tolist():
        by_name[_without("", stops[entry])].append(entry)
    for entries in by_name.values():  # a name that comes again and again, each time as a sum
        firsts = [0, *(entry + 1 for entry in entries)]
        sums = [distances[first:entry].sum() for first, entry in zip(firsts, entries)]
        if 1 < len(entries) < entries[-1] / 2 and np.allclose(sums, distances[entries]):
            suspects += entries
    return suspects


def _amounts(table: Table) -> Floats:
    """The numbers that a total would add up, a column a role. It would not add up rates."""
    columns = table.header.columns
    roles = [role for role in table.numbers if columns[role].meaning not in _RATES]
    return np.column_stack([table.numbers[role] for role in roles or table.numbers])


def _agree(own: Floats, sums: Floats) -> Bools:
    """Whether the numbers that a row has are these sums. The last axis runs over the roles."""
    given = np.nan_to_num(own) != 0
    with np.errstate(invalid="ignore", over="ignore"):
        close = np.abs(own - sums) <= TOLERANCE * np.abs(sums)
    agree: Bools = (close | ~given).all(axis=-1) & given.any(axis=-1)
    return agree


def _summands(amounts: Floats, starts: Bools) -> Ints:
    """For each row, how many come before it in its run, if it is their sum, and otherwise 0."""
    entries = np.arange(len(amounts))
    first = np.maximum.accumulate(entries * starts)
    known = np.nan_to_num(amounts).clip(-MAX_VALUE, MAX_VALUE)
    before = known.cumsum(axis=0) - known
    return np.where(_agree(amounts, before - before[first]), entries - first, 0)


def _without(stop: str, label: str) -> str:
    """A label's words but for numbers and its stop's name: "sum" for "Sum 2, Leeds"."""
    of_stop = set(words(stop)) - TOTAL
    return " ".join(word for word in words(label) if word not in of_stop and not word.isdigit())
