"""The part of the model that exactMIP and approxMIP share.

Loads are scaled to [0, 1], and y is a leg's time per distance as a multiple of the empty
vehicle's, so that the solver sees the same magnitudes whatever the size of the weights.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pulp

from ..._support.checks import InputError
from ...costs import speed
from ...problem import Instance
from ..budget import Budget
from ..preprocess import infer, load_range
from ..rows import OPEN, TAKE, lay_out, require_speed_law

MAX_NONZEROS = 3_000_000
_BYTES_PER_NONZERO = 600  # in PuLP and HiGHS together, roughly


class Leg(NamedTuple):
    """A stretch of the route on which the load does not change."""

    row: int  # the last item before it
    rent: float  # when empty
    load: pulp.LpVariable
    y: pulp.LpVariable
    least: float  # bounds on the load
    most: float


class Nonzeros(NamedTuple):
    """What a method adds to the shared model."""

    per_leg: int
    per_pair: int  # of a leg and an earlier item


class Model:
    """A PuLP `problem` that minimises -B / `unit`, with a binary `x[row]` for each open item.

    The variables are named after the items' ids. `problem.writeLP` and `writeMPS` export it.
    """

    def __init__(
        self, instance: Instance, budget: Budget, method: str, preprocess: bool, nonzeros: Nonzeros
    ) -> None:
        require_speed_law(instance, method)
        self.instance = instance
        self.rows = rows = lay_out(instance)
        self.status = rows.first_status()
        self._budget = budget
        self._check_limits(method, nonzeros)
        if preprocess:
            infer(rows, self.status, budget)

        top = max(rows.limit, 1)
        self.drag = rows.cost.nu * top / instance.v_max  # at load u, y = 1 / (1 - drag * u)
        self.weights: list[float] = (rows.weights / top).tolist()
        self.error = 0.0  # the most by which the model overstates a packing's cost
        largest = float(rows.profits.max(where=rows.weights <= rows.limit, initial=0.0))
        self.unit = 10.0 ** np.ceil(np.log10(largest) - 4) if largest else 1.0

        self.problem = pulp.LpProblem(method.replace("-", "_"), pulp.LpMinimize)
        ids = instance.item_ids[rows.order]
        self.x = {
            row: self.problem.add_variable(f"x_{ids[row]}", 0, 1, pulp.LpInteger)
            for row in np.flatnonzero(self.status == OPEN).tolist()
        }
        self._legs = self._add_loads(np.flatnonzero(rows.rents > 0).tolist(), top)
        self._add_objective()

    def _check_limits(self, method: str, nonzeros: Nonzeros) -> None:
        rows = self.rows
        ends = np.flatnonzero(rows.rents > 0)
        pairs = int((ends + 1).sum())
        size = 2 * len(rows.rents) + (nonzeros.per_leg + 3) * len(ends) + nonzeros.per_pair * pairs
        if size > MAX_NONZEROS or not self._budget.fits(size * _BYTES_PER_NONZERO):
            need = f"{size:,} nonzeros, about {size * _BYTES_PER_NONZERO / 1e6:,.0f} MB"
            limit = f"it takes at most {MAX_NONZEROS:,}, within memory_limit: use core"
            raise InputError(f"{method} would need up to {need}; {limit}")
        if speed(rows.cost, rows.limit) < 1e-3 * self.instance.v_max:
            raise InputError(f"{method} is unreliable with v_min below v_max / 1000: use core")

    def _add_objective(self) -> None:
        profits = self.rows.profits
        constant = profits[self.status == TAKE].sum() + self.instance.empty_benefit
        constant += sum(leg.rent for leg in self._legs)
        # Solvers and file formats disagree about constants, so a fixed variable carries ours.
        terms = [(self.problem.add_variable("one", 1, 1), -constant)]
        terms += [(x, -profits[row]) for row, x in self.x.items()]
        terms += [(leg.y, leg.rent) for leg in self._legs]
        self.problem += pulp.lpSum(float(factor / self.unit) * x for x, factor in terms)

    def pace(self, load: float) -> float:
        """The true y at a scaled load."""
        return 1 / (1 - self.drag * load)

    def legs(self) -> Iterator[Leg]:
        """The legs, for as long as the budget lasts."""
        for done, leg in enumerate(self._legs):
            if not self._budget.allows(done / len(self._legs), note="building the model"):
                return
            yield leg

    def add_line(self, leg: Leg, a: float, b: float) -> None:
        """Hold y above the line that meets the curve at loads a and b: a chord, or a tangent."""
        self.problem += leg.y >= self.pace(a) * (1 + self.drag * self.pace(b) * (leg.load - a))

    def _load(self, some: Iterable[int]) -> pulp.LpAffineExpression:
        return pulp.lpSum(self.weights[row] * self.x[row] for row in some if row in self.x)

    def _add_loads(self, ends: list[int], top: int) -> list[Leg]:
        rows = self.rows
        least, most = (np.minimum(load_range(rows, self.status), rows.limit) / top).tolist()
        if self.x:
            self.problem += self._load(self.x) <= 1 - least[-1]
        legs: list[Leg] = []
        for end in ends:
            low, high = least[end], most[end]
            load = self.problem.add_variable(f"load_{len(legs)}", low, high)
            y = self.problem.add_variable(f"y_{len(legs)}", self.pace(low), self.pace(high))
            first = legs[-1].row + 1 if legs else 0
            before = legs[-1].load - legs[-1].least if legs else 0
            self.problem += load - low == before + self._load(range(first, end + 1))
            legs.append(Leg(end, rows.rents[end] / self.instance.v_max, load, y, low, high))
        return legs
