"""Tours, and time against profit. The searches are those of notebook 10."""

import random
from functools import cache
from itertools import pairwise, product

import numpy as np
import pandas as pd
from facts import (
    GOODS,
    TOWNS,
    best,
    corners,
    loads,
    notebook,
    prices,
    rectangle,
    shown,
    slopes,
    tenths,
    towns,
)

import pwtlib as pwt
from pwtlib import datasets

from .canvas import (
    ACCENT,
    BLUE,
    GREEN,
    GREY,
    INK,
    PALE,
    PALE_BLUE,
    PALE_GREEN,
    PALE_ORANGE,
    arrow,
    boxed,
    panels,
    say,
    side,
    wide,
)
from .model import t


def _map(ax):
    ax.set(xlim=(-0.9, 3.9), ylim=(-0.5, 5.1), aspect="equal")
    for city, point in enumerate(corners, 1):
        boxed(ax, point, city, PALE_ORANGE if city == 3 else PALE)
    say(ax, corners[2], "a safe", dy=18)


def four_corners():
    """Four cities at the corners of a rectangle of 3 by 4 km. The safe is opposite the start."""
    _map(ax := side())
    for a, b, share in (
        (0, 1, 0.5),
        (1, 2, 0.5),
        (2, 3, 0.5),
        (3, 0, 0.5),
        (0, 2, 0.7),
        (1, 3, 0.7),
    ):
        ends = np.array([corners[a], corners[b]])
        ax.plot(*ends.T, color=GREY, lw=1.6, zorder=0)
        km = f"{np.hypot(*(ends[1] - ends[0])):g} km"
        ax.text(
            *(ends[0] + share * (ends[1] - ends[0])),
            km,
            ha="center",
            va="center",
            backgroundcolor="w",
        )
    say(ax, corners[0], "start", dx=-18, dy=0)


def three_tours():
    """The shortest tour earns 11, a longer one 19, and the longer one backwards loses 11."""
    tours = {"shortest": [1, 2, 3, 4], "longer": [1, 2, 4, 3], "longer, reversed": [1, 3, 4, 2]}
    for ax, (name, tour) in zip(panels(3, height=4.0), tours.items()):
        plan = pwt.solve(rectangle.with_tour(tour))
        _map(ax)
        for (a, b), load in zip(pairwise([*tour, 1]), plan.instance.loads(plan.packing)):
            look = {"color": ACCENT, "lw": 5} if load else {"color": GREY}
            arrow(ax, corners[a - 1], corners[b - 1], gap=17, **look)
        ax.set_title(
            f"{name}:\n{plan.instance.distances.sum():g} km, benefit {shown(plan.benefit)}"
        )


def two_opt():
    """Two legs that cross are replaced, and the stretch between them is driven backwards."""
    points = np.array([(0, 1), (1.5, 0), (4, 2), (5.5, 1), (4, 0), (1.5, 2)])
    orders = {"before: 1, 2, 3, 4, 5, 6": range(6), "after: 1, 2, 5, 4, 3, 6": [0, 1, 4, 3, 2, 5]}
    for ax, (title, order) in zip(panels(2, height=2.9), orders.items()):
        ax.set(title=title, xlim=(-0.4, 5.9), ylim=(-0.4, 2.4))
        for city, point in enumerate(points, 1):
            boxed(ax, point, city)
        for (a, b), color in zip(pairwise([*order, 0]), (GREY, ACCENT, BLUE, BLUE, ACCENT, GREY)):
            arrow(ax, points[a], points[b], color, gap=17)


def acceptance():
    """The chance of accepting a loss falls with the loss, and faster when it is cold."""
    ax, losses = side(r"loss $\delta$", "chance to pass", 3.3), np.linspace(0, 15, 99)
    for temperature, color in ((5, ACCENT), (1, BLUE)):
        ax.plot(
            losses, np.exp(-losses / temperature), color=color, label=rf"$\tau$ = {temperature}"
        )
    ax.legend()


def cooling():
    """Annealing first makes the tour longer, but ends below the search that accepts no loss."""
    search = notebook(10)
    ax = wide("moves tried, in thousands", "length in km", 3.9)
    runs = {
        "no loss accepted": (1e-9, 1e-9, BLUE),
        r"annealing, $\tau$ from 5 to 1": (5, 1, ACCENT),
    }
    for name, (hot, cold, color) in runs.items():
        rng, tour = random.Random(0), list(range(280))
        lengths = [search.length(tour)]
        for warm, cool in pairwise(np.geomspace(hot, cold, 101).tolist()):
            tour = search.anneal(tour, search.km_saved, 10_000, warm, cool, rng)
            lengths.append(search.length(tour))
        ax.plot(np.arange(101) * 10, lengths, color=color, label=name)
    ax.legend()


def three_parts():
    """A move cuts the trip into a part before the stretch, the stretch, and the rest."""
    ax = wide(height=1.75, xlim=(0, 12), ylim=(-0.5, 1))
    parts = {
        "earlier stops:\nnothing changes": (0, 3.5, PALE),
        "the stretch, and one stop before:\npacked anew": (3.5, 4.2, PALE_ORANGE),
        "the rest:\n$\\Delta$ more load arrives": (7.7, 4.3, PALE_BLUE),
    }
    for text, (left, width, color) in parts.items():
        ax.barh(0.5, width, left=left, color=color, ec=GREY)
        ax.text(left + width / 2, 0.5, text, ha="center", va="center")
    say(ax, (7.7, 0.1), r"the price here is $\pi$", dy=-10)
    ax.plot(7.7, 0.1, "^", color=INK)


def _worth(order):
    """Of the three first stops of the four towns in this order: loads, legs, profit and rent."""
    load, loads_on, km, profit, rent, names = 0, [], [], 0.0, 0.0, []
    for stop, (town, onward) in enumerate(pairwise(order)):
        here = (towns.cities == town) & (towns.profits > prices[stop] * towns.weights)
        load, profit = load + towns.weights @ here, profit + towns.profits @ here
        km.append(float(np.hypot(*(towns.coordinates[town] - towns.coordinates[onward]))))
        rent += towns.renting_rate * km[-1] * t(load)
        loads_on.append(load)
        names.append(", ".join(np.array(GOODS)[here]) or "nothing")
    return loads_on, km, names, float(profit), float(rent)


def move_trace():
    """Brook and Cliff change places. Each order is packed by the old prices, and then settled."""
    orders = {"old": [0, 1, 2, 3], "new": [0, 2, 1, 3]}
    worths = {}

    def draw(upto):
        ax = wide(height=4.1, xlim=(-0.75, 3.45), ylim=(-1.75, 1.0))
        for stop, price in enumerate(prices):
            ax.text(stop, 0.8, f"price {tenths(price)}", ha="center", color=GREEN)
        for row, (name, order) in enumerate(orders.items()):
            loads_on, km, names, *_ = _worth(order)
            y = -1.15 * row
            ax.text(-0.7, y, name, va="center", weight="bold")
            for stop, town in enumerate(order):
                boxed(ax, (stop, y), TOWNS[town], PALE_ORANGE if stop in (1, 2) else PALE)
            for stop in range(3):
                arrow(ax, (stop + 0.19, y), (stop + 0.81, y), GREY, gap=0)
                say(ax, (stop + 0.5, y), f"{shown(km[stop])} km", dy=7)
                if row < upto:
                    say(ax, (stop, y), f"takes {names[stop]}", dy=-22, color=BLUE)
                    say(ax, (stop + 0.5, y), f"load {loads_on[stop]}", dy=-5, color=BLUE, size=15)

    draw(0)
    rises = ", ".join(str(shown(slope)) for slope in slopes)
    yield (
        f"The optimum's loads 4, 4, 7, 8 give the slopes 12 d / (12 − u)² = {rises}. The last is "
        "for the 10 km home. Summed from the right, they are the prices."
    )
    draw(0)
    yield (
        "The move reverses the stretch of Brook and Cliff. The lengths of the two new legs are "
        "given. Each price stays with its stop."
    )
    remarks = {
        "old": "The books just miss their price, though the optimum takes them: it is an estimate.",
        "new": "The figs now come too early to beat their price.",
    }
    for row, (name, order) in enumerate(orders.items(), 1):
        loads_on, _, _, profit, rent = _worth(order)
        handed_on = float(prices[3] * loads_on[-1])
        worths[name] = profit - rent - handed_on
        draw(row)
        yield (
            f"The {name} order is worth {shown(profit)} (profit) − {shown(rent)} (rent) − "
            f"{shown(prices[3])} × {loads_on[-1]} (load) = {shown(worths[name])}. {remarks[name]}"
        )
    exact = pwt.solve(towns.with_tour([1, 3, 2, 4])).benefit
    draw(2)
    old, new = worths.values()
    yield (
        f"The verdict is {shown(new)} − ({shown(old)}), about {shown(round(new - old, 0))}. The "
        f"solver finds a true change of {tenths(exact)} − {shown(best.benefit)} = "
        f"{tenths(exact - best.benefit)}. Both say that the move loses."
    )


def tangent_errs():
    """A leg's rent lies above its tangent, whether the load rises or falls."""
    ax, u = side("load on a later leg", "its rent", 4.2, yticks=[]), np.linspace(5, 10, 99)
    rent = towns.renting_rate * towns.distances[-1] * t(u)
    line = np.interp(loads[-1], u, rent) + prices[-1] * (u - loads[-1])
    ax.fill_between(u, rent, line, color=PALE_ORANGE)
    ax.plot(u, rent, color=BLUE, label="the true rent")
    ax.plot(u, line, color=ACCENT, label="what we charge")
    ax.set_xticks([loads[-1], 9.6], ["$W_i$", r"$W_i + \Delta$"])
    ax.legend(loc="upper left")


def fair_test():
    """Five tours that were judged by prices are longer than the shortest, and earn more."""
    search = notebook(10)
    ax = side("length in km", "benefit, in thousands", 4.4, xlim=(2605, 2645))
    no_items = search.thief.replace(profits=0 * search.thief.profits)
    for name, instance, look in (("length", no_items, "s"), ("prices", search.thief, "o")):
        runs = (pwt.find_tour(instance, steps=100_000, seed=k, progress=False) for k in range(5))
        tours = [list(run.instance.tour - 1) for run in runs]
        benefits = [max(map(search.benefit, (tour, tour[::-1]))) / 1000 for tour in tours]
        color = GREEN if look == "o" else INK
        lengths = list(map(search.length, tours))
        ax.plot(lengths, benefits, look, color=color, mfc="none", mew=2, label=f"by {name}")
    ax.legend(loc="lower right", title="judged")


def best_known():
    """On small instances our run is level with the best known, and on large ones above it."""
    ours, theirs = (
        pd.read_csv(datasets.data_file(f"thief-{name}.csv"), index_col=0)
        for name in ("recorded", "published")
    )
    ax = wide("cities", "% of the best known", 3.4, xscale="log")
    ax.axhline(100, color=GREY)
    ax.plot(
        ours["cities"], 100 * ours["benefit"] / theirs["best_known"][ours.index], "o", color=GREEN
    )


@cache
def _fronts():
    """The points of all packings, of the complete front, and the supported ones."""
    every = np.array(list(product((0, 1), repeat=6)))
    scores = pwt.evaluate(towns, every[every @ towns.weights <= towns.capacity])
    fronts = pwt.find_front(towns, complete=True), pwt.find_front(towns, keep_tour=True)
    whole, supported = (np.array([(s.time, s.profit) for s in front]) for front in fronts)
    return np.column_stack([scores.time, scores.profit]), whole, supported


def _plane():
    return side("time $T$", "profit $P$", 4.6, xlim=(1.8, 12.3), ylim=(-8, 145))


def pareto():
    """Of all packings of the four towns, ten are dominated by no other."""
    ax, (every, whole, _) = _plane(), _fronts()
    ax.plot(*every.T, "o", color=GREY, ms=6, label="dominated")
    ax.plot(*whole.T, "o", color=GREEN, label="the front")
    ax.legend(loc="lower right")


def supported():
    """A line of slope 12 touches the front at one point. Three points lie below the chords."""
    ax, (_, whole, picked) = _plane(), _fronts()
    missed = np.array([point for point in whole if point[1] not in picked[:, 1]])
    ax.set(xlim=(2.3, 6), ylim=(20, 128))
    ax.plot(*picked.T, "o-", color=GREEN, lw=1.4, ms=9, label="supported")
    ax.plot(*missed.T, "s", color=INK, ms=6, label="unsupported")
    ax.axline((best.time, best.profit), slope=towns.renting_rate, color=ACCENT, label="$R$ = 12")
    ax.legend(loc="lower right")


def deadline():
    """All packings lie under the line. So none to the left of the optimum lies higher."""
    ax, (every, *_) = _plane(), _fronts()
    ax.fill_between([1.8, best.time], best.profit, 145, color=PALE_ORANGE)
    ax.text(3.55, 131, "no point\nhere", ha="center", va="center", size=15)
    ax.plot(*every.T, "o", color=GREY, ms=6)
    ax.axline((best.time, best.profit), slope=towns.renting_rate, color=ACCENT)
    ax.plot(best.time, best.profit, "o", color=GREEN)
    arrow(ax, (8.6, 138), (best.time, best.profit), GREEN, lw=1.6, mutation_scale=14)
    say(ax, (8.6, 138), "$(T_0, P_0)$", dx=1, dy=0, color=GREEN)


def hypervolume():
    """The area under the front's staircase, up to the worst time."""
    ax, (_, whole, _) = _plane(), _fronts()
    ax.fill_between(*np.vstack([whole, (12, whole[-1, 1])]).T, step="post", color=PALE_GREEN, lw=0)
    ax.plot(*whole.T, "o", color=GREEN)
    ax.axvline(12, color=INK, ls="--", lw=1.6)
    ax.text(11.8, 60, "worst time", ha="right", va="center", rotation=90)
    ax.text(7.4, 60, "hypervolume", ha="center")
