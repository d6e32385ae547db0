"""The items and the rent in the form in which the tour search asks for them.

At a price pi for weight, a city simply gives the items with p / w > pi. Loads are counted so that
a full vehicle has `KNOTS`, and the rent is a table with an entry for each. So any cost curve works.
"""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Bools, Floats, Ints
from ..._support.jit import inline
from ...problem import Instance

KNOTS = 2048
FULL = KNOTS + 1e-7  # a load that just fits, after rounding


class ItemsByCity(NamedTuple):
    starts: Ints  # each city's first item. Within a city, items come by falling p / w
    ratios: Floats  # p / w
    totals: Floats  # two columns: the weight and the profit of all the items before each
    rent_per_distance: Floats  # R t(u), at the loads u = 0, 1, ..., KNOTS


def items_by_city(instance: Instance, packing: Bools | None = None) -> ItemsByCity:
    """The cities are the instance's stops. A `packing` leaves only its items, at any price."""
    is_useful = (instance.units <= instance.max_load) & (instance.profits > 0)
    items = np.flatnonzero(is_useful if packing is None else is_useful & packing)
    units_per_knot = max(instance.max_load, 1) / KNOTS
    weights = instance.units[items] / units_per_knot
    profits = instance.profits[items]
    with np.errstate(divide="ignore"):
        ratios = profits / weights if packing is None else np.full(len(items), np.inf)
    order = np.lexsort((-ratios, instance.cities[items]))
    starts = instance.cities[items][order].searchsorted(np.arange(instance.n_legs + 1))
    totals = np.vstack(([0, 0], np.column_stack((weights, profits))[order])).cumsum(axis=0)
    return ItemsByCity(starts, ratios[order], totals, _rents(instance, units_per_knot))


def _rents(instance: Instance, units_per_knot: float) -> Floats:
    knots = np.arange(KNOTS + 1)
    loads = np.unique(np.minimum((knots * units_per_knot).astype(np.int64), instance.max_load))
    rents = instance.renting_rate * (instance.law.empty + instance.law.increase(0, loads))
    if not rents.any():  # if time is free all tours tie, so look for a short one
        rents += 1
    table: Floats = np.interp(knots, loads / units_per_knot, rents)
    return table


@inline
def items_above(items: ItemsByCity, city: int, price: float) -> tuple[float, float]:
    """The weight and the profit of a city's items that beat the price."""
    first = end = np.uint64(items.starts[city])  # unsigned indices need no test
    in_doubt = np.uint64(items.starts[city + 1]) - first
    while in_doubt:  # a binary search with no branch to mispredict
        half = in_doubt >> np.uint64(1)
        end += (in_doubt - half) * np.uint64(items.ratios[end + half] > price)
        in_doubt = half
    totals = items.totals
    return totals[end, 0] - totals[first, 0], totals[end, 1] - totals[first, 1]


@inline
def rent_and_slope(items: ItemsByCity, load: float) -> tuple[float, float]:
    """Both per distance. Beyond the capacity the curve runs straight on."""
    knot = np.uint32(min(load, KNOTS - 1.0))
    slope = items.rent_per_distance[knot + np.uint32(1)] - items.rent_per_distance[knot]
    return items.rent_per_distance[knot] + slope * (load - knot), slope
