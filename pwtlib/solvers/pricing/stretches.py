"""What a state loses on the legs between two core items, which count as one *stretch*.

No item is flipped there, so a state is heavier than the base by the same amount e on all its legs.
It loses what the base loses, plus the rent of e, less e times the multipliers lambda.

Under the speed law that rent is the sum over the legs of R d (1 / (v - nu e) - 1 / v), where v is
the base's speed. As a geometric series in x = nu e / (the last v), its coefficients are the same
for all states. So a state costs the same time however many legs there are.
"""

from collections.abc import Callable

import numpy as np

from ..._support.arrays import Floats, Ints
from ..._support.jit import Records, inline, kernel
from ...costs import Law, added_time, speed
from ..rows import Rows
from .prices import Prices
from .steps import Step, rows_of

TERMS = 16  # of the series. That is exact to the last bit
_SMALL = 0.1  # up to this x
_BLOCK = 2**19  # pairs of a state and a leg that are driven between two looks at the budget


class Stretches:
    """Drives the states of one pruned DP, stretch by stretch."""

    def __init__(
        self,
        rows: Rows,
        law: Law,
        prices: Prices,
        core: Ints,
        base_loss: float,
        check_limits: Callable[[], None],
    ) -> None:
        self.base_loss = base_loss  # what the base has lost on the legs so far
        self._rows = rows
        self._prices = prices
        self._check_limits = check_limits
        self._curve = _CurveRents(rows, law, prices, core) if rows.cost.has_curve else None

    def drive(self, states: Records, step: Step) -> None:
        """Add to each state's loss what it loses on the way to the next core item."""
        series = np.empty(TERMS)
        stretch_loss = expand(self._rows, self._prices, step, series)
        self.base_loss += stretch_loss
        stretch = rows_of(step)
        work = len(states) * len(stretch)
        if work > _BLOCK and not self._curve:  # the series may spare nearly all of that
            work = count_work(self._rows, self._prices, step, states)
        size = 1 + _BLOCK * len(states) // max(work, 1)
        for first in range(0, len(states), size):
            block = states[first : first + size]
            if first:
                self._check_limits()
            if self._curve:
                self._curve.add_rents(stretch, block)
            add_losses(self._rows, self._prices, step, series, stretch_loss, block)


@kernel
def expand(rows: Rows, prices: Prices, step: Step, series: Floats) -> float:
    """Write the coefficients of x, x^2, ... into `series`. Returns the base's loss."""
    series[:] = 0.0
    base_loss = 0.0
    last_speed = speed(rows.cost, prices.loads[step.end - 1])
    for row in range(step.row, step.end):
        if rows.rents[row] > 0:
            base_loss += prices.leg_losses[row]
            time = 1 / speed(rows.cost, prices.loads[row])
            term = rows.rents[row] * time
            for power in range(TERMS):
                term *= last_speed * time
                series[power] += term
    return base_loss


@kernel
def count_work(rows: Rows, prices: Prices, step: Step, states: Records) -> int:
    """The pairs of a state and a leg that `add_losses` visits. The series counts as one leg."""
    x_per_unit = _x_per_unit(rows, prices, step)
    work = 0
    for state in states:
        work += 1 if abs(x_per_unit * state.load) <= _SMALL else step.end - step.row
    return work


@inline
def _x_per_unit(rows: Rows, prices: Prices, step: Step) -> float:
    return rows.cost.nu / speed(rows.cost, prices.loads[step.end - 1])


@kernel
def add_losses(
    rows: Rows, prices: Prices, step: Step, series: Floats, base_loss: float, states: Records
) -> None:
    """Add to each state's loss the base's loss, and the rent of e less the lambdas.

    With a curve nu is 0, so the rent comes out as 0. `_CurveRents` has then added it already.
    """
    x_per_unit = _x_per_unit(rows, prices, step)
    lambdas = prices.price[step.row] - prices.price[step.end]
    for state in states:
        extra = state.load
        x = x_per_unit * extra
        rent = 0.0
        if -_SMALL <= x <= _SMALL:  # Horner's rule, on four terms side by side
            for k in range(TERMS - 4, -1, -4):
                four = series[k] + x * series[k + 1] + x**2 * (series[k + 2] + x * series[k + 3])
                rent = rent * x**4 + four * x
        elif series[0] > 0:  # leg by leg
            for row in range(step.row, step.end):
                lighter = prices.loads[row] + min(extra, 0)
                time = added_time(rows.cost, lighter, abs(extra))
                rent += rows.rents[row] * time * np.sign(extra)
        state.loss += rent - lambdas * extra
        state.loss += base_loss


class _CurveRents:
    """The rent of e under a user's curve, which no kernel can call."""

    def __init__(self, rows: Rows, curve: Law, prices: Prices, core: Ints) -> None:
        self._curve = curve
        self._loads = prices.loads
        # Legs of one stretch with the same load need only one call. The first gets all their rent.
        is_first = np.diff(prices.loads, prepend=-1) > 0
        is_first[core] = True
        self._rents = np.bincount(np.flatnonzero(is_first)[is_first.cumsum() - 1], rows.rents)

    def add_rents(self, stretch: range, states: Records) -> None:
        legs = stretch.start + self._rents[stretch.start : stretch.stop].nonzero()[0]
        extra = states["load"].astype(np.int64, copy=False)
        times = self._curve.increase(self._loads[legs], extra[:, None])
        states["loss"] += times @ self._rents[legs]
