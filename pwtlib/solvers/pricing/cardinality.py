"""A stronger bound from the fact that the number of packed pieces is whole.

If the relaxation packs 90.4 pieces, every packing has at most 90 or at least 91. Charge a fee for
each piece and refund the quota's: with the right sign, no packing on that side loses by it. So each
side gets its own bound. This is Martello and Toth's cardinality bound for knapsacks.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...checks import Ints
from ...costs import Law
from ..budget import Budget
from ..rows import OPEN, TAKE, TOLERANCE, Rows
from .prices import Prices, prices
from .relaxation import bisect, relax, tabulate

_NEAREST = 2048  # fees are tuned on this many items near the margin, or on one in 32
_MOST_PIECES = 64  # in one item
_MOST_FEES = 500  # times the total profit: beyond that their rounding would near the tolerance
_TIED = 8  # pieces that come or go at one fee
_STEPS = 30


class _Point(NamedTuple):
    """The bound at one fee: a convex function, whose slope is the quota less the pieces packed."""

    fee: float
    bound: float
    slope: float


def count_pieces(rows: Rows) -> Ints:
    """One piece an item, unless profits are a rate by weight plus a few multiples of a premium.

    Any whole numbers give a valid bound. These multiples give a tight one for correlated items.
    """
    some = np.arange(0, len(rows.weights), 1 + len(rows.weights) // _NEAREST)
    some = some[rows.weights[some].argsort()]
    rises, runs = np.diff(rows.profits[some]), np.diff(rows.weights[some])
    rate = np.median(rises[runs > 0] / runs[runs > 0]) if runs.any() else 0.0
    premiums = np.sort(np.append(rows.profits[some] - rate * rows.weights[some], 0))
    gaps, span = np.diff(premiums), premiums[-1] - premiums[0]
    unit = gaps[gaps > 1e-6 * span].min(initial=np.inf)
    if not (rate > 0 and 0 < span / unit <= _MOST_PIECES):
        return np.ones_like(rows.weights)
    pieces = np.rint((rows.profits - rate * rows.weights) / unit)
    return pieces.clip(-_MOST_PIECES, _MOST_PIECES).astype(np.int64)


def split(
    rows: Rows, law: Law, root: Prices, least: float, gap: float, budget: Budget
) -> list[Prices]:
    """Prices for the two sides, or nothing unless both bounds lie `least` below the root's."""
    pieces, m = count_pieces(rows), len(root.base)
    if root.price[-1] == 0:  # it is a kink that holds the load down, so count only up to there
        pieces[np.flatnonzero(root.leg_losses >= root.leg_losses.max() / 2)[-1] + 1 :] = 0
    nearest = min(m - 1, max(_NEAREST, m // 32))
    margin = np.partition(root.flip_costs, nearest)[nearest]
    verdicts = TAKE * root.base.view(np.int8)
    verdicts[(root.flip_costs <= margin) & (root.flip_costs < np.inf)] = OPEN
    (few, room, by_row), all_pieces = tabulate(rows, verdicts), max(np.abs(pieces).sum(), 1)
    row, profit, weight, rent, load = (few[name].copy() for name in few.dtype.names)

    def bound_at(quota: int, fee: float) -> _Point:
        table = few.view(np.uint8).copy().view(few.dtype)  # far quicker as bytes
        by_row[row[row >= 0]] = 0.0
        table["profit"] -= fee * pieces[row]
        bisect(table, rows.shape, room, by_row)
        shares = by_row[row] * (row >= 0)
        more = np.minimum((shares * weight).cumsum(), rows.limit - load)
        spare = quota - shares @ pieces[row]
        return _Point(fee, shares @ profit - rent @ law.increase(load, more) + fee * spare, spare)

    def is_enough(point: _Point) -> bool:
        too_dear = 4 * abs(point.fee) * all_pieces > _MOST_FEES * rows.scale
        return point.bound < gain - 2 * gap or too_dear or not budget.allows()

    _, gain, spare = bound_at(0, 0.0)
    tuned, noise = [], TOLERANCE * rows.scale / 4
    for sign, quota in ((1, int(-spare // 1)), (-1, int(-spare // 1) + 1)):
        near, far = _Point(0.0, gain, quota + spare), bound_at(quota, sign * least)
        if far.slope * sign >= 0 or least * all_pieces > _MOST_FEES * rows.scale:
            return []
        tuned.append((_tune(partial(bound_at, quota), near, far, noise, is_enough), quota))
    if max(point.bound for point, _ in tuned) > gain - least or budget.stopped:
        return []
    sides, fits, fixed = [], rows.verdicts(), int(pieces @ (verdicts == TAKE))
    for (fee, _, _), quota in tuned:
        scale = rows.scale + abs(fee) * all_pieces
        charged = rows._replace(profits=rows.profits - fee * pieces, scale=scale)
        side = prices(charged, law, fits, *relax(charged, fits))
        count, fee = int(pieces @ side.base), float(fee)
        side = side._replace(gain=side.gain + fee * count, bound=side.bound + fee * (fixed + quota))
        sides.append(side._replace(fee=fee, spare=fixed + quota - count, pieces=pieces))
    return sides


def _tune(bound_at: Any, near: _Point, far: _Point, noise: float, is_enough: Any) -> _Point:
    """Minimise the bound over the fee, or stop at a point that `is_enough`.

    The answer lies just on the near side of the minimum, where the relaxation is still within one
    piece of the quota. At the minimum itself many items may tie, and the base could be any of them.
    """
    close = max(noise, 1e-4 * abs(far.fee))
    while far.slope * far.fee < 0:
        if is_enough(far):
            return far
        near, far = far, bound_at(4 * far.fee)
    for step in range(_STEPS):
        width = far.fee - near.fee
        tangents_meet = (near.bound + far.slope * width - far.bound) / (far.slope - near.slope)
        tied = abs(far.slope - near.slope) > _TIED  # then only the exact minimum ends the proof
        if -near.slope * tangents_meet <= (noise if tied else close) or is_enough(near):
            break
        # Tangents find a kink at once; the secant is quick where the bound is smooth.
        secant = width * near.slope / (near.slope - far.slope)
        move = secant if step % 2 else tangents_meet - np.sign(width) * noise / 2
        point = bound_at(near.fee + (move if 0 < move / width < 1 else width / 2))
        near, far = (point, far) if point.slope * width < 0 else (near, point)
    return near
