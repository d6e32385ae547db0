"""Mark one hand-in. What depends on the rest of the class is left to `ranking`."""

import os
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from .._support.arrays import Floats
from .._support.checks import InputError
from ..formats.number_lines import read_body
from ..solution import Solution
from ..solvers import solve
from .claims import read_claims
from .comparison import compare
from .findings import Finding
from .hand_ins import HandIn, ending
from .rows import Row, faults_of, rows_in
from .tasks import Task, by_name, by_size

_SAMPLE = 8  # rows, from which we tell whether a file holds solutions, and of which instance


class Score(NamedTuple):
    """Of one row. A time or a profit that it does not have is None."""

    valid: bool
    time: float | None
    profit: float | None


class Single(NamedTuple):
    """What is said of a file with one solution."""

    benefit: float
    best_packing_adds: float  # on the same tour
    best_packing_proven: bool  # if not, the best adds at least that much


@dataclass
class Marks:
    """For one file."""

    file: str
    claims_file: str | None
    status: Literal["marked", "not verified", "not marked", "passed over"] = "not marked"
    task: Task | None = None
    rows: list[Score] = field(default_factory=list)
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))  # that count, or claimed
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what is unusual, but no fault
    single: Single | None = None
    hypervolume: float | None = None
    class_hypervolume: float | None = None
    claimed_hypervolume: float | None = None
    rank: int | None = None


def mark(hand_in: HandIn, tasks: list[Task], time_limit: float) -> Marks:
    """Whatever goes wrong here is a finding of this file, and does not stop the class."""
    marks = Marks(hand_in.file, hand_in.claims_file)
    try:
        if ending(hand_in.file) == "f":
            _take_claims(marks, tasks)
        elif found := _task_and_rows(marks, tasks):
            _mark_rows(marks, *found, time_limit)
    except InputError as error:
        if ending(hand_in.file) or not os.access(hand_in.file, os.R_OK):
            marks.findings.append(Finding("unreadable", [], str(error)))
        else:
            marks.status = "passed over"
            marks.notes.append(str(error).removeprefix(f"{hand_in.file}: "))
    except Exception as error:
        marks.findings.append(Finding("unreadable", [], f"The marker failed on it: {error!r}"))
    return marks


def _take_claims(marks: Marks, tasks: list[Task]) -> None:
    claims, marks.notes = read_claims(marks.file)
    if not len(claims.values):
        raise InputError(f"{marks.file}: it holds no claims")
    if claims.faults:
        rows = [place + 1 for place in claims.faults]
        marks.findings.append(Finding("unreadable", rows, claims.faults[rows[0] - 1]))
    marks.points = claims.values[~np.isnan(claims.values[:, 0])]
    if len(marks.points):
        marks.status = "not verified"
        marks.notes.append("no .x file came with these claims, so they are not verified")
        task, *others = by_name(tasks, marks.file)
        if others:
            marks.notes.append("to have them measured, put their instance's name into the file's")
        else:
            marks.task = task


def _task_and_rows(marks: Marks, tasks: list[Task]) -> tuple[Task, list[Row]] | None:
    """The file's instance and rows. If it has no instance, add a finding and return None."""
    if os.path.isdir(marks.file) and os.access(marks.file, os.R_OK):
        raise InputError(f"{marks.file}: this folder has nothing to mark")
    body = read_body(marks.file)
    samples = {task: list(islice(rows_in(body, task.instance), _SAMPLE)) for task in tasks}
    candidates = by_name(by_size(samples), marks.file)
    task = candidates[0]
    sample = samples[task]
    is_other_text = 2 * sum(row.is_attempt for row in sample) < len(sample)
    if not sample or (is_other_text and ending(marks.file) != "x"):
        raise InputError(f"{marks.file}: it holds no solution")

    rows = list(rows_in(body, task.instance))
    size, count = Counter(row.other_size for row in rows).most_common(1)[0]
    valid = sum(row.is_valid for row in rows)  # a short list of ids may fit by chance
    if size and count > len(rows) / 2 and valid < len(rows) / 10:
        name = task.name if len(tasks) == 1 else f"no instance given fits: {task.name}, for one,"
        wanted = f"{task.instance.n_legs} cities and {task.instance.n_items} items"
        message = f"Its rows have {size}, but {name} has {wanted}."
        marks.findings.append(Finding("other-instance", [], message))
        return None
    return (task, rows) if len(candidates) == 1 else _by_claims(marks, candidates, body)


def _by_claims(marks: Marks, candidates: list[Task], body: str) -> tuple[Task, list[Row]] | None:
    """The one task on which the file's claims are right. If there is no such one, ask."""
    fitting = []
    if marks.claims_file is not None:
        claims, _ = read_claims(marks.claims_file)
        for task in candidates:
            rows = list(rows_in(body, task.instance))
            if any(row.is_valid for row in rows) and not compare(task.instance, rows, claims)[0]:
                fitting.append((task, rows))
    if len(fitting) == 1:
        marks.notes.append("its name does not tell its instance, but its claims fit only this one")
        return fitting[0]
    cause = f"It fits {candidates[0].name} as well as {candidates[1].name}."
    fix = "Put the instance's whole name into the file's, or give that instance alone."
    marks.findings.append(Finding("which-instance", [], f"{cause} {fix}"))
    return None


def _scores(rows: list[Row]) -> list[Score]:
    return [Score(row.is_valid, row.time, row.profit) for row in rows]


def _mark_rows(marks: Marks, task: Task, rows: list[Row], time_limit: float) -> None:
    marks.status, marks.task, marks.rows = "marked", task, _scores(rows)
    most = task.rules.max_solutions if task.rules else len(rows)
    valid = [(row.time, row.profit) for row in rows[:most] if row.is_valid]
    marks.points = np.array(valid, dtype=float).reshape(-1, 2)
    marks.findings += faults_of(rows)
    if any(row.counts_from_0 and row.tour is not None for row in rows):
        marks.notes.append("its cities count from 0")
    _check_claims(marks, task, rows)
    if len(rows) > most:
        cause = f"It has {len(rows)} solutions, and the competition allows {most}."
        fix = f"Keep those with the greatest hypervolume together. Only the first {most} count."
        extra = list(range(most + 1, len(rows) + 1))
        marks.findings.append(Finding("too-many", extra, f"{cause} {fix}"))
    if len(rows) == 1 and rows[0].is_valid and task.has_rate:
        marks.single = _against_the_best_packing(task, rows[0], time_limit)


def _check_claims(marks: Marks, task: Task, rows: list[Row]) -> None:
    if marks.claims_file is None:
        if ending(marks.file) == "x":
            marks.notes.append("no .f file lies beside it, so no claims were compared")
        return
    try:
        claims, notes = read_claims(marks.claims_file)
    except InputError as error:
        marks.findings.append(Finding("unreadable", [], str(error)))
        return
    findings, more_notes = compare(task.instance, rows, claims)
    marks.findings += findings
    marks.notes += notes + more_notes


def _against_the_best_packing(task: Task, row: Row, time_limit: float) -> Single:
    assert row.tour is not None and row.packing is not None
    route = task.instance.with_tour(row.tour) if task.instance.metric else task.instance
    given = Solution(route, row.packing)
    best = solve(route, time_limit=time_limit, progress=False)
    return Single(given.benefit, max(best.gain - given.gain, 0.0), best.optimal)
