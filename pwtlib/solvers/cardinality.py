"""A stronger bound from the fact that the number of packed items is whole.

If the relaxation packs 90.4 items, every packing has at most 90 or at least 91. Each case gets its
own bound, from the fee per item at which the relaxation obeys it. This is the cardinality bound
of Martello and Toth for knapsacks, and it is what solves instances with similar weights.
"""

from typing import NamedTuple

import numpy as np

from .budget import Budget
from .prices import Prices, prices
from .relaxation import Relaxation, relax
from .route import OPEN, SKIP, TAKE, Route

_STEPS = 30


class _Point(NamedTuple):
    """The bound at one fee: a convex function, whose slope is the quota less the items packed."""

    fee: float
    bound: float
    slope: float


def split(
    route: Route, root: Prices, least: float, gap: float, tolerance: float, budget: Budget
) -> list[Prices]:
    """Prices for the two cases, or nothing unless both bounds lie `least` below the root's."""
    # The fees are tuned on the items nearest the margin, then priced on all.
    m = len(root.base)
    nearest = min(m - 1, max(2048, m // 32))
    margin = np.partition(root.flip_costs, nearest)[nearest]
    verdicts = np.where(root.base, TAKE, SKIP).astype(np.int8)
    verdicts[(root.flip_costs <= margin) & (root.flip_costs < np.inf)] = OPEN
    few = relax(route, verdicts)
    gain, count = few.worth(few.copy().solve()[0])

    cases = []
    for sign, quota in ((1, int(count)), (-1, int(count) + 1)):
        near, far = _Point(0.0, gain, quota - count), _evaluate(few, sign * least, quota)
        if far.slope * sign >= 0:
            return []
        cases.append((near, far, quota))
    tuned = [_tune(few, *case, gain - 2 * gap, tolerance, budget) for case in cases]
    if max(point.bound for point in tuned) > gain - least or budget.stopped:
        return []
    fits, fixed = route.verdicts(), int((verdicts == TAKE).sum())
    return [
        prices(route, fits, *relax(route, fits).solve(point.fee), point.fee, fixed + quota)
        for point, (_, _, quota) in zip(tuned, cases)
    ]


def _evaluate(few: Relaxation, fee: float, quota: int) -> _Point:
    gain, count = few.worth(few.copy().solve(fee)[0])
    return _Point(fee, gain + fee * (quota - count), quota - count)


def _tune(
    few: Relaxation,
    near: _Point,
    far: _Point,
    quota: int,
    enough: float,
    tolerance: float,
    budget: Budget,
) -> _Point:
    """Minimise the bound over the fee, or lower it to `enough`.

    The answer lies just on the near side of the minimum, where the relaxation is still within one
    item of the quota. At the minimum itself many items may tie, and the base could be any of them.
    """
    close = max(tolerance, 1e-4 * abs(far.fee))
    for _ in range(_STEPS):
        if far.slope * far.fee >= 0:
            break
        if far.bound < enough or not budget.allows():
            return far
        near, far = far, _evaluate(few, 4 * far.fee, quota)
    else:
        return far
    for step in range(_STEPS):
        width = far.fee - near.fee
        tangents_meet = (near.bound + far.slope * width - far.bound) / (far.slope - near.slope)
        if -near.slope * tangents_meet <= close or near.bound < enough or not budget.allows():
            break
        # Tangents find a kink at once; the secant is quick where the bound is smooth.
        secant = width * near.slope / (near.slope - far.slope)
        move = secant if step % 2 else tangents_meet - np.sign(width) * tolerance / 4
        if not 0 < move / width < 1:
            move = width / 2
        point = _evaluate(few, near.fee + move, quota)
        near, far = (point, far) if point.slope * width < 0 else (near, point)
    return near
