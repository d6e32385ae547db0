"""approxMIP: our construction of the piecewise linear baseline in the paper's Table 1.

Notebook 7 builds it.
"""

import numpy as np
import pulp

from .._support import checks
from ..problem import Instance
from .budget import Budget, Outcome
from .mip.backends import solve_model
from .mip.model import Model, Nonzeros


def approx_mip(
    instance: Instance,
    budget: Budget,
    segments: int = 100,
    tangents: bool = False,
    preprocess: bool = True,
    solver: pulp.LpSolver | None = None,
) -> Outcome:
    """Solve `build`'s model with HiGHS, or with another PuLP `solver`."""
    return solve_model(build(instance, segments, tangents, preprocess, budget), budget, solver)


def build(
    instance: Instance,
    segments: int = 100,
    tangents: bool = False,
    preprocess: bool = True,
    budget: Budget | None = None,
) -> Model:
    """A model in which each leg's y lies above the chords of 1 / v on equal `segments`.

    Chords overstate the cost, so their largest error is added to the upper bound. With `tangents`
    in their place the model understates it, and its own optimum is a tighter bound.

    Parameters
    ----------
    instance : Instance
        With the paper's speed law.
    segments : int
        On each leg.
    tangents : bool
        Whether to use tangents in place of chords.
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
    >>> len(build(Instance([10], [0, 0], [50, 40], [2, 3], 4, 0.1), segments=5).x)
    2
    """
    segments = checks.whole("segments", segments, 1)
    nonzeros = Nonzeros(per_leg=2 * segments + 2, per_pair=0)
    model = Model(instance, budget or Budget("approx-mip"), "approx-mip", preprocess, nonzeros)
    for leg in model.legs():
        loads = np.unique(np.linspace(leg.least, leg.most, segments + 1)).tolist()
        for a, b in zip(loads, loads if tangents else loads[1:]):
            model.add_line(leg, a, b)
        if not tangents and len(loads) > 1:  # the last chord lies furthest above the curve
            rise = model.pace(loads[-1]) ** 0.5 - model.pace(loads[-2]) ** 0.5
            model.error += leg.rent * rise**2
    return model
