"""The self-checks of notebooks 8 to 10, which go beyond the paper."""

from typing import Any

import numpy as np

from .. import datasets
from ..problem import Instance
from ..solvers import solve
from .exercise import Exercise, instances


def _stop_prices(instance: Instance, loads: Any, mu: float) -> Any:
    nu = (instance.v_max - instance.v_min) / instance.capacity
    slopes = instance.renting_rate * instance.distances * nu / (instance.v_max - nu * loads) ** 2
    return mu + slopes[::-1].cumsum()[::-1]


EXERCISES = {
    "8.1": Exercise(
        lambda: 35 - _stop_prices(datasets.towns(), np.array([4, 4, 7, 8]), 0)[3],
        "only the last leg lies ahead of Dale. Its marginal cost is R d nu / v^2, with nu = 1.",
    ),
    "8.2": Exercise(
        lambda instance, loads: _stop_prices(instance, loads, 0)[0],
        "an item at the first stop rides on every leg, so add up all their marginal costs.",
        lambda: [(i, i.loads(solve(i).packing)) for i in instances()],
    ),
    "9.1": Exercise(
        lambda: 100 * 1.7 * (0.008 * 2 + 0.0004 * (22**2 - 20**2)),
        "take the difference in litres per km, then multiply by the distance and the price.",
    ),
    "9.2": Exercise(
        lambda instance, packing: 1 - instance.gain(packing) / solve(instance).gain,
        "compare gains, not benefits, and return a share between 0 and 1.",
        lambda: [(i, np.arange(i.n_items) == 5) for i in instances()],
    ),
}
