"""Cost per distance as a function of the load: the paper's speed law, or a user's own curve.

Loads are in an instance's whole weight units. The renting rate is not included.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .checks import MAX_LOAD, MAX_VALUE, Floats, InputError, Ints

_STEPS = 4096  # a curve is first sampled in this many equal steps
_KINK = 0.03  # and then more finely, wherever its slope grows by this share in one step
_FINEST = 2**-30  # of the greatest load: over a shorter step, a slope is mostly rounding

CostFunction = Callable[..., Any]


class Shape(NamedTuple):
    """A cost as kernels see it: the speed law's numbers, or with `nu` = 0 a table of slopes."""

    slowest: float  # the speed at load `full`, from which we count so that nothing cancels there
    nu: float  # the speed lost for each unit of load
    full: int
    knots: Floats = np.empty(0)
    slopes: Floats = np.empty(0)  # a curve's, at the loads `knots`


def speed(shape: Shape, load: Any) -> Any:
    """v(load). This and `added_time` serve both NumPy and the kernels."""
    return shape.slowest + shape.nu * (shape.full - load)


def added_time(shape: Shape, load: Any, weight: Any) -> Any:
    """1 / v(load + weight) - 1 / v(load) for a weight >= 0, without cancellation."""
    slowdown, after = shape.nu * weight, speed(shape, load + weight)
    return slowdown / (after * (after + slowdown))


class SpeedLaw:
    """Time per distance, t(u) = 1 / v(u), where v falls linearly from v_max to v_min."""

    def __init__(self, v_min: float, v_max: float, capacity: Fraction) -> None:
        nu, full = (v_max - v_min) / float(capacity), min(int(capacity), MAX_LOAD)
        self.shape = Shape(v_min + nu * float(capacity - full), nu, full)
        self.empty, self.dearest = 1 / v_max, 1 / v_min

    def increase(self, loads: Any, weight: Any) -> Floats:
        """t(loads + weight) - t(loads)."""
        return added_time(self.shape, loads, weight)


class Curve:
    """A user's function of the load, checked on a grid to be increasing and convex."""

    def __init__(
        self, function: Callable[..., Any], capacity: Fraction, scale: int, max_load: int
    ) -> None:
        if not callable(function):
            raise InputError(f"cost must be a function of the load, not {function!r}", "cost")
        self.function, self.scale = function, scale
        full = min(int(capacity), MAX_LOAD)
        grid = np.arange(0, max_load, max(1, max_load // _STEPS))
        grid = np.r_[grid, max_load : full : max(1, full // _STEPS), full]
        try:
            self.at(np.append(grid, 0))  # at least two loads
        except InputError as error:
            if error.__cause__:  # the call itself failed: perhaps it takes one load at a time
                self.function = np.vectorize(function, otypes=[float])
        while True:
            slopes, kinked = self._check(grid)
            steps = np.diff(grid)
            coarse = kinked & (steps > max(1, _FINEST * max_load)) & (grid[1:] <= max_load)
            if not coarse.any():
                break
            eighths = (steps[coarse, None] * np.arange(0.125, 1, 0.125)).astype(np.int64)
            grid = np.sort(np.append(grid, np.unique(grid[:-1][coarse, None] + eighths)))
            grid = grid[np.diff(grid, prepend=-1) > 0]
        knots = np.r_[-1.0, grid[:-1] + steps / 2, 2.0 * full + 1]  # flat beyond both ends
        slopes = np.maximum.accumulate(np.r_[0.0, slopes, 0.0])
        self.shape = Shape(1.0, 0.0, max_load, knots, np.r_[slopes[1], slopes[1:]])

    def _check(self, grid: Ints) -> tuple[Floats, Any]:
        """The slope of each step of the grid, and whether a kink lies in it or next to it."""
        values, steps = self.at(grid), np.diff(grid)
        sizes = np.maximum.accumulate(np.abs(values))
        self.empty, self.dearest = float(values[0]), float(sizes[-1])
        slopes = np.diff(values) / steps
        # What rounding can do to a slope. A steep end must not excuse a fault near the start.
        noise = np.minimum(1e-12 * self.dearest, 1e-6 * sizes[1:]) + 1e-15 * slopes * grid[1:]
        least, most = slopes - noise / steps, slopes + noise / steps
        for name, bad in (("increasing", most < 0), ("convex", most < np.fmax.accumulate(least))):
            if bad.any():
                where = grid[bad.argmax()] / self.scale
                raise InputError(f"cost must be {name}, but is not near load {where:g}", "cost")
        jumps = least[1:] > (1 + _KINK) * most[:-1]
        return slopes, (np.r_[jumps, False] | np.r_[False, jumps])[: len(steps)]

    def at(self, loads: Ints) -> Floats:
        """The function's values."""
        real = np.ravel(loads) / self.scale
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.function(real.copy()) if real.size else real, np.float64)
            values = values.reshape(real.shape)
        except MemoryError:
            raise
        except Exception as error:
            raise InputError(f"cost failed on a load within capacity: {error!r}", "cost") from error
        if not (fine := np.abs(values) <= MAX_VALUE).all():
            bad = np.argmin(fine)
            raise InputError(f"cost is {values[bad]} at load {real[bad]:g}", "cost")
        return values.reshape(np.shape(loads))

    def increase(self, loads: Any, weight: Any) -> Floats:
        """cost(loads + weight) - cost(loads)."""
        return self.at(loads + weight) - self.at(loads)


Law = SpeedLaw | Curve
