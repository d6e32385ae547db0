"""Read a file of solutions without giving up at a bad one. A *row* is a tour with its packing."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .._support.arrays import Bools, Ints
from .._support.checks import InputError
from ..evaluation import evaluate
from ..formats.number_lines import Line, lines_in
from ..formats.solutions import packing_of
from ..formats.tours import is_rotated, is_tour, normalise
from ..problem import Instance
from .findings import Finding


@dataclass
class Row:
    """One solution. An invalid tour or packing is None, and so is what depends on it."""

    number: int  # from 1
    tour: Ints | None = None
    packing: Bools | None = None
    time: float | None = None
    profit: float | None = None
    counts_from_0: bool = False
    visits_all: bool = False  # each city once, even if it starts in the wrong one
    is_attempt: bool = False  # whether it looks like a solution, of any instance
    other_size: str = ""  # its size in words, if it is well formed for another instance
    faults: dict[str, str] = field(default_factory=dict)  # a message for each kind

    @property
    def is_valid(self) -> bool:
        return not self.faults


def rows_in(body: str, instance: Instance) -> Iterator[Row]:
    """The rows of a text that `read_body` gave."""
    for number, (tour, packing) in enumerate(_pairs(body, instance.n_legs), 1):
        row = Row(number, counts_from_0=0 in tour.values)
        _read_tour(instance, tour, row)
        _read_packing(instance, packing, row)
        if row.packing is not None:
            _score(instance, row.packing, row)
        if packing is not None:
            row.is_attempt = row.visits_all or _is_nearly_a_tour(tour.values)
            row.other_size = _other_size(instance, tour, packing) if row.faults else ""
        yield row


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


def _pairs(body: str, n_cities: int) -> Iterator[tuple[Line, Line | None]]:
    """Each tour with the line after it. A missing line does not shift the rows below."""
    tour = packing = None
    for line in lines_in(body, n_cities, may_hold_bits=True):
        if tour is None:
            tour = line
        elif packing is None and not _starts_a_row(line, tour, n_cities):
            packing = line
        elif packing is not None and line.is_labelled_a_packing():
            fault = f"this line and line {line.number} could each be the packing"
            packing = packing._replace(fault=fault)
        else:
            yield tour, packing
            tour, packing = line, None
    if tour is not None:
        yield tour, packing


def _starts_a_row(line: Line, before: Line, n_cities: int) -> bool:
    """Whether a line is a new tour, and not the packing of the line before.

    A tour lists each city. It may end with the first again, or with bits. In brackets that could
    be a packing too, and it is one if it follows a tour whose label it does not repeat.
    """
    if line.repeats(before):
        return True
    if line.is_bits or (line.bracketed and _cities_of(before) > 2):
        return False
    if len(line.values) == len(before.values) and is_tour(line, len(line.values)):
        return True  # as in a file for another instance
    start = Line(line.number, line.values[:n_cities], bracketed=False)
    return is_tour(start, n_cities) and bool((line.values[n_cities:] <= 1).all())


def _cities_of(line: Line) -> int:
    """The number of cities of which this is a tour, or 0."""
    count = len(np.unique(line.values))
    try:
        return len(normalise(line.values, count, "")) if count else 0
    except InputError:
        return 0


def _is_nearly_a_tour(values: Ints) -> bool:
    """Whether it has four or more different numbers, and most could be cities of its length."""
    return len(np.unique(values[values <= len(values) + 1])) >= max(4, 0.75 * len(values))


def _other_size(instance: Instance, tour: Line, packing: Line) -> str:
    cities, entries = _cities_of(tour), packing.values
    if cities <= 2:
        return ""
    if len(entries) > 2 and entries.max() <= 1:
        fits = (cities, len(entries)) == (instance.n_legs, instance.n_items)
        return "" if fits else f"{cities} cities and {len(entries)} bits"
    if cities != instance.n_legs:
        return f"{cities} cities"
    last_id = instance.item_ids.max(initial=0)
    are_ids = len(np.unique(entries)) == len(entries)
    return f"item ids above {last_id}" if are_ids and (entries > last_id).any() else ""


def _read_tour(instance: Instance, line: Line, row: Row) -> None:
    if line.fault:
        row.faults["not-a-tour"] = f"line {line.number}: {line.fault}."
        return
    try:
        tour = normalise(line.values, instance.n_legs, f"line {line.number}")
    except InputError as error:
        message = f"{error}."
        if len(line.values) != instance.n_legs:
            message += f" It has {len(line.values)} entries, and should have {instance.n_legs}."
        row.faults["not-a-tour"] = message
        return
    row.visits_all = True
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
            fix = "If that line has a label, make that 'Items:' or 'Packing:'."
            row.faults["not-a-packing"] = f"the tour has no line with a packing after it. {fix}"
        else:
            row.packing = np.zeros(0, dtype=bool)
        return
    try:
        if line.fault:
            raise InputError(line.fault)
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
