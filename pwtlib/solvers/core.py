"""The default exact method: price the weight along the route, then search a small core."""

from functools import partial

import numpy as np

from .. import checks
from ..checks import Ints
from ..problem import Instance
from .budget import Budget, Outcome
from .pricing.cardinality import split
from .pricing.prices import Prices, prices
from .pricing.relaxation import relax
from .pricing.search import search
from .rows import NOISE, TOLERANCE, lay_out

_FIRST_SIZE = 4  # items on each side of the margin
_SPLIT_SIZE = 16  # after this round, or an earlier long one, try to split by the number of pieces
_TIE = 1e-3  # of the gap: a smaller flip cost proves nothing
_LONG = 10_000  # states: from here on a search is worth some trouble to shorten


class _Case:
    """A set of packings with its prices: all of them, or those on one side of a quota."""

    def __init__(self, prices: Prices, gain: float, ceiling: float = np.inf) -> None:
        self.prices, self.size = prices, _FIRST_SIZE
        self.bound = min(prices.bound, ceiling)  # on its packings, but for those already found
        self.fractional = (prices.shares > prices.base).nonzero()[0].tolist()
        self.doubtful = (prices.flip_costs < prices.bound - gain).nonzero()[0]

    def choose(self, gap: float) -> tuple[Ints, float]:
        """The cheapest rows to drop and to add, and the least cost of flipping any other."""
        costs, size = self.prices.flip_costs, self.size
        rows = self.doubtful = self.doubtful[costs[self.doubtful] <= gap]
        chosen, beyond, packed = set(self.fractional), np.inf, self.prices.base[rows]
        for side in (rows[packed], rows[~packed]):
            if len(side) > size:
                ties = side[costs[side] < _TIE * gap] if self.prices.fee else side[:0]
                side = side[costs[side].argpartition(size)]
                beyond = min(beyond, max(costs[side[size]], 0.0))
                if len(ties) > size:
                    # The nearest ties weigh much the same. To fill the vehicle, take far ones too.
                    ranks = np.geomspace(1, len(ties) - size + 1, size).astype(int) - 1
                    side, beyond = ties[costs[ties].argsort()[ranks + np.arange(size)]], 0.0
            chosen.update(side[:size].tolist())
        return np.array(sorted(chosen), dtype=np.int64), beyond


def core(instance: Instance, budget: Budget, *, gap: float = 0.0) -> Outcome:
    """Prove an optimum by searching only the items whose reduced profit is near zero.

    `prices` gives an upper bound, and for each item the least that a packing loses by treating it
    differently from the base packing. The DP runs on the items that are cheapest to flip, the
    core. If the best packing found is closer to the bound than any other item's cost, it is
    optimal. Otherwise the core grows, until the bound is within `gap` times the gain.
    Notebook 8 explains the method.
    """
    gap, rows, law = checks.number("gap", gap), lay_out(instance), instance.law
    fits, noise, step = rows.verdicts(), NOISE * rows.scale, rows.gain_step(law)
    root = prices(rows, law, fits, *relax(rows, fits))
    gain, best = (root.gain, root.base) if root.gain >= 0 else (0.0, np.zeros_like(root.base))
    cases, may_split = [_Case(root, gain)], root.price[-1] > 0 or instance.cost is not None
    rounds, total = list[dict[str, float]](), 0
    while True:
        case = max(cases, key=lambda case: case.bound)
        left = max(rows.round_down(case.bound, step) - gain, 0.0)
        if rounds:
            rounds[-1]["gap"] = float(left)
        if proven := left <= (noise if total < _LONG else TOLERANCE * rows.scale):
            break
        allows = partial(budget.allows, 1 - left / (root.bound - root.gain), note=f"gap {left:.3g}")
        if left + noise <= gap * gain:
            budget.stopped = "gap limit"
        if budget.stopped or not allows():
            break

        # A long search passes over the packings that are better by less than the caller asked.
        waived = max(gap * gain - 4 * noise, 0.0) if total >= _LONG else 0.0
        most_loss = case.prices.bound - (gain + max(waived, step - TOLERANCE * rows.scale)) + noise
        chosen, beyond = case.choose(most_loss)
        found, flips, states = search(rows, law, case.prices, chosen, most_loss, allows)
        if budget.stopped:
            break
        case.bound = min(case.bound, max(case.prices.bound - beyond, gain + waived))
        if found > gain:
            gain, best = found, case.prices.base.copy()
            best[flips] ^= True
        rounds.append({"core": len(chosen), "states": states, "gap": 0.0, "fee": case.prices.fee})
        total += states

        if may_split and (case.size >= _SPLIT_SIZE or states > _LONG):
            may_split, left = False, root.bound - gain
            least = max(beyond, left / 100, noise)  # a smaller fall in the bound is not worth it
            sides = split(rows, law, root, least, left, budget) if left > 4 * least else []
            cases = [_Case(side, gain, case.bound) for side in sides] or cases
        # Where the states grow exponentially, doubling would overshoot by far.
        case.size += 2 if states > _LONG and np.log2(states) > len(chosen) / 2 else case.size
    details = {"rounds": rounds, "states": total}
    return Outcome(rows.packing(best), gain + left + noise, bool(proven), details)
