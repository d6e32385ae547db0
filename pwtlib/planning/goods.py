"""From the rows of the goods to the stop, the weight and the fee of each."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from decimal import Decimal
from itertools import pairwise

import numpy as np

from .._support.arrays import Bools, Floats, Ints
from .lookalikes import ask_about_goods
from .questions import some_of
from .rows import has_numbers, keep_whole_rows, label, says_total
from .table import Table
from .units import conversion, read_unit
from .vocabulary import COUNT, PROFIT, TOTAL, WEIGHT, bare, speaks_of_a_rate


def read_goods(table: Table, route: Sequence[str], kept: Set[str]) -> tuple[Ints, Floats, Floats]:
    """The stop, the whole weight and the whole fee of each good."""
    stop_of = _stops_by_name(table, route)
    table.numbers[WEIGHT][table.dashes(WEIGHT) & (table.numbers[PROFIT] > 0)] = np.nan
    is_whole = has_numbers(table)
    is_whole[_labelled_as_totals(table, stop_of, kept)] = False
    was_blank = _fill_in_stops(table, is_whole, stop_of)
    cities = np.array([stop_of.get(name, -1) for name in table.stops], dtype=np.int64)

    def stop_without_goods(row: int) -> str:
        is_alone = cities[row] >= 0 and table.text(row) == table.stops[row]
        return "a stop without a good" if is_alone else ""

    keep_whole_rows(table, is_whole & (cities >= 0), stop_of.keys(), stop_without_goods)
    if not len(table.rows):
        table.ask("there is no good at a stop of the route")
    ask_about_goods(table, cities[table.rows], ~was_blank[table.rows], kept)
    return cities[table.rows], *_weights_and_fees(table)


def _stops_by_name(table: Table, route: Sequence[str]) -> dict[str, int]:
    """Each name that means a stop. Nothing is unloaded, so its last visit is the best to load at.

    A name may differ in its case, accents or leading zeros, if no other stop could be meant.
    """
    exact = {name: stop for stop, name in enumerate(route)}
    alike: dict[str, dict[str, int]] = defaultdict(dict)
    for stop, name in enumerate(route):
        alike[bare(name)][name.casefold()] = stop
    stop_of, respelt = {}, []
    for name in dict.fromkeys(table.stops[table.header_row + 1 :]):
        spellings = alike[bare(name)]
        if name.casefold() in spellings:
            stop_of[name] = exact.get(name, spellings[name.casefold()])
        elif len(spellings) == 1:
            (stop_of[name],) = spellings.values()
            respelt.append(f"{name} as {route[stop_of[name]]}")
    if respelt:
        table.report.notes.append(f"read the stop(s) {some_of(respelt, 10)}")
    return stop_of


def _labelled_as_totals(table: Table, stop_of: Mapping[str, int], kept: Set[str]) -> list[int]:
    """The rows with "total" for their item, or anywhere if they have no stop."""
    names = "\n".join(table.items).casefold()
    present = [word for word in TOTAL if word in names]  # most sheets have none, and this is quick
    rows = [k for k, stop in enumerate(table.stops) if stop not in stop_of]
    found = [row for row in rows if any(map(says_total, table.sheet.texts(row)))]
    if present:
        hint = re.compile("|".join(present), re.IGNORECASE)
        found += [k for k, name in enumerate(table.items) if hint.search(name) and says_total(name)]
    return [row for row in found if label(table, row) not in kept]


def _fill_in_stops(table: Table, is_whole: Bools, stop_of: Mapping[str, int]) -> Bools:
    """On a sheet that never writes a stop twice running, a blank means "as above".

    This writes those stops into the table, and returns which rows they are.
    """
    stops, was_blank = table.stops, np.zeros(table.height, bool)
    if "" not in stops[table.header_row + 1 :]:
        return was_blank
    rows = np.flatnonzero(is_whole).tolist()
    merged = {row for row, _ in table.sheet.merged}
    if any(stops[a] == stops[b] != "" and b not in merged for a, b in pairwise(rows)):
        return was_blank
    names = [
        k for k in range(len(table.titles)) if k not in table.places.values() and table.titles[k]
    ]
    has_names = any(table.items) or bool(names)
    for row in table.rows.tolist():
        texts = table.sheet.texts(row) if not stops[row] and is_whole[row] else []
        is_named = not has_names or sum(map(bool, texts)) > len(table.numbers)
        is_below_good = is_whole[row - 1] or table.text(row - 1) == stops[row - 1]
        if texts and is_named and is_below_good and stops[row - 1] in stop_of:
            stops[row], was_blank[row] = stops[row - 1], True
    if was_blank.sum() == 1:  # if the next stop has no goods, its name may have been forgotten here
        row = int(was_blank.argmax())
        if stop_of[stops[row]] + 1 not in stop_of.values():
            stops[row] = ""
    return was_blank


def _weights_and_fees(table: Table) -> tuple[Floats, Floats]:
    """Multiplied out, where the sheet gives a rate."""
    weight_unit, fee_unit = read_unit(table, WEIGHT), read_unit(table, PROFIT)
    remarks = [one.text for one in table.report.skipped_rows if speaks_of_a_rate(one.text)]
    for role in (WEIGHT, PROFIT):
        if remarks and not table.meaning(role):
            title = table.titles[table.places[role]]
            table.ask_meaning(role, f"{remarks[0]!r} may be about {title!r}")
    numbers = {role: values[table.rows] for role, values in table.numbers.items()}
    weights, fees = numbers[WEIGHT], numbers[PROFIT]
    if table.meaning(WEIGHT) == "weight_each":
        weights = _times(weights, numbers[COUNT])
    if table.meaning(PROFIT) == "profit_each":
        fees = _times(fees, numbers[COUNT])
    if table.meaning(PROFIT) == "profit_per_weight":
        factor = conversion(table, weight_unit, fee_unit)
        fees = _times(_times(fees, weights), np.full(len(fees), factor))
    return weights, fees


def _times(left: Floats, right: Floats) -> Floats:
    """Products as on paper, so that 6 times 1.2 is 7.2."""
    pairs = zip(left.tolist(), right.tolist())
    return np.array([float(Decimal(repr(a)) * Decimal(repr(b))) for a, b in pairs], dtype=float)
