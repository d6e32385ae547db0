"""TSPLIB's rounded distances."""

from collections.abc import Callable

import numpy as np

from .checks import Floats

METRICS: dict[str, Callable[[Floats], Floats]] = {
    "CEIL_2D": np.ceil,
    "EUC_2D": lambda length: np.floor(length + 0.5),
}


def leg_lengths(points: Floats, metric: str | None) -> Floats:
    """The legs of the closed tour through `points`, not rounded if `metric` is None."""
    dx, dy = (np.roll(points, -1, axis=0) - points).T
    lengths: Floats = np.sqrt(dx * dx + dy * dy)
    return lengths if metric is None else METRICS[metric](lengths)
