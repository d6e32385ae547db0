"""What a notebook says when its reader has changed the data, or has made a slip in them."""

from collections.abc import Mapping

import numpy as np

from .. import datasets
from .._support.checks import Refusal
from ..problem import Instance

_MOST_ROWS = 60  # of the DP's table, which is drawn whole
NOTICE = "You changed the data. The text is about the original data, as is any output that says so."


def require(holds: object, rule: str) -> None:
    """Stop a cell with this one line, unless the data are fine."""
    if not holds:
        raise Refusal(rule)


def differs(yours: object, ours: object) -> bool:
    """Whether a notebook's data are no longer those of its text. If so, one line says that."""
    if yours != ours:
        print(NOTICE)
    return bool(yours != ours)


def check_goods(goods: Mapping[str, object], legs: Mapping[str, object]) -> None:
    """Name the first leg or good that is not as the data cell of notebook 1 needs it."""
    for town, km in legs.items():
        require(datasets.is_amount(km), f"The leg from {town} must be a number of km, not {km!r}.")
    for good, offer in goods.items():
        datasets.check_offer(good, offer, list(legs))


def check_towns(towns: Instance, most_goods: int = 12, for_table: bool = False) -> bool:
    """Refuse a van that the notebook cannot take, and tell whether it `differs` from ours."""
    require(isinstance(towns, Instance), "The van must be an instance, such as datasets.towns().")
    rules = {
        f"tries every subset, so it needs 1 to {most_goods} goods": 0 < towns.n_items <= most_goods,
        "uses the paper's speed law, so it takes no `cost`": not towns.has_curve,
        "needs every weight to be positive": (towns.weights > 0).all(),
        "needs at least one good that fits": (towns.units <= towns.max_load).any(),
    }
    for rule, holds in rules.items():
        require(holds, f"This notebook {rule}. Change the data, and run it again.")
    if for_table:
        rows = towns.capacity * towns.scale // _power_of_ten(towns)
        rule = f"draws a row for each weight, and your van needs {rows:,.0f}, not {_MOST_ROWS}"
        require(rows <= _MOST_ROWS, f"This notebook {rule}: use a smaller van or coarser weights.")
    return differs(_data(towns), _data(datasets.towns()))


def checked_towns(towns: Instance, most_goods: int = 12, for_table: bool = False) -> Instance:
    """The van, once `check_towns` accepts it, in a unit of weight that makes all weights whole.

    >>> checked_towns(datasets.towns(tea=("Dale", 35, 0.5))).weights  # doctest: +ELLIPSIS
    You changed the data. ...
    The algorithms need whole weights, so they count them in units of 0.1.
    array([50, 40, 50, 30, 20,  5])
    """
    check_towns(towns, most_goods, for_table)
    common = _power_of_ten(towns)
    if common != towns.scale:
        unit = common / towns.scale
        print(f"The algorithms need whole weights, so they count them in units of {unit:g}.")
    capacity = float(f"{towns.capacity * towns.scale / common:.12g}")
    return towns.replace(weights=towns.units // common, capacity=capacity)


def _power_of_ten(towns: Instance) -> int:
    """The largest one that divides all the weights' whole `units`."""
    digits = str(np.gcd.reduce(towns.units))
    return int(10 ** (len(digits) - len(digits.rstrip("0"))))


def _data(van: Instance) -> list[object]:
    names = *van.item_columns.values(), *van.stop_columns.values()
    arrays = van.distances, van.cities, van.profits, van.weights, *names
    return [*map(list, arrays), van.capacity, van.renting_rate, van.v_min, van.v_max]
