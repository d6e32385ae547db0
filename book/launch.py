"""Colab and Binder buttons, and the copies of the notebooks that Colab opens.

Both services read from GitHub, so there are none of these until the repository is known. Colab
opens one file and installs nothing: its copies start with an install cell, and the Pages workflow
pushes them to a branch of their own.
"""

import os
import posixpath
import re
from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

BRANCH = "colab"


def repository() -> str | None:
    """GitHub's OWNER/NAME, from PWT_REPOSITORY or else from the workflow that is running."""
    given = os.environ.get("PWT_REPOSITORY") or os.environ.get("GITHUB_REPOSITORY")
    if not given:
        return None
    found = re.fullmatch(r"(?:https://github\.com/)?([\w-]+/[\w.-]+?)(?:\.git)?/?", given)
    if not found:
        raise ConfigError(f"PWT_REPOSITORY must be OWNER/NAME on GitHub, not {given!r}")
    return found[1]


def colab_url(repo: str, name: str) -> str:
    return f"https://colab.research.google.com/github/{repo}/blob/{BRANCH}/{name}"


def colab_copy(path: Path, git_url: str) -> nbformat.NotebookNode:
    """The notebook, with a cell under its opening that installs the library from `git_url`."""
    notebook = nbformat.read(path, as_version=4)
    lines = ["# Run this first: it installs the course's library."]
    lines.append(f'%pip install --quiet "pwtlib[course] @ git+{git_url}"')
    notebook.cells.insert(1, nbformat.v4.new_code_cell("\n".join(lines), id="install"))
    return notebook


def absolute_links(text: str, repo: str) -> str:
    """A copy has no neighbours: send its links to the other copies, or to the repository."""

    def address(link: re.Match[str]) -> str:
        path = posixpath.normpath(f"notebooks/{link[0]}")
        if re.fullmatch(r"notebooks/[^/]+\.ipynb", path):
            return colab_url(repo, posixpath.basename(path))
        return f"https://github.com/{repo}/blob/HEAD/{path}"

    return re.sub(r"(?<=\]\()[\w./-]*(?:\.[a-zA-Z]+|/|LICENSE)(?=[)#])", address, text)


def add_buttons(app: Sphinx, tree: nodes.document) -> None:
    path = app.env.doc2path(app.env.docname, base=False)
    if (repo := repository()) and path.suffix == ".ipynb":
        binder = f"https://mybinder.org/v2/gh/{repo}/HEAD?urlpath=lab/tree/{path.as_posix()}"
        row = nodes.paragraph(classes=["launch"])
        row += nodes.reference(text="Run in Colab", refuri=colab_url(repo, path.name))
        row += nodes.reference(text="Run in Binder", refuri=binder)
        tree.next_node(nodes.section).insert(1, row)


def write_copies(app: Sphinx, error: Exception | None) -> None:
    if (repo := repository()) and error is None:
        (app.outdir / BRANCH).mkdir(exist_ok=True)
        for path in app.srcdir.glob("notebooks/*.ipynb"):
            notebook = colab_copy(path, f"https://github.com/{repo}")
            for cell in notebook.cells:
                if cell.cell_type == "markdown":
                    cell.source = absolute_links(cell.source, repo)
            nbformat.write(notebook, app.outdir / BRANCH / path.name)


def setup(app: Sphinx) -> None:
    repository()  # a bad setting stops the build before it starts
    app.connect("doctree-read", add_buttons)
    app.connect("build-finished", write_copies)
