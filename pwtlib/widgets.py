"""The notebooks' widgets. Each `show_` function prints a caption and draws one figure.

The functions after them return ipywidgets controls, which are shown when they end a cell. An
`instance` is by default the running example, `datasets.towns()`.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

import numpy as np

from . import plots  # first, since it says what to install if the course's packages are missing

# isort: split
from ipywidgets import Checkbox, FloatSlider, IntSlider, SelectionSlider, Text, fixed, interactive
from matplotlib.axes import Axes

from . import datasets, generate, hardness
from ._support import checks
from ._support.checks import InputError
from .problem import Instance
from .solution import Solution
from .solvers import solve

CASES = {
    "first case": hardness.with_capacity,
    "second case, as printed": hardness.as_printed,
    "second case, repaired": hardness.without_capacity,
}
EPSILONS = (0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 1.0)
_VAN = datasets.towns()


def item_names(instance: Instance) -> list[str]:
    """The names in the instance's column "good" or "item", or else "item 1", "item 2", ..."""
    numbered = [f"item {j + 1}" for j in range(instance.n_items)]
    columns = instance.item_columns
    return list(map(str, columns.get("good", columns.get("item", numbered))))


def stop_names(instance: Instance) -> list[str]:
    """The names in the instance's column "town" or "stop", or else "stop 1", "stop 2", ..."""
    numbered = [f"stop {i + 1}" for i in range(instance.n_legs)]
    columns = instance.stop_columns
    return list(map(str, columns.get("town", columns.get("stop", numbered))))


def packed_names(solution: Solution) -> str:
    """Such as "books, figs, tea", or "nothing"."""
    names = item_names(solution.instance)
    return ", ".join(names[j] for j in np.flatnonzero(solution.packing)) or "nothing"


def item_labels(instance: Instance) -> list[str]:
    """Each item's name, with its stop, profit and weight."""
    stops = np.take(stop_names(instance), instance.cities)
    offers = zip(item_names(instance), stops, instance.profits, instance.weights)
    return [f"{name} ({stop}: pays {p:g}, weighs {w:g})" for name, stop, p, w in offers]


GOODS, TOWNS = item_names(_VAN), stop_names(_VAN)


def show_packing(instance: Instance = _VAN, /, **packed: bool) -> None:
    """Score a packing against the optimum. Pass True for each packed item, by its name.

    >>> show_packing(books=True, figs=True, tea=True)
    Benefit 50.50. That is the optimum!
    """
    packing = [packed.get(name, False) for name in item_names(instance)]
    try:
        benefit = instance.benefit(packing)
    except InputError as error:
        print(f"Too heavy: the {error}.")
        return
    short = solve(instance).benefit - benefit
    verdict = "That is the optimum!" if short < 1e-9 else f"The optimum is {short:.2f} higher."
    print(f"Benefit {benefit:.2f}. {verdict}")
    title = "The load along the route"
    plots.along_route(instance, {"your packing": packing}, title, stops=stop_names(instance))
    plots.show()


def show_rate_and_capacity(
    rate: float = 12, capacity: float = 10, instance: Instance = _VAN
) -> None:
    """Solve an instance with another renting rate and capacity."""
    instance = instance.replace(renting_rate=rate, capacity=capacity)
    best = solve(instance)
    print(f"Rate {rate:g}, capacity {capacity:g}: benefit {best.benefit:.2f}")
    title = f"Best: {packed_names(best)}"
    plots.along_route(instance, {"optimum": best.packing}, title, stops=stop_names(instance))
    plots.show()


def show_reduction(numbers: str = "3 5 9", target: int = 7, case: str = "first case") -> None:
    """Reduce a subset-sum instance by one of the `CASES`, and compare its answer with the truth."""
    values = _whole_numbers(numbers)
    if not values:
        print("Type 1 to 12 whole numbers below a million, with blanks between them.")
        return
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


def _whole_numbers(text: str) -> list[int]:
    """Up to 12 numbers below a million, or else none."""
    words = text.replace(",", " ").split()
    is_fine = len(words) <= 12 and all(word.isdecimal() and len(word) < 7 for word in words)
    return list(map(int, words)) if is_fine else []


def _dp_steps(instance: Instance) -> Iterator[tuple[int, dict[str, list[Solution]]]]:
    """Each item in the order of the route, and what the DP does with the candidates for it."""
    column = [Solution(instance, np.zeros(instance.n_items, dtype=bool))]
    for item in np.argsort(instance.cities, kind="stable"):
        packings = [state.packing | (np.arange(instance.n_items) == item) for state in column]
        taking = [
            Solution(instance, x) for x in packings if instance.units @ x <= instance.max_load
        ]
        kept: list[Solution] = []
        for state in sorted(column + taking, key=lambda state: (state.weight, -state.gain)):
            if not kept or state.gain > kept[-1].gain:
                kept.append(state)
        groups = {
            "old": [state for state in column if state in kept],
            "new": [state for state in taking if state in kept],
            "dominated": [state for state in column + taking if state not in kept],
        }
        yield int(item), groups
        column = kept


def draw_step(ax: Axes | None, step: int, instance: Instance = _VAN) -> str:
    """Draw the DP's states after so many items, and return their counts.

    >>> draw_step(None, 1)
    '2 states are kept: 1 old and 1 new. 0 are dominated.'
    """
    steps = list(_dp_steps(instance))
    item, groups = steps[checks.whole("step", step, 1, len(steps)) - 1]
    points = {
        name: ([state.weight for state in states], [state.benefit for state in states])
        for name, states in groups.items()
    }
    name = item_names(instance)[item]
    ax = plots.states(points, f"The states after item {step}, the {name}", ax)
    # All steps share their axes, so that an animation stands still.
    benefits = [state.benefit for _, step in steps for states in step.values() for state in states]
    ax.update_datalim([(0, min(benefits)), (instance.capacity, max(benefits))])
    ax.autoscale()
    ax.legend(loc="lower right")
    old, new, dominated = map(len, groups.values())
    return f"{old + new} states are kept: {old} old and {new} new. {dominated} are dominated."


def show_step(step: int = 6, instance: Instance = _VAN) -> None:
    """Show `draw_step`, and print its counts."""
    print(draw_step(None, step, instance))
    plots.show()


def show_epsilon(epsilon: float = 0.5, instance: Instance | None = None) -> None:
    """Compare the last columns of the FPTAS and the DP. The default instance has 12 items."""
    instance = instance or generate.instance("m-s-corr", 12, 10, cities=5)
    exact = solve(instance, "dp", column=True)
    rough = solve(instance, "fptas", epsilon=epsilon, column=True)
    front, kept = (
        [(k, b - instance.empty_benefit) for k, b in zip(*run.details["column"])]
        for run in (exact, rough)
    )
    error = max(0, 1 - rough.gain / exact.gain) if exact.gain else 0
    print(f"At ε = {epsilon:g} the FPTAS ends with {len(kept)} states, and the DP with", end=" ")
    print(f"{len(front)}. It may lose {epsilon:.1%} of the best gain, and loses {error:.1%}.")
    title = "What the FPTAS keeps of the DP's last column"
    ax = plots.bands(front, kept, rough.details["r"], title)
    ax.legend(handles=[line for line in ax.lines if np.size(line.get_xdata())], loc="lower right")
    plots.show()


def pack_by_hand(instance: Instance = _VAN, ticked: Collection[str] = ()) -> interactive:
    """Tick boxes for `show_packing`. Those of the named goods start ticked."""
    by_name = {
        name: Checkbox(name in ticked, description=label, indent=False)
        for name, label in zip(item_names(instance), item_labels(instance))
    }
    return interactive(lambda **packed: show_packing(instance, **packed), **by_name)


def rate_and_capacity(instance: Instance = _VAN) -> interactive:
    """Sliders for `show_rate_and_capacity`."""
    slider = partial(FloatSlider, step=1, readout_format=".1f", continuous_update=False)
    rate, capacity = instance.renting_rate, instance.capacity
    return interactive(
        show_rate_and_capacity,
        rate=slider(rate, min=0, max=max(60, 2 * rate)),
        capacity=slider(capacity, min=min(1, capacity), max=3 * capacity),
        instance=fixed(instance),
    )


def subset_sum(numbers: Sequence[int] = (3, 5, 9), target: int = 7) -> interactive:
    """Controls for `show_reduction`."""
    text = Text(" ".join(map(str, numbers)), description="S", continuous_update=False)
    most = max(40, sum(numbers), target)
    slider = IntSlider(target, 1, most, description="Q", continuous_update=False)

    def reach_the_sum(_: object) -> None:
        slider.max = max(40, sum(_whole_numbers(text.value)))

    text.observe(reach_the_sum, "value")
    return interactive(show_reduction, numbers=text, target=slider, case=list(CASES))


def dp_steps(instance: Instance = _VAN) -> interactive:
    """A slider for `show_step`."""
    slider = IntSlider(1, 1, instance.n_items, continuous_update=False)
    return interactive(show_step, step=slider, instance=fixed(instance))


def epsilon(instance: Instance | None = None, start: float = 0.5) -> interactive:
    """A slider for `show_epsilon`."""
    options = sorted({*EPSILONS, start})
    slider = SelectionSlider(options=options, value=start, continuous_update=False)
    return interactive(show_epsilon, epsilon=slider, instance=fixed(instance))
