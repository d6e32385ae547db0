"""Prices for weight along the route, and the upper bound that they prove.

Take any reference loads u_i and any mu >= 0, and let lambda_i be the marginal cost of leg i at
u_i. An item's price is mu plus the lambdas of the legs still ahead, and its reduced profit is
rho = profit - price * weight. Then bound - gain(x) is, for every feasible packing x, the sum of
three losses, none negative:

- |rho| for each item packed against the sign of rho,
- on each leg, the height of the cost above its tangent at u_i,
- mu for each unit of unused capacity.

A `fee` on each item lowers every rho and adds a fourth, fee * (quota - items packed). That is not
negative for packings of at most `quota` items if fee > 0, or of at least that many if fee < 0.
"""

from typing import NamedTuple

import numpy as np

from ..checks import Bools, Floats, Ints
from ..jit import kernel
from .route import OPEN, TAKE, Route, Verdicts, speed_law


class Prices(NamedTuple):
    """A bound, described from a base packing: the shares, rounded down. Arrays are by row."""

    shares: Floats
    base: Bools
    price: Floats
    speeds: Floats  # after each row, at the reference load
    flip_costs: Floats  # rho if in the base, else -rho; infinite if the item is fixed
    mu: float
    fee: float
    slack: int  # capacity that the base leaves unused
    gain: float  # of the base
    bound: float
    unearned: float  # the base's losses from items on the wrong side of rho, and from the quota


def tolerance(route: Route) -> float:
    """Gains closer than this are told apart only by rounding, and count as equal."""
    return 4e-15 * float(route.profits.sum(where=route.weights <= route.limit))


def prices(
    route: Route, verdicts: Verdicts, shares: Floats, mu: float, fee: float = 0.0, quota: int = 0
) -> Prices:
    """The prices at the loads that `shares` give. The bound holds among packings that respect
    the verdicts and the quota, however inaccurate the shares and mu may be."""
    law = speed_law(route.instance, "core")
    m = len(shares)
    base, price, speeds, flip_costs = np.empty(m, bool), np.empty(m), np.empty(m), np.empty(m)
    rows = route.profits, route.weights, route.rents, verdicts
    slack, gain, count, leg_losses = _drive(
        *rows, route.limit, law.slowest, law.nu, law.full, shares, base, speeds
    )
    wrong = _price(*rows, base, speeds, law.nu, mu, fee, price, flip_costs)
    unearned = wrong + fee * (quota - count)
    bound = gain + (leg_losses + mu * slack + unearned)
    return Prices(shares, base, price, speeds, flip_costs, mu, fee, slack, gain, bound, unearned)


@kernel
def leg_loss(rent: float, speed: float, slowdown: float) -> float:
    """How far a leg's cost lies above its tangent, at `slowdown` below the reference speed."""
    return rent * slowdown**2 / (speed**2 * (speed - slowdown))


@kernel
def _add(total: float, error: float, term: float) -> tuple[float, float]:
    """One step of a sum that keeps its rounding error (Knuth's two-sum)."""
    rounded = total + term
    part = rounded - total
    return rounded, error + ((total - (rounded - part)) + (term - part))


@kernel
def _drive(
    profits: Floats,
    weights: Ints,
    rents: Floats,
    verdicts: Verdicts,
    limit: int,
    slowest: float,
    nu: float,
    full: int,
    shares: Floats,
    base: Bools,
    speeds: Floats,
) -> tuple[int, float, int, float]:
    """Fill `base` and `speeds`. Returns the base's slack, gain, count and losses on the legs."""
    load = count = reserved = 0
    for row in range(len(shares)):
        reserved += weights[row] * (verdicts[row] == TAKE)
    gain = error = losses = fractions = 0.0
    v_max = slowest + nu * full
    for row in range(len(shares)):
        reserved -= weights[row] * (verdicts[row] == TAKE)
        take = (shares[row] >= 1) & (load + weights[row] + reserved <= limit)
        base[row], load, count = take, load + take * weights[row], count + take
        if (shares[row] > 0) & (not take):
            shares[row] *= shares[row] < 1  # only rounding can make a whole item overweight
            fractions += shares[row] * weights[row]
        speed = slowest + nu * (full - load)
        speeds[row] = speed - nu * fractions
        term = take * profits[row]
        if rents[row] > 0:
            term -= rents[row] * nu * load / (v_max * speed)
            losses += leg_loss(rents[row], speeds[row], -nu * fractions)
        gain, error = _add(gain, error, term)
    return limit - load, gain + error, count, losses


@kernel
def _price(
    profits: Floats,
    weights: Ints,
    rents: Floats,
    verdicts: Verdicts,
    base: Bools,
    speeds: Floats,
    nu: float,
    mu: float,
    fee: float,
    price: Floats,
    flip_costs: Floats,
) -> float:
    """Fill `price` and `flip_costs`. Returns what the base loses by items against their sign."""
    total, error, wrong = mu, 0.0, 0.0
    for row in range(len(base) - 1, -1, -1):
        if rents[row] > 0:
            total, error = _add(total, error, rents[row] * nu / speeds[row] ** 2)
        price[row] = total + error
        rho = profits[row] - fee - price[row] * weights[row]
        flip_costs[row] = (2 * base[row] - 1) * rho if verdicts[row] == OPEN else np.inf
        wrong -= min(flip_costs[row], 0.0)
    return wrong
