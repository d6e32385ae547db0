"""The paper's exact dynamic program, within a budget. `pwtlib/kernels.py` does the work."""

import math
from collections.abc import Callable

import numpy as np

from .. import kernels
from ..problem import Instance
from .budget import Budget, Outcome
from .rows import check_profits

_STATE_BYTES = 24  # a load, a gain and a tag
_TAG_BYTES = 8


def dp(instance: Instance, budget: Budget, *, column: bool = False) -> Outcome:
    """Item by item along the route, keep the best gain for each weight, unless it is dominated.

    Time is O(n + m W). See notebook 3, or section 3 of the paper. With `column`, the details hold
    the last column.
    """
    return run_dp(instance, budget, lambda best_gain: 0.0, keep_column=column)


def run_dp(
    instance: Instance, budget: Budget, band_width: Callable[[float], float], keep_column: bool
) -> Outcome:
    """Make columns while the budget allows. `band_width` is that of `kernels.columns`."""
    check_profits(instance)
    history = kernels.History()
    sizes: list[int] = []  # of each column, from that of the empty van on
    widths: list[float] = []  # of the bands, for each item decided
    largest = 1

    def next_width(best_gain: float) -> float:
        widths.append(band_width(best_gain))
        return widths[-1]

    for column in kernels.columns(instance, next_width, history):
        size = len(column.loads)
        sizes.append(size)
        largest = max(largest, size)
        if history.items == instance.n_items:
            break
        most = min(2 * size, instance.max_load + 1)  # states in the next column
        memory = _STATE_BYTES * (largest + max(largest, most)) + history_bytes(history, most)
        if not budget.allows(history.items / instance.n_items, memory, f"{size:,} states"):
            break

    # The last state gains most. Trimming may have cost it one band an item.
    order = kernels.route_order(instance)
    undecided = order[history.items :]
    bound = column.gains[-1] + math.fsum(widths)
    if len(undecided):
        bound += kernels.lone_gains(instance)[undecided].sum()

    details: dict[str, object] = {"states": np.array(sizes[1:], dtype=np.int64)}
    if keep_column:
        details["column"] = column.loads / instance.scale, column.gains + instance.empty_benefit
    optimal = len(undecided) == 0 and not any(widths)
    return Outcome(history.packing(column.tags[-1], order), bound, optimal, details)


def history_bytes(history: kernels.History, states: int) -> int:
    """The memory for the stored tags, and to store and prune one more column of this size."""
    return _TAG_BYTES * (history.size + 2 * states)
