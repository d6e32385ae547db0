"""The supported points of some tours: the packings that are optimal at some renting rate.

They are the corners of a concave chain from the empty vehicle to the most profitable packing. Take
two known corners, and solve at the rate at which they tie. The optimum is either a new corner
between them, or no better than they are, and then there is none. This is the dichotomic search of
Aneja and Nair, and notebook 11 has it in ten lines.

Invariant: each corner that is still unknown lies above one of the open *chords*. The largest chord
is split first, so the points are well spread whenever the search is stopped.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from ...problem import Instance
from ...solution import Solution
from ..threads import Threads
from .archive import Archive, Point, point_of

_NOISE = 1e-13  # of the profit and the rent: a smaller rise above a chord is rounding


class Chord(NamedTuple):
    """Two corners of one tour's chain, with none known between them."""

    fast: Point
    rich: Point

    def rate(self) -> float:
        return (self.rich.profit - self.fast.profit) / (self.rich.time - self.fast.time)

    def area(self) -> float:
        return (self.rich.profit - self.fast.profit) * (self.rich.time - self.fast.time)

    def apex(self) -> tuple[float, float]:
        """The time and profit at which the corners' tangents meet. The chain stays below them."""
        fast, rich = self
        if fast.rate == math.inf or fast.rate <= rich.rate:
            time = fast.time
        else:
            share = (self.rate() - rich.rate) / (fast.rate - rich.rate)
            time = fast.time + min(max(share, 0.0), 1.0) * (rich.time - fast.time)
        return time, rich.profit - rich.rate * (rich.time - time)


class SupportedPoints:
    def __init__(self, instance: Instance, threads: Threads, states: float) -> None:
        """`states` is the limit for one packing."""
        self.archive = Archive()
        self.stopped: str | None = None  # the limit that kept a packing from being proven
        self._solves = 0
        self._seconds = 0.0  # that they took
        self._threads = threads
        self._states = states
        self._instance = instance  # on the tour that was last solved
        self._chords: list[tuple[float, int, Chord]] = []  # a heap, the largest area first
        self._serial = itertools.count()
        self._richest = self._solve(0.0).packing  # on any tour

    def add_route(self, instance: Instance) -> None:
        """Start a tour's chain with its two ends."""
        self._open(Chord(*self._ends(instance)))

    def add_solution(self, best: Solution) -> None:
        """Start a tour's chain with its two ends, and its best packing at its renting rate."""
        empty, richest = self._ends(best.instance)
        middle = point_of(best, best.instance.renting_rate)
        self.archive.add(middle)
        self._open(Chord(empty, middle))
        self._open(Chord(middle, richest))

    def seconds_per_solve(self) -> float:
        return self._seconds / max(self._solves, 1)

    def largest_area(self) -> float:
        """Of an open chord, or 0 if all are closed."""
        return -self._chords[0][0] if self._chords else 0.0

    def split_largest(self, only_if_promising: bool = False) -> None:
        """With many tours, a chord that lies under other tours' points need not be split."""
        chord = heapq.heappop(self._chords)[2]
        if only_if_promising and not self._is_promising(chord):
            return
        fast, rich = chord
        start = self._threads.budget.elapsed()
        if not np.array_equal(fast.tour, self._instance.tour):
            self._instance = self._instance.with_tour(fast.tour)
        rate = chord.rate()
        new = point_of(self._solve(rate), rate)._replace(tour=fast.tour)
        self._solves += 1
        self._seconds += self._threads.budget.elapsed() - start
        rise = (new.profit - fast.profit) - rate * (new.time - fast.time)
        if rise > _NOISE * (rich.profit + rate * abs(rich.time)):
            self.archive.add(new)
            self._open(Chord(fast, new))
            self._open(Chord(new, rich))

    def _ends(self, instance: Instance) -> tuple[Point, Point]:
        empty = point_of(Solution(instance, np.zeros(instance.n_items, bool)), rate=math.inf)
        richest = point_of(Solution(instance, self._richest), rate=0.0)
        self.archive.add(empty)
        self.archive.add(richest)
        return empty, richest

    def _solve(self, rate: float) -> Solution:
        found = self._threads.pack(self._instance.replace(renting_rate=rate), self._states)
        self.stopped = self.stopped or found.stopped
        return found

    def _open(self, chord: Chord) -> None:
        fast, rich = chord
        if rich.time - fast.time > _NOISE * abs(rich.time) and rich.profit > fast.profit:
            heapq.heappush(self._chords, (-chord.area(), next(self._serial), chord))

    def _is_promising(self, chord: Chord) -> bool:
        corners = [(point.time, point.profit) for point in chord]
        profit_at = self.archive.profit_at
        return any(profit >= profit_at(time) for time, profit in (chord.apex(), *corners))
