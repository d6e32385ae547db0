"""Weights as whole numbers, so that loads are summed and compared exactly.

Whole weights, and weights with up to nine decimals, count as they are written. So does a capacity
of up to 12 digits. A float32 of up to six digits counts as the decimal that it prints as.

Computed numbers count as the decimals within `NOISE` of them, and other weights are rounded up at
the 18th digit of their sum. The capacity then gains 2 * `NOISE`, so that no packing that fits is
shut out, as long as (the number of packed items) x (the sum of all weights) < 1e7 x (the capacity).
Weights so large that the unit exceeds `NOISE` times the capacity are refused.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ._support.arrays import Bools, Floats, Ints, Numbers
from ._support.checks import MAX_LOAD, InputError

NOISE = 1e-10  # the share of a computed weight or capacity that may be rounding error
_SCALES = [10**decimals for decimals in range(10)]


class WholeWeights(NamedTuple):
    units: Ints  # the weights times `scale`
    scale: int  # a power of ten
    capacity: Fraction  # times `scale`


class _Rounded(NamedTuple):
    units: Numbers
    scale: int
    slack: float  # the share by which rounding may have raised a sum. The capacity gets it too


def whole_weights(weights: Numbers, capacity: float) -> WholeWeights:
    """Raises InputError if 64 bits cannot hold the loads, or rounding could decide what fits."""
    if weights.dtype.kind == "f":
        rounded = _round(weights.astype(float, copy=False))
    else:
        rounded = _Rounded(weights, scale=1, slack=0.0)
    _check_sum(rounded.units)
    room = Fraction(capacity if isinstance(capacity, int) else f"{capacity:.15g}") * rounded.scale
    if rounded.slack > NOISE and room < 1 / NOISE:
        is_coarse = rounded.scale > _SCALES[-1] or not _is_near(weights, rounded.scale).all()
        if is_coarse:
            cause = "the capacity is too small to round these weights: round them"
            raise InputError(cause, "weights")

    is_computed = isinstance(capacity, float) and float(f"{capacity:.12g}") != capacity
    if is_computed and _is_near(np.array(capacity), rounded.scale):
        room = max(room, Fraction(round(room)))
    room = max(room, Fraction(int(room * (1 + Fraction(rounded.slack)))))
    return WholeWeights(rounded.units.astype(np.int64, copy=False), rounded.scale, room)


def _round(weights: Floats) -> _Rounded:
    """Try three readings in turn, each with as few decimals as it can."""
    # 1. They were typed, with at most nine decimals.
    for scale in _SCALES:
        units = np.rint(weights * scale)
        last_bits = np.where(units < 1e10, 1e-15 * weights, 0.0)  # as in 0.1 + 0.2
        if (np.abs(units / scale - weights) <= last_bits).all() and _fits(units, scale):
            is_long = scale > 1 and units.max() >= 1e14  # a float has no more digits to trust
            return _Rounded(units, scale, 1e-14 if is_long else 0.0)
    # 2. They were computed, and would have such decimals but for that computation's errors.
    for scale in _SCALES:
        units = np.rint(weights * scale)
        if _is_near(weights, scale).all() and _fits(units, scale):
            return _Rounded(units, scale, 2 * NOISE)
    # 3. They are rounded up, as finely as 64 bits allow.
    scale = 10 ** int(np.clip(18 - np.log10(weights.sum()), 0, 18))
    return _Rounded(np.ceil(weights * scale), scale, 2 * NOISE)


def _fits(units: Floats, scale: int) -> bool:
    """No scale is coarser than 1, so there `_check_sum` has the last word."""
    return scale == 1 or bool(units.sum() <= MAX_LOAD)


def _is_near(values: Numbers, scale: int) -> Bools:
    """Whether only the error of a computation, or of a float32, parts values from whole units."""
    units = np.rint(values * float(scale))
    is_close = np.abs(units / scale - values) <= np.minimum(NOISE * values, 1e-3 / scale)
    as_float32 = np.float64(np.float32(np.minimum(units, 1e6) / scale))
    near: Bools = is_close | ((units < 1e6) & (as_float32 == values))
    return near


def _check_sum(units: Numbers) -> None:
    rough = float(units.sum(dtype=np.float64))  # first, since the exact sum might wrap around
    if rough > 1.5 * MAX_LOAD or int(units.astype(np.int64, copy=False).sum()) > MAX_LOAD:
        limit = f"loads are 64-bit integers and the limit is 2^62 = {MAX_LOAD:,}"
        raise InputError(f"weights sum to {rough:.3g}, but {limit}: use a coarser unit", "weights")
