"""Write the saved notebooks and the syllabus as static pages: `make html`."""

import re
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

from pwtlib.files import write_text

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"


def export(notebook: nbformat.NotebookNode, path: Path) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\]\(([\w-]+)\.ipynb\)", r"](\1.html)", cell.source)
            cell.source = cell.source.replace("](README.md)", "](index.html)")
    notebook.metadata["title"] = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    write_text(path, HTMLExporter().from_notebook_node(notebook)[0])


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    syllabus = nbformat.v4.new_markdown_cell((NOTEBOOKS / "README.md").read_text("utf-8"))
    export(nbformat.v4.new_notebook(cells=[syllabus]), folder / "index.html")
    for source in sorted(NOTEBOOKS.glob("*.ipynb")):
        export(nbformat.read(source, as_version=4), folder / f"{source.stem}.html")
    print(f"Open {folder / 'index.html'}")
