"""From a planner's two sheets to an instance, and back to a plan. See docs/planning.md."""

import io
import re
import warnings
from typing import Any

import numpy as np

from ..checks import InputError
from ..files import PathLike, write_csv, write_text
from ..problem import Instance
from ..solution import Solution, printable
from .numbers import tidy

NAMES = {
    "stop": ["stop", "city", "town"],
    "distance": ["km_to_next", "distance", "distance_to_next", "km", "leg"],
    "item": ["good", "item", "goods"],
    "weight": ["tonnes", "weight", "tons", "kg"],
    "profit": ["fee", "profit"],
}
_SUMS = r"tota+l[est]?|sum(me|a)?|gesamt\w*|somme|razem|toplam|итого|всего|合计|合計"
_TOTAL = re.compile(rf"(?i)(grand |sub-? ?|zwischen)?({_SUMS})\b:?")


def read_sheets(
    stops: Any,
    goods: Any = None,
    *,
    capacity: float,
    columns: dict[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **vehicle: Any,
) -> Instance:
    """Return the instance of a sheet of stops, in the order driven, and a sheet of goods.

    Each is a CSV file, an .xlsx file or a DataFrame, and one workbook may hold both. `columns`
    names columns that have none of the usual `NAMES`, as in {"weight": "Masse"}. `decimal` and
    `encoding` settle what a file leaves open. `vehicle` is the rest of `Instance`'s arguments.
    A warning says what was skipped. Raises InputError with the file, row, column and text.

    >>> from pwtlib.datasets import data_file
    >>> files = data_file("truck-stops.csv"), data_file("truck-goods.csv")
    >>> read_sheets(*files, capacity=24, renting_rate=1)
    <Instance: 20 items, 9 legs, capacity 24, rate 1, speed 0.1 to 1>
    """
    from .grids import Grid  # which loads pandas

    named = {role: [[name]] for role, name in (columns or {}).items()}
    if named.keys() - NAMES.keys() or decimal not in (None, ".", ","):
        raise InputError(f"the columns are {', '.join(NAMES)}, and the decimal mark is . or ,")
    wanted = {role: named.get(role, [names]) for role, names in NAMES.items()}
    wanted["stop"] = [*named.get("stop", []), NAMES["stop"]]  # the two sheets may differ
    wanted["item"] = named.get("item", [NAMES["item"], []])  # goods need no names
    route = Grid(stops, {role: wanted[role] for role in ("stop", "distance")}, encoding)
    del wanted["distance"]
    offers = Grid(stops if goods is None else goods, wanted, encoding)
    legs, offered = (g.names("stop").astype("category").to_frame("stop") for g in (route, offers))
    shared = (route.mark or offers.mark) if route.separator == offers.separator else None
    for grid, rows in ((route, legs), (offers, offered)):
        for role in grid.numeric.values():
            rows[role] = grid.numbers(role, decimal, grid.mark or shared)
    offered = _without_totals(offers, offered, set())
    waiting = {name.casefold() for name in offered["stop"].unique()}
    legs = _legs(route, _without_totals(route, legs, waiting), waiting)
    for grid, rows in ((route, legs), (offers, offered)):
        for role in grid.numeric.values():
            grid.require(role, rows[role].between(0, 1e100), "is not a number from 0 to 1e100")
    # Nothing is unloaded, so the last visit to a stop is the best one at which to load.
    visit = {form(n): k for form in (str.casefold, str) for k, n in enumerate(legs["stop"])}
    homes = offered["stop"]
    cities = homes.map({n: visit.get(n, visit.get(n.casefold())) for n in homes.unique()})
    hint = ": if it should be, give the encoding" * (route.guessed or offers.guessed)
    offers.require("stop", cities.notna(), f"is not a stop in {route.origin}{hint}")
    for grid in (grid for grid in (route, offers) if grid.notes):
        more = f"; and {len(grid.notes) - 9} more" * (len(grid.notes) > 9)
        warnings.warn(f"{grid.origin}: {'; '.join(grid.notes[:9])}{more}", stacklevel=2)
    names = offers.names("item").loc[homes.index] if "item" in offers.cells else homes.index
    return Instance(
        legs["distance"], cities, offered["profit"], offered["weight"], capacity, **vehicle,
        item_columns={"item": names, **offers.extras.loc[homes.index]},
        stop_columns={"stop": legs["stop"], **route.extras.loc[legs.index]},
    )  # fmt: skip


def write_plan(solution: Solution, path: PathLike) -> None:
    """Save a row an item, in the order of the route, as .xlsx if the name says so and else as CSV.

    Text never becomes a formula. Raises InputError if the file cannot be written.
    """
    stops = solution.to_frame("stop").drop(columns=["load", "leave"])
    items = solution.to_frame().drop(columns=["stop", "aboard"]).set_axis(solution.instance.cities)
    items.insert(0, "action", np.where(items.pop("packed"), "load", "leave"), allow_duplicates=True)
    rest = stops.iloc[:, 1:].rename(columns={name: f"{name} (stop)" for name in items})
    plan = stops[["stop"]].join(items).join(rest)
    if not str(path).lower().endswith(".xlsx"):
        return write_csv(plan, path, mark=True)
    from pandas import ExcelWriter

    plan = plan.map(lambda c: c if isinstance(c, int | float | None) else printable(c))
    with ExcelWriter(data := io.BytesIO(), engine="openpyxl") as book:
        plan.rename(columns=printable).to_excel(book, sheet_name="plan", index=False)
        for cell in (cell for row in book.sheets["plan"] for cell in row if cell.data_type in "fe"):
            cell.data_type = "s"  # text that looks like a formula or an error
    write_text(path, data.getvalue())


def _without_totals(grid: Any, rows: Any, waiting: set[str]) -> Any:
    """The rows of a stop and its numbers, but for totals and remarks. No goods wait at a total."""
    odd = [n for n in rows["stop"].unique() if not n or _TOTAL.match(n)]
    numbers, skipped, end = rows.iloc[:, 1:].to_numpy(), list[int](), rows.index.max()
    running, sums, last = np.nancumsum(numbers, axis=0), 0.0, 0.0
    for k in np.flatnonzero(rows["stop"].isin(n for n in odd if n.casefold() not in waiting)):
        row, own = rows.index[k], np.nan_to_num(numbers[k])
        cells = [tidy(cell) for cell in grid.cells.iloc[k]]
        above = [(running[k] - own - less) * (own != 0) for less in (sums, last)]  # or a subtotal
        adds_up = any(np.allclose(own, total, 0.005) for total in above)
        if adds_up or ("" in cells and any(map(_TOTAL.match, cells))):
            grid.notes.append(f"skipped row {row}, a total or remark: {' '.join(cells).strip()!r}")
            skipped, sums, last = [*skipped, row], sums + own, running[k]
        elif not cells[0] or ("distance" in rows and (_TOTAL.fullmatch(cells[0]) or row == end)):
            grid.require("stop", rows["stop"][k:].isna(), "is no stop, nor the sum of those above")
    return rows.drop(skipped)


def _legs(route: Any, rows: Any, waiting: set[str]) -> Any:
    """The stops but for last rows that no leg leaves: the depot again, an end or a footnote."""
    while len(rows) > 1:
        (start, first), (end, length), row = rows.iloc[0], rows.iloc[-1], rows.index[-1]
        home, idle = end.casefold() == start.casefold(), end.casefold() not in waiting
        if home and first == 0 < length:
            route.require("distance", rows["distance"] > 0, "must be the distance to the next stop")
        if first == 0 < length:
            route.notes.append("the first distance is 0: each is read as that to the next stop")
        if idle and len(rows) > 2 and np.isclose(2 * length, rows["distance"].sum()):
            route.notes.append(f"row {row}, {end!r}, is read as a leg: delete it if it is a total")
        if not (home and length == 0 or (home or idle) and np.isnan(length)):
            break
        route.notes.append(f"skipped row {row}, {end!r}, which no leg leaves")
        rows = rows[:-1]
    return rows
