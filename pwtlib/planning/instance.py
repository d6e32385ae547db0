"""Step 4: two sheets become an instance, and a report of what was read."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Ints
from .._support.checks import InputError
from ..costs import CostFunction
from ..problem import Instance
from . import advice, header
from . import goods as goods_rows
from .cells import HEAD, Cell, Formula
from .columns import Grid, check_for_a_second_pickup, key_of, settle
from .entries import Table
from .finding import Source, find_table, open_source
from .header import HeaderReader
from .legs import read_legs
from .report import Report
from .vocabulary import GOODS_ROLES, PICKUP, STOPS_ROLES


class Vehicle(TypedDict, total=False):
    """The arguments of `Instance` that no sheet gives."""

    renting_rate: float | None
    v_min: float
    v_max: float
    cost: CostFunction | None
    name: str
    item_ids: ArrayLike | None
    tour: ArrayLike | None
    coordinates: ArrayLike | None
    metric: str | None


def read_sheets(
    stops: Source,
    goods: "Source | None" = None,
    *,
    capacity: float,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **vehicle: Unpack[Vehicle],
) -> Instance:
    """Read a sheet of stops and a sheet of goods as an instance.

    Parameters
    ----------
    stops : path or DataFrame
        A CSV or .xlsx file with the stops in the order driven, and the distance to the next.
        ``"weeks.xlsx#June"`` names a workbook's sheet.
    goods : path or DataFrame, optional
        The goods, each with its stop, weight and fee. By default they are in the same workbook.
    capacity : float
        The greatest load, in the unit of the weights.
    columns : dict, optional
        Titles by role, as in ``{"weight": "Masse"}``. This is `pwt plan`'s ``--column``, and the
        manual's page on planning lists the roles.
    decimal : {".", ","}, optional
        The decimal mark, for a sheet that leaves it open.
    encoding : str, optional
        Of a CSV file that is neither Unicode nor Windows-1252.
    **vehicle
        The other arguments of `Instance`, such as `renting_rate` and `cost`.

    Returns
    -------
    Instance
        With the names and the other columns of both sheets, for `Solution.to_frame`.

    Raises
    ------
    InputError
        If a sheet is damaged or could mean two things. It names the file, the column or cell,
        and what settles the matter.

    Warns
    -----
    UserWarning
        For each sheet in which something was ignored, skipped or is worth a check.

    Examples
    --------
    >>> from pwtlib.datasets import data_file
    >>> files = data_file("truck-stops.csv"), data_file("truck-goods.csv")
    >>> read_sheets(*files, capacity=24, renting_rate=1)
    <Instance: 20 items, 9 legs, capacity 24, rate 1, speed 0.1 to 1>
    """
    instance, report = read_sheets_with_report(
        stops,
        goods,
        capacity=capacity,
        columns=columns,
        decimal=decimal,
        encoding=encoding,
        **vehicle,
    )
    for sheet in (report.stops, report.goods):
        if remarks := sheet.remarks():
            warnings.warn(f"{sheet.origin}: {'; '.join(remarks)}", stacklevel=2)
    return instance


def read_sheets_with_report(
    stops: Source,
    goods: "Source | None" = None,
    *,
    capacity: float,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **vehicle: Unpack[Vehicle],
) -> tuple[Instance, Report]:
    """Do as `read_sheets` does, but return what was read as data in place of warnings.

    Parameters
    ----------
    stops, goods, capacity, columns, decimal, encoding, **vehicle
        As for `read_sheets`.

    Returns
    -------
    instance : Instance
        The route, the goods and the vehicle.
    report : Report
        The column taken for each role, what was ignored or skipped, and the totals.

    Raises
    ------
    InputError
        As `read_sheets` does.

    Examples
    --------
    >>> import pandas as pd
    >>> stops = pd.DataFrame({"Stop": ["Yard", "Mill"], "km": [40, 55]})
    >>> goods = pd.DataFrame({"Stop": ["Mill"], "kg": [900], "Fee": [80], "Status": ["open"]})
    >>> van, report = read_sheets_with_report(stops, goods, capacity=1.5, renting_rate=1)
    >>> report.goods.ignored_columns, report.too_heavy
    (['Status'], 1)
    """
    with advice.addressed_to(in_shell=False, columns=columns or {}):
        return read(stops, goods, capacity, columns or {}, decimal, encoding, vehicle)


def read(
    stops: Source,
    goods: "Source | None",
    capacity: float,
    columns: Mapping[str, str],
    decimal: str | None,
    encoding: str | None,
    vehicle: Vehicle,
) -> tuple[Instance, Report]:
    """The four steps. Call it within `advice.addressed_to`."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is . or , and not {decimal!r}", "decimal")
    for_stops, for_goods = header.choices(columns)
    readers = HeaderReader(STOPS_ROLES, for_stops), HeaderReader(GOODS_ROLES, for_goods)
    judges = tuple(reader.likeness for reader in readers)
    route, offers = _find_tables((stops, stops if goods is None else goods), readers, encoding)
    _read_numbers(route, offers, decimal)
    goods_rows.skip_what_is_no_good(offers, _stop_of_each_key(route), judges)
    distances = read_legs(route, _stop_of_each_key(offers).keys(), judges)
    cities = _stop_of_each_good(route, offers, is_named=PICKUP in columns)
    weights, profits = goods_rows.weights_and_profits(offers)

    has_names = "item" in offers.header.columns
    names = offers.names("item") if has_names else offers.rows + offers.sheet.first_row_number
    instance = Instance(
        distances,
        cities,
        profits,
        weights,
        capacity,
        item_columns={"item": names, **_other_columns(offers)},
        stop_columns={"stop": route.names("stop"), **_other_columns(route)},
        **vehicle,
    )
    return instance, _report(instance, route, offers)


def _find_tables(
    sources: tuple[Source, Source], readers: tuple[HeaderReader, ...], encoding: str | None
) -> tuple[Table, Table]:
    grids, notes = [], []
    for source, reader, other in zip(sources, readers, readers[::-1]):
        found = find_table(source, open_source(source, encoding), reader.likeness, other.likeness)
        grids.append(Grid(found.sheet, reader.read(found.sheet, found.header_row), reader.chosen))
        notes.append(found.notes)
    settle(*grids)
    route, offers = (Table(grid.sheet, grid.header) for grid in grids)
    route.report.notes += notes[0]
    offers.report.notes += notes[1]
    return route, offers


def _read_numbers(route: Table, offers: Table, decimal: str | None) -> None:
    """Sheets that were saved alike share their decimal mark."""
    saved_alike = route.sheet.separator == offers.sheet.separator
    shared = (route.decimal_mark() or offers.decimal_mark()) if saved_alike else None
    for table in (route, offers):
        hint = table.decimal_mark() or shared
        for role in table.numeric_roles():
            table.read_numbers(role, decimal, hint)


def _stop_of_each_key(table: Table) -> dict[str, int]:
    """Nothing is unloaded, so the last visit to a stop is the best one at which to load."""
    last_entries = dict(zip(table.names("stop"), range(len(table))))
    by_entry = sorted(last_entries.items(), key=lambda pair: pair[1])
    return {key_of(name): entry for name, entry in by_entry if name}


def _stop_of_each_good(route: Table, offers: Table, is_named: bool) -> Ints:
    stops, homes = route.names("stop"), offers.names("stop")
    by_key = _stop_of_each_key(route)
    as_spelled = {name: stop for stop, name in enumerate(stops)}
    padded = Counter(key_of(name) for name in as_spelled if name.isdecimal())
    stop_of = {}
    for name in dict.fromkeys(homes):  # 1 is stop 001 only if there is no stop 01 too
        stop_of[name] = as_spelled.get(
            name, -1 if padded[key_of(name)] > 1 else by_key.get(key_of(name), -1)
        )
    cities = np.array([stop_of[name] for name in homes], dtype=np.int64)
    first_visits = {key_of(name): stop for stop, name in reversed(list(enumerate(stops)))}
    firsts = np.array([first_visits.get(key_of(name), -1) for name in homes[:HEAD]], dtype=np.int64)
    check_for_a_second_pickup(offers, firsts, first_visits, is_named)

    for entry in np.flatnonzero(cities < 0)[:1].tolist():
        if not homes[entry]:
            fix = "name the good's stop, or delete the row if it is a total"
            offers.refuse(entry, "stop", f"is no stop: {fix}")
        fix = "spell it as there, or delete the row"
        if route.sheet.encoding_guessed or offers.sheet.encoding_guessed:
            fix += f", or give the encoding, as in {advice.setting('encoding', 'cp1251')}"
        offers.refuse(entry, "stop", f"is not a stop in {route.sheet.origin}: {fix}")
    for name in [one for one in stop_of if one.isdecimal() and one not in as_spelled][:1]:
        offers.report.notes.append(f"stop {name} is read as the route's {stops[stop_of[name]]}")
    return cities


def _other_columns(table: Table) -> dict[str, Sequence[Cell]]:
    """The titled columns that have no role, which come through to the plan."""
    columns: dict[str, Sequence[Cell]] = {}
    for place, cells in table.other_columns().items():
        if title := table.header.titles[place]:
            is_taken = title in (*columns, "item", "stop")
            values = [None if cell is Formula.UNCOMPUTED else cell for cell in cells]
            columns[f"{title} ({place + 1})" if is_taken else title] = values
    return columns


def _report(instance: Instance, route: Table, offers: Table) -> Report:
    for table in (route, offers):
        _report_what_the_file_says(table)
    too_heavy = int((instance.units > instance.max_load).sum())
    if too_heavy:
        count = f"{too_heavy:,} of {instance.n_items:,} goods"
        cause = f"weigh more than the capacity of {instance.capacity:,}, and can never be loaded"
        offers.report.notes.append(f"{count} {cause}: are both in the same unit?")
    return Report(
        route.report,
        offers.report,
        n_stops=instance.n_legs,
        distance=float(instance.distances.sum()),
        n_goods=instance.n_items,
        weight=int(instance.units.sum()) / instance.scale,
        profit=float(instance.profits.sum()),
        capacity=instance.capacity,
        too_heavy=too_heavy,
    )


def _report_what_the_file_says(table: Table) -> None:
    sheet, report = table.sheet, table.report
    report.ignored_columns = [header.name_of_column(table.header, k) for k in table.other_columns()]
    if sheet.encoding_guessed:
        example = advice.setting("encoding", "cp1251")
        report.notes.append(
            f"read as Windows-1252: if names look wrong, give another, as {example}"
        )
    hidden = np.flatnonzero(np.isin(table.rows, sheet.hidden_rows))
    if len(hidden):
        which = f"{len(hidden):,} hidden row(s), from row {table.row_number(hidden[0])} on,"
        report.notes.append(f"{which} count like the others: delete those that should not")
    for column in table.header.columns.values():
        if any(column.place in places for places in sheet.hidden_columns):
            report.notes.append(f"the column {column.title!r} is hidden")
