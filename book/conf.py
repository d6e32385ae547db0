"""Sphinx's settings for the book: `make html`. Its source folder is the whole repository."""

import sys
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from pwtlib import __version__

sys.path.insert(0, str(Path(__file__).parent))
ROOT = Path(__file__).parent.parent

# Only what these patterns match is published, in this order.
PARTS = {
    "The course": [
        "notebooks/README.md",
        "notebooks/*.ipynb",
        "notebooks/problems.md",
        "notebooks/sample-exam.md",
        "notebooks/assignments.md",
        "notebooks/notation.md",
        "notebooks/*.md",
    ],
    "The manual": [
        "README.md",
        "docs/interface.md",
        "docs/methods.md",
        "docs/heuristics.md",
        "docs/tours.md",
        "docs/fronts.md",
        "docs/planning.md",
        "docs/command-line.md",
        "docs/formats.md",
        "docs/data.md",
        "docs/paper.md",
        "docs/performance.md",
        "docs/book.md",
        "docs/*.md",
        "CHANGELOG.md",
    ],
    "Reference": ["book/library.rst", "book/*.rst"],
}
FOR_PRINT = "print" in tags  # noqa: F821  # Sphinx provides the name, and `make pdf` the tag
if FOR_PRINT:
    PARTS = {"The course": PARTS["The course"]}

project = html_title = "Packing While Traveling"
author = "the pwtlib authors"
release = __version__
root_doc = "book/index"
include_patterns = ["book/index.md", *(pattern for part in PARTS.values() for pattern in part)]
exclude_patterns = [".*", "build", "html"]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "controls",
    "launch",
    "links",
    "lookup",
    "results",
]

nb_execution_mode = "off"  # the tests compare the saved outputs with a fresh run
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

default_role = "code"
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_param = False  # or else two parameters that share a text would each repeat it
napoleon_use_rtype = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # the sidebar has the search field already
    "use_fullscreen_button": False,
}
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["fit.js", "frames.js", "search.js"]
html_show_copyright = False
if FOR_PRINT:
    html_theme, html_theme_options = "basic", {"nosidebar": True}
    html_css_files, html_js_files = ["print.css"], []


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """The front page gets the table of contents."""
    if page == root_doc:
        for caption, patterns in PARTS.items():
            paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
            pages = dict.fromkeys(f"/{path.relative_to(ROOT).as_posix()}" for path in paths)
            pages = [f"Installing <{name}>" if name == "/README.md" else name for name in pages]
            source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}\n", *pages])
            source[0] += "\n```\n"


def keep_punctuation(app: Sphinx, tree: nodes.document) -> None:
    """A browser may break the line after a formula, so a comma or full stop moves into it."""
    for formula in list(tree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after[:1] in tuple(".,;:"):
            formula[:] = [nodes.Text(f"{formula.astext()}\\text{{{after[0]}}}")]
            formula.parent.replace(after, nodes.Text(after[1:]))


def add_entrance(app: Sphinx, error: Exception | None) -> None:
    """The front page is in this folder, and a reader opens index.html at the top."""
    if error is None and FOR_PRINT:
        Path(app.outdir, f"{root_doc}.html").replace(app.outdir / "index.html")
    elif error is None:
        forward = f'<meta http-equiv="refresh" content="0; url={root_doc}.html">'
        (app.outdir / "index.html").write_text(f"<!doctype html>{forward}")


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_contents)
    app.connect("doctree-read", keep_punctuation)
    app.connect("build-finished", add_entrance)
