"""The self-checks of notebooks 1 to 7, on the paper."""

from fractions import Fraction
from typing import Any

import numpy as np

from .. import datasets, generate, hardness, tables
from ..problem import Instance
from ..solvers import solve
from .exercise import Exercise, instances


def _lone_gain(instance: Instance, item: int) -> float:
    return instance.gain(np.arange(instance.n_items) == item)


def _undominated(states: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return sorted({s for s in states if all(t == s or t[0] > s[0] or t[1] < s[1] for t in states)})


def _total_ratio(rows: Any, slow: str, fast: str) -> float:
    totals = rows.groupby("label")["seconds"].sum()
    return totals[slow] / totals[fast]


EXERCISES = {
    "1.1": Exercise(
        lambda: datasets.towns().benefit([0, 0, 0, 1, 0, 1]),
        "the loads on the four legs are 0, 0, 3 and 4. Rent is due on the empty legs too.",
    ),
    "1.2": Exercise(
        _lone_gain,
        "only the legs from the item's own stop onwards get slower. Charge the extra time alone.",
        lambda: [(instance, item) for instance in instances() for item in (0, 3, 5)],
    ),
    "2.1": Exercise(
        lambda: hardness.with_capacity([4, 6, 11], 9).best()[0],
        "find the heaviest subset that fits, and put its weight into f.",
    ),
    "2.2": Exercise(
        lambda numbers, target: hardness.as_printed(numbers, target).f(sum(numbers)),
        "put w = W into f(w) = w - Q (2W - Q) / (2W - w), and look for a square.",
        lambda: [([2, 4], 3), ([3, 5, 9], 7), ([5], 5)],
    ),
    "3.1": Exercise(
        lambda: datasets.towns().benefit([0, 1, 0, 0, 1, 1]),
        "start from the entry of weight 6 after hay. Tea slows only the last leg, from 6 to 5.",
    ),
    "3.2": Exercise(
        _undominated,
        "sort by weight, the best first among equal weights, and keep only strict improvements.",
        lambda: [([(0, 0), (3, 5), (2, 6), (4, 9)],), ([(1, 2), (1, 4), (2, 4)],), ([(0, -3)],)],
    ),
    "4.1": Exercise(
        lambda: solve(datasets.towns(), "fptas", epsilon=0.3).details["r"],
        "r = epsilon L / m, where L is the best gain of one item, not its profit or its benefit.",
    ),
    "4.2": Exercise(
        lambda instance, loss: min(1, loss / solve(instance, "fptas").details["L"]),
        "the FPTAS loses at most epsilon L, and epsilon cannot exceed 1.",
        lambda: [(instance, loss) for instance in instances() for loss in (7, 5000)],
    ),
    "5.1": Exercise(
        lambda: 100 * Fraction(90 + 300, 100 + 300),
        "subtract B(empty), which is negative, from both benefits. Answer in percent.",
    ),
    "5.2": Exercise(
        _total_ratio,
        "sum the column `seconds` for each `label` first, and divide afterwards.",
        lambda: [(tables.recorded("table1")[0], "dp", fast) for fast in ("core", "fptas 0.75")],
    ),
    "6.1": Exercise(
        lambda: 3 * int(generate.draw_items("large-uncorr", 100, 1)[1].sum()) // 11,
        "class c gives c / 11 of the total weight, rounded down.",
    ),
    "6.2": Exercise(
        generate.lrand48,
        "update the state first, and keep all its 48 bits. Only the draw is shifted.",
        lambda: [(0, 3), (1 << 16 | 0x330E, 5)],
    ),
    "7.1": Exercise(
        lambda: max(5 - 4 * v - 1 / v for v in np.linspace(0.25, 1, 1001)),
        "the chord is 5 - 4v. It is furthest above the curve where their slopes agree.",
    ),
    "7.2": Exercise(
        lambda drag, a: ((1 - 2 * drag * a) / (1 - drag * a) ** 2, drag / (1 - drag * a) ** 2),
        "the slope at a is drag times y(a) squared. Return the intercept first.",
        lambda: [(0.9, 0.0), (0.9, 0.5), (0.5, 1.0)],
    ),
}
