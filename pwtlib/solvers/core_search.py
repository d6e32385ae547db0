"""The DP on a core: which few items of the base packing should be flipped?

A state is a load and a number of items, both counted from the base packing, with its loss so far
(see `prices`). It is dropped if it is dominated, or if its loss is sure to end above the gap.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..checks import Bools, Floats, Ints
from ..jit import inlined, kernel
from .budget import Budget
from .prices import Prices, leg_loss
from .route import Route, speed_law

_STATE = np.dtype([("count", "i8"), ("load", "i8"), ("loss", "f8"), ("trail", "i8")])
_TERMS = 16  # of a power series in x <= 0.1: exact to the last bit
_CHUNK = 2**21  # steps between two looks at the budget
_ITEM_BITS = 24  # a trail entry is an earlier entry's index above a flipped item's


def search(
    route: Route, prices: Prices, core: Ints, gap: float, budget: Budget, done: float, note: str
) -> tuple[float, Ints, int]:
    """The best packing that differs from the base only in the rows `core` and loses at most `gap`.

    `core` is sorted and holds every fractional row. Returns the gain (-inf if there is no such
    packing or the budget ran out), the rows to flip and the number of states kept.
    """
    flips, result, stop = np.zeros(len(core), bool), np.array([np.inf, 0]), np.zeros(1, bool)
    nu = speed_law(route.instance, "core").nu
    arrays = prices.shares, prices.base, prices.price, prices.speeds, prices.flip_costs
    numbers = prices.mu, prices.fee, prices.slack, nu, gap
    steps = _search(route.weights, route.rents, *arrays, core, *numbers, flips, result, stop)
    try:
        for memory in steps:
            if not budget.allows(done, memory, note):
                break
    finally:  # numba frees a generator's arrays only if it runs to its end
        stop[0] = True
        next(steps, None)
    return prices.bound - (prices.unearned + result[0]), core[flips], int(result[1])


@kernel
def _look_ahead(
    weights: Ints,
    base: Bools,
    flip_costs: Floats,
    core: Ints,
    mu: float,
    table: Floats,
    spare: Ints,
) -> None:
    """After each core item: the weight that can still be shed, and the least loss for each unit
    of load over the capacity and under it."""
    shed, over, under = 0, np.inf, mu
    for k in range(len(core) - 1, -1, -1):
        spare[k], table[k, 0], table[k, 1] = shed, over, under
        weight = weights[core[k]]
        if weight > 0:
            rate = max(flip_costs[core[k]], 0.0) / weight
            if base[core[k]]:
                shed, over = shed + weight, min(over, rate)
            else:
                under = min(under, rate)


@kernel
def _expand(rents: Floats, speeds: Floats, first: int, last: int, series: Floats) -> None:
    """The loss on a stretch as a power series in its slowdown over its last, lowest speed."""
    series[:] = 0.0
    for row in range(first, last):
        if rents[row] > 0:
            ratio = speeds[last - 1] / speeds[row]
            term = rents[row] / speeds[row] * ratio**2
            for power in range(_TERMS):
                series[power] += term
                term *= ratio


@inlined
def _sum_series(series: Floats, x: float) -> float:
    """Horner's rule on four terms at a time, which a processor can work on side by side."""
    total, square = 0.0, x * x
    for k in range(_TERMS - 4, -1, -4):
        four = (series[k] + x * series[k + 1]) + square * (series[k + 2] + x * series[k + 3])
        total = total * square**2 + four
    return total * square


@kernel
def _enlarged(array: Ints, size: int) -> Ints:
    larger = np.empty(size, np.int64)
    for index in range(len(array)):
        larger[index] = array[index]
    return larger


@kernel
def _search(
    weights: Ints,
    rents: Floats,
    shares: Floats,
    base: Bools,
    price: Floats,
    speeds: Floats,
    flip_costs: Floats,
    core: Ints,
    mu: float,
    fee: float,
    slack: int,
    nu: float,
    gap: float,
    flips: Bools,
    result: Floats,
    stop: Bools,
) -> Iterator[int]:
    """Yields the bytes that it needs now and then, and gives up if `stop` is then set."""
    rates, spare, series = np.empty((len(core), 2)), np.empty(len(core), np.int64), np.empty(_TERMS)
    _look_ahead(weights, base, flip_costs, core, mu, rates, spare)
    # No packing is further below the reference loads than `reach`, which bounds from below what
    # more load costs on the legs ahead. Dominance may count on that part of the price.
    reach = 0.0
    for row in core:
        reach += shares[row] * weights[row]
    certain = (speeds[-1] / (speeds[-1] + nu * reach)) ** 2

    old: Any = np.zeros(256, _STATE)
    new: Any = np.empty(256, _STATE)
    trail = np.zeros(1024, np.int64)
    size, n_trail, work, fractions = 1, 1, 0, 0.0
    for k in range(len(core)):
        row, end = core[k], core[k + 1] if k + 1 < len(core) else len(weights)
        if len(new) < 2 * size or len(trail) <= n_trail + size:
            yield 32 * (len(old) + 3 * size) + 8 * (len(trail) + 2 * (n_trail + size))
            if stop[0]:
                return
            if len(new) < 2 * size:
                new = np.empty(3 * size, _STATE)
            if len(trail) <= n_trail + size:
                trail = _enlarged(trail, 2 * (n_trail + size))
        sign = -1 if base[row] else 1
        more_load, more_count = sign * weights[row], sign * (fee != 0)
        fractions += 0.0 if base[row] else shares[row] * weights[row]
        worth = price[row] - certain * (price[row] - mu)
        _expand(rents, speeds, row, end, series)

        # Merge the states that keep the item as it is (i) with those that flip it (j), in order
        # of count and load. Only states of equal count dominate each other.
        i = j = kept = 0
        group, best = -(2**62), -np.inf
        while i < size or j < size:
            flip = i == size
            if j < size and not flip:
                ahead = old[i].count - (old[j].count + more_count)
                ahead = ahead if ahead else old[i].load - (old[j].load + more_load)
                flip = ahead > 0 or (ahead == 0 and old[j].loss + flip_costs[row] < old[i].loss)
            source = j if flip else i
            i, j, work = i + (not flip), j + flip, work + 1
            count, load = old[source].count + flip * more_count, old[source].load + flip * more_load
            loss = old[source].loss + flip * flip_costs[row]
            if work > _CHUNK:
                work = 0
                yield 0
                if stop[0]:
                    return
            if count == group and worth * load - loss <= best:
                continue
            group, best = count, worth * load - loss
            if load - slack > spare[k]:
                continue
            to_come = (load - slack) * rates[k, 0] if load > slack else (slack - load) * rates[k, 1]
            if loss + to_come > gap:
                continue
            slowdown = nu * (load - fractions)
            x = slowdown / speeds[end - 1]
            if abs(x) <= 0.1:
                loss += _sum_series(series, x)
            elif series[0] > 0:
                work += end - row
                for leg in range(row, end):
                    loss += leg_loss(rents[leg], speeds[leg], slowdown)
            if loss + to_come > gap:
                continue
            new[kept].count, new[kept].load, new[kept].loss = count, load, loss
            new[kept].trail = n_trail if flip else old[source].trail
            trail[n_trail] = old[source].trail << _ITEM_BITS | k
            kept, n_trail = kept + 1, n_trail + flip
        old, new, size = new, old, kept
        result[1] += size

    entry = 0
    for i in range(size):
        loss = old[i].loss + mu * (slack - old[i].load) - fee * old[i].count
        if loss < result[0]:
            result[0], entry = loss, old[i].trail
    while entry:
        flips[trail[entry] & (2**_ITEM_BITS - 1)] = True
        entry = trail[entry] >> _ITEM_BITS
