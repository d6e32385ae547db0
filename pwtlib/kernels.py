"""Start here: the paper's dynamic program and its FPTAS, Algorithm 1, in plain numba.

This is the code of notebooks 3 and 4, with arrays in place of lists so that numba can compile it.
The methods "dp", "fptas" and "adaptive-fptas" of `pwt.solve` all run on it.

A *state* (k, g) is the load and the gain of a packing. A *column* holds the states that are kept
after some items, from light to heavy. A state *dominates* another if it is no heavier and no worse.
The DP drops dominated states, which leaves their Pareto front. The FPTAS *trims* that list: it cuts
the gains into *bands* of width r, and drops a state unless its band is above every lighter one's.

To try a rounding rule of your own, copy this file into your folder as my_kernels.py, and change
`top_of_band`, which does the work of notebook 4's `trim`. Then call `my_kernels.fptas`.

An instance's `units` are its weights as integers, and `max_load` is its capacity in those units.
Its `law` is the function t: `law.increase(k, w)` is t(k + w) - t(k). That is the paper's law, with
the constants in `law.model`, unless the instance `has_curve`, a function that its user gave.

>>> from pwtlib import datasets
>>> dp(datasets.towns())  # the books, the figs and the tea
array([False,  True, False,  True, False,  True])
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numba import njit

from pwtlib._support import checks
from pwtlib._support.arrays import Bools, Floats, Ints
from pwtlib.problem import Instance

# Compile on first use, and keep the result on disk. No kernel returns an array: numba would run
# some Python to hand it over, and a Ctrl-C at that moment could crash the process.
kernel = njit(cache=True, nogil=True, error_model="numpy")

# The two algorithms


def dp(instance: Instance) -> Bools:
    """The best packing, in O(n + m W) steps: the paper's Theorem 1, and notebook 3."""
    return best_packing(instance, r=0.0)


def fptas(instance: Instance, epsilon: float) -> Bools:
    """Algorithm 1: a packing with at least 1 - epsilon of the best gain.

    It takes O(n + m^3 / epsilon) steps. This is the paper's Theorem 3, and notebook 4.
    """
    return best_packing(instance, r=width_of_bands(instance, epsilon, best_alone(instance)))


def best_packing(instance: Instance, r: float) -> Bools:
    """Make all the columns, with bands of width r. The last state of the last one gains most."""
    instance.law.check_unchanged()  # a user's cost curve may read a variable that has changed
    history = History()
    for column in columns(instance, lambda best_gain: r, history):  # notebook 6 varies r
        best_tag = column.tags[-1]
    return history.packing(best_tag, route_order(instance))


def width_of_bands(instance: Instance, epsilon: float, L: float) -> float:
    """r = epsilon L / m. Each item loses less than r, so all m lose less than epsilon L."""
    return checks.share("epsilon", epsilon) * L / max(instance.n_items, 1)


def best_alone(instance: Instance) -> float:
    """L, the best gain of a single item that fits, or 0 if no item gains anything."""
    return float(lone_gains(instance).max(initial=0.0))


def lone_gains(instance: Instance) -> Floats:
    """What each item gains in the empty van, or 0. By Lemma 1 it never adds more than that."""
    fits = instance.units <= instance.max_load
    delays = instance.law.increase(0, instance.units * fits)
    return np.maximum(instance.profits - rents_ahead(instance) * delays, 0.0) * fits


def rents_ahead(instance: Instance) -> Floats:
    """R D for each item: the renting rate times the distance from its stop to the end."""
    from_the_end = np.cumsum(instance.renting_rate * instance.distances[::-1])
    return from_the_end[::-1][instance.cities]


def route_order(instance: Instance) -> Ints:
    """The items by stop, and within a stop in the order given."""
    return np.argsort(instance.cities, kind="stable")


# From one column to the next

BLOCK = 2**16  # a user's cost curve gets this many loads at a time, so that its arrays stay small


class Column(NamedTuple):
    """States by rising load and, since none is dominated, by rising gain too."""

    loads: Ints  # in the instance's whole `units`
    gains: Floats
    tags: Ints  # how each state came about: see `History`


def columns(
    instance: Instance, band_width: Callable[[float], float], history: "History"
) -> Iterator[Column]:
    """Yield the column of the empty van, and then the one after each item along the route.

    `band_width` gives an item's r, from the best gain so far. With r = 0 this is the DP.

    Invariant: each packing of the items so far that fits has a state in the column that is no
    heavier, and whose gain falls short by at most the sum of those items' r.

    Fresh memory is slow, so two sets of arrays take turns. To keep a column, copy it.
    """
    order, law = route_order(instance), instance.law
    weights, profits, rents = instance.units, instance.profits, rents_ahead(instance)
    column = current = Column(np.zeros(1, np.int64), np.zeros(1), np.zeros(1, np.int64))
    spare, scratch = empty_column(0), np.empty(0)
    yield column
    for w, p, rent in zip(weights[order].tolist(), profits[order].tolist(), rents[order].tolist()):
        loads, gains, tags = column
        if len(spare.loads) < 2 * len(loads):
            spare, scratch = empty_column(4 * len(loads)), np.empty(4 * len(loads))

        # Each state with room for the item gives a candidate that takes it.
        with_room = loads.searchsorted(instance.max_load - w, "right")
        taken = scratch[:with_room]
        if instance.has_curve:  # no kernel can call a user's function
            for first in range(0, with_room, BLOCK):
                some = slice(first, min(first + BLOCK, with_room))
                taken[some] = gains[some] + (p - rent * law.increase(loads[some], w))
        else:
            take(loads, gains, w, p, rent, law.model.slowest, law.model.nu, law.model.full, taken)

        # Keep the best of both kinds.
        r = band_width(gains[-1])
        size = next_column(loads, gains, tags, taken, w, history.bit, r, *spare)
        current, spare = spare, current
        column = Column(current.loads[:size], current.gains[:size], current.tags[:size])
        history.advance(column.tags)
        yield column


def empty_column(size: int) -> Column:
    """Pages that are never written take no memory, so it does no harm to ask for too many."""
    return Column(np.empty(size, np.int64), np.empty(size), np.empty(size, np.int64))


@kernel
def take(
    loads: Ints, gains: Floats, w: int, p: float, rent_ahead: float,
    v_min: float, nu: float, W: int, taken: Floats,
) -> None:  # fmt: skip
    """Fill `taken` with g + Delta(k), where Delta(k) = p - R D (t(k + w) - t(k)).

    The time t is 1 / v. The difference of two times is written as one fraction, and the speed is
    counted up from that of the full van, so that no digits are lost by subtracting.
    """
    slowdown = nu * w
    for i in range(len(taken)):
        speed_after = v_min + nu * (W - (loads[i] + w))
        delay = slowdown / (speed_after * (speed_after + slowdown))
        taken[i] = gains[i] + (p - rent_ahead * delay)


Index = np.uint64  # numba tests a signed index for being negative, which takes a third of the time
ONE = Index(1)
BEYOND = 2**63 - 1  # the load of the next state, in a list that has none left


@kernel
def next_column(  # noqa: C901  # the two kinds of run are written out, side by side
    loads: Ints, gains: Floats, tags: Ints, taken: Floats, w: int, bit: int, r: float,
    new_loads: Ints, new_gains: Floats, new_tags: Ints,
) -> int:  # fmt: skip
    """Merge the states that skip an item with those that take it, and count the survivors.

    Both lists are sorted by load. A candidate survives if it gains more than the `threshold` that
    the last survivor has set. Survivors come in long runs from one list or the other, and copying
    a run at a time is three times as fast as choosing between the lists for every state.
    """
    skips, takes = Index(len(loads)), Index(len(taken))
    i = Index(0)  # the next state that skips the item
    j = Index(0)  # the next state that takes it
    kept = Index(0)
    threshold = -1.0
    while True:
        while i < skips and gains[i] <= threshold:
            i += ONE
        while j < takes and taken[j] <= threshold:
            j += ONE
        next_skip = loads[i] if i < skips else BEYOND
        next_take = loads[j] + w if j < takes else BEYOND
        if next_skip == next_take == BEYOND:
            return int(kept)
        # The lighter candidate comes first, and of two equal weights the better one.
        if next_skip < next_take or (next_skip == next_take and gains[i] >= taken[j]):
            while True:  # a run of states that skip the item
                new_loads[kept] = loads[i]
                new_gains[kept] = gains[i]
                new_tags[kept] = tags[i]
                threshold = top_of_band(gains[i], r)
                i += ONE
                kept += ONE
                if i == skips or loads[i] >= next_take or gains[i] <= threshold:
                    break
        else:
            while True:  # a run of states that take it
                new_loads[kept] = loads[j] + w
                new_gains[kept] = taken[j]
                new_tags[kept] = tags[j] + bit
                threshold = top_of_band(taken[j], r)
                j += ONE
                kept += ONE
                if j == takes or loads[j] + w >= next_skip or taken[j] <= threshold:
                    break


NARROWEST = 1e-150  # below this width, floats could not count the bands
NUDGE = 2**-50  # keeps rounding from putting a gain on a band's edge into the band below


@kernel
def top_of_band(gain: float, r: float) -> float:
    """What a heavier state must beat: the top of this gain's band, or for the DP the gain.

    Any rule with a top of at most gain + r keeps Theorem 3's guarantee. Try `top = gain + r`.
    """
    if r < NARROWEST:
        return gain
    band = np.floor(gain * ((1 + NUDGE) / r))
    top: float = (band + 1) * (r * (1 - NUDGE))
    return max(gain, top)  # a lower one would let dominated states through


# The traceback, which only saves memory. A first reading can end here.

SPAN = 32  # the decisions that one tag holds
DECISIONS = 2**SPAN - 1  # their bits
FEW_TAGS = 2**22  # fewer than this are not worth pruning


class History:
    """The way back from a state to its packing. A pointer for each state would take gigabytes.

    So each state carries a *tag*. Its low 32 bits are the state's latest decisions, 1 for an item
    that it took. After every 32 items the column's tags are stored, and start afresh with their
    index in the high bits. A tag thus names its ancestor in the last stored column.
    """

    def __init__(self) -> None:
        self.items = 0  # that are decided
        self.bit = 1  # marks a state that takes the next item
        self.stored: list[Ints] = []
        self.size = 0  # the number of stored tags
        self.prune_at = FEW_TAGS

    def advance(self, tags: Ints) -> None:
        """Move on to the next item, given the tags of the column just made."""
        self.items += 1
        self.bit = 1 << (self.items % SPAN)
        if self.items % SPAN == 0:
            self.stored.append(tags.copy())
            tags[:] = np.arange(0, len(tags) << SPAN, 1 << SPAN)
            self.size += len(tags)
            if self.size > self.prune_at:
                self.prune()

    def prune(self) -> None:
        """Few stored states have a living descendant for long. Drop the others, newest first."""
        for k in reversed(range(len(self.stored) - 1)):
            alive = keep_ancestors(self.stored[k], self.stored[k + 1])
            self.stored[k] = self.stored[k][:alive].copy()
        self.size = sum(map(len, self.stored))
        self.prune_at = max(self.prune_at, 2 * self.size)

    def packing(self, tag: int, order: Ints) -> Bools:
        """The packing of the state with this tag, if the items were decided in this order."""
        words = [tag & DECISIONS]
        for tags in reversed(self.stored):
            tag = tags[tag >> SPAN]
            words.append(tag & DECISIONS)
        decisions = (np.array(words[::-1])[:, None] >> np.arange(SPAN)) & 1
        packing = np.zeros(len(order), dtype=bool)
        packing[order[: self.items]] = decisions.ravel()[: self.items]
        return packing


@kernel
def keep_ancestors(parents: Ints, children: Ints) -> int:
    """Move the parents that have a child to the front, tell the children, and count them."""
    has_child = np.zeros(len(parents), np.uint8)
    for tag in children:
        has_child[tag >> SPAN] = 1
    new_index = np.empty(len(parents), np.uint32)
    alive = 0
    for index in range(len(parents)):
        parents[alive] = parents[index]
        new_index[index] = alive
        alive += has_child[index]
    for child, tag in enumerate(children):
        children[child] = (np.int64(new_index[tag >> SPAN]) << SPAN) | (tag & DECISIONS)
    return alive
