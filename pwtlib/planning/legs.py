"""From the rows of the stops to the leg that leaves each."""

from collections.abc import Set

import numpy as np

from .._support.arrays import Floats
from .lookalikes import ask_about_stops
from .rows import has_numbers, is_close, keep_whole_rows, says_total
from .sheet import tidy
from .table import Table
from .units import read_unit
from .vocabulary import DISTANCE, bare, words

_NO_LEG = "where the route ends"
_SUSPECT = 4  # legs; so many only rise, or only fall, by chance on one route in 12


def read_legs(table: Table, waiting: Set[str], kept: Set[str]) -> Floats:
    """The length of each leg. Goods are `waiting` at some stops, and the user has `kept` some."""
    meaning, names = table.meaning(DISTANCE), table.stops
    sure = {name for name in set(names) if bare(name) in waiting or name in kept}
    distances = table.numbers[DISTANCE]
    distances[table.dashes(DISTANCE)] = np.nan
    named = [row for row in table.rows.tolist() if names[row]]
    home = bare(names[named[0]]) if named else ""
    if named and meaning != "distance_to_next" and _is_blank(table, named[0]):
        distances[named[0]] = 0.0
    if named and meaning == "distance_to_end" and _is_blank(table, named[-1]):
        distances[named[-1]] = 0.0

    is_stop = [bool(name) and (name in sure or not says_total(name)) for name in names]
    is_whole = has_numbers(table) & is_stop
    is_whole[_totals_among_the_stops(table, kept)] = False
    last = max(np.flatnonzero(is_whole), default=table.height)

    # Below the last distance may come the route's end. But a stop on the way home lacks its leg.
    counts_to_next = meaning in (None, "distance_to_next")
    ends = [row for row in named if row > last and bare(names[row]) == home]
    on_the_way = {names[row] for row in named if ends and last < row < ends[0]}
    if not counts_to_next:
        on_the_way |= {names[row] for row in named if row == last + 1 or row in ends}

    def destination(row: int) -> str:
        is_end = names[row] not in on_the_way and (row in ends or names[row] not in sure)
        return _NO_LEG if row > last and names[row] and is_end and _is_blank(table, row) else ""

    keep_whole_rows(table, is_whole, sure | on_the_way, destination)
    if not len(table.rows):
        table.ask("there is no stop under the header")
        return np.zeros(0)
    if "mi" in DISTANCE.units_in(read_unit(table, DISTANCE)):
        table.report.notes.append("the distances are in miles, so the cost must be for a mile")
    homes = {name for name in set(names) if bare(name) == home}
    ask_about_stops(table, sure | homes | {names[table.rows[0]]}, kept)
    if meaning is None:
        _ask_about_direction(table)
    legs = _to_next(table, meaning)
    end = table.rows[-1]
    is_home = bare(names[end]) == home
    is_destination = np.isnan(legs[-1]) and names[end] not in sure
    if len(legs) > 1 and (is_destination or (is_home and not legs[-1] > 0)):
        table.skip([end], _NO_LEG)
        table.rows, legs = table.rows[:-1], legs[:-1]
    return np.nan_to_num(legs)  # goods at the very end are loaded, and go nowhere


def _is_blank(table: Table, row: int) -> bool:
    return not tidy(table.sheet.columns[table.places[DISTANCE]][row]).strip("-–—")


def _totals_among_the_stops(table: Table, kept: Set[str]) -> list[int]:
    """The goods' sheet may have a total too, which does not make "Total" a stop."""
    distances = np.nan_to_num(table.numbers[DISTANCE])
    above = np.cumsum(distances) - distances
    sums = np.flatnonzero(is_close(distances, above)).tolist()
    return [row for row in sums if says_total(table.stops[row]) and table.stops[row] not in kept]


def _ask_about_direction(table: Table) -> None:
    """A bare "km" may also count from the previous stop, from the start or to the end."""
    distances = table.numbers[DISTANCE][table.rows]
    title, steps = table.titles[table.places[DISTANCE]], np.diff(distances)
    first, last = (bare(table.stops[table.rows[k]]) for k in (0, -1))
    says_next = "next" in words(title)
    was_blank = _is_blank(table, table.rows[0])
    if distances[0] == 0 and distances.any() and (first == last or was_blank or not says_next):
        table.ask_meaning(DISTANCE, f"the first of {title!r} is 0 or empty")
    elif len(distances) >= _SUSPECT and abs(np.sign(steps).sum()) == len(steps) and not says_next:
        table.ask_meaning(DISTANCE, f"{title!r} only {'rises' if steps[0] > 0 else 'falls'}")


def _to_next(table: Table, meaning: str | None) -> Floats:
    """The distances as the leg that leaves each stop. The last is NaN if there is none."""
    distances = table.numbers[DISTANCE][table.rows]
    steps = np.diff(distances).round(9)  # so that 95.3 - 40.1 is 55.2
    if meaning == "distance_from_start":
        legs = np.append(steps, np.nan)
    elif meaning == "distance_to_end":
        legs = np.append(0 - steps, distances[-1] or np.nan)
    elif meaning == "distance_from_previous":
        legs = np.append(distances[1:], np.nan)
        if distances[0] > 0:
            fix = "add a row above it for the start"
            table.ask_cell(table.rows[0], DISTANCE, f"leads to the first stop: {fix}")
    else:
        legs = distances
    for k in np.flatnonzero(legs < 0):
        table.ask_cell(table.rows[k + 1], DISTANCE, f"is out of order for a {meaning}: correct it")
    return legs
