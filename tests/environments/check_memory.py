"""Run notebooks, and fail if one of them would not fit Binder's 2 GB. Like Binder, needs Linux."""

import argparse
import os
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient

BINDER = 2 * 10**9
LIMIT = BINDER - 300 * 10**6  # the rest is for JupyterLab's server

# The solvers' default memory limit is a share of the machine's, so the kernel is told Binder's.
SMALL_MACHINE = f"""
import psutil
psutil.virtual_memory = lambda real=psutil.virtual_memory: real()._replace(total={BINDER})
"""


def high_water() -> int:
    """The sum of the most that each of our descendants has held, in bytes."""
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(OSError):  # it has just ended
            status = Path(f"/proc/{child.pid}/status").read_text()
            total += sum(1024 * int(size) for size in re.findall(r"VmHWM:\s*(\d+)", status))
    return total


def peak(path: Path, env: dict[str, str]) -> int:
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(SMALL_MACHINE))
    most = 0
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(NotebookClient(notebook, timeout=300).execute, env=env)
        while wait([run], timeout=0.2).not_done:
            most = max(most, high_water())
    run.result()
    if '"output_type": "error"' in nbformat.writes(notebook):
        sys.exit(f"{path.name}: a widget's callback failed")  # which does not fail its cell
    return most


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--cold", action="store_true", help="compile afresh for each notebook")
    args = parser.parse_args()
    for path in args.notebooks:
        with tempfile.TemporaryDirectory() as cache:
            most = peak(path, os.environ | ({"NUMBA_CACHE_DIR": cache} if args.cold else {}))
        print(f"{path.name}: {most / 1e6:.0f} MB", flush=True)
        if not 0 < most <= LIMIT:
            sys.exit(f"That does not fit the {LIMIT / 1e6:.0f} MB that Binder leaves a notebook.")
