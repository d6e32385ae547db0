"""Callbacks at the ends of their controls' ranges, and users' text in figures."""

import io
import itertools

import ipywidgets
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from PIL import Image

from pwtlib import datasets, plots, solve, tables, widgets

plt.switch_backend("Agg")
MAKERS = "pack_by_hand", "rate_and_capacity", "subset_sum", "dp_steps", "epsilon"


@pytest.fixture(autouse=True)
def draw_and_close(monkeypatch):
    def show():
        plt.gcf().canvas.draw()
        plt.close("all")

    monkeypatch.setattr(plots, "show", show)


def ends(control):
    if isinstance(control, ipywidgets.fixed):
        return [control.value]
    if isinstance(control, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        return [control.min, control.max]
    if isinstance(control, ipywidgets.Text):
        return [control.value, "1"]
    return list(getattr(control, "options", [False, True]))


@pytest.mark.parametrize("maker", MAKERS)
def test_callbacks_at_the_ends_of_their_ranges(maker, capsys):
    widget, said = getattr(widgets, maker)(), set()
    settings = list(itertools.product(*map(ends, widget.kwargs_widgets)))
    for values in settings[:: 9 if len(settings) > 30 else 1]:  # of the tick boxes, a few will do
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
        lambda: plots.route_map(towns, name, pd.Series([name] * 4)),
        lambda: plots.load_map(solve(towns), name),
        lambda: plots.lines(pd.DataFrame({name: [1], "b": [2]}).rename_axis(name), name, name),
        lambda: plots.along_route(towns, {name: [0] * 6}, name, stops=pd.Series([name] * 4).values),
    ):
        ax = draw()
        plots.show()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [plots.literal(name)]


def test_an_animation_loops_through_its_frames():
    movie = plots.animate(lambda ax, title: ax.set_title(title), "abc", seconds=0.5)
    image = Image.open(io.BytesIO(movie.data))
    assert (image.format, image.n_frames, image.info["loop"]) == ("PNG", 4, 0)
    assert image.default_image  # the first of the four, for a viewer that does not animate
    image.seek(1)
    assert image.info["duration"] == 500 and not plt.get_fignums()


def test_a_load_map_colours_each_leg_by_its_load():
    ax = plots.load_map(solve(datasets.towns()), "")
    (legs,), (arrow,) = ax.collections, ax.texts
    assert arrow.xyann[1] / arrow.xyann[0] == pytest.approx(8 / 6)  # from Ashby towards Brook
    assert legs.get_array().tolist() == [4, 4, 7, 8] and legs.get_clim() == (0, 10)
    assert legs.get_segments()[-1].tolist() == [[10, 0], [0, 0]]
    plots.show()


def test_the_staircase_passes_over_the_dominated_states():
    ax = plots.states({"kept": ([3, 0], [5, 1]), "dominated": ([4], [2])}, "")
    assert ax.lines[0].get_xydata().tolist() == [[0, 1], [3, 5], [4, 5]]
    plots.show()


def test_a_marked_table_is_repeatable_and_keeps_text_as_text():
    table = pd.DataFrame({"<u>": ["1*", "<s>"]}, ["<s>", "b"])
    first, second = (tables.marked(table, "<i>").to_html() for _ in range(2))
    assert first == second and not any(tag in first for tag in ("<i>", "<u>", "<s>"))
    assert first.count("<mark>") == 1
