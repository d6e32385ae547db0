"""An instance as the solvers see it: one row for each item, in the order of the route."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import Bools, Floats, InputError, Ints
from ..costs import Law, Shape
from ..jit import kernel
from ..problem import Instance

Verdicts = NDArray[np.int8]
SKIP, OPEN, TAKE = 0, 1, 2  # what is settled about an item
NOISE = 4e-15  # of `Rows.scale`: gains closer than this differ only by rounding
TOLERANCE = 5e-13  # half of what the manual states. Only a search that has become long uses it
_LEAST_PROFIT = 1e-100  # below this, products of small numbers underflow


class Rows(NamedTuple):
    """Items by stop, and within a stop in the order given. Kernels take this whole."""

    order: Ints  # each row's item
    profits: Floats
    weights: Ints
    rents: Floats  # renting rate times the distance to the next row's stop, or to the end
    shape: Shape
    limit: int  # no feasible packing is heavier
    unit: int = 1  # every load is a multiple of this
    scale: float = 0.0  # what tolerances are a share of: the profit of all the items that fit

    def packing(self, taken: Bools) -> Bools:
        """Booleans by row, put back into the order of the instance's items."""
        packing = np.empty(len(taken), dtype=bool)
        packing[self.order] = taken
        return packing

    def rents_ahead(self) -> Floats:
        """For each row, the renting rate times the distance to the end."""
        return self.rents[::-1].cumsum()[::-1]

    def lone_gains(self, law: Law) -> Floats:
        """What each row can gain at most. Costs are convex, so that is what it gains alone."""
        fits = self.weights <= self.limit
        cost = self.rents_ahead() * law.increase(0, self.weights * fits)
        return np.maximum(self.profits - cost, 0.0) * fits

    def gain_step(self, law: Law) -> float:
        """A number of which every gain is a multiple, or 0. It needs weight to cost nothing."""
        if law.increase(0, self.limit) > 0 and self.rents.any():
            return 0.0
        cents = np.rint(100 * self.profits)
        whole = (cents / 100 == self.profits).all() and (cents < 2**53).all()
        return float(np.gcd.reduce(cents.astype(np.int64))) / 100 if whole else 0.0

    def round_down(self, bound: float, step: float) -> float:
        """The greatest gain that a bound allows."""
        return min(bound, (bound + TOLERANCE * self.scale) // step * step) if step else bound

    def verdicts(self) -> Verdicts:
        """OPEN for every row that fits, else SKIP."""
        return (self.weights <= self.limit).view(np.int8)


def lay_out(instance: Instance, only_speed_law: str = "") -> Rows:
    """Sort the items along the route, in linear time. A method that takes no curve says so."""
    if only_speed_law and instance.cost is not None:
        raise InputError(f"{only_speed_law} cannot handle a custom cost curve: use core", "cost")
    m = instance.n_items
    arrays = np.empty(m, np.int64), np.empty(m), np.empty(m, np.int64), np.zeros(m)
    rows = Rows(*arrays, instance.law.shape, instance.max_load)
    items = instance.cities, instance.profits, instance.units
    unit, profit = _sort(items, instance.distances, instance.renting_rate, rows)
    if 0 < profit < _LEAST_PROFIT:
        raise InputError(f"profits sum to less than {_LEAST_PROFIT:g}: rescale them", "profits")
    if instance.cost is not None:  # a curve's values are rounded with the empty cost in them
        profit += abs(instance.empty_benefit)
    return Rows(*rows[:5], rows.limit - rows.limit % unit, unit, profit)


@kernel
def _sort(items: Any, distances: Floats, rate: float, rows: Rows) -> tuple[int, float]:
    """Fill `rows`. Of the items that fit, return the weights' common divisor and the profit."""
    cities, profits, weights = items
    next_row = np.zeros(len(distances) + 1, np.int64)
    for city in cities:
        next_row[city + 1] += 1
    for stop in range(len(distances)):
        next_row[stop + 1] += next_row[stop]
        if next_row[stop + 1] > 0:
            rows.rents[next_row[stop + 1] - 1] += rate * distances[stop]
    divisor, profit = 0, 0.0
    for item in range(len(cities)):
        row, weight = next_row[cities[item]], weights[item]
        next_row[cities[item]] += 1
        rows.order[row], rows.profits[row], rows.weights[row] = item, profits[item], weight
        profit += profits[item] * (weight <= rows.limit)
        while divisor != 1 and 0 < weight <= rows.limit:
            divisor, weight = weight, divisor % weight
    return max(divisor, 1), profit
