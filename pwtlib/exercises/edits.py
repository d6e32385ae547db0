"""What a notebook says when its reader has changed the data, or has made a slip in them."""

from collections.abc import Mapping, Sequence

import numpy as np

from .. import datasets
from .._support.checks import Refusal
from ..problem import Instance

_MOST_ROWS = 120  # of the DP's table, which is drawn whole
NOTICE = "You changed the data. The text is about the original data, as is any output that says so."


def require(holds: object, rule: str) -> None:
    """Stop a cell with this one line, unless the data are fine."""
    if not holds:
        raise Refusal(rule)


def differs(yours: Sequence[object], ours: Sequence[object]) -> bool:
    """Whether a notebook's data are no longer those of its text. If so, one line says that."""
    is_changed = list(map(_data, yours)) != list(map(_data, ours))
    if is_changed:
        print(NOTICE)
    return is_changed


def check_goods(goods: Mapping[str, object], legs: Mapping[str, object]) -> None:
    """Name the first leg or good that is not as the data cell of notebook 1 needs it."""
    for town, km in legs.items():
        require(datasets.is_amount(km), f"The leg from {town} must be a number of km, not {km!r}.")
    for good, offer in goods.items():
        datasets.check_offer(good, offer, list(legs))


def check_towns(towns: Instance, most_goods: int = 12, for_table: bool = False) -> bool:
    """Refuse a van that the notebook cannot take, and tell whether it `differs` from ours."""
    in_whole_units(towns, most_goods, for_table, quietly=True)
    return differs([towns], [datasets.towns()])


def in_whole_units(
    towns: Instance, most_goods: int = 12, for_table: bool = False, quietly: bool = False
) -> Instance:
    """The same van in a unit of weight that makes all weights whole, as the algorithms need.

    It refuses a van that the notebooks cannot take.

    >>> in_whole_units(datasets.towns(tea=("Dale", 35, 0.5))).weights
    The algorithms need whole weights, so they count them in units of 0.1.
    array([50, 40, 50, 30, 20,  5])
    """
    require(isinstance(towns, Instance), "The van must be an instance, such as datasets.towns().")
    rules = {
        f"tries every subset, so it needs 1 to {most_goods} goods": 0 < towns.n_items <= most_goods,
        "uses the paper's speed law, so it takes no `cost`": not towns.has_curve,
        "needs every weight to be positive": (towns.weights > 0).all(),
        "needs at least one good that fits": (towns.units <= towns.max_load).any(),
    }
    for rule, holds in rules.items():
        require(holds, f"This notebook {rule}. Change the data, and run it again.")

    common = _power_of_ten(towns)
    capacity = float(f"{towns.capacity * towns.scale / common:.12g}")
    rule = f"draws a row for each of up to {_MOST_ROWS} weights, and your van has {capacity:,.0f}"
    require(capacity <= _MOST_ROWS or not for_table, f"This notebook {rule}. Make it smaller.")
    if common != towns.scale and not quietly:
        unit = common / towns.scale
        print(f"The algorithms need whole weights, so they count them in units of {unit:g}.")
    return towns.replace(weights=towns.units // common, capacity=capacity)


def noise(instance: Instance) -> float:
    """An amount of money so small that, on this instance, it can only be an error of rounding."""
    full_rent = instance.renting_rate * instance.distances.sum() * instance.law.dearest
    return 1e-10 * float(instance.profits.sum() + full_rent)


def _power_of_ten(towns: Instance) -> int:
    """The largest one that divides all the weights' whole `units`."""
    digits = str(np.gcd.reduce(towns.units))
    return int(10 ** (len(digits) - len(digits.rstrip("0"))))


def _data(van: object) -> object:
    """An instance as lists of its numbers and names, which can be compared. The rest as it is."""
    if not isinstance(van, Instance):
        return van
    names = *van.item_columns.values(), *van.stop_columns.values()
    arrays = van.distances, van.cities, van.profits, van.weights, *names
    return [*map(list, arrays), van.capacity, van.renting_rate, van.v_min, van.v_max]
