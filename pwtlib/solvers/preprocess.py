"""Settle the items that no search needs to consider. Shared by the paper's three baselines."""

import numpy as np

from ..checks import Floats, Ints
from ..jit import kernel
from ..problem import Instance
from .budget import Budget
from .route import OPEN, SKIP, TAKE, Route, Verdicts, lay_out, speed_law

_CHUNK = 20_000_000  # pairs of an item and a leg between two looks at the budget


def preprocess(instance: Instance) -> tuple[Ints, Ints]:
    """The positions of the unprofitable items, and of the compulsory ones.

    Some optimal packing holds none of the first and all of the second.
    """
    route = lay_out(instance)
    verdicts = route.verdicts()
    infer(route, verdicts, Budget("preprocess"))
    return np.sort(route.order[verdicts == SKIP]), np.sort(route.order[verdicts == TAKE])


def load_range(route: Route, verdicts: Verdicts) -> tuple[Ints, Ints]:
    """The least and the greatest load after each row, whatever the capacity."""
    weights = route.weights
    return (weights * (verdicts == TAKE)).cumsum(), (weights * (verdicts != SKIP)).cumsum()


def infer(route: Route, verdicts: Verdicts, budget: Budget) -> None:
    """Apply two rules to the open items, in place, until neither settles any more.

    An item is unprofitable if it does not fit, or cannot pay for itself, on top of the least load.
    It is compulsory if the capacity cannot bind and it pays on top of the greatest load.
    """
    law = speed_law(route.instance, "preprocessing")
    arrays = route.profits, route.weights, route.rents, verdicts
    step = max(1, _CHUNK // max(1, len(verdicts)))
    settled = 1
    while settled:
        settled, rows, loads = 0, np.flatnonzero(verdicts == OPEN), load_range(route, verdicts)
        for first in range(0, len(rows), step):
            if not budget.allows():
                return
            some = rows[first : first + step]
            settled += _apply(*arrays, some, *loads, route.limit, law.slowest, law.nu, law.full)


@kernel
def _apply(
    profits: Floats,
    weights: Ints,
    rents: Floats,
    verdicts: Verdicts,
    rows: Ints,
    least: Ints,
    most: Ints,
    limit: int,
    slowest: float,
    nu: float,
    full: int,
) -> int:
    settled = 0
    for row in rows:
        weight, slowdown = weights[row], nu * weights[row]
        cheapest = dearest = np.inf
        if least[-1] + weight <= limit:
            cheapest, dearest = 0.0, 0.0 if most[-1] <= limit else np.inf
            for leg in range(row, len(rents)):
                if rents[leg] > 0:
                    speed = slowest + nu * (full - least[leg] - weight)
                    cheapest += rents[leg] * slowdown / (speed * (speed + slowdown))
                    if dearest < np.inf:
                        speed = slowest + nu * (full - most[leg])
                        dearest += rents[leg] * slowdown / (speed * (speed + slowdown))
        if profits[row] <= cheapest or profits[row] > dearest:
            verdicts[row] = SKIP if profits[row] <= cheapest else TAKE
            settled += 1
    return settled
