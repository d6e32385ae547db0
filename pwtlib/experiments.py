"""Run methods on instances, into one tidy DataFrame that can be saved and resumed."""

import csv
import hashlib
import json
import os
import platform
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pandas as pd
import psutil
from tqdm.auto import tqdm

from .checks import InputError
from .files import PathLike, as_cell, is_stream
from .formats.results import FORMAT, prepare_to_append, read_results
from .problem import Instance
from .solvers import find_method, solve
from .solvers.budget import is_watched

Method = str | tuple[str, Mapping[str, Any]]

COLUMNS: dict[str, Any] = {
    "instance": str, "m": int, "method": str, "epsilon": float, "benefit": float, "gain": float,
    "upper_bound": float, "optimal": bool, "stopped": str, "states": float, "nodes": float,
    "seconds": float, "options": str, "key": str, "format": int,
}  # fmt: skip


def run(
    instances: Iterable[Instance],
    methods: Iterable[Method],
    *,
    path: PathLike | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Solve every instance with every method, and return a row for each pair, in that order.

    `methods` are names, or pairs such as `("fptas", {"epsilon": 0.1})`, and `options` such as
    `time_limit` go to all of them. `path` is a CSV file that gets each row as it finishes: rows
    that it holds for the same data, method and options are not run again. An `executor`, such as a
    `ProcessPoolExecutor`, runs the rows. `progress` shows a bar, by default in a terminal or a
    notebook. Raises InputError for an unknown method or option, or if `path` holds something else.

    >>> run([Instance([1], [0], [5], [2], 4, 0)], ["core", "dp"])["benefit"].tolist()
    [5.0, 5.0]
    """
    given = [methods] if isinstance(methods, str) else methods
    pairs = [(m, options) if isinstance(m, str) else (m[0], options | dict(m[1])) for m in given]
    for pair in pairs:
        find_method(*pair)
    jobs = [
        (digest([data, method, _as_json(chosen)]), instance, method, chosen)
        for instance in instances
        for data in [fingerprint(instance)]
        for method, chosen in pairs
    ]
    # One method at a time, so that a fast one is not timed in the caches that a slow one emptied.
    in_turn = [job for k in range(len(pairs)) for job in jobs[k :: len(pairs)]]
    rows = record(in_turn, _row, COLUMNS, path, executor, progress).drop_duplicates("key")
    return rows.set_index("key").loc[[job[0] for job in jobs]].reset_index()[list(COLUMNS)]


def record(
    jobs: list[Any],
    row_function: Callable[..., Iterable[Any]],
    columns: dict[str, Any],
    path: PathLike | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """A row for each job, running only those that `path` does not hold yet.

    A job is a tuple of its key and the arguments of `row_function`, which returns the values of
    `columns` (name to type) but for the last two, "key" and "format".
    """
    rows = {} if path is None or is_stream(path) else prepare_to_append(Path(path), columns)
    todo = {job[0]: job[1:] for job in jobs if job[0] not in rows}
    shown = is_watched() if progress is None else progress
    done = _work(row_function, todo, executor)
    with open(path or os.devnull, "a", buffering=1, encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([] if file.seekable() and file.tell() else [columns])
        for key, values in tqdm(done, total=len(todo), disable=not shown, leave=False):
            rows[key] = [*values, key, FORMAT]
            writer.writerow("" if value != value else as_cell(value) for value in rows[key])
    return pd.DataFrame([rows[job[0]] for job in jobs], columns=list(columns)).astype(columns)


def load(path: PathLike, columns: dict[str, Any] = COLUMNS) -> pd.DataFrame:
    """Return the saved rows. Raises InputError, naming a missing column or a damaged cell."""
    return read_results(path, columns)[list(columns)]


def machine() -> dict[str, str]:
    """The hardware and software that times were measured on."""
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


def _work(function: Any, jobs: dict[str, Any], executor: Executor | None) -> Iterator[Any]:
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


@cache
def _warm_up(method: str) -> None:
    """A first call also pays for imports and set-up, which are no part of any row's time."""
    solve(Instance([1, 1], [0, 0, 1], [5, 7, 4], [2, 3, 2], 4, 0.1), method)


def _row(instance: Instance, method: str, options: dict[str, Any]) -> tuple[Any, ...]:
    _warm_up(method)
    found = solve(instance, method, **({"progress": False} | options))
    details = found.details
    return (
        " ".join(instance.name.splitlines()), instance.n_items, method,
        details.get("epsilon", np.nan), found.benefit, found.gain, found.upper_bound,
        found.optimal, found.stopped or "", np.sum(details.get("states", np.nan)),
        details.get("nodes", np.nan), found.seconds, _as_json(options),
    )  # fmt: skip


def _as_json(options: dict[str, Any]) -> str:
    def plain(value: Any) -> Any:  # a NumPy number, or a PuLP solver
        return value.item() if hasattr(value, "item") else getattr(value, "toDict", value.__str__)()

    return json.dumps(options, sort_keys=True, default=plain)


def digest(parts: list[Any]) -> str:
    """A key for a job. Its first letter keeps a spreadsheet from seeing a number."""
    data = (p.tobytes() if isinstance(p, np.ndarray) else repr(p).encode() for p in parts)
    return "k" + hashlib.sha256(b"".join(data)).hexdigest()[:16]


def fingerprint(it: Instance) -> str:
    """A digest of an instance's name and of all that a solver reads."""
    if not isinstance(it, Instance):
        raise InputError(f"instances must hold Instances, not {type(it).__name__}")
    curve = it.cost and it.law.increase(0, np.array([it.max_load * k // 64 for k in range(65)]))
    numbers = it.n_legs, it.scale, it.capacity, it.renting_rate, it.v_min, it.v_max, it.law.empty
    arrays = it.distances, it.cities, it.profits, it.units, curve if it.cost else 0
    return digest([it.name, numbers, *arrays])
