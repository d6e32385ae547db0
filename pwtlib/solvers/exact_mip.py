"""exactMIP: our construction of the exact mixed-integer baseline in the paper's Table 1.

Notebook 7 builds it.
"""

import numpy as np
import pulp

from .._support import checks
from ..problem import Instance
from .budget import Budget, Outcome
from .mip.backends import solve_model
from .mip.model import Model, Nonzeros


def exact_mip(
    instance: Instance,
    budget: Budget,
    cuts: int = 100,
    preprocess: bool = True,
    solver: pulp.LpSolver | None = None,
) -> Outcome:
    """Solve `build`'s model with HiGHS, or with another PuLP `solver`."""
    return solve_model(build(instance, cuts, preprocess, budget), budget, solver)


def build(
    instance: Instance, cuts: int = 100, preprocess: bool = True, budget: Budget | None = None
) -> Model:
    """A model that is exact wherever x is whole.

    On each leg, speed times y is 1. That has the products z = x y, which McCormick's four
    inequalities make linear. They give a weak relaxation, so y is also held above `cuts` tangents.

    Parameters
    ----------
    instance : Instance
        With the paper's speed law.
    cuts : int
        Tangents on each leg.
    preprocess : bool
        Whether to settle the unprofitable and the compulsory items first.
    budget : Budget, optional
        Limits on the building, when `solve` calls this.

    Returns
    -------
    Model
        Its `problem` is a PuLP problem that minimises -B / `unit`.

    Raises
    ------
    InputError
        For a cost curve, or beyond the size limits.

    Examples
    --------
    >>> len(build(Instance([10], [0, 0], [50, 40], [2, 3], 4, 0.1), cuts=5).x)
    2
    """
    cuts = checks.whole("cuts", cuts, 0)
    nonzeros = Nonzeros(per_leg=2 * cuts + 1, per_pair=11)
    model = Model(instance, budget or Budget("exact-mip"), "exact-mip", preprocess, nonzeros)
    for number, leg in enumerate(model.legs()):
        y = leg.y
        low, high = model.pace(leg.least), model.pace(leg.most)
        slowdowns = []
        for row, x in model.x.items():
            if row > leg.row:
                break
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
