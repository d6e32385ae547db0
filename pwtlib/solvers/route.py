"""An instance as the solvers see it: one row for each item, in the order of the route."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Bools, Floats, InputError, Ints
from ..costs import SpeedLaw
from ..jit import kernel
from ..problem import Instance

Verdicts = NDArray[np.int8]
SKIP, OPEN, TAKE = 0, 1, 2  # what is settled about an item


class Route(NamedTuple):
    """Items by stop, and within a stop in the order given."""

    instance: Instance
    order: Ints  # each row's item
    profits: Floats
    weights: Ints
    rents: Floats  # renting rate times the distance to the next row's stop, or to the end
    limit: int  # no feasible packing is heavier

    def packing(self, rows: Bools) -> Bools:
        """Booleans by row, put back into the order of the instance's items."""
        packing = np.empty(len(rows), dtype=bool)
        packing[self.order] = rows
        return packing

    def rents_ahead(self) -> Floats:
        """For each row, the renting rate times the distance to the end."""
        return self.rents[::-1].cumsum()[::-1]

    def lone_gains(self) -> Floats:
        """What each row gains in an otherwise empty vehicle; 0 if it loses or does not fit.

        Costs are convex, so no item gains more than that in company.
        """
        fits = self.weights <= self.limit
        cost = self.rents_ahead() * self.instance.law.increase(0, self.weights * fits)
        return np.maximum(self.profits - cost, 0.0) * fits

    def verdicts(self) -> Verdicts:
        """OPEN for every row that fits, else SKIP."""
        return (self.weights <= self.limit).view(np.int8)


def lay_out(instance: Instance) -> Route:
    """Sort the items along the route, in linear time."""
    m = instance.n_items
    order, weights = np.empty(m, np.int64), np.empty(m, np.int64)
    profits, rents = np.empty(m), np.zeros(m)
    given = instance.cities, instance.profits, instance.units, instance.distances
    limit = _sort(*given, instance.renting_rate, instance.max_load, order, profits, weights, rents)
    return Route(instance, order, profits, weights, rents, limit)


def speed_law(instance: Instance, method: str) -> SpeedLaw:
    """The instance's speed law, for a method that can use no other."""
    if not isinstance(instance.law, SpeedLaw):
        raise InputError(f"{method} cannot handle a custom cost curve: use dp or fptas", "cost")
    return instance.law


@kernel
def _sort(
    cities: Ints,
    profits: Floats,
    weights: Ints,
    distances: Floats,
    rate: float,
    limit: int,
    order: Ints,
    row_profits: Floats,
    row_weights: Ints,
    rents: Floats,
) -> int:
    """Fill the last four arrays. Return `limit` rounded down to the weights' common divisor."""
    next_row = np.zeros(len(distances) + 1, np.int64)
    for city in cities:
        next_row[city + 1] += 1
    for stop in range(len(distances)):
        next_row[stop + 1] += next_row[stop]
        if next_row[stop + 1] > 0:
            rents[next_row[stop + 1] - 1] += rate * distances[stop]
    divisor = 0
    for item in range(len(cities)):
        row, weight = next_row[cities[item]], weights[item]
        next_row[cities[item]] += 1
        order[row], row_profits[row], row_weights[row] = item, profits[item], weight
        while divisor != 1 and 0 < weight <= limit:
            divisor, weight = weight, divisor % weight
    return limit - limit % max(divisor, 1)
