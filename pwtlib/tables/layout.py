"""The rows of `compare` as tables of numbers, with a row for each instance.

All have the index (m, instance). Several seeds of a method are one column, with their mean.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

INDEX = ["m", "instance"]
_EXACT = ("core", "dp", "brute-force", "exact-mip", "bib")


def optima(rows: pd.DataFrame) -> pd.DataFrame:
    """The printed optimum and each method's benefit, to four decimals, and whether they agree."""
    table = by_method(rows, benefit=rows["benefit"]).droplevel(1, axis=1).round(4)
    by_instance = rows.groupby(INDEX, sort=False)
    table.insert(0, "paper", by_instance["paper_opt"].first())
    table["agrees"] = by_instance["agrees"].min()
    return table


def optimum(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series, str]:
    """Each instance's printed optimum, the one that we have proven, and the source of ours.

    A run's own optima come before the recorded ones.
    """
    paper = rows.groupby(INDEX, sort=False)["paper_opt"].first()
    proven = rows[rows["opt"].notna()]
    is_recorded = proven["source"] == "recorded"
    proven = proven if is_recorded.all() else proven[~is_recorded]
    ours = proven.groupby(INDEX)["opt"].first().reindex(paper.index)
    return paper, ours, str(next(iter(proven["source"]), "ours"))


def ratios(rows: pd.DataFrame) -> pd.DataFrame:
    """For each method that is not exact, the printed AR and our percentages on B and on B'."""
    table = by_method(rows, paper=rows["paper_ar"], ours=rows["ar"], gain=rows["ar_gain"])
    return table.drop(columns=rows["label"][rows["method"].isin(_EXACT)].unique(), level=0)


def times(rows: pd.DataFrame) -> pd.DataFrame:
    """Seconds, the paper's and ours. A run that a limit ended has an infinite time."""
    ours = rows["seconds"].mask(is_unfinished(rows), np.inf)
    return by_method(rows, paper=rows["paper_seconds"], ours=ours)


def differing(rows: pd.DataFrame) -> pd.DataFrame:
    """The FPTAS's cells in which our AR is not the printed one, to four decimals."""
    rows = rows[(rows["method"] == "fptas") & rows["paper_ar"].notna() & rows["ar"].notna()]
    cells = rows.set_index([*INDEX, "epsilon"])[["paper_ar", "ar"]].round(4)
    cells.columns = ["paper", "ours"]
    return cells[cells["paper"] != cells["ours"]]


def is_unfinished(rows: pd.DataFrame) -> pd.Series:
    """Whether a run ran out of time or memory. One that reached its `gap` has finished."""
    return ~rows["stopped"].isin(["", "gap limit"])


def by_method(rows: pd.DataFrame, **values: pd.Series) -> pd.DataFrame:
    """A row for each instance and a group of columns for each method, both in the run's order."""
    long = rows[[*INDEX, "label"]].assign(**values)
    table = long.groupby([*INDEX, "label"]).mean().unstack().swaplevel(axis=1)
    instances = pd.MultiIndex.from_frame(long[INDEX].drop_duplicates())
    columns = pd.MultiIndex.from_product([long["label"].unique(), list(values)])
    return table.reindex(index=instances, columns=columns)
