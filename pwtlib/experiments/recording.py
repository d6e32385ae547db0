"""Work through jobs, here or in a pool, and save each one's row as it finishes."""

from __future__ import annotations

import os
import platform
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import closing
from datetime import date
from pathlib import Path

import numba
import numpy as np
import pandas as pd
import psutil

from .._support.progress import is_watched, progress_bar
from .._support.text_files import PathLike
from .reading import FORMAT, as_frame
from .result_file import ResultFile

Job = tuple[str, *tuple[object, ...]]  # its key, and then its arguments
RowFunction = Callable[..., Iterable[object]]  # type: ignore[explicit-any]  # any arguments


def record(
    jobs: Sequence[Job],
    row_function: RowFunction,
    columns: Mapping[str, type],
    path: PathLike | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run jobs of your own, with the saving and resuming of `run`.

    A job is a key, and then the arguments of `row_function`. The key is your `digest` of all that
    the row depends on, such as the arguments and a version of your code. The function returns a
    value for each of the `columns`, which map names to types, but for the last two: "key" and
    "format".

    >>> from pwtlib.experiments import digest
    >>> columns = {"square": int, "key": str, "format": int}
    >>> record([(digest([3, "v1"]), 3)], lambda n: [n * n], columns)["square"].tolist()
    [9]
    """
    return fill(ResultFile(path, columns), jobs, row_function, executor, progress)


def fill(
    file: ResultFile,
    jobs: Sequence[Job],
    row_function: RowFunction,
    executor: Executor | None,
    progress: bool | None,
) -> pd.DataFrame:
    """A row for each job: the file's, or else a new one, which the file gets too."""
    rows = dict(zip(file.saved["key"], file.saved.to_numpy().tolist()))
    todo = {job[0]: job[1:] for job in jobs if job[0] not in rows}
    if todo:
        file.prepare()  # a refusal comes before the work
    with closing(_work(row_function, todo, executor)) as done:
        is_shown = is_watched() if progress is None else progress
        style = {"total": len(todo), "unit": "row", "delay": 0 if progress else 1}
        for key, values in progress_bar(iterable=done, **style) if is_shown else done:
            rows[key] = [*values, key, FORMAT]
            file.append(rows[key])
    values = {name: [rows[job[0]][k] for job in jobs] for k, name in enumerate(file.columns)}
    return as_frame(values, file.columns)


def _work(
    function: RowFunction, jobs: Mapping[str, tuple[object, ...]], executor: Executor | None
) -> Generator[tuple[str, Iterable[object]], None, None]:
    if executor is None:
        yield from ((key, function(*job)) for key, job in jobs.items())
        return
    keys = {executor.submit(function, *job): key for key, job in jobs.items()}
    try:
        yield from ((keys[f], f.result()) for f in as_completed(keys) if not f.exception())
        for future in keys:
            future.result()  # a failure is raised once the other rows are safe
    finally:
        for future in keys:
            future.cancel()


def machine() -> dict[str, str]:
    """Today's date, the hardware and the software, to be kept with measured times."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    cpu = names[0] if names else platform.machine()
    memory = psutil.virtual_memory().total / 2**30
    return {
        "date": date.today().isoformat(),
        "hardware": f"{cpu}, {os.cpu_count()} cores, {memory:.0f} GiB",
        "software": f"{platform.system()}, Python {platform.python_version()}, "
        f"NumPy {np.__version__}, numba {numba.__version__}",
    }
