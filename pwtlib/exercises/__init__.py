"""Check an attempt at one of the notebooks' exercises: `check("1a", 42)`."""

import textwrap

import numpy as np
import pandas as pd

from .. import datasets
from .._support.checks import InputError
from .answers import ANSWERS, CASES, RENAMED, TOLERANCES

_NOT_ATTEMPTED = "not attempted yet. Replace the ... with your answer."
_TWO_DECIMALS = 0.006


def check(number: str, attempt: object) -> None:
    """Say whether an attempt is right and, if not, where it goes wrong and what to try.

    Parameters
    ----------
    number : str
        The exercise, such as "1a".
    attempt : number or callable
        Your answer, or your function.

    Raises
    ------
    InputError
        If the exercise has no check.

    Examples
    --------
    >>> check("1a", ...)
    Exercise 1a: not attempted yet. Replace the ... with your answer.
    """
    if (name := RENAMED.get(str(number), str(number))) not in ANSWERS:
        raise InputError(f"no check for exercise {number}, only for {', '.join(ANSWERS)}")
    print(f"Exercise {number}: {_verdict(name, attempt)}")


def _verdict(name: str, attempt: object) -> str:
    hints = pd.read_csv(datasets.data_file("self-check-hints.csv"), index_col=0)["hint"]
    hint = f"Hint: {hints[name]}"
    if name in CASES:
        return _verdict_on_function(name, attempt, hint)
    if attempt is ...:
        return _NOT_ATTEMPTED
    if _close(attempt, ANSWERS[name](), TOLERANCES.get(name, _TWO_DECIMALS)):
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
        if not _close(given, expected, 1e-6):
            return f"{call} you return {_short(given)}, not {_short(expected)}. {hint}"
    return "correct."


def _close(given: object, expected: object, tolerance: float) -> bool:
    try:
        theirs, ours = np.array(given, dtype=float), np.array(expected, dtype=float)
    except (TypeError, ValueError):
        return False
    return theirs.shape == ours.shape and np.allclose(theirs, ours, 1e-12, tolerance)


def _short(value: object) -> str:
    if callable(value):
        return getattr(value, "__name__", "a function").lstrip("_")
    return "the rows" if hasattr(value, "columns") else textwrap.shorten(str(value), 120)
