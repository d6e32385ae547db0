"""Prices for weight along the route, and the upper bound that they prove.

Charge any lambda_i for each unit of load on leg i, and any mu >= 0 for the capacity. An item's
price is mu plus the lambdas of the legs ahead, and its reduced profit is rho = profit - price *
weight. For every feasible packing, bound - gain is the sum of three losses, none negative:

- |rho| for each item packed against the sign of rho,
- on each leg, the height of the cost above the highest line of slope lambda_i that stays under it,
- mu for each unit of unused capacity.
"""

from typing import NamedTuple

import numpy as np

from ...checks import Bools, Floats, Ints
from ...costs import Curve, Law, added_time, speed
from ...jit import kernel, lean
from ..rows import OPEN, TAKE, Rows, Verdicts


class Prices(NamedTuple):
    """A bound, described from a base packing: the shares, rounded down. Arrays are by row."""

    shares: Floats
    base: Bools
    loads: Ints  # of the base, after each row
    leg_losses: Floats  # of the base
    price: Floats  # with mu as an extra last entry
    flip_costs: Floats  # rho if in the base, else -rho; infinite if the item is fixed
    gain: float = 0.0  # of the base
    bound: float = 0.0
    fee: float = 0.0  # for each piece, of which a row has `pieces`: see `cardinality`
    spare: int = 0  # the pieces that the base lacks of the quota
    pieces: Ints = np.empty(0, np.int64)


def prices(rows: Rows, law: Law, verdicts: Verdicts, shares: Floats, mu: float) -> Prices:
    """The prices at the loads that `shares` give. The bound holds among the packings that respect
    the verdicts, however inaccurate the shares and mu may be."""
    m = len(shares)
    arrays = np.empty(m, bool), np.empty(m, np.int64), np.zeros(m), np.zeros(m + 1), np.empty(m)
    made = Prices(shares, *arrays)
    gain, slack = _round_down(rows, verdicts, made)
    if isinstance(law, Curve):  # no kernel can call a user's function
        legs = np.flatnonzero(rows.rents)
        rents, loads = rows.rents[legs], made.loads[legs]
        made.price[legs] = lambdas = _curve_lambdas(rows, shares, mu)[legs]
        made.leg_losses[legs] = _curve_losses(law, rents, loads, lambdas, rows)
        gain -= float((rents * law.increase(0, loads)).sum())
    losses = _add_up(rows, verdicts, made, mu) + mu * slack
    if losses <= 8 * rows.scale:
        return Prices(shares, *arrays, gain, gain + losses)
    # Rounding in prices this poor would swamp the gains. Those of the lightest packing are safe.
    flat = rows._replace(shape=rows.shape._replace(slopes=0 * rows.shape.slopes), scale=np.inf)
    return prices(flat, law, verdicts, 1.0 * (verdicts == TAKE), 0.0)


@lean
def _add(total: float, error: float, term: float) -> tuple[float, float]:
    """One step of a sum that keeps its rounding error (Knuth's two-sum)."""
    rounded = total + term
    part = rounded - total
    return rounded, error + ((total - (rounded - part)) + (term - part))


@kernel
def _round_down(rows: Rows, verdicts: Verdicts, made: Prices) -> tuple[float, int]:
    """Fill in the base, and return its gain and unused capacity. Under the speed law, also put
    each leg's loss and its lambda, the marginal cost at the shares' load, in their rows."""
    shares, weights, shape = made.shares, rows.weights, rows.shape
    load = reserved = 0
    for row in range(len(shares)):
        reserved += weights[row] * (verdicts[row] == TAKE)
    gain = error = fractions = 0.0
    for row in range(len(shares)):
        reserved -= weights[row] * (verdicts[row] == TAKE)
        take = (shares[row] >= 1) & (load + weights[row] + reserved <= rows.limit)
        load += take * weights[row]
        made.base[row], made.loads[row], term = take, load, take * rows.profits[row]
        if (shares[row] > 0) & (not take):
            shares[row] *= shares[row] < 1  # only rounding can make a whole item overweight
            fractions += shares[row] * weights[row]
        if rows.rents[row] > 0 and shape.nu > 0:
            rent, before = rows.rents[row], speed(shape, load)
            more = min(fractions, rows.limit - load)
            after = max(before - shape.nu * more, shape.slowest)
            made.price[row] = rent * (shape.nu / after**2)
            if more > 0:  # the line rises above the tangent until it meets a load that can occur
                off = more - rows.unit * np.rint(more / rows.unit)
                height = more**2 / before - off**2 / (after + shape.nu * rows.unit)
                made.leg_losses[row] = made.price[row] * (shape.nu * height)
            term -= rent * added_time(shape, 0, load)
        gain, error = _add(gain, error, term)
    return gain + error, rows.limit - load


@kernel
def _add_up(rows: Rows, verdicts: Verdicts, made: Prices, mu: float) -> float:
    """Turn lambdas into prices and flip costs. Returns the base's losses on legs and items."""
    made.price[-1], total, error, losses = mu, mu, 0.0, 0.0
    for row in range(len(verdicts) - 1, -1, -1):
        if rows.rents[row] > 0:
            total, error = _add(total, error, made.price[row])
            losses += made.leg_losses[row]
        made.price[row] = total + error
        rho = rows.profits[row] - made.price[row] * rows.weights[row]
        made.flip_costs[row] = (2 * made.base[row] - 1) * rho if verdicts[row] == OPEN else np.inf
        losses -= min(made.flip_costs[row], 0.0)
    return losses


def _curve_lambdas(rows: Rows, shares: Floats, mu: float) -> Floats:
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


def _curve_losses(curve: Curve, rents: Floats, loads: Ints, lambdas: Floats, rows: Rows) -> Floats:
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
