"""The numbers on the slides, computed as the decks are built."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.optimize import brentq

import pwtlib as pwt
from pwtlib import datasets, hardness, tables  # noqa: F401  # the decks use them
from pwtlib.exercises.answers import ANSWERS
from pwtlib.widgets import GOODS, TOWNS

towns = datasets.towns()
best = pwt.solve(towns)
knapsack = pwt.Solution(towns, pwt.solve(towns.replace(renting_rate=0)).packing)
table1, table2 = (tables.recorded(name)[0] for name in datasets.TABLES)


def shown(value: object) -> object:
    """A float gets two decimals unless three make it exact, and a true minus."""
    if isinstance(value, float):
        decimals = 3 if round(value, 9) == round(value, 3) else 2
        return f"{round(value, decimals) + 0:,.12g}".replace("-", "−").replace("inf", "∞")
    return value


def percent(share: float) -> str:
    return f"{share:.0%}"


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


# Notebook 4's two instances on which the knapsack FPTAS fails.
bad_rounding = pwt.Instance([999, 0], [0, 1], [1000, 5], [6, 1], 10, 12, 2, 12)
bad_table = pwt.Instance([20, 10], [0, 1], [30, 30], [2, 3], 4, 12, 8, 12)


def knapsack_gain(van: pwt.Instance, epsilon: float) -> float:
    return van.gain(notebook(4).knapsack_fptas(van, epsilon))


def gains_alone(van: pwt.Instance) -> np.ndarray:
    return np.array([van.gain(packing) for packing in np.eye(van.n_items, dtype=bool)])


def items_table(van: pwt.Instance, names: Iterable[str]) -> str:
    rows = {
        "profit": van.profits,
        "weight": van.weights,
        "km to the end": van.distances[::-1].cumsum()[::-1][van.cities],
        "gain alone": gains_alone(van),
    }
    return table(names, rows)


# Trimming loses nothing on the six goods, so its traces have other goods on the same route.
WARES = "rice", "salt", "silk", "wool"
wares = pwt.Instance(towns.distances, range(4), [55, 10, 25, 15], [3, 1, 1, 2], 10, 12, 2, 12)
best_wares, trimmed = pwt.solve(wares), pwt.solve(wares, "fptas", epsilon=1)

# Notebook 4's tight example, with a rent that leaves little of the benefit.
_small = 0.999 * 0.1 * 1000 / 200
tight = pwt.Instance([1], [0] * 200, [_small] * 199 + [1000], [1] * 200, 200, 995, 1, 1)
best_tight, trimmed_tight = pwt.solve(tight), pwt.solve(tight, "fptas", epsilon=0.1)

# Notebook 8's multipliers, with the optimum's own loads as the reference loads.
loads = towns.loads(best.packing)
rents, slopes = notebook(8).rents(towns, loads)
prices, rho = notebook(8).priced(towns, loads, 0)
bound = float(notebook(8).upper_bound(towns, loads, 0))


def with_books(share: float) -> tuple[np.ndarray, float, float]:
    """The loads, the benefit and their UB, for the optimum with only this share of the books."""
    left_out = 1 - share
    lighter = loads - left_out * towns.weights[1]
    profit = best.profit - left_out * towns.profits[1]
    benefit = profit - notebook(8).rents(towns, lighter)[0].sum()
    return lighter, float(benefit), float(notebook(8).upper_bound(towns, lighter, 0))


# At the best share, the reduced profit of the books is 0.
best_share = brentq(lambda share: notebook(8).priced(towns, with_books(share)[0], 0)[1][1], 0, 1)

# Notebook 10's rectangle.
corners = [(0, 0), (3, 0), (3, 4), (0, 4)]
rectangle = pwt.Instance([3, 4, 3, 4], [2], [60], [10], 10, 12, 2, 12, coordinates=corners)


def on_rectangle(*tour: int) -> float:
    return pwt.solve(rectangle.with_tour(tour)).benefit


# A map on which one move is evaluated by prices. It reverses the stops 3 to 6.
LOOT = "nuts", "iron", "wine", "soap"
_grid = [(0, 0), (4, 0), (8, 0), (12, 0), (12, 3), (8, 3), (4, 3), (0, 3)]
_ring = pwt.Instance(
    [4, 4, 4, 3, 4, 4, 4, 3], [1, 2, 3, 7], [10, 40, 5, 10], [1, 4, 1, 2], 10, 12, 2, 12,
    coordinates=_grid,
)  # fmt: skip
before_move = pwt.solve(_ring)
after_move = pwt.solve(_ring.with_tour([1, 2, 6, 5, 4, 3, 7, 8]))
ring_prices = notebook(8).priced(_ring, _ring.loads(before_move.packing), 0)[0]


@cache
def fair_test() -> dict[str, np.ndarray]:
    """For each move evaluation, the lengths and the benefits of five runs of the same search."""
    search, found = notebook(10), {}
    no_items = search.thief.replace(profits=0 * search.thief.profits)
    for name, instance in {"length": no_items, "prices": search.thief}.items():
        runs = (pwt.find_tour(instance, steps=100_000, seed=k, progress=False) for k in range(5))
        tours = [list(run.instance.tour - 1) for run in runs]
        benefits = [max(map(search.benefit, (tour, tour[::-1]))) for tour in tours]
        found[name] = np.array([list(map(search.length, tours)), benefits])
    return found


def lead_of_prices() -> np.ndarray:
    """By which shares the mean length and the mean benefit are higher with prices."""
    return fair_test()["prices"].mean(axis=1) / fair_test()["length"].mean(axis=1) - 1
