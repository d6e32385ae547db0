"""exactMIP: our construction of the exact mixed-integer baseline in the paper's Table 1."""

from typing import Any

import numpy as np
import pulp

from .. import checks
from ..problem import Instance
from .budget import Budget, Outcome
from .mip.backends import solve_model
from .mip.model import Model


def exact_mip(
    instance: Instance, budget: Budget, cuts: int = 100, preprocess: bool = True, solver: Any = None
) -> Outcome:
    """Solve `build`'s model with HiGHS, or with another PuLP `solver`."""
    return solve_model(build(instance, cuts, preprocess, budget), budget, solver)


def build(
    instance: Instance, cuts: int = 100, preprocess: bool = True, budget: Budget | None = None
) -> Model:
    """A model that is exact wherever x is whole.

    On each leg, speed times y is 1. That has the products z = x y, which McCormick's four
    inequalities make linear. They give a weak relaxation, so y is also held above `cuts` tangents.
    Returns the `Model`. Raises InputError for a cost curve, or beyond the size limits.

    >>> len(build(Instance([10], [0, 0], [50, 40], [2, 3], 4, 0.1), cuts=5).x)
    2
    """
    cuts, budget = checks.whole("cuts", cuts, 0), budget or Budget("exact-mip")
    model = Model(instance, budget, "exact-mip", preprocess, 2 * cuts + 1, 11)
    for number, leg in enumerate(model.legs()):
        y, low, high, slowdowns = leg.y, model.pace(leg.least), model.pace(leg.most), []
        for row, x in (pair for pair in model.x.items() if pair[0] <= leg.row):
            z = model.problem.add_variable(f"z_{number}_{row}", 0, high)
            model.problem += z >= low * x
            model.problem += z <= high * x
            model.problem += z >= y - high * (1 - x)
            model.problem += z <= y - low * (1 - x)
            slowdowns.append(model.drag * model.weights[row] * z)
        model.problem += (1 / low) * y - pulp.lpSum(slowdowns) == 1
        for load in np.unique(np.linspace(leg.least, leg.most, cuts)).tolist():
            model.add_line(leg, load, load)
    return model
