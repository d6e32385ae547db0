"""Step 4 for the goods: from their rows to the weight and the fee of each."""

from decimal import Decimal

import numpy as np

from ...checks import Bools, Floats
from . import totals
from .rows import Table
from .units import column_unit
from .vocabulary import KILOGRAMS


def skip_what_is_no_good(table: Table, on_route: set[str]) -> None:
    """Skip totals, remarks and headings. `on_route` holds the stops' names in small letters."""
    totals.skip_subtotals_at_stops(table, on_route)
    totals.skip_totals_without_a_stop(table, _at_a_stop(table, on_route))


def weights_and_profits(table: Table) -> tuple[Floats, Floats]:
    """Each good's whole weight and fee, multiplied out where the sheet gives a rate."""
    for role in table.numbers:
        table.require_numbers(role)
        for entry in table.dashes(role):
            if role != "profit":
                table.refuse(entry, role, "is not a number: fill it in, or delete the row")
    if dashes := table.dashes("profit"):
        row = table.row_number(dashes[0])
        table.report.notes.append(f"{len(dashes)} dash(es), as in row {row}, count as a fee of 0")
    units = {role: column_unit(table, role) for role in table.numbers if role != "count"}
    weights, profits = table.numbers["weight"], table.numbers["profit"]
    meanings = {column.meaning for column in table.header.columns.values()}
    if "weight_each" in meanings:
        weights = _times(weights, table.numbers["count"])
    if "profit_each" in meanings:
        profits = _times(profits, table.numbers["count"])
    if "profit_per_weight" in meanings:
        profits = _times(profits, weights)
        unit, per = units["weight"].name, units["profit"].per_kilograms
        if unit and per:
            profits = _times(profits, np.full(len(profits), KILOGRAMS[unit] / per))
            table.report.notes.append(f"the weights are in {unit}, and the fee is for {per:g} kg")
        else:
            table.report.notes.append("the fee is taken to be for one unit of these weights")
    if len(weightless := np.flatnonzero((weights == 0) & (profits > 0))):
        which = f"{len(weightless):,} good(s), as in row {table.row_number(weightless[0])},"
        table.report.notes.append(f"{which} weigh 0: if that is a formula, recalculate it")
    return weights, profits


def _at_a_stop(table: Table, on_route: set[str]) -> Bools:
    """Which rows are surely goods. A stop may be called "Total", and may serve as a heading."""
    stops = table.names("stop")
    at_a_stop = totals.is_among(stops, on_route)
    if "item" in table.header.columns:
        has_no_numbers = np.isnan(np.column_stack(list(table.numbers.values()))).all(axis=1)
        unsure = np.flatnonzero(has_no_numbers | totals.mentioning_totals(stops))
        items = table.names("item") if len(unsure) else []
        at_a_stop[[entry for entry in unsure if not items[entry]]] = False
    return at_a_stop


def _times(left: Floats, right: Floats) -> Floats:
    """Products as on paper, so that 6 times 1.2 is 7.2."""
    pairs = zip(left.tolist(), right.tolist())
    return np.array([float(Decimal(repr(a)) * Decimal(repr(b))) for a, b in pairs], dtype=float)
