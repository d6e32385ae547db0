"""The default exact method: Lagrangian relaxation, and then a search of a small core.

Notebook 8 derives it, and notebook 12 its split into cases.
"""

from typing import TypedDict

import numpy as np

from .._support import checks
from .._support.arrays import Ints
from ..problem import Instance
from .budget import Budget, Outcome
from .pricing.cardinality import split
from .pricing.cases import Case, Core
from .pricing.prices import prices_from
from .pricing.pruned_dp import Stopped, pruned_dp
from .pricing.relaxation import relax
from .rows import NOISE, TOLERANCE, lay_out

_LONG = 10_000  # states, of one round or of all: from here on it is worth some trouble to save any
_SPLIT_SIZE = 16  # a core with so many items to drop, and to add, should have closed the gap
# A split doubles the later rounds, so it must lower the bound by at least this share of the loss.
_LEAST_FALL = 1 / 100
# A split is not even tried unless the loss is so many times the fall that is asked of it.
_ROOM_TO_FALL = 4


def core(instance: Instance, budget: Budget, *, gap: float = 0.0) -> Outcome:
    """Prove an optimum by searching only the items whose reduced profit rho is near zero.

    Multipliers, read as prices for weight, give an upper bound UB and a *base* packing: the
    relaxation's, without its fractional items. Floating-point error aside, that is the Lagrangian
    solution, which takes the items with rho > 0.

    By Theorem 5, a packing that deviates from the base on item j, or *flips* it, has a duality gap
    of at least |rho_j|. So each round runs the pruned DP on the few items with the least |rho|, the
    core. Any packing that it did not see flips an item outside, and so lies below UB less the least
    |rho| outside. Once the incumbent, the best packing found, is above that, it is optimal. Until
    then the core grows.

    If the bound stays wide, the packings are split into two *cases* by their number of items, and
    each case gets prices and cores of its own. Until then there is one case, with all packings.

    Invariant: every packing that is better than the incumbent belongs to one of the cases, and
    gains no more than that case's `bound`.

    With `gap`, it stops once no packing can gain more than (1 + `gap`) times the incumbent.
    """
    proof = Proof(instance, budget, checks.number("gap", gap))
    while not proof.is_complete() and proof.may_go_on():
        case = proof.most_promising_case()
        try:
            searched = proof.solve_core(case)
        except Stopped:  # the budget ran out
            break
        proof.split_or_widen(case, searched)
    return proof.outcome()


class Round(TypedDict):
    """What `Solution.details` says of one search of a core."""

    core: int  # its items
    states: int
    gap: float  # `unproven` after it, in money. It is filled in by `split_or_widen`
    fee: float  # its case's `penalty`


class Proof:
    """The incumbent, and the cases that may hold a better one."""

    def __init__(self, instance: Instance, budget: Budget, allowed_gap: float) -> None:
        self.budget = budget
        self.allowed_gap = allowed_gap  # as a share of the gain
        self.law = instance.law
        self.rows = lay_out(instance)
        self.noise = NOISE * self.rows.total_profit
        self.gain_unit = self.rows.gain_unit(self.law)

        status = self.rows.first_status()  # which items are settled from the start
        # The prices before any split:
        self.root = prices_from(self.rows, self.law, status, relax(self.rows, status))
        self.incumbent = self.root.base  # by row
        self.gain = self.root.gain
        if self.gain < 0:  # the empty vehicle does better
            self.incumbent = np.zeros_like(self.incumbent)
            self.gain = 0.0
        self.cases = [Case(self.root, self.gain)]
        # Counting items helps only if something rations them: the capacity, or a curve's kink.
        self.may_split = self.root.mu > 0 or instance.has_curve

        self.rounds: list[Round] = []
        self.states = 0  # of all rounds
        self.unproven = self._unproven()  # in money: how much more a packing may still gain

    def is_complete(self) -> bool:
        """Whether no more than rounding is left between the best gain and the bound."""
        return bool(
            self.unproven <= (TOLERANCE * self.rows.total_profit if self._is_long() else self.noise)
        )

    def may_go_on(self) -> bool:
        """Whether the caller wants a smaller gap, and the budget allows another round."""
        if not self.budget.stopped and self.unproven + self.noise <= self.allowed_gap * self.gain:
            self.budget.stopped = "gap limit"
        return not self.budget.stopped and self._budget_allows(memory=0, states=0)

    def most_promising_case(self) -> Case:
        return max(self.cases, key=lambda case: case.bound)

    def solve_core(self, case: Case) -> Core:
        """Search a case's core for a better packing, and lower the case's bound."""
        max_loss = self._loss_limit(case)
        chosen = case.choose_core(max_loss)
        found = pruned_dp(
            self.rows, self.law, case.prices, chosen.rows, max_loss, self._budget_allows
        )

        # A packing that the search did not see flips an item outside the core, or it loses more
        # than the limit. Then it beats the incumbent by no more than the caller's `gap` allows.
        outside = case.prices.bound - chosen.least_cost_outside
        case.bound = min(case.bound, max(outside, self.gain + self._gain_waived()))
        if found.gain > self.gain:
            self._keep(case, found.flips, found.gain)
        self.states += found.states
        self.rounds.append(
            Round(core=len(chosen.rows), states=found.states, gap=0.0, fee=case.prices.penalty)
        )
        return chosen

    def split_or_widen(self, case: Case, searched: Core) -> None:
        """Prepare the next round. A split is tried once, when the core has become large or slow.

        The two new cases then replace this one, and start with small cores again.
        """
        states = self.rounds[-1]["states"]
        if self.may_split and (case.size >= _SPLIT_SIZE or states > _LONG):
            self.may_split = False
            self.cases = self._split(case, searched) or self.cases
        # With more states than the square root of the core's subsets, pruning hardly works.
        is_exploding = states > _LONG and np.log2(states) > len(searched.rows) / 2
        if is_exploding:
            case.size += 2  # to double the core would square the states
        else:
            case.size *= 2
        self.unproven = self._unproven()
        self.rounds[-1]["gap"] = float(self.unproven)

    def outcome(self) -> Outcome:
        bound = self.gain + self.unproven + self.noise
        details = {"rounds": self.rounds, "states": self.states}
        return Outcome(self.rows.packing(self.incumbent), bound, self.is_complete(), details)

    def _unproven(self) -> float:
        bound = self.rows.round_down(self.most_promising_case().bound, self.gain_unit)
        return max(bound - self.gain, 0.0)

    def _is_long(self) -> bool:
        return self.states >= _LONG

    def _loss_limit(self, case: Case) -> float:
        """g: the most that a packing may lose, if it is to be worth finding.

        In notebook 8 that is the incumbent's loss. It can be lower if small improvements do not
        count: because we waive them, or because none is smaller than a `gain_unit`. Both
        tolerances only widen the limit, so that rounding cannot hide a packing.
        """
        one_unit = self.gain_unit - TOLERANCE * self.rows.total_profit
        worth_finding = self.gain + max(self._gain_waived(), one_unit)
        return case.prices.bound - worth_finding + self.noise

    def _gain_waived(self) -> float:
        """A long search passes over packings that are better by less than the caller's `gap`.

        It waives a few times the noise less, so that the bound is still within that gap once the
        loss limit and the outcome have each added theirs.
        """
        if not self._is_long():
            return 0.0
        return max(self.allowed_gap * self.gain - 4 * self.noise, 0.0)

    def _keep(self, case: Case, flips: Ints, gain: float) -> None:
        self.incumbent = case.prices.base.copy()
        self.incumbent[flips] ^= True
        self.gain = gain

    def _split(self, case: Case, searched: Core) -> list[Case]:
        """Two cases in place of the first, or none if their bounds would be hardly lower."""
        loss = self.root.bound - self.gain  # of the incumbent
        # The last round has lowered the bound by `least_cost_outside`. A split must do better.
        least_fall = max(searched.least_cost_outside, _LEAST_FALL * loss, self.noise)
        if loss <= _ROOM_TO_FALL * least_fall:
            return []
        priced = split(self.rows, self.law, self.root, least_fall, loss, self.budget)
        return [Case(prices, self.gain, case.bound) for prices in priced]

    def _budget_allows(self, memory: int, states: int) -> bool:
        """For a round that needs so many bytes, and has made so many states."""
        done = 1 - self.unproven / (self.root.bound - self.root.gain)
        return self.budget.allows(done, memory, f"gap {self.unproven:.3g}", self.states + states)
