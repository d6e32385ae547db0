"""Check an attempt at one of the notebooks' exercises: `check("1a", 42)`."""

import textwrap
from typing import Any

import numpy as np

from ..checks import InputError
from .answers import EXERCISES, Exercise


def check(number: str, attempt: Any) -> None:
    """Say whether an attempt is right and, if not, where it goes wrong and what to try."""
    if str(number) not in EXERCISES:
        raise InputError(f"no check for exercise {number}, only for {', '.join(EXERCISES)}")
    print(f"Exercise {number}: {_verdict(EXERCISES[str(number)], attempt)}")


def _verdict(exercise: Exercise, attempt: Any) -> str:
    waiting = "not attempted yet. Replace the ... with your answer."
    hint = f"Hint: {exercise.hint}"
    if exercise.cases is None:
        if attempt is ...:
            return waiting
        if _close(attempt, exercise.answer(), exercise.tolerance):
            return "correct."
        return f"{attempt!r} is not it. {hint}"
    if not callable(attempt):
        return "pass the function itself, without calling it."
    for case in exercise.cases():
        call = f"for ({', '.join(_short(argument) for argument in case)})"
        expected = exercise.answer(*case)
        try:
            given = attempt(*case)
        except Exception as error:
            return f"{call} your function raised {error!r}. {hint}"
        if given is ...:
            return waiting
        if not _close(given, expected, 1e-6):
            return f"{call} you return {_short(given)}, not {_short(expected)}. {hint}"
    return "correct."


def _close(given: Any, expected: Any, tolerance: float) -> bool:
    try:
        given, expected = np.array(given, dtype=float), np.array(expected, dtype=float)
    except (TypeError, ValueError):
        return False
    return given.shape == expected.shape and np.allclose(given, expected, 1e-12, tolerance)


def _short(value: Any) -> str:
    return "the rows" if hasattr(value, "columns") else textwrap.shorten(str(value), 120)
