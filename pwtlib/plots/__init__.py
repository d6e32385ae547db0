"""The notebooks' figures.

Each function takes its finding as the `title`, which is shown as plain text. It draws on `ax`, or
else in a new figure, and returns its axes.
"""

try:
    import seaborn  # noqa: F401
    from matplotlib.pyplot import show
except ModuleNotFoundError as error:
    fix = 'in the project\'s folder, run: pip install ".[course]"'
    raise ModuleNotFoundError(f"the plots need {error.name}: {fix}", name=error.name) from None

from .algorithms import bands, dp_table, reduction_curve, states
from .base import ACCENT, COLORS, GREY, INK, Ax, animate, axes, lines, literal, panels, style
from .fronts import front
from .routes import along_route, load_map, price_cloud, route_map
from .timings import performance_profile, time_against_epsilon, time_against_size

__all__ = [
    "ACCENT", "COLORS", "GREY", "INK", "Ax", "along_route", "animate", "axes", "bands",
    "dp_table", "front",
    "lines", "literal", "load_map", "panels", "performance_profile", "price_cloud",
    "reduction_curve", "route_map", "show", "states", "style", "time_against_epsilon",
    "time_against_size",
]  # fmt: skip
