"""The cardinality bound (Lemma 13 of notebook 12): the number of packed pieces is whole.

If the relaxation packs 90.4 pieces, every packing has at most K = 90 or at least 91. Relax each
case's limit with a *cardinality multiplier* phi, called `penalty` in the code: take phi off the
profit for each piece, and add phi times the limit to the bound. With the right sign of phi, no
packing of that case loses by it. So each case gets a bound of its own, and we look for the phi that
makes it lowest. The idea is Martello, Pisinger and Toth's.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Ints
from ...costs import Law
from ..budget import Budget
from ..rows import OPEN, TAKE, TOLERANCE, Rows
from .prices import Prices, prices_from
from .relaxation import relax, relax_subproblem
from .table import NO_ITEM, tabulate

_NEAREST = 2048  # penalties are tuned on this many items near the margin, or on one in 32
_SAME_PREMIUM = 1e-6  # two premiums count as one, if they differ by this share of their range
_SAME_PENALTY = 1e-4  # the bisection ends once its two penalties differ by this share
_MOST_PIECES = 64  # in one item
_MOST_PENALTIES = 500  # times the total profit: beyond that their rounding would near the tolerance
_TIED = 8  # so many pieces that come or go at one penalty are a tie
_TUNING_STEPS = 30


class _Point(NamedTuple):
    """One case's bound at one penalty. As a function of the penalty it is convex."""

    penalty: float
    limit: int  # on the case's pieces
    bound: float
    slope: float  # the limit, less the pieces that the relaxation packs


def split(
    rows: Rows, law: Law, root: Prices, least_fall: float, loss: float, budget: Budget
) -> list[Prices]:
    """Prices for the two cases, or nothing unless both bounds lie `least_fall` below the root's."""
    pieces = count_pieces(rows)
    if root.mu == 0:  # it is a kink that holds the load down, so count only up to there
        # Off a kink a line fits the curve closely, so only legs on one have large losses.
        last_on_kink = np.flatnonzero(root.leg_losses >= root.leg_losses.max() / 2)[-1]
        pieces[last_on_kink + 1 :] = 0
    margin = _Margin(rows, law, root, pieces)
    dearest_penalty = _MOST_PENALTIES * rows.total_profit / margin.all_pieces
    no_penalty = margin.bound_at(0.0, limit=0)
    whole = int(-no_penalty.slope // 1)  # K

    def is_enough(point: _Point) -> bool:
        is_ruled_out = point.bound < no_penalty.bound - 2 * loss
        return is_ruled_out or 4 * abs(point.penalty) > dearest_penalty or not budget.allows()

    tuned = []
    for sign, limit in ((1, whole), (-1, whole + 1)):
        near = _Point(0.0, limit, no_penalty.bound, limit + no_penalty.slope)
        # Here the slope is at most 1, so no smaller penalty can lower the bound by `least_fall`.
        far = margin.bound_at(sign * least_fall, limit)
        if far.slope * sign >= 0 or least_fall > dearest_penalty:  # the bound has stopped falling
            return []
        tuned.append(_best_penalty(margin, near, far, is_enough))
    if max(point.bound for point in tuned) > no_penalty.bound - least_fall or budget.stopped:
        return []
    return [_prices_with_penalty(margin, point) for point in tuned]


def count_pieces(rows: Rows) -> Ints:
    """One piece an item, unless profits are a rate by weight plus a few multiples of a premium.

    Any whole numbers give a valid bound. These multiples give a tight one for correlated items.
    """
    sample = np.arange(0, len(rows.weights), 1 + len(rows.weights) // _NEAREST)
    sample = sample[rows.weights[sample].argsort()]
    profits, weights = rows.profits[sample], rows.weights[sample]
    rises, runs = np.diff(profits), np.diff(weights)
    rate = np.median(rises[runs > 0] / runs[runs > 0]) if runs.any() else 0.0
    premiums = np.sort(np.append(profits - rate * weights, 0))
    gaps = np.diff(premiums)
    span = premiums[-1] - premiums[0]
    one_premium = gaps[gaps > _SAME_PREMIUM * span].min(initial=np.inf)
    if not (rate > 0 and 0 < span / one_premium <= _MOST_PIECES):
        return np.ones_like(rows.weights)
    pieces = np.rint((rows.profits - rate * rows.weights) / one_premium)
    counts: Ints = pieces.clip(-_MOST_PIECES, _MOST_PIECES).astype(np.int64)
    return counts


class _Margin:
    """The items that are cheapest to flip, with all others as in the base: a quick stand-in for
    the instance, on which to try penalties. Its bounds and limits leave out those others."""

    def __init__(self, rows: Rows, law: Law, root: Prices, pieces: Ints) -> None:
        self.rows = rows
        self.law = law
        self.pieces = pieces
        self.all_pieces = max(np.abs(pieces).sum(), 1)
        m = len(root.base)
        nearest = min(m - 1, max(_NEAREST, m // 32))
        dearest = np.partition(root.flip_costs, nearest)[nearest]
        status = TAKE * root.base.view(np.int8)
        status[(root.flip_costs <= dearest) & (root.flip_costs < np.inf)] = OPEN
        self.settled_pieces = int(pieces @ (status == TAKE))
        self._problem = tabulate(rows, status)
        table = self._problem.table
        self._rows = table["row"].astype(np.int64)
        self._columns = {name: table[name].astype(float) for name in table.dtype.names or ()}

    def bound_at(self, penalty: float, limit: int) -> _Point:
        rows, columns, problem = self._rows, self._columns, self._problem
        is_item = rows != NO_ITEM
        table = problem.table.view(np.uint8).copy().view(problem.table.dtype)  # quicker as bytes
        table["profit"] -= penalty * self.pieces[rows]
        problem.shares[rows[is_item]] = 0.0
        reference = relax_subproblem(problem._replace(table=table), self.rows.cost)

        shares = reference.shares[rows] * is_item
        added = np.minimum((shares * columns["weight"]).cumsum(), self.rows.limit - columns["load"])
        rent = columns["rent"] @ self.law.increase(columns["load"], added)
        spare = limit - shares @ self.pieces[rows]
        return _Point(penalty, limit, shares @ columns["profit"] - rent + penalty * spare, spare)


def _best_penalty(
    margin: _Margin, near: _Point, far: _Point, is_enough: Callable[[_Point], bool]
) -> _Point:
    """Minimise the bound over the penalty, or stop at a point that `is_enough`.

    The answer lies just on the near side of the minimum, where the relaxation is still within one
    piece of the limit. At the minimum itself many items may tie, and the base could be any of them.
    """
    noise = TOLERANCE * margin.rows.total_profit / 4
    close = max(noise, _SAME_PENALTY * abs(far.penalty))
    while far.slope * far.penalty < 0:  # go further, until the minimum lies between the two
        if is_enough(far):
            return far
        near, far = far, margin.bound_at(4 * far.penalty, far.limit)

    for step in range(_TUNING_STEPS):
        width = far.penalty - near.penalty
        tangents_meet = (near.bound + far.slope * width - far.bound) / (far.slope - near.slope)
        most_to_gain = -near.slope * tangents_meet
        is_tied = abs(far.slope - near.slope) > _TIED  # then only the exact minimum ends the proof
        if most_to_gain <= (noise if is_tied else close) or is_enough(near):
            break
        # Tangents find a kink at once, and the secant is quick where the bound is smooth.
        secant = width * near.slope / (near.slope - far.slope)
        move = secant if step % 2 else tangents_meet - np.sign(width) * noise / 2
        if not 0 < move / width < 1:
            move = width / 2
        point = margin.bound_at(near.penalty + move, near.limit)
        if point.slope * width < 0:
            near = point
        else:
            far = point
    return near


def _prices_with_penalty(margin: _Margin, point: _Point) -> Prices:
    """Price the whole instance with the penalty taken off, and then give the penalties back."""
    rows, pieces, penalty = margin.rows, margin.pieces, float(point.penalty)
    total_profit = rows.total_profit + abs(penalty) * margin.all_pieces
    poorer = rows._replace(profits=rows.profits - penalty * pieces, total_profit=total_profit)
    status = rows.first_status()
    prices = prices_from(poorer, margin.law, status, relax(poorer, status))
    limit = margin.settled_pieces + point.limit
    in_base = int(pieces @ prices.base)
    return prices._replace(
        gain=prices.gain + penalty * in_base,
        bound=prices.bound + penalty * limit,
        penalty=penalty,
        spare_pieces=limit - in_base,
        pieces=pieces,
    )
