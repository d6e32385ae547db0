"""Each self-check's answer and hint. Numbers with a dot serve copies of the first release."""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from .. import datasets, generate, hardness, tables
from ..checks import Floats
from ..problem import Instance
from ..solvers import solve

_VAN = datasets.towns()
_WITH_JAM = {"cities": [*_VAN.cities, 3], "weights": [*_VAN.weights, 2]}
_FIVE_ITEMS = Instance([1], [0] * 5, [4, 7, 2, 4, 25], [1] * 5, 5, renting_rate=0)
_STATES = [(0, 0), (3, 5), (2, 6), (4, 9)], [(1, 2), (1, 4), (2, 4)], [(1, 9), (2, 3), (3, 5)] * 2
_TIMES = [[1, 3, 2], [8, 4, np.inf], [np.inf] * 3, [5, 5, 50]]
_MAPS = ((5, 3), (6, 6))  # cities and seed: no shortest tour is best, nor always one direction


class Exercise(NamedTuple):
    """A number to find or, with `cases`, a function to write."""

    answer: Callable[..., Any]
    hint: str
    cases: Callable[[], Sequence[tuple[Any, ...]]] | None = None
    tolerance: float = 0.006  # for a number, so that two decimals are enough


def _instances() -> list[Instance]:
    return [_VAN, generate.instance("uncorr", 30, 10, cities=6)]


def _best(**changes: Any) -> float:
    return solve(_VAN.replace(**changes)).benefit


def _figs_add(rate: float) -> float:
    van = _VAN.replace(renting_rate=rate)
    return van.gain([0, 1, 0, 1, 0, 1]) - van.gain([0, 1, 0, 0, 0, 1])


def _undominated(states: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return sorted({s for s in states if all(t == s or t[0] > s[0] or t[1] < s[1] for t in states)})


def _total_ratio(rows: Any, slow: str, fast: str) -> float:
    totals = rows.groupby("label")["seconds"].sum()
    return totals[slow] / totals[fast]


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
    "1a": Exercise(lambda: brentq(_figs_add, 0, 99), "count the hours with and without the figs."),
    "1b": Exercise(
        lambda instance, item: instance.gain(np.arange(instance.n_items) == item),
        "only the legs from the item's own stop onwards get slower. Charge the extra time alone.",
        lambda: [(instance, item) for instance in _instances() for item in (0, 3, 5)],
    ),
    "2a": Exercise(
        lambda: hardness.without_capacity([4, 6, 11], 5).best()[1],
        "add the new number first. Two weights then miss the target by one: compare their f.",
    ),
    "2b": Exercise(
        lambda numbers, target: hardness.as_printed(numbers, target).f(sum(numbers)),
        "put w = W into f(w) = w - Q (2W - Q) / (2W - w), and look for a square.",
        lambda: [([2, 4], 3), ([3, 5, 9], 7), ([5], 5)],
    ),
    "3a": Exercise(
        lambda: _best() - (_best(profits=[*_VAN.profits, 99], **_WITH_JAM) - 99),
        "the jam need not join today's optimum. Try it on every state of the last column.",
    ),
    "3b": Exercise(
        lambda km: _best(distances=_VAN.distances + [0, 0, 0, km]),
        "each state pays for the detour at its own speed, so another state may be the best.",
        lambda: [(0,), (5,), (30,), (300,)],
    ),
    "4a": Exercise(
        lambda: solve(_FIVE_ITEMS, "fptas", epsilon=1).gain,
        "find r first. An item that gains less than r can still lift a state into a new band.",
    ),
    "4b": Exercise(
        lambda instance, loss: min(1, loss / solve(instance, "fptas").details["L"]),
        "the FPTAS loses at most epsilon L, L's item must fit, and epsilon cannot exceed 1.",
        lambda: [(_VAN, 5000), *((i, 7) for i in [*_instances(), _VAN.replace(capacity=3)])],
    ),
    "5a": Exercise(lambda: 5 * 2000 / (2000 + 6000), "a loss is the same on B as on the gain."),
    "5b": Exercise(
        lambda times, k, factor: np.mean([np.inf > t[k] <= factor * min(t) for t in times]),
        "compare within each row. A time-out never counts, even if all methods time out.",
        lambda: [(_TIMES, k, factor) for k in range(3) for factor in (1, 2, 10)],
    ),
    "6a": Exercise(lambda: 100 / 800 / 0.01, "the optimum may be off by 0.5 either way."),
    "6b": Exercise(
        lambda optimum: brentq(lambda rate: _best(renting_rate=rate) - optimum, 0, 999),
        "the best packing changes with the rate, so solve again after each new rate.",
        lambda: [(60,), (100,), (0,), (-200,)],
    ),
    "7a": Exercise(
        lambda: max(5 - 4 * v - 1 / v for v in np.linspace(0.25, 1, 1001)),
        "the chord is 5 - 4v. It is furthest above the curve where their slopes agree.",
    ),
    "7b": Exercise(
        lambda error: max(1, np.ceil(10 / ((2**-0.5 - error**0.5) ** -2 - 2))),
        "the chord at the heaviest loads is the worst. Do 7a for any two speeds.",
        lambda: [(0.2,), (0.01,), (0.001,), (0.00001,)],
    ),
    "1.1": Exercise(lambda: _VAN.benefit([0, 0, 0, 1, 0, 1]), "the loads are 0, 0, 3 and 4."),
    "2.1": Exercise(lambda: hardness.with_capacity([4, 6, 11], 9).best()[0], "which sums fit?"),
    "3.1": Exercise(lambda: _VAN.benefit([0, 1, 0, 0, 1, 1]), "add tea to weight 6 after hay."),
    "3.2": Exercise(
        _undominated,
        "sort by weight, the best first among equal weights, and keep only strict improvements.",
        lambda: [(list(states),) for states in _STATES],
    ),
    "4.1": Exercise(lambda: solve(_VAN, "fptas", epsilon=0.3).details["r"], "r = epsilon L / m."),
    "5.1": Exercise(lambda: 100 * (90 + 300) / (100 + 300), "subtract B(empty) from both."),
    "5.2": Exercise(
        _total_ratio,
        "sum the column `seconds` for each `label` first, and divide afterwards.",
        lambda: [(tables.recorded("table1")[0], *two) for two in (("dp", "core"), ("bib", "dp"))],
    ),
    "6.1": Exercise(
        lambda: 3 * int(generate.draw_items("large-uncorr", 100, 1)[1].sum()) // 11,
        "class c gives c / 11 of the total weight.",
        tolerance=0.31,  # rounded down or not
    ),
    "6.2": Exercise(
        generate.lrand48,
        "update the state first, and keep all its 48 bits. Only the draw is shifted.",
        lambda: [(0, 3), (1 << 16 | 0x330E, 5)],
    ),
    "7.2": Exercise(
        lambda drag, a: ((1 - 2 * drag * a) / (1 - drag * a) ** 2, drag / (1 - drag * a) ** 2),
        "the slope at a is drag times y(a) squared. Return the intercept first.",
        lambda: [(0.9, 0.0), (0.9, 0.5), (0.5, 1.0)],
    ),
}
_RENAMED = {"1.2": "1b", "2.2": "2b", "4.2": "4b", "7.1": "7a"}
EXERCISES |= {old: EXERCISES[new] for old, new in _RENAMED.items()}
EXERCISES |= {  # beyond the paper
    "8.1": Exercise(
        lambda: 35 - _slopes(_VAN, np.array([4, 4, 7, 8]))[3],
        "only the last leg lies ahead of Dale. Its marginal cost is R d nu / v^2, with nu = 1.",
    ),
    "8.2": Exercise(
        lambda instance, loads: _slopes(instance, loads).sum(),
        "an item at the first stop rides on every leg, so add up all their marginal costs.",
        lambda: [(each, each.loads(solve(each).packing)) for each in _instances()],
    ),
    "8a": Exercise(
        lambda: 51.35 - _VAN.benefit([0, 1, 0, 1, 1, 1]) - 0.85 - 9.8,
        "the three losses add up to UB less the benefit. Which items does this packing defy?",
    ),
    "8b": Exercise(
        _least_bound,
        "UB is straight between the charges at which an item stops paying, and mu is at least 0.",
        lambda: [(each, np.arange(each.n_legs) * k) for each in _instances() for k in (0, 1, 3)],
    ),
    "9.1": Exercise(
        lambda: _euros(100, 22) - _euros(100, 20),
        "take the difference in litres per km, then multiply by the distance and the price.",
    ),
    "9.2": Exercise(
        lambda instance, packing: 1 - instance.gain(packing) / solve(instance).gain,
        "compare the gain of the whole packing with the best gain, as a share between 0 and 1.",
        lambda: [(each, np.isin(range(each.n_items), [3, 4, 5])) for each in _instances()],
    ),
    "9a": Exercise(
        lambda: _euros(60, 14) - _euros(60, 12) + _euros(40, 22) - _euros(40, 20),
        "the 2 t ride on top of 12 t for a part of the way, and on top of 20 t for the rest.",
    ),
    "9b": Exercise(
        _least_fee,
        "solve once without the item and once with it forced in: the rest of the plan may change.",
        lambda: [(each, item) for each in _instances() for item in (0, 3, 4)],
    ),
    "10a": Exercise(
        lambda: _VAN.with_tour([1, 3, 2, 4]).benefit([0, 1, 0, 1, 0, 1]),
        "two legs are new, so measure them on the map. The figs now ride through Brook as well.",
    ),
    "10b": Exercise(
        _best_tour,
        "pack each tour afresh. Direction matters, and the best tour need not be the shortest.",
        lambda: [(generate.instance("uncorr", 3 * n - 3, cities=n, seed=s),) for n, s in _MAPS],
    ),
}
