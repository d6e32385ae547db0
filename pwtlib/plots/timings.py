"""Running times, the paper's beside ours. The `rows` come from `tables.compare`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..tables.layout import is_unfinished
from .base import INK, Ax, axes, legend_below, lines, literal, looks_for, panels

_PAPER = "As printed in the paper"


def time_against_size(rows: pd.DataFrame, labels: Sequence[str], title: str) -> list[Axes]:
    """Draw these methods' total seconds against the number of items: the paper's, and ours.

    A total that includes a time-out is only a lower bound, and gets an arrow.
    """
    left, right = panels(title=title)
    by_size = rows.assign(unfinished=is_unfinished(rows)).groupby(["m", "label"])
    sums = by_size[["paper_seconds", "seconds", "unfinished"]].sum(min_count=1).unstack()
    sums = sums.rename_axis("items")
    for ax, heading, column in ((left, _PAPER, "paper_seconds"), (right, "Our run", "seconds")):
        totals = sums[column][list(labels)].dropna(axis=1, how="all")
        if totals.empty:
            axes("The paper has no times for these", "", "", ax).set_axis_off()
        else:
            legend_below(lines(totals, heading, "total seconds", ax, xscale="log", yscale="log"))

    at_least = sums["seconds"].where(sums["unfinished"] > 0)[list(labels)].stack().dropna()
    if len(at_least):
        look = {"marker": r"$\uparrow$", "markersize": 14, "color": INK, "linestyle": ""}
        sizes = at_least.index.get_level_values(0)
        right.plot(sizes, 2.2 * at_least.to_numpy(), label="has time-outs", **look)  # type: ignore[arg-type]
        legend_below(right)
    return [left, right]


def time_against_epsilon(rows: pd.DataFrame, title: str) -> list[Axes]:
    """Draw the FPTAS's work over the DP's, for each kind of instance.

    The paper's work is its time. Ours is the number of states, which has no noise.
    """
    pair = panels(title=title, sharey=True)
    rows = rows.assign(kind=rows["instance"].str.split("_").str[0])
    sides = (f"{_PAPER}: time", "paper_seconds"), ("Our run: states", "states")
    for ax, (heading, column) in zip(pair, sides):
        fptas = rows[rows["method"] == "fptas"].groupby(["epsilon", "kind"])[column].sum().unstack()
        share = fptas / rows[rows["method"] == "dp"].groupby("kind")[column].sum()
        lines(share.rename_axis("ε"), heading, "FPTAS / DP", ax, xscale="log")
        ax.legend(loc="lower left")
        ax.set_xticks([1e-4, 1e-3, 1e-2, 0.1, 1], ["0.0001", "0.001", "0.01", "0.1", "1"])
    ax.set_ylim(bottom=0)
    return pair


def performance_profile(rows: pd.DataFrame, title: str, ax: Ax = None) -> Axes:
    """Draw the share of instances that each method finishes, by its time over the fastest's."""
    ax = axes(title, "time, as a multiple of the fastest's", "share finished", ax, xscale="log")
    seconds = rows.assign(seconds=rows["seconds"].mask(is_unfinished(rows), np.inf))
    seconds = seconds.groupby(["m", "instance", "label"])["seconds"].mean().unstack()
    factors = seconds.div(seconds.min(axis=1), axis=0)[rows["label"].unique()]
    end = 2 * factors.replace(np.inf, np.nan).max(axis=None)
    for (name, column), look in zip(factors.items(), looks_for(factors.columns)):
        steps = np.r_[1, np.sort(column[column < np.inf]), end]
        shares = [(column <= step).mean() for step in steps]
        ax.step(steps, shares, where="post", lw=2, label=literal(name), **look)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax
