"""Run notebooks from top to bottom and save their outputs: `make notebooks`."""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from pwtlib import datasets
from pwtlib._support.text_files import write_text


def save(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    tags = {tag for cell in notebook.cells for tag in cell.metadata.get("tags", [])}
    if "published" in tags and datasets.missing():
        sys.exit(f"{path} is saved with the published files: run `pwt fetch` first")
    NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True).execute()
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if "widget" in cell.metadata.get("tags", []):
            cell.outputs = []  # without a kernel, a widget shows as an error
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}  # so JupyterLab folds it too
    write_text(path, nbformat.writes(notebook) + "\n")


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    for name in sys.argv[1:]:
        print(name, flush=True)
        save(Path(name))
