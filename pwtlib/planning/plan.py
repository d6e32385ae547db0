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

    Parameters
    ----------
    solution : Solution
        The plan.
    path : path
        A workbook if it ends in .xlsx, and otherwise a CSV file in UTF-8.

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> import pwtlib as pwt
    >>> write_plan(pwt.solve(pwt.Instance([4], [0], [6], [2], 2, 0)), "plan.csv")
    >>> from pathlib import Path
    >>> Path("plan.csv").read_text("utf-8-sig").split()
    ['stop,action,item,weight,profit,aboard,distance', '0,load,0,2,6.0,2.0,4.0']
    """
    with undisturbed(path):
        write_sheet(_plan_table(solution), path, "plan")


def _plan_table(solution: Solution) -> pd.DataFrame:
    stops = solution.to_frame("stop").drop(columns=["load", "leave"])
    items = solution.to_frame().drop(columns=["stop", "aboard"]).set_axis(solution.instance.cities)
    action = np.where(items.pop("packed"), "load", "leave")
    items.insert(0, "action", action, allow_duplicates=True)
    about_stops = stops.iloc[:, 1:].rename(columns={name: f"{name} (stop)" for name in items})
    return stops[["stop"]].join(items).join(about_stops)
