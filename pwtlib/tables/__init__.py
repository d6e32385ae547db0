"""The paper's two tables with our results beside them, as notebooks 5 and 6 show them.

`reproduce` gives a whole table in one call. For a run of your own, `compare` adds the paper's
figures to its rows, and `numbers` lays them out in the same way.
"""

from .comparison import ALL, EPSILONS, compare, methods, recorded
from .display import marked
from .layout import differing, optima, ratios, times
from .table import Table, numbers, reproduce

__all__ = [
    "ALL", "EPSILONS", "Table", "compare", "differing", "marked", "methods", "numbers", "optima",
    "ratios", "recorded", "reproduce", "times",
]  # fmt: skip
