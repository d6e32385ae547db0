"""Read a file of solutions without giving up at a bad one. A *row* is a tour with its packing."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .._support.arrays import Bools, Ints
from .._support.checks import InputError
from .._support.number_lines import Line, read_lines
from .._support.text_files import PathLike
from .._support.tour_files import is_rotated, is_tour, normalise
from ..evaluation import evaluate
from ..formats.solutions import packing_of
from ..problem import Instance
from .findings import Finding


@dataclass
class Row:
    """One solution. A tour or a packing that is none is left out, and so is what depends on it."""

    number: int  # from 1
    tour: Ints | None = None
    packing: Bools | None = None
    time: float | None = None
    profit: float | None = None
    counts_from_0: bool = False
    faults: dict[str, str] = field(default_factory=dict)  # a message for each kind

    @property
    def is_valid(self) -> bool:
        return not self.faults


def read_rows(instance: Instance, path: PathLike) -> list[Row]:
    """Raises InputError only if the file as a whole cannot be read."""
    rows = []
    for number, (tour, packing) in enumerate(_pairs(instance, path), 1):
        row = Row(number, counts_from_0=0 in tour.values)
        _read_tour(instance, tour, row)
        _read_packing(instance, packing, row)
        if row.packing is not None:
            _score(instance, row.packing, row)
        rows.append(row)
    if not rows:
        raise InputError(f"{path}: it holds no solution")
    return rows


def faults_of(rows: list[Row]) -> list[Finding]:
    """One finding for each kind of fault, with its first row as the example."""
    findings: dict[str, Finding] = {}
    for row in rows:
        for kind, message in row.faults.items():
            finding = findings.setdefault(
                kind, Finding(kind, [], f"In row {row.number}, {message}")
            )
            finding.rows.append(row.number)
    return list(findings.values())


def _pairs(instance: Instance, path: PathLike) -> Iterator[tuple[Line, Line | None]]:
    """Each tour with the line after it. A missing packing does not shift the rows below."""
    tour = None
    for line in read_lines(path, instance.n_legs):
        if tour is None:
            tour = line
        elif len(line.values) == instance.n_legs and is_tour(line, instance.n_legs):
            yield tour, None
            tour = line
        else:
            yield tour, line
            tour = None
    if tour is not None:
        yield tour, None


def _read_tour(instance: Instance, line: Line, row: Row) -> None:
    try:
        tour = normalise(line.values, instance.n_legs, f"line {line.number}")
    except InputError as error:
        row.faults["not-a-tour"] = f"{error}."
        return
    if is_rotated(line.values, tour):
        first = 0 if row.counts_from_0 else 1
        fix = "Keep that city first, and let mutation and crossover change only the others."
        cause = f"the tour starts in city {line.values[0]}, but the thief starts in city {first}."
        row.faults["start-city"] = f"{cause} {fix}"
    elif instance.metric is None and not np.array_equal(tour, instance.tour):
        row.faults["not-a-tour"] = (
            "the tour is not 1, 2, 3, ..., which is this instance's only one."
        )
    else:
        row.tour = tour


def _read_packing(instance: Instance, line: Line | None, row: Row) -> None:
    if line is None:
        if instance.n_items:
            row.faults["not-a-packing"] = "the tour has no line with a packing after it."
        else:
            row.packing = np.zeros(0, dtype=bool)
        return
    try:
        row.packing = packing_of(instance, line, row.counts_from_0)
    except InputError as error:
        fix = f"Write a 0 or a 1 for each of the {instance.n_items} items, in the file's order."
        row.faults["not-a-packing"] = f"line {line.number}: {error}. {fix}"


def _score(instance: Instance, packing: Bools, row: Row) -> None:
    scores = evaluate(instance, packing, row.tour if instance.metric else None)
    row.profit = float(scores.profit)
    row.time = None if row.tour is None else float(scores.time)
    if scores.excess > 0:
        cause = f"the packing weighs {scores.excess:.10g} more than the capacity of"
        fix = "Repair or reject such a packing before it enters your front."
        row.faults["overweight"] = f"{cause} {instance.capacity:.10g}. {fix}"
