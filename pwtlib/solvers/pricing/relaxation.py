"""The continuous relaxation, in which any share of an item may be packed. Its optimum has the
reference loads with the lowest Lagrangian bound.

This is "Finding good multipliers" of notebook 8, carried to the end. From a first price pi, one
*forward pass* fixes the Lagrangian solution: pack what has p > pi w, and after each leg lower pi by
that leg's multiplier lambda. A pass is *heavy* if it ends overloaded or with a negative price, and
otherwise *light*. Passes are monotone (Lemma 9), so the optimum lies between any heavy one and any
light one, and we can bisect.

1. Bisect on the first price. The two passes close in until they part at one item, whose p / w is
   exactly the price at its stop. That is the first fractional item, the *pivot*.
2. So the price at the pivot is known, and its share is not. Bisect on that: more weight makes
   the price fall faster. The two passes close in until they part at a later item.
3. That item is the next pivot. Repeat step 2 until no item is open.

Invariant: the optimum packs all that the light pass packs, and nothing that the heavy one leaves.
So what the two agree on is settled, and leaves the table. That makes later passes short.

Nothing here affects exactness: `prices_from` makes a valid bound from any shares and any mu >= 0.

Take the four towns with four goods: books (p / w = 12.5) in Ashby, figs (10) and hay (5) in Cliff,
and tea (35) in Dale. These are two passes, with the price at each stop and at the end:

    12.4  10.52   9.59   7.19  -0.31   packs the books, the figs and the tea, and is heavy
    12.6  11.77  11.35  10.93   9.94   packs only the tea, and is light

They agree on the tea and the hay, and first part at the books. So the books are the pivot, and the
first price is 12.5. With 99% of them aboard, the figs pay, and the price ends at 0.

>>> from pwtlib import datasets
>>> from pwtlib.solvers.rows import lay_out
>>> rows = lay_out(datasets.towns(anvil=None, coal=None))
>>> relax(rows, rows.first_status()).shares.round(2)
array([0.99, 1.  , 0.  , 1.  ])
"""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats
from ..._support.jit import Records, inline, kernel
from ...costs import CostModel
from ..rows import Rows, Status
from .table import NO_ITEM, Subproblem, settle, slope, tabulate

_BISECTIONS = 8  # between two settlings
_SAMPLE = 2048  # entries that estimate the first price of a large table
_SPREAD = 1.02  # that estimate is seldom out by a larger factor
_WORK = 30_000_000  # entries that the passes may visit before we make do with the light one,
_WORK_PER_ITEM = 150  # and so many more for each item
_MANY = 64  # in a table this long more pivots will follow, and they make up for a rough one

# The tolerances. They affect only how tight the bound is.
_TINY = 1e-150  # a price that is as good as 0, but still has a logarithm
_LAST_BITS = 1e-15  # two passes that differ by this share are as close as floats can be
_ROUGH_PRICE = 1e-10  # in a long table it is enough for their prices to differ by this share,
_ROUGH_LOAD = 1e-4  # and their loads by this share of the pivot
_TIE = 1e-13  # items have one price, if it falls by no more than this share between them


class Reference(NamedTuple):
    shares: Floats  # by row, from 0 to 1. They give the reference loads u
    mu: float  # the multiplier of the capacity


class Pass(NamedTuple):
    """Where a pass starts, and what it packs."""

    price: float  # at the first stop, or at the pivot
    load: float  # what it packs of the pivot
    taken: Status  # by entry: 1 or 0


class Bracket(NamedTuple):
    """Two passes with the optimum between them."""

    heavy: Pass
    light: Pass
    spare: Status  # room for the next pass's `taken`
    end_price: float  # of the light pass
    is_overloaded: bool  # whether that is why the heavy pass failed. If not, room is free


class Pivot(NamedTuple):
    """A fractional item, with any that follow it at the same price."""

    entries: Records
    price: float
    weight: float  # of all of them


def relax(rows: Rows, status: Status) -> Reference:
    """Solve the relaxation, among the packings that respect `status`. What it packs must fit."""
    return relax_subproblem(tabulate(rows, status), rows.cost)


def relax_subproblem(problem: Subproblem, cost: CostModel) -> Reference:
    """This uses the subproblem up: its table is overwritten, and its shares are filled in."""
    return Reference(problem.shares, _solve(problem.table, cost, problem.room, problem.shares))


@kernel
def _solve(table: Records, cost: CostModel, room: float, shares: Floats) -> float:
    """The three steps. Fills in `shares`, and returns mu."""
    work_left = _WORK + _WORK_PER_ITEM * len(table)
    bracket = _widest_bracket(table, cost)
    estimate = _estimate_first_price(table, cost, room, bracket)
    pivot = Pivot(table[:0].copy(), 0.0, 0.0)  # none yet: step 1
    while True:
        bracket = _bisect(table, cost, room, bracket, estimate)
        estimate = 0.0
        work_left -= _BISECTIONS * len(table)
        size, packed = _settle_what_is_agreed(table, cost, bracket, work_left < 0, shares)
        table = table[:size]
        room -= packed
        if work_left >= 0 and not _is_narrow(bracket, pivot, cost, size):
            continue

        _pack_pivot(pivot, bracket.light.load, table, shares)
        room -= bracket.light.load
        pivot, table = _next_pivot(table, cost)
        if len(pivot.entries) == 0:
            return bracket.end_price if bracket.is_overloaded else 0.0
        bracket = _bracket_of_pivot(pivot, bracket)


@kernel
def _forward_pass(
    table: Records, cost: CostModel, price: float, load: float, taken: Status
) -> tuple[float, float]:
    """Start from a price and a load, and note what is `taken`. Returns both at the end."""
    for k in range(len(table)):
        entry = table[k]
        taken[k] = 0
        # A branch, although hard to predict: without one, each entry waits for the last division.
        if entry.row != NO_ITEM and entry.profit > max(price, 0.0) * entry.weight:
            taken[k] = 1
            load += entry.weight
        if entry.rent > 0:
            price -= entry.rent * slope(cost, entry.load + load)
    return price, load


@kernel
def _bisect(
    table: Records, cost: CostModel, room: float, bracket: Bracket, estimate: float
) -> Bracket:
    """Halve the bracket a few times. Its passes differ either in price (step 1) or in load.

    With an `estimate` of the price, the first two passes start just below and just above it.
    """
    heavy, light, spare, light_end_price, is_overloaded = bracket
    heavy.taken[: len(table)] = 1  # the table has changed, so the old decisions are of no use
    light.taken[: len(table)] = 0
    for turn in range(_BISECTIONS):
        if estimate > 0 and light.price < _SPREAD**5 * heavy.price:
            break  # narrow enough to settle most of a large table
        price = np.sqrt(heavy.price) * np.sqrt(light.price)  # prices span many magnitudes
        load = (heavy.load + light.load) / 2
        near = estimate / _SPREAD if turn == 0 else estimate * _SPREAD
        if turn < 2 and heavy.price < near < light.price:
            price = near

        end_price, end_load = _forward_pass(table, cost, price, load, spare)
        latest = Pass(price, load, spare)
        if end_price < 0 or end_load > room:
            spare = heavy.taken
            heavy = latest
            is_overloaded = end_load > room
        else:
            spare = light.taken
            light = latest
            light_end_price = end_price
    return Bracket(heavy, light, spare, light_end_price, is_overloaded)


@kernel
def _settle_what_is_agreed(
    table: Records, cost: CostModel, bracket: Bracket, light_decides: bool, shares: Floats
) -> tuple[int, float]:
    """Take out of the table each item that both passes pack, or that both leave.

    With `light_decides`, the light pass settles all items alone. Returns the number of entries
    that are left, and the weight of the items that were settled as packed.
    """
    heavy, light, status = bracket.heavy, bracket.light, bracket.spare
    for k in range(len(table)):
        second_vote = light.taken[k] if light_decides else heavy.taken[k] & (table[k].profit > 0)
        status[k] = light.taken[k] + second_vote  # 0, 1 and 2 votes are SKIP, OPEN and TAKE
    return settle(table, cost, status, light.load, heavy.load - light.load, shares)


@inline
def _is_narrow(bracket: Bracket, pivot: Pivot, cost: CostModel, entries: int) -> bool:
    """Whether the two passes start so nearly alike that an item on which they part is a pivot."""
    is_rough = entries >= _MANY and not cost.has_curve
    price_error = _ROUGH_PRICE if is_rough else _LAST_BITS
    load_error = _ROUGH_LOAD if is_rough else _LAST_BITS
    heavy, light = bracket.heavy, bracket.light
    same_price = light.price - heavy.price <= price_error * light.price
    return same_price and heavy.load - light.load <= load_error * pivot.weight


@kernel
def _pack_pivot(pivot: Pivot, load: float, table: Records, shares: Floats) -> None:
    """Put this much of the pivot aboard for good. Of tied items, the latest ride least far."""
    for entry in table:
        entry.load += load
    for entry in pivot.entries[::-1]:
        if entry.row != NO_ITEM and load > 0:
            part = min(load, entry.weight)
            shares[entry.row] = part / entry.weight
            load -= part


@kernel
def _next_pivot(table: Records, cost: CostModel) -> tuple[Pivot, Records]:
    """The first open item with its ties, if there is one, and the table from there on.

    What the two passes agreed on has left the table, so this is where they first part.
    """
    first = 0
    while first < len(table) and table[first].row == NO_ITEM:
        first += 1
    if first == len(table):
        return Pivot(table[:0].copy(), 0.0, 0.0), table

    price = table[first].profit / table[first].weight
    end = first
    fall = weight = 0.0
    while end < len(table) and fall <= _TIE * price:  # the price has not yet moved on
        weight += table[end].weight * (table[end].row != NO_ITEM)
        fall += table[end].rent * slope(cost, table[end].load + weight)
        end += 1
    pivot = Pivot(table[first:end].copy(), price, weight)
    table[end - 1].row = NO_ITEM  # its road is the new entry 0
    return pivot, table[end - 1 :]


@kernel
def _bracket_of_pivot(pivot: Pivot, old: Bracket) -> Bracket:
    """Packing all of the pivot makes a heavy pass, and packing none of it a light one."""
    heavy = Pass(pivot.price, pivot.weight, old.heavy.taken)
    light = Pass(pivot.price, 0.0, old.light.taken)
    return Bracket(heavy, light, old.spare, old.end_price, old.is_overloaded)


@kernel
def _widest_bracket(table: Records, cost: CostModel) -> Bracket:
    """A first price at which every item pays, and one at which none does."""
    least_ratio = np.inf
    most_ratio = _TINY
    rent = 0.0
    for entry in table:
        if entry.row != NO_ITEM and entry.profit > 0 and entry.weight > 0:
            least_ratio = min(least_ratio, entry.profit / entry.weight)
            most_ratio = max(most_ratio, entry.profit / entry.weight)
        rent += entry.rent
    low = max(min(least_ratio, most_ratio), _TINY) / 2
    high = 2 * (most_ratio + rent * slope(cost, table[-1].load))
    heavy = Pass(low, 0.0, np.empty(len(table), np.int8))
    light = Pass(high, 0.0, np.empty(len(table), np.int8))
    return Bracket(heavy, light, np.empty(len(table), np.int8), 0.0, False)


@kernel
def _estimate_first_price(table: Records, cost: CostModel, room: float, bracket: Bracket) -> float:
    """Bisect on a sample, in which each item stands for its neighbours. 0 for a small table."""
    stride = len(table) // _SAMPLE | 1  # odd, so as not to fall in step with the items of a city
    if stride < 8:
        return 0.0
    sample = table[::stride].copy()
    for k, entry in enumerate(sample):
        entry.profit *= stride
        entry.weight *= stride
        for other in range(k * stride + 1, min((k + 1) * stride, len(table))):
            entry.rent += table[other].rent
    heavy_price = bracket.heavy.price
    light_price = bracket.light.price
    for _ in range(2 * _BISECTIONS):
        price = np.sqrt(heavy_price) * np.sqrt(light_price)
        end_price, end_load = _forward_pass(sample, cost, price, 0.0, bracket.spare)
        if end_price < 0 or end_load > room:
            heavy_price = price
        else:
            light_price = price
    return light_price
