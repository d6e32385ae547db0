"""The notebooks' widgets. Each `show_` function prints a caption and draws a picture: one frame.

The functions after them return ipywidgets controls, which are shown when they end a cell.
"""

from functools import partial

import numpy as np
import pandas as pd
from ipywidgets import IntSlider, SelectionSlider, Text, interactive
from matplotlib.axes import Axes

from . import datasets, generate, hardness, plots
from ._support.checks import InputError
from .solvers import solve

GOODS = pd.read_csv(datasets.data_file("towns-goods.csv"))["good"].tolist()
TOWNS = pd.read_csv(datasets.data_file("towns-stops.csv"))["town"].tolist()
CASES = {
    "first case": hardness.with_capacity,
    "second case, as printed": hardness.as_printed,
    "second case, repaired": hardness.without_capacity,
}
EPSILONS = (0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 1.0)
_slider = partial(IntSlider, continuous_update=False)


def show_packing(**packed: bool) -> None:
    """Score a choice of the running example's goods against the optimum.

    Parameters
    ----------
    **packed : bool
        True for each good that is packed, by its name.

    Examples
    --------
    >>> show_packing(books=True, figs=True, tea=True)
    Benefit 50.50. That is the optimum!
    """
    instance = datasets.towns()
    packing = [packed.get(good, False) for good in GOODS]
    try:
        benefit = instance.benefit(packing)
    except InputError as error:
        print(f"Too heavy: the {error}.")
        return
    short = solve(instance).benefit - benefit
    verdict = "That is the optimum!" if short < 1e-9 else f"The optimum is {short:.2f} higher."
    print(f"Benefit {benefit:.2f}. {verdict}")
    title = f"This packing has a benefit of {benefit:.2f}"
    plots.along_route(instance, {"your packing": packing}, title, stops=TOWNS)
    plots.show()


def show_rate_and_capacity(rate: float = 12, capacity: int = 10) -> None:
    """Solve the running example with another rate and capacity.

    Parameters
    ----------
    rate : float
        The renting rate.
    capacity : int
        The van's.

    Raises
    ------
    InputError
        If either is negative.

    Examples
    --------
    >>> show_rate_and_capacity(12, 10)
    Rate 12, capacity 10: benefit 50.50
    """
    instance = datasets.towns().replace(renting_rate=rate, capacity=capacity)
    best = solve(instance)
    goods = ", ".join(GOODS[item] for item in best.items) or "nothing"
    print(f"Rate {rate:g}, capacity {capacity}: benefit {best.benefit:.2f}")
    plots.along_route(instance, {"optimum": best.packing}, f"Best: {goods}", stops=TOWNS)
    plots.show()


def show_reduction(numbers: str = "3 5 9", target: int = 7, case: str = "first case") -> None:
    """Reduce a subset-sum question, and compare the verdict with the truth.

    Parameters
    ----------
    numbers : str
        The set S, with blanks between its numbers.
    target : int
        The sum Q that is asked for.
    case : str
        A key of `CASES`.

    Examples
    --------
    >>> show_reduction("3 5 9", 8)
    The best benefit is 0, so the reduction says YES.
    """
    words = numbers.replace(",", " ").split()
    if not 0 < len(words) <= 12 or not all(word.isdecimal() and len(word) < 7 for word in words):
        print("Type 1 to 12 whole numbers below a million, with blanks between them.")
        return
    values = [int(word) for word in words]
    try:
        reduction = CASES[case](values, target)
    except InputError as error:
        print(f"This case cannot take that: {error}.")
        return
    truth = target in hardness.with_capacity(values, target).weights()
    said = "YES" if reduction.says_yes() else "NO"
    print(f"The best benefit is {reduction.best()[0]}, so the reduction says {said}.")
    verdict = "right" if reduction.says_yes() == truth else "wrong"
    plots.reduction_curve(reduction, f"The reduction says {said}, which is {verdict}")
    plots.show()


def draw_step(ax: Axes | None, step: int) -> str:
    """Draw the DP's decision on one of the running example's items.

    Parameters
    ----------
    ax : Axes or None
        Where to draw. None makes a new figure.
    step : int
        The item, from 1 to 6.

    Returns
    -------
    str
        The counts of the states.

    Examples
    --------
    >>> draw_step(None, 1)
    '1 kept, 1 new, 0 dominated'
    """
    towns = datasets.towns()
    item = step - 1

    def column(count: int) -> set[tuple[float, float]]:
        first = {key: getattr(towns, key)[:count] for key in ("cities", "profits", "weights")}
        weights, benefits = solve(towns.replace(**first), "dp", column=True).details["column"]
        return set(zip(weights.astype(int), benefits.round(6)))

    before, after = column(item), column(step)
    weight = towns.weights[item]
    rent = towns.renting_rate * towns.distances[towns.cities[item] :].sum()
    taken = {
        (w + weight, round(b + towns.profits[item] - rent * towns.law.increase(w, weight), 6))
        for w, b in before
        if w + weight <= towns.capacity
    }
    groups = {"kept": before & after, "new": after - before, "dominated": (before | taken) - after}
    points = {name: np.reshape(sorted(group), (-1, 2)).T for name, group in groups.items()}
    title = f"Item {step} of 6, the {GOODS[item]}: {len(after)} states remain"
    plots.states(points, title, ax).set(xlim=(-0.5, 10.5), ylim=(-90, 60))
    return ", ".join(f"{len(group)} {name}" for name, group in groups.items())


def show_step(step: int = 6) -> None:
    """Show `draw_step`, and print its counts.

    Parameters
    ----------
    step : int
        The item, from 1 to 6.

    Examples
    --------
    >>> show_step(1)
    1 kept, 1 new, 0 dominated
    """
    print(draw_step(None, step))
    plots.show()


def show_epsilon(epsilon: float = 0.5) -> None:
    """The FPTAS against the DP on 40 correlated items.

    Parameters
    ----------
    epsilon : float
        The error that is allowed.

    Raises
    ------
    InputError
        Unless it lies in (0, 1].

    Examples
    --------
    >>> show_epsilon(0.001)
    epsilon = 0.001 allows an error of 0.1%; the error is 0.000%
    """
    instance = generate.instance("m-s-corr", 40, 10, cities=11)
    exact, rough = solve(instance, "dp"), solve(instance, "fptas", epsilon=epsilon)
    error = 1 - rough.gain / exact.gain
    print(f"epsilon = {epsilon:g} allows an error of {epsilon:.1%}; the error is {error:.3%}")
    sizes = pd.DataFrame({s.method: s.details["states"] for s in (exact, rough)}, range(1, 41))
    share = sizes["fptas"].sum() / sizes["dp"].sum()
    plots.lines(sizes.rename_axis("item"), f"The FPTAS keeps {share:.0%} of the states", "states")
    plots.show()


def pack_by_hand() -> interactive:
    """Tick boxes for `show_packing`."""
    return interactive(show_packing, **dict.fromkeys(GOODS, False))


def rate_and_capacity() -> interactive:
    """Sliders for `show_rate_and_capacity`."""
    return interactive(show_rate_and_capacity, rate=_slider(12, 0, 60), capacity=_slider(10, 1, 30))


def subset_sum() -> interactive:
    """Controls for `show_reduction`."""
    numbers = Text("3 5 9", description="S", continuous_update=False)
    target = _slider(7, 1, 40, description="Q")
    return interactive(show_reduction, numbers=numbers, target=target, case=list(CASES))


def dp_steps() -> interactive:
    """A slider for `show_step`."""
    return interactive(show_step, step=_slider(1, 1, len(GOODS)))


def epsilon() -> interactive:
    """A slider for `show_epsilon`."""
    slider = SelectionSlider(options=EPSILONS, value=0.5, continuous_update=False)
    return interactive(show_epsilon, epsilon=slider)
