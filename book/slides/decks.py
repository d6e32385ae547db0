"""What makes plain Markdown a deck: computed values, pictures, boxes, steps and notes."""

import html
import inspect
import re
from functools import cache, partial
from pathlib import Path

import facts
import frames
import jinja2
import matplotlib.pyplot as plt
import pictures
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxDirective

FOLDER = Path(__file__).parent
BOXES = {"Definition": "definition"} | dict.fromkeys(["Lemma", "Theorem", "Corollary"], "result")


@cache
def drawn(name: str) -> tuple[list[frames.Frame], str, str]:
    """A picture's frames, its alt text, and whether it is "wide" or goes at the "side"."""
    draw = pictures.find(name)
    with plt.rc_context():
        pictures.style()
        if inspect.isgeneratorfunction(draw):
            return frames.of_trace(draw()), inspect.getdoc(draw), "trace"
        draw()
        shape = "wide" if plt.gcf().get_figwidth() > pictures.SIDE else "side"
        return [frames.Frame(frames.as_svg(), "")], inspect.getdoc(draw), shape


def figure(output: frames.Output, name: str, later: bool = False) -> str:
    """A picture or a trace. One that would give an answer away comes `later`."""
    stills, alt, shape = drawn(name)
    alt = " ".join(alt.split())
    if shape == "trace":
        return output.as_steps(stills, alt)
    return output.figure(stills[0], alt, f"{shape} fragment" if later else shape)


def contents(app: Sphinx) -> str:
    lines = []
    for deck in sorted(set(FOLDER.glob("*.md")) - {FOLDER / "index.md"}):
        title = deck.read_text("utf-8").partition("\n")[0].lstrip("# ")
        pdf = f' (<a href="{deck.stem}.pdf">PDF</a>)' if app.tags.has("with_pdf") else ""
        lines.append(f'- <a href="{deck.stem}.html">{html.escape(title)}</a>{pdf}')
    return "\n".join([*lines, "", "```{toctree}", ":glob:", ":hidden:", "", "*", "```"])


def slide(title: str) -> str:
    """The one slide of any deck whose title starts with these words, without its note."""
    decks = (path.read_text("utf-8") for path in sorted(FOLDER.rglob("*.md")))
    slides = (part for deck in decks for part in re.split(r"^(?=## |<% include)", deck, flags=re.M))
    found = [part for part in slides if part.startswith(f"## {title}")]
    if len(found) != 1:
        raise ExtensionError(f"{len(found)} slides have a title that starts with {title!r}")
    return found[0].partition("\n> ")[0]


def fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    """Evaluate each `<< expression >>`, with the names of facts.py, and each `<% include %>`."""
    jinja = jinja2.Environment(
        "<%", "%>", "<<", ">>", "<#", "#>",
        undefined=jinja2.StrictUndefined, finalize=facts.shown,
        loader=jinja2.FileSystemLoader(FOLDER / "shared"),
    )  # fmt: skip
    tools = {
        "figure": partial(figure, frames.Output(app.outdir)),
        "contents": partial(contents, app),
    }

    def filled(text: str) -> str:
        return jinja.from_string(text).render(vars(facts) | tools)

    tools["slide"] = lambda title: filled(slide(title))
    source[0] = filled(source[0])


class Pseudocode(SphinxDirective):
    """A box with a name, and a line of Markdown for each step. Two spaces indent a line."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        box = nodes.container(classes=["pseudocode"])
        name = self.arguments[0]
        for line in (name if name.startswith("Algorithm") else f"Algorithm: {name}", *self.content):
            depth = (len(line) - len(line.lstrip())) // 2
            parts, _ = self.parse_inline(line.strip())
            box += nodes.paragraph(
                "", "", *parts, classes=[f"depth-{depth}" if len(box) else "name"]
            )
        return [box]


def add_boxes_and_steps(app: Sphinx, tree: nodes.document) -> None:
    """A numbered list appears an item at a time. A bold label makes its paragraph a box, and a
    paragraph that is all bold is a question for the room."""
    for steps in tree.findall(nodes.enumerated_list):
        for step in steps.children:
            step["classes"].append("fragment")
    for paragraph in list(tree.findall(nodes.paragraph)):
        parts = [part for part in paragraph.children if part.astext().strip()]
        if isinstance(paragraph.parent, nodes.section) and isinstance(parts[0], nodes.strong):
            label = re.match(r"\w*", parts[0].astext())[0]
            if len(parts) == 1 or label in BOXES:
                kind = "question" if len(parts) == 1 else BOXES[label]
                # An HTML paragraph would end at a displayed formula.
                paragraph.replace_self(nodes.container("", *paragraph.children, classes=[kind]))


def hold_back_answers(app: Sphinx, tree: nodes.document) -> None:
    """The text and tables that follow a question on its slide each wait for a key press."""
    for box in tree.findall(nodes.container):
        if "question" in box["classes"]:
            for part in box.parent[box.parent.index(box) + 1 :]:
                if isinstance(part, nodes.paragraph | nodes.table | nodes.container):
                    part["classes"].append("fragment")


def keep_punctuation_with_formulas(app: Sphinx, tree: nodes.document) -> None:
    """A browser would start a line with the full stop after a formula."""
    for formula in list(tree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,:;?)")):
            formula.parent.replace(after, nodes.Text(after[1:]))
            both = formula.deepcopy(), nodes.Text(after[0])
            formula.replace_self(nodes.inline("", "", *both, classes=["unbroken"]))


def add_notes(app: Sphinx, tree: nodes.document) -> None:
    """A quotation is the speaker's note. One that starts like "3 min." gets its time of class."""
    clock = 0
    for quote in list(tree.findall(nodes.block_quote)):
        text = html.escape(quote.astext())
        if timed := re.match(r"(\d+) min\.", text):
            start, clock = clock, clock + int(timed[1])
            text = f"<b>Minutes {start} to {clock}.</b>{text[timed.end() :]}"
        quote.replace_self(nodes.raw(text=f'<aside class="notes">{text}</aside>', format="html"))


def setup(app: Sphinx) -> None:
    app.add_directive("pseudocode", Pseudocode)
    app.connect("source-read", fill_in)
    app.connect("doctree-read", add_boxes_and_steps)
    app.connect("doctree-read", hold_back_answers)
    app.connect("doctree-read", keep_punctuation_with_formulas)
    app.connect("doctree-read", add_notes)
