"""What was read, for a planner to check at a glance."""

from dataclasses import dataclass, field
from typing import NamedTuple

_MOST_ROWS = 9  # skipped rows that are spelled out; the data has them all


class SkippedRow(NamedTuple):
    """A row that is not in the instance: its number in the sheet, the reason, and its text."""

    row: int
    reason: str
    text: str


@dataclass
class SheetReport:
    """How one sheet was read.

    Attributes
    ----------
    origin : str
        The file, and for a workbook the sheet.
    columns : dict
        The title of the column that was taken for each role.
    ignored_columns : list of str
        The columns that have no effect on the plan.
    skipped_rows : list of SkippedRow
        Titles, totals and remarks, each with its `row`, `reason` and `text`.
    notes : list of str
        Anything else that the planner should check.
    """

    origin: str
    columns: dict[str, str] = field(default_factory=dict)
    ignored_columns: list[str] = field(default_factory=list)
    skipped_rows: list[SkippedRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def remarks(self) -> list[str]:
        """Return a phrase for all that was left out or is worth a check."""
        remarks = []
        if self.ignored_columns:
            remarks.append(f"ignored the column(s) {', '.join(map(repr, self.ignored_columns))}")
        for skipped in self.skipped_rows[:_MOST_ROWS]:
            remarks.append(f"skipped row {skipped.row}, {skipped.reason}: {skipped.text!r}")
        if len(self.skipped_rows) > _MOST_ROWS:
            remarks.append(f"skipped {len(self.skipped_rows) - _MOST_ROWS:,} more row(s)")
        return remarks + self.notes

    def lines(self) -> list[str]:
        """Return the columns that were taken, and then the `remarks`."""
        taken = ", ".join(f"{role} = {title!r}" for role, title in self.columns.items())
        return [f"{self.origin}: {taken}", *(f"  {remark}" for remark in self.remarks())]


@dataclass
class Report:
    """What `read_sheets_with_report` read. Print it for the lines that `pwt plan` shows.

    Attributes
    ----------
    stops : SheetReport
        How the sheet of stops was read.
    goods : SheetReport
        How the sheet of goods was read.
    n_stops : int
        The stops that a leg leaves.
    distance : float
        The length of the route.
    n_goods : int
        The goods on offer.
    weight : float
        Their total weight.
    profit : float
        Their total fees.
    capacity : float
        The vehicle's, as given.
    too_heavy : int
        The goods that weigh more than the capacity, as most do if the units differ.

    Examples
    --------
    >>> from pwtlib import read_sheets_with_report
    >>> from pwtlib.datasets import data_file
    >>> files = data_file("truck-stops.csv"), data_file("truck-goods.csv")
    >>> truck, report = read_sheets_with_report(*files, capacity=24, renting_rate=1)
    >>> report.n_goods, report.goods.columns["weight"]
    (20, 'tonnes')
    """

    stops: SheetReport
    goods: SheetReport
    n_stops: int
    distance: float
    n_goods: int
    weight: float
    profit: float
    capacity: float
    too_heavy: int

    def __str__(self) -> str:
        route = f"{self.n_stops:,} stops on a route of {self.distance:,.10g}"
        goods = f"{self.n_goods:,} goods that weigh {self.weight:,.10g} and pay {self.profit:,.10g}"
        return "\n".join([*self.stops.lines(), *self.goods.lines(), f"{route}; {goods}"])

    def to_dict(self) -> dict[str, object]:
        """Return the report as plain dictionaries and lists, as `pwt plan --json` prints it."""
        sheets = {}
        for name, sheet in (("stops", self.stops), ("goods", self.goods)):
            skipped = [row._asdict() for row in sheet.skipped_rows]
            sheets[name] = vars(sheet) | {"skipped_rows": skipped}
        return vars(self) | sheets
