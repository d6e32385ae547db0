"""An independent statement of the problem in exact fractions, and seeded instances to try."""

import random
from fractions import Fraction
from functools import lru_cache
from itertools import product

import numpy as np

import pwtlib as pwt
from pwtlib.solvers import find_method
from pwtlib.solvers.budget import Budget


@lru_cache(1024, typed=True)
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
        speed = Fraction(i.v_max) - (Fraction(i.v_max) - Fraction(i.v_min)) * load / exact(
            i.capacity
        )
        total -= exact(i.renting_rate) * exact(distance) * (i.cost(load) if i.cost else 1 / speed)
    return total


def optimum(instance):
    values = (benefit(instance, packing) for packing in product((0, 1), repeat=instance.n_items))
    return max(value for value in values if value is not None)


def outcome(instance, method, time_limit=None, **options):
    """What a method itself claims, before `Solution` has set the bound of an optimum."""
    budget = Budget(method, time_limit, progress=False)
    return find_method(method, options)(instance, budget, **options)


def tolerance(instance):
    """As the manual states it."""
    fitting = instance.profits[instance.units <= instance.max_load].sum()
    return 1e-12 * (fitting + (abs(instance.empty_benefit) if instance.cost else 0))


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
    "wide weights": lambda a: {
        "weights": [10**8, *a["weights"][1:]],
        "profits": [sum(a["profits"]), *a["profits"][1:]],
        "capacity": 10**8,
    },
    "vast vehicle": lambda a: {"capacity": 10**12, "renting_rate": 10**11 * a["renting_rate"]},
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


def extreme(seed):
    """Up to six items at any scale. Each earns about what it adds to the cost of some load."""
    rng = random.Random(seed)
    n, m, digits = rng.randint(1, 3), rng.randint(1, 6), rng.choice([0, 1, 4, 9, 17])
    weights = [rng.randint(1, 10 ** rng.randint(0, digits)) for _ in range(m)]
    capacity = sum(rng.sample(weights, rng.randint(1, m))) * rng.choice([1, 1, 1, 2, 10**9])
    v_max, money = 10.0 ** rng.choice([-40, 0, 0, 40]), 10.0 ** rng.choice([-40, -9, 0, 0, 30])
    v_min = v_max * rng.choice([1.01e-9, 1e-7, 1e-5, 0.1, 1 - 1e-12])
    distances = [10 ** rng.uniform(-6, 3) for _ in range(n)]
    cities = [rng.randrange(n) for _ in range(m)]
    made = pwt.Instance(distances, cities, [0] * m, weights, capacity, money * v_max, v_min, v_max)
    profits = []
    for city, weight in zip(cities, weights):
        aboard = rng.choice([0, made.max_load - weight]) if weight <= made.max_load else 0
        cost = made.law.increase(aboard, min(weight, made.max_load)) * sum(distances[city:])
        profits.append(made.renting_rate * cost * (1 + rng.choice([-1e-9, 3e-11, 1e-8, 0.5, 9])))
    return made.replace(profits=profits)


CURVES = {  # of the load as a share of the greatest
    "quadratic": lambda x: 4 * x * x,
    "steep": lambda x: np.exp(60 * x) / 1e9,
    "linear": lambda x: 1000 + 3 * x,
    "toll": lambda x: 1 + x + 9 * np.maximum(x - 0.3, 0),
    "free, then two tolls": lambda x: 2 * np.maximum(x - 0.25, 0) + 50 * np.maximum(x - 0.5, 0),
    "wall": lambda x: x * x + 1e30 * np.maximum(x - 0.6, 0),
}


def with_curve(instance, name):
    """The same items under one of `CURVES`."""
    most = max(instance.max_load, 1) / instance.scale
    return instance.replace(cost=lambda load: CURVES[name](load / most), capacity=most)


FAMILIES = (
    "uncorrelated", "similar", "correlated", "subset sum", "few kinds", "fractional", "bundles"
)  # fmt: skip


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
    elif family == "bundles":
        copies = rng.integers(1, 5, m)
        weights, profits = copies * weights, copies * (weights + 30) * rng.choice([1, 0.01, np.pi])
    distances = rng.integers(0, 10, n) + (np.arange(n) == 0)
    share = rng.choice([0.03, 0.1, 0.5, 0.9, 1.5])
    rate = (
        rng.choice([0, 1e-13, 1e-7, 1e-3, 0.03, 0.3, 1]) * share * profits.sum() / distances.sum()
    )
    capacity, v_min = int(share * weights.sum()) + 1, rng.choice([1e-4, 0.1, 0.1, 0.9])
    return pwt.Instance(distances, rng.integers(0, n, m), profits, weights, capacity, rate, v_min)
