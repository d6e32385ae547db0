"""Compile the kernels, or load them, before a search starts."""

from functools import cache

import numpy as np

from .. import generate, kernels
from ..problem import Instance
from ..solvers.budget import Budget
from .fronts.complete import route_front
from .fronts.selection import best_subset
from .race import TourSearch
from .threads import Threads


@cache
def warm_up(anneals: bool, selects: bool) -> None:
    """In the caller's thread, since only there can Ctrl-C interrupt the compiler."""
    small = generate.instance("uncorr-s-w", 60, 1, cities=12)
    with Threads(Budget("warm-up", progress=False), workers=1) as threads:
        search = TourSearch(small, threads.alone(), steps=50, seed=0)  # which packs the given tour
        if anneals:
            search.run()
    if selects:
        best_subset(np.arange(3.0), np.arange(3.0), worst_time=3.0, size=2)
        kernels.keep_ancestors(np.zeros(1, np.int64), np.zeros(1, np.int64))
        route_front(Instance([1], [0], [1], [1], 1, 0), Budget("warm-up", progress=False))
