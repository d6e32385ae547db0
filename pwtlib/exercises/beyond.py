"""The self-checks of notebooks 8 to 10, which go beyond the paper."""

from itertools import permutations

import numpy as np

from .. import generate
from ..checks import Floats
from ..datasets import towns
from ..problem import Instance
from ..solvers import solve
from .exercise import Exercise, instances

_MAPS = ((5, 3), (6, 6))  # cities and seed: no shortest tour is best, nor always one direction


def _slopes(instance: Instance, loads: Floats) -> Floats:
    nu = (instance.v_max - instance.v_min) / instance.capacity
    return instance.renting_rate * instance.distances * nu / (instance.v_max - nu * loads) ** 2


def _least_bound(instance: Instance, u: Floats) -> float:
    slopes, weights, room = _slopes(instance, u), instance.weights, instance.capacity
    rho = instance.profits - slopes[::-1].cumsum()[::-1][instance.cities] * weights
    rent = instance.renting_rate * instance.distances @ instance.law.increase(0, u)
    charges = np.append(0, rho / weights).clip(0)
    least = min((rho - mu * weights).clip(0).sum() + mu * room for mu in charges)
    return least + slopes @ u - rent + instance.empty_benefit


def _euros(km: float, tonnes: float) -> float:
    return 1.7 * km * (0.22 + 0.008 * tonnes + 0.0004 * tonnes**2)


def _least_fee(instance: Instance, item: int) -> float:
    alone = np.arange(instance.n_items) == item
    unpaid = instance.replace(profits=np.where(alone, 0, instance.profits))
    without = solve(unpaid).gain
    enough = without - unpaid.gain(alone) + 1  # at this fee, the item alone beats all without it
    forced = solve(instance.replace(profits=np.where(alone, enough, instance.profits)))
    return without - unpaid.gain(forced.packing)


def _best_tour(instance: Instance) -> float:
    orders = permutations(range(2, instance.n_legs + 1))
    return max(solve(instance.with_tour([1, *order])).benefit for order in orders)


EXERCISES = {
    "8.1": Exercise(
        lambda: 35 - _slopes(towns(), np.array([4, 4, 7, 8]))[3],
        "only the last leg lies ahead of Dale. Its marginal cost is R d nu / v^2, with nu = 1.",
    ),
    "8.2": Exercise(
        lambda instance, loads: _slopes(instance, loads).sum(),
        "an item at the first stop rides on every leg, so add up all their marginal costs.",
        lambda: [(each, each.loads(solve(each).packing)) for each in instances()],
    ),
    "8a": Exercise(
        lambda: 51.35 - towns().benefit([0, 1, 0, 1, 1, 1]) - 0.85 - 9.8,
        "the three losses add up to UB less the benefit. Which items does this packing defy?",
    ),
    "8b": Exercise(
        _least_bound,
        "UB is straight between the charges at which an item stops paying, and mu is at least 0.",
        lambda: [(each, np.arange(each.n_legs) * k) for each in instances() for k in (0, 1, 3)],
    ),
    "9.1": Exercise(
        lambda: _euros(100, 22) - _euros(100, 20),
        "take the difference in litres per km, then multiply by the distance and the price.",
    ),
    "9.2": Exercise(
        lambda instance, packing: 1 - instance.gain(packing) / solve(instance).gain,
        "compare the gain of the whole packing with the best gain, as a share between 0 and 1.",
        lambda: [(each, np.isin(range(each.n_items), [3, 4, 5])) for each in instances()],
    ),
    "9a": Exercise(
        lambda: _euros(60, 14) - _euros(60, 12) + _euros(40, 22) - _euros(40, 20),
        "the 2 t ride on top of 12 t for a part of the way, and on top of 20 t for the rest.",
    ),
    "9b": Exercise(
        _least_fee,
        "solve once without the item and once with it forced in: the rest of the plan may change.",
        lambda: [(each, item) for each in instances() for item in (0, 3, 4)],
    ),
    "10a": Exercise(
        lambda: towns().with_tour([1, 3, 2, 4]).benefit([0, 1, 0, 1, 0, 1]),
        "two legs are new, so measure them on the map. The figs now ride through Brook as well.",
    ),
    "10b": Exercise(
        _best_tour,
        "pack each tour afresh. Direction matters, and the best tour need not be the shortest.",
        lambda: [(generate.instance("uncorr", 3 * n - 3, cities=n, seed=s),) for n, s in _MAPS],
    ),
}
