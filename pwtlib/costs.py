"""Cost per distance as a function of the load: the paper's speed law, or a user's own curve.

Loads are in an instance's whole weight units. The renting rate is not included.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .checks import MAX_LOAD, MAX_VALUE, Floats, InputError, Ints


class SpeedLaw:
    """Time per distance, t(u) = 1 / v(u), where v falls linearly from v_max to v_min."""

    def __init__(self, v_min: float, v_max: float, capacity: Fraction) -> None:
        self.nu = (v_max - v_min) / float(capacity)
        # Speeds are counted up from the heaviest whole load, so that nothing cancels near it.
        self.full = min(int(capacity), MAX_LOAD)
        self.slowest = v_min + self.nu * float(capacity - self.full)
        self.empty, self.dearest = 1 / v_max, 1 / v_min

    def speed(self, loads: Any) -> Floats:
        """v(loads)."""
        return self.slowest + self.nu * (self.full - loads)

    def increase(self, loads: Any, weight: Any) -> Floats:
        """t(loads + weight) - t(loads), without cancellation."""
        return self.nu * weight / (self.speed(loads) * self.speed(loads + weight))


class Curve:
    """A user's function of the load, checked on a grid to be increasing and convex."""

    def __init__(
        self, function: Callable[..., Any], capacity: Fraction, scale: int, max_load: int
    ) -> None:
        if not callable(function):
            raise InputError(f"cost must be a function of the load, not {function!r}", "cost")
        self.function, self.scale = function, scale
        full = min(int(capacity), MAX_LOAD)
        grid = np.array(sorted({full * step // 1024 for step in range(1025)}))
        try:
            self.at(np.append(grid, 0))  # at least two loads
        except InputError as error:
            if error.__cause__:  # the call itself failed: perhaps it takes one load at a time
                self.function = np.vectorize(function, otypes=[float])
        values = self.at(grid)
        self.empty, self.dearest = float(values[0]), float(np.abs(values).max())

        rises, steps, noise = np.diff(values), np.diff(grid), 1e-12 * self.dearest
        bends = rises[1:] - rises[:-1] * (steps[1:] / steps[:-1])
        for name, change in (("increasing", rises), ("convex", bends)):
            if (change < -noise).any():
                where = grid[np.argmax(change < -noise) + 1] / scale
                raise InputError(f"cost must be {name}, but is not near load {where:g}", "cost")

    def at(self, loads: Ints) -> Floats:
        """The function's values."""
        real = np.ravel(loads) / self.scale
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.function(real.copy()), dtype=np.float64)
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
        if np.size(loads + weight) == 0:
            return np.zeros(np.shape(loads + weight))
        return self.at(loads + weight) - self.at(loads)
