"""exactMIP: our construction of the exact mixed-integer baseline in the paper's Table 1."""

from typing import Any

import numpy as np

from .. import checks
from ..problem import Instance
from .budget import Budget, Outcome
from .mip import Model
from .mip_solver import solve_model


def exact_mip(
    instance: Instance,
    budget: Budget,
    *,
    cuts: int = 100,
    preprocess: bool = True,
    solver: Any = None,
) -> Outcome:
    """Solve `build`'s model with HiGHS, or with another PuLP `solver`."""
    return solve_model(build(instance, cuts, preprocess, budget), budget, solver)


def build(
    instance: Instance, cuts: int = 100, preprocess: bool = True, budget: Budget | None = None
) -> Model:
    """A model that is exact wherever x is whole.

    On each leg, speed times y is 1. That has the products z = x y, which McCormick's four
    inequalities make linear. They give a weak relaxation, so y is also held above `cuts` tangents.
    """
    cuts = checks.whole("cuts", cuts, 0)
    model = Model(
        instance, budget or Budget("exact-mip"), "exact-mip", preprocess, 2 * cuts + 1, 11
    )
    for number, leg in enumerate(model.legs()):
        y, low, high = leg.y, model.pace(leg.least), model.pace(leg.most)
        speed_times_y = [(y, 1 / low)]
        for row, x in model.x.items():
            if row > leg.row:
                break
            z = model.problem.add_variable(f"z_{number}_{row}", 0, high)
            model.add([(z, 1), (x, -low)], ">=", 0)
            model.add([(z, 1), (x, -high)], "<=", 0)
            model.add([(z, 1), (y, -1), (x, -high)], ">=", -high)
            model.add([(z, 1), (y, -1), (x, -low)], "<=", -low)
            speed_times_y.append((z, -model.drag * model.weights[row]))
        model.add(speed_times_y, "==", 1)
        for load in np.unique(np.linspace(leg.least, leg.most, cuts)):
            model.add_line(leg, load, load)
    return model
