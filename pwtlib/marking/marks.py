"""Mark each submission of a class, and measure all their fronts against one reference point."""

import os
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats
from .._support.checks import InputError
from ..formats.solutions import objectives_path
from ..problem import Instance
from ..solution import Solution
from ..solvers import solve
from ..touring.fronts.hypervolume import area, non_dominated
from . import claims
from .competition import Rules
from .findings import Finding
from .rows import Row, faults_of, read_rows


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
    rows: list[Score] = field(default_factory=list)  # none, if it cannot be read
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what is unusual, but no fault
    hypervolume: float | None = None
    single: Single | None = None

    def points(self) -> tuple[Floats, Floats]:
        """The times and the profits of the valid rows."""
        valid = [(row.time, row.profit) for row in self.rows if row.valid]
        times, profits = np.array(valid, dtype=float).reshape(-1, 2).T
        return times, profits


class Marker(NamedTuple):
    instance: Instance  # in its file's order
    rules: Rules | None
    has_rate: bool  # or else there is no benefit
    time_limit: float  # for the best packing on a tour

    def mark(self, file: str) -> Marks:
        """All but the hypervolume, which depends on the class."""
        try:
            rows = read_rows(self.instance, file)
        except InputError as error:
            return Marks(file, findings=[Finding("unreadable", [], str(error))])
        scores = [Score(row.is_valid, row.time, row.profit) for row in rows]
        marks = Marks(file, scores, faults_of(rows))
        if any(row.counts_from_0 and row.tour is not None for row in rows):
            marks.notes.append("its cities count from 0")
        self._check_claims(rows, marks)
        if self.rules and len(rows) > self.rules.max_solutions:
            most = self.rules.max_solutions
            cause = f"It has {len(rows)} solutions, and the competition allows {most}."
            fix = "Keep those with the greatest hypervolume together. Here all were counted."
            extra = list(range(most + 1, len(rows) + 1))
            marks.findings.append(Finding("too-many", extra, f"{cause} {fix}"))
        if len(rows) == 1 and rows[0].is_valid and self.has_rate:
            marks.single = self._against_the_best_packing(rows[0])
        return marks

    def measure(self, everyone: list[Marks], worst_time: float | None) -> float:
        """Fill in the hypervolumes. Returns the time at which they end."""
        if self.rules:
            worst_time = self.rules.worst_time
        elif worst_time is None:  # the slowest of the class's pooled front
            times, profits = map(np.concatenate, zip(*(marks.points() for marks in everyone)))
            worst_time = float(times[non_dominated(times, profits)].max(initial=0))
        for marks in everyone:
            if marks.rows:
                volume = area(*marks.points(), worst_time)
                marks.hypervolume = volume / self.rules.box if self.rules else volume
        return worst_time

    def _check_claims(self, rows: list[Row], marks: Marks) -> None:
        path = objectives_path(marks.file)
        if path is None:
            return
        if not os.path.exists(path):
            marks.notes.append("no .f file lies beside it, so no claims were compared")
            return
        try:
            findings, notes = claims.compare(self.instance, rows, claims.read_claims(path))
        except InputError as error:
            findings, notes = [Finding("unreadable", [], str(error))], []
        marks.findings += findings
        marks.notes += notes

    def _against_the_best_packing(self, row: Row) -> Single:
        assert row.tour is not None and row.packing is not None
        route = self.instance.with_tour(row.tour) if self.instance.metric else self.instance
        given = Solution(route, row.packing)
        best = solve(route, time_limit=self.time_limit, progress=False)
        return Single(given.benefit, max(best.gain - given.gain, 0.0), best.optimal)
