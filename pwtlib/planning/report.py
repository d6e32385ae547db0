"""What was read, for a planner to check at a glance."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .questions import some_of

_MOST_ROWS = 9  # skipped rows that are spelled out; the data has them all


class SkippedRow(NamedTuple):
    """A row that is not in the instance: its number in the sheet, the reason, and its text."""

    row: int
    reason: str
    text: str


@dataclass
class SheetReport:
    """How one sheet was read."""

    origin: str  # the file, and for a workbook the sheet
    columns: dict[str, str] = field(default_factory=dict)  # the title taken for each role
    ignored_columns: list[str] = field(default_factory=list)  # they have no effect on the plan
    skipped_rows: list[SkippedRow] = field(default_factory=list)  # titles, totals and remarks
    notes: list[str] = field(default_factory=list)  # anything else about how it was read
    ignored_values: dict[str, list[str]] = field(default_factory=dict)  # where a column has few

    def remarks(self) -> list[str]:
        """Return a phrase for all that was left out, and then the notes."""
        remarks = []
        if others := [repr(one) for one in self.ignored_columns if one not in self.ignored_values]:
            remarks.append(f"ignored the column(s) {', '.join(others)}")
        for title, values in self.ignored_values.items():
            remarks.append(f"ignored the column {title!r}: {some_of(values, len(values))}")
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
    """What `read_sheets_with_report` read. Print it for the lines that `pwt plan` shows."""

    stops: SheetReport
    goods: SheetReport
    n_stops: int  # those that a leg leaves
    distance: float  # the length of the route
    n_goods: int
    weight: float  # of all goods on offer
    profit: float  # their fees
    capacity: float  # the vehicle's, as given
    too_heavy: int  # goods that weigh more than the capacity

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
