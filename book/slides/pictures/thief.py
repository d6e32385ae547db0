"""Tours, and time against profit. The searches are those of notebook 10."""

import random
from functools import cache
from itertools import pairwise, product

import facts
import numpy as np
from facts import (
    LOOT,
    after_move,
    before_move,
    best,
    corners,
    loads,
    notebook,
    prices,
    rectangle,
    ring_prices,
    shown,
    tenths,
    towns,
)

import pwtlib as pwt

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
    bars,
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
    """Two legs that cross are replaced, and the segment between them is driven backwards."""
    points = np.array([(0, 1), (1.5, 0), (4, 2), (5.5, 1), (4, 0), (1.5, 2)])
    orders = {"before: 1, 2, 3, 4, 5, 6": range(6), "after: 1, 2, 5, 4, 3, 6": [0, 1, 4, 3, 2, 5]}
    for ax, (title, order) in zip(panels(2, height=2.9), orders.items()):
        ax.set(title=title, xlim=(-0.4, 5.9), ylim=(-0.4, 2.4))
        for city, point in enumerate(points, 1):
            boxed(ax, point, city, PALE_ORANGE if city in (3, 4, 5) else PALE)
        for (a, b), color in zip(pairwise([*order, 0]), (GREY, ACCENT, BLUE, BLUE, ACCENT, GREY)):
            arrow(ax, points[a], points[b], color, gap=17)


def acceptance():
    """The chance of accepting a loss falls with the loss, and faster when it is cold."""
    ax, losses = side(r"loss $\delta$", "probability", 2.55), np.linspace(0, 15, 99)
    for temperature, color in ((5, ACCENT), (1, BLUE)):
        ax.plot(
            losses, np.exp(-losses / temperature), color=color, label=rf"$\tau$ = {temperature}"
        )
    ax.legend()


def cooling():
    """Annealing first makes the tour longer, but ends below a plain local search."""
    search = notebook(10)
    ax = wide("moves tried, in thousands", "length in km", 3.9)
    runs = {
        "local search": (1e-9, 1e-9, BLUE),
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
    """A move cuts the trip into a part before the segment, the segment, and the rest."""
    ax = wide(height=1.75, xlim=(0, 12), ylim=(-0.5, 1))
    parts = {
        "before the segment:\nnothing changes": (0, 3.5, PALE),
        "the segment:\npacked by the old prices": (3.5, 4.2, PALE_ORANGE),
        "after the segment:\n$\\Delta$ more load arrives": (7.7, 4.3, PALE_BLUE),
    }
    for text, (left, width, color) in parts.items():
        ax.barh(0.5, width, left=left, color=color, ec=GREY)
        ax.text(left + width / 2, 0.5, text, ha="center", va="center")
    say(ax, (7.7, 0.1), r"the price here is $\pi$", dy=-10)
    ax.plot(7.7, 0.1, "^", color=INK)


SEGMENT = range(2, 6)  # the stops that the move reverses, counted from 0
SEGMENT_LEGS = slice(SEGMENT.start - 1, SEGMENT.stop)


def _points(van):
    """Where each stop lies on the map."""
    return before_move.instance.coordinates[van.tour - 1]


def _beside(ax, point, text, **look):
    """A label on the outer side of a city."""
    say(ax, point, text, dy=20 if point[1] else -20, **look)


def _draw_tour(ax, van, on_legs, marks_segment=True):
    """The cities, and an arrow with a label for each leg."""
    points = _points(van)
    for stop, (start, end) in enumerate(pairwise([*points, points[0]])):
        boxed(ax, start, van.tour[stop], PALE_ORANGE if marks_segment and stop in SEGMENT else PALE)
        ends_in_segment = (stop in SEGMENT) + (stop + 1 in SEGMENT) if marks_segment else 0
        arrow(ax, start, end, (GREY, ACCENT, BLUE)[ends_in_segment], gap=17)
        is_diagonal = (start != end).all()
        middle = start + (0.29 if is_diagonal else 0.42) * (end - start)
        blank = {"fc": "w", "ec": "none", "pad": 2}
        ax.text(*middle, on_legs[stop], ha="center", va="center", size=15, bbox=blank, zorder=4)


def move_on_the_map():
    """Eight cities in two rows. The move reverses the cities 3 to 6, and the new legs cross."""
    axes = panels(2, height=3.5, xlim=(-1.9, 13.9), ylim=(-2.9, 5.7))
    for ax, name, plan in zip(axes, ("old", "new"), (before_move, after_move)):
        van = plan.instance
        _draw_tour(ax, van, [f"{km:g}" for km in van.distances])
        ax.set_title(f"the {name} tour: {van.distances.sum():g} km")
        for item, point in enumerate(_points(van)[van.cities]):
            offer = f"{LOOT[item]}:\npays {van.profits[item]:g},\nweighs {van.weights[item]}"
            _beside(ax, point, offer, size=15)


def _draw_prices(van, height, marks_segment=True):
    """A tour that is packed by the old prices. Returns that packing."""
    ax = wide(height=height, xlim=(-1.9, 13.9), ylim=(-1.5, 4.5))
    ratios = van.profits / van.weights
    packing = ratios > ring_prices[van.cities]
    legs = zip(van.distances, van.loads(packing))
    _draw_tour(ax, van, [f"{km:g} km,\nload {load:g}" for km, load in legs], marks_segment)
    for stop, point in enumerate(_points(van)):
        price = rf"$\pi_{stop + 1}$ = {ring_prices[stop]:.2f}"
        _beside(ax, point, price, size=16)
    for item, point in enumerate(_points(van)[van.cities]):
        choice, sign, color = ("take", ">", GREEN) if packing[item] else ("leave", "<", INK)
        reason = f"{ratios[item]:g} {sign} {ring_prices[van.cities[item]]:.2f}"
        text = f"{choice} {LOOT[item]}: {reason}"
        say(ax, point, text, dy=43 if point[1] else -43, size=16, color=color, weight="bold")
    return packing


def prices_on_the_map():
    """The price falls from stop to stop. Each item but the wine pays more than its price."""
    packing = _draw_prices(before_move.instance, 3.6, marks_segment=False)
    assert np.array_equal(packing, before_move.packing)


def _worth(van, packing):
    """The segment's worth, and a sentence that works it out."""
    on_legs = van.loads(packing)[SEGMENT_LEGS]
    profit = float(van.profits[packing & np.isin(van.cities, SEGMENT)].sum())
    rent = float(van.renting_rate * van.distances[SEGMENT_LEGS] @ t(on_legs))
    price, load = float(ring_prices[SEGMENT.stop]), on_legs[-1]
    worth = profit - rent - price * load
    return worth, (
        f"The segment earns {shown(profit)}, its coloured legs cost {shown(rent)}, and it hands on "
        f"a load of {load:g} at the price {shown(price)}. So it is worth {shown(worth)}."
    )


def move_trace():
    """Both orders of the segment are packed by the old prices, and their worths are compared."""
    old_tour, new_tour = before_move.instance, after_move.instance
    old, working = _worth(old_tour, _draw_prices(old_tour, 4.4))
    yield f"In the old order we take the iron, and leave the wine. {working}"

    packing = _draw_prices(new_tour, 4.4)
    assert np.array_equal(packing, after_move.packing)
    new, working = _worth(new_tour, packing)
    yield f"Now the wine lies at the fifth stop, and beats its price. {working}"

    km, rent = old_tour.distances.sum(), before_move.profit - before_move.benefit
    changes = {
        "estimated by length": rent / km * (km - new_tour.distances.sum()),
        "estimated by prices": new - old,
        "true, by the solver": after_move.benefit - before_move.benefit,
    }
    bars(wide("change in the benefit", " ", 4.4), changes, [GREY, GREEN, BLUE])
    yield (
        f"Prices estimate the change as {shown(new)} − ({shown(old)}), or {tenths(new - old)}. "
        "That is close to the truth, and the new tour's optimum is the packing that they chose. "
        "Length alone, at the old tour's mean rent for a km, gets even the sign wrong."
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
    """With moves evaluated by prices, five tours are longer than the shortest, and earn more."""
    ax = side("length in km", "benefit, in thousands", 4.4, xlim=(2605, 2645))
    for name, marker, color in (("length", "s", INK), ("prices", "o", GREEN)):
        lengths, benefits = facts.fair_test()[name]
        ax.plot(lengths, benefits / 1000, marker, color=color, mfc="none", mew=2, label=name)
    ax.legend(loc="lower right", title="moves evaluated by")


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
    """Of all packings of the four towns, ten form the Pareto front."""
    ax, (every, whole, _) = _plane(), _fronts()
    ax.plot(*every.T, "o", color=GREY, ms=6, label="dominated")
    ax.plot(*whole.T, "o", color=GREEN, label="the Pareto front")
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
