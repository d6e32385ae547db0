"""An independent statement of the problem in exact fractions, and seeded instances to try."""

import random
from fractions import Fraction
from itertools import product

import numpy as np

import pwtlib as pwt


def exact(number):
    return Fraction(str(number))


def benefit(instance, packing):
    """B by its definition, or None if the packing is too heavy."""
    i = instance
    packed = [item for item in range(i.n_items) if packing[item]]
    total, load = sum(exact(i.profits[item]) for item in packed), Fraction(0)
    for stop, distance in enumerate(i.distances):
        load += sum(exact(i.weights[item]) for item in packed if i.cities[item] == stop)
        if load > exact(i.capacity):
            return None
        speed = exact(i.v_max) - (exact(i.v_max) - exact(i.v_min)) * load / exact(i.capacity)
        total -= exact(i.renting_rate) * exact(distance) * (i.cost(load) if i.cost else 1 / speed)
    return total


def optimum(instance):
    values = (benefit(instance, packing) for packing in product((0, 1), repeat=instance.n_items))
    return max(value for value in values if value is not None)


ODDITIES = {
    "plain": lambda a: {},
    "ties": lambda a: {"profits": [2 * w for w in a["weights"]], "cities": [0] * len(a["cities"])},
    "equal items": lambda a: {"profits": [9] * len(a["cities"]), "weights": [3] * len(a["cities"])},
    "no items": lambda a: {"cities": [], "profits": [], "weights": []},
    "zero legs": lambda a: {"distances": [d * (k % 2) for k, d in enumerate(a["distances"])]},
    "zero rate": lambda a: {"renting_rate": 0},
    "equal speeds": lambda a: {"v_min": 1},
    "too heavy": lambda a: {"weights": [w * 9 if w % 2 else w for w in a["weights"]]},
    "nothing pays": lambda a: {"renting_rate": 10**6, "distances": [d + 1 for d in a["distances"]]},
    "all fits": lambda a: {"capacity": 500},
    "free items": lambda a: {"weights": [w % 3 for w in a["weights"]], "capacity": 4},
    "no profit": lambda a: {"profits": [p % 3 * 9 for p in a["profits"]]},
    "decimals": lambda a: {"weights": [w / 10 for w in a["weights"]], "capacity": 2.35},
    "huge weights": lambda a: {
        "weights": [w * 10**11 + w % 3 for w in a["weights"]],
        "capacity": a["capacity"] * 10**11 + 1,
    },
}


def small(seed, oddity="plain"):
    """At most seven items, for the oracle."""
    rng = random.Random(f"{seed} {oddity}")
    n, m = rng.randint(1, 4), rng.randint(1, 7)
    arguments = {
        "distances": [rng.randint(0, 9) for _ in range(n)],
        "cities": [rng.randrange(n) for _ in range(m)],
        "profits": [rng.randint(1, 40) for _ in range(m)],
        "weights": [rng.randint(1, 12) for _ in range(m)],
        "capacity": rng.randint(1, 40),
        "renting_rate": rng.choice([0.05, 0.3, 1, 2.5]),
        "v_min": rng.choice([0.1, 0.5]),
    }
    return pwt.Instance(**(arguments | ODDITIES[oddity](arguments)))


FAMILIES = ("uncorrelated", "similar", "correlated", "subset sum", "few kinds", "fractional")


def medium(seed, family):
    """20 to 200 items, for comparing solvers with each other."""
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    m, n = rng.integers(20, 200), rng.choice([1, 2, 10, 60, 300])
    weights, profits = rng.integers(1, 100, (2, m))
    if family == "similar":
        weights = 200 + weights % 4
    elif family == "correlated":
        profits = weights + 10
    elif family == "subset sum":
        profits = weights = weights * rng.choice([1, 3])
    elif family == "few kinds":
        kinds = rng.integers(0, 3, m)
        weights, profits = weights[kinds], profits[kinds]
    elif family == "fractional":
        profits = rng.random(m) * 100
    distances = rng.integers(0, 10, n) + (np.arange(n) == 0)
    share = rng.choice([0.03, 0.1, 0.5, 0.9, 1.5])
    rate = (
        rng.choice([0, 1e-13, 1e-7, 1e-3, 0.03, 0.3, 1]) * share * profits.sum() / distances.sum()
    )
    capacity, v_min = int(share * weights.sum()) + 1, rng.choice([1e-4, 0.1, 0.1, 0.9])
    return pwt.Instance(distances, rng.integers(0, n, m), profits, weights, capacity, rate, v_min)
