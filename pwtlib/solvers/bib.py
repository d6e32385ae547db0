"""Branch, infer and bound: our construction of the third baseline in the paper's Table 1."""

import numpy as np

from ..checks import Ints
from ..problem import Instance
from .budget import Budget, Outcome
from .preprocess import infer
from .pricing.prices import prices
from .pricing.relaxation import relax
from .rows import NOISE, OPEN, SKIP, TAKE, TOLERANCE, Rows, Verdicts, lay_out

_LONG = 1000  # nodes, after which a gap within the tolerance counts as closed


def bib(instance: Instance, budget: Budget, *, inference: bool = True) -> Outcome:
    """Search depth first, branching on an item that the continuous relaxation splits.

    Each node is bounded by its relaxation. Unless `inference` is off, it also settles items by
    reduced profit, by the preprocessing rules and by dominance.
    """
    rows, law = lay_out(instance, "bib"), instance.law
    stops, noise, step = instance.cities[rows.order], NOISE * rows.scale, rows.gain_step(law)
    gain, best, nodes = 0.0, np.zeros(instance.n_items, dtype=bool), 0
    stack = [(float(rows.lone_gains(law).sum()), rows.verdicts())]
    while stack and budget.allows(0.0, len(stack) * instance.n_items, f"{nodes:,} nodes"):
        ceiling, verdicts = stack.pop()
        if ceiling <= gain + noise or rows.weights[verdicts == TAKE].sum() > rows.limit:
            continue
        nodes, noise = nodes + 1, (NOISE if nodes < _LONG else TOLERANCE) * rows.scale
        node = prices(rows, law, verdicts, *relax(rows, verdicts))
        if node.gain > gain:
            gain, best = node.gain, node.base
        if (bound := min(ceiling, rows.round_down(node.bound, step))) <= gain + noise:
            continue
        if inference:
            costly = (verdicts == OPEN) & (node.flip_costs > node.bound - gain + noise)
            verdicts[costly] = np.where(node.base[costly], TAKE, SKIP)
            infer(rows, verdicts, budget)
        if len(undecided := np.flatnonzero(verdicts == OPEN)) == 0:
            stack.append((bound, verdicts))  # one packing is left: visit it
            continue
        split = np.minimum(node.shares, 1 - node.shares)[undecided] * rows.weights[undecided]
        row = undecided[split.argmax() if split.any() else node.flip_costs[undecided].argmin()]
        for choice in (SKIP, TAKE) if node.shares[row] > 0.5 else (TAKE, SKIP):
            child = verdicts.copy()
            child[row] = choice
            if not inference or _follow(rows, stops, child, row):
                stack.append((bound, child))
    bound = max([gain] + [ceiling for ceiling, _ in stack]) + noise
    return Outcome(rows.packing(best), bound, not stack, {"nodes": nodes})


def _follow(rows: Rows, stops: Ints, verdicts: Verdicts, row: int) -> bool:
    """Carry the decision on `row` over to the items that it implies. False on a contradiction.

    An item that is no heavier, no less profitable and no earlier than a packed one can take its
    place at no loss. So some optimum packs an item only with all those that dominate it.
    """
    sign = 1 if verdicts[row] == TAKE else -1
    implied, tied = np.ones((2, len(stops)), dtype=bool)
    for merit in (-rows.weights, rows.profits, stops):
        implied &= sign * merit >= sign * merit[row]
        tied &= merit == merit[row]
    implied &= ~tied | (sign * np.arange(len(stops)) > sign * row)
    if (verdicts[implied] == SKIP + TAKE - verdicts[row]).any():
        return False
    verdicts[implied] = verdicts[row]
    return True
