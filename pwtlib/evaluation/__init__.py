"""`evaluate`: score the packings and tours of your own heuristic, quickly. Notebook 13 uses it.

`inputs` checks what is passed, and `scoring` has the kernels.
"""

from __future__ import annotations

from functools import cache
from types import ModuleType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Bits, Floats, Ints
from .._support.checks import InputError
from ..problem import Instance
from .inputs import as_packings, as_tours, refuse_bits, refuse_tour

__all__ = ["Scores", "evaluate"]


class Scores(NamedTuple):
    """What `evaluate` returns: numbers for one solution, and arrays for a population.

    Attributes
    ----------
    time : float or ndarray
        Of the trip, or with a cost curve its cost, before the renting rate.
    profit : float or ndarray
        The sum of the packed profits.
    benefit : float or ndarray
        The profit, less the renting rate times the time. It is -inf if the packing is too heavy.
    excess : float or ndarray
        The weight over the capacity. It is 0 if and only if the packing fits.
    """

    time: float | Floats
    profit: float | Floats
    benefit: float | Floats
    excess: float | Floats


def evaluate(instance: Instance, packings: ArrayLike, tours: ArrayLike | None = None) -> Scores:
    """Score one packing or a whole population, on the instance's route or on other tours.

    An overweight packing has a benefit of -inf. It still has its profit and a time: on a leg whose
    load is beyond the capacity, the vehicle drives as a full one.

    Parameters
    ----------
    instance : Instance
        With any cost curve. For `tours` it needs coordinates.
    packings : array_like
        A bit for each item, as booleans or as 0 and 1. A population has a row for each packing.
    tours : array_like, optional
        City numbers from 0 or from 1, as `Instance.with_tour` takes them: one tour for all the
        packings, or a row for each. A tour is rotated to start in the instance's first city.

    Returns
    -------
    Scores
        `time`, `profit`, `benefit` and `excess`.

    Raises
    ------
    InputError
        For a wrong shape, a bit that is none, or a tour that is none. It names the row.

    Examples
    --------
    >>> van = Instance([6], [0, 0], [30, 10], [5, 8], 10, renting_rate=2, v_min=1, v_max=3)
    >>> evaluate(van, [1, 0])
    Scores(time=3.0, profit=30.0, benefit=24.0, excess=0.0)
    >>> evaluate(van, [[0, 0], [1, 1]]).excess
    array([0., 3.])
    """
    if not isinstance(instance, Instance):
        raise InputError(f"evaluate needs an Instance, not {type(instance).__name__}")
    rows, is_single = as_packings(packings, instance)
    bits = np.empty(rows.shape, np.uint8)
    if not _scoring().to_bits(rows, bits):
        refuse_bits(rows)
    orders = None
    if tours is not None:
        orders, has_one_tour = as_tours(tours, instance.n_legs)
        is_single &= has_one_tour
        if len(orders) != len(bits) and 1 not in (len(orders), len(bits)):
            counts = f"{len(orders)} tours for {len(bits)} packings"
            raise InputError(f"tours has {counts}: give one tour, or one for each", "tours")
    table = _score(instance, bits, orders)
    return Scores(*(table[0].tolist() if is_single else table.T))


@cache
def _scoring() -> ModuleType:
    """Imported late, since it loads numba, and only once, since that takes a tenth of a call."""
    from . import scoring

    return scoring


def _score(instance: Instance, bits: Bits, tours: Ints | None) -> Floats:
    """A row for each solution, with the fields of `Scores`."""
    count = len(bits) if tours is None or len(tours) == 1 else len(tours)
    table = np.empty((count, 4))
    if not instance.has_curve:
        _run_kernel(instance, bits, tours, table, np.empty((2, instance.n_legs)))
        return table

    instance.law.check_unchanged()
    drive = np.empty((2, instance.n_legs))
    for row in range(count):  # no kernel can call a user's function
        tour = None if tours is None else tours[row % len(tours), None]
        _run_kernel(instance, bits[row % len(bits), None], tour, table[row, None], drive, row)
        legs, loads = drive
        table[row, 0] = legs @ instance.law.at(loads)
    benefits = table[:, 1] - instance.renting_rate * table[:, 0]
    table[:, 2] = np.where(table[:, 3] > 0, -np.inf, benefits)
    return table


def _run_kernel(
    instance: Instance, bits: Bits, tours: Ints | None, table: Floats, drive: Floats, row: int = 0
) -> None:
    """Fill in `table`, which starts at this `row`. `drive` gets the last trip's legs and loads."""
    model = instance.law.model
    items = instance.cities, instance.units, instance.profits
    speeds = model.slowest, model.nu, model.full, instance.v_min
    vehicle = instance.max_load, float(instance.capacity), instance.scale, instance.renting_rate
    if tours is None:
        _scoring().on_route(bits, items, speeds, vehicle, instance.distances, drive, table)
        return
    rounding = instance.metric == "CEIL_2D", instance.metric == "EUC_2D"
    cities = instance._points_by_city, instance.tour, *rounding
    bad = _scoring().on_tours(bits, items, speeds, vehicle, tours, cities, drive, table)
    if bad >= 0:
        refuse_tour(tours[bad], row + bad, instance.n_legs)
