"""Lagrangian relaxation: prices for weight along the route, and the upper bound UB.

Take any multiplier lambda_i for the load on leg i, and any mu >= 0 for the capacity. An item's
price pi is mu plus the lambdas of the legs ahead, and its reduced profit is rho = p - pi w. By
Theorem 5, the duality gap UB - gain of a packing that fits is a sum of three losses, none negative:

- |rho| for each item on which it deviates from the Lagrangian solution,
- on each leg, the height of the cost above the highest line of slope lambda_i that stays under it,
- mu for each unit of unused capacity.

We find UB as the gain of one packing, the *base*, plus that packing's losses. They are small
numbers, so this is more accurate than the notebook's formula.
"""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Bools, Floats, Ints
from ..._support.jit import inline, kernel
from ...costs import Law, added_time, speed
from ..rows import OPEN, TAKE, Rows, Status
from .relaxation import Reference

_POOR = 8  # losses of this many times the total profit would drown the gains in rounding
_BESIDE = 1e-12  # of the capacity: a load this near to a kink is on it


class Prices(NamedTuple):
    """A bound, described from the base: the reference's shares, rounded down. Arrays are by row."""

    shares: Floats
    base: Bools
    loads: Ints  # of the base, after each row
    leg_losses: Floats  # of the base, on the road after each row
    price: Floats  # pi, with one more entry for the end of the route, which is mu
    flip_costs: Floats  # what a flip adds to the loss: rho in the base, else -rho; inf if settled
    mu: float
    gain: float  # of the base
    bound: float  # UB
    # Only for one case of a split: see `cardinality`.
    penalty: float = 0.0  # the cardinality multiplier phi, for each piece
    spare_pieces: int = 0  # the case's limit, less the pieces of the base
    pieces: Ints = np.empty(0, np.int64)


class _Base(NamedTuple):
    packed: Bools
    loads: Ints
    lambdas: Floats  # with a spare last entry
    leg_losses: Floats
    gain: float
    room: int  # the capacity that it leaves


def prices_from(rows: Rows, law: Law, status: Status, reference: Reference) -> Prices:
    """The prices at some reference loads.

    The bound holds among the packings that respect `status`, however poor those loads may be.
    """
    base = _round_down(rows, status, reference.shares)
    if rows.cost.has_curve:  # no kernel can call a user's function
        base = _price_legs_on_curve(rows, law, reference, base)
    price = base.lambdas  # which the next line sums up in place
    flip_costs, losses = _price_items(
        rows, status, base.packed, base.leg_losses, price, reference.mu
    )
    losses += reference.mu * base.room
    if not losses <= _POOR * rows.total_profit:
        return _safe_prices(rows, law, status)
    return Prices(
        reference.shares, base.packed, base.loads, base.leg_losses, price, flip_costs,
        mu=reference.mu, gain=base.gain, bound=base.gain + losses,
    )  # fmt: skip


def _safe_prices(rows: Rows, law: Law, status: Status) -> Prices:
    """Those of the lightest packing, and for a curve multipliers of 0."""
    flat = rows._replace(cost=rows.cost._replace(slopes=0 * rows.cost.slopes), total_profit=np.inf)
    return prices_from(flat, law, status, Reference(1.0 * (status == TAKE), mu=0.0))


@inline
def _add(total: float, error: float, term: float) -> tuple[float, float]:
    """One step of a sum that keeps its rounding error (Knuth's two-sum)."""
    rounded = total + term
    part = rounded - total
    return rounded, error + ((total - (rounded - part)) + (term - part))


@kernel
def _round_down(rows: Rows, status: Status, shares: Floats) -> _Base:
    """Pack the items whose share is 1. Only under the speed law are the legs priced here too."""
    m, weights = len(shares), rows.weights
    packed = np.empty(m, np.bool_)
    loads = np.empty(m, np.int64)
    lambdas = np.zeros(m + 1)
    leg_losses = np.zeros(m)
    reserved = 0  # room for the later items that are settled as packed
    for row in range(m):
        reserved += weights[row] * (status[row] == TAKE)

    load = 0
    gain = error = fractions = 0.0
    for row in range(m):
        reserved -= weights[row] * (status[row] == TAKE)
        take = (shares[row] >= 1) & (load + weights[row] + reserved <= rows.limit)
        load += take * weights[row]
        packed[row] = take
        loads[row] = load
        earned = take * rows.profits[row]
        if (shares[row] > 0) & (not take):
            shares[row] *= shares[row] < 1  # only rounding can make a whole item overweight
            fractions += shares[row] * weights[row]
        if rows.rents[row] > 0 and not rows.cost.has_curve:
            lambdas[row], leg_losses[row] = _price_leg(rows, rows.rents[row], load, fractions)
            earned -= rows.rents[row] * added_time(rows.cost, 0, load)
        gain, error = _add(gain, error, earned)
    return _Base(packed, loads, lambdas, leg_losses, gain + error, rows.limit - load)


@inline
def _price_leg(rows: Rows, rent: float, load: int, fractions: float) -> tuple[float, float]:
    """Lambda at the reference load, which is `fractions` above the base's, and the base's loss."""
    cost = rows.cost
    extra = min(fractions, rows.limit - load)
    base_speed = speed(cost, load)
    reference_speed = max(base_speed - cost.nu * extra, cost.slowest)
    slope = rent * (cost.nu / reference_speed**2)
    if extra <= 0:
        return slope, 0.0
    # At a distance x from the reference load, the curve is slope * nu * x^2 / v above the tangent.
    # Loads are whole, so the tangent may rise by that height at the nearest whole load. There we
    # take v too high, so that the tangent surely does not rise too far.
    to_whole = extra - rows.unit * np.rint(extra / rows.unit)
    height = extra**2 / base_speed - to_whole**2 / (reference_speed + cost.nu * rows.unit)
    return slope, slope * (cost.nu * height)


@kernel
def _price_items(
    rows: Rows, status: Status, base: Bools, leg_losses: Floats, price: Floats, mu: float
) -> tuple[Floats, float]:
    """Turn the lambdas in `price` into prices, from the end of the route backwards.

    Returns the flip costs, and what the base loses on legs and items.
    """
    flip_costs = np.empty(len(status))
    price[-1] = total = mu
    error = losses = 0.0
    for row in range(len(status) - 1, -1, -1):
        if rows.rents[row] > 0:
            total, error = _add(total, error, price[row])
            losses += leg_losses[row]
        price[row] = total + error
        rho = rows.profits[row] - price[row] * rows.weights[row]
        sign = 2 * base[row] - 1
        flip_costs[row] = sign * rho if status[row] == OPEN else np.inf
        losses -= min(flip_costs[row], 0.0)  # here the base itself deviates
    return flip_costs, losses


def _price_legs_on_curve(rows: Rows, curve: Law, reference: Reference, base: _Base) -> _Base:
    """Fill in the lambdas and the legs' losses, and take the rent off the gain."""
    legs = np.flatnonzero(rows.rents)
    rents, loads = rows.rents[legs], base.loads[legs]
    base.lambdas[legs] = _curve_lambdas(rows, reference)[legs]
    base.leg_losses[legs] = _curve_losses(curve, rents, loads, base.lambdas[legs], rows)
    return base._replace(gain=base.gain - float((rents * curve.increase(0, loads)).sum()))


def _curve_lambdas(rows: Rows, reference: Reference) -> Floats:
    """Each leg's lambda in the relaxation.

    On a kink, the load only says that lambda lies between two slopes. But a fractional item's
    price is its profit per weight, which fixes the sum of the lambdas up to the next such item.
    So on each part of the route between two of them, every lambda is raised from its lower slope
    by the same share of its range, the `blend`, until the price falls by as much as it must.
    """
    loads = (reference.shares * rows.weights).cumsum()
    nudge = _BESIDE * rows.limit
    low = rows.rents * np.interp(loads - nudge, rows.cost.knots, rows.cost.slopes)
    high = rows.rents * np.interp(loads + nudge, rows.cost.knots, rows.cost.slopes)

    fractional = (reference.shares > 0) & (reference.shares < 1)
    falls = -np.diff(rows.profits[fractional] / rows.weights[fractional], append=reference.mu)
    part = fractional.cumsum()  # of the route, numbered by the fractional items before it
    least_fall = np.bincount(part, low, len(falls) + 1)[1:]
    spread = np.bincount(part, high - low, len(falls) + 1)[1:]
    blend = np.clip(falls - least_fall, 0, spread) / np.where(spread > 0, spread, 1)
    lambdas: Floats = low + np.append(0, blend)[part] * (high - low)
    return lambdas


def _curve_losses(curve: Law, rents: Floats, loads: Ints, lambdas: Floats, rows: Rows) -> Floats:
    """How far each leg's cost lies above the highest line of slope lambda that stays under it.

    We search for the load at which that line touches. The search is ternary, as the costs of
    neighbouring loads may differ by less than rounding.
    """
    low = np.zeros_like(loads)
    high = np.full_like(loads, rows.limit)
    while (low < high).any():
        left = low + (high - low) // rows.unit // 3 * rows.unit
        right = high - (left - low)
        at_left, at_right = curve.at(np.array([left, right]))
        further = lambdas * (right - left) > rents * (at_right - at_left)
        low = np.where(further, left + rows.unit, low)
        high = np.where(further, high, np.maximum(right - rows.unit, low))
    return np.maximum(lambdas * (low - loads) - rents * curve.increase(loads, low - loads), 0.0)
