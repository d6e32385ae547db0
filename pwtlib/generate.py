"""The recipes for the paper's instances, at any size, and routes to put them on.

Every draw comes from POSIX's lrand48, so the same arguments give the same instance everywhere.
docs/data.md has the recipes.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._support import checks
from ._support.arrays import Floats, Ints
from ._support.checks import InputError
from ._support.jit import allow_in_kernels, kernel
from .geometry import leg_lengths, length
from .problem import Instance

allow_in_kernels(length)

BENCHMARK_KINDS = ("uncorr", "uncorr-s-w", "b-s-corr")  # Table 1
LARGE_RANGE_KINDS = ("large-uncorr", "large-uncorr-s-w", "m-s-corr")  # Table 2
KINDS = BENCHMARK_KINDS + LARGE_RANGE_KINDS

_RANGE = 10**7
_WINDOW = 100  # 2-opt reverses at most this many stops


def instance(
    kind: str,
    items: int,
    capacity_class: int = 5,
    *,
    cities: int | None = None,
    seed: int = 0,
    on: Instance | None = None,
    renting_rate: float | None = None,
) -> Instance:
    """Make an instance by one of the paper's recipes.

    The items follow from the kind and the class alone.

    Parameters
    ----------
    kind : str
        One of `KINDS`.
    items : int
        How many.
    capacity_class : int
        From 1 to 10. The vehicle has room for so many elevenths of the weight.
    cities, seed : int, optional
        For `route`. By default it has 101 cities or ten items a city, whichever is longer.
    on : Instance, optional
        Use this one's route in place of a new one.
    renting_rate : float, optional
        By default the greedy knapsack packing breaks even.

    Returns
    -------
    Instance
        With coordinates, so that its tour can change.

    Raises
    ------
    InputError
        For an unknown kind, or a number out of range.

    Examples
    --------
    >>> instance("uncorr", 100, capacity_class=1).capacity
    4815
    """
    profits, weights = draw_items(kind, items, capacity_class)
    if on is None:
        on = route(max(101, items // 10 + 1) if cities is None else cities, seed)
    others = checks.whole("cities", on.n_legs, 2) - 1
    if kind in BENCHMARK_KINDS:
        stops = on.tour.argsort()[1 + np.arange(items) % others]
    else:
        order = np.argsort(-profits, kind="stable")
        profits, weights = profits[order], weights[order]
        stops = 1 + np.arange(items) * others // items
    capacity = max(1, capacity_class * int(weights.sum()) // 11)
    made = Instance(
        on.distances, stops, profits, weights, capacity, 1.0,
        name=f"{kind}_{capacity_class:02d} (generated)", item_ids=np.arange(1, items + 1),
        tour=on.tour, coordinates=on.coordinates, metric=on.metric,
    )  # fmt: skip
    if renting_rate is None:
        by_ratio = np.argsort(-profits / weights, kind="stable")
        greedy = np.zeros(items, dtype=bool)
        greedy[by_ratio[weights[by_ratio].cumsum() <= capacity]] = True
        renting_rate = break_even_rate(made, greedy)
    return made.replace(renting_rate=renting_rate)


def break_even_rate(instance: Instance, packing: ArrayLike) -> float:
    """The rate at which a packing's benefit is 0, to two decimals, or to three digits below 1.

    >>> break_even_rate(Instance([10], [0], [50], [4], 4, 1.0, v_min=0.5), [True])
    2.5
    """
    profit = float(instance.profits[instance.as_packing(packing)].sum())
    time = profit - instance.replace(renting_rate=1.0).benefit(packing)
    rate = profit / time if time > 0 else 0.0
    return round(rate, 2) if rate >= 1 else float(f"{rate:.3g}")


def draw_items(kind: str, items: int, capacity_class: int) -> tuple[Ints, Ints]:
    """The profits and the weights of `instance`, in the order drawn.

    >>> draw_items("b-s-corr", 3, 1)
    (array([101, 202, 404]), array([1, 2, 4]))
    """
    if kind not in KINDS:
        raise InputError(f"unknown kind {kind!r}: choose from {', '.join(KINDS)}", "kind")
    items = checks.whole("items", items, 0)
    capacity_class = checks.whole("capacity_class", capacity_class, 1, 10)
    state = 0 if kind in BENCHMARK_KINDS else capacity_class << 16 | 0x330E
    a, b = lrand48(state, 2 * items).reshape(-1, 2).T
    match kind:
        case "uncorr":
            return b % 1000 + 1, a % 1000 + 1
        case "uncorr-s-w":
            return a % 1000 + 1, 1000 + b % 10
        case "b-s-corr":  # up to ten copies of an item, in bundles of 1, 2, 4 and the rest
            bundles: Ints = np.clip((b % 10 + 1)[:, None] - [0, 1, 3, 7], 0, [1, 2, 4, 8])
            weight = (a % 1000 + 1).repeat((bundles > 0).sum(axis=1))[:items]
            copies = bundles[bundles > 0][:items]
            return copies * (weight + 100), copies * weight
        case "large-uncorr":
            return b % _RANGE + 1, a % _RANGE + 1
        case "large-uncorr-s-w":
            return a % _RANGE + 1, 100 * _RANGE + b % (_RANGE // 10)
        case _:
            weight = b % _RANGE + 1
            return weight + np.where(weight % 6 == 0, 3, 2) * (_RANGE // 10), weight


def lrand48(state: int, count: int) -> Ints:
    """The top 31 bits of each next x of POSIX's generator, x <- (0x5DEECE66D x + 11) mod 2^48.

    >>> lrand48(0, 3)
    array([       0,  2116118, 89401895])
    """
    factor, shift, mask = 0x5DEECE66D, 11, 2**48 - 1
    states = np.array([state], dtype=np.uint64)
    while len(states) <= count:  # jump ahead by as many steps as there are states, and double
        states = np.append(states, (states * factor + shift) & mask)
        factor, shift = factor * factor & mask, (factor * shift + shift) & mask
    return (states[1 : count + 1] >> 17).astype(np.int64)


def route(cities: int = 101, seed: int = 0) -> Instance:
    """A closed tour of random cities, numbered as visited, with no items. `seed` is below 2^32.

    The cities are sorted along a space-filling curve, and 2-opt then removes the crossings.
    """
    cities = checks.whole("cities", cities, 2)
    state = checks.whole("seed", seed, 0, 2**32 - 1) << 16 | 0x5EED
    points = lrand48(state, 2 * cities).reshape(-1, 2) / 2**31
    points = np.floor(points[_along_curve(*points.T).argsort(kind="stable")] * 9 * cities**0.5)
    for _ in range(10):
        if not _uncross(points):
            break
    lengths = leg_lengths(points, "CEIL_2D")
    return Instance(lengths, [], [], [], 1, 0.0, coordinates=points, metric="CEIL_2D")


def _along_curve(x: Floats, y: Floats) -> Ints:
    """Positions along Sierpinski's closed curve, by halving a right triangle again and again."""
    upper = y > x
    position = upper.astype(np.int64)
    # Each point is held as (a, b): its distances from the right angle, towards entry and exit.
    a, b = np.where(upper, x, 1 - x), np.where(upper, 1 - y, y)
    for _ in range(40):
        second = b > a
        position = 2 * position + second
        a, b = np.where(second, 1 - a - b, a - b), np.where(second, b - a, 1 - a - b)
    return position


@kernel
def _gap(points: Floats, i: int, j: int) -> float:
    dx = float(points[i, 0] - points[j, 0])
    dy = float(points[i, 1] - points[j, 1])
    return length(dx, dy, False, False)


@kernel
def _uncross(points: Floats) -> bool:
    """One sweep of 2-opt. Returns whether it shortened the tour."""
    n = len(points)
    improved = False
    for i in range(n - 2):
        for j in range(i + 2, min(n, i + _WINDOW)):
            after = j + 1 if j + 1 < n else 0
            now = _gap(points, i, i + 1) + _gap(points, j, after)
            if _gap(points, i, j) + _gap(points, i + 1, after) < now - 1e-9:
                improved = True
                for k in range((j - i) // 2):
                    left, right = points[i + 1 + k], points[j - k]
                    left[0], left[1], right[0], right[1] = right[0], right[1], left[0], left[1]
    return improved
