"""Each self-check's answer."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import permutations, product

import numpy as np
from scipy.optimize import brentq

from .. import datasets, generate, hardness
from .._support.arrays import Bools, Floats, Numbers
from ..problem import Instance
from ..solvers import solve

_VAN = datasets.towns()
_WITH_JAM = {"cities": [*_VAN.cities, 3], "weights": [*_VAN.weights, 2]}
_FIVE_ITEMS = Instance([1], [0] * 5, [4, 7, 2, 4, 25], [1] * 5, 5, renting_rate=0)
_TEA = [0, 0, 0, 0, 0, 1]
_POINTS = [(1, 2), (3, 5)], [(3, 5), (2, 1), (1, 2), (6, 9), (3, 4)]
_TIMES = [[1, 3, 2], [8, 4, np.inf], [np.inf] * 3, [5, 5, 50]]
_MAPS = ((5, 3), (6, 6))  # cities and seed: no shortest tour is best, nor always one direction
_EUROS = 1.7 * np.polynomial.Polynomial([0.22, 0.008, 0.0004])  # a km, by the tonnes aboard


def _two() -> list[Instance]:
    return [_VAN, generate.instance("uncorr", 30, 10, cities=6)]


def _figs_add(rate: float) -> float:
    van = _VAN.replace(renting_rate=rate)
    return van.gain([0, 1, 0, 1, 0, 1]) - van.gain([0, 1, 0, 0, 0, 1])


def _best(**changes: object) -> float:
    return solve(_VAN.replace(**changes)).benefit


def _slopes(instance: Instance, loads: Numbers) -> Floats:
    nu = (instance.v_max - instance.v_min) / instance.capacity
    speeds: Floats = instance.v_max - nu * loads
    return instance.renting_rate * instance.distances * nu / speeds**2


def _least_bound(instance: Instance, u: Floats) -> float:
    slopes = _slopes(instance, u)
    weights, room = instance.weights, instance.capacity
    rho = instance.profits - slopes[::-1].cumsum()[::-1][instance.cities] * weights
    rent = instance.renting_rate * instance.distances @ instance.law.increase(0, u)
    charges = np.append(0, rho / weights).clip(0)
    least = min((rho - mu * weights).clip(0).sum() + mu * room for mu in charges)
    return float(least + slopes @ u - rent + instance.empty_benefit)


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


def _area_by_strips(points: list[tuple[int, int]], worst_time: int) -> int:
    return sum(max([p for t, p in points if t <= left], default=0) for left in range(worst_time))


def _square(load: int) -> int:
    return load * load


def _touching_load(cost: Callable[[int], int], capacity: int, price: int) -> int:
    return bisect_left(range(capacity), price, key=lambda load: cost(load + 1) - cost(load))


def _repaired(instance: Instance, packing: Bools) -> float:
    best_first = np.argsort(-instance.profits / instance.weights)
    loads = (instance.weights * packing)[best_first].cumsum()
    return instance.benefit(packing & (loads <= instance.capacity)[best_first.argsort()])


def _overloads() -> list[tuple[Instance, Bools]]:
    """Too heavy in two ways, and exactly full."""
    packings = [1, 1, 1, 1, 1, 1], [1, 0, 1, 0, 1, 0], [1, 1, 0, 0, 0, 1]
    return [(_VAN, np.array(packing, dtype=bool)) for packing in packings]


ANSWERS: dict[str, Callable[..., object]] = {  # type: ignore[explicit-any]  # any arguments
    "1a": lambda: brentq(_figs_add, 0, 99),
    "1b": lambda instance, item: instance.gain(np.arange(instance.n_items) == item),
    "2a": lambda: hardness.without_capacity([4, 6, 11], 5).best()[1],
    "2b": lambda numbers, target: hardness.as_printed(numbers, target).f(sum(numbers)),
    "3a": lambda: _best() - (_best(profits=[*_VAN.profits, 99], **_WITH_JAM) - 99),
    "3b": lambda km: _best(distances=_VAN.distances + [0, 0, 0, km]),
    "4a": lambda: solve(_FIVE_ITEMS, "fptas", epsilon=1).gain,
    "4b": lambda instance, loss: min(1, loss / solve(instance, "fptas").details["L"]),
    "5a": lambda: (100 - 99.8143) / (100 - 99.9553) - 1,
    "5b": lambda times, k, factor: np.mean([np.inf > t[k] <= factor * min(t) for t in times]),
    "6a": lambda: 100 / 800 / 0.01,
    "6b": lambda optimum: brentq(lambda rate: _best(renting_rate=rate) - optimum, 0, 999),
    "7a": lambda: max(5 - 4 * v - 1 / v for v in np.linspace(0.25, 1, 1001)),
    "7b": lambda error: max(1, np.ceil(10 / ((2**-0.5 - error**0.5) ** -2 - 2))),
    "8a": lambda: 51.35 - _VAN.benefit([0, 1, 0, 1, 1, 1]) - 0.85 - 9.8,
    "8b": _least_bound,
    "9a": lambda: 60 * (_EUROS(14) - _EUROS(12)) + 40 * (_EUROS(22) - _EUROS(20)),
    "9b": _least_fee,
    "10a": lambda: brentq(lambda w: 7 / 12 + 7 / (12 - w) - 11 / 12 - 5 / (12 - w), 0, 10),
    "10b": _best_tour,
    "11a": lambda: brentq(lambda rate: _VAN.replace(renting_rate=rate).gain(_TEA), 1, 999),
    "11b": _area_by_strips,
    "12a": lambda: (_VAN.profits - 5 - 8 * _VAN.weights).clip(0).sum() + 8 * 10 + 5 * 3,
    "12b": _touching_load,
    "13a": lambda: 1 / (0.1**2 * 0.9**8),
    "13b": _repaired,
}
# The arguments on which a student's function is tried. The other exercises ask for a number.
CASES: dict[str, Callable[[], Iterable[tuple[object, ...]]]] = {
    "1b": lambda: product(_two(), (0, 3, 5)),
    "2b": lambda: [([2, 4], 3), ([3, 5, 9], 7), ([5], 5)],
    "3b": lambda: [(0,), (5,), (30,), (300,)],
    "4b": lambda: [(_VAN, 5000), *((each, 7) for each in [*_two(), _VAN.replace(capacity=3)])],
    "5b": lambda: product([_TIMES], range(3), (1, 2, 10)),
    "6b": lambda: [(60,), (100,), (0,), (-200,)],
    "7b": lambda: [(0.2,), (0.01,), (0.001,), (0.00001,)],
    "8b": lambda: [(each, np.arange(each.n_legs) * k) for each in _two() for k in (0, 1, 3)],
    "9b": lambda: product(_two(), (0, 3, 4)),
    "10b": lambda: [(generate.instance("uncorr", 3 * n - 3, cities=n, seed=s),) for n, s in _MAPS],
    "11b": lambda: [(list(points), worst) for points in _POINTS for worst in (4, 10)],
    "12b": lambda: [(_square, most, price) for most in (9, 10**12) for price in (0, 7, 8, 10**9)],
    "13b": _overloads,
}
TO_SIX_DECIMALS = {"6b"}  # any other function may round its results to two
