"""What a self-check consists of."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .. import datasets, generate
from ..problem import Instance


class Exercise(NamedTuple):
    """A number to find or, with `cases`, a function to write."""

    answer: Callable[..., Any]
    hint: str
    cases: Callable[[], Sequence[tuple[Any, ...]]] | None = None
    tolerance: float = 0.006  # for a number, so that two decimals are enough


def instances() -> list[Instance]:
    return [datasets.towns(), generate.instance("uncorr", 30, 10, cities=6)]
