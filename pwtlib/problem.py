"""An instance of Packing While Traveling, and the one definition of its objective: notebook 1."""

from __future__ import annotations

import inspect
import pickle
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._support import checks
from ._support.arrays import Array, Bools, Floats, Ints
from ._support.checks import InputError
from ._support.labels import TWO_ORDERS, Values, by_names, common_index, in_order, index_of
from .costs import CostFunction, Curve, Law, SpeedLaw
from .formats.tours import TourLike, load_tour
from .geometry import METRICS, leg_lengths
from .whole_weights import whole_weights

if TYPE_CHECKING:
    import pandas as pd

Columns: TypeAlias = "Mapping[str, Sequence[object] | Array]"


class Instance:
    """A fixed route, the items along it and a vehicle. It copies its input and never changes.

    The benefit of a packing x, with load W_i on leg i, is::

        B(x) = packed profits - renting_rate * (sum over i of distances[i] * t(W_i))
        t(u) = 1 / (v_max - (v_max - v_min) * u / capacity), or cost(u) if that is given

    Its gain B'(x) is B(x) less the benefit of the empty vehicle. Every parameter is kept as an
    attribute of the same name.

    Parameters
    ----------
    distances : array_like
        The length of each leg. Leg i leaves stop i.
    cities : array_like
        Each item's stop, counted from 0.
    profits, weights : array_like
        One number an item. The manual's page on formats says how weights are rounded.
    capacity : float
        The greatest load.
    renting_rate : float
        The price of one unit of time. With `cost` it is a plain factor, 1 by default.
    v_min, v_max : float
        The speed when full and when empty.
    cost : callable, optional
        An increasing convex function from load to cost per distance, in place of the speed law.
    name : str, optional
        For reports.
    item_ids : array_like, optional
        Distinct whole numbers, for reports. By default the positions 0, 1, ...
    tour : array_like, optional
        Each stop's city number, from 1. To drive another tour, use `with_tour`.
    coordinates : array_like, optional
        Each stop's (x, y), for maps, files and other tours.
    metric : {"CEIL_2D", "EUC_2D"}, optional
        How distances on that map are rounded, as in TSPLIB.
    item_columns, stop_columns : dict, optional
        Further columns by title, for `Solution.to_frame`. "item" and "stop" hold the names.
    item_index, stop_index : pandas.Index, optional
        The index of those frames. By default it is that of the Series among the arguments. Any
        Series, also a packing, is paired with the items by its index, or by their names.

    Attributes
    ----------
    n_items : int
        The number of items, m.
    n_legs : int
        The number of legs, n, which is the number of stops too.
    has_curve : bool
        Whether a `cost` replaces the speed law.
    empty_benefit : float
        B of the empty vehicle.
    units : ndarray
        The weights times `scale`, a power of ten, as exact integers.
    max_load : int
        A packing fits if its `units` sum to this or less.

    Raises
    ------
    InputError
        It names the argument and the entry at fault.

    Examples
    --------
    >>> Instance([2], [0], [30], [5], capacity=10, renting_rate=1, v_min=1, v_max=3).benefit([1])
    29.0
    """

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
        cost: CostFunction | None = None,
        name: str = "",
        item_ids: ArrayLike | None = None,
        tour: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        metric: str | None = None,
        item_columns: Columns | None = None,
        stop_columns: Columns | None = None,
        item_index: pd.Index | None = None,
        stop_index: pd.Index | None = None,
    ) -> None:
        items = cities, profits, weights, item_ids, *_values(item_columns)
        stops = distances, tour, coordinates, *_values(stop_columns)
        self.item_index = _index("item_index", item_index, items)
        self.stop_index = _index("stop_index", stop_index, stops)
        by_item = partial(in_order, index=self.item_index)
        by_stop = partial(in_order, index=self.stop_index)

        self.distances = _floats("distances", by_stop("distances", distances))
        self.cities: Ints = checks.integers("cities", by_item("cities", cities))
        self.profits = _floats("profits", by_item("profits", profits))
        self.weights = checks.vector("weights", by_item("weights", weights))
        self.n_legs = len(self.distances)
        self.n_items = len(self.cities)
        self._check_stops()

        self.name = str(name)
        self.metric = metric
        self.item_ids = _labels("item_ids", by_item("item_ids", item_ids), 0, self.n_items)
        self.tour = _labels("tour", by_stop("tour", tour), 1, self.n_legs)
        self.coordinates = _points(by_stop("coordinates", coordinates), self.n_legs)
        self.item_columns = _columns("item_columns", item_columns, self.item_index, self.n_items)
        self.stop_columns = _columns("stop_columns", stop_columns, self.stop_index, self.n_legs)
        self._check_lengths()

        self.capacity = _capacity(capacity)
        whole = whole_weights(self.weights, self.capacity)
        self.units, self.scale, room = whole
        self.max_load = min(int(room), int(self.units.sum()))

        if renting_rate is None and cost is not None:
            renting_rate = 1.0
        self.renting_rate = checks.number("renting_rate", renting_rate)
        self.v_min, self.v_max = _speeds(v_min, v_max)
        self.cost = cost
        self.has_curve = cost is not None
        self.law: Law
        if cost is None:
            self.law = SpeedLaw(self.v_min, self.v_max, room)
        else:
            self.law = Curve(cost, self.capacity, whole, self.max_load)
        self._finish()

    def loads(self, packing: ArrayLike) -> Floats:
        """The load W_i on each leg i. Like `gain` and `benefit`, it refuses an overload."""
        return self._unit_loads(np.flatnonzero(self.as_packing(packing))) / self.scale

    def gain(self, packing: ArrayLike) -> float:
        """B' of a packing: its profit, less the cost that its load adds to an empty trip."""
        self.law.check_unchanged()
        packed = np.flatnonzero(self.as_packing(packing))
        added_time = (self.distances * self.law.increase(0, self._unit_loads(packed))).sum()
        return float(self.profits[packed].sum() - self.renting_rate * added_time)

    def benefit(self, packing: ArrayLike) -> float:
        """B of a packing: its profit, less the cost of the whole trip."""
        return self.gain(packing) + self.empty_benefit

    def as_packing(self, packing: ArrayLike) -> Bools:
        """Booleans, from True or False, or 1 or 0, for each item. The weight is not checked."""
        if isinstance(packing, np.ndarray) and packing.dtype == bool and packing.ndim == 1:
            booleans = packing.astype(bool, copy=False)
        else:
            bits = checks.any_numbers("packing", self._by_item("packing", packing))
            rule = "it must be 0 or 1: give a bit for each item, and round a MIP solver's values"
            checks.require("packing", bits, (bits == 0) | (bits == 1), rule)
            booleans = bits.astype(bool)
        if len(booleans) != self.n_items:
            counts = f"{len(booleans)} entries for {self.n_items} items"
            raise InputError(f"packing has {counts}: give True or False for each", "packing")
        return booleans

    def replace(self, **changes: object) -> Instance:
        """A copy with some arguments changed. Labels that no longer fit a new size are left out.

        >>> Instance([4], [0], [60], [9], 20, 1).replace(capacity=30).capacity
        30
        """
        if changes.keys() == {"renting_rate"} and changes["renting_rate"] is not None:
            copy = self._unchecked_copy()  # sweeps of the rate are common, and it touches no array
            copy.renting_rate = checks.number("renting_rate", changes["renting_rate"])
            copy._finish()
            return copy
        if "cost" not in changes:
            self.law.check_unchanged()
        arguments = self._arguments()
        if unknown := changes.keys() - arguments.keys():
            raise InputError(f"an instance has no {', '.join(sorted(unknown))}")
        changes = self._in_our_order(changes)
        if "cities" in changes and np.array_equal(self.item_ids, np.arange(self.n_items)):
            del arguments["item_ids"]  # mere positions, so the number of items may change
        if "cities" in changes and np.asarray(changes["cities"]).size != self.n_items:
            del arguments["item_columns"], arguments["item_index"]
        if "distances" in changes and np.asarray(changes["distances"]).size != self.n_legs:
            del arguments["tour"], arguments["coordinates"], arguments["stop_columns"]
            del arguments["stop_index"]
        copy = _from_arguments(arguments | changes)
        if "distances" not in changes:
            self._check_same_route(copy)
        return copy

    def with_tour(self, tour: TourLike) -> Instance:
        """The same cities in another order, with the lengths taken from the coordinates.

        `tour` is a file or a sequence of cities, as for `read`. The first city stays first, and the
        items keep their order, so a packing means the same on both instances.

        >>> from pwtlib import generate
        >>> generate.route(4).with_tour([1, 3, 2, 4]).distances
        array([ 6.,  6., 16., 16.])
        """
        points_by_city = self._points_by_city
        visits = load_tour(tour, self.n_legs)
        if self.tour[0] != 1:
            visits = np.roll(visits, -int(np.argmax(visits == self.tour[0])))
        stop_of_city = np.empty(self.n_legs + 1, dtype=np.int64)
        stop_of_city[visits] = np.arange(self.n_legs)
        new_stop = stop_of_city[self.tour]  # for each old one

        moved = self._unchecked_copy()  # the items and the vehicle need no second check
        moved.tour = visits
        moved.coordinates = points_by_city.take(visits - 1, axis=0)
        moved.distances = leg_lengths(moved.coordinates, self.metric)
        moved.cities = new_stop.take(self.cities)
        moved.stop_columns = {
            title: column[new_stop.argsort()] for title, column in self.stop_columns.items()
        }
        if self.stop_index is not None:
            moved.stop_index = self.stop_index[new_stop.argsort()]
        moved._finish()
        return moved

    @cached_property
    def _points_by_city(self) -> Floats:
        """The coordinates by city number, once they are known to explain the legs."""
        points = self.coordinates
        if points is None:
            raise InputError("this instance has no coordinates, so its tour cannot change", "tour")
        known = self.metric is None or self.metric in METRICS
        if not (known and np.allclose(leg_lengths(points, self.metric), self.distances, 1e-12, 0)):
            cause = f"its distances are not those of its coordinates (metric {self.metric})"
            raise InputError(f"the tour of this instance cannot change: {cause}", "tour")
        by_city = points[self.tour.argsort()]
        by_city.flags.writeable = False
        return by_city

    def _check_same_route(self, copy: Instance) -> None:
        """The copy has kept our legs, so it must not claim to be on another route."""
        if not np.array_equal(copy.tour, self.tour):
            raise InputError("replace would keep the old legs: use with_tour(tour)", "tour")
        points = copy.coordinates
        if points is None or copy.metric not in METRICS:
            return
        is_same_map = copy.metric == self.metric and np.array_equal(
            points, np.array(self.coordinates)
        )
        if not is_same_map and not np.array_equal(leg_lengths(points, copy.metric), self.distances):
            raise InputError("replace would keep the old legs on a new map: give distances too")

    def _check_stops(self) -> None:
        if self.n_legs == 0:
            raise InputError("distances is empty, but a route needs a leg", "distances")
        rule = f"the stops are 0 to {self.n_legs - 1}, one for each leg"
        checks.require("cities", self.cities, self.cities < self.n_legs, rule)

    def _check_lengths(self) -> None:
        for field in ("profits", "weights", "item_ids"):
            count = len(getattr(self, field))
            if count != self.n_items:
                raise InputError(f"{field} has {count} entries, cities has {self.n_items}", field)
        for field, count in (("item_index", self.n_items), ("stop_index", self.n_legs)):
            if (index := getattr(self, field)) is not None and len(index) != count:
                raise InputError(f"{field} must have {count} entries", field)
        if len(self.tour) != self.n_legs or self.tour.min() != 1 or self.tour.max() != self.n_legs:
            raise InputError(f"tour must hold each of the cities 1 to {self.n_legs}", "tour")

    def _unchecked_copy(self) -> Instance:
        """It shares this one's arrays, and can be changed until `_finish` is called."""
        copy = object.__new__(Instance)
        vars(copy).update(vars(self), _is_frozen=False)
        return copy

    def _finish(self) -> None:
        """Price the empty trip, and freeze."""
        rent = self.renting_rate * float(self.distances.sum())
        if not rent * self.law.dearest <= checks.MAX_VALUE or self.capacity < 1e-100:
            raise InputError("renting_rate, distances and capacity overflow: rescale them")
        self.empty_benefit = 0.0 - rent * self.law.empty  # and never -0.0
        for values in (vars(self), self.item_columns, self.stop_columns):
            for value in values.values():
                if isinstance(value, np.ndarray):
                    value.flags.writeable = False
        self._is_frozen = True

    def _item_names(self) -> Array:
        return self.item_columns.get("item", self.item_ids)

    def _stop_names(self) -> Array:
        return self.stop_columns.get("stop", self.tour if self.metric else np.arange(self.n_legs))

    def _by_item(self, field: str, values: Values) -> Values:
        """A Series in the items' order, by their index or their names. Anything else as it is."""
        named = by_names(values, self._item_names(), self.item_index)
        return in_order(field, named, self.item_index)

    def _in_our_order(self, changes: dict[str, object]) -> dict[str, object]:
        """New columns for `replace`, which may come from a sorted frame of a solution."""
        given = {field: changes[field] for field in {"cities", "profits", "weights"} & {*changes}}
        are_new_items = self.item_index is None and len(given) == 3
        names, is_moved = self._item_names(), False
        for field, values in given.items():
            ours = by_names(values, names, None) if are_new_items else self._by_item(field, values)
            if ours is not values:
                is_moved |= not np.array_equal(np.asarray(ours), np.asarray(values))
            changes[field] = ours
        if is_moved and any(index_of(values) is None for values in given.values()):
            raise InputError(TWO_ORDERS)
        if (distances := changes.get("distances")) is not None:
            named = by_names(distances, self._stop_names(), self.stop_index)
            if np.asarray(named).size == self.n_legs:  # and not the legs of a new route
                changes["distances"] = in_order("distances", named, self.stop_index)
        return changes

    def _unit_loads(self, packed: Ints) -> Ints:
        loaded = np.zeros(self.n_legs, dtype=np.int64)
        np.add.at(loaded, self.cities[packed], self.units[packed])
        loads = loaded.cumsum()
        if loads[-1] > self.max_load:
            excess = f"weighs {loads[-1] / self.scale:.15g}, over the capacity of {self.capacity}"
            raise InputError(f"packing {excess}", "packing")
        return loads

    def _arguments(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in inspect.signature(Instance).parameters}

    def __reduce__(self) -> tuple[Callable[[], Instance], tuple[()]]:
        if not self.has_curve:
            return partial(_from_arguments, self._arguments()), ()
        import cloudpickle  # another process cannot import a function from a notebook

        self.law.check_unchanged()
        return partial(_from_pickle, cloudpickle.dumps(self._arguments())), ()

    def __setattr__(self, name: str, value: object) -> None:
        if self.__dict__.get("_is_frozen"):
            raise AttributeError(f"an Instance never changes: use instance.replace({name}=...)")
        self.__dict__[name] = value

    def __repr__(self) -> str:
        title = f" {self.name!r}" if self.name else ""
        law = "own cost curve" if self.has_curve else f"speed {self.v_min:g} to {self.v_max:g}"
        return (
            f"<Instance{title}: {self.n_items:,} items, {self.n_legs:,} legs, "
            f"capacity {self.capacity:,}, rate {self.renting_rate:.10g}, {law}>"
        )


def _from_arguments(arguments: Mapping[str, object]) -> Instance:
    return Instance(**arguments)  # type: ignore[arg-type]  # it checks each of them itself


def _from_pickle(arguments: bytes) -> Instance:
    return _from_arguments(pickle.loads(arguments))


def _capacity(capacity: float) -> float:
    """An int if it is whole, so that a large one keeps all its digits."""
    size = checks.number("capacity", capacity, positive=True)
    if size.is_integer():
        return int(capacity)
    return float(str(capacity)) if isinstance(capacity, np.floating) else size  # float32's 0.1


def _speeds(v_min: float, v_max: float) -> tuple[float, float]:
    v_min = checks.number("v_min", v_min, positive=True)
    v_max = checks.number("v_max", v_max, positive=True)
    if not max(1e-9 * v_max, 1e-100) <= v_min <= v_max:
        rule = f"must lie between v_max / 10^9 and v_max = {v_max:g}"
        raise InputError(f"v_min is {v_min:g}, but {rule}", "v_min")
    return v_min, v_max


def _labels(field: str, values: ArrayLike | None, first: int, count: int) -> Ints:
    if values is None:
        return np.arange(first, first + count)
    labels = checks.integers(field, values)
    checks.distinct(field, labels)
    return labels


def _floats(field: str, values: ArrayLike) -> Floats:
    return checks.vector(field, values).astype(float, copy=False)


def _points(coordinates: ArrayLike | None, count: int) -> Floats | None:
    if coordinates is None:
        return None
    with suppress(TypeError, ValueError, OverflowError):
        points = np.array(coordinates, dtype=np.float64)
        if points.shape == (count, 2) and np.abs(points).max() <= checks.MAX_VALUE:
            return points
    raise InputError(f"coordinates must be {count} (x, y) pairs within ±1e100", "coordinates")


def _values(columns: Columns | None) -> list[object]:
    return [] if columns is None else list(dict(columns).values())


def _index(field: str, given: pd.Index | None, columns: tuple[object, ...]) -> pd.Index | None:
    if given is not None and not hasattr(given, "is_unique"):
        raise InputError(f"{field} must be a pandas Index, not {type(given).__name__}", field)
    return common_index(*columns) if given is None else given


def _columns(
    field: str, columns: Columns | None, index: pd.Index | None, count: int
) -> dict[str, NDArray[np.object_]]:
    copies = {}
    for title, values in dict({} if columns is None else columns).items():
        copies[title] = np.array(in_order(f"{field}[{title!r}]", values, index), dtype=object)
        if copies[title].shape != (count,):
            raise InputError(f"{field}[{title!r}] must have {count} entries", field)
    return copies
