"""Make the book something to look things up in.

A search for a term of notation.md or for a theorem lands on it, a library name links to the
reference, and a link to a Python file shows it as a page.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

NOTATION = "notebooks/notation.md"
RESULT = re.compile(r"(?P<number>(?:Lemma|Theorem|Corollary|Algorithm) \d+)(?: \((.+)\))?\.")
SOURCES = "_source"  # in the output, for the Python files' pages


def terms(root: Path) -> list[tuple[str, str]]:
    """Each term in the notation's table, and the page that defines it."""
    text = (root / NOTATION).read_text("utf-8") if (root / NOTATION).exists() else ""
    table = text.partition("## Terms")[2].partition("\n## ")[0]
    return re.findall(r"^\| \[(.+?)\]\(([\w-]+)\.ipynb#", table, re.MULTILINE)


def index_definitions(app: Sphinx, tree: nodes.document) -> None:
    """A term is defined where it is set in bold. Sphinx's search ranks an index entry first."""
    for term, page in terms(app.srcdir):
        if app.env.docname != f"notebooks/{page}":
            continue
        bold = {node.astext().lower(): node for node in reversed(list(tree.findall(nodes.strong)))}
        name = term.lower()
        spellings = name, f"{name}s", *(text for text in bold if text.endswith(f"({name})"))
        found = [bold[text] for text in spellings if text in bold]
        if not found:
            raise ValueError(f"{NOTATION} lists {term!r}, but {page} does not set it in bold")
        anchor = nodes.make_id(f"term-{term}")
        found[0]["ids"].append(anchor)
        index = addnodes.index(entries=[("single", term, anchor, "main", None)])
        found[0].parent.insert(0, index)


def index_results(app: Sphinx, tree: nodes.document) -> None:
    """A search for "Lemma 3", or for its name "dominance", leads to its statement."""
    if app.env.doc2path(app.env.docname).suffix != ".ipynb":
        return
    for label in list(tree.findall(nodes.strong)):
        if result := RESULT.fullmatch(label.astext()):
            anchor = nodes.make_id(result["number"])
            label["ids"].append(anchor)
            names = filter(None, result.groups())
            entries = [("single", name, anchor, "main", None) for name in names]
            label.parent.append(addnodes.index(entries=entries))


def link_library_names(app: Sphinx, tree: nodes.document, page: str) -> None:
    """`pwt.solve`, `solve(...)` and `with_tour` do, unless the page defines that name itself."""
    documented = app.env.domains["py"].objects
    code = "\n".join(block.astext() for block in tree.findall(nodes.literal_block))
    for literal in list(tree.findall(nodes.literal)):
        written = re.fullmatch(r"([\w.]+)(\(.*\))?", literal.astext())
        if not written or f"def {written[1]}(" in code or not _is_in_prose(literal):
            continue
        name = re.sub(r"^pwt(lib)?\.", "", written[1])
        fitting = [full for full in documented if full == f"pwtlib.{name}"]
        if not fitting and "_" in name:  # a plain word may well mean something else
            fitting = [full for full in documented if full.endswith(f".{name}")]
        if len(fitting) == 1:
            entry = documented[fitting[0]]
            link = make_refnode(app.builder, page, entry.docname, entry.node_id, literal.deepcopy())
            literal.replace_self(link)


def _is_in_prose(node: nodes.Node) -> bool:
    while node := node.parent:
        if isinstance(node, nodes.reference | nodes.title | addnodes.desc_signature):
            return False
    return True


def link_sources(app: Sphinx, tree: nodes.document) -> None:
    for link in list(tree.findall(addnodes.download_reference)):
        path = (app.env.doc2path(app.env.docname).parent / link["reftarget"]).resolve()
        if path.suffix == ".py" and path.is_file():
            name = path.relative_to(app.srcdir).as_posix()
            app.env.metadata[app.env.docname].setdefault("sources", []).append(name)
            address = app.builder.get_relative_uri(app.env.docname, f"{SOURCES}/{name}")
            link.replace_self(nodes.reference("", "", *link.children, refuri=address))


def source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    linked = {name for about in app.env.metadata.values() for name in about.get("sources", [])}
    for name in sorted(linked):
        text = (app.srcdir / name).read_text("utf-8")
        body = f"<h1>{name}</h1>{app.builder.highlighter.highlight_block(text, 'python')}"
        yield f"{SOURCES}/{name}", {"title": name, "body": body}, "page.html"


def setup(app: Sphinx) -> None:
    if app.tags.has("print"):
        return
    app.connect("doctree-read", index_definitions, priority=400)  # before Sphinx notes the entries
    app.connect("doctree-read", index_results, priority=400)
    app.connect("doctree-read", link_sources, priority=450)  # after links.py has withheld some
    app.connect("doctree-resolved", link_library_names)
    app.connect("html-collect-pages", source_pages)
