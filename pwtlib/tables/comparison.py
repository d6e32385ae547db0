"""Set the rows of a run beside the paper's figures, and work out their ratios."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from .. import datasets, experiments
from ..experiments import Method
from ..experiments.keys import row_key
from ..experiments.reading import with_versions_apart
from ..solvers import METHODS

EPSILONS = {
    "table1": (0.0001, 0.01, 0.1, 0.25, 0.75),
    "table2": (0.0001, 0.001, 0.01, 0.1, 0.25, 0.5, 0.75),
}
ALL = {
    "table1": ("core", "exact-mip", "bib", "dp", "approx-mip", "fptas"),
    "table2": ("core", "dp", "fptas"),
}


def methods(table: str, names: Iterable[Method] = ("all",)) -> list[Method]:
    """The methods of "table1" or "table2", for `experiments.run`.

    "all" stands for the table's columns and `core`, and an FPTAS for a run at each of its epsilons.
    Functions and pairs are passed on as they are.

    >>> methods("table2", ["dp", "fptas"])[:2]
    ['dp', ('fptas', {'epsilon': 0.0001})]
    """
    chosen: list[Method] = []
    for given in names:
        if not isinstance(given, str):
            chosen.append(given)
            continue
        for name in ALL[table] if given == "all" else [given]:
            each = [(name, {"epsilon": epsilon}) for epsilon in EPSILONS[table]]
            chosen += [
                one for one in (each if name.endswith("fptas") else [name]) if one not in chosen
            ]
    return chosen


def recorded(table: str) -> tuple[pd.DataFrame, dict[str, str]]:
    """Our full run of a table, as `compare` gives it, and that run's command, date and machine."""
    datasets.paper(table)  # which refuses an unknown name
    results = experiments.load(datasets.data_file(f"{table}-recorded.csv"))
    about = json.loads(datasets.data_file(f"{table}-recorded.json").read_text())
    return compare(results, table).assign(source="recorded"), about


def compare(results: pd.DataFrame, table: str) -> pd.DataFrame:
    """Add the paper's figures, and ratios, to the rows of a run.

    An instance is known by its data. A published one gets the paper's name and figures, and no
    other does. Different instances of one name are numbered, as in "uncorr_03 (2)".

    Parameters
    ----------
    results : DataFrame
        From `experiments.run` or `experiments.load`.
    table : {"table1", "table2"}
        Which of the paper's tables.

    Returns
    -------
    DataFrame
        Its new columns are `label` (the method, with all but the seed that tells its rows apart);
        `paper_opt`, `paper_ar` and `paper_seconds`; `opt`, our proven optimum if the run has one;
        `ar` and `ar_gain`, the percentages on B and on B' of that or else of the printed one;
        `gap`, the percentage of the gain that is not proven; and `agrees`, whether the printed
        optimum lies between our benefit and our bound.

    Examples
    --------
    >>> results = experiments.load(datasets.data_file("table1-recorded.csv"))
    >>> print(compare(results, "table1")["agrees"].all())
    True
    """
    digests = pd.read_csv(datasets.data_file("table-digests.csv")).query("table == @table")
    printed = datasets.paper(table).merge(digests).set_index("data").to_dict("index")
    rows = results.reset_index(drop="key" in results)
    texts = ["instance", "stopped", "version", "data"]  # `pandas.read_csv` gives NaN for no text
    rows[texts] = rows.reindex(columns=texts).astype("string").fillna("").astype(str)
    rows = with_versions_apart(rows)
    rows["data"] = _data_of(rows, digests)
    cells = [printed.get(data, {}) for data in rows["data"]]
    rows["instance"] = [row.get("instance", name) for row, name in zip(cells, rows["instance"])]
    rows["label"] = [
        method if np.isnan(epsilon) else f"{method} {epsilon:g}"
        for method, epsilon in zip(rows["method"], rows["epsilon"])
    ]
    rows["paper_opt"] = [row.get("opt", np.nan) for row in cells]
    for name, suffix in (("paper_ar", "ar"), ("paper_seconds", "s")):
        titles = rows["label"].str.replace(r"[ -]", "_", regex=True) + f"_{suffix}"
        figures = [row.get(title, np.nan) for row, title in zip(cells, titles)]
        rows[name] = np.where(rows["method"].isin(METHODS), figures, np.nan)
    rows["instance"] = _distinct_names(rows)
    rows["label"] = _distinct_labels(rows)
    return _with_ratios(rows).assign(source="ours")


def _data_of(rows: pd.DataFrame, digests: pd.DataFrame) -> list[str]:
    """A row of format 1 has no `data`. But its key shows if it is for a published instance."""
    by_name = digests.set_index(["instance", "m"]).to_dict("index")
    found = []
    for row in rows.itertuples():
        named = by_name.get((row.instance, row.m))
        is_published = named and row.key == row_key(named["fingerprint"], row.method, row.options)
        found.append(named["data"] if named and is_published else row.data)
    return found


def _distinct_names(rows: pd.DataFrame) -> pd.Series:
    """Of the instances that share a name and a size, a published one keeps the name."""
    repeat = rows.groupby(["instance", "m", "label", "options"]).cumcount().astype(str)
    keys = list(zip(rows["m"], rows["instance"], rows["data"].mask(rows["data"] == "", repeat)))
    published = [key for key, opt in zip(keys, rows["paper_opt"]) if not np.isnan(opt)]
    names, taken, counts = {}, {key[:2] for key in keys}, Counter[tuple[int, str]]()
    for m, name, data in dict.fromkeys(published + keys):
        counts[m, name] += 1
        while counts[m, name] > 1 and (m, f"{name} ({counts[m, name]})") in taken:
            counts[m, name] += 1
        names[m, name, data] = name if counts[m, name] == 1 else f"{name} ({counts[m, name]})"
    return pd.Series([names[key] for key in keys], rows.index, dtype=rows["instance"].dtype)


def _distinct_labels(rows: pd.DataFrame) -> pd.Series:
    """A method that ran on one instance with different options gets those into its label."""
    options = rows["options"].map(_without_seed).astype(rows["options"].dtype)
    variants = options.groupby([rows["m"], rows["instance"], rows["label"]]).transform("nunique")
    has_variants = variants.groupby(rows["label"]).transform("max") > 1
    return rows["label"].mask(has_variants, rows["label"] + " " + options)


def _without_seed(options: str) -> str:
    return json.dumps(
        {name: value for name, value in json.loads(options).items() if name != "seed"}
    )


def _with_ratios(rows: pd.DataFrame) -> pd.DataFrame:
    benefit, bound = rows["benefit"], rows["upper_bound"]
    empty = benefit - rows["gain"]
    proven = benefit.where(rows["optimal"])
    rows["opt"] = proven.groupby(rows["data"]).transform("max").where(rows["data"] != "", proven)
    best = rows["opt"].fillna(
        rows["paper_opt"].mask(benefit.round(4) == rows["paper_opt"], benefit)
    )
    is_best = np.isclose(rows["gain"], best - empty, 1e-11, 0) | (benefit == best)
    # Where the best benefit is not positive, a share of it means nothing.
    rows["ar"] = (100 * benefit / best).where(best > 0).mask(is_best, 100.0)
    rows["ar_gain"] = (100 * rows["gain"] / (best - empty)).where(best > empty).mask(is_best, 100.0)
    rows["gap"] = (100 * (bound - benefit) / (bound - empty)).mask(bound == benefit, 0.0)
    between = rows["paper_opt"].between(benefit.round(4), bound.round(4))
    rows["agrees"] = between.astype("boolean").mask(rows["paper_opt"].isna())
    return rows
