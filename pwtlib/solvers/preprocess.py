"""Settle the items that no search needs to consider. Shared by the paper's three baselines."""

import numpy as np

from ..checks import Ints
from ..costs import added_time
from ..jit import kernel
from ..problem import Instance
from .budget import Budget
from .rows import OPEN, SKIP, TAKE, Rows, Verdicts, lay_out

_CHUNK = 20_000_000  # pairs of an item and a leg between two looks at the budget


def preprocess(instance: Instance) -> tuple[Ints, Ints]:
    """Find the items that some optimal packing leaves, and those that it takes.

    Returns the positions of both kinds. Raises InputError for a cost curve.

    >>> preprocess(Instance([10], [0, 0], [50, 1], [2, 3], capacity=10, renting_rate=1))
    (array([1]), array([0]))
    """
    rows = lay_out(instance, "preprocessing")
    infer(rows, verdicts := rows.verdicts(), Budget("preprocess"))
    return np.sort(rows.order[verdicts == SKIP]), np.sort(rows.order[verdicts == TAKE])


def load_range(rows: Rows, verdicts: Verdicts) -> tuple[Ints, Ints]:
    """The least and the greatest load after each row, whatever the capacity."""
    weights = rows.weights
    return (weights * (verdicts == TAKE)).cumsum(), (weights * (verdicts != SKIP)).cumsum()


def infer(rows: Rows, verdicts: Verdicts, budget: Budget) -> None:
    """Apply two rules to the open items, in place, until neither settles any more.

    An item is unprofitable if it does not fit, or cannot pay for itself, on top of the least load.
    It is compulsory if the capacity cannot bind and it pays on top of the greatest load.
    """
    step, settled = max(1, _CHUNK // max(1, len(verdicts))), 1
    while settled:
        settled, todo = 0, np.flatnonzero(verdicts == OPEN)
        least, most = load_range(rows, verdicts)
        for first in range(0, len(todo), step):
            if not budget.allows():
                return
            settled += _apply(rows, verdicts, todo[first : first + step], least, most)


@kernel
def _apply(rows: Rows, verdicts: Verdicts, todo: Ints, least: Ints, most: Ints) -> int:
    settled, rents, shape, all_fit = 0, rows.rents, rows.shape, most[-1] <= rows.limit
    for row in todo:
        weight, profit = rows.weights[row], rows.profits[row]
        cheapest = dearest = np.inf
        if least[-1] + weight <= rows.limit:
            cheapest, dearest = 0.0, 0.0 if all_fit else np.inf
            for leg in range(row, len(rents)):
                if rents[leg] > 0:
                    cheapest += rents[leg] * added_time(shape, least[leg], weight)
                    if all_fit:
                        dearest += rents[leg] * added_time(shape, most[leg] - weight, weight)
        if profit <= cheapest or profit > dearest:
            verdicts[row], settled = SKIP if profit <= cheapest else TAKE, settled + 1
    return settled
