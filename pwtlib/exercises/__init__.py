"""The notebooks' checks: of an attempt at an exercise, and of whether their data were edited."""

import textwrap

import numpy as np
import pandas as pd

from .. import datasets
from .._support.checks import InputError
from .answers import ANSWERS, CASES, TO_SIX_DECIMALS
from .edits import check_goods, check_towns, differs, in_whole_units, noise, require

__all__ = ["check", "check_goods", "check_towns", "differs", "in_whole_units", "noise", "require"]

_NOT_ATTEMPTED = "not attempted yet. Replace the ... with your answer."
_TWO_DECIMALS = 0.006


def check(number: str, attempt: object) -> None:
    """Say whether a number or a function answers an exercise, and if not, give a hint.

    >>> check("1a", ...)
    Exercise 1a: not attempted yet. Replace the ... with your answer.
    """
    if number not in ANSWERS:
        raise InputError(f"no check for exercise {number}, only for {', '.join(ANSWERS)}")
    print(f"Exercise {number}: {_verdict(number, attempt)}")


def _verdict(name: str, attempt: object) -> str:
    hints = pd.read_csv(datasets.data_file("self-check-hints.csv"), index_col=0)["hint"]
    hint = f"Hint: {hints[name]}"
    if name in CASES:
        return _verdict_on_function(name, attempt, hint)
    if attempt is ...:
        return _NOT_ATTEMPTED
    if not _is_a_number(attempt):
        return f"give one number, with a decimal point, as in 12.34. You gave {_short(attempt)}."
    if _close(attempt, ANSWERS[name](), _TWO_DECIMALS):
        return "correct."
    return f"{attempt!r} is not it. {hint}"


def _verdict_on_function(name: str, attempt: object, hint: str) -> str:
    if not callable(attempt):
        return "pass the function itself, without calling it."
    for case in CASES[name]():
        call = f"for ({', '.join(map(_short, case))})"
        expected = ANSWERS[name](*case)
        try:
            given = attempt(*case)
        except Exception as error:
            return f"{call} your function raised {error!r}. {hint}"
        if given is ...:
            return _NOT_ATTEMPTED
        roundings = [] if name in TO_SIX_DECIMALS else range(2, 6)
        accepted = [expected, *(np.round(np.array(expected, dtype=float), d) for d in roundings)]
        if not any(_close(given, one, 1e-6) for one in accepted):
            return f"{call} you return {_short(given)}, not {_short(expected)}. {hint}"
    return "correct."


def _is_a_number(attempt: object) -> bool:
    try:
        return np.array(attempt, dtype=float).ndim == 0
    except (TypeError, ValueError):
        return False


def _close(given: object, expected: object, tolerance: float) -> bool:
    try:
        theirs, ours = np.array(given, dtype=float), np.array(expected, dtype=float)
    except (TypeError, ValueError):
        return False
    return theirs.shape == ours.shape and np.allclose(theirs, ours, 1e-12, tolerance)


def _short(value: object) -> str:
    if callable(value):
        return getattr(value, "__name__", "a function").lstrip("_")
    return textwrap.shorten(str(value), 120)
