"""Step 4: two sheets become an instance, and a report of what was read."""

import warnings
from collections import defaultdict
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
from .cells import HEAD, Cell, Formula, some_of, tidy_all
from .columns import Grid, bare, check_for_a_second_pickup, settle
from .entries import Table
from .finding import Source, find_table
from .header import HeaderReader
from .legs import read_legs
from .report import Report
from .vocabulary import GOODS_ROLES, PICKUP, STOPS_ROLES

_FEW = 10  # values that a line of the report spells out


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
    with advice.addressed_to(in_shell=False, columns=columns or {}):
        instance, report = read(stops, goods, capacity, columns or {}, decimal, encoding, vehicle)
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
    ignore: object = (),
    **vehicle: Unpack[Vehicle],
) -> tuple[Instance, Report]:
    """Do as `read_sheets` does, but return a `Report` of what was read in place of warnings."""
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
    _spell_as_on_the_route(route, offers)
    goods_rows.skip_what_is_no_good(offers, route.keys(), judges)
    distances = read_legs(route, offers.keys(), judges)
    if PICKUP not in columns:
        check_for_a_second_pickup(route, offers)
    cities = _stop_of_each_good(route, offers)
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
    grids = []
    for source, reader, other in zip(sources, readers, readers[::-1]):
        sheet, row = find_table(source, encoding, reader.likeness, other.likeness)
        grids.append(Grid(sheet, reader.read(sheet, row), reader.chosen))
    settle(*grids)
    route, offers = (Table(grid.sheet, grid.header) for grid in grids)
    return route, offers


def _read_numbers(route: Table, offers: Table, decimal: str | None) -> None:
    """Sheets that were saved alike share their decimal mark."""
    saved_alike = route.sheet.separator == offers.sheet.separator
    shared = (route.decimal_mark() or offers.decimal_mark()) if saved_alike else None
    for table in (route, offers):
        hint = table.decimal_mark() or shared
        for role in table.numeric_roles():
            table.read_numbers(role, decimal, hint)


def _spell_as_on_the_route(route: Table, offers: Table) -> None:
    """A good's stop may differ in its accents or leading zeros, if no other stop could be meant."""
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for name in route.names("stop"):
        spellings[bare(name)][name.casefold()] = name
    homes, meant = offers.names("stop"), {}
    for name in dict.fromkeys(homes):
        alike = spellings[bare(name)]
        if len(alike) == 1 and name.casefold() not in alike:
            (meant[name],) = alike.values()
    if meant:
        homes[:] = [meant.get(name, name) for name in homes]
        pairs = [f"{name!r} as {stop!r}" for name, stop in meant.items()]
        offers.report.notes.append(f"read the stop(s) {some_of(pairs, _FEW)}")


def _stop_of_each_good(route: Table, offers: Table) -> Ints:
    """Nothing is unloaded, so the last visit to a stop is the best one at which to load."""
    stops, homes = route.names("stop"), offers.names("stop")
    as_spelled = {name: stop for stop, name in enumerate(stops)}
    by_key = {name.casefold(): stop for stop, name in enumerate(stops)}
    stop_of = {name: as_spelled.get(name, by_key.get(name.casefold(), -1)) for name in set(homes)}
    cities = np.array([stop_of[name] for name in homes], dtype=np.int64)
    for entry in np.flatnonzero(cities < 0)[:1].tolist():
        if not homes[entry]:
            fix = "name the good's stop, or delete the row if it is a total"
            offers.refuse(entry, "stop", f"is no stop: {fix}")
        fix = "spell it as there, or delete the row"
        if route.sheet.encoding_guessed or offers.sheet.encoding_guessed:
            fix += f", or give the encoding, as in {advice.setting('encoding', 'cp1251')}"
        offers.refuse(entry, "stop", f"is not a stop in {route.sheet.origin}: {fix}")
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
        question = "are the weights, the capacity and any cost curve all in one unit?"
        offers.report.notes.append(f"{count} {cause}: {question}")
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


def _distinct(cells: Sequence[Cell]) -> list[str]:
    return list(filter(None, dict.fromkeys(tidy_all(cells))))


def _report_what_the_file_says(table: Table) -> None:
    sheet, report = table.sheet, table.report
    for place, cells in table.other_columns().items():
        title = header.name_of_column(table.header, place)
        report.ignored_columns.append(title)
        values = _distinct(cells[:HEAD])
        if len(values) <= _FEW:  # most columns show at once that they have more
            values = _distinct(cells)
        if 0 < len(values) <= _FEW:
            report.ignored_values[title] = values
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
