"""The part of the model that exactMIP and approxMIP share.

Loads are scaled to [0, 1], and y is a leg's time per distance as a multiple of the empty
vehicle's, so that the solver sees the same magnitudes whatever the size of the weights.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pulp

from ..checks import InputError
from ..problem import Instance
from .budget import Budget
from .preprocess import infer, load_range
from .route import OPEN, TAKE, lay_out, speed_law

MAX_NONZEROS = 3_000_000
_BYTES_PER_NONZERO = 600  # in PuLP and HiGHS together, roughly


class Leg(NamedTuple):
    """A stretch of the route on which the load does not change."""

    row: int  # the last item before it
    rent: float  # when empty
    load: Any
    y: Any
    least: float  # bounds on the load
    most: float


class Model:
    """A PuLP `problem` that minimises -B / `unit`, with a binary `x[row]` for each open item.

    The variables are named after the items' ids. `problem.writeLP(path)` and
    `problem.writeMPS(path)` export it.
    """

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        method: str,
        preprocess: bool,
        per_leg: int,
        per_pair: int = 0,
    ) -> None:
        """`per_leg` and `per_pair` (of a leg and an earlier item) count the method's nonzeros."""
        law = speed_law(instance, method)
        route = self.route = lay_out(instance)
        self.verdicts, self._budget = route.verdicts(), budget
        ends = np.flatnonzero(route.rents > 0)
        size = 2 * instance.n_items + (per_leg + 3) * len(ends) + per_pair * int((ends + 1).sum())
        if size > MAX_NONZEROS or not budget.fits(size * _BYTES_PER_NONZERO):
            raise InputError(
                f"{method} would need up to {size:,} nonzeros, about "
                f"{size * _BYTES_PER_NONZERO / 1e6:,.0f} MB; it takes at most {MAX_NONZEROS:,}, "
                "within memory_limit: use core"
            )
        if law.speed(route.limit) < 1e-3 * instance.v_max:
            raise InputError(f"{method} is unreliable with v_min below v_max / 1000: use core")
        if preprocess:
            infer(route, self.verdicts, budget)

        top = max(route.limit, 1)
        self.drag = law.nu * top / instance.v_max  # at load u, y = 1 / (1 - drag * u)
        self.weights = (route.weights / top).tolist()
        self.error = 0.0  # the most by which the model overstates a packing's cost
        self.problem = pulp.LpProblem(method.replace("-", "_"), pulp.LpMinimize)
        ids = instance.item_ids[route.order]
        self.x = {
            row: self.problem.add_variable(f"x_{ids[row]}", 0, 1, pulp.LpInteger)
            for row in np.flatnonzero(self.verdicts == OPEN).tolist()
        }
        self._legs = self._add_loads(ends.tolist(), top)
        largest = float(route.profits.max(where=route.weights <= route.limit, initial=0.0))
        self.unit = 10.0 ** np.ceil(np.log10(largest) - 4) if largest else 1.0
        self._add_objective()

    def pace(self, load: Any) -> Any:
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
        slope = float(self.drag * self.pace(a) * self.pace(b))
        self.add([(leg.y, 1.0), (leg.load, -slope)], ">=", self.pace(a) - slope * a)

    def add(self, terms: list[tuple[Any, float]], sense: str, bound: float) -> None:
        """Add a constraint, from (variable, coefficient) pairs."""
        total, bound = pulp.lpSum(float(c) * variable for variable, c in terms), float(bound)
        self.problem += (
            total >= bound if sense == ">=" else total <= bound if sense == "<=" else total == bound
        )

    def _add_loads(self, ends: list[int], top: int) -> list[Leg]:
        route = self.route
        least, most = (np.minimum(v, route.limit) / top for v in load_range(route, self.verdicts))
        if self.x:
            self.add([(x, self.weights[row]) for row, x in self.x.items()], "<=", 1 - least[-1])
        legs: list[Leg] = []
        for end in ends:
            low, high = float(least[end]), float(most[end])
            load = self.problem.add_variable(f"load_{len(legs)}", low, high)
            y = self.problem.add_variable(f"y_{len(legs)}", self.pace(low), self.pace(high))
            rows = range(legs[-1].row + 1 if legs else 0, end + 1)
            terms = [(self.x[row], -self.weights[row]) for row in rows if row in self.x]
            terms += [(load, 1.0)] + [(leg.load, -1.0) for leg in legs[-1:]]
            self.add(terms, "==", low - (legs[-1].least if legs else 0.0))
            legs.append(Leg(end, route.rents[end] / route.instance.v_max, load, y, low, high))
        return legs

    def _add_objective(self) -> None:
        route = self.route
        # Solvers and file formats disagree about constants, so a fixed variable carries ours.
        constant = route.profits[self.verdicts == TAKE].sum() + route.instance.empty_benefit
        constant += sum(leg.rent for leg in self._legs)
        terms = [(self.problem.add_variable("one", 1, 1), -constant)]
        terms += [(x, -route.profits[row]) for row, x in self.x.items()]
        terms += [(leg.y, leg.rent) for leg in self._legs]
        self.problem += pulp.lpSum(float(c / self.unit) * variable for variable, c in terms)
