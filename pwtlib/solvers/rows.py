"""An instance as the solvers see it: one *row* for each item, in the order of the route."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Bools, Floats, Ints
from .._support.checks import InputError
from .._support.jit import allow_in_kernels, kernel
from ..costs import CostModel, Law, added_time, speed
from ..problem import Instance

Status = NDArray[np.int8]  # for each row, one of:
SKIP = 0  # it is settled that the item stays behind
OPEN = 1  # nothing is settled
TAKE = 2  # it is settled that the item is packed

# Both are shares of `Rows.total_profit`.
NOISE = 4e-15  # gains that are closer than this differ only by rounding
TOLERANCE = 5e-13  # half of what the manual states. A long search makes do with this gap

_LEAST_PROFIT = 1e-100  # below this, products of small numbers underflow

allow_in_kernels(speed, added_time)


class Rows(NamedTuple):
    """The items by stop, and within a stop in the order given.

    The legs are folded into the rows: `rents[j]` stands for all the road between row j and the
    next. So at load u that road costs c(u) = rents[j] t(u), and nothing if both share a stop.
    For a user's own curve t, `cost` has a table of its slopes.
    """

    order: Ints  # each row's item
    profits: Floats  # p
    weights: Ints  # w, in the instance's whole units
    rents: Floats  # R d: the renting rate times the distance to the next row, or to the end
    cost: CostModel  # t, as numbers for kernels. Python code calls the instance's `law` instead
    limit: int  # W: no packing that fits is heavier
    unit: int  # every load is a multiple of this
    total_profit: float  # of all the items that fit. Tolerances are a share of this

    def packing(self, taken: Bools) -> Bools:
        """Booleans by row, put back into the order of the instance's items."""
        packing = np.empty(len(taken), dtype=bool)
        packing[self.order] = taken
        return packing

    def rents_ahead(self) -> Floats:
        """For each row, the renting rate times the distance to the end."""
        return self.rents[::-1].cumsum()[::-1]

    def lone_gains(self, law: Law) -> Floats:
        """What each row gains alone. By submodularity (Lemma 2), it can never gain more."""
        fits = self.weights <= self.limit
        cost = self.rents_ahead() * law.increase(0, self.weights * fits)
        return np.maximum(self.profits - cost, 0.0) * fits

    def gain_unit(self, law: Law) -> float:
        """A number of which every gain is a multiple, or 0 if there is none.

        There is one if weight costs nothing and profits are whole cents: their greatest divisor.
        """
        if law.increase(0, self.limit) > 0 and self.rents.any():
            return 0.0
        cents = np.rint(100 * self.profits)
        if (cents / 100 != self.profits).any() or (cents >= 2**53).any():
            return 0.0
        return float(np.gcd.reduce(cents.astype(np.int64))) / 100

    def round_down(self, bound: float, gain_unit: float) -> float:
        """The greatest gain that a bound allows, if every gain is a multiple of `gain_unit`."""
        if gain_unit == 0:
            return bound
        return min(bound, (bound + TOLERANCE * self.total_profit) // gain_unit * gain_unit)

    def first_status(self) -> Status:
        """OPEN for every row that fits, and SKIP for the others."""
        return (self.weights <= self.limit).view(np.int8)


def lay_out(instance: Instance) -> Rows:
    """Sort the items along the route, in linear time."""
    order, profits, weights, rents = _sort_by_stop(
        instance.cities, instance.profits, instance.units, instance.distances, instance.renting_rate
    )
    unit, total_profit = _unit_and_profit(instance.units, instance.profits, instance.max_load)
    if total_profit < _LEAST_PROFIT:
        check_profits(instance)
    if instance.has_curve:  # a curve's values are rounded with the empty cost in them
        total_profit += abs(instance.empty_benefit)
    limit = instance.max_load - instance.max_load % unit
    return Rows(order, profits, weights, rents, instance.law.model, limit, unit, total_profit)


def check_profits(instance: Instance) -> None:
    """Refuse profits so small that their products would underflow."""
    if 0 < instance.profits.sum(where=instance.units <= instance.max_load) < _LEAST_PROFIT:
        raise InputError(f"profits sum to less than {_LEAST_PROFIT:g}: rescale them", "profits")


def require_speed_law(instance: Instance, method: str) -> None:
    """Refuse a cost curve, for a method that is built on the paper's speed law."""
    if instance.has_curve:
        raise InputError(f"{method} cannot handle a custom cost curve: use core", "cost")


@kernel
def _sort_by_stop(
    stops: Ints, profits: Floats, weights: Ints, distances: Floats, rate: float
) -> tuple[Ints, Floats, Ints, Floats]:
    """A counting sort. Returns the first four fields of `Rows`."""
    next_row = np.zeros(len(distances) + 1, np.int64)  # for each stop, where its next item goes
    for stop in stops:
        next_row[stop + 1] += 1
    rents = np.zeros(len(stops))
    for stop in range(len(distances)):
        next_row[stop + 1] += next_row[stop]
        last_row = next_row[stop + 1] - 1
        if last_row >= 0:
            rents[last_row] += rate * distances[stop]

    order = np.empty(len(stops), np.int64)
    sorted_profits = np.empty(len(stops))
    sorted_weights = np.empty(len(stops), np.int64)
    for item, stop in enumerate(stops):
        row = next_row[stop]
        next_row[stop] += 1
        order[row] = item
        sorted_profits[row] = profits[item]
        sorted_weights[row] = weights[item]
    return order, sorted_profits, sorted_weights, rents


@kernel
def _unit_and_profit(weights: Ints, profits: Floats, limit: int) -> tuple[int, float]:
    """Of the items that fit: the weights' greatest common divisor, and the total profit."""
    divisor = 0
    total = 0.0
    for item, weight in enumerate(weights):
        if weight <= limit:
            total += profits[item]
            while divisor != 1 and weight > 0:  # Euclid's algorithm
                divisor, weight = weight, divisor % weight
    return max(divisor, 1), total
