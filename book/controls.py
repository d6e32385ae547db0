"""Put each widget and animation of the notebooks into the book, as its `frames`.

In a notebook, a cell with the tag `widget` is followed by a still that stands in for it where no
kernel runs. Both give way here. Text with the tag `screen` speaks of controls, and is not printed.
"""

import base64
import itertools
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import frames
import nbformat
from frames import Control, Output
from sphinx.application import Sphinx

from pwtlib import datasets, widgets

Settings = tuple[object, ...]  # a value for each control


class Widget(NamedTuple):
    show: Callable[..., None]
    controls: dict[str, Control]  # by the callback's argument
    printed: list[Settings]  # the book starts at the first of these
    instance: str = ""  # its name in the notebook, unless it is the callback's default


def _packing(*goods: str) -> Settings:
    return tuple(good in goods for good in widgets.GOODS)


_LABELS = widgets.item_labels(datasets.towns())
_PRINTED, _REPAIRED = list(widgets.CASES)[1:]
WIDGETS = {  # by the line that shows it in a notebook
    "widgets.pack_by_hand(towns, ticked=knapsack)": Widget(
        widgets.show_packing,
        {good: Control(label, (False, True)) for good, label in zip(widgets.GOODS, _LABELS)},
        [_packing("anvil", "books", "tea"), _packing("anvil", "tea"), _packing("figs", "tea"),
         _packing("books", "figs", "tea")],
    ),
    "widgets.rate_and_capacity(towns)": Widget(
        widgets.show_rate_and_capacity,
        {"rate": Control("rate", (0, 6, 12, 20, 30, 60)),
         "capacity": Control("capacity", (5, 10, 20))},
        [(30, 10), (0, 10), (12, 10), (12, 20)],
    ),
    "widgets.subset_sum(my_numbers, my_target)": Widget(
        widgets.show_reduction,
        {"target": Control("Q, for S = {3, 5, 9}", (4, 5, 7, 8, 11, 12)),
         "case": Control("reduction", tuple(widgets.CASES))},
        [(7, _PRINTED), (7, _REPAIRED), (8, _PRINTED), (8, _REPAIRED)],
    ),
    "widgets.dp_steps(towns)": Widget(
        widgets.show_step, {"step": Control("item", range(1, 7))}, [(1,), (2,), (4,), (6,)]
    ),
    "widgets.epsilon(towns, my_epsilon)": Widget(
        widgets.show_epsilon,
        {"epsilon": Control("ε", widgets.EPSILONS)},
        [(1.0,), (0.75,), (0.5,), (0.1,)],
        instance="towns",
    ),
}  # fmt: skip


def with_its_instance(widget: Widget, notebook: nbformat.NotebookNode) -> Widget:
    if not widget.instance:
        return widget
    names: dict[str, object] = {}
    for cell in notebook.cells:
        if "definitions" in cell.metadata.get("tags", []):
            exec(cell.source, names)
    return widget._replace(show=partial(widget.show, instance=names[widget.instance]))


def widget_html(widget: Widget, output: Output, alt: str, for_print: bool) -> str:
    def frame(settings: Settings) -> frames.Frame:
        return frames.of_callback(widget.show, **dict(zip(widget.controls, settings)))

    def printed(settings: Settings) -> frames.Frame:
        """Paper has no tick boxes, so the caption names what is ticked."""
        picture, caption = frame(settings)
        ticked = [name for name, on in zip(widget.controls, settings) if on is True]
        return frames.Frame(picture, f"With {', '.join(ticked)}. {caption}" if ticked else caption)

    controls = list(widget.controls.values())
    if for_print:
        return output.as_strip(list(map(printed, widget.printed)), alt)
    every = list(itertools.product(*(control.values for control in controls)))
    return output.as_controls(
        controls, list(map(frame, every)), every.index(widget.printed[0]), alt
    )


def animation_html(png: bytes, output: Output, alt: str, for_print: bool) -> str:
    stills = frames.of_animation(png)
    if for_print:
        return output.as_strip(stills, alt)
    return output.as_controls([Control("frame", range(1, len(stills) + 1))], stills, 0, alt)


def alt_text(cell: nbformat.NotebookNode) -> str:
    return cell.metadata.mystnb.image.alt


def animation_in(cell: nbformat.NotebookNode) -> bytes:
    """The cell's animated PNG, if it has one."""
    images = (out.get("data", {}).get("image/png", "") for out in cell.get("outputs", []))
    return next((png for png in map(base64.b64decode, images) if b"acTL" in png[:99]), b"")


def put_in_frames(app: Sphinx, page: str, source: list[str]) -> None:
    if app.env.doc2path(page).suffix != ".ipynb":
        return
    for_print = app.tags.has("print")
    output = Output(app.outdir, "" if for_print else "../" * page.count("/"))
    notebook = nbformat.reads(source[0], as_version=4)
    cells, given = [], iter(notebook.cells)
    for cell in given:
        tags, markup = cell.metadata.get("tags", []), ""
        if "widget" in tags:
            widget = with_its_instance(WIDGETS[cell.source], notebook)
            markup = widget_html(widget, output, alt_text(next(given)), for_print)
        elif png := animation_in(cell):
            markup = animation_html(png, output, alt_text(cell), for_print)
            cell.outputs = []
            cells.append(cell)
        elif not (for_print and "screen" in tags):
            cells.append(cell)
        if markup:
            cells.append(nbformat.v4.new_markdown_cell(f"```{{raw}} html\n{markup}\n```"))
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> None:
    app.connect("source-read", put_in_frames)
