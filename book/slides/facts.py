"""The numbers on the slides, computed as the decks are built."""

from collections.abc import Iterable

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


def answer(exercise: str) -> float:
    return float(ANSWERS[exercise]())


def packed(names: str) -> pwt.Solution:
    return pwt.Solution(towns, np.isin(GOODS, names.split()))


def goods(solution: pwt.Solution) -> str:
    return ", ".join(GOODS[item] for item in solution.items)


def table(heads: Iterable[object], rows: dict[str, Iterable[object]]) -> str:
    heads = ["", *heads]
    lines = [heads, ["---"] + ["--:"] * (len(heads) - 1), *([k, *row] for k, row in rows.items())]
    return "\n".join("| " + " | ".join(str(shown(cell)) for cell in line) + " |" for line in lines)


def goods_table(**more: Iterable[object]) -> str:
    where = [TOWNS[stop] for stop in towns.cities]
    return table(GOODS, {"town": where, "profit": towns.profits, "weight": towns.weights, **more})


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


def matching_ratios(rows: pd.DataFrame) -> str:
    cells = (rows["method"] == "fptas").sum()
    return f"{cells - len(tables.differing(rows))} of {cells}"


def matching_optima(rows: pd.DataFrame) -> str:
    agrees = rows["agrees"][rows["method"] == "dp"]
    return f"{agrees.sum()} of {len(agrees)}"


# Notebook 8's prices, at the optimum's own loads.
loads = towns.loads(best.packing)
rents = towns.renting_rate * towns.distances / (towns.v_max - loads)
slopes = rents / (towns.v_max - loads)
prices = slopes[::-1].cumsum()[::-1]
rho = towns.profits - prices[towns.cities] * towns.weights
bound = float(rho.clip(0).sum() + (slopes * loads - rents).sum())

# Notebook 10's rectangle.
corners = [(0, 0), (3, 0), (3, 4), (0, 4)]
rectangle = pwt.Instance([3, 4, 3, 4], [2], [60], [10], 10, 12, 2, 12, coordinates=corners)


def on_rectangle(*tour: int) -> float:
    return pwt.solve(rectangle.with_tour(tour)).benefit
