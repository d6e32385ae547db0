"""The approximation scheme."""

import numpy as np
from facts import GOODS, alone, best, goods, packed, rough, tenths, towns

import pwtlib as pwt

from . import dp
from .canvas import (
    ACCENT,
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    arrow,
    bars,
    say,
    side,
    wide,
)

R, L = rough.details["r"], rough.details["L"]


def stripes(ax, r, low, high):
    for edge in np.arange(2 * r * np.floor(low / r / 2), high, 2 * r):
        ax.axhspan(edge, edge + r, color=PALE, lw=0, zorder=0)
    ax.set_ylim(low, high)


def staircase():
    """The last column of the four towns is a staircase of seven states."""
    ax, column = side("weight $k$", "gain $g$", 3.5), list(dp.steps())[-1].kept
    points = [s.weight for s in column], [s.gain for s in column]
    ax.step(*points, "o-", where="post", color=BLUE)
    for state in column[4:6]:  # these two look level
        say(ax, (state.weight, state.gain), tenths(state.gain), dy=8, dx=-1, size=15)
    ax.set(title="A last column, of six items", xlim=(-0.4, 9))


def bands():
    """Of two states in one band, the heavier is dropped."""
    ax, column = side("weight $k$", "gain $g$"), list(dp.steps())[-1].kept
    stripes(ax, R, 50, 86)
    for before, state in zip(column, column[1:]):
        is_kept = dp.band(state.gain, R) > dp.band(before.gain, R)
        ax.plot(
            state.weight,
            state.gain,
            "o" if is_kept else "X",
            c=ORANGE if is_kept else ACCENT,
            ms=14,
        )
        if not is_kept:
            say(ax, (state.weight, state.gain), "same band", dy=-16, color=ACCENT)
    arrow(ax, (3.3, 13 * R), (3.3, 14 * R), both=True, gap=0, mutation_scale=12, lw=2)
    say(ax, (3.3, 13.5 * R), "$r$", dx=10, dy=0, size=21)
    ax.set_xlim(2.8, 8.6)


def lone_gains():
    """Alone, the books gain most."""
    bars(
        side("gain alone", " "),
        dict(zip(GOODS, alone)),
        [ORANGE if g == L else GREY for g in alone],
    )


def _pair(state):
    return f"({state.weight}, {tenths(state.gain)})"


def bands_trace():
    """Item by item, a candidate is kept only if it lies in a higher band than all lighter ones."""
    for item, step in enumerate(dp.steps(R)):
        ax = wide("weight", "gain", 5.0, xlim=(-0.4, 10.4))
        stripes(ax, R, -14, 88)
        visible = [state for state in step.new if state.gain > -14]
        dp.draw_step(ax, step._replace(new=visible), lambda state: state.gain, ORANGE)
        lost = [
            state
            for state in step.old + step.new
            if all(s.weight > state.weight or s.gain < state.gain for s in step.kept)
        ]
        said = [dp.offer(item), "Each arrow adds this item to a state."]
        for state in lost:
            rival = [s for s in step.kept if s.weight <= state.weight][-1]
            number = f"band {dp.band(rival.gain, R):.0f}"
            middle = (dp.band(rival.gain, R) + 0.5) * R
            say(ax, (rival.weight, middle), number, dx=-14, dy=0, size=15)
            said.append(
                f"{_pair(state)} is not dominated, but shares {number} with {_pair(rival)}."
            )
        if not lost and len(step.kept) < len(step.old + step.new):
            said.append("The dropped candidates are dominated.")
        if item == 5:
            assert np.isclose(step.kept[-1].gain, rough.gain)
            said.append(f"We return {_pair(step.kept[-1])}: {goods(step.kept[-1])}.")
        yield " ".join(said)


def yardstick():
    """Each item of the optimum adds no more than it gains alone, and so no more than L."""
    ax = side("the optimum's items", "gain", 4.4, ylim=(0, 52))
    names = [GOODS[item] for item in best.items]
    added = np.diff([packed(" ".join(names[:k])).gain for k in range(len(names) + 1)])
    places = np.arange(len(names))
    ax.bar(places - 0.2, added, 0.4, color=BLUE, label=r"adds $\Delta_j(k)$")
    ax.bar(places + 0.2, np.take(alone, best.items), 0.4, color=GREY, label=r"alone, $\Delta_j(0)$")
    ax.axhline(L, color=ORANGE, ls="--")
    say(ax, (1, L), "$L$", dy=-4, color="#9A6A00", size=21)
    ax.set_xticks(places, names)
    ax.legend(loc="upper right")


def shadow_trace():
    """As a packing is built, a state of each column stays no heavier and close behind."""
    whole, shadow = packed("books hay tea"), packed("")
    for item, step in enumerate(dp.steps(R)):
        part = pwt.Solution(towns, whole.packing & (np.arange(6) <= item))
        candidate = dp.with_item(shadow, item) if whole.packing[item] else shadow
        shadow = [state for state in step.kept if state.weight <= candidate.weight][-1]
        ax = wide("weight", "gain", 4.7, xlim=(-0.4, 10.4), ylim=(-14, 88))
        floor = part.gain - (item + 1) * R
        ax.fill_between(
            [-0.4, part.weight + 0.08], floor, 88, color="#D5EFE6", label="where a shadow may lie"
        )
        ax.plot(
            [s.weight for s in step.kept],
            [s.gain for s in step.kept],
            "o",
            c=ORANGE,
            label="the column",
        )
        ax.plot(part.weight, part.gain, "*", color=ACCENT, ms=26, label="$x$, so far", zorder=1)
        ax.plot(
            shadow.weight, shadow.gain, "o", mfc="none", mec=INK, ms=27, mew=3, label="its shadow"
        )
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.9)
        choice = "takes" if whole.packing[item] else "leaves"
        is_kept = candidate.items == shadow.items
        fate = "is kept" if is_kept else f"is dropped, and {_pair(shadow)} takes over"
        yield (
            f"j = {item + 1}: x {choice} the {GOODS[item]}, and is at {_pair(part)}. "
            f"Its shadow does the same. That candidate, {_pair(candidate)}, {fate}."
        )


def one_band_lost_anywhere():
    """A dropped candidate has a lighter state in its own band, whatever that band's width is."""
    one_band_lost("optimum, up to item $j$", r"$\leq r_1 + \dots + r_{j-1}$", "$< r_j$")


def one_band_lost(name="$x$", before=r"$\leq (j-1)\,r$", now="$< r$"):
    """A dropped candidate has a lighter state in its own band, which is less than r behind it."""
    ax = side("weight", "gain", xlim=(0, 10), xticks=[], yticks=[])
    stripes(ax, 2, 0, 10)
    ax.plot(8.5, 9, "*", color=ACCENT, ms=20)
    ax.plot(6, 5.75, "X", color=GREY, ms=15)
    ax.plot(2, 4.25, "o", color=ORANGE, ms=15)
    say(ax, (8.5, 9), name, dx=-14, dy=6, color=ACCENT)
    say(ax, (6, 5.75), "candidate", dy=10, dx=-1)
    say(ax, (2, 4.25), "kept state", dy=-12)
    arrow(ax, (7, 5.75), (7, 9), both=True, gap=0, mutation_scale=14)
    say(ax, (7, 8), before, dx=-8, dy=0)
    arrow(ax, (7, 4.25), (7, 5.75), both=True, gap=0, mutation_scale=14)
    say(ax, (7, 5), now, dx=8, dy=0)


def guarantee():
    """The answer A lies between the optimum less epsilon L and the optimum."""
    ax = wide(height=1.9, xlim=(-0.3, 11), ylim=(-1.2, 1.2))
    arrow(ax, (0, 0), (11, 0), GREY, gap=0)
    ax.plot([7, 10], [0, 0], color=ORANGE, lw=12, solid_capstyle="butt")
    marks = {0: "0", 4: r"$(1 - \varepsilon)\,$OPT", 7: r"OPT $- \varepsilon L$", 10: "OPT"}
    for place, name in marks.items():
        ax.plot(place, 0, "|", color=INK, ms=24, mew=3)
        say(ax, (place, 0), name, dy=-16, size=20)
    say(ax, (8.5, 0), "$A$ lies here", dy=14, size=20)


def count_bands():
    """A column has at most one state in each band, from 0 up to m L."""
    ax = side("weight", "gain", xlim=(-0.5, 10), xticks=[])
    stripes(ax, 1, 0, 10)
    ax.plot(
        [0, 1, 2.5, 3.2, 5, 7, 9], [0, 1.6, 2.3, 4.5, 5.2, 6.7, 8.4], "o", c=ORANGE, clip_on=False
    )
    ax.set_yticks([0, 1, 10], ["0", "$r$", "$mL$"])


def trap():
    """Many items that each gain just under r are all dropped, and only the large one is packed."""
    ax = side("item", "gain alone", 4.2, yticks=[], xticks=[])
    ax.bar(range(10), [0.095] * 9 + [1], color=[ACCENT] * 9 + [GREEN])
    ax.axhline(0.1, color=INK, ls="--", lw=1.6)
    ax.set_yticks([0.1, 1], ["$r$", "$L$"])
    say(ax, (4, 0.1), "each is dropped", color=ACCENT)


def gain_and_benefit():
    """The same loss is a small share of the gain, and nearly all of the benefit."""
    profits = [0.999 * 0.1 * 1000 / 200] * 199 + [1000]
    van = pwt.Instance([1], [0] * 200, profits, [1] * 200, 200, 995, 1, 1)
    found, optimum = pwt.solve(van, "fptas", epsilon=0.1), pwt.solve(van)
    values = {"best gain": optimum.gain, "our gain": found.gain}
    values |= {"best benefit": optimum.benefit, "our benefit": found.benefit}
    ax = side("money", " ", 4.0)
    bars(ax, values, [BLUE, ORANGE] * 2)
    ax.set_xlim(0, 1750)
