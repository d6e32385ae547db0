"""t(u), the cost per distance at load u: the paper's speed law, or a user's own curve.

Loads are in an instance's whole weight units. The renting rate is not included. Notebook 1 explains
the speed law, and notebook 9 uses a curve.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Bools, Floats, Ints, Numbers
from ._support.checks import MAX_LOAD, MAX_VALUE, InputError
from .whole_weights import WholeWeights

_STEPS = 4096  # a curve is first sampled in this many equal steps
_KINK = 0.03  # and then more finely, wherever its slope grows by this share in one step
_FINEST = 2**-30  # of the greatest load: over a shorter step, a slope is mostly rounding
_FEW = 33  # loads at which a curve is sampled again, whenever a packing is scored

CostFunction = Callable[[Floats], ArrayLike] | Callable[[float], float]
Loads = float | Numbers


class CostModel(NamedTuple):
    """A cost as kernels see it: the speed law's numbers, or a table of a curve's slopes."""

    slowest: float  # the speed at load `full`, from which we count so that nothing cancels there
    nu: float  # the speed lost for each unit of load
    full: int
    has_curve: bool = False  # then `nu` is 0
    knots: Floats = np.empty(0)
    slopes: Floats = np.empty(0)  # a curve's, at the loads `knots`


def speed(cost: CostModel, load: float) -> float:
    """v(load). This and `added_time` are compiled into kernels, and also work on arrays."""
    return cost.slowest + cost.nu * (cost.full - load)


def added_time(cost: CostModel, load: float, weight: float) -> float:
    """1 / v(load + weight) - 1 / v(load) for a weight >= 0, without cancellation."""
    slowdown = cost.nu * weight
    after = speed(cost, load + weight)
    return slowdown / (after * (after + slowdown))


_added_times = cast(Callable[[CostModel, Loads, Loads], Floats], added_time)


class SpeedLaw:
    """Time per distance, t(u) = 1 / v(u), where v falls linearly from v_max to v_min."""

    def __init__(self, v_min: float, v_max: float, capacity: Fraction) -> None:
        nu = (v_max - v_min) / float(capacity)
        full = min(int(capacity), MAX_LOAD)
        self.model = CostModel(v_min + nu * float(capacity - full), nu, full)
        self.empty = 1 / v_max  # t(0)
        self.dearest = 1 / v_min

    def at(self, loads: Loads) -> Floats:
        """t(loads)."""
        return self.empty + self.increase(0, loads)

    def increase(self, loads: Loads, weight: Loads) -> Floats:
        """t(loads + weight) - t(loads)."""
        return _added_times(self.model, loads, weight)

    def check_unchanged(self, thoroughly: bool = False) -> None:
        """Unlike a `Curve`, the speed law cannot change."""


class _Samples(NamedTuple):
    """A curve on a grid of loads. The last two arrays have an entry for each step of the grid."""

    values: Floats  # at each load
    dearest: float
    slopes: Floats
    is_kinked: Bools  # whether a kink lies in the step or next to it


class Curve:
    """A user's function of the load, checked on a grid to be increasing and convex."""

    def __init__(
        self, function: CostFunction, capacity: float, whole: WholeWeights, max_load: int
    ) -> None:
        if not callable(function):
            raise InputError(f"cost must be a function of the load, not {function!r}", "cost")
        self.function = cast(Callable[[Floats], ArrayLike], function)
        self.capacity = capacity
        # Rounded weights get a little more room. As in the speed law, that counts as a full load.
        is_widened = float(whole.capacity / whole.scale) > capacity
        self.scale = float(whole.capacity) / capacity if is_widened else whole.scale
        full = min(int(whole.capacity), MAX_LOAD)
        possible = np.arange(0, max_load, max(1, max_load // _STEPS))
        beyond = np.arange(max_load, full, max(1, full // _STEPS))
        grid = np.concatenate([possible, beyond, [full]])
        if not self._takes_arrays(grid):
            self.function = np.vectorize(function, otypes=[float])

        samples = self._sample(grid)
        while len(finer := _finer_at_kinks(grid, samples.is_kinked, max_load)) > len(grid):
            grid = finer
            samples = self._sample(grid)
        self.empty = float(samples.values[0])  # t(0)
        self.dearest = samples.dearest
        self.model = _table_of_slopes(grid, samples.slopes, max_load)
        few = grid[np.linspace(0, len(grid) - 1, _FEW).astype(int)]
        self._as_made = {True: (grid, samples.values), False: (few, self.at(few))}

    def check_unchanged(self, thoroughly: bool = False) -> None:
        """Raises InputError if the function now gives other values: at a few loads, or at all."""
        loads, before = self._as_made[thoroughly]
        now = self.at(loads)
        if (is_other := np.abs(now - before) > 1e-12 * self.dearest).any():
            k = is_other.argmax()
            raise InputError(
                f"cost has changed since its instance was made: at load {loads[k] / self.scale:g} "
                f"it was {before[k]:.12g} and is {now[k]:.12g}. It reads a variable that has "
                "changed, so bind that, as in `lambda load, a=a: a * load`, or make a new instance",
                "cost",
            )

    def at(self, loads: Loads) -> Floats:
        """t(loads)."""
        real = np.ravel(loads) / self.scale
        np.minimum(real, self.capacity, out=real)
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.function(real) if real.size else real, np.float64)
            values = values.reshape(real.shape)
        except MemoryError:
            raise
        except Exception as error:
            raise InputError(f"cost failed on a load within capacity: {error!r}", "cost") from error
        is_fine = np.abs(values) <= MAX_VALUE
        if not is_fine.all():
            bad = np.argmin(is_fine)
            load = np.ravel(loads)[bad] / self.scale  # the function may have changed `real`
            raise InputError(f"cost is {values[bad]} at load {load:g}", "cost")
        return values.reshape(np.shape(loads))

    def increase(self, loads: Loads, weight: Loads) -> Floats:
        """t(loads + weight) - t(loads)."""
        return self.at(np.add(loads, weight)) - self.at(loads)

    def _takes_arrays(self, grid: Ints) -> bool:
        try:
            self.at(np.append(grid, 0))  # at least two loads
        except InputError as error:
            return error.__cause__ is None  # or else the call itself failed
        return True

    def _sample(self, grid: Ints) -> _Samples:
        """Raises InputError if the curve falls or bends down by more than rounding."""
        values = self.at(grid)
        steps = np.diff(grid)
        slopes = np.diff(values) / steps
        sizes = np.maximum.accumulate(np.abs(values))
        # What rounding can do to a slope. A steep end must not excuse a fault near the start.
        noise = np.minimum(1e-12 * sizes[-1], 1e-6 * sizes[1:]) + 1e-15 * slopes * grid[1:]
        least = slopes - noise / steps
        most = slopes + noise / steps
        for name, bad in (("increasing", most < 0), ("convex", most < np.fmax.accumulate(least))):
            if bad.any():
                where = grid[bad.argmax()] / self.scale
                raise InputError(f"cost must be {name}, but is not near load {where:g}", "cost")
        jumps = least[1:] > (1 + _KINK) * most[:-1]
        is_kinked = np.append(jumps, False) | np.append(False, jumps)
        return _Samples(values, float(sizes[-1]), slopes, is_kinked[: len(steps)])


def _finer_at_kinks(grid: Ints, is_kinked: Bools, max_load: int) -> Ints:
    """The grid with each step at a kink cut into eight."""
    steps = np.diff(grid)
    coarse = is_kinked & (steps > max(1, _FINEST * max_load)) & (grid[1:] <= max_load)
    if not coarse.any():
        return grid
    eighths = (steps[coarse, None] * np.arange(0.125, 1, 0.125)).astype(np.int64)
    finer = np.sort(np.append(grid, grid[:-1][coarse, None] + eighths))
    return finer[np.diff(finer, prepend=-1) > 0]


def _table_of_slopes(grid: Ints, slopes: Floats, max_load: int) -> CostModel:
    """Each step's slope at its middle, never falling, and flat beyond both ends."""
    middles = grid[:-1] + np.diff(grid) / 2
    knots = np.concatenate([[-1.0], middles, [2.0 * grid[-1] + 1]])
    rising = np.maximum.accumulate(np.concatenate([[0.0], slopes, [0.0]]))
    rising[0] = rising[1]
    return CostModel(slowest=1.0, nu=0.0, full=max_load, has_curve=True, knots=knots, slopes=rising)


Law = SpeedLaw | Curve
