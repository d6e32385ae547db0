"""The reductions and the dynamic program at work."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from .._support.arrays import Floats
from ..hardness import Reduction
from .base import ACCENT, COLORS, GREY, INK, Ax, axes, legend, legend_below, literal, looks_for

_MOST_BANDS = 100  # that the eye can tell apart


def reduction_curve(reduction: Reduction, title: str, ax: Ax = None) -> Axes:
    """Draw a reduction's benefit f(w), with the weights that its packings can have."""
    ax = axes(title, "weight packed, w", "benefit f(w)", ax)
    grid = np.linspace(0, reduction.capacity, 200)
    ax.plot(grid, [float(reduction.f(w)) for w in grid], color=GREY)
    weights = sorted(reduction.weights())
    ax.plot(weights, [float(reduction.f(w)) for w in weights], "o", color=INK, label="subset sums")
    ax.axvline(reduction.target, color=ACCENT, ls="--", label=f"target {reduction.target}")
    ax.axhline(0, color=INK, lw=0.8)
    ax.locator_params("x", nbins=5)  # long numbers need room
    legend_below(ax)
    return ax


def dp_table(table: pd.DataFrame, path: Sequence[int], title: str, ax: Ax = None) -> Axes:
    """Draw the DP's table as a heat map, with the traceback from the optimum.

    The table has a row for each weight and a column for each item. `path` has a weight for each
    column. An entry is grey if a lighter one dominates it.
    """
    size = max(7.5, 0.9 * table.shape[1]), max(5, 0.27 * len(table))
    ax = plt.subplots(figsize=size)[1] if ax is None else ax
    table = table.rename(columns=literal)
    is_dominated = table <= table.cummax().ffill().shift()
    look = {"annot": True, "fmt": ".1f", "linewidths": 1, "ax": ax}
    blues = sns.blend_palette(["#DCECF6", "#56B4E9"], as_cmap=True)
    sns.heatmap(table.mask(is_dominated), cmap=blues, cbar_kws={"label": "best benefit"}, **look)
    if is_dominated.any(axis=None):
        faint = {"cmap": ["#F0F0F0"], "cbar": False, "annot_kws": {"color": "#666666"}}
        sns.heatmap(table.where(is_dominated), **faint, **look)
    for column, weight in enumerate(path):
        ax.add_patch(Rectangle((column, weight), 1, 1, fill=False, ec=ACCENT, lw=2.5, zorder=3))
        if column:
            ends = (column - 0.2, path[column - 1] + 0.5), (column + 0.2, weight + 0.5)
            ax.annotate("", *ends, arrowprops={"arrowstyle": "-|>", "color": ACCENT, "lw": 2})
    ax.invert_yaxis()
    ax.grid(False)
    ax.tick_params(axis="y", rotation=0)
    return axes(title, "after deciding on", "weight", ax)


def states(
    groups: Mapping[str, Floats | Sequence[Sequence[float]]], title: str, ax: Ax = None
) -> Axes:
    """Draw groups of the DP's states, and the Pareto front of those that are kept.

    A group is a pair (weights, benefits). One with "dominated" in its name is crossed out.
    """
    ax = axes(title, "weight", "benefit", ax)
    alive = []
    for name, (weights, benefits) in groups.items():
        if "dominated" not in name:
            alive += list(zip(weights, benefits))
    alive.sort()
    if alive:  # the last stair runs on to the heaviest state
        heaviest = max(weight for weights, _ in groups.values() for weight in weights)
        alive.append((heaviest, alive[-1][1]))
    ax.step(*np.reshape(alive, (-1, 2)).T, where="post", color=COLORS["dp"], lw=1.2)
    for (name, (weights, benefits)), look in zip(groups.items(), looks_for(groups, markers=True)):
        if "dominated" in name:
            look.update({"marker": "x", "color": GREY, "markeredgewidth": 2})
            points = [point for point in zip(weights, benefits) if point not in alive]  # no twins
            weights, benefits = np.reshape(points, (-1, 2)).T
        look["linestyle"] = ""
        ax.plot(weights, benefits, label=literal(name), ms=8, **look)
    legend(ax, lower_left=True)
    return ax


def bands(
    candidates: Sequence[Sequence[float]],
    kept: Sequence[Sequence[float]],
    r: float,
    title: str,
    ax: Ax = None,
    top: float = 0.0,
) -> Axes:
    """Draw what trimming keeps of some states (weight, gain), on bands of width r.

    An arrow leads from each state that only trimming drops to its representative. The bands go up
    to the best state, or to `top` if that is higher.
    """
    ax = axes(title, "weight", "gain", ax)
    stay = [(state[0], state[1]) for state in kept]
    trimmed, dominated = [], []
    for weight, gain in {(state[0], state[1]) for state in candidates} - set(stay):
        representative = max(state for state in stay if state[0] <= weight)
        if representative[1] >= gain:
            dominated.append((weight, gain))
            continue
        trimmed.append((weight, gain))
        arrow = {"arrowstyle": "-|>", "color": ACCENT, "shrinkA": 5, "shrinkB": 5}
        ax.annotate("", representative, (weight, gain), arrowprops=arrow)

    groups = {"kept": stay, "trimmed": trimmed, "dominated": dominated}
    looks = ("o", COLORS["fptas"]), ("X", ACCENT), ("x", GREY)
    for (name, points), (marker, color) in zip(groups.items(), looks):
        ax.plot(*np.reshape(points, (-1, 2)).T, marker, color=color, ms=8, label=name)
    top = max(top, *(gain for _, gain in stay + trimmed))
    if r > 0 and top / r < _MOST_BANDS:
        for edge in np.arange(0, top, 2 * r):
            ax.axhspan(edge, edge + r, color="#EEEEEE", lw=0, zorder=0)
    ax.grid(False)
    return ax
