"""Run notebooks from top to bottom and save their outputs: `make notebooks`."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from pwtlib import datasets
from pwtlib._support.text_files import write_text


def save(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    if notebook.metadata.get("needs_published_files") and datasets.missing():
        sys.exit(f"{path} would be saved with stand-ins: run `pwt fetch` first")
    NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True).execute()
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if "widget" in cell.metadata.get("tags", []):
            cell.outputs = []  # without a kernel, a widget shows as an error
    write_text(path, nbformat.writes(notebook) + "\n")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, flush=True)
        save(Path(name))
