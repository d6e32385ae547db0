"""Every Pareto point of a route: the DP of notebook 3, with time and profit kept apart.

A state is a load, a time and a profit. The time is that of the whole trip, if nothing more is
loaded. A state is dominated if another is no heavier, no slower and no poorer. By Lemma 1 the other
is delayed no more by any later item, so it stays ahead on both counts. Notebook 11 has this DP in
plain Python.

Invariant: after j items, each packing of them that fits is dominated by a state in the column. The
column is sorted by load, and then by falling profit.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Bools, Floats, Ints
from ..._support.jit import Records, inline, kernel, record_dtype
from ...kernels import History, route_order
from ...problem import Instance
from ...solvers.budget import Budget
from ...solvers.dp import history_bytes
from .hypervolume import non_dominated

_BLOCK = 2**19  # candidates between two looks at the budget
_COPIES = 4  # of a column that a step may hold: itself, twice as many candidates, and scratch


@dataclass
class State:
    load: int
    time: float
    rank: int  # of its profit, among the column's `profits`
    tag: int  # see `History`


STATE = record_dtype(State)


class Column(NamedTuple):
    states: Records
    profits: Floats  # all that its states have, and perhaps more, from the greatest down


class RouteFront(NamedTuple):
    """The Pareto points of one route, by rising time, and the traceback to their packings."""

    times: Floats
    profits: Floats
    tags: Ints
    order: Ints  # the items in the order of the route
    history: History
    states: int  # in all columns

    def packing(self, point: int) -> Bools:
        return self.history.packing(self.tags[point], self.order)


class _Item(NamedTuple):
    """What taking an item, or skipping it, does to the states of a column."""

    weight: int
    bit: int  # added to the tag of a state that takes it
    delays: Floats  # the time that it adds, for each state that has room for it
    rank_if_skipped: Ints  # in the next column, by a state's rank in this one
    rank_if_taken: Ints


def route_front(instance: Instance, budget: Budget) -> RouteFront | None:
    """Run the DP. It has no result if the budget stops it."""
    order = route_order(instance)
    ahead = instance.distances[::-1].cumsum()[::-1]
    history = History()
    column = Column(np.zeros(1, STATE), profits=np.zeros(1))  # the empty vehicle
    column.states["time"] = ahead[0] * instance.law.empty
    made = 0
    for item in order.tolist():
        memory = _COPIES * column.states.nbytes + history_bytes(history, len(column.states))
        if budget.allows(memory=memory, states=made):
            distance = ahead[instance.cities[item]]
            column = _next_column(column, instance, item, distance, history.bit, budget)
        if budget.stopped:
            return None
        history.advance(column.states["tag"])
        made += len(column.states)

    times, profits = column.states["time"], column.profits[column.states["rank"]]
    front = non_dominated(times, profits)
    tags = column.states["tag"][front]
    return RouteFront(times[front], profits[front], tags, order, history, made)


def _next_column(
    column: Column, instance: Instance, item: int, distance: float, bit: int, budget: Budget
) -> Column:
    """Decide on an item that would ride this distance. A limit may leave the column half made."""
    weight, profit = instance.units.item(item), instance.profits.item(item)
    loads = column.states["load"]
    with_room = loads[: loads.searchsorted(instance.max_load - weight, "right")]
    in_use = column.profits[np.bincount(column.states["rank"], minlength=len(column.profits)) > 0]
    negated = np.union1d(-in_use, -(in_use + profit))  # rising, so the richest comes first
    effect = _Item(
        weight,
        bit,
        delays=distance * instance.law.increase(with_room, weight),
        rank_if_skipped=negated.searchsorted(-column.profits),
        rank_if_taken=negated.searchsorted(-(column.profits + profit)),
    )

    new = np.empty(len(loads) + len(with_room), STATE)
    fastest = np.full(len(negated) + 1, np.inf)
    cursor = np.zeros(3, np.int64)
    for done in range(0, len(new), _BLOCK):
        if done and not budget.allows():
            break
        _merge(column.states, effect, new, fastest, cursor)
    return Column(new[: cursor[2]], 0.0 - negated)


@kernel
def _merge(old: Records, item: _Item, new: Records, fastest: Floats, cursor: Ints) -> None:
    """Go through one block of the candidates from light to heavy, and keep those that survive.

    All that were kept before a candidate are no heavier. So it is dominated if and only if the
    fastest of those that are no poorer is no slower. The Fenwick tree `fastest` finds its time.

    `cursor` holds the next state to skip the item, the next to take it, and the number kept.
    """
    skipping, taking, kept = cursor
    for _ in range(min(_BLOCK, len(new) - skipping - taking)):
        can_take = taking < len(item.delays)
        if can_take and (skipping == len(old) or _taker_is_first(old, item, skipping, taking)):
            new[kept] = old[taking]
            new[kept].load += item.weight
            new[kept].time += item.delays[taking]
            new[kept].rank = item.rank_if_taken[old[taking].rank]
            new[kept].tag += item.bit
            taking += 1
        else:
            new[kept] = old[skipping]
            new[kept].rank = item.rank_if_skipped[old[skipping].rank]
            skipping += 1
        if not _has_as_fast(fastest, new[kept]):
            _enter(fastest, new[kept])
            kept += 1
    cursor[0], cursor[1], cursor[2] = skipping, taking, kept


@inline
def _taker_is_first(old: Records, item: _Item, skipping: int, taking: int) -> bool:
    """By load, then by rank, then by time. So a state comes before any that it dominates."""
    skipper, taker = old[skipping], old[taking]
    skipped = skipper.load, item.rank_if_skipped[skipper.rank], skipper.time
    time = taker.time + item.delays[taking]
    is_first: bool = (taker.load + item.weight, item.rank_if_taken[taker.rank], time) < skipped
    return is_first


@inline
def _has_as_fast(fastest: Floats, state: State) -> bool:
    """Whether the tree has a time that is no greater, at a rank that is no greater.

    Its node k holds the least time at the last (k & -k) ranks below k.
    """
    node = state.rank + 1
    while node > 0 and fastest[node] > state.time:
        node -= node & -node
    return node > 0


@inline
def _enter(fastest: Floats, state: State) -> None:
    """Each node on the way covers the one before, so the first that is as fast ends it."""
    node = state.rank + 1
    while node < len(fastest) and fastest[node] > state.time:
        fastest[node] = state.time
        node += node & -node
