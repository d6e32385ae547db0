"""`run`: which rows a study has, and which of them may come from a file."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Iterable
from concurrent.futures import Executor
from datetime import datetime
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._support.checks import InputError
from .._support.text_files import PathLike
from ..problem import Instance
from .entries import Entry, Method, OwnMethod, entries
from .keys import data_digest, digest, fingerprint, row_key
from .reading import COLUMNS
from .recording import fill
from .result_file import ResultFile


class _Job(NamedTuple):
    key: str
    instance: Instance
    entry: Entry
    version: str  # empty if the row depends on no code of the user's
    data: str


def run(
    instances: Iterable[Instance],
    methods: Iterable[Method],
    *,
    path: PathLike | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
    seeds: Iterable[int] | None = None,
    version: str | int | None = None,
    **options: object,
) -> pd.DataFrame:
    """Solve every instance with every method.

    Parameters
    ----------
    instances : iterable of Instance
        What to solve.
    methods : iterable
        Names, functions of your own, or pairs such as ``("fptas", {"epsilon": 0.1})``. A function
        takes an instance, and returns a packing or a `Solution`. It gets `time_limit` and
        `memory_limit` only if it has such parameters, and nothing stops it at a limit.
    path : path, optional
        A CSV file that gets each row as it finishes, and never loses one. Rows of the library's
        methods that it already holds are not computed again.
    executor : Executor, optional
        Runs the rows, as a `ProcessPoolExecutor` does.
    progress : bool, optional
        Whether to show a bar. By default a terminal or a notebook gets one.
    seeds : iterable of int, optional
        Each function that has a parameter `seed` is run once with each of these.
    version : str, optional
        Your name for the present state of your functions and cost curves, and of all that they
        read. Rows that depend on them come from the file only if it has them under this version.
    **options
        For all the methods, such as `time_limit`.

    Returns
    -------
    DataFrame
        A row for each instance, method and seed, instance by instance, with the `COLUMNS`.

    Raises
    ------
    InputError
        For an unknown method or option, a function's packing that is too heavy, or if `path` holds
        something else.

    Examples
    --------
    >>> def everything(instance):
    ...     return [True] * instance.n_items
    >>> run([Instance([1], [0], [5], [2], 4, 0)], ["core", everything]).iloc[:, [2, 4, 7]]
           method  benefit  optimal
    0        core      5.0     True
    1  everything      5.0    False
    """
    listed = [methods] if isinstance(methods, str) or callable(methods) else methods
    chosen = entries(listed, options, seeds)
    jobs = _jobs(instances, chosen, _new_version() if version is None else _checked(version))
    file = ResultFile(path, COLUMNS)
    _report_reuse(jobs, file, is_vouched=version is not None)

    # One method at a time, so that a fast one is not timed in the caches that a slow one emptied.
    in_turn = [job for k in range(len(chosen)) for job in jobs[k :: len(chosen)]]
    rows = fill(file, in_turn, _row, executor, progress)
    place = {job.key: k for k, job in enumerate(in_turn)}
    rows = rows.take([place[job.key] for job in jobs]).reset_index(drop=True)
    rows["data"] = [job.data for job in jobs]  # which a row of format 1 lacks
    return rows


def _new_version() -> str:
    """A version that no file has yet. Passed to a later run, it resumes this one."""
    return f"run {datetime.now():%Y-%m-%d %H:%M:%S} {os.urandom(3).hex()}"


def _checked(version: object) -> str:
    if not isinstance(version, str | int) or isinstance(version, bool) or not str(version).strip():
        raise InputError(f'version must be a name, such as "v1", not {version!r}', "version")
    return " ".join(str(version).split())


def _jobs(instances: Iterable[Instance], chosen: list[Entry], version: str) -> list[_Job]:
    jobs = []
    curves: dict[str, list[object]] = {}  # by the data that they lead to
    for instance in instances:
        named, data = fingerprint(instance), data_digest(instance)
        if instance.has_curve:  # two functions may agree at every load that we sample
            instance.law.check_unchanged(thoroughly=True)
            alike = curves.setdefault(data, [])
            if instance.cost not in alike:
                alike.append(instance.cost)
            if number := alike.index(instance.cost):
                named, data = digest([named, number]), digest([data, number])
        for entry in chosen:
            is_users = instance.has_curve or isinstance(entry.method, OwnMethod)
            own = version if is_users else ""
            key = row_key(named, entry.method.name, entry.options, own)
            jobs.append(_Job(key, instance, entry, own, data))
    return jobs


def _report_reuse(jobs: list[_Job], file: ResultFile, is_vouched: bool) -> None:
    """Say how many rows come from the file, and how to ask for those of the user's code."""
    saved = file.saved
    keys = set(saved["key"])
    reused = sum(job.key in keys for job in jobs)
    versioned = saved[saved["version"] != ""]
    last_version = dict(
        zip(versioned[["data", "method", "options"]].itertuples(False), versioned["version"])
    )
    wanted = ((job.data, job.entry.method.name, job.entry.options) for job in jobs)
    earlier = [] if is_vouched else [last_version[one] for one in wanted if one in last_version]
    line = f"pwtlib: {reused:,} of {len(jobs):,} rows come from {file.path}."
    if earlier:
        line += (
            f" It has {len(earlier):,} more, which depend on your code and are computed again."
            f" If that has not changed, pass version={earlier[0]!r} to reuse them."
        )
    if len(saved):
        print(line, file=sys.stderr)


def _row(instance: Instance, entry: Entry, version: str, data: str) -> tuple[object, ...]:
    found = entry.method.solve(instance, entry.seed)
    details = found.details
    return (
        " ".join(instance.name.splitlines()), instance.n_items, found.method,
        _number(details.get("epsilon")), found.benefit, found.gain, found.upper_bound,
        found.optimal, found.stopped or "", np.sum(details.get("states", math.nan)),
        _number(details.get("nodes")), found.seconds, entry.options,
        _seed(entry.options), version, data,
    )  # fmt: skip


def _seed(options: str) -> float:
    """A whole one stays an int, since a float would lose the last digits of a large seed."""
    seed = json.loads(options).get("seed")
    return seed if isinstance(seed, int) else _number(seed)


def _number(value: object) -> float:
    return float(value) if isinstance(value, Real) else math.nan
