"""Write a solution back as a sheet."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._support.text_files import PathLike, undisturbed
from ..files import write_sheet
from ..solution import Solution

if TYPE_CHECKING:
    import pandas as pd


def write_plan(solution: Solution, path: PathLike) -> None:
    """Save a row for each item, in the order of the route. Text never becomes a formula.

    The file is a workbook if `path` ends in .xlsx, and otherwise CSV in UTF-8. If it cannot be
    written, that is an InputError.
    """
    with undisturbed(path):
        write_sheet(_plan_table(solution), path, "plan")


def _plan_table(solution: Solution) -> pd.DataFrame:
    stops = solution.to_frame("stop").drop(columns=["load", "leave"]).reset_index(drop=True)
    items = solution.to_frame().drop(columns=["stop", "aboard"]).set_axis(solution.instance.cities)
    action = np.where(items.pop("packed"), "load", "leave")
    items.insert(0, "action", action, allow_duplicates=True)
    about_stops = stops.iloc[:, 1:].rename(columns={name: f"{name} (stop)" for name in items})
    return stops[["stop"]].join(items).join(about_stops)
