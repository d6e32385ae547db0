"""Run methods on instances, into one tidy DataFrame that can be saved and resumed."""

import csv
import hashlib
import io
import json
import os
import platform
import re
from collections.abc import Iterable, Iterator, Mapping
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
from .files import PathLike, as_cell, read_text, write_text
from .problem import Instance
from .solvers import find_method, solve
from .solvers.budget import is_watched

Method = str | tuple[str, Mapping[str, Any]]

FORMAT = 1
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

    Parameters
    ----------
    methods
        Names, or pairs such as `("fptas", {"epsilon": 0.1})`.
    path
        A CSV file that gets each row as it finishes. Rows that it already holds, for the same
        data, method and options, are not run again.
    executor
        Runs the rows, for instance a `ProcessPoolExecutor`.
    progress
        Whether to show a bar. By default there is one in a terminal or a notebook.
    **options
        For every method, such as `time_limit`.
    """
    given = [methods] if isinstance(methods, str) else methods
    pairs = [(m, options) if isinstance(m, str) else (m[0], options | dict(m[1])) for m in given]
    for pair in pairs:
        find_method(*pair)
    jobs = [
        (_digest([fingerprint, method, _as_json(chosen)]), instance, method, chosen)
        for instance in instances
        for fingerprint in [_fingerprint(instance)]
        for method, chosen in pairs
    ]
    if str(path).endswith(".gz"):
        raise InputError(f"{path}: rows are appended as they finish, so name a plain CSV file")
    rows = {} if path is None else _resume(Path(path))
    # One method at a time, so that a fast one is not timed in the caches that a slow one emptied.
    in_turn = (job for k in range(len(pairs)) for job in jobs[k :: len(pairs)])
    todo = list({job[0]: job for job in in_turn if job[0] not in rows}.values())
    shown = is_watched() if progress is None else progress
    for row in tqdm(_work(todo, executor), total=len(todo), disable=not shown, leave=False):
        rows[row["key"]] = row
        if path is not None:
            with open(path, "a", encoding="utf-8", newline="") as file:
                file.write(_line(row.values()))
    return _frame(rows[job[0]] for job in jobs)


def load(path: PathLike) -> pd.DataFrame:
    """The rows that `run` has saved."""
    return _frame(_parse(path, read_text(path))[0])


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


def _work(jobs: list[Any], executor: Executor | None) -> Iterator[dict[str, Any]]:
    if executor is None:
        yield from (_row(*job) for job in jobs)
        return
    futures = [executor.submit(_row, *job) for job in jobs]
    try:
        yield from (future.result() for future in as_completed(futures) if not future.exception())
        for future in futures:
            future.result()  # a failure is raised once the other rows are safe
    finally:
        for future in futures:
            future.cancel()


@cache
def _warm_up(method: str) -> None:
    """A first call also pays for imports and set-up, which are no part of any row's time."""
    solve(Instance([1, 1], [0, 0, 1], [5, 7, 4], [2, 3, 2], 4, 0.1), method)


def _row(key: str, instance: Instance, method: str, options: dict[str, Any]) -> dict[str, Any]:
    _warm_up(method)
    found = solve(instance, method, **({"progress": False} | options))
    details = found.details
    values = (
        " ".join(instance.name.splitlines()), instance.n_items, method,
        details.get("epsilon", np.nan), found.benefit, found.gain, found.upper_bound,
        found.optimal, found.stopped or "", np.sum(details.get("states", np.nan)),
        details.get("nodes", np.nan), found.seconds, _as_json(options), key, FORMAT,
    )  # fmt: skip
    return dict(zip(COLUMNS, values))


def _frame(rows: Iterable[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(COLUMNS)).astype(COLUMNS)


def _as_json(options: dict[str, Any]) -> str:
    def plain(value: Any) -> Any:  # a NumPy number, or a PuLP solver
        return value.item() if hasattr(value, "item") else getattr(value, "toDict", value.__str__)()

    return json.dumps(options, sort_keys=True, default=plain)


def _digest(parts: list[Any]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return "k" + digest.hexdigest()[:16]  # the letter keeps a spreadsheet from seeing a number


def _fingerprint(instance: Instance) -> str:
    if not isinstance(instance, Instance):
        raise InputError(f"instances must hold Instances, not {type(instance).__name__}")
    i = instance
    curve = i.law.increase(0, np.array([i.max_load * k // 64 for k in range(65)])) if i.cost else 0
    numbers = i.n_legs, i.scale, i.capacity, i.renting_rate, i.v_min, i.v_max, i.law.empty
    return _digest([i.name, numbers, i.distances, i.cities, i.profits, i.units, curve])


def _line(values: Iterable[Any]) -> str:
    text = io.StringIO()
    cells = ("" if value != value else as_cell(value) for value in values)
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def _parse(path: PathLike, text: str) -> tuple[list[dict[str, Any]], str]:
    """The whole rows, and the text that holds them."""
    header, *lines = text.split("\n")
    if header != ",".join(COLUMNS):
        raise InputError(f"{path}: not a result file, whose first line is {','.join(COLUMNS)}")
    if lines and not re.search(r",k[0-9a-f]{16},\d+$", lines[-1]):
        lines.pop()  # nothing, or a row that an interruption cut short
    truth = {"true": True, "false": False}
    read = {str: lambda c: c.removeprefix("'"), float: lambda c: float(c or "nan"), int: int}
    read[bool] = lambda c: truth[c.lower()]
    rows = []
    for number, line in enumerate(lines, 2):
        if not line.strip():
            continue
        try:
            cells = zip(COLUMNS.items(), next(csv.reader([line])), strict=True)
            rows.append({name: read[kind](cell) for (name, kind), cell in cells})
        except (ValueError, KeyError, csv.Error):
            raise InputError(f"{path}, line {number}: not a row of results") from None
        if rows[-1]["format"] != FORMAT:
            raise InputError(f"{path}, line {number}: written by a later version of pwtlib")
    return rows, "\n".join([header, *lines, ""])


def _resume(path: Path) -> dict[str, dict[str, Any]]:
    text = read_text(path) if path.exists() else ""
    rows, whole = _parse(path, text or _line(COLUMNS))
    write_text(path, whole)
    return {row["key"]: row for row in rows}
