"""An instance of Packing While Traveling, and the one definition of its objective."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Bools, Floats, InputError, Ints
from .costs import Curve, SpeedLaw
from .geometry import METRICS, leg_lengths


class Instance:
    """A fixed route, the items along it and a vehicle. It copies its input and never changes.

    The benefit of a packing x, with load W_i on leg i, is

        B(x) = sum of packed profits - renting_rate * sum_i distances[i] * t(W_i),

    where t(u) = 1 / (v_max - (v_max - v_min) * u / capacity), or `cost(u)` if that is given.
    Its gain is B'(x) = B(x) - B(empty).

    Parameters
    ----------
    distances, cities
        The length of each leg, where leg i leaves stop i, and each item's stop, counted from 0.
    profits, weights, capacity
        One number an item, and the greatest load. docs/formats.md says how weights are rounded.
    renting_rate, v_min, v_max
        The price of one unit of time, and the speed when full and when empty.
    cost
        An increasing convex function from load to cost per distance, in place of the speed law.
        The renting rate is then a plain factor, 1 by default.
    name, item_ids, item_columns, stop_columns
        For reports. The ids are distinct whole numbers, by default the positions 0, 1, ... The
        columns, by title, are for `Solution.to_frame`: "item" and "stop" hold the names.
    tour, coordinates, metric
        For maps and files: each stop's city number (from 1) and its (x, y), and the TSPLIB
        distance type. No solver reads them, so `replace(tour=...)` only relabels the stops and
        leaves the route as it is. `with_tour` changes the route.

    `units = weights * scale` are exact integers, and a packing fits if they sum to `max_load` or
    less. Raises InputError, which names the argument and the entry at fault.

    >>> Instance([2], [0], [30], [5], capacity=10, renting_rate=1, v_min=1, v_max=3).benefit([1])
    29.0
    """

    empty_benefit: float

    def __init__(
        self,
        distances: ArrayLike,
        cities: ArrayLike,
        profits: ArrayLike,
        weights: ArrayLike,
        capacity: float,
        renting_rate: float | None = None,
        v_min: float = 0.1,
        v_max: float = 1.0,
        *,
        cost: Callable[..., Any] | None = None,
        name: str = "",
        item_ids: ArrayLike | None = None,
        tour: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        metric: str | None = None,
        item_columns: Mapping[str, Any] | None = None,
        stop_columns: Mapping[str, Any] | None = None,
    ) -> None:
        self.distances: Floats = checks.vector("distances", distances).astype(float, copy=False)
        self.cities: Ints = checks.integers("cities", cities)
        self.profits: Floats = checks.vector("profits", profits).astype(float, copy=False)
        self.weights = checks.vector("weights", weights)
        self.n_legs, self.n_items = len(self.distances), len(self.cities)
        if self.n_legs == 0:
            raise InputError("distances is empty, but a route needs a leg", "distances")
        rule = f"the stops are 0 to {self.n_legs - 1}, one for each leg"
        checks.require("cities", self.cities, self.cities < self.n_legs, rule)

        self.name, self.metric = str(name), metric
        self.item_ids = _labels("item_ids", item_ids, 0, self.n_items)
        self.tour = _labels("tour", tour, 1, self.n_legs)
        self.coordinates = None if coordinates is None else _points(coordinates, self.n_legs)
        self.item_columns = _columns("item_columns", item_columns, self.n_items)
        self.stop_columns = _columns("stop_columns", stop_columns, self.n_legs)
        for field in ("profits", "weights", "item_ids"):
            if (count := len(getattr(self, field))) != self.n_items:
                raise InputError(f"{field} has {count} entries, cities has {self.n_items}", field)
        if len(self.tour) != self.n_legs or self.tour.min() != 1 or self.tour.max() != self.n_legs:
            raise InputError(f"tour must hold each of the cities 1 to {self.n_legs}", "tour")

        size = checks.number("capacity", capacity, positive=True)
        size = float(str(capacity)) if isinstance(capacity, np.floating) and size % 1 else size
        self.capacity = int(capacity) if size.is_integer() else size
        self.units, self.scale, room = checks.whole_units(self.weights, self.capacity)
        self.max_load = min(int(room), int(self.units.sum()))

        rate = 1.0 if renting_rate is None and cost is not None else renting_rate
        self.renting_rate = checks.number("renting_rate", rate)
        self.v_min = checks.number("v_min", v_min, positive=True)
        self.v_max = checks.number("v_max", v_max, positive=True)
        if not max(1e-9 * self.v_max, 1e-100) <= self.v_min <= self.v_max:
            rule = f"must lie between v_max / 10^9 and v_max = {self.v_max:g}"
            raise InputError(f"v_min is {self.v_min:g}, but {rule}", "v_min")
        self.cost = cost
        curve = None if cost is None else Curve(cost, room, self.scale, self.max_load)
        self.law: SpeedLaw | Curve = curve or SpeedLaw(self.v_min, self.v_max, room)
        self._finish()

    def loads(self, packing: ArrayLike) -> Floats:
        """The load on each leg. Like `gain`, it raises InputError if the packing is too heavy."""
        return self._loads(np.flatnonzero(self.as_packing(packing))) / self.scale

    def gain(self, packing: ArrayLike) -> float:
        """B': the packed profit less the cost that the load adds to an empty trip."""
        packed = np.flatnonzero(self.as_packing(packing))
        added = (self.distances * self.law.increase(0, self._loads(packed))).sum()
        return float(self.profits[packed].sum() - self.renting_rate * added)

    def benefit(self, packing: ArrayLike) -> float:
        """B: the packed profit less the cost of the whole trip."""
        return self.gain(packing) + self.empty_benefit

    def as_packing(self, packing: ArrayLike) -> Bools:
        """`packing` as booleans, one an item. Raises InputError if it is anything else."""
        if not (isinstance(packing, np.ndarray) and packing.dtype == bool and packing.ndim == 1):
            bits = checks.vector("packing", packing)
            checks.require("packing", bits, (bits == 0) | (bits == 1), "it must be 0 or 1")
            packing = bits.astype(bool)
        if len(packing) != self.n_items:
            counts = f"{len(packing)} entries for {self.n_items} items"
            raise InputError(f"packing has {counts}: give True or False for each", "packing")
        return packing

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some arguments changed, as in `instance.replace(capacity=30)`."""
        if unknown := changes.keys() - (arguments := self._arguments()).keys():
            raise InputError(f"an instance has no {', '.join(sorted(unknown))}")
        if "cities" in changes and np.array_equal(self.item_ids, np.arange(self.n_items)):
            del arguments["item_ids"]  # mere positions, so the number of items may change
        if np.size(changes.get("cities", self.cities)) != self.n_items:
            del arguments["item_columns"]
        if "distances" in changes and np.size(changes["distances"]) != self.n_legs:
            del arguments["tour"], arguments["coordinates"], arguments["stop_columns"]
        return Instance(**(arguments | changes))

    def with_tour(self, tour: Any) -> "Instance":
        """The same cities and items on another tour, with the lengths taken from the map.

        `tour` is a file or a sequence, as for `pwt.read`. The route keeps its first city, and the
        items keep their order, so a packing means the same on both. Raises InputError if the
        tour is none, or if the legs are not the distances between the instance's coordinates.

        >>> from pwtlib import generate
        >>> generate.route(4).with_tour([1, 3, 2, 4]).distances
        array([ 6.,  6., 16., 16.])
        """
        from .formats.tours import load_tour  # the one import from a layer above

        by_city, visits = self._map, load_tour(tour, self.n_legs)
        if self.tour[0] != 1:
            visits = np.roll(visits, -int(np.argmax(visits == self.tour[0])))
        stop_of = np.empty(self.n_legs + 1, dtype=np.int64)
        stop_of[visits] = np.arange(self.n_legs)
        points, moved = by_city.take(visits - 1, axis=0), object.__new__(Instance)
        vars(moved).update(vars(self), tour=visits, coordinates=points)
        vars(moved).update(cities=stop_of[self.tour].take(self.cities))
        columns = {k: v[stop_of[self.tour].argsort()] for k, v in self.stop_columns.items()}
        vars(moved).update(stop_columns=columns, distances=leg_lengths(points, self.metric))
        moved._finish()
        return moved

    @cached_property
    def _map(self) -> Floats:
        """The coordinates by city number, once they are known to explain the legs."""
        points = self.coordinates
        if points is None:
            raise InputError("this instance has no coordinates, so its tour cannot change", "tour")
        known = self.metric is None or self.metric in METRICS
        if not (known and np.allclose(leg_lengths(points, self.metric), self.distances, 1e-12, 0)):
            cause = f"its distances are not those of its coordinates (metric {self.metric})"
            raise InputError(f"the tour of this instance cannot change: {cause}", "tour")
        return points[self.tour.argsort()]

    def _finish(self) -> None:
        """Price the empty trip, and freeze."""
        rent = self.renting_rate * float(self.distances.sum())
        if not rent * self.law.dearest <= checks.MAX_VALUE or self.capacity < 1e-100:
            raise InputError("renting_rate, distances and capacity overflow: rescale them")
        vars(self).update(empty_benefit=0.0 - rent * self.law.empty, _frozen=True)
        for values in (vars(self), self.item_columns, self.stop_columns):
            for value in values.values():
                if isinstance(value, np.ndarray):
                    value.flags.writeable = False

    def _loads(self, packed: Ints) -> Ints:
        loaded = np.zeros(self.n_legs, dtype=np.int64)
        np.add.at(loaded, self.cities[packed], self.units[packed])
        loads = loaded.cumsum()
        if loads[-1] > self.max_load:
            excess = f"weighs {loads[-1] / self.scale:.15g}, over the capacity of {self.capacity}"
            raise InputError(f"packing {excess}", "packing")
        return loads

    def _arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in signature(Instance).parameters}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Instance, **self._arguments()), ()

    def __setattr__(self, name: str, value: Any) -> None:
        if "_frozen" in self.__dict__:
            raise AttributeError(f"an Instance never changes: use instance.replace({name}=...)")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        title = f" {self.name!r}" if self.name else ""
        law = "own cost curve" if self.cost else f"speed {self.v_min:g} to {self.v_max:g}"
        return (
            f"<Instance{title}: {self.n_items:,} items, {self.n_legs:,} legs, "
            f"capacity {self.capacity:,}, rate {self.renting_rate:.10g}, {law}>"
        )


def _labels(field: str, values: ArrayLike | None, first: int, count: int) -> Ints:
    if values is None:
        return np.arange(first, first + count)
    checks.distinct(field, labels := checks.integers(field, values))
    return labels


def _points(coordinates: ArrayLike, count: int) -> Floats:
    with suppress(TypeError, ValueError, OverflowError):
        points = np.array(coordinates, dtype=np.float64)
        if points.shape == (count, 2) and np.abs(points).max() <= checks.MAX_VALUE:
            return points
    raise InputError(f"coordinates must be {count} (x, y) pairs within ±1e100", "coordinates")


def _columns(field: str, columns: Any, count: int) -> dict[str, Any]:
    copies = {k: np.array(v, object) for k, v in dict({} if columns is None else columns).items()}
    if wrong := [title for title, column in copies.items() if column.shape != (count,)]:
        raise InputError(f"{field}[{wrong[0]!r}] must have {count} entries", field)
    return copies
