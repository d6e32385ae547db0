"""The slides' pictures, drawn for a projector: a module for each deck.

A picture is a function that draws one figure, and its docstring is the alt text. A trace is a
generator that draws a figure and yields its caption, again and again.
"""

from collections.abc import Callable

from . import dp, experiments, fptas, heuristics, model, prices, thief
from .canvas import SIDE, style

__all__ = ["SIDE", "find", "style"]
_MODULES = model, dp, fptas, experiments, prices, thief, heuristics


def find(name: str) -> Callable[[], object]:
    """The function with a name such as "model.route"."""
    module, _, function = name.partition(".")
    return getattr({one.__name__.rpartition(".")[2]: one for one in _MODULES}[module], function)
