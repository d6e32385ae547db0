"""The numbers on the slides, computed as the decks are built."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pwtlib as pwt
from pwtlib import datasets, hardness, tables  # noqa: F401  # the decks use them
from pwtlib.exercises.answers import ANSWERS
from pwtlib.widgets import GOODS, TOWNS

towns = datasets.towns()
best = pwt.solve(towns)
knapsack = pwt.Solution(towns, pwt.solve(towns.replace(renting_rate=0)).packing)
rough = pwt.solve(towns, "fptas", epsilon=1)
table1, table2 = (tables.recorded(name)[0] for name in datasets.TABLES)


def shown(value: object) -> object:
    """A float gets two decimals unless three make it exact, and a true minus."""
    if isinstance(value, float):
        decimals = 3 if round(value, 9) == round(value, 3) else 2
        return f"{round(value, decimals) + 0:,.12g}".replace("-", "−")
    return value


def tenths(value: float) -> object:
    return shown(round(float(value), 1))


@cache
def notebook(number: int) -> SimpleNamespace:
    """The names that a notebook's cells with the tag `definitions` define."""
    (path,) = (Path(__file__).parents[2] / "notebooks").glob(f"{number:02}-*.ipynb")
    names: dict[str, object] = {}
    with plt.rc_context():  # a notebook sets a style of its own
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            if "definitions" in cell["metadata"].get("tags", []):
                exec("".join(cell["source"]), names)
    return SimpleNamespace(**names)


def answer(exercise: str) -> float:
    return float(ANSWERS[exercise]())


def hypervolume(points: list[tuple[int, int]], worst_time: int) -> object:
    return ANSWERS["11b"](points, worst_time)


def packed(names: str) -> pwt.Solution:
    return pwt.Solution(towns, np.isin(GOODS, names.split()))


def goods(solution: pwt.Solution) -> str:
    return ", ".join(GOODS[item] for item in solution.items)


def table(heads: Iterable[object], rows: dict[str, Iterable[object]]) -> str:
    heads = ["", *heads]
    lines = [heads, ["---"] + ["--:"] * (len(heads) - 1), *([k, *row] for k, row in rows.items())]
    return "\n".join("| " + " | ".join(str(shown(cell)) for cell in line) + " |" for line in lines)


km_ahead = towns.distances[::-1].cumsum()[::-1][towns.cities]
alone = [packed(good).gain for good in GOODS]
VAN = (
    f"The van holds {towns.capacity}, its speed is {shown(towns.v_max)} less its load, "
    f"and an hour costs {shown(towns.renting_rate)}."
)


def goods_table(more: dict[str, Iterable[object]] | None = None) -> str:
    where = [TOWNS[stop] for stop in towns.cities]
    rows = {
        "town": where,
        "km to the end": km_ahead,
        "profit": towns.profits,
        "weight": towns.weights,
    }
    return table(GOODS, rows | (more or {}))


def trip_table(solution: pwt.Solution) -> str:
    loads = towns.loads(solution.packing)
    speeds = towns.v_max - loads
    rows = {
        "km": towns.distances,
        "load": loads,
        "speed": speeds,
        "hours": towns.distances / speeds,
    }
    return table((f"from {town}" for town in TOWNS), rows)


def column(items: int) -> str:
    """The DP's column after so many of the goods."""
    first = {key: getattr(towns, key)[:items] for key in ("cities", "profits", "weights")}
    weights, benefits = pwt.solve(towns.replace(**first), "dp", column=True).details["column"]
    return table(map(int, weights), {"benefit": benefits}).replace("|  |", "| weight |", 1)


_weights, _benefits = pwt.solve(towns, "dp", column=True).details["column"]
with_jam = (_benefits - towns.renting_rate * 10 * towns.law.increase(_weights, 2)).tolist()


def matching_ratios(rows: pd.DataFrame) -> str:
    cells = (rows["method"] == "fptas").sum()
    return f"{cells - len(tables.differing(rows))} of {cells}"


def summary_of_times() -> str:
    rows = {}
    for method, name in {"dp": "the DP", "bib": "BIB", "exact-mip": "MIP"}.items():
        runs = table1[table1["method"] == method]
        seconds = f"{runs['seconds'].median():.3f}", f"{runs['seconds'].sum():.1f}"
        rows[name] = *seconds, int((~runs["optimal"]).sum())
    return table(["median", "total", "runs stopped"], rows)


def matching_optima(rows: pd.DataFrame) -> str:
    agrees = rows["agrees"][rows["method"] == "dp"]
    return f"{agrees.sum()} of {len(agrees)}"


# Notebook 8's prices, at the optimum's own loads.
loads = towns.loads(best.packing)
rents, slopes = notebook(8).rents(towns, loads)
prices, rho = notebook(8).priced(towns, loads, 0)
bound = float(notebook(8).upper_bound(towns, loads, 0))

# Notebook 10's rectangle.
corners = [(0, 0), (3, 0), (3, 4), (0, 4)]
rectangle = pwt.Instance([3, 4, 3, 4], [2], [60], [10], 10, 12, 2, 12, coordinates=corners)


def on_rectangle(*tour: int) -> float:
    return pwt.solve(rectangle.with_tour(tour)).benefit
