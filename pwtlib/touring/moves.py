"""Changes to a draft: a random kick, and its repair by chains of 3-opt moves.

They see only the cost of legs, a leg's length times the rent per distance at its two ends.
"""

from typing import Any, NamedTuple

import numpy as np

from ..checks import Floats, Ints
from ..jit import lean
from .draft import SLOTS, Tour, called, changed, city_at, copy, rank_of, reverse, used
from .roads import Roads, length

LONGEST_WALK, LONGEST_RUN = 200, 30  # in cities: from one cut of a kick to another, and Or-opt's
TWO_OPT, OR_OPT, THREE_OPT = 0.2, 0.45, 0.7  # kicks up to each kind; the rest are double bridges
DEPTH = 3  # moves in a chain
SURE = 1 + 1e-9  # a saving must be more than rounding


class Workshop(NamedTuple):
    tour: Tour
    roads: Roads
    tolls: Floats  # by city: half the rent per distance there
    waiting: Ints  # a stack of the cities whose legs have changed; entry 0 is its height
    saved: Any  # the draft before a chain


@lean
def _cost(shop: Workshop, a: int, b: int) -> float:
    return length(shop.roads, a, b) * (shop.tolls[a] + shop.tolls[b])


@called
def _two_opt(shop: Workshop, one: int, other: int) -> float:
    """Reverse what lies between the legs that leave two ranks. Returns the cost saved."""
    if one == other:
        return 0.0
    a, b = city_at(shop.tour, one), city_at(shop.tour, one + 1)
    c, d = city_at(shop.tour, other), city_at(shop.tour, other + 1)
    reverse(shop.tour, one, other)
    for city in (a, b, c, d):  # onto the stack, unless it is there already
        shop.waiting[shop.waiting[0] + 1] = city
        height = 1
        while shop.waiting[height] != city:
            height += 1
        shop.waiting[0] = max(shop.waiting[0], height)
    return _cost(shop, a, b) + _cost(shop, c, d) - _cost(shop, a, c) - _cost(shop, b, d)


@called
def _leg_near(shop: Workshop, city: int, steps: int) -> int:
    """The rank of a leg at the end of a random walk among neighbours."""
    for _ in range(steps):
        first, end = shop.roads.starts[city], shop.roads.starts[city + 1]
        city = shop.roads.near[first + int(np.random.random() * (end - first))]
    return (rank_of(shop.tour, city) - (np.random.random() < 0.5)) % len(shop.tour.place)


@called
def kick(shop: Workshop, city: int) -> float:
    """Cut two to four legs near a city, and join the pieces anew. Returns the cost saved."""
    kind = np.random.random()
    steps = int(LONGEST_WALK ** (np.random.random() ** 3) + 2 * np.random.random())  # mostly few
    a, b = _leg_near(shop, city, 0), _leg_near(shop, city, steps)
    if kind < TWO_OPT:
        return _two_opt(shop, a, b)
    run = int(LONGEST_RUN ** np.random.random())
    c = (a + run) % len(shop.tour.place) if kind < OR_OPT else _leg_near(shop, city, steps)
    a, b, c = min(a, b, c), max(min(a, b), min(max(a, b), c)), max(a, b, c)
    d = c if kind < THREE_OPT else _leg_near(shop, city, steps)
    a, b, c, d = min(a, d), max(a, min(b, d)), max(b, min(c, d)), max(c, d)
    saved = _two_opt(shop, a, d)  # the pieces in reverse order; then most are turned back
    for one, other in ((a, a + d - c), (a + d - c, a + d - b), (a + d - b, d)):
        if kind >= THREE_OPT or np.random.random() < 0.75:
            saved += _two_opt(shop, one, other)
    return saved


@called
def _exchange(shop: Workshop, first: Any, second: Any) -> None:
    """The 2-opt move on two legs, each given as a pair of cities."""
    tour, (a, b), (c, d) = shop.tour, first, second
    one = rank_of(tour, a if city_at(tour, rank_of(tour, a) + 1) == b else b)
    other = rank_of(tour, c if city_at(tour, rank_of(tour, c) + 1) == d else d)
    _two_opt(shop, one, other)


@called
def _best_move(shop: Workshop, ends: Any, gain: float, reach: int) -> tuple[float, Any]:
    """A 2-opt or 3-opt move among cities within `reach` ranks, and its gain before the last leg.

    In Lin and Kernighan's names, the legs t1-t2, t3-t4 and t5-t6 give way to t2-t3, t4-t5 and
    t6-t1, and the gain must stay positive on the way. The first move that saves cost is returned,
    or else the best to build on. `far` counts cities from t2, away from t1.
    """
    tour, roads, (t1, t2, parted) = shop.tour, shop.roads, ends  # t2 has just lost `parted`
    n, origin = len(tour.place), rank_of(tour, t2)
    way = 1 if city_at(tour, origin - 1) == t1 else -1
    best, move = 0.0, (0, 0, 0, 0, 0, 0)
    for t3 in roads.near[roads.starts[t2] : roads.starts[t2 + 1]]:
        gain3 = gain - _cost(shop, t2, t3)
        if gain3 <= 0:
            break
        far3 = (rank_of(tour, t3) - origin) * way
        if abs(far3) > reach or t3 in (t1, parted) or far3 in (1, 1 - n):
            continue
        for side4 in (-1, 1):
            t4 = city_at(tour, origin + (far3 + side4) * way)
            gain4 = gain3 + _cost(shop, t3, t4)
            if side4 < 0 and gain4 > SURE * _cost(shop, t4, t1):
                return gain4, (t3, t4, t1, t4, side4, 0)
            for t5 in roads.near[roads.starts[t4] : roads.starts[t4 + 1]]:
                gain5 = gain4 - _cost(shop, t4, t5)
                if gain5 <= 0:
                    break
                far5 = (rank_of(tour, t5) - origin) * way
                inside = far5 + n * (far5 < 0) < far3 + n * (far3 < 0)
                if abs(far5) > reach or t5 in (t1, t3) or (side4 > 0 and not inside):
                    continue
                for side6 in (-1, 1):
                    if (side6 > 0) != inside and (side4 < 0 or t5 == t2):
                        continue  # that would leave two loops
                    t6 = city_at(tour, origin + (far5 + side6) * way)
                    gain6 = (gain5 + _cost(shop, t5, t6)) * (t6 != t4)
                    if gain6 > SURE * _cost(shop, t6, t1):
                        return gain6, (t3, t4, t5, t6, side4, side6)
                    if gain6 > best and abs(tour.place[t5] - tour.place[t6]) == 1:  # an old leg
                        best, move = gain6, (t3, t4, t5, t6, side4, side6)
    return best, move


@called
def _chain(shop: Workshop, t1: int, t2: int, reach: int) -> float:
    """Remove the leg t1-t2, and make moves until they save cost together, or take them back."""
    gain, height, t5 = _cost(shop, t1, t2), shop.waiting[0], t1
    copy(shop.tour.pieces, shop.saved)
    for left in range(min(DEPTH, (SLOTS - 4 - used(shop.tour.pieces)) // 3), 0, -1):
        gain, (t3, t4, t5, t6, side4, side6) = _best_move(shop, (t1, t2, t5), gain, reach)
        saves = gain > SURE * _cost(shop, t6, t1)
        if gain == 0 or (left == 1 and not saves):
            break
        if side4 > 0 and side6 < 0:
            _exchange(shop, (t1, t2), (t5, t6))
            _exchange(shop, (t2, t5), (t3, t4))
        else:
            _exchange(shop, (t1, t2), (t3, t4))
            _exchange(shop, (t1, t4 if side4 < 0 else t3), (t5, t6))
            if side4 > 0:
                _exchange(shop, (t3, t5), (t2, t4))
        if saves:
            return gain - _cost(shop, t6, t1)
        t2 = t6
    copy(shop.saved, shop.tour.pieces)
    shop.waiting[0] = height
    return 0.0


@called
def repair(shop: Workshop, reach: int) -> float:
    """Improve the draft at the waiting cities' new legs, until it is full. Returns the saving."""
    tour, waiting, saved = shop.tour, shop.waiting, 0.0
    for _ in range(4 * SLOTS):
        if waiting[0] == 0 or (saved and changed(tour)[1] == 0):  # done, or back at the old tour
            break
        city, waiting[0] = waiting[waiting[0]], waiting[0] - 1
        for side in (-1, 1):
            other = city_at(tour, rank_of(tour, city) + side)
            if tour.pieces[1].cities == 0 or abs(tour.place[city] - tour.place[other]) > 1:
                saved += _chain(shop, other, city, reach)
    return saved
