"""What makes plain Markdown a deck: computed values, steps that appear in turn, and notes."""

import html
import re
from pathlib import Path

import facts
import jinja2
import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
MINUTES = 90


def figure(cell_id: str) -> str:
    """The figure that a notebook's cell has saved, with its alt text. It travels in the page."""
    notebooks = (nbformat.read(path, as_version=4) for path in NOTEBOOKS.glob("*.ipynb"))
    cell = next((c for notebook in notebooks for c in notebook.cells if c.id == cell_id), None)
    if cell is None:
        raise ExtensionError(f"no notebook has a cell with the id {cell_id!r}")
    (image,) = (out.data["image/png"] for out in cell.outputs if "image/png" in out.get("data", {}))
    address = "data:image/png;base64," + "".join(image.split())
    alt = html.escape(cell.metadata.mystnb.image.alt)
    return f'<div class="figure"><img alt="{alt}" src="{address}"></div>'


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    """Evaluate each `<< expression >>`, with the names of facts.py."""
    marks = {"variable_start_string": "<<", "variable_end_string": ">>"}
    unused = {"comment_start_string": "<#", "block_start_string": "<%"}
    jinja = jinja2.Environment(
        undefined=jinja2.StrictUndefined, finalize=facts.shown, **marks, **unused
    )
    source[0] = jinja.from_string(source[0]).render(vars(facts), figure=figure)


def add_steps_and_notes(app: Sphinx, tree: nodes.document) -> None:
    """A numbered list appears an item at a time, and a bold paragraph is a question for the room.

    A quotation is the speaker's note.
    """
    for steps in tree.findall(nodes.enumerated_list):
        for step in steps.children:
            step["classes"].append("fragment")
    for paragraph in tree.findall(nodes.paragraph):
        parts = [part for part in paragraph.children if part.astext().strip()]
        if [type(part) for part in parts] == [nodes.strong]:
            paragraph["classes"].append("question")
    clock = 0
    for quote in list(tree.findall(nodes.block_quote)):
        note = re.fullmatch(r"(\d+) min\. (.*)", quote.astext(), re.DOTALL)
        if note is None:
            raise ExtensionError(f"a note must start like '3 min. ': {quote.astext()[:50]!r}")
        text = f"<b>Minutes {clock} to {clock + int(note[1])}.</b> {html.escape(note[2])}"
        quote.replace_self(nodes.raw(text=f'<aside class="notes">{text}</aside>', format="html"))
        clock += int(note[1])
    if clock not in (0, MINUTES):
        raise ExtensionError(f"the notes of {app.env.docname} add up to {clock} minutes")


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
    app.connect("doctree-read", add_steps_and_notes)
