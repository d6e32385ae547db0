"""The paper's fully polynomial time approximation scheme."""

from .. import checks
from ..problem import Instance
from .budget import Budget, Outcome
from .dp import run_dp
from .rows import lay_out


def fptas(
    instance: Instance, budget: Budget, *, epsilon: float = 0.1, column: bool = False
) -> Outcome:
    """Run the DP, but keep only the lightest state for each value of floor(gain / r).

    Here r = epsilon L / m, and L is the largest gain of a single item that fits. Each item loses
    less than r, so the gain is at least OPT - epsilon L >= (1 - epsilon) OPT, and the bound
    reported is gain + epsilon L. Time is O(m^3 / epsilon). See Algorithm 1 of the paper.
    """
    epsilon = checks.number("epsilon", epsilon, positive=True)
    if epsilon > 1:
        raise checks.InputError(f"epsilon must lie in (0, 1], not {epsilon:g}", "epsilon")
    best_lone = float(lay_out(instance).lone_gains(instance.law).max(initial=0.0))
    step = epsilon * best_lone / max(instance.n_items, 1)
    outcome = run_dp(instance, budget, step, column)
    outcome.details.update(epsilon=epsilon, L=best_lone, r=step)
    return outcome
