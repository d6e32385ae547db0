"""The paper's Algorithm 1, within a budget. `pwtlib/kernels.py` does the work."""

from .. import kernels
from ..problem import Instance
from .budget import Budget, Outcome
from .dp import run_dp


def fptas(
    instance: Instance, budget: Budget, *, epsilon: float = 0.1, column: bool = False
) -> Outcome:
    """Run the DP with trimming: keep only the lightest state in each band, floor(gain / r).

    Here r = epsilon L / m, and L is the largest gain of a single item that fits, so that
    L <= OPT <= m L (Lemma 4). After each item, a packing's representative has fallen behind it by
    less than one more r (Lemma 5). So the gain is at least OPT - epsilon L >= (1 - epsilon) OPT,
    and the bound reported is gain + epsilon L. Time is O(n + m^3 / epsilon). See notebook 4.
    """
    L = kernels.best_alone(instance)
    r = kernels.width_of_bands(instance, epsilon, L)
    outcome = run_dp(instance, budget, lambda best_gain: r, column)
    outcome.details.update(epsilon=float(epsilon), L=L, r=r)
    return outcome
