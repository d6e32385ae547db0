"""Routes: on their map, and unrolled."""

from collections.abc import Iterable, Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from .._support.arrays import Floats
from ..problem import Instance
from ..solution import Solution
from .base import ACCENT, COLORS, GREY, INK, Ax, axes, legend, legend_below, literal, looks_for


def route_map(instance: Instance, title: str, labels: Iterable[str] = (), ax: Ax = None) -> Axes:
    """Draw a route on its map. With a label for each stop, the legs get arrows and lengths."""
    labels = list(labels)
    most_lines = max((label.count("\n") + 1 for label in labels), default=0)
    if ax is None:  # a line of a label takes a fifth of an inch, above and below
        ax = plt.subplots(figsize=(9, max(4.8, 3.6 + 0.4 * most_lines)))[1]
    ax, path = _map(instance, title, ax)
    points = path[:-1]
    ax.plot(*path.T, "o-", color=GREY, mfc=INK, ms=7 if labels else 2.5, zorder=1)
    for k, label in enumerate(labels):
        here, there = path[k : k + 2]
        middle = (here + there) / 2
        arrow = {"arrowstyle": "-|>", "color": INK, "lw": 0}
        ax.annotate("", middle, here, size=20, arrowprops=arrow)
        _beside(ax, label, here, here - points.mean(axis=0), INK)
        _beside(ax, f"{instance.distances[k]:g}", middle, points.mean(axis=0) - middle, ACCENT)
    if labels:  # room for them
        pad = np.ptp(points, axis=0) * [0.22, max(0.22, 0.075 * most_lines)]
        ax.update_datalim([points.min(axis=0) - pad, points.max(axis=0) + pad])
    return ax


def load_map(solution: Solution, title: str, ax: Ax = None) -> Axes:
    """Draw a tour with each leg coloured by its load, and an arrow the way it starts."""
    instance = solution.instance
    ax, path = _map(instance, title, ax)
    width = np.clip(35 / instance.n_legs**0.5, 1, 4)
    legs = LineCollection(list(np.stack([path[:-1], path[1:]], 1)), lw=width, capstyle="round")
    legs.set(array=instance.loads(solution.packing), cmap="crest", clim=(0, instance.capacity))
    ax.figure.colorbar(ax.add_collection(legs), ax=ax, label="load, from empty to full")
    ax.plot(*path.T, "o", color=INK, ms=1.3 * width if width > 1 else 0, mew=0)
    away = np.hypot(*(path - path[0]).T)
    heading = path[np.argmax(away >= away.max() / 30)] - path[0]  # a tiny first leg would mislead
    tip = 36 * heading / (np.hypot(*heading) or 1)
    arrow = {"arrowstyle": "<|-", "color": ACCENT, "lw": 2}
    ax.annotate("", path[0], tip, textcoords="offset points", size=20, arrowprops=arrow)
    ax.grid(False)
    return ax


def along_route(
    instance: Instance,
    packings: Mapping[str, ArrayLike],
    title: str,
    speed: bool = False,
    stops: Iterable[str] = (),
    ax: Ax = None,
) -> Axes:
    """Draw the load of each named packing, or its `speed`, against the distance driven.

    `stops` are names for the top edge.
    """
    ax = axes(title, "distance driven", "speed" if speed else "load", ax)
    edges = np.append(0, instance.distances.cumsum())
    widths = np.linspace(2 * len(packings), 2, len(packings))  # so that none hides another
    for (name, packing), look, width in zip(packings.items(), looks_for(packings), widths):
        look["linestyle"] = "-"
        values = instance.loads(packing)
        if speed:
            values = instance.v_max - (instance.v_max - instance.v_min) * values / instance.capacity
        ax.stairs(values, edges, baseline=None, lw=width, label=literal(name), **look)
    top = instance.v_max if speed else instance.capacity
    ax.set_ylim(-0.03 * top, 1.08 * top)
    if names := [literal(stop) for stop in stops]:
        ax.secondary_xaxis("top").set_ticks(edges[:-1], names, rotation=90 if len(names) > 6 else 0)
    legend(ax)
    return ax


def price_cloud(
    instance: Instance, prices: ArrayLike, packing: ArrayLike, title: str, ax: Ax = None
) -> Axes:
    """Draw each item's profit per weight along the route, and the price of weight at each stop."""
    ax = axes(title, "distance driven", "profit per unit of weight", ax, yscale="log")
    edges = np.append(0, instance.distances.cumsum())
    x = edges[instance.cities]
    y = instance.profits / instance.weights
    packed = np.asarray(packing)
    ax.scatter(x[packed], y[packed], 14, COLORS["core"], lw=0, label="packed in the optimum")
    ax.scatter(x[~packed], y[~packed], 14, GREY, marker="x", lw=0.8, label="left behind")
    ax.stairs(prices, edges, baseline=None, color=INK, lw=2, label="price of weight")
    ax.set_ylim(np.quantile(y, 0.02), np.quantile(y, 0.98))
    legend_below(ax)
    return ax


def _map(instance: Instance, title: str, ax: Ax) -> tuple[Axes, Floats]:
    """Axes for a map with the start marked, and the stops' points with the first one repeated."""
    if (points := instance.coordinates) is None:
        raise ValueError("this instance has no coordinates")
    ax = axes(title, "east", "north", ax or plt.subplots(figsize=(9, 4.8))[1])
    ax.set_aspect("equal", "datalim")
    ax.plot(*points[0], "s", color=ACCENT, ms=9, label="start and end", zorder=3)
    ax.legend(loc="upper left", bbox_to_anchor=(-0.03, -0.06), frameon=False)
    return ax, np.vstack([points, points[:1]])


def _beside(ax: Axes, text: str, point: Floats, direction: Floats, color: str) -> None:
    dx, dy = direction / max(float(np.hypot(*direction)), 1e-12)
    ha = "left" if dx > 0.3 else "right" if dx < -0.3 else "center"
    va = "bottom" if dy > 0.3 else "top" if dy < -0.3 else "center"
    x, y = point
    offset = (8 * dx, 8 * dy)
    ax.annotate(
        literal(text), (x, y), offset, textcoords="offset points", ha=ha, va=va, color=color
    )
