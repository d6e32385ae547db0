"""A tour in an array, and a draft of changes to it that costs nothing to throw away.

Reversing a stretch of an array takes as long as the stretch, and most changes are rejected. So a
draft only lists the pieces into which it has cut the tour, each with its direction and its new
place. A city's *place* is its index in the array, and its *rank* is its index in the draft.
The first city never moves.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..checks import Ints
from ..jit import kernel

SLOTS = 32  # pieces in a draft: few enough for a processor to search them all at once
PLACE, RANK, SIZE, BACKWARD = range(4)  # a piece's lowest place and rank, its cities, its direction

lean = partial(kernel, _nrt=False)  # allocates nothing, so it need not count references
tiny = partial(lean, forceinline=True)  # and is too small to be worth a call


class Tour(NamedTuple):
    order: Ints  # the city at each place, and the first once more
    place: Ints
    pieces: Any  # the draft, a column for each piece; a free column has size 0
    drafted: Ints  # where `unfold` writes the draft out


@tiny
def discard(tour: Tour) -> None:
    """Start a new draft, with the whole tour as its one piece."""
    for slot in range(SLOTS):
        tour.pieces[SIZE, slot] = 0
    tour.pieces[PLACE, 0] = tour.pieces[RANK, 0] = tour.pieces[BACKWARD, 0] = 0
    tour.pieces[SIZE, 0] = len(tour.place)


@tiny
def used(tour: Tour) -> int:
    count = 0
    for slot in range(SLOTS):
        count += tour.pieces[SIZE, slot] > 0
    return count


@tiny
def _find(pieces: Any, row: int, index: int) -> Any:
    """The piece that holds a place or a rank. With no branch, this becomes vector code."""
    found = np.int32(0)
    for slot in range(SLOTS):
        inside = np.uint32(index - pieces[row, slot]) < np.uint32(pieces[SIZE, slot])
        found = np.int32(found | (slot if inside else 0))
    return np.int64(found)


@tiny
def _translate(pieces: Any, source: int, target: int, index: int) -> int:
    slot = _find(pieces, source, index)
    step = index - pieces[source, slot]
    step = pieces[SIZE, slot] - 1 - step if pieces[BACKWARD, slot] else step
    return pieces[target, slot] + step


@lean
def rank_of(tour: Tour, city: int) -> int:
    return _translate(tour.pieces, PLACE, RANK, tour.place[city])


@lean
def city_at(tour: Tour, rank: int) -> int:
    """The city at a rank. One step beyond either end is allowed."""
    n = len(tour.place)
    return tour.order[_translate(tour.pieces, RANK, PLACE, rank + n * (rank < 0) - n * (rank >= n))]


@lean
def _cut(tour: Tour, rank: int) -> None:
    """Let a piece begin at this rank."""
    pieces, old, new = tour.pieces, _find(tour.pieces, RANK, rank), used(tour)
    before = rank - pieces[RANK, old]
    if before > 0 and rank < len(tour.place):
        after, backward = pieces[SIZE, old] - before, pieces[BACKWARD, old]
        pieces[RANK, new], pieces[BACKWARD, new] = rank, backward
        pieces[PLACE, new] = pieces[PLACE, old] + (0 if backward else before)
        pieces[PLACE, old] += after if backward else 0
        pieces[SIZE, old], pieces[SIZE, new] = before, after


@lean
def reverse(tour: Tour, one: int, other: int) -> None:
    """Reverse the cities between the legs that leave two ranks."""
    first, end, pieces = min(one, other) + 1, max(one, other) + 1, tour.pieces
    _cut(tour, first)
    _cut(tour, end)
    for slot in range(used(tour)):
        if first <= pieces[RANK, slot] < end:
            pieces[RANK, slot] = first + end - pieces[RANK, slot] - pieces[SIZE, slot]
            pieces[BACKWARD, slot] ^= 1


@lean
def changed(tour: Tour) -> tuple[int, int, int]:
    """The first rank that the draft changes, the rank after the last, and the cities it turns."""
    first, end, turned, pieces = len(tour.place), 0, 0, tour.pieces
    for slot in range(used(tour)):
        rank, size = pieces[RANK, slot], pieces[SIZE, slot]
        turned += size * pieces[BACKWARD, slot]
        if rank != pieces[PLACE, slot] or (pieces[BACKWARD, slot] and size > 1):
            first, end = min(first, rank), max(end, rank + size)
    return first, end, turned


@lean
def unfold(tour: Tour, first: int, end: int) -> None:
    """Write the draft's cities into `drafted`, from rank `first` to just before `end`."""
    pieces = tour.pieces
    for slot in range(used(tour)):
        place, rank, size = pieces[PLACE, slot], pieces[RANK, slot], pieces[SIZE, slot]
        origin, step = (place + size - 1, -1) if pieces[BACKWARD, slot] else (place, 1)
        for k in range(max(rank, first), min(rank + size, end)):
            tour.drafted[k] = tour.order[origin + step * (k - rank)]
