"""One of the paper's tables, whole, in one call."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

import pandas as pd

from .. import datasets, experiments
from .._support.checks import Refusal
from ..experiments import Method
from . import comparison, display, layout

if TYPE_CHECKING:
    from pandas.io.formats.style import Styler

_MISSING = "The published files are missing and could not be downloaded (`pwt fetch` says why)."


class Table(pd.DataFrame):  # type: ignore[misc]
    """A DataFrame of numbers, with a row for each (m, instance).

    Its columns are "optimum", and for each method its "ratio" and its "seconds", as in "dp seconds"
    and "fptas 0.1 ratio". A name starts with "paper" or "recorded" if the numbers are not from this
    run. A run that a limit ended has an infinite time.

    Attributes
    ----------
    rows : DataFrame
        A row for each instance, method and seed, as `compare` gives them.
    """

    _metadata = ["rows"]

    @property
    def _constructor(self) -> type[Table]:
        return Table

    def show_values(self) -> Styler:
        """The optimum and every ratio, for a notebook. Where ours is not the paper's, both."""
        cells = display.values_as_text(self.rows, "paper {paper}\nours {ours}")
        return display.marked(self._own_rows(cells), display.VALUES, "ours")

    def show_times(self) -> Styler:
        """Every time, for a notebook: the paper's, and ours beside it."""
        cells = display.times_as_text(self.rows)
        return display.marked(self._own_rows(cells), display.TIMES, "time-out|stopped")

    def _own_rows(self, cells: pd.DataFrame) -> pd.DataFrame:
        if list(self.index.names) != layout.INDEX:
            raise Refusal("this needs the index (m, instance): choose rows as in table.loc[[100]]")
        return cells.loc[self.index]

    def to_latex(self, buf: object = None, **options: object) -> object:
        """As for any DataFrame, but with the names escaped. It needs the package booktabs."""
        usual = {"escape": True, "float_format": "%.4f", "na_rep": "--", "multirow": False}
        return super().to_latex(buf, **(usual | options))


def reproduce(
    table: str,
    methods: Iterable[Method] = ("dp", "fptas"),
    *,
    sizes: Iterable[int] | None = None,
    **options: object,
) -> Table:
    """Run methods on the instances of one of the paper's tables, and set them beside its figures.

    The table's other columns come from our recorded run. Missing files are downloaded. If that
    fails, it says so and gives the recorded table. A function of your own, or a run that is saved
    to a `path`, then gets stand-ins.

    Parameters
    ----------
    table : {"table1", "table2"}
        Which table.
    methods : iterable
        As for `experiments.run`. Here "fptas" stands for a run at each of the table's epsilons,
        and "all" for all of its columns.
    sizes : iterable of int, optional
        Only the rows with these numbers of items.
    **options
        For `experiments.run`, such as `seeds` or `time_limit`.

    Returns
    -------
    Table
        Numbers that can be indexed, and saved with `to_csv` or `to_latex`.
    """
    recorded, _ = comparison.recorded(table)
    recorded = recorded[recorded["m"].isin(_checked(sizes, recorded["m"]))]
    listed = [methods] if isinstance(methods, str) or callable(methods) else methods
    chosen = comparison.methods(table, listed)
    if datasets.missing():
        with suppress(OSError):
            datasets.fetch()
    if datasets.missing():
        is_own = (callable(one[0] if isinstance(one, tuple | list) else one) for one in chosen)
        if options.get("path") is None and not any(is_own):
            print(_MISSING, "So this is our recorded table, and nothing in it was computed now.")
            return numbers(beside_recorded(recorded.iloc[:0], recorded))
        print(_MISSING, "So these rows are stand-ins: the same items on a route of our own.")
        chosen = comparison.methods(table, [*chosen, "core"])  # for their optima

    instances = [one for one in datasets.instances(table) if one.n_items in recorded["m"].values]
    results = experiments.run(instances, chosen, **options)  # type: ignore[arg-type]
    rows = comparison.compare(results, table)
    if options.get("path") is None:  # or else some rows may be from that file
        rows["source"] = "live"
    return numbers(rows if datasets.missing() else beside_recorded(rows, recorded))


def numbers(rows: pd.DataFrame) -> Table:
    """Lay out the rows of `compare` as `reproduce` does.

    >>> table = numbers(comparison.recorded("table1")[0])
    >>> print(table.loc[(100, "b-s-corr_10"), "recorded fptas 0.75 ratio"].round(4))
    99.8143
    """
    paper, ours, source = layout.optimum(rows)
    columns = {"paper optimum": paper, _title(source, "optimum"): ours}
    source_of = dict(zip(rows["label"], rows["source"]))
    for what, cells in (("ratio", layout.ratios(rows)), ("seconds", layout.times(rows))):
        for label in cells.columns.unique(0):
            if cells[label, "paper"].notna().any():
                columns[f"paper {label} {what}"] = cells[label, "paper"]
            columns[_title(source_of[label], f"{label} {what}")] = cells[label, "ours"]
    table = Table(columns)
    table.rows = rows
    return table


def beside_recorded(rows: pd.DataFrame, recorded: pd.DataFrame) -> pd.DataFrame:
    """A run's rows, and the recorded ones for each column of the paper that it lacks.

    The paper's columns come first, in its order.
    """
    printed = recorded[recorded["paper_seconds"].notna()]
    both = pd.concat([printed[~printed["label"].isin(rows["label"])], rows])
    place = {label: k for k, label in enumerate(dict.fromkeys([*printed["label"], *rows["label"]]))}
    return both.sort_values(
        "label", key=lambda labels: labels.map(place), kind="stable", ignore_index=True
    )


def _checked(sizes: Iterable[int] | None, printed: pd.Series) -> list[int]:
    known = printed.unique().tolist()
    chosen = known if sizes is None else list(sizes) if isinstance(sizes, Iterable) else [sizes]
    if not chosen or any(size not in known for size in chosen):
        raise Refusal(f"sizes must be some of the table's, {known}, not {sizes!r}", "sizes")
    return chosen


def _title(source: str, name: str) -> str:
    return f"recorded {name}" if source == "recorded" else name
