"""Packing While Traveling: which items should a vehicle load along a fixed route?

>>> import pwtlib as pwt
>>> instance = pwt.Instance(
...     distances=[4, 7, 3], cities=[0, 1, 1, 2], profits=[60, 35, 48, 22],
...     weights=[9, 4, 11, 3], capacity=20, renting_rate=2.5)
>>> pwt.solve(instance).items
[0, 1, 3]

To read the source, start with kernels.py: it holds the paper's DP and its Algorithm 1.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._support import fingerprints  # noqa: F401  # first, before any source is loaded
from ._support.checks import InputError
from .evaluation import Scores, evaluate
from .formats.solutions import read_solution, read_solutions, write_solution, write_solutions
from .formats.ttp import read, write
from .problem import Instance
from .solution import Solution
from .solvers import METHODS, solve
from .touring import Front, find_front, find_tour

if TYPE_CHECKING:  # the sheet reader is loaded when it is first used
    from .planning import read_sheets, read_sheets_with_report, write_plan

__version__ = "2.0.0"
__all__ = [
    "METHODS", "Front", "InputError", "Instance", "Scores", "Solution", "evaluate", "find_front",
    "find_tour", "read", "read_sheets", "read_sheets_with_report", "read_solution",
    "read_solutions", "solve", "write", "write_plan", "write_solution", "write_solutions",
]  # fmt: skip


def __getattr__(name: str) -> object:
    if name not in ("read_sheets", "read_sheets_with_report", "write_plan"):
        raise AttributeError(f"module 'pwtlib' has no attribute {name!r}")
    return getattr(import_module("pwtlib.planning"), name)


def __dir__() -> list[str]:
    return list({*globals(), *__all__})
