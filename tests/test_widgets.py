"""Callbacks at the ends of their controls' ranges, and users' text in figures."""

import itertools

import ipywidgets
import matplotlib.pyplot as plt
import pandas as pd
import pytest

from pwtlib import datasets, plots, widgets

plt.switch_backend("Agg")
MAKERS = "pack_by_hand", "rate_and_capacity", "subset_sum", "dp_steps", "epsilon"


@pytest.fixture(autouse=True)
def draw_and_close(monkeypatch):
    def show():
        plt.gcf().canvas.draw()
        plt.close("all")

    monkeypatch.setattr(plots, "show", show)


def ends(control):
    if isinstance(control, ipywidgets.IntSlider):
        return [control.min, control.max]
    if isinstance(control, ipywidgets.Text):
        return [control.value, "1"]
    return list(getattr(control, "options", [False, True]))


@pytest.mark.parametrize("maker", MAKERS)
def test_callbacks_at_the_ends_of_their_ranges(maker, capsys):
    widget, said = getattr(widgets, maker)(), set()
    for values in itertools.product(*map(ends, widget.kwargs_widgets)):
        capsys.readouterr()
        widget.f(**{c._kwarg: value for c, value in zip(widget.kwargs_widgets, values)})
        said.add(capsys.readouterr().out)
    assert "" not in said and len(said) > 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: widgets.show_packing(books=True, figs=True, tea=True), "That is the optimum"),
        (lambda: widgets.show_packing(anvil=True, books=True, coal=True), "Too heavy"),
        *[
            (lambda t=t: widgets.show_reduction(t), "Type 1 to 12")
            for t in ("", "a", "-1", "1 " * 99)
        ],
        (lambda: widgets.show_reduction("0 4"), "cannot take that"),
    ],
)
def test_what_the_callbacks_say(capsys, call, message):
    call()
    assert message in capsys.readouterr().out


def test_names_stay_text_in_figures():
    name, towns = r"_$\bad{$ <b>", datasets.towns()  # as a formula, this fails to draw
    for draw in (
        lambda: plots.route_map(towns, name, [name] * 4),
        lambda: plots.lines(pd.DataFrame({name: [1], "b": [2]}).rename_axis(name), name, name),
        lambda: plots.along_route(towns, {name: [0] * 6}, name, stops=[name] * 4),
    ):
        ax = draw()
        plots.show()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [plots.literal(name)]
