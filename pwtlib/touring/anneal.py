"""Simulated annealing on the tour, in batches that are short enough to be stopped between."""

from typing import Any, NamedTuple

import numpy as np

from .draft import Tour, called, changed, discard, reverse, unfold
from .moves import Workshop, kick, repair
from .score import KNOTS, Ledger, Market, appraise, judge, rent_at

AT_THE_ENDS = 0.2  # kicks that favour the first and last cities, where the load matters most
REACH = 150  # on a map of more cities than this, ever more repairs may reach across it
HOPELESS = 1.5  # a kick is not judged if it adds more legs' rent than this times its span's root
DOUBT = 20  # old prices err by about this times the rent, times the square of what a move shifts
CREDIT = 150  # cities that fresh prices may visit for each kick
TURNED = 0.9  # drafts that are turned round if they mostly run backwards
CLOSE = 0.02  # legs' rent that is not worth fresh prices


class Batch(NamedTuple):
    kicks: int
    heat: float  # in units of an average leg's rent
    repaired: float  # the share of the kicks that are repaired
    seed: int


@called
def _adopt(tour: Tour, first: int, end: int) -> None:
    for k in range(first, end):
        tour.order[k], tour.place[tour.drafted[k]] = tour.drafted[k], k


@called
def _span(tour: Tour, turn: bool) -> tuple[int, int]:
    """The changed ranks. With `turn`, a draft that mostly runs backwards is turned round first."""
    if turn and 2 * changed(tour)[2] > len(tour.place):
        reverse(tour, 0, len(tour.place) - 1)
    return changed(tour)[:2]


@called
def shorten(shop: Workshop, first_city: int, end_city: int) -> None:
    """Repair the tour at each of some cities, with no kick and no look at the items."""
    for city in range(first_city, end_city):
        discard(shop.tour)
        shop.waiting[0], shop.waiting[1] = 1, city
        repair(shop, len(shop.tour.place))
        first, end = _span(shop.tour, True)
        unfold(shop.tour, first, end)
        _adopt(shop.tour, first, end)


@called
def _book(shop: Workshop, market: Market, ledger: Ledger, first: int, end: int) -> Any:
    """Bring a span's accounts up to date. Returns its rent and its length."""
    judge(shop.tour.order, shop.roads, market, ledger, (first, end), True)
    rent = distance = 0.0
    for k in range(first, end):  # a free leg would let the repair do anything with it
        toll = max(rent_at(market, min(ledger.loads[k], KNOTS))[0], 1e-3 * abs(market.rents[-1]))
        shop.tolls[shop.tour.order[k]] = toll / 2
        rent, distance = rent + toll * ledger.legs[k], distance + ledger.legs[k]
    return rent, distance


@called
def anneal(shop: Workshop, market: Market, ledger: Ledger, batch: Batch) -> float:
    """Kick, repair, judge, and keep or discard. Returns a bound on the last tour's benefit."""
    np.random.seed(batch.seed)
    tour, roads, n = shop.tour, shop.roads, len(shop.tour.place)
    worth = appraise(tour.order, roads, market, ledger, -np.inf, 0.0)[0]
    rent, distance = _book(shop, market, ledger, 0, n)
    unit, credit, stale = rent / n, 0.0, False
    for _ in range(batch.kicks):
        discard(tour)
        shop.waiting[0], credit, place = 0, credit + CREDIT, int(n * np.random.random())
        if np.random.random() < AT_THE_ENDS:
            place = int((n + 1) ** np.random.random() - 1) * (1 if place % 2 else -1) % n
        saved = kick(shop, tour.order[place])
        if np.random.random() < batch.repaired:  # a short reach keeps it from undoing a big kick
            saved += repair(shop, int(3 * (n * n / REACH) ** np.random.random()))
        first, end = _span(tour, np.random.random() < TURNED)
        bar = batch.heat * unit * np.log(1 - np.random.random())
        if end == 0 or saved < bar - HOPELESS * unit * np.sqrt(end - first):
            continue
        unfold(tour, first - 1, end + 1)
        change, shift, detour = judge(tour.drafted, roads, market, ledger, (first - 1, end), False)
        doubt = DOUBT * rent * (shift**2 + (detour / distance) ** 2)
        if credit > 0 and doubt > max(abs(change - bar), CLOSE * unit):
            if stale:
                worth, _, shots = appraise(tour.order, roads, market, ledger, -np.inf, CLOSE * unit)
                _book(shop, market, ledger, 0, n)
                credit, stale = credit - shots * n, False
            unfold(tour, 0, n)
            new, _, shots = appraise(tour.drafted, roads, market, ledger, worth + bar, CLOSE * unit)
            credit -= shots * n
            if new >= worth + bar:
                _adopt(tour, first, end)
                _book(shop, market, ledger, 0, n)
                worth = new
        elif change >= bar:
            _adopt(tour, first, end)
            _book(shop, market, ledger, first - 1, end)
            stale = True
    return appraise(tour.order, roads, market, ledger, -np.inf, CLOSE * unit)[1]
