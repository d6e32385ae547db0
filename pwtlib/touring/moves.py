"""Changes to a draft: a random kick, and its repair by 3-opt moves.

They see only the cost of legs, a leg's length times the rent per distance at its two ends.
"""

from typing import Any, NamedTuple

import numpy as np

from ..checks import Floats, Ints
from .draft import SLOTS, Tour, changed, city_at, lean, rank_of, reverse, tiny, used
from .roads import Roads, length

LONGEST_WALK, LONGEST_RUN = 200, 30  # in cities: from one cut of a kick to another, and Or-opt's
TWO_OPT, OR_OPT, THREE_OPT = 0.2, 0.45, 0.7  # kicks up to each kind; the rest are double bridges


class Workshop(NamedTuple):
    tour: Tour
    roads: Roads
    tolls: Floats  # by city: half the rent per distance there
    waiting: Ints  # a stack of the cities whose legs have changed; entry 0 is its height


@tiny
def _cost(shop: Workshop, a: int, b: int) -> float:
    return length(shop.roads, a, b) * (shop.tolls[a] + shop.tolls[b])


@lean
def _two_opt(shop: Workshop, one: int, other: int) -> float:
    """Reverse what lies between the legs that leave two ranks. Returns the cost saved."""
    if one == other:
        return 0.0
    a, b = city_at(shop.tour, one), city_at(shop.tour, one + 1)
    c, d = city_at(shop.tour, other), city_at(shop.tour, other + 1)
    reverse(shop.tour, one, other)
    for city in (a, b, c, d):
        shop.waiting[shop.waiting[0] + 1] = city
        height = 1
        while shop.waiting[height] != city:
            height += 1
        shop.waiting[0] = max(shop.waiting[0], height)
    return _cost(shop, a, b) + _cost(shop, c, d) - _cost(shop, a, c) - _cost(shop, b, d)


@lean
def _leg_near(shop: Workshop, city: int, steps: int) -> int:
    """The rank of a leg at the end of a random walk among neighbours."""
    for _ in range(steps):
        first, end = shop.roads.starts[city], shop.roads.starts[city + 1]
        city = shop.roads.near[first + int(np.random.random() * (end - first))]
    return (rank_of(shop.tour, city) - (np.random.random() < 0.5)) % len(shop.tour.place)


@lean
def kick(shop: Workshop, city: int) -> float:
    """Cut two to four legs near a city, and join the pieces anew. Returns the cost saved."""
    kind, steps = np.random.random(), int(LONGEST_WALK ** (np.random.random() ** 2) + 1)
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


@lean
def _exchange(shop: Workshop, first: Any, second: Any) -> float:
    """The 2-opt move on two legs, each given as a pair of cities."""
    tour, (a, b), (c, d) = shop.tour, first, second
    one = rank_of(tour, a if city_at(tour, rank_of(tour, a) + 1) == b else b)
    other = rank_of(tour, c if city_at(tour, rank_of(tour, c) + 1) == d else d)
    return _two_opt(shop, one, other)


@lean
def _improve(shop: Workshop, t2: int, way: int, reach: int) -> float:
    """Make the first 2-opt or 3-opt move that saves cost, among cities within `reach` ranks.

    In Lin and Kernighan's names, the legs t1-t2, t3-t4 and t5-t6 give way to t2-t3, t4-t5 and
    t6-t1, and the gain must stay positive at each step. `far` counts cities from t2, away from t1.
    """
    tour, roads, origin = shop.tour, shop.roads, rank_of(shop.tour, t2)
    n, t1 = len(tour.place), city_at(tour, origin - way)
    if used(tour) > 1 and abs(tour.place[t1] - tour.place[t2]) == 1:
        return 0.0  # an old leg, which has had its turn
    removed = _cost(shop, t1, t2)
    least = 1e-9 * removed
    for t3 in roads.near[roads.starts[t2] : roads.starts[t2 + 1]]:
        gain3 = removed - _cost(shop, t2, t3)
        if gain3 <= 0:
            break
        far3 = (rank_of(tour, t3) - origin) * way
        if abs(far3) > reach or t3 == t1 or far3 % n == 1:
            continue
        for side4 in (-1, 1):
            t4 = city_at(tour, origin + (far3 + side4) * way)
            gain4 = gain3 + _cost(shop, t3, t4)
            if side4 < 0 and gain4 - _cost(shop, t4, t1) > least:
                return _exchange(shop, (t1, t2), (t3, t4))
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
                    if t6 == t4 or gain5 + _cost(shop, t5, t6) - _cost(shop, t6, t1) <= least:
                        continue
                    if side4 > 0 and side6 < 0:
                        saved = _exchange(shop, (t1, t2), (t5, t6))
                        return saved + _exchange(shop, (t2, t5), (t3, t4))
                    saved = _exchange(shop, (t1, t2), (t3, t4))
                    saved += _exchange(shop, (t1, t4 if side4 < 0 else t3), (t5, t6))
                    return saved + (_exchange(shop, (t3, t5), (t2, t4)) if side4 > 0 else 0.0)
    return 0.0


@lean
def repair(shop: Workshop, reach: int) -> float:
    """Improve the draft at the waiting cities, until it is full. Returns the cost saved."""
    saved, waiting = 0.0, shop.waiting
    for _ in range(4 * SLOTS):
        if waiting[0] == 0 or used(shop.tour) > SLOTS - 5:
            break
        city, waiting[0] = waiting[waiting[0]], waiting[0] - 1
        gain = _improve(shop, city, 1, reach) or _improve(shop, city, -1, reach)
        saved += gain
        if gain and changed(shop.tour)[1] == 0:
            break  # back at the old tour
    return saved
