"""TSPLIB's rounded distances."""

from typing import TypeVar

import numpy as np

from ._support.arrays import Floats

METRICS = ("CEIL_2D", "EUC_2D")
Lengths = TypeVar("Lengths", float, Floats)


def length(dx: Lengths, dy: Lengths, rounds_up: bool, rounds_to_nearest: bool) -> Lengths:
    """The Euclidean length of one leg in a kernel, or of an array of legs in NumPy."""
    result: Lengths = np.sqrt(dx * dx + dy * dy)
    if rounds_up:
        result = np.ceil(result)
    elif rounds_to_nearest:
        result = np.floor(result + 0.5)
    return result


def leg_lengths(points: Floats, metric: str | None) -> Floats:
    """The legs of the closed tour through `points`, not rounded if `metric` is None."""
    steps: Floats = np.roll(points, -1, axis=0) - points
    return length(steps[:, 0], steps[:, 1], metric == "CEIL_2D", metric == "EUC_2D")
