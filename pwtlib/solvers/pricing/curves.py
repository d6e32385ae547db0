"""Pricing with a user's cost curve, which no kernel can call."""

import numpy as np

from ...checks import Floats, Ints
from ...costs import Curve
from ..rows import Rows


def lambdas(rows: Rows, shares: Floats, mu: float) -> Floats:
    """Each leg's lambda in the relaxation.

    On a kink, the load only says that lambda lies between two slopes. But a fractional item's
    price is its profit per weight, which fixes the sum of the lambdas up to the next such item.
    """
    loads, nudge = (shares * rows.weights).cumsum(), 1e-12 * rows.limit
    low, high = (
        rows.rents * np.interp(loads + side, rows.shape.knots, rows.shape.slopes)
        for side in (-nudge, nudge)
    )
    fractional = (shares > 0) & (shares < 1)
    falls = -np.diff(rows.profits[fractional] / rows.weights[fractional], append=mu)
    part = fractional.cumsum()  # of the route, numbered by the fractional items before it
    least, spread = (np.bincount(part, side, len(falls) + 1)[1:] for side in (low, high - low))
    blend = np.clip(falls - least, 0, spread) / np.where(spread > 0, spread, 1)
    return low + np.append(0, blend)[part] * (high - low)


def leg_losses(curve: Curve, rents: Floats, loads: Ints, lambdas: Floats, rows: Rows) -> Floats:
    """How far each leg's cost lies above the highest line of slope lambda that stays under it.

    The search is ternary, as the costs of neighbouring loads may differ by less than rounding.
    """
    low, high = np.zeros_like(loads), np.full_like(loads, rows.limit)
    while (low < high).any():
        left = low + (high - low) // rows.unit // 3 * rows.unit
        right = high - (left - low)
        further = lambdas * (right - left) > rents * curve.increase(left, right - left)
        low = np.where(further, left + rows.unit, low)
        high = np.where(further, high, np.maximum(right - rows.unit, low))
    return np.maximum(lambdas * (low - loads) - rents * curve.increase(loads, low - loads), 0.0)


def least_prices(curve: Curve, rows: Rows, loads: Ints, reach: int) -> Floats:
    """By row, the least that a unit of weight costs on the legs ahead, near these loads."""
    legs, least = np.flatnonzero(rows.rents), np.zeros(len(loads))
    start, end = (np.maximum(loads[legs] - below, 0) for below in (min(2 * reach, 2**62), reach))
    least[legs] = rows.rents[legs] * curve.increase(start, end - start) / max(reach, 1)
    return least[::-1].cumsum()[::-1]
