"""A planner's sheets. The rule is to guess nothing, and to say what was read.

Reading takes four steps:

1. `cells` and `workbook` turn a file into grids, and know nothing of stops or goods.
2. `source` picks the grid with the best header, and `header` gives each column its role, with the
   words of `vocabulary`.
3. `rows` reads the names, `values` and `units` below the header, and `totals` takes out the totals.
4. `instance` joins the `legs` and the `goods` into an instance, with a `report`.

`plan` writes the result back as a sheet. docs/planning.md has the rules as a planner sees them.
"""

from .instance import read_sheets, read_sheets_with_report
from .plan import write_plan
from .report import Report, SheetReport, SkippedRow

__all__ = [
    "Report",
    "SheetReport",
    "SkippedRow",
    "read_sheets",
    "read_sheets_with_report",
    "write_plan",
]
