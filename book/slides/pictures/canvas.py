"""Sizes, colours and strokes that all pictures share. An inch is 100 pixels of a slide."""

import matplotlib.pyplot as plt
from facts import shown, tenths

from pwtlib import plots

SIDE, WIDE = 5.4, 12.0
INK, GREY, ACCENT = plots.INK, "#8A8A8A", plots.ACCENT
BLUE, ORANGE, GREEN = (plots.COLORS[method] for method in ("dp", "fptas", "core"))
BROWN = plots.COLORS["adaptive-fptas"]
PALE, PALE_BLUE, PALE_ORANGE, PALE_GREEN = "#EEEEEE", "#DCECF6", "#FBDFA8", "#D5EFE6"


def style():
    plt.switch_backend("Agg")
    plt.rcdefaults()
    plt.rcParams.update({
        "font.size": 17, "axes.titlesize": 18, "legend.fontsize": 16, "legend.framealpha": 1,
        "axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 1.4,
        "lines.linewidth": 3, "lines.markersize": 11, "figure.constrained_layout.use": True,
        "legend.handletextpad": 0.4, "legend.borderaxespad": 0.2,
    })  # fmt: skip


def side(xlabel="", ylabel="", height=4.6, **settings):
    """Axes for the right of a slide. Without labels they are a blank sheet."""
    return _labelled(plt.subplots(figsize=(SIDE, height))[1], xlabel, ylabel, settings)


def wide(xlabel="", ylabel="", height=4.4, **settings):
    return _labelled(plt.subplots(figsize=(WIDE, height))[1], xlabel, ylabel, settings)


def panels(count, xlabel="", ylabel="", height=4.4, **settings):
    axes = plt.subplots(1, count, figsize=(WIDE, height))[1]
    return [_labelled(ax, xlabel, ylabel, settings) for ax in axes]


def _labelled(ax, xlabel, ylabel, settings):
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    if not xlabel and not ylabel:
        ax.axis("off")
    return ax


def say(ax, point, text, dx=0, dy=12, color=INK, **look):
    """A label beside a point. It is aligned away from the point."""
    ha = "center" if dx == 0 else "left" if dx > 0 else "right"
    va = "center" if dy == 0 else "bottom" if dy > 0 else "top"
    place = {"textcoords": "offset points", "ha": ha, "va": va, "annotation_clip": False}
    return ax.annotate(shown(text), point, (dx, dy), color=color, **place | look)


def arrow(ax, start, end, color=INK, both=False, gap=7, **look):
    heads = {"arrowstyle": "<|-|>" if both else "-|>", "mutation_scale": 20, "lw": 2.5}
    stroke = heads | {"color": color, "shrinkA": gap, "shrinkB": gap} | look
    ax.annotate("", end, start, arrowprops=stroke, annotation_clip=False)


def boxed(ax, point, text, color=PALE, **look):
    frame = {"boxstyle": "round,pad=0.45", "fc": color, "ec": GREY}
    ax.text(*point, text, ha="center", va="center", bbox=frame, **look)


def bars(ax, values, colors=BLUE):
    """Horizontal bars from the top down, each with its number."""
    drawn = ax.barh(list(values), list(values.values()), color=colors, height=0.6)
    ax.bar_label(drawn, [tenths(value) for value in values.values()], padding=5)
    ax.axvline(0, color=INK, lw=1.4)
    ax.invert_yaxis()
    ax.margins(x=0.25)
