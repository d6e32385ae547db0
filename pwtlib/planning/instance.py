"""Two sheets become an instance, and a report of what was read."""

import codecs
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.arrays import Floats
from .._support.checks import InputError
from ..costs import CostFunction
from ..problem import Instance
from .goods import read_goods
from .header import PICKUP, find_header, is_complete, wanted_tables
from .legs import read_legs
from .marks import ask_about_marks
from .other_columns import other_columns
from .questions import Questions, some_of
from .report import Report
from .sheet import Source, previews, tidy
from .table import Table
from .units import read_unit
from .vocabulary import COUNT, DISTANCE, ITEM, KILOGRAMS, STOP, WEIGHT, bare


class Options(NamedTuple):
    """What the user says about the sheets: see `read_sheets`."""

    columns: Mapping[str, str] | None
    ignore: Iterable[str]
    keep: Iterable[str]
    decimal: str | None
    encoding: str | None
    in_shell: bool = False  # so that a question names flags, and not arguments
    # The vehicle's flags, converted to a unit of weight of which there are so many in a tonne.
    flags_for_unit: Callable[[float], str] | None = None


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
    ignore: Iterable[str] = (),
    keep: Iterable[str] = (),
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
    ignore : list of str, optional
        The titles of columns that have no bearing on the plan. They still come through to it.
    keep : list of str, optional
        The names of stops or goods that only look like a total.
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
        If a sheet is damaged or could mean two things. It has a line for each open question,
        with the row or the column, and what settles it.

    Warns
    -----
    UserWarning
        For each sheet in which something was ignored or skipped.

    Examples
    --------
    >>> from pwtlib.datasets import data_file
    >>> files = data_file("truck-stops.csv"), data_file("truck-goods.csv")
    >>> read_sheets(*files, capacity=24, renting_rate=1)
    <Instance: 20 items, 9 legs, capacity 24, rate 1, speed 0.1 to 1>
    """
    options = Options(columns, ignore, keep, decimal, encoding)
    instance, report = read(stops, goods, capacity, options, vehicle)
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
    ignore: Iterable[str] = (),
    keep: Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    **vehicle: Unpack[Vehicle],
) -> tuple[Instance, Report]:
    """Do as `read_sheets` does, but return a `Report` of what was read in place of warnings."""
    return read(stops, goods, capacity, Options(columns, ignore, keep, decimal, encoding), vehicle)


def read(
    stops: Source, goods: "Source | None", capacity: float, options: Options, vehicle: Vehicle
) -> tuple[Instance, Report]:
    """Go as far as the answers so far allow, and then raise InputError if anything is open."""
    questions = Questions(options.in_shell)
    route, offers = _tables(stops, stops if goods is None else goods, options, questions)
    _read_numbers(route, offers, options.decimal)
    kept = set(_texts(options.keep))
    if route.is_complete:
        known = offers.stops if STOP in offers.places else _up_to_the_last_leg(route)
        distances = read_legs(route, set(map(bare, set(known))), kept)
    else:
        _ask_what_we_can(route)
    # While a stop's row is in question, the goods that wait there are not at fault.
    names = (
        list(filter(None, route.stops)) if questions.lines else [route.stops[k] for k in route.rows]
    )
    if offers.is_complete and STOP in route.places and _have_stops_in_common(route, offers):
        cities, weights, profits = read_goods(offers, names, kept)
        limit = checks.number("capacity", capacity, positive=True)
        _ask_about_capacity(offers, weights, limit, options)
    else:
        _ask_what_we_can(offers)
    ask_about_marks(route)
    ask_about_marks(offers)
    on_route = set(map(bare, names)) - {""}
    stop_columns, item_columns = (other_columns(table, on_route) for table in (route, offers))
    questions.stop_if_any()

    # A good without a name goes by its row's number, or by its position in a DataFrame.
    numbers = offers.rows + (1 if offers.sheet.index is None else -1)
    items: Sequence[object] = offers.pick(offers.items)
    if "" in items:
        items = [name or number for name, number in zip(items, numbers.tolist())]
    if offers.sheet.index is not None:
        vehicle = Vehicle(item_ids=numbers) | vehicle
    instance = Instance(
        distances,
        cities,
        profits,
        weights,
        capacity,
        item_columns={"item": items, **item_columns},
        stop_columns={"stop": names, **stop_columns},
        item_index=None if offers.sheet.index is None else offers.sheet.index[numbers],
        stop_index=None if route.sheet.index is None else route.sheet.index[route.rows - 1],
        **vehicle,
    )
    if ITEM not in offers.places and item_columns:
        fix = questions.column(item="NAME")
        offers.report.notes.append(f"the goods go by their rows: if a column names them, say {fix}")
    return instance, _report(instance, route, offers)


def _up_to_the_last_leg(route: Table) -> list[str]:
    """While the goods' stops are unknown, goods may wait at any of these."""
    return route.stops[: max(np.flatnonzero(route.numbers[DISTANCE] >= 0), default=0) + 1]


def _have_stops_in_common(route: Table, offers: Table) -> bool:
    """If they have none, a column is more likely at fault than every row, and we ask about that."""
    ours, theirs = (table.stops[table.header_row + 1 :] for table in (route, offers))
    names = set(map(bare, set(ours))) - {""}
    if not names or not any(theirs) or any(bare(name) in names for name in theirs):
        return True
    shown = [
        f"{table.title(table.places[STOP])!r} ({some_of(table.sample(table.places[STOP]), 3)})"
        for table in (offers, route)
    ]
    options = route.questions.column(**{STOP.name: "NAME", PICKUP: "NAME"})
    fix = f"spell them alike, or name the route's column and the goods' with {options}"
    offers.ask(f"no stop in {shown[0]} is among the route's {shown[1]}: {fix}")
    return False


def _ask_what_we_can(table: Table) -> None:
    """A role is open, so the rows cannot be judged yet. The other roles' titles can."""
    table.drop_sparse_rows()
    for role in table.numeric_roles():
        if role is not COUNT:
            read_unit(table, role)


def _ask_about_capacity(table: Table, weights: Floats, capacity: float, options: Options) -> None:
    too_heavy = int((weights > capacity * (1 + 1e-6)).sum())  # and not just by rounding
    if too_heavy and (too_heavy == len(weights) or np.median(weights) > 10 * capacity):
        title = table.titles[table.places[WEIGHT]]
        cause = f"{too_heavy:,} of {len(weights):,} goods in {title!r} exceed the capacity"
        fix = "give the weights, the capacity and any cost curve in one unit"
        unit, *others = WEIGHT.units_in(title) or {"kg"}
        if options.flags_for_unit and unit != "t" and not others:
            flags = options.flags_for_unit(KILOGRAMS["t"] / KILOGRAMS[unit])
            fix += f". If the options are for tonnes and the weights in {unit}, say {flags}"
        table.ask(f"{cause} of {capacity:,g}: {fix}")


def _texts(names: Iterable[str] | None) -> list[str]:
    return [tidy(name) for name in ([names] if isinstance(names, str) else names or ())]


def _tables(stops: Source, goods: Source, options: Options, questions: Questions) -> list[Table]:
    encoding = options.encoding or "cp1252"
    try:
        codecs.lookup(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}", "encoding") from None
    for_stops, for_goods = wanted_tables(options.columns or {}, _texts(options.ignore))
    first = previews(stops, encoding)
    second = first if goods is stops else previews(goods, encoding)
    headers = (
        find_header(stops, first, for_stops, for_goods),
        find_header(goods, second, for_goods, for_stops),
    )
    if not headers[1].is_complete and all(
        is_complete([one for one in sheets if one.title == header.preview.title], other)
        for sheets, header, other in zip((first, second), headers, (for_goods, for_stops))
    ):
        raise InputError("the two sheets are in the wrong order: give the stops first")
    tables = [Table(*pair, questions) for pair in zip(headers, (for_stops, for_goods))]
    read_titles = [header.preview.title for header in headers]
    for table, sheets in zip(tables, (first, second)):
        if unread := [one.title for one in sheets if one.title not in ("", *read_titles)]:
            table.report.notes.append(f"did not read the sheet(s) {some_of(unread, 20)}")
    return tables


def _read_numbers(route: Table, offers: Table, decimal: str | None) -> None:
    """Sheets that were saved alike share their decimal mark."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is . or , and not {decimal!r}", "decimal")
    marks = route.decimal_mark(), offers.decimal_mark()
    saved_alike = route.sheet.separator == offers.sheet.separator
    for table, own, other in zip((route, offers), marks, marks[::-1]):
        table.read_numbers(decimal, own or (other if saved_alike else None))


def _report(instance: Instance, route: Table, offers: Table) -> Report:
    too_heavy = int((instance.units > instance.max_load).sum())
    if too_heavy:
        offers.report.notes.append(f"{too_heavy:,} good(s) weigh more than the capacity")
    names = instance.stop_columns["stop"].tolist()
    if idle := [
        names[k] for k in np.flatnonzero(np.bincount(instance.cities, None, len(names)) == 0)
    ]:
        route.report.notes.append(f"no goods wait at {some_of(idle, 40)}")
    for table in (route, offers):
        table.report.skipped_rows.sort()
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
