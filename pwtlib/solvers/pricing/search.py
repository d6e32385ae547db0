"""The pruned DP of notebook 8, on the core alone: which of its items should be flipped?

Each step doubles the states, since each may flip the step's item or not. Two rules thin them out:

- *Dominance* drops a state if a lighter one with as many pieces is sure to end at least as well.
- *Pruning* drops a state whose loss is sure to end above g.

Invariant: if any packing that flips only core items loses at most g, then some state in the column
can be completed to the best of them. The column is sorted by pieces, and then by load.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...checks import Bools, Floats, Ints
from ...costs import Curve, Law
from ...jit import Records, inline, kernel, record_dtype
from ..rows import Rows
from .prices import Prices
from .steps import STATE, Limits, State, Step, is_hopeless, least_rents_on_curve, plan_steps
from .stretches import TERMS, CurveRents, charge, expand

_BLOCK = 2048  # the most states that are made at a time,
_BLOCK_LEGS = 2**17  # and the most pairs of such a state and a leg
_WORK = 2**22  # such pairs between two looks at the budget
# The *trail* has an entry for each flip of a surviving state: the entry of that state's previous
# flip, and in the low bits the number of the step. Entry 0 stands for no flip.
_STEP_BITS = 24


class Found(NamedTuple):
    gain: float  # or -inf, if no state survived
    flips: Ints  # the rows in which the packing differs from the base
    states: int  # in all columns


@dataclass
class _Tally:
    gain: float
    states: int
    stop: int  # 1 asks the kernel to end


class _Shared(NamedTuple):
    """Arrays that both the kernel and its caller see."""

    block: Records  # the states that are being made
    flipped: Bools  # by step, in the best packing
    tally: Records  # one _Tally


class _Cursor(NamedTuple):
    """How far `_branch` has come, between two blocks."""

    keeping: int  # the next old state that leaves the item as it is
    flipping: int  # the next that flips it
    pieces: int  # of the last state that was not dominated
    merit: float  # its refund less its loss, which a heavier one must beat


_TALLY = record_dtype(_Tally)


def search(
    rows: Rows,
    law: Law,
    prices: Prices,
    core: Ints,
    max_loss: float,
    allows: Callable[[int, int], bool],
) -> Found:
    """The best packing that flips only rows of `core`, among those that lose at most `max_loss`.

    `allows(bytes, states)` is asked now and then. After a no, the result means nothing.
    """
    curve_rents = None
    least_rents = np.empty(0)
    if isinstance(law, Curve):
        curve_rents = CurveRents(rows, law, prices, core)
        least_rents = least_rents_on_curve(rows, law, prices, core)
    shared = _Shared(np.empty(_BLOCK, STATE), np.zeros(len(core), bool), np.zeros(1, _TALLY))

    pauses = _run(rows, prices, core, least_rents, max_loss, shared)
    try:
        for memory, first_row, end_row, count in pauses:
            if not allows(memory, int(shared.tally["states"][0])):
                break
            if curve_rents and count:
                curve_rents.charge(first_row, end_row, shared.block[:count])
    finally:  # numba frees a generator's arrays only if it runs to its end
        shared.tally["stop"] = 1
        next(pauses, None)
    gain, states, _ = shared.tally.item()
    return Found(gain, core[shared.flipped], states)


@kernel
def _run(
    rows: Rows, prices: Prices, core: Ints, least_rents: Floats, max_loss: float, shared: _Shared
) -> Iterator[tuple[int, int, int, int]]:
    """The DP. It pauses before it takes more memory, after much work, and for a curve's rents.

    A pause yields the bytes that it needs, the rows of a stretch, and how many states of the block
    are about to drive it. These are only numbers: Ctrl-C can crash numba as it hands over an array.
    """
    steps = plan_steps(rows, prices, core, least_rents)
    room = rows.limit - prices.loads[-1]
    limits = Limits(max_loss, room, prices.spare_pieces, prices.mu, prices.penalty)
    series = np.empty(TERMS)
    old = np.zeros(256, STATE)  # the column. Its one state is the base
    size = 1
    new = np.empty(256, STATE)
    trail = np.zeros(1024, np.int64)
    trail_size = 1
    base_loss = 0.0  # on the stretches so far
    work = 0

    for number in range(len(steps)):
        first_row, end_row = steps[number].row, steps[number].end
        if len(new) < 2 * size or len(trail) < trail_size + size:
            yield old.itemsize * (len(old) + 3 * size) + 8 * (3 * len(trail) + size), 0, 0, 0
            if shared.tally[0].stop:
                return
            new, trail = _make_room(new, trail, size, trail_size)
        stretch_loss = expand(rows, prices, steps[number], series)
        base_loss += stretch_loss

        cursor = _Cursor(keeping=0, flipping=0, pieces=-(2**62), merit=-np.inf)
        kept = 0
        while cursor.keeping + cursor.flipping < 2 * size:
            block = shared.block[: 1 + _BLOCK_LEGS // (end_row - first_row)]
            count, cursor = _branch(old[:size], steps[number], limits, cursor, block)
            work += _BLOCK + count * (end_row - first_row)
            if len(least_rents) or work > _WORK:
                work = 0
                yield 0, first_row, end_row, count
                if shared.tally[0].stop:
                    return
            charge(rows, prices, steps[number], series, block[:count])
            survivors = _prune(block[:count], steps[number], limits, stretch_loss, new[kept:])
            trail_size = _record_flips(new[kept : kept + survivors], number, trail, trail_size)
            kept += survivors
        old, new = new, old
        size = kept
        shared.tally[0].states += size

    _read_off_best(old[:size], prices, base_loss, trail, shared)


@kernel
def _branch(
    old: Records, step: Step, limits: Limits, cursor: _Cursor, block: Records
) -> tuple[int, _Cursor]:
    """Merge the states that leave the item as it is (i) with those that flip it (j), into `block`.

    Returns how many are neither dominated nor hopeless, and where the next block starts.
    """
    i, j, best_pieces, best_merit = cursor
    kept = 0
    for _ in range(min(len(block), 2 * len(old) - i - j)):
        flip = i == len(old) or (j < len(old) and _flipped_comes_first(old[i], old[j], step))
        source = old[j if flip else i]
        i += not flip
        j += flip
        pieces = source.pieces + flip * step.pieces
        load = source.load + flip * step.load
        loss = source.loss + flip * step.loss
        merit = step.refund * load - loss
        if pieces == best_pieces and merit <= best_merit:
            continue  # dominated
        best_pieces = pieces
        best_merit = merit
        state = block[kept]
        state.pieces = pieces
        state.load = load
        state.loss = loss
        state.trail = ~source.trail if flip else source.trail  # negative until `_record_flips`
        kept += not is_hopeless(state, step, limits)
    return kept, _Cursor(i, j, best_pieces, best_merit)


@inline
def _flipped_comes_first(keeper: State, flipper: State, step: Step) -> bool:
    """By pieces, then by load, then by loss."""
    ahead = keeper.pieces - (flipper.pieces + step.pieces)
    if ahead == 0:
        ahead = keeper.load - (flipper.load + step.load)
    return ahead > 0 or (ahead == 0 and flipper.loss + step.loss < keeper.loss)


@inline
def _prune(states: Records, step: Step, limits: Limits, base_loss: float, new: Records) -> int:
    """Add the base's loss on the stretch, and copy the states that still have hope into `new`."""
    kept = 0
    for state in states:
        state.loss += base_loss
        if not is_hopeless(state, step, limits):
            new[kept] = state
            kept += 1
    return kept


@inline
def _record_flips(states: Records, step_number: int, trail: Ints, trail_size: int) -> int:
    """Give each state that flipped at this step an entry of the trail. Returns its new size."""
    for state in states:
        if state.trail < 0:
            trail[trail_size] = ~state.trail << _STEP_BITS | step_number
            state.trail = trail_size
            trail_size += 1
    return trail_size


@kernel
def _make_room(new: Records, trail: Ints, size: int, trail_size: int) -> tuple[Records, Ints]:
    """A step on `size` states makes at most twice as many, and flips at most as many."""
    if len(new) < 2 * size:
        new = np.empty(3 * size, STATE)
    if len(trail) < trail_size + size:
        trail = np.concatenate((trail, np.empty(len(trail) + size, np.int64)))
    return new, trail


@kernel
def _read_off_best(
    column: Records, prices: Prices, base_loss: float, trail: Ints, shared: _Shared
) -> None:
    """A state gains what the base does, plus all that it loses less: on the way, and at the end."""
    tally = shared.tally[0]
    tally.gain = -np.inf
    entry = 0
    for state in column:
        saved = base_loss - state.loss + prices.mu * state.load + prices.penalty * state.pieces
        if prices.gain + saved > tally.gain:
            tally.gain = prices.gain + saved
            entry = state.trail
    while entry:
        shared.flipped[trail[entry] & (2**_STEP_BITS - 1)] = True
        entry = trail[entry] >> _STEP_BITS
