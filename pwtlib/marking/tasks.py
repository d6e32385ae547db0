"""The instances that a class was set, and which of them a file is for."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from .._support.checks import InputError
from ..formats.ttp import read_quietly
from ..problem import Instance
from .competition import Rules, rules_for
from .hand_ins import files_in, without_ending
from .rows import Row

_TTP = re.compile(r"\.ttp(\.gz)?\Z", re.IGNORECASE)


class Task(NamedTuple):
    file: str
    name: str  # the file's, within the folder of instances
    instance: Instance  # in its file's order
    rules: Rules | None
    has_rate: bool  # or else there is no benefit


def read_tasks(path: str) -> list[Task]:
    """One instance, or the .ttp files in and below a folder, from the smallest to the largest."""
    if not os.path.isdir(path):
        return [_read_task(path, os.path.basename(path))]
    files = filter(_TTP.search, files_in(path))
    tasks = [_read_task(file, os.path.relpath(file, path)) for file in files]
    if not tasks:
        raise InputError(f"{path}: this folder holds no .ttp file. The instances come first")
    return sorted(tasks, key=lambda task: (task.instance.n_legs, task.instance.n_items))


def _read_task(file: str, name: str) -> Task:
    try:
        instance, has_rate = read_quietly(file), True
    except InputError:  # a front needs no renting rate. Any other fault is raised again here
        instance, has_rate = read_quietly(file, default_rate=0), False
    return Task(file, name, instance, rules_for(instance), has_rate)


def by_size(samples: dict[Task, list[Row]]) -> list[Task]:
    """The tasks whose size suits a file, the best first, given its first rows as read for each."""
    fits = {
        task: sum(row.visits_all + (row.packing is not None) for row in rows)
        for task, rows in samples.items()
    }
    # A few bad rows must not rule a task out, but bits of another size must. Those halve the fit,
    # so the threshold lies midway between a half and the whole.
    suited = [task for task in fits if fits[task] >= 0.75 * max(fits.values())]
    return sorted(suited, key=lambda task: -fits[task])


def by_name(tasks: list[Task], file: str) -> list[Task]:
    """The one task whose whole name is in a file's path. If there is no such one, all of them.

    Letter case and the marks between words do not matter. A name that could be a part of something
    else, such as a bare number or the start of another task's name, must stand alone.
    """
    path = _words(without_ending(file))
    names = {task: _words(_TTP.sub("", task.name)) for task in tasks}
    named = []
    for task, name in names.items():
        is_in_another = any(name in other for rival, other in names.items() if rival is not task)
        edge = "/" if is_in_another or name.isdigit() else "[/_]"
        if re.search(f"{edge}{re.escape(name).replace('_', '[/_]')}{edge}", f"/{path}/"):
            named.append(task)
    return named if len(named) == 1 else tasks


def _words(path: str) -> str:
    """Such as team_7/a280_n279, for "Team 7/A280-n279"."""
    parts = (re.findall(r"[^\W_]+", part.casefold()) for part in Path(path).parts)
    return "/".join(map("_".join, parts))
