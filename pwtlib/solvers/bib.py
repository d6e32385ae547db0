"""Branch, infer and bound: our construction of the third baseline in the paper's Table 1."""

import numpy as np

from ..checks import Bools, Ints
from ..problem import Instance
from .budget import Budget, Outcome
from .preprocess import infer
from .prices import prices, tolerance
from .relaxation import relax
from .route import OPEN, SKIP, TAKE, Route, Verdicts, lay_out, speed_law


def bib(instance: Instance, budget: Budget, *, inference: bool = True) -> Outcome:
    """Search depth first, branching on an item that the continuous relaxation splits.

    Each node is bounded by its relaxation. Unless `inference` is off, it also settles items by
    reduced profit, by the preprocessing rules and by dominance. The details hold `nodes`.
    """
    speed_law(instance, "bib")
    route = lay_out(instance)
    stops, noise = instance.cities[route.order], tolerance(route)
    gain, best, nodes = 0.0, np.zeros(instance.n_items, dtype=bool), 0
    stack = [(float(route.lone_gains().sum()), route.verdicts())]
    while stack and budget.allows(0.0, len(stack) * instance.n_items, f"{nodes:,} nodes"):
        ceiling, verdicts = stack.pop()
        if ceiling <= gain + noise or route.weights[verdicts == TAKE].sum() > route.limit:
            continue
        nodes += 1
        node = prices(route, verdicts, *relax(route, verdicts).solve())
        if node.gain > gain:
            gain, best = node.gain, node.base
        if node.bound <= gain + noise:
            continue
        if inference:
            costly = (verdicts == OPEN) & (node.flip_costs > node.bound - gain + noise)
            verdicts[costly] = np.where(node.base[costly], TAKE, SKIP)
            infer(route, verdicts, budget)
        bound, undecided = min(ceiling, node.bound), np.flatnonzero(verdicts == OPEN)
        if len(undecided) == 0:
            stack.append((bound, verdicts))  # one packing is left: visit it
            continue
        split = np.minimum(node.shares, 1 - node.shares)[undecided] * route.weights[undecided]
        row = undecided[split.argmax() if split.any() else node.flip_costs[undecided].argmin()]
        for choice in (SKIP, TAKE) if node.shares[row] > 0.5 else (TAKE, SKIP):
            child = verdicts.copy()
            child[row] = choice
            if not inference or _follow(route, stops, child, row):
                stack.append((bound, child))
    bound = max([gain] + [ceiling for ceiling, _ in stack]) + noise
    return Outcome(route.packing(best), bound, not stack, {"nodes": nodes})


def _follow(route: Route, stops: Ints, verdicts: Verdicts, row: int) -> bool:
    """Carry the decision on `row` over to the items that it implies. False on a contradiction.

    An item that is no heavier, no less profitable and no earlier than a packed one can take its
    place at no loss. So some optimum packs an item only with all those that dominate it.
    """
    sign = 1 if verdicts[row] == TAKE else -1
    implied: Bools = np.ones(len(stops), dtype=bool)
    tied = implied.copy()
    for merit in (-route.weights, route.profits, stops):
        implied &= sign * merit >= sign * merit[row]
        tied &= merit == merit[row]
    implied &= ~tied | (sign * np.arange(len(stops)) > sign * row)
    if (verdicts[implied] == SKIP + TAKE - verdicts[row]).any():
        return False
    verdicts[implied] = verdicts[row]
    return True
