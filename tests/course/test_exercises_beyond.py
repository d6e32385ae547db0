"""The self-checks of notebooks 8 to 10 accept independent answers, and reject typical mistakes."""

from itertools import permutations

import numpy as np
import pytest

import pwtlib as pwt
from pwtlib.exercises import check


def only(instance, item):
    return np.arange(instance.n_items) == item


def best_gain(instance):
    return pwt.solve(instance, "dp").gain


def fee_by_bisection(instance, item):
    low, high = 0, 1e5
    for _ in range(45):
        fee = (low + high) / 2
        offer = instance.replace(profits=np.where(only(instance, item), fee, instance.profits))
        low, high = (low, fee) if pwt.solve(offer, "dp").packing[item] else (fee, high)
    return high


def fee_in_an_empty_van(instance, item):
    return instance.profits[item] - instance.gain(only(instance, item))


def fee_with_the_rest_fixed(instance, item):
    alone = only(instance, item)
    rest = pwt.solve(instance.replace(profits=instance.profits * ~alone)).packing & ~alone
    if instance.weights @ (rest | alone) > instance.capacity:
        return fee_by_bisection(instance, item)
    return instance.profits[item] + instance.gain(rest) - instance.gain(rest | alone)


def best_tour(allowed=lambda route, shortest: True, value="benefit"):
    def search(instance):
        routes = [instance.with_tour([1, *p]) for p in permutations(range(2, instance.n_legs + 1))]
        shortest = min(route.distances.sum() for route in routes)
        found = [pwt.solve(route, "dp") for route in routes if allowed(route, shortest)]
        return max(found, key=lambda solution: getattr(solution, value)).benefit

    return search


def bound(instance, u, mu):
    """UB by its meaning: the best of all subsets, with each rent replaced by its tangent."""
    nu = (instance.v_max - instance.v_min) / instance.capacity
    pace, rent = 1 / (instance.v_max - nu * u), instance.renting_rate * instance.distances

    def value(packing):
        loads = np.bincount(instance.cities, instance.weights * packing, instance.n_legs).cumsum()
        tangents = rent @ (pace + nu * pace**2 * (loads - u))
        return instance.profits @ packing - tangents + mu * (instance.capacity - loads[-1])

    empty = value(only(instance, -1))
    return empty + sum(max(0, value(only(instance, j)) - empty) for j in range(instance.n_items))


def least_bound(instance, u, low=0, high=100):
    for _ in range(75):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        rising = bound(instance, u, left) < bound(instance, u, right)
        low, high = (low, right) if rising else (left, high)
    return bound(instance, u, low)


RIGHT = {
    "8a": (20 - 12 - 2.4 * 2) + (60 - 30 - 7.5 * 2),
    "8b": least_bound,
    "9a": 1.7 * (60 * 0.0368 + 40 * 0.0496),
    "9b": fee_by_bisection,
    "10a": 6,
    "10b": best_tour(),
}
WRONG = {
    "8a the whole loss": 28.85,
    "8a forgets the books": 28.85 - 9.8,
    "8b no charge": lambda instance, u: bound(instance, u, 0),
    "8b negative charge": lambda instance, u: least_bound(instance, u, low=-100),
    "8b whole charges": lambda instance, u: min(bound(instance, u, mu) for mu in range(20)),
    "9a without the later load": 1.7 * 100 * 0.0368,
    "9a with it all the way": 1.7 * 100 * 0.0496,
    "9a in litres": 60 * 0.0368 + 40 * 0.0496,
    "9b empty van": fee_in_an_empty_van,
    "9b rest fixed": fee_with_the_rest_fixed,
    "10a the cost of a km, not the weight": 2,
    "10b one direction": best_tour(lambda route, _: route.tour[1] < route.tour[-1]),
    "10b the other": best_tour(lambda route, _: route.tour[1] > route.tour[-1]),
    "10b shortest": best_tour(lambda route, shortest: route.distances.sum() == shortest),
    "10b by gain": best_tour(value="gain"),
}


@pytest.mark.parametrize("number", RIGHT)
def test_a_right_answer(capsys, number):
    check(number, RIGHT[number])
    assert capsys.readouterr().out == f"Exercise {number}: correct.\n"


@pytest.mark.parametrize("mistake", WRONG)
def test_a_typical_mistake(capsys, mistake):
    check(mistake.split()[0], WRONG[mistake])
    said = capsys.readouterr().out
    assert "Hint" in said and "raised" not in said
