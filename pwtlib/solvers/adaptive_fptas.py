"""The adaptive scheme, whose bands widen as the gains grow.

It is ours: Algorithm 2 and Theorem 4 of notebook 6.
"""

from .. import kernels
from .._support import checks
from ..problem import Instance
from .budget import Budget, Outcome
from .dp import run_dp


def adaptive_fptas(
    instance: Instance, budget: Budget, *, epsilon: float = 0.1, column: bool = False
) -> Outcome:
    """Run Algorithm 1, but choose r anew before each item: r = epsilon G / m.

    G is the best gain in the column, or L if that is more. It is the gain of a real packing, so
    r <= epsilon OPT / m. Each item loses less than its r, so the gain is at least
    (1 - epsilon) OPT, and the bound reported is the gain plus the sum of all the r.

    No candidate gains more than G + L <= 2 G. So a column has at most 2 m / epsilon + 1 states, and
    the time is O(n + m^2 / epsilon).
    """
    epsilon = checks.share("epsilon", epsilon)
    L = kernels.best_alone(instance)

    def band_width(best_gain: float) -> float:
        return epsilon * max(L, best_gain) / instance.n_items

    outcome = run_dp(instance, budget, band_width, column)
    outcome.details.update(epsilon=epsilon, L=L)
    return outcome
