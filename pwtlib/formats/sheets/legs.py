"""Step 4 for the stops: from a column of distances to the leg that leaves each stop."""

from itertools import pairwise

import numpy as np

from ...checks import Bools, Floats, InputError
from . import totals
from .advice import how_to_settle, option
from .rows import Table
from .units import column_unit
from .vocabulary import DISTANCE, words

_RISING_IS_ODD = 3  # from so many distances on, it is worth a note if each exceeds the last
_RISING_IS_SUSPECT = 5  # legs would rise like that by chance on one route in 120


def read_legs(table: Table, waiting: set[str]) -> Floats:
    """The length of each leg. Rows that no leg leaves are skipped. Goods are `waiting` at some."""
    table.numbers["distance"][table.dashes("distance")] = np.nan
    _skip_totals(table, waiting)
    if len(table) == 0:
        raise InputError(f"{table.sheet.origin}: there is no stop under the header")
    column = table.header.columns["distance"]
    if column.meaning in ("distance_from_previous", "distance_from_start"):
        column_unit(table, "distance")
        table.numbers["distance"] = _to_next(table, column.meaning == "distance_from_start")
        if _names(table)[-1] in waiting - {_names(table)[0]}:
            table.numbers["distance"][-1] = 0.0  # its goods are loaded, and go nowhere
        _skip_last_rows(table, waiting)
        return table.numbers["distance"]

    _skip_last_rows(table, waiting)
    is_stated = column.meaning is not None
    if not is_stated:
        _check_direction(table, says_next="next" in words(column.title))
    table.require_numbers("distance")
    column_unit(table, "distance")
    _check_each_row_is_a_leg(table, _idle(table, waiting), is_stated)
    return table.numbers["distance"]


def _names(table: Table) -> list[str]:
    return [name.casefold() for name in table.names("stop")]


def _idle(table: Table, waiting: set[str]) -> Bools:
    return ~totals.is_among(table.names("stop"), waiting)


def _skip_totals(table: Table, waiting: set[str]) -> None:
    """A name such as "Total garage" is a stop unless it adds up. Later sums count such stops."""
    totals.skip_totals_without_a_stop(table, ~_may_be_totals(table, waiting))
    totals.skip_totals_without_a_stop(table, ~_must_be_totals(table, waiting))
    fix = "name the stop, or delete the row"
    cause = f"is no stop, nor the sum of those above: {fix}"
    table.require("stop", ~_must_be_totals(table, waiting), cause)


def _may_be_totals(table: Table, waiting: set[str]) -> Bools:
    names = table.names("stop")
    suspects: Bools = totals.mentioning_totals(names) & _idle(table, waiting)
    suspects[[not name for name in names]] = True
    return suspects


def _must_be_totals(table: Table, waiting: set[str]) -> Bools:
    names, must = table.names("stop"), _may_be_totals(table, waiting)
    for entry in np.flatnonzero(must[:-1]).tolist():  # in the last row, a mention is enough
        must[entry] = not names[entry] or totals.says_total(names[entry])
    return must


def _to_next(table: Table, from_start: bool) -> Floats:
    """Distances that lead to each stop, as those that leave it. None leaves the last."""
    distances = table.numbers["distance"]
    if np.isnan(distances[0]) and not table.has_uncomputed(0):
        distances[0] = 0.0
    table.require_numbers("distance")
    if from_start:
        legs = np.diff(distances).round(9)  # so that 95.3 - 40.1 is 55.2
        table.require("distance", np.append(True, legs >= 0), "is less than the one above it")
        return np.append(legs, np.nan)
    if distances[0] > 0:
        table.refuse(0, "distance", "leads to the first stop: add a row above it for the start")
    return np.append(distances[1:], np.nan)


def _skip_last_rows(table: Table, waiting: set[str]) -> None:
    """Skip what no leg leaves: the first stop again, a destination or a footnote."""
    names, distances = _names(table), table.numbers["distance"]
    skipped = {}
    for entry in range(len(table) - 1, 0, -1):
        is_home = names[entry] == names[0]
        is_blank = np.isnan(distances[entry]) and not table.has_uncomputed(entry)
        is_end = is_blank and (is_home or names[entry] not in waiting)
        if not (is_end or (is_home and distances[entry] == 0)):
            break
        skipped[entry] = "which no leg leaves"
    table.skip(skipped)


def _check_direction(table: Table, says_next: bool) -> None:
    """A bare "km" may also count from the previous stop or from the start. Look for the signs."""
    distances = table.numbers["distance"]
    title = table.header.columns["distance"].title
    is_rising = all(a < b for a, b in pairwise(distances))
    is_numbering = np.array_equal(distances, np.arange(1, len(distances) + 1))
    if not distances[0] > 0 and np.nansum(distances) > 0 and not table.has_uncomputed(0):
        sign, is_suspect = "the first distance is 0 or empty", not says_next
    elif is_rising and len(distances) >= _RISING_IS_ODD:
        is_long = len(distances) >= _RISING_IS_SUSPECT
        looks_counted = is_numbering and not DISTANCE.units_in(title)
        sign = "the distances rise from row to row"
        is_suspect = (is_long or looks_counted) and not says_next
    else:
        return
    names = _names(table)
    if is_suspect or (distances[0] == 0 and names[0] == names[-1]):
        cause = f"{sign}, so {title!r} may not be the distance to the next stop"
        raise InputError(f"{table.sheet.origin}: {cause}: {how_to_settle(DISTANCE, title)}")
    table.report.notes.append(f"{sign}: each is read as the distance to the next stop")


def _check_each_row_is_a_leg(table: Table, idle: Bools, is_stated: bool) -> None:
    """Look for a total in words that we do not know, and for a row that was pasted twice."""
    rows = list(zip(_names(table), table.numbers["distance"]))
    doubts = dict.fromkeys(totals.legs_that_add_up(table, idle), "is the sum of the legs above it")
    for entry in range(1, len(rows)):
        if rows[entry] == rows[entry - 1] and rows[entry][1] > 0:
            doubts[entry] = "repeats the row above it"
    for entry, doubt in list(doubts.items())[:1]:
        if not is_stated:
            keep = option("distance_to_next", table.header.columns["distance"].title)
            table.refuse(
                entry, "distance", f"{doubt}: delete the row, or if it is a leg say {keep}"
            )
        table.report.notes.append(f"row {table.row_number(entry)} {doubt}, and is read as a leg")
