"""Tables for the eye: as text for a terminal, and highlighted for a notebook."""

from __future__ import annotations

import html
import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from . import layout

if TYPE_CHECKING:
    from pandas.io.formats.style import Styler

VALUES = (
    "The optimum, and each method's benefit as a percentage of it. "
    "A single number is both the paper's and ours, if the paper has that column."
)
TIMES = "Seconds. Each source is a different machine, so compare only within one."


def values_as_text(rows: pd.DataFrame, both: str) -> pd.DataFrame:
    """The optimum and every ratio. `both` is the form of a cell that is not the printed one."""
    paper, ours, source = layout.optimum(rows)
    columns = {("optimum", source): _cells(paper, ours, both)}
    ratios = layout.ratios(rows)
    unfinished = layout.by_method(rows, share=layout.is_unfinished(rows)) > 0
    for label in ratios.columns.unique(0):
        cells = _cells(ratios[label, "paper"], ratios[label, "ours"], both)
        marks = unfinished[label, "share"].map({True: " (stopped)", False: ""})
        columns[label, _heading(rows, label)] = cells + marks
    return pd.DataFrame(columns)


def times_as_text(rows: pd.DataFrame) -> pd.DataFrame:
    """Every time, the paper's before ours."""
    times = layout.times(rows).dropna(axis=1, how="all")
    unfinished = "stopped" if (rows["stopped"] == "memory limit").any() else "time-out"
    columns = {}
    for label, whose in times:
        cells = times[label, whose].apply(_fixed, decimals=4 if label == "core" else 3)
        heading = whose if whose == "paper" else _heading(rows, label)
        columns[label, heading] = cells.replace("inf", unfinished)
    return pd.DataFrame(columns)


def marked(table: pd.DataFrame, caption: str, pattern: str = r"\*") -> Styler:
    """A table for a notebook, with the cells whose text matches a pattern highlighted.

    Floats are shown with four decimals.
    """

    def as_html(cell: object) -> str:
        text = _fixed(cell) if isinstance(cell, float) else str(cell)
        safe = html.escape(text).replace("\n", "<br>")
        # GitHub drops all styles, and keeps the bold type.
        return f"<mark><b>{safe}</b></mark>" if re.search(pattern, text) else safe

    style = table.style.format(as_html).set_caption(html.escape(caption))
    style = style.format_index(_escaped).format_index(_escaped, axis=1)
    style.cell_ids = False
    # Every table has the same id, and so the same rules. The classes keep MathJax out.
    style.set_uuid("pwt").set_table_attributes('class="dataframe tex2jax_ignore mathjax_ignore"')
    rules = {
        "th, td": "white-space: nowrap; padding: 0.2em 0.4em; text-align: right",
        "th[colspan]": "text-align: center",
        "th[rowspan]": "vertical-align: top",
        "caption": "caption-side: top; text-align: left",
        "mark": "background: #FBDFA8; color: #222222; padding: 0",
    }
    return style.set_table_styles([{"selector": s, "props": p} for s, p in rules.items()])


def _cells(paper: pd.Series, ours: pd.Series, both: str) -> pd.Series:
    cells = [
        both.format(paper=printed, ours=found) if printed not in (found, "-") else found
        for printed, found in zip(paper.map(_fixed), ours.map(_fixed))
    ]
    return pd.Series(cells, paper.index)


def _heading(rows: pd.DataFrame, label: str) -> str:
    """Where a column comes from, and of how many seeds it is the mean."""
    own = rows[rows["label"] == label]
    seeds = own.groupby(layout.INDEX)["options"].nunique().max()
    return str(own["source"].iloc[0]) + (f", mean of {seeds}" if seeds > 1 else "")


def _escaped(title: object) -> str:
    return html.escape(str(title))


def _fixed(value: float, decimals: int = 4) -> str:
    return "-" if np.isnan(value) else f"{value:.{decimals}f}"
