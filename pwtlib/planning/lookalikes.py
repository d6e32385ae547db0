"""A sum, an average or a second copy may look like a whole stop or good. We ask."""

import re
from collections.abc import Sequence, Set

import numpy as np

from .._support.arrays import Bools, Floats, Ints
from .rows import added, is_close, keeping, label
from .table import Table
from .vocabulary import DISTANCE, bare


def ask_about_stops(table: Table, sure: Set[str], kept: Set[str]) -> None:
    """A stop is `sure` if goods wait there, or the route starts there."""
    rows, names = table.rows.tolist(), table.stops
    distances = table.numbers[DISTANCE][rows]
    are_legs = table.meaning(DISTANCE) not in ("distance_from_start", "distance_to_end")
    is_sum = _sums_of_legs(distances, np.array([names[row] not in sure for row in rows]))
    is_average = _averages(distances[:, None])
    last_sure = max(row for row in rows if names[row] in sure)
    is_apart = False
    for k, row in enumerate(rows[1:], 1):
        above = rows[k - 1]
        is_page_break = row > above + 1 and table.sheet.texts(row - 1) == table.titles
        is_apart |= row > max(above + 1, last_sure) and not is_page_break
        if names[row] == names[above] and distances[k] == distances[k - 1] > 0:
            _ask(table, row, "repeats the row above it", kept)
        elif is_apart:
            _ask(table, row, "stands apart from the stops, and no goods wait there", kept)
        elif is_sum[k] and are_legs:
            _ask(table, row, "is the sum of legs above it", kept)
        elif is_average[k] and are_legs and row > last_sure:
            _ask(table, row, "is the average of the legs above it", kept)


def ask_about_goods(table: Table, cities: Ints, has_own_stop: Bools, kept: Set[str]) -> None:
    """A good's row lacks its own stop if it took that of the row above."""
    for k in given_twice(table, table.pick(table.items)):
        if re.search(r"\d", table.items[table.rows[k]]):  # two goods may well be called "Timber"
            _ask(table, table.rows[k], "has the number of a good above it", kept)
    if len(cities) < 2 or not added(table):
        return
    numbers = np.column_stack([table.numbers[role][table.rows] for role in added(table)])
    is_sum = _all_close(numbers.sum(axis=0) - numbers, numbers) & (len(cities) > 2)
    for row in table.rows[is_sum | _subtotals(numbers, cities, has_own_stop)]:
        _ask(table, row, "is the sum of other goods", kept)
    for row in table.rows[_averages(numbers)]:
        _ask(table, row, "is the average of the goods above it", kept)


def given_twice(table: Table, texts: Sequence[str]) -> list[int]:
    """Where nearly all texts differ, as order numbers do, the rows that repeat one for one good."""
    repeats = len(texts) - len(set(texts))
    if not 0 < repeats < len(texts) / 5:
        return []
    seen, found = set(), []
    for k, (text, row) in enumerate(zip(texts, table.rows.tolist())):
        good = text, bare(table.stops[row]), table.items[row].casefold()
        if good in seen and text and not re.fullmatch(r"\d+[.,]\d+", text):  # a measure is no name
            found.append(k)
        seen.add(good)
    return found


def _ask(table: Table, row: int, doubt: str, kept: Set[str]) -> None:
    if label(table, row) not in kept:
        table.ask_row(row, f"{doubt}: delete it, or {keeping(table, row)}")


def _all_close(one: Floats, other: Floats) -> Bools:
    return np.asarray((is_close(one, other) & (other > 0)).all(axis=1))


def _sums_of_legs(distances: Floats, is_idle: Bools) -> Bools:
    """The idle stops whose distance adds up all the legs above, or those since the last sum."""
    is_sum = np.zeros(len(distances), bool)
    total, part, legs_in_part = 0.0, 0.0, 0
    for k, distance in enumerate(distances.tolist()):
        is_part = is_idle[k] and legs_in_part > 1 and is_close(part, distance)
        is_sum[k] = is_part or (is_idle[k] and k > 1 and is_close(total, distance))
        if is_sum[k]:
            part, legs_in_part = 0.0, 0
        else:
            total, part, legs_in_part = total + distance, part + distance, legs_in_part + 1
    return is_sum


def _subtotals(numbers: Floats, cities: Ints, has_own_stop: Bools) -> Bools:
    """The goods that add up the others at their stop. One may by chance, but not most stops'."""
    starts = np.flatnonzero(np.diff(cities, prepend=-1))
    sizes = np.diff(starts, append=len(cities))
    others = np.repeat(np.add.reduceat(numbers, starts), sizes, axis=0) - numbers
    is_sum = _all_close(others, numbers)
    is_sum[starts[sizes == 2]] = False  # two equal rows add each other up: a total comes last
    is_twin = np.repeat(sizes == 2, sizes) & has_own_stop  # two equal goods are common
    is_the_rule = 2 * is_sum.sum() > (sizes > 1).sum()
    is_suspect = is_the_rule and (is_sum.sum() > 1 or (is_sum & ~is_twin).any())
    return is_sum if is_suspect else np.zeros_like(is_sum)


def _averages(numbers: Floats) -> Bools:
    """Which of the last three rows are the average of three or more different rows above them."""
    is_average = np.zeros(len(numbers), bool)
    for k in range(max(3, len(numbers) - 3), len(numbers)):
        is_average[k] = is_close(numbers[:k].mean(axis=0), numbers[k]).all()
        is_average[k] &= (numbers[k] < numbers[:k].max(axis=0)).any()
    return is_average
