"""The continuous relaxation, in which a share of an item may be packed.

Given the price of weight at the start, one pass fixes everything: pack what beats the price, and
after each leg lower the price by that leg's marginal cost. The pass is *heavy* if it ends
overloaded or with a negative price, else *light*, and the optimum lies between the two kinds. So
bisect. Where the two ends first differ, an item is fractional: bisect on its share, and so on.

Nothing here affects exactness: `prices` makes a valid bound from any shares and any mu >= 0.
"""

from typing import Any

import numpy as np

from ...checks import Floats
from ...costs import Shape, speed
from ...jit import kernel, lean, record
from ..rows import OPEN, TAKE, Rows, Verdicts

# A table has an entry for each open item (or none: row -1) with the stretch of route after it, and
# the load there if no open item is packed. Entry 0 follows the head, the item being bisected.
_ENTRY = record(ints="row", floats="profit weight rent load")
_PASSES = 8  # bisection steps between two folds
_ACCURACY = 0.03  # over the root of the number of items: a bound's error is the square of this
_SAMPLE = 2048  # entries that estimate the starting price of a large table
_SPREAD = 1.02  # that estimate is seldom out by a larger factor
_WORK, _WORK_EACH = 30_000_000, 150  # entries visited, plus so many an item, before we settle
_ROUGH = 64  # in a table this long more heads will follow, and they make up for a rough one


def relax(rows: Rows, verdicts: Verdicts) -> tuple[Floats, float]:
    """The best share of each row, and the capacity's price, mu. Items fixed as packed must fit."""
    table, room, shares = tabulate(rows, verdicts)
    return shares, bisect(table, rows.shape, room, shares)


def tabulate(rows: Rows, verdicts: Verdicts) -> tuple[Any, float, Floats]:
    """A table of the open items, the room left for them, and by row the shares of the others."""
    table, shares = np.empty(len(verdicts) + 1, _ENTRY), np.zeros(len(verdicts))
    size, packed = _tabulate(rows, verdicts, table, shares)
    return table[:size], rows.limit - packed, shares


@lean
def slope(shape: Shape, load: float) -> float:
    """The marginal cost per distance: exact for the speed law, and interpolated for a curve."""
    if len(shape.knots) == 0:
        return shape.nu / max(speed(shape, load), shape.slowest) ** 2
    low, high = 0, len(shape.knots) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if shape.knots[middle] <= load else (low, middle)
    part = (load - shape.knots[low]) / (shape.knots[high] - shape.knots[low])
    return shape.slopes[low] + part * (shape.slopes[high] - shape.slopes[low])


@lean
def _bends(shape: Shape, first: float, last: float, unsure: float, accuracy: float) -> bool:
    """Whether legs at these two loads would answer more load too differently to be merged."""
    if len(shape.knots) == 0 or last == first:
        return shape.nu * (last - first) * shape.nu * unsure > accuracy * speed(shape, last) ** 2
    low, high = slope(shape, first), slope(shape, last + unsure)
    return abs(low + high - 2 * slope(shape, (first + last + unsure) / 2)) > accuracy * high / 10


@kernel
def _tabulate(rows: Rows, verdicts: Verdicts, table: Any, shares: Floats) -> tuple[int, float]:
    padded, settled, head = np.zeros(len(table), np.int8), False, table[0]
    head.profit, head.weight, head.rent, head.load, head.row = 0.0, 0.0, 0.0, 0.0, -1
    for row in range(len(verdicts)):
        entry, padded[row + 1] = table[row + 1], verdicts[row]
        entry.profit, entry.weight = rows.profits[row], rows.weights[row]
        entry.rent, entry.load, entry.row = rows.rents[row], 0.0, row
        settled |= verdicts[row] != OPEN
    return _fold(table, rows.shape, padded, 0.0, 0.0, shares) if settled else (len(table), 0.0)


@kernel
def _drive(table: Any, shape: Shape, price: float, load: float, taken: Verdicts) -> Any:
    """One pass from the head's price and load. Returns those at the end of the route."""
    for k in range(len(table)):
        entry, taken[k] = table[k], 0
        # A branch, although hard to predict: without one, each entry waits for the last division.
        if entry.row >= 0 and entry.profit > max(price, 0.0) * entry.weight:
            taken[k], load = 1, load + entry.weight
        if entry.rent > 0:
            price -= entry.rent * slope(shape, entry.load + load)
    return price, load


@kernel
def _fold(
    table: Any, shape: Shape, verdicts: Verdicts, head_load: float, unsure: float, shares: Floats
) -> tuple[int, float]:
    """Drop the settled items, in place. Returns the entries left and the weight packed for good.

    Stretches with no open item between them become one with the same first two derivatives, if
    that stays accurate however the `unsure` part of their load turns out.
    """
    size, packed, accuracy = 0, 0.0, _ACCURACY / np.sqrt(len(shares) + 1)
    first = fall = bend = 0.0  # of the stretch being merged
    for k in range(len(table)):
        rent, row = table[k].rent, table[k].row
        is_open = row >= 0 and verdicts[k] == OPEN
        if row >= 0 and verdicts[k] == TAKE:
            packed, shares[row] = packed + table[k].weight, 1.0
        if not (is_open or rent > 0 or k == 0):
            continue
        unsure, load = unsure + is_open * table[k].weight, table[k].load + packed
        if k == 0 or is_open or _bends(shape, first, load + head_load, unsure, accuracy):
            table[size] = table[k]
            table[size].load, table[size].row = load, row if is_open else -1
            size, first, fall, bend = size + 1, load + head_load, 0.0, 0.0
        if rent > 0:
            merged, pace = table[size - 1], speed(shape, first) / speed(shape, load + head_load)
            fall, bend = fall + rent * pace**2, bend + rent * pace**3
            merged.load += (load - merged.load) * (rent * pace**3 / bend)
            merged.rent = fall * (fall / bend) ** 2
    return size, packed


@kernel
def _first_prices(table: Any, shape: Shape, room: float, taken: Verdicts) -> Any:
    """A price that packs every item, one that packs none, and for a large table an estimate."""
    stride = len(table) // _SAMPLE | 1
    sample = table[::stride].copy() if stride >= 8 else table[:0].copy()
    low, high, rent = np.inf, 1e-150, 0.0
    for entry in table:
        if entry.row >= 0 and entry.profit > 0 and entry.weight > 0:
            ratio = entry.profit / entry.weight
            low, high = min(low, ratio), max(high, ratio)
        rent += entry.rent
    low, high = max(min(low, high), 1e-150) / 2, 2 * (high + rent * slope(shape, table[-1].load))
    for k in range(len(sample)):
        entry = sample[k]
        entry.profit, entry.weight = stride * entry.profit, stride * entry.weight
        for other in range(k * stride + 1, min((k + 1) * stride, len(table))):
            entry.rent += table[other].rent
    heavy, light = low, high
    for _ in range(2 * _PASSES):
        price = np.sqrt(heavy) * np.sqrt(light)
        end_price, end_load = _drive(sample, shape, price, 0.0, taken)
        heavy, light = (price, light) if end_price < 0 or end_load > room else (heavy, price)
    return low, high, light if len(sample) else 0.0


@lean
def _next_head(table: Any, shape: Shape) -> tuple[int, int, float, float]:
    """The first open item and those tied with it: their range of the table, price and weight."""
    first = 0
    while first < len(table) and table[first].row < 0:
        first += 1
    price = table[first].profit / table[first].weight if first < len(table) else 0.0
    last, fall, weight = first, 0.0, 0.0
    while last < len(table) and fall <= 1e-13 * price:
        weight += table[last].weight * (table[last].row >= 0)
        fall += table[last].rent * slope(shape, table[last].load + weight)
        last += 1
    return first, last, price, weight


@kernel
def bisect(table: Any, shape: Shape, room: float, shares: Floats) -> float:
    """Fill in `shares` and return mu. This uses the table up."""
    work, head = _WORK + _WORK_EACH * len(table), table[:0].copy()
    heavy, light = np.empty(len(table), np.int8), np.empty(len(table), np.int8)
    trial = np.empty(len(table), np.int8)
    heavy_price, light_price, estimate = _first_prices(table, shape, room, trial)
    heavy_load = light_load = head_weight = mu = 0.0
    overloaded = False
    while True:
        # Bisect a few times: first on the starting price, and later on a head's load.
        heavy[: len(table)], light[: len(table)] = 1, 0
        for turn in range(_PASSES):
            price, load = np.sqrt(heavy_price) * np.sqrt(light_price), (heavy_load + light_load) / 2
            near = estimate * _SPREAD if turn else estimate / _SPREAD
            if estimate > 0 and light_price < _SPREAD**5 * heavy_price:
                break
            price = near if turn < 2 and heavy_price < near < light_price else price
            end_price, end_load = _drive(table, shape, price, load, trial)
            if end_price < 0 or end_load > room:
                heavy_price, heavy_load, heavy, trial = price, load, trial, heavy
                overloaded = end_load > room
            else:
                light_price, light_load, light, trial, mu = price, load, trial, light, end_price

        # An item stays open where the two ends disagree. With no work left, the light end decides.
        work, estimate, unsure = work - _PASSES * len(table), 0.0, heavy_load - light_load
        for k in range(len(table)):
            trial[k] = light[k] + (heavy[k] & (table[k].profit > 0) if work >= 0 else light[k])
        size, packed = _fold(table, shape, trial, light_load, unsure, shares)
        table, room = table[:size], room - packed
        rough = size >= _ROUGH and len(shape.knots) == 0
        price_error, load_error = (1e-10, 1e-4) if rough else (1e-15, 1e-15)
        apart = light_price - heavy_price > price_error * light_price
        if work >= 0 and (apart or unsure > load_error * head_weight):
            continue

        # The head is settled. Share its load out, the latest item first, and find the next head.
        room -= light_load
        for entry in table:
            entry.load += light_load
        for entry in head[::-1]:
            if entry.row >= 0 and light_load > 0:
                part = min(light_load, entry.weight)
                shares[entry.row], light_load = part / entry.weight, light_load - part
        first, last, price, head_weight = _next_head(table, shape)
        if first == last:
            return mu if overloaded else 0.0
        head, table = table[first:last].copy(), table[last - 1 :]
        table[0].row = -1
        heavy_price, light_price, heavy_load, light_load = price, price, head_weight, 0.0
