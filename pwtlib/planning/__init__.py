"""A planner's sheets, as in notebook 9. The reader gives the right instance, or asks.

It follows five rules:

1. Each row is a stop or a good, or else plainly none: `rows` and `lookalikes`.
2. A column gets its role by its title, and never by its values: `header` and `vocabulary`.
3. A column without a role must not be able to select or scale the rows: `other_columns`.
4. What the eye sees and the cell does not say is a question: `workbook` finds it, and `rows` asks.
   `marks` asks about colours, and about asides and remarks on some goods.
5. Some good must fit: `instance`, which also calls the others in turn.

`sheet` turns a file into cells, and `table` those under a header into names and `numbers`. `legs`,
`goods` and `units` work out what the numbers mean. `questions` gathers all that is open into one
error. `report` says what was read, and `plan` writes the result back as a sheet.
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
