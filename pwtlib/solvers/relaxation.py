"""The continuous relaxation, in which a share of an item may be packed.

Given the price of weight at the start, one pass fixes everything: pack what beats the price, and
after each leg lower the price by that leg's marginal cost. The pass is *heavy* if it ends
overloaded or with a negative price, else *light*, and the optimum lies between the two kinds. So
bisect. Where the two ends first differ, an item is fractional: bisect on its share, and so on.

Nothing here affects exactness: `prices` makes a valid bound from any shares and any mu >= 0.
"""

from typing import Any, NamedTuple

import numpy as np

from ..checks import Floats, Ints
from ..jit import kernel
from .route import OPEN, TAKE, Route, Verdicts, speed_law

# A table has a row for each undecided item, with the stretch of route that follows it. SPEED is
# the speed there if no undecided item is packed. Row 0, the head, is the item being bisected.
PROFIT, WEIGHT, RENT, SPEED, ROW = range(5)
_SHOTS = 8  # bisection steps between two folds


class Relaxation(NamedTuple):
    """The items still open, with the others folded into the legs."""

    table: Floats
    room: float
    shares: Floats  # by row of the route: 1 for the items fixed as packed, else 0
    nu: float
    slowest: float

    def solve(self, fee: float = 0.0) -> tuple[Floats, float]:
        """The best share of each row, if every item costs `fee`; and the capacity's price, mu.

        This uses the relaxation up.
        """
        return self.shares, _solve(self.table, self.room, fee, self.nu, self.slowest, self.shares)

    def copy(self) -> "Relaxation":
        return self._replace(table=self.table.copy(), shares=self.shares.copy())

    def worth(self, shares: Floats) -> tuple[float, float]:
        """The gain of the open items' shares, and their sum."""
        table = self.table
        part = shares[table[:, ROW].astype(np.int64)] * (table[:, ROW] >= 0)
        slowdown = self.nu * (part * table[:, WEIGHT]).cumsum()
        cost = table[:, RENT] * slowdown / (table[:, SPEED] * (table[:, SPEED] - slowdown))
        return float((part * table[:, PROFIT]).sum() - cost.sum()), float(part.sum())


def relax(route: Route, verdicts: Verdicts) -> Relaxation:
    """The relaxation of a route in which some items are fixed. Those packed must fit."""
    law = speed_law(route.instance, "core")
    table, shares = np.empty((len(verdicts) + 1, 5)), np.zeros(len(verdicts))
    rows = route.profits, route.weights, route.rents, verdicts
    size, packed = _tabulate(*rows, route.instance.v_max, law.nu, table, shares)
    return Relaxation(table[:size], float(route.limit - packed), shares, law.nu, law.slowest)


@kernel
def _tabulate(
    profits: Floats,
    weights: Ints,
    rents: Floats,
    verdicts: Verdicts,
    v_max: float,
    nu: float,
    table: Floats,
    shares: Floats,
) -> tuple[int, float]:
    _put(table, 0, 0.0, 0.0, 0.0, v_max, -1.0)
    padded, settled = np.zeros(len(table), np.int8), False
    for row in range(len(verdicts)):
        _put(table, row + 1, profits[row], float(weights[row]), rents[row], v_max, float(row))
        padded[row + 1] = verdicts[row]
        settled |= verdicts[row] != OPEN
    if not settled:
        return len(table), 0.0
    return _fold(table, padded, 0.0, 0.0, nu, 0.03 / np.sqrt(len(table)), shares)


@kernel
def _put(
    table: Floats, k: int, profit: float, weight: float, rent: float, speed: float, row: float
) -> None:
    table[k, PROFIT], table[k, WEIGHT], table[k, ROW] = profit, weight, row
    table[k, RENT], table[k, SPEED] = rent, speed


@kernel
def _shoot(
    table: Floats, price: float, load: float, fee: float, nu: float, slowest: float, taken: Verdicts
) -> tuple[float, float]:
    """One pass from the head's price and load. Returns those at the end of the route."""
    for k in range(len(table)):
        taken[k] = 0
        # A branch, although hard to predict: without one, each row waits for the last division.
        if table[k, ROW] >= 0 and table[k, PROFIT] - fee > max(price, 0.0) * table[k, WEIGHT]:
            taken[k] = 1
            load += table[k, WEIGHT]
        if table[k, RENT] > 0:
            price -= table[k, RENT] * nu / max(table[k, SPEED] - nu * load, slowest) ** 2
    return price, load


@kernel
def _fold(
    table: Floats,
    verdicts: Verdicts,
    head_load: float,
    doubt: float,
    nu: float,
    accuracy: float,
    shares: Floats,
) -> tuple[int, float]:
    """Drop the settled items, in place. Returns the rows left and the weight now packed for good.

    Stretches with no open item between them become one with the same first two derivatives,
    provided that their spread in speed times the `doubt` about their load is within `accuracy`.
    """
    size, packed = 0, 0.0
    first_speed = slope = bend = 0.0  # of the stretch being merged
    for k in range(len(table)):
        profit, weight, rent, row = (
            table[k, PROFIT],
            table[k, WEIGHT],
            table[k, RENT],
            table[k, ROW],
        )
        is_open = row >= 0 and verdicts[k] == OPEN
        if row >= 0 and verdicts[k] == TAKE:
            packed += weight
            shares[int(row)] = 1.0
        if not (is_open or rent > 0 or k == 0):
            continue
        doubt += is_open * weight
        speed = table[k, SPEED] - nu * (packed + head_load)
        if k == 0 or is_open or abs(first_speed - speed) * nu * doubt > accuracy * speed**2:
            if slope > 0:
                _close(table, size - 1, slope, bend, nu * head_load)
            _put(table, size, profit, weight, 0.0, speed + nu * head_load, row if is_open else -1.0)
            size, first_speed, slope, bend = size + 1, speed, 0.0, 0.0
        if rent > 0:
            pace = 1 / speed
            slope, bend = slope + rent * pace**2, bend + rent * pace**3
    if slope > 0:
        _close(table, size - 1, slope, bend, nu * head_load)
    return size, packed


@kernel
def _close(table: Floats, k: int, slope: float, bend: float, slowdown: float) -> None:
    speed = slope / bend
    table[k, RENT], table[k, SPEED] = slope * speed**2, speed + slowdown


@kernel
def _first_bracket(table: Floats, fee: float, nu: float) -> tuple[float, float]:
    """A starting price at which every item is packed, and one at which none is."""
    low, high, fall = 1e150, 1e-150, 0.0
    for k in range(len(table)):
        if table[k, ROW] >= 0 and table[k, PROFIT] > fee and table[k, WEIGHT] > 0:
            ratio = (table[k, PROFIT] - fee) / table[k, WEIGHT]
            low, high = min(low, ratio), max(high, ratio)
        if table[k, RENT] > 0:
            fall += table[k, RENT] * nu / table[k, SPEED] ** 2
    return max(min(low, high), 1e-150) / 2, 2 * (high + fall)


@kernel
def _estimate(
    table: Floats,
    room: float,
    fee: float,
    nu: float,
    slowest: float,
    low: float,
    high: float,
    taken: Verdicts,
) -> float:
    """The starting price by a sample of a large table, or 0 for a small one."""
    stride = len(table) // 2048 | 1
    if stride < 8:
        return 0.0
    sample = table[::stride].copy()
    for k in range(len(sample)):
        rent = 0.0
        for row in range(k * stride, min((k + 1) * stride, len(table))):
            rent += table[row, RENT]
        sample[k, PROFIT], sample[k, RENT] = (sample[k, PROFIT] - fee) * stride, rent
        sample[k, WEIGHT] *= stride
    for _ in range(16):
        price = np.sqrt(low * high)
        end_price, end_load = _shoot(sample, price, 0.0, 0.0, nu, slowest, taken)
        low, high = (price, high) if end_price < 0 or end_load > room else (low, price)
    return high


@kernel
def _next_head(table: Floats, fee: float, nu: float, slowest: float) -> tuple[int, int, float]:
    """The first open item and those tied with it, as a range of the table, and their price."""
    first = 0
    while first < len(table) and table[first, ROW] < 0:
        first += 1
    if first == len(table):
        return first, first, 0.0
    price = (table[first, PROFIT] - fee) / table[first, WEIGHT]
    last, fall = first + 1, table[first, RENT] * nu / slowest**2
    while last < len(table) and fall <= 1e-13 * price:
        last, fall = last + 1, fall + table[last, RENT] * nu / slowest**2
    return first, last, price


@kernel
def _solve(
    table: Floats, room: float, fee: float, nu: float, slowest: float, shares: Floats
) -> float:
    """Fill in `shares` and return mu. The table is used up."""
    accuracy = 0.03 / np.sqrt(len(table))
    work = 150 * len(table) + 10_000_000  # then settle for the light end, and a weaker bound
    heavy, light = np.empty(len(table), np.int8), np.empty(len(table), np.int8)
    trial = np.empty(len(table), np.int8)
    heavy_price, light_price = _first_bracket(table, fee, nu)
    hint = _estimate(table, room, fee, nu, slowest, heavy_price, light_price, trial)
    heavy_load = light_load = head_weight = mu = 0.0
    full = False
    head: Any = table[:0].copy()
    while True:
        heavy[: len(table)], light[: len(table)] = 1, 0
        for shot in range(_SHOTS):
            price, load = np.sqrt(heavy_price * light_price), (heavy_load + light_load) / 2
            if hint > 0:
                if light_price < 1.1 * heavy_price:
                    break
                near = hint * (1.02 if shot else 0.98)
                price = near if shot < 2 and heavy_price < near < light_price else price
            end_price, end_load = _shoot(table, price, load, fee, nu, slowest, trial)
            if end_price < 0 or end_load > room:
                heavy_price, heavy_load, heavy, trial = price, load, trial, heavy
                full = end_load > room
            else:
                light_price, light_load, light, trial = price, load, trial, light
                mu = end_price
        work, hint = work - _SHOTS * len(table), 0.0
        for k in range(len(table)):  # an item stays open where the two ends disagree
            trial[k] = light[k] + (heavy[k] & (table[k, PROFIT] > fee) if work >= 0 else light[k])
        doubt = heavy_load - light_load
        size, packed = _fold(table, trial, light_load, doubt, nu, accuracy, shares)
        table, room = table[:size], room - packed
        # A large table means that more heads will follow, and they make up for a rough one.
        price_slack, load_slack = (1e-15, 1e-15) if size < 64 else (1e-10, 1e-4)
        apart = light_price - heavy_price > price_slack * light_price
        if work >= 0 and (apart or doubt > load_slack * head_weight):
            continue

        # The head is settled. Share its load out, the latest item first, and find the next head.
        room -= light_load
        for k in range(len(table)):
            table[k, SPEED] -= nu * light_load
        for k in range(len(head) - 1, -1, -1):
            if head[k, ROW] >= 0:
                part = min(light_load, head[k, WEIGHT])
                shares[int(head[k, ROW])], light_load = part / head[k, WEIGHT], light_load - part
        first, last, price = _next_head(table, fee, nu, slowest)
        if first == last:
            return mu if full else 0.0
        head, table, head_weight = table[first:last].copy(), table[last - 1 :], 0.0
        for k in range(len(head)):
            head_weight += head[k, WEIGHT] * (head[k, ROW] >= 0)
        table[0, ROW] = -1.0
        heavy_price, light_price, heavy_load, light_load = price, price, head_weight, 0.0
