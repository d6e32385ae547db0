"""A tour in an array, and a draft of changes to it that costs nothing to throw away.

Reversing a stretch of an array takes as long as the stretch, and most changes are rejected. So a
draft only lists the pieces into which it has cut the tour. A city's *place* is its index in the
array, and its *rank* is its index in the draft. The first city never moves.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..checks import Ints
from ..jit import kernel, lean, record

SLOTS = 48  # the most pieces in a draft
PIECE = record("place rank cities backward", "")  # its lowest place and rank; no cities end a list
called = partial(kernel, _nrt=False)  # like `lean`, but too long to be copied into each caller


class Tour(NamedTuple):
    order: Ints  # the city at each place, and the first once more
    place: Ints
    pieces: Any
    drafted: Ints  # where `unfold` writes the draft out


@lean
def discard(tour: Tour) -> None:
    """Start a new draft, with the whole tour as its one piece."""
    whole = tour.pieces[0]
    whole.place, whole.rank, whole.cities, whole.backward = 0, 0, len(tour.place), 0
    tour.pieces[1].cities = 0


@lean
def used(pieces: Any) -> int:
    count = 0
    while pieces[count].cities:
        count += 1
    return count


@lean
def copy(source: Any, target: Any) -> None:
    for slot in range(used(source) + 1):
        target[slot] = source[slot]


@lean
def rank_of(tour: Tour, city: int) -> int:
    place = tour.place[city]
    for piece in tour.pieces:
        step = place - piece.place
        if (step >= 0) & (step < piece.cities):
            break
    return piece.rank + (piece.cities - 1 - step if piece.backward else step)


@lean
def city_at(tour: Tour, rank: int) -> int:
    """The city at a rank. One step beyond either end is allowed."""
    rank += len(tour.place) * (int(rank < 0) - int(rank >= len(tour.place)))
    for piece in tour.pieces:
        step = rank - piece.rank
        if (step >= 0) & (step < piece.cities):
            break
    return tour.order[piece.place + (piece.cities - 1 - step if piece.backward else step)]


@called
def reverse(tour: Tour, one: int, other: int) -> None:
    """Reverse the cities between the legs that leave two ranks."""
    first, end, pieces = min(one, other) + 1, max(one, other) + 1, tour.pieces
    slot, count = 0, used(pieces)
    while slot < count:
        old, new = pieces[slot], pieces[count]
        before = (first if old.rank < first else end) - old.rank
        if 0 < before < old.cities:  # the piece is cut, and its far part gets its turn later
            new.rank, new.cities = old.rank + before, old.cities - before
            new.backward = old.backward
            new.place = old.place + (0 if old.backward else before)
            old.place, old.cities = old.place + new.cities * old.backward, before
            pieces[count + 1].cities, count = 0, count + 1
        if first <= old.rank < end:
            old.rank, old.backward = first + end - old.rank - old.cities, 1 - old.backward
        slot += 1


@called
def changed(tour: Tour) -> tuple[int, int, int]:
    """The first rank that the draft changes, the rank after the last, and the cities it turns."""
    first, end, turned = len(tour.place), 0, 0
    for piece in tour.pieces[: used(tour.pieces)]:
        turned += piece.cities * piece.backward
        if piece.rank != piece.place or (piece.backward and piece.cities > 1):
            first, end = min(first, piece.rank), max(end, piece.rank + piece.cities)
    return first, end, turned


@called
def unfold(tour: Tour, first: int, end: int) -> None:
    """Write the draft's cities into `drafted`, from rank `first` to just before `end`."""
    for piece in tour.pieces[: used(tour.pieces)]:
        rank, way = piece.rank, 1 - 2 * piece.backward
        origin = piece.place + (piece.cities - 1) * piece.backward - way * rank
        for k in range(max(rank, first), min(rank + piece.cities, end)):
            tour.drafted[np.uint64(k)] = tour.order[np.uint64(origin + way * k)]
