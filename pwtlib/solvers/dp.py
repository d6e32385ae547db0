"""The paper's exact dynamic program."""

from ..problem import Instance
from .budget import Budget, Outcome
from .sweep.columns import sweep


def dp(instance: Instance, budget: Budget, *, column: bool = False) -> Outcome:
    """Item by item along the route, keep the best gain for each weight, unless it is dominated.

    A state (k, g) that takes an item of weight w and profit p, at distance d from the end,
    becomes (k + w, g + p - R d (t(k + w) - t(k))). A state is dominated if a lighter one gains
    as much. Time is O(m W). See section 3 of the paper.

    The details hold `states`, the size of the column after each item. With `column=True` they
    also hold `column`, the weights and benefits of the last column.
    """
    return sweep(instance, budget, 0.0, column)
