"""Check an attempt at one of the notebooks' exercises: `check("1.1", 42)`."""

import textwrap
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from . import datasets, generate, hardness, tables
from .checks import InputError
from .problem import Instance
from .solvers import solve


class _Exercise(NamedTuple):
    """A number to find or, with `cases`, a function to write."""

    answer: Callable[..., Any]
    hint: str
    cases: Callable[[], Sequence[tuple[Any, ...]]] | None = None


def check(number: str, attempt: Any) -> None:
    """Say whether an attempt is right and, if not, where it goes wrong and what to try."""
    if str(number) not in _EXERCISES:
        raise InputError(f"no check for exercise {number}, only for {', '.join(_EXERCISES)}")
    print(f"Exercise {number}: {_verdict(_EXERCISES[str(number)], attempt)}")


def _verdict(exercise: _Exercise, attempt: Any) -> str:
    waiting = "not attempted yet. Replace the ... with your answer."
    if exercise.cases is None:
        if attempt is ...:
            return waiting
        if _close(attempt, exercise.answer(), 0.006):
            return "correct."
        return f"{attempt!r} is not it. Hint: {exercise.hint}"
    if not callable(attempt):
        return "pass the function itself, without calling it."
    for case in exercise.cases():
        call = f"for ({', '.join(_short(argument) for argument in case)})"
        expected = exercise.answer(*case)
        try:
            given = attempt(*case)
        except Exception as error:
            return f"{call} your function raised {error!r}. Hint: {exercise.hint}"
        if given is ...:
            return waiting
        if not _close(given, expected, 1e-6):
            return (
                f"{call} you return {_short(given)}, not {_short(expected)}. Hint: {exercise.hint}"
            )
    return "correct."


def _close(given: Any, expected: Any, tolerance: float) -> bool:
    try:
        given, expected = np.array(given, dtype=float), np.array(expected, dtype=float)
    except (TypeError, ValueError):
        return False
    return given.shape == expected.shape and np.allclose(given, expected, 1e-12, tolerance)


def _short(value: Any) -> str:
    if hasattr(value, "columns"):
        return "the rows"
    return textwrap.shorten(str(value), 120)


def _instances() -> list[Instance]:
    return [datasets.towns(), generate.instance("uncorr", 30, 10, cities=6)]


def _lone_gain(instance: Instance, item: int) -> float:
    return instance.gain(np.arange(instance.n_items) == item)


def _undominated(states: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return sorted({s for s in states if all(t == s or t[0] > s[0] or t[1] < s[1] for t in states)})


def _total_ratio(rows: Any, slow: str, fast: str) -> float:
    totals = rows.groupby("label")["seconds"].sum()
    return totals[slow] / totals[fast]


def _stop_prices(instance: Instance, loads: Any, mu: float) -> Any:
    nu = (instance.v_max - instance.v_min) / instance.capacity
    slopes = instance.renting_rate * instance.distances * nu / (instance.v_max - nu * loads) ** 2
    return mu + slopes[::-1].cumsum()[::-1]


_EXERCISES = {
    "1.1": _Exercise(
        lambda: datasets.towns().benefit([0, 0, 0, 1, 0, 1]),
        "the loads on the four legs are 0, 0, 3 and 4. Rent is due on the empty legs too.",
    ),
    "1.2": _Exercise(
        _lone_gain,
        "only the legs from the item's own stop onwards get slower. Charge the extra time alone.",
        lambda: [(instance, item) for instance in _instances() for item in (0, 3, 5)],
    ),
    "2.1": _Exercise(
        lambda: hardness.with_capacity([4, 6, 11], 9).best()[0],
        "find the heaviest subset that fits, and put its weight into f.",
    ),
    "2.2": _Exercise(
        lambda numbers, target: hardness.as_printed(numbers, target).f(sum(numbers)),
        "put w = W into f(w) = w - Q (2W - Q) / (2W - w), and look for a square.",
        lambda: [([2, 4], 3), ([3, 5, 9], 7), ([5], 5)],
    ),
    "3.1": _Exercise(
        lambda: datasets.towns().benefit([0, 1, 0, 0, 1, 1]),
        "start from the entry of weight 6 after hay. Tea slows only the last leg, from 6 to 5.",
    ),
    "3.2": _Exercise(
        _undominated,
        "sort by weight, the best first among equal weights, and keep only strict improvements.",
        lambda: [([(0, 0), (3, 5), (2, 6), (4, 9)],), ([(1, 2), (1, 4), (2, 4)],), ([(0, -3)],)],
    ),
    "4.1": _Exercise(
        lambda: solve(datasets.towns(), "fptas", epsilon=0.3).details["r"],
        "r = epsilon L / m, where L is the best gain of one item, not its profit or its benefit.",
    ),
    "4.2": _Exercise(
        lambda instance, loss: min(1, loss / solve(instance, "fptas").details["L"]),
        "the FPTAS loses at most epsilon L, and epsilon cannot exceed 1.",
        lambda: [(instance, loss) for instance in _instances() for loss in (7, 5000)],
    ),
    "5.1": _Exercise(
        lambda: 100 * Fraction(90 + 300, 100 + 300),
        "subtract B(empty), which is negative, from both benefits. Answer in percent.",
    ),
    "5.2": _Exercise(
        _total_ratio,
        "sum the column `seconds` for each `label` first, and divide afterwards.",
        lambda: [(tables.recorded("table1")[0], "dp", fast) for fast in ("core", "fptas 0.75")],
    ),
    "6.1": _Exercise(
        lambda: 3 * int(generate.draw_items("large-uncorr", 100, 1)[1].sum()) // 11,
        "class c gives c / 11 of the total weight, rounded down.",
    ),
    "6.2": _Exercise(
        generate.lrand48,
        "update the state first, and keep all its 48 bits. Only the draw is shifted.",
        lambda: [(0, 3), (1 << 16 | 0x330E, 5)],
    ),
    "7.1": _Exercise(
        lambda: max(5 - 4 * v - 1 / v for v in np.linspace(0.25, 1, 1001)),
        "the chord is 5 - 4v. It is furthest above the curve where their slopes agree.",
    ),
    "7.2": _Exercise(
        lambda drag, a: ((1 - 2 * drag * a) / (1 - drag * a) ** 2, drag / (1 - drag * a) ** 2),
        "the slope at a is drag times y(a) squared. Return the intercept first.",
        lambda: [(0.9, 0.0), (0.9, 0.5), (0.5, 1.0)],
    ),
    "8.1": _Exercise(
        lambda: 35 - _stop_prices(datasets.towns(), np.array([4, 4, 7, 8]), 0)[3],
        "only the last leg lies ahead of Dale. Its marginal cost is R d nu / v^2, with nu = 1.",
    ),
    "8.2": _Exercise(
        lambda instance, loads: _stop_prices(instance, loads, 0)[0],
        "an item at the first stop rides on every leg, so add up all their marginal costs.",
        lambda: [(i, i.loads(solve(i).packing)) for i in _instances()],
    ),
    "9.1": _Exercise(
        lambda: 100 * 1.7 * (0.008 * 2 + 0.0004 * (22**2 - 20**2)),
        "take the difference in litres per km, then multiply by the distance and the price.",
    ),
    "9.2": _Exercise(
        lambda instance, packing: 1 - instance.gain(packing) / solve(instance).gain,
        "compare gains, not benefits, and return a share between 0 and 1.",
        lambda: [(i, np.arange(i.n_items) == 5) for i in _instances()],
    ),
}
