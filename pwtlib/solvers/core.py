"""The default exact method: price the weight along the route, then search a small core."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Ints
from ..problem import Instance
from .budget import Budget, Outcome
from .cardinality import split
from .core_search import search
from .prices import Prices, prices, tolerance
from .relaxation import relax
from .route import lay_out

_FIRST_SIZE = 4  # items on each side of the margin
_SPLIT_SIZE = 16  # after this round, try to split by the number of items


@dataclass
class _Case:
    """A set of packings with its prices: all of them, or those on one side of a quota."""

    prices: Prices
    fractional: list[int]  # rows that are in every core
    doubtful: Ints  # rows that a better packing might flip
    bound: float  # on the packings of this case that have not been searched
    size: int = _FIRST_SIZE

    @classmethod
    def of(cls, prices: Prices, gain: float, ceiling: float = np.inf) -> "_Case":
        doubtful = np.flatnonzero(prices.flip_costs < prices.bound - gain)
        fractional = np.flatnonzero((prices.shares > 0) & ~prices.base).tolist()
        return cls(prices, fractional, doubtful, min(prices.bound, ceiling))

    def next_core(self, gap: float) -> tuple[Ints, float]:
        """The cheapest rows to drop and to add, and the least cost of flipping any other."""
        costs = self.prices.flip_costs
        rows = self.doubtful = self.doubtful[costs[self.doubtful] < gap]
        chosen, beyond = set(self.fractional), np.inf
        packed = self.prices.base[rows]
        for side in (rows[packed], rows[~packed]):
            if len(side) > self.size:
                side = side[costs[side].argpartition(self.size)]
                beyond = min(beyond, max(costs[side[self.size]], 0.0))
            chosen.update(side[: self.size].tolist())
        return np.array(sorted(chosen), dtype=np.int64), beyond


def core(instance: Instance, budget: Budget) -> Outcome:
    """Prove an optimum by searching only the items whose reduced profit is near zero.

    `prices` gives an upper bound, and for each item the least that a packing loses by treating it
    differently from the base packing. The DP runs on the items that are cheapest to flip, the
    core. If the best packing found is closer to the bound than any other item's cost, it is
    optimal. Otherwise the core doubles.

    The details hold `rounds`, with the core's size, the states and the gap after each search, and
    `states`, their total. Notebook 08 explains the method.
    """
    route = lay_out(instance)
    verdicts = route.verdicts()
    root = prices(route, verdicts, *relax(route, verdicts).solve())
    noise = tolerance(route)
    gain, best = root.gain, root.base
    cases = [_Case.of(root, gain)]
    rounds: list[dict[str, Any]] = []
    while True:
        case = max(cases, key=lambda case: case.bound)
        gap = case.prices.bound - gain
        done = 1 - (case.bound - gain) / max(root.bound - root.gain, 1e-300)
        note = f"gap {case.bound - gain:.3g}"
        if case.bound - gain <= noise or not budget.allows(done, note=note):
            break
        rows, beyond = case.next_core(gap)
        found, flips, states = search(route, case.prices, rows, gap + noise, budget, done, note)
        if budget.stopped:
            break
        if found > gain:
            gain, best = found, case.prices.base.copy()
            best[flips] ^= True
        case.bound = min(case.bound, case.prices.bound - beyond)
        if case.prices is root and case.size == _SPLIT_SIZE and root.mu > 0:
            gap = root.bound - gain
            least = max(beyond, gap / 100)  # a smaller gain than this is not worth a split
            if gap > 4 * least and (two := split(route, root, least, gap, noise, budget)):
                cases = [_Case.of(side, gain, case.bound) for side in two]
        case.size *= 2
        left = max(0.0, max(case.bound for case in cases) - gain)
        rounds.append({"core": len(rows), "states": states, "gap": left, "fee": case.prices.fee})

    details = {"rounds": rounds, "states": sum(entry["states"] for entry in rounds)}
    return Outcome(route.packing(best), case.bound + noise, not budget.stopped, details)
