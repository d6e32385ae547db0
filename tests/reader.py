"""Run a notebook's cells in this process, as a reader would who has changed its data cell."""

import ast
import contextlib
import io
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import ipywidgets
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.text import Text
from pandas.io.formats.style import Styler

from pwtlib import plots

FOLDER = Path(__file__).parents[1] / "notebooks"
# Ours, to which the house rules apply. A lecturer may put others beside them.
NAMES = """01-problem 02-hardness 03-dynamic-program 04-fptas 05-table-1 06-table-2 07-baselines
    08-prices-and-core 09-your-own-route 10-travelling-thief 11-time-against-profit
    12-tighter-bounds 13-heuristics"""
NOTEBOOKS = [FOLDER / f"{name}.ipynb" for name in NAMES.split()]


def cells(path, kind):
    found = json.loads(path.read_text("utf-8"))["cells"]
    return [
        cell | {"source": "".join(cell["source"]), "tags": cell["metadata"].get("tags", [])}
        for cell in found
        if cell["cell_type"] == kind
    ]


def worked_answers(path):
    """The code that is folded under the exercises."""
    prose = "\n".join(cell["source"] for cell in cells(path, "markdown"))
    folded = "".join(re.findall(r"<details>.*?</details>", prose, re.DOTALL))
    return re.findall(r"```python\n(.*?)```", folded, re.DOTALL)


@dataclass
class Run:
    names: dict = field(default_factory=lambda: {"__name__": "__main__"})
    shown: io.StringIO = field(default_factory=io.StringIO)

    @property
    def text(self):
        """All that was printed, all tables, and every word in a figure but the axes' numbers."""
        return self.shown.getvalue()

    def execute(self, source):
        statements = ast.parse(source).body
        last = statements.pop() if isinstance(statements[-1], ast.Expr) else None
        with contextlib.redirect_stdout(self.shown), mock.patch.object(plots, "show", _show):
            exec(compile(ast.Module(statements, []), "<cell>", "exec"), self.names)
            if last:
                _display(eval(compile(ast.Expression(last.value), "<cell>", "eval"), self.names))


def run_notebook(path, edit="", only=None):
    """Run all cells, or `only` those with that tag. The `edit` is code that ends the data cell."""
    plt.switch_backend("Agg")
    run = Run()
    with plt.rc_context():
        for cell in cells(path, "code"):
            if only is None or only in cell["tags"]:
                is_data = "parameters" in cell["tags"]
                run.execute(cell["source"] + ("\n" + edit if is_data else ""))
    return run


def _show():
    for figure in map(plt.figure, plt.get_fignums()):
        figure.draw_without_rendering()
        words = [text.get_text() for text in figure.findobj(Text)]
        print(*(each for each in words if re.search("[a-z]", each)), sep="\n")
    plt.close("all")


def _display(value):
    if isinstance(value, ipywidgets.interactive):
        controls = value.kwargs_widgets
        print(*(getattr(control, "description", "") for control in controls))
        value.f(**{control._kwarg: control.value for control in controls})
    elif isinstance(value, pd.DataFrame | Styler):
        print(value.to_string())
    elif value is not None:
        print(value)
