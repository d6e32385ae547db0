"""Repair a kicked tour by local search: Lin and Kernighan's chains, with 3-opt moves as links.

A chain starts by removing a leg t1-t2, which leaves a path. A link then adds t2-t3 and removes
t3-t4, and adds t4-t5 and removes t5-t6. Adding t6-t1 would close the tour again. If that saves edge
weight the chain ends, and if not the next link starts from t1-t6. The *gain* is the weight removed
less the weight added, without the closing leg. It must stay positive, which keeps the search short.

Along the path from t2 to t1, these are the links that leave one path again ("|" is a removed leg):

    side4 = -1   t2 .. t5|t6 .. t4|t3 .. t1     or     t2 .. t4|t3 .. t6|t5 .. t1
    side4 = +1   t2 .. t5|t6 .. t3|t4 .. t1     or     t2 .. t6|t5 .. t3|t4 .. t1
"""

from typing import NamedTuple

from ..._support.jit import helper, inline
from .moves import Editor, activate, edge_weight, two_opt
from .trial import (
    MOST_SEGMENTS,
    Span,
    accept,
    changed_span,
    city_at,
    copy_segments,
    count_segments,
    keep_direction,
    rank_of,
    start_trial,
    write_out,
)

MOST_LINKS = 3
SURE = 1 + 1e-9  # a saving must be more than rounding


class _Path(NamedTuple):
    """The tour without the leg t1-t2. A city's *offset* counts from t2, along the path.

    It is negative for a city beyond city 0, so offsets that differ by n are the same.
    """

    t1: int
    t2: int
    origin: int  # the rank of t2
    way: int  # 1 if offsets rise with the ranks, else -1
    reach: int  # the greatest offset, either way round, of a city that a link may join


class _Link(NamedTuple):
    gain: float  # of the chain up to here, or 0 if there is no link
    t3: int
    t4: int
    t5: int
    t6: int
    side4: int  # the offset of t4 less that of t3: 1 or -1
    side6: int  # that of t6 less that of t5, or 0 if the link is only a 2-opt move


@helper
def repair(editor: Editor, reach: int) -> float:
    """Start chains at the active cities' new legs. Returns the edge weight saved."""
    tour, stack = editor.tour, editor.active
    saved = 0.0
    for _ in range(4 * MOST_SEGMENTS):
        if stack[0] == 0 or (saved and changed_span(tour).end == 0):  # done, or the kick is undone
            break
        city = stack[stack[0]]
        stack[0] -= 1
        for side in (-1, 1):
            other = city_at(tour, rank_of(tour, city) + side)
            # The leg back to city 0 always counts as new, which does no harm.
            is_new_leg = abs(tour.place[city] - tour.place[other]) > 1
            if is_new_leg or tour.segments[1].length == 0:  # with no kick, any leg will do
                saved += _chain(editor, other, city, reach)
    return saved


@helper
def shorten(editor: Editor, cities: Span) -> None:
    """Repair the current tour at each of some cities, with no kick and no look at the items."""
    tour = editor.tour
    for city in range(cities.first, cities.end):
        start_trial(tour)
        editor.active[0] = 0
        activate(editor, city)
        repair(editor, len(tour.place))
        keep_direction(tour)
        changed = changed_span(tour)
        write_out(tour, changed)
        accept(tour, changed)


@helper
def _chain(editor: Editor, t1: int, t2: int, reach: int) -> float:
    """Make links until they save edge weight together, or else take them back."""
    tour = editor.tour
    copy_segments(tour.segments, editor.backup)
    height = editor.active[0]
    gain = edge_weight(editor, t1, t2)
    just_parted = t1  # from t2, so not to be joined to it again
    room = (MOST_SEGMENTS - 4 - count_segments(tour.segments)) // 3  # a link cuts three times
    for links_left in range(min(MOST_LINKS, room), 0, -1):
        origin = rank_of(tour, t2)
        path = _Path(t1, t2, origin, 1 if city_at(tour, origin - 1) == t1 else -1, reach)
        link = _best_link(editor, path, just_parted, gain)
        saves = _saves(editor, link.gain, link.t6, t1)
        if link.gain == 0 or (links_left == 1 and not saves):
            break
        _make_link(editor, t1, t2, link)
        if saves:
            return link.gain - edge_weight(editor, link.t6, t1)
        gain = link.gain
        t2 = link.t6
        just_parted = link.t5
    copy_segments(editor.backup, tour.segments)
    editor.active[0] = height
    return 0.0


@helper
def _best_link(editor: Editor, path: _Path, just_parted: int, gain: float) -> _Link:
    """Choose t3 and t4. Returns the first link that saves weight, or else the best to build on."""
    t1, t2, n = path.t1, path.t2, len(editor.tour.place)
    best = _Link(0.0, 0, 0, 0, 0, 0, 0)
    graph = editor.graph
    for t3 in graph.neighbours[graph.starts[t2] : graph.starts[t2 + 1]]:
        gain3 = gain - edge_weight(editor, t2, t3)
        if gain3 <= 0:
            break
        offset3 = _offset(editor, path, t3)
        if abs(offset3) > path.reach or t3 in (t1, just_parted) or offset3 in (1, 1 - n):
            continue  # too far, or t2-t3 is a leg already or has just been one
        for side4 in (-1, 1):
            t4 = _city_at_offset(editor, path, offset3 + side4)
            half = _Link(gain3 + edge_weight(editor, t3, t4), t3, t4, t1, t4, side4, 0)
            if side4 < 0 and _saves(editor, half.gain, t4, t1):
                return half
            best, saves = _complete(editor, path, half, offset3, best)
            if saves:
                return best
    return best


@inline
def _complete(
    editor: Editor, path: _Path, half: _Link, offset3: int, best: _Link
) -> tuple[_Link, bool]:
    """Choose t5 and t6. Returns the best link so far, and whether it saves weight.

    With side4 = 1, the cities from t2 to t3 have become a loop, which t5-t6 must open.
    """
    t3, t4, side4, n = half.t3, half.t4, half.side4, len(editor.tour.place)
    graph = editor.graph
    for t5 in graph.neighbours[graph.starts[t4] : graph.starts[t4 + 1]]:
        gain5 = half.gain - edge_weight(editor, t4, t5)
        if gain5 <= 0:
            break
        offset5 = _offset(editor, path, t5)
        is_before_t3 = offset5 + n * (offset5 < 0) < offset3 + n * (offset3 < 0)
        if abs(offset5) > path.reach or t5 in (path.t1, t3) or (side4 > 0 and not is_before_t3):
            continue
        for side6 in (-1, 1):
            if (side6 > 0) != is_before_t3 and (side4 < 0 or t5 == path.t2):
                continue  # that would leave two loops
            t6 = _city_at_offset(editor, path, offset5 + side6)
            gain6 = (gain5 + edge_weight(editor, t5, t6)) * (t6 != t4)
            link = _Link(gain6, t3, t4, t5, t6, side4, side6)
            if _saves(editor, gain6, t6, path.t1):
                return link, True
            is_old_leg = abs(editor.tour.place[t5] - editor.tour.place[t6]) == 1
            if gain6 > best.gain and is_old_leg:
                best = link
    return best, False


@inline
def _saves(editor: Editor, gain: float, last: int, t1: int) -> bool:
    """Whether the gain pays for the closing leg."""
    return gain > SURE * edge_weight(editor, last, t1)


@inline
def _offset(editor: Editor, path: _Path, city: int) -> int:
    return (rank_of(editor.tour, city) - path.origin) * path.way


@inline
def _city_at_offset(editor: Editor, path: _Path, offset: int) -> int:
    return city_at(editor.tour, path.origin + offset * path.way)


@helper
def _make_link(editor: Editor, t1: int, t2: int, link: _Link) -> None:
    """Each kind of 3-opt move is two or three 2-opt moves. The tour is closed by t6-t1."""
    _, t3, t4, t5, t6, side4, side6 = link
    if side4 < 0:
        _exchange(editor, (t1, t2), (t3, t4))
        _exchange(editor, (t1, t4), (t5, t6))
    elif side6 < 0:
        _exchange(editor, (t1, t2), (t5, t6))
        _exchange(editor, (t2, t5), (t3, t4))
    else:
        _exchange(editor, (t1, t2), (t3, t4))
        _exchange(editor, (t1, t3), (t5, t6))
        _exchange(editor, (t3, t5), (t2, t4))


@helper
def _exchange(editor: Editor, one: tuple[int, int], other: tuple[int, int]) -> None:
    """The 2-opt move on two legs, each given by its cities in either order."""
    two_opt(editor, _rank_of_leg(editor, one), _rank_of_leg(editor, other))


@inline
def _rank_of_leg(editor: Editor, leg: tuple[int, int]) -> int:
    a, b = leg
    rank = rank_of(editor.tour, a)
    return rank if city_at(editor.tour, rank + 1) == b else rank_of(editor.tour, b)
