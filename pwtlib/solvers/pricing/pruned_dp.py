"""The pruned DP of notebook 8 (Theorem 6), run on the core: which items should be flipped?

The notebook's `pruned_dp` takes or leaves every item, and drives every leg. This one starts from
the *base* packing, which has a decision on each item already. So it needs only one step for each
core item, and a step has three parts:

1. *Branch.* Each state leaves the item as the base has it, or flips it. A flip adds |rho| to the
   state's loss, or takes it off in the rare case that the base itself deviates there from the
   Lagrangian solution. Of these candidates, the dominated ones are dropped.
2. *Drive* to the next core item. On those legs each state loses a little more.
3. *Prune.* Drop each state whose loss is sure to end above the loss limit g.

Invariant: if any packing that flips only core items loses at most g, then some state in the column
can be completed to the best of them. The column is sorted by pieces, and then by load. *Pieces*
count the items for notebook 12's cardinality bound. Without it they are all 0, so a first reading
can ignore them.

For the four goods of `relaxation`, the base has the figs and the tea. It gains 58.33, and the bound
is 80.50, so it loses 22.17, nearly all on the legs. Let the core be the books and the figs, whose
|rho| are 0 and 0.85, and let g be 23.

1. The books. Their flip loses nothing, and gives a second state, 4 heavier than the base. Its loads
   are almost the reference loads, so on the first legs it loses nothing, while the base loses 3.64.
2. The figs. Dropping them from either state loses 0.85, and more on the last legs, where the load
   is then further below its reference. For the base that makes more than g, so it is pruned.

Of the three states that are left, the one with the books and the figs has lost least.

>>> from pwtlib import datasets
>>> from pwtlib.solvers.pricing import prices, relaxation
>>> from pwtlib.solvers.rows import lay_out
>>> van = datasets.towns(anvil=None, coal=None)
>>> rows = lay_out(van)
>>> status = rows.first_status()
>>> found = prices.prices_from(rows, van.law, status, relaxation.relax(rows, status))
>>> pruned_dp(rows, van.law, found, np.array([0, 1]), 23, allows=lambda memory, states: True)
Found(gain=80.5, flips=array([0]), states=5)
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats, Ints
from ..._support.jit import Records, inline, kernel
from ...costs import Law
from ..rows import Rows
from .prices import Prices
from .steps import (
    STATE,
    Limits,
    State,
    Step,
    is_hopeless,
    least_rents_on_curve,
    net_benefit,
    plan_steps,
    rows_of,
)
from .stretches import TERMS, Stretches, add_losses, count_work, expand

_NO_STATE_YET = -(2**62)  # fewer pieces than any state has
_SHORT_WORK = 2**22  # pairs of a state and a leg that `_short_steps` may drive: milliseconds
_SHORT_COLUMN = 8192  # states, which take about a megabyte
_FIRST_SIZE = 2**16  # entries of the traceback
_ROW_BITS = 24  # enough for the ten million items that an instance may have

Allows = Callable[[int, int], bool]  # is asked with the bytes needed, and the states made so far


class Stopped(Exception):
    """A limit has ended the pruned DP, which then has no result."""


class Found(NamedTuple):
    gain: float  # or -inf, if no state survived
    flips: Ints  # the rows in which the packing differs from the base
    states: int  # in all columns


def pruned_dp(
    rows: Rows, law: Law, prices: Prices, core: Ints, max_loss: float, allows: Allows
) -> Found:
    """The best packing that flips only rows of `core`, among those that lose at most `max_loss`.

    It raises `Stopped` if `allows`, which is asked now and then, says no.
    """
    room = rows.limit - int(prices.loads[-1])
    limits = Limits(float(max_loss), room, prices.spare_pieces, prices.mu, prices.penalty)
    least_rents = np.empty(0)
    if rows.cost.has_curve:
        least_rents = least_rents_on_curve(rows, law, prices, core)
    # The same loop as below, compiled. It hands over once the columns are long, if they ever are.
    steps, column, entries, counts = _short_steps(rows, prices, core, least_rents, limits)
    progress = _Progress(*counts)
    states = progress.states
    traceback = Traceback(entries, progress.entry_count)

    def check_limits(memory: int = 0) -> None:
        if not allows(memory, states):
            raise Stopped

    stretches = Stretches(rows, law, prices, core, progress.base_loss, check_limits)
    for step in steps[progress.steps :]:
        # The column's array and that of its candidates are each up to twice its length. A
        # traceback that grows is held three times over.
        check_limits(memory=4 * column.nbytes + 8 * (3 * traceback.size + len(column)))
        candidates = branch(column, step, limits)
        stretches.drive(candidates, step)
        column = prune(candidates, step, limits)
        traceback.note_flips(column, step)
        states += len(column)

    best, gain = _best_state(column, prices.gain, stretches.base_loss, limits)
    return Found(gain, traceback.flips(best), states)


def branch(column: Records, step: Step, limits: Limits) -> Records:
    """The states that leave the item as it is, and those that flip it.

    The dominated ones are dropped, and so are those that `prune` would drop even now.
    """
    candidates = np.empty(2 * len(column), STATE)
    return candidates[: _branch(column, step, limits, candidates)]


def prune(candidates: Records, step: Step, limits: Limits) -> Records:
    """The candidates that may yet end with a loss of at most g."""
    return candidates[: _prune(candidates, step, limits)]


@kernel
def _branch(column: Records, step: Step, limits: Limits, candidates: Records) -> int:
    """Merge the two kinds from light to heavy into `candidates`, and return their number.

    A state is dominated unless its net benefit beats that of all lighter ones with as many pieces.
    That includes lighter ones without hope: what they dominate cannot end better than they do.

    `flip` counts as 0 or 1 in the sums, as a processor would mispredict an `if` half the time.
    """
    leaving = flipping = 0  # the next state of the column, for each kind
    best_pieces = _NO_STATE_YET
    best_benefit = -np.inf
    count = 0
    for _ in range(2 * len(column)):
        flip = leaving == len(column) or (
            flipping < len(column) and _flip_comes_first(column[leaving], column[flipping], step)
        )
        parent = column[flipping if flip else leaving]
        leaving += not flip
        flipping += flip
        pieces = parent.pieces + flip * step.pieces
        load = parent.load + flip * step.load
        loss = parent.loss + flip * step.loss
        if pieces == best_pieces and net_benefit(load, loss, step) <= best_benefit:
            continue  # dominated
        best_pieces = pieces
        best_benefit = net_benefit(load, loss, step)

        state = candidates[count]
        state.pieces = pieces
        state.load = load
        state.loss = loss
        state.last_flip = mark_as_flipped(parent.last_flip) if flip else parent.last_flip
        count += not is_hopeless(state, step, limits)  # or else the next one overwrites it
    return count


@inline
def _flip_comes_first(leaver: State, flipper: State, step: Step) -> bool:
    """By pieces, then by load, then by loss."""
    difference = leaver.pieces - (flipper.pieces + step.pieces)
    if difference == 0:
        difference = leaver.load - (flipper.load + step.load)
    return difference > 0 or (difference == 0 and flipper.loss + step.loss < leaver.loss)


@kernel
def _prune(states: Records, step: Step, limits: Limits) -> int:
    """Move the states that still have hope to the front, and return their number."""
    count = 0
    for state in states:
        if not is_hopeless(state, step, limits):
            states[count] = state
            count += 1
    return count


@kernel
def _best_state(
    column: Records, base_gain: float, base_loss: float, limits: Limits
) -> tuple[int, float]:
    """The best state's last flip and gain.

    By Theorem 5, a state's gain = the base's gain + the base's loss - the state's loss.
    Besides legs and items, that loss is on the room that stays empty and the pieces not packed.
    """
    best = 0
    best_gain = -np.inf
    for state in column:
        saved = base_loss - state.loss  # on legs and items
        saved += limits.mu * state.load  # on room
        saved += limits.penalty * state.pieces
        if base_gain + saved > best_gain:
            best_gain = base_gain + saved
            best = state.last_flip
    return best, best_gain


class Traceback:
    """An entry for each flip that a surviving state made. A state points to that of its last flip.

    An entry holds the flipped row in its low bits, and above them the entry of the flip before.
    Entry 0 stands for no flip.
    """

    def __init__(self, entries: Ints, size: int) -> None:
        self.entries = entries
        self.size = size

    def note_flips(self, column: Records, step: Step) -> None:
        if len(self.entries) < self.size + len(column):
            longer = np.empty(2 * self.size + len(column), np.int64)
            longer[: self.size] = self.entries[: self.size]
            self.entries = longer
        self.size = note_flips(column, rows_of(step).start, self.entries, self.size)

    def flips(self, entry: int) -> Ints:
        """The rows that a state with this entry has flipped."""
        rows = []
        while entry:
            entry, row = divmod(self.entries.item(entry), 2**_ROW_BITS)
            rows.append(row)
        return np.array(rows, dtype=np.int64)


@inline
def mark_as_flipped(entry: int) -> int:
    """A negative number that stands for this entry, until `note_flips` adds the new flip to it."""
    return ~entry


@kernel
def note_flips(column: Records, row: int, entries: Ints, size: int) -> int:
    """Give an entry to each state that has just flipped `row`. Returns the number of entries."""
    for state in column:
        if state.last_flip < 0:
            entries[size] = ~state.last_flip << _ROW_BITS | row
            state.last_flip = size
            size += 1
    return size


class _Progress(NamedTuple):
    """How far `_short_steps` has come."""

    steps: int
    states: int
    entry_count: int
    base_loss: float  # on the legs so far


@kernel
def _short_steps(
    rows: Rows, prices: Prices, core: Ints, least_rents: Floats, limits: Limits
) -> tuple[Records, Records, Ints, tuple[int, int, int, float]]:
    """A shortcut: the loop of `pruned_dp`, compiled, for as long as the columns are short.

    On those, calls from Python would take longer than the work, and the budget needs no checks.
    Most searches end here. One with a cost curve takes no step here, as no kernel can call that.
    Returns all steps, the last column, the traceback's entries, and the fields of a `_Progress`.
    """
    steps = plan_steps(rows, prices, core, least_rents)
    column = np.zeros(1, STATE)  # the base itself
    entries = np.empty(_FIRST_SIZE, np.int64)
    series = np.empty(TERMS)
    done = states = work = 0
    entry_count = 1
    base_loss = 0.0
    for step in steps:
        is_long = len(column) > _SHORT_COLUMN or entry_count + len(column) > _FIRST_SIZE
        if is_long or rows.cost.has_curve:
            break
        candidates = np.empty(2 * len(column), STATE)
        candidates = candidates[: _branch(column, step, limits, candidates)]
        work += count_work(rows, prices, step, candidates)
        if work > _SHORT_WORK:
            break
        stretch_loss = expand(rows, prices, step, series)
        add_losses(rows, prices, step, series, stretch_loss, candidates)
        column = candidates[: _prune(candidates, step, limits)]
        entry_count = note_flips(column, step.row, entries, entry_count)
        base_loss += stretch_loss
        states += len(column)
        done += 1
    return steps, column, entries, (done, states, entry_count, base_loss)
