"""The notebooks' look, and what all their figures are built from."""

import io
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypedDict, TypeVar

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter
from PIL import Image

if TYPE_CHECKING:
    from IPython import display

# Okabe and Ito's colours, which stay distinct under colour blindness.
COLORS = {
    "core": "#009E73",
    "dp": "#0072B2",
    "fptas": "#E69F00",
    "adaptive-fptas": "#7A4A00",  # a darker shade of the FPTAS's
    "exact-mip": "#D55E00",
    "approx-mip": "#CC79A7",
    "bib": "#56B4E9",
    "brute-force": "#000000",
}
INK, GREY, ACCENT = "#222222", "#A0A0A0", "#882255"  # for what is not a method
_OTHERS = (INK, ACCENT, "#999933", GREY, "#332288")
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "os^Dv"

Ax = Axes | None  # where to draw: None makes a new figure
Frame = TypeVar("Frame")


class Look(TypedDict, total=False):
    color: str
    linestyle: str
    marker: str
    markeredgewidth: float


def style() -> None:
    """Give all later figures the notebooks' look."""
    look = {"figure.dpi": 90, "figure.figsize": (7.5, 3.8), "figure.constrained_layout.use": True}
    look |= {"axes.titlelocation": "left", "axes.titleweight": "bold", "grid.color": "#E8E8E8"}
    sns.set_theme("notebook", "whitegrid", list(_OTHERS), "DejaVu Sans", font_scale=0.9, rc=look)


def literal(text: object) -> str:
    """Text that Matplotlib shows as it is, with no formula between dollar signs."""
    return str(text).replace("$", r"\$")


def axes(title: str, xlabel: str, ylabel: str, ax: Ax = None, **settings: object) -> Axes:
    """Make labelled axes. The `settings` are for `Axes.set`, such as `xscale`."""
    ax = plt.subplots()[1] if ax is None else ax
    ax.set(title=literal(title), xlabel=literal(xlabel), ylabel=literal(ylabel), **settings)
    return ax


def panels(count: int = 2, title: str = "", **options: object) -> list[Axes]:
    """Make two or more axes side by side. The `options` are for `plt.subplots`."""
    figure, row = plt.subplots(1, count, figsize=(10.5, 3.8), **options)  # type: ignore[call-overload]
    if title:
        figure.suptitle(literal(title), fontweight="bold")
    return list(row)


def lines(frame: pd.DataFrame, title: str, ylabel: str, ax: Ax = None, **settings: object) -> Axes:
    """Draw a line for each column of a table, against its index, whose name labels that axis.

    A column that is named after a method gets that method's colour.
    """
    ax = axes(title, str(frame.index.name), ylabel, ax, **settings)
    for (name, column), look in zip(
        frame.items(), looks_for(frame.columns, markers=len(frame) <= 15)
    ):
        ax.plot(column.dropna(), label=literal(name), **look)
    if ax.get_xscale() == "log":
        ax.xaxis.set_minor_formatter(NullFormatter())
        if len(frame) <= 7:
            ax.set_xticks(frame.index, [f"{x:,g}" for x in frame.index])
    if frame.shape[1] > 1:
        legend(ax)
    return ax


def animate(
    draw: Callable[[Axes, Frame], object],
    frames: Iterable[Frame],
    seconds: float = 1.2,
    **figure: object,
) -> "display.Image":
    """Make a looping PNG, which plays without a kernel, from ``draw(ax, frame)`` for each frame.

    Each picture stays for `seconds`, and the last three times as long. A viewer that does not
    animate shows the last. `figure` is for `plt.subplots`.
    """
    from IPython import display

    stills = []
    for frame in frames:
        canvas, ax = plt.subplots(**figure)  # type: ignore[call-overload]
        draw(ax, frame)
        still = io.BytesIO()
        canvas.savefig(still, format="png")
        plt.close(canvas)
        stills.append(Image.open(still).convert("RGB"))
    times = [1000 * seconds] * (len(stills) - 1) + [3000 * seconds]
    file = io.BytesIO()
    last = stills[-1].copy()
    last.save(file, "png", save_all=True, default_image=True, append_images=stills, duration=times)
    return display.Image(file.getvalue())  # type: ignore[no-untyped-call]


def looks_for(names: Iterable[object], markers: bool = False) -> list[Look]:
    """A colour for each name, a method's own if it starts with one, and dashes within a colour."""
    looks: list[Look] = []
    for k, name in enumerate(names):
        method = str(name).split(" ")[0].rstrip(",").removeprefix("kernels.")
        color = COLORS.get(method, _OTHERS[k % len(_OTHERS)])
        turn = sum(look["color"] == color for look in looks) if method in COLORS else k
        looks.append(Look(color=color, linestyle=_DASHES[turn % len(_DASHES)]))
        if markers:
            looks[-1]["marker"] = _MARKERS[turn % len(_MARKERS)]
    return looks


def legend(ax: Axes, lower_left: bool = False) -> None:
    """Unlike Matplotlib's own, it also shows a name that starts with an underscore."""
    artists = [a for a in (*ax.lines, *ax.patches) if not str(a.get_label()).startswith("_child")]
    labels = [str(artist.get_label()) for artist in artists]
    ax.legend(artists, labels, loc="lower left" if lower_left else None)


def legend_below(ax: Axes) -> None:
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False)
