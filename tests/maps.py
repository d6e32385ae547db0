"""Seeded instances with coordinates, for the tests of tours and fronts."""

import numpy as np

import pwtlib as pwt
from pwtlib.geometry import leg_lengths


def on_map(points, items=12, seed=0, metric="CEIL_2D", **changes):
    rng, points = np.random.default_rng(seed), np.array(points, dtype=float)
    profits, weights = rng.integers(1, 100, (2, items))
    arguments = {"capacity": weights.sum() // 3 + 1, "renting_rate": 0.4} | changes
    stops, legs = rng.integers(0, len(points), items), leg_lengths(points, metric)
    return pwt.Instance(
        legs, stops, profits, weights, coordinates=points, metric=metric, **arguments
    )


def scattered(n, seed=0, **options):
    return on_map(np.random.default_rng(seed).integers(0, 100, (n, 2)), seed=seed, **options)


ODD = {
    "one spot": lambda: on_map([[5, 5]] * 20),
    "pairs": lambda: on_map([[k // 2 * 7 % 30, k // 2] for k in range(30)]),
    "a line": lambda: on_map([[k * 7 % 30, 0] for k in range(30)]),
    "far clusters": lambda: on_map([[k % 2 * 1e9 + k % 5, k // 5] for k in range(60)]),
    "no items": lambda: scattered(30, items=0),
    "nothing fits": lambda: scattered(30, capacity=0.5),
    "rate 0": lambda: scattered(30, renting_rate=0),
    "one speed": lambda: scattered(30, v_min=1),
    "a crawl": lambda: scattered(30, v_min=1e-8),
    "free when empty": lambda: scattered(30, cost=lambda u: u * u / 1e4),
    "not rounded": lambda: scattered(30, metric=None),
    "relabelled": lambda: scattered(30, tour=np.arange(30, 0, -1)),
}
