"""What a tour is worth: roughly, at the old tour's prices, or closely, at its own.

At a price for weight, each city simply sells the items whose profit per weight beats it. Loads are
counted in `KNOTS` of the capacity, so that any cost curve is one table.
"""

from typing import Any, NamedTuple

import numpy as np

from ..checks import Bools, Floats, Ints
from ..jit import lean
from ..problem import Instance
from .draft import called
from .roads import Roads, length

KNOTS = 2048
FULL = KNOTS + 1e-7  # a load that just fits, after rounding
SHOTS, BISECTIONS = 40, 10  # the most passes in an appraisal, and the most after it has a bracket


class Market(NamedTuple):
    starts: Ints  # each city's first item; within a city, items come by falling ratio
    ratios: Floats
    totals: Floats  # the weight and the profit of all the items before each
    rents: Floats  # per distance, at each knot


class Ledger(NamedTuple):
    """The accounts of the current tour, by place."""

    prices: Floats
    loads: Floats  # on arrival
    legs: Floats
    values: Floats  # profit less rent, with the load bought on arrival and sold at the next city
    shots: Floats  # three rows of prices, for `appraise`


def market_of(instance: Instance, packing: Bools | None = None) -> Market:
    """The items by city. With a `packing` there are only its own, and they beat every price."""
    useful = (instance.units <= instance.max_load) & (instance.profits > 0)
    items = np.flatnonzero(useful if packing is None else useful & packing)
    knot, cities = max(instance.max_load, 1) / KNOTS, instance.cities[items]
    goods = np.column_stack((instance.units[items] / knot, instance.profits[items]))
    with np.errstate(divide="ignore"):
        ratios = goods[:, 1] / (goods[:, 0] * (packing is None))
    order, knots = np.lexsort((-ratios, cities)), np.arange(KNOTS + 1)
    loads = np.unique(np.minimum((knots * knot).astype(np.int64), instance.max_load))
    rents = instance.renting_rate * (instance.law.empty + instance.law.increase(0, loads))
    rents += not rents.any()  # if time is free all tours tie, so look for a short one
    starts = cities[order].searchsorted(np.arange(instance.n_legs + 1))
    totals = np.vstack(([0, 0], goods[order])).cumsum(axis=0)
    return Market(starts, ratios[order], totals, np.interp(knots, loads / knot, rents))


@lean
def _buy(market: Market, city: int, price: float) -> tuple[float, float]:
    """The weight and the profit of a city's items that beat the price."""
    first = cut = np.uint64(market.starts[city])  # unsigned indices need no test
    doubt = np.uint64(market.starts[city + 1]) - first
    while doubt:  # a binary search with no branch to mispredict
        half = doubt >> np.uint64(1)
        cut += (doubt - half) * np.uint64(market.ratios[cut + half] > price)
        doubt = half
    totals = market.totals
    return totals[cut, 0] - totals[first, 0], totals[cut, 1] - totals[first, 1]


@lean
def rent_at(market: Market, load: float) -> tuple[float, float]:
    """The rent per distance, and its slope. Beyond the capacity the curve runs straight on."""
    knot = np.uint32(min(load, KNOTS - 1.0))
    slope = market.rents[knot + np.uint32(1)] - market.rents[knot]
    return market.rents[knot] + slope * (load - knot), slope


@called
def judge(order: Ints, roads: Roads, market: Market, ledger: Ledger, span: Any, book: bool) -> Any:
    """Drive a span of places in a new order at the old prices, and `book` the result if asked.

    Returns the change in value, and how far the load and the distance stray from the old ones.
    """
    load, change, detour, most_load, most_detour = ledger.loads[span[0]], 0.0, 0.0, 0.0, 0.0
    for k in range(np.uint64(span[0]), np.uint64(span[1])):
        after = k + np.uint64(1)
        weight, profit = _buy(market, order[k], ledger.prices[k])
        leg = length(roads, order[k], order[after])
        value = profit - leg * rent_at(market, load + weight)[0]
        value += ledger.prices[k] * load - ledger.prices[after] * (load + weight)
        change, detour = change + (value - ledger.values[k]), detour + (leg - ledger.legs[k])
        most_load = max(most_load, abs(load - ledger.loads[k]))
        most_detour = max(most_detour, abs(detour))
        if book:
            ledger.loads[k], ledger.legs[k], ledger.values[k] = load, leg, value
        load += weight
    return change, most_load / KNOTS, most_detour


@called
def _shoot(order: Ints, roads: Roads, market: Market, price: float, prices: Floats) -> Any:
    """Drive the tour from a first price, which falls by each leg's marginal cost.

    Returns the benefit, and the last load and price. No packing with that last load does better,
    and at another load none lies above the line that has the last price as its slope.
    """
    load = value = 0.0
    for k in range(np.uint64(len(order) - 1)):
        weight, profit = _buy(market, order[k], price)
        rent, slope = rent_at(market, load + weight)
        leg = length(roads, order[k], order[k + np.uint64(1)])
        prices[k], load = price, load + weight
        value, price = value + profit - leg * rent, price - leg * slope
    prices[-1] = price
    return value, load, price


@called
def appraise(
    order: Ints, roads: Roads, market: Market, ledger: Ledger, bar: float, close: float
) -> tuple[float, float, int]:
    """Bisect on the first price, until the tour's worth is known to `close` or is below `bar`.

    Returns an estimate, a bound and the passes made. A tour that meets the bar sets the prices.
    """
    shots, light_row, heavy_row, spare_row = ledger.shots, 0, 1, 2
    price, stride = max(ledger.prices[0], 1e-100), 1 + 0.3 / np.sqrt(len(order))
    light = heavy = (0.0, 0.0, 0.0)
    low, high, share, bisections = 0.0, np.inf, 0.0, 0
    for count in range(1, SHOTS + 1):  # noqa: B007
        shot = lower, load, last = _shoot(order, roads, market, price, shots[spare_row])
        if last < 0 or load > FULL:
            low, heavy, heavy_row, spare_row = price, shot, spare_row, heavy_row
        else:
            high, light, light_row, spare_row = price, shot, spare_row, light_row
        upper = lower + last * (FULL * (last >= 0) - load)
        if low == 0 or high == np.inf:
            price = min(max(price / stride if low == 0 else price * stride, 1e-150), 1e150)
            stride *= stride
        else:  # the best blend of the two shots ends full, or at a price of 0
            (value, load, last), (value2, load2, last2) = light, heavy
            meet = (value2 - value - last2 * (load2 - load)) / (last - last2) if last2 < 0 else FULL
            upper = min(upper, value + last * min(meet, FULL - load))
            share = last / (last - last2) if last2 < 0 else 1.0
            share = min(share, (FULL - load) / (load2 - load) if load2 > FULL else 1.0)
            lower = value + share * max(value2 - value, 0.0)
            price, bisections = np.sqrt(low * high), bisections + 1
        if upper < bar or bisections == BISECTIONS or (bisections and upper - lower < close):
            break
    estimate = min(upper, (lower + upper) / 2)
    if estimate >= bar:
        for k in range(len(order)):
            ledger.prices[k] = (1 - share) * shots[light_row, k] + share * shots[heavy_row, k]
    return estimate, upper, count
