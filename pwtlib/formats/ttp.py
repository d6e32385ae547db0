"""The .ttp format: a header, the cities and the items. See docs/formats.md."""

import re
import warnings
from typing import Any

import numpy as np

from .. import checks
from ..checks import InputError, Ints
from ..files import PathLike, write_text
from ..geometry import METRICS, leg_lengths
from ..problem import Instance
from .numbers import Source
from .tours import load_tour

_LEGS = "LEG_LENGTHS"  # our own distance type, for a route without coordinates
_ARGUMENTS = {
    "CAPACITY OF KNAPSACK": "capacity",
    "MIN SPEED": "v_min",
    "MAX SPEED": "v_max",
    "RENTING RATIO": "renting_rate",
}
_REQUIRED = ("DIMENSION", "NUMBER OF ITEMS", *_ARGUMENTS, "EDGE WEIGHT TYPE")
_KEYS = "|".join(("PROBLEM NAME", "MAX TIME", *_REQUIRED)).replace(" ", r"[\s_]+")
_FIELD = re.compile(rf"\s*({_KEYS})(?:\s*[:=]|\s+(?=[^:]*$))(.*)", re.IGNORECASE)
_ITEM_LEGEND = ("id", "profit", "weight", "city")
_GAP = r"[_ \t\xa0]+"
_CITIES = re.compile(rf"\n[^\S\n]*(NODE{_GAP}COORD|LEG){_GAP}SECTION.*", re.IGNORECASE)
_ITEMS = re.compile(rf"\n[^\S\n]*ITEMS?{_GAP}SECTION.*", re.IGNORECASE)
_END = re.compile(r"(\n[^\S\n]*EOF)?[\s\x1a]*\Z", re.IGNORECASE)

Header = dict[str, tuple[str, int]]  # each field's text and line


def read(path: PathLike, tour: Any = None) -> Instance:
    """Read a .ttp file, as an instance on a given tour.

    `tour` is a file in any of the usual layouts, or a sequence of cities numbered from 0 or 1.
    The route starts at the file's city 1 and returns there. Without a tour the cities are visited
    in the file's order, with a warning. Raises InputError, which names the file and the line.

    >>> from pwtlib.datasets import data_file
    >>> read(data_file("example.ttp"), tour=data_file("example.tour")).n_legs
    51
    """
    instance = read_quietly(path, tour)
    if tour is None and instance.metric is not None:
        message = f"{path}: no tour given, so the cities are visited in the file's order"
        warnings.warn(message, stacklevel=2)
    return instance


def read_quietly(path: PathLike, tour: Any = None) -> Instance:
    """`read`, without its warning."""
    source = Source(path)
    text = source.text
    cities_at = _CITIES.search(text)
    header = _header(source, slice(0, cities_at.start() if cities_at else min(len(text), 9999)))
    numbers: dict[str, Any] = {key: source.number(*header[key]) for key in _REQUIRED[:-1]}
    for key, least in zip(_REQUIRED, (1, 0)):
        if numbers[key] % 1 != 0 or not least <= numbers[key] <= checks.MAX_COUNT:
            rule = f"must be a whole number from {least} to {checks.MAX_COUNT:,}"
            raise source.error(header[key][1], f"{key} {rule}, not {numbers[key]}")
    n, m = (int(numbers[key]) for key in _REQUIRED[:2])
    metric = header["EDGE WEIGHT TYPE"][0].upper()
    if metric not in (*METRICS, _LEGS):
        cause = f"distance type {metric[:40]!r} is not supported, only {' and '.join(METRICS)}"
        raise source.error(header["EDGE WEIGHT TYPE"][1], cause)
    items_at = cities_at and _ITEMS.search(text, cities_at.end())
    if not (cities_at and items_at):
        raise source.error(None, f"no {'ITEMS SECTION' if cities_at else 'NODE_COORD_SECTION'}")

    end = _END.search(text, max(items_at.end(), len(text) - 999))
    city_rows = slice(cities_at.end(), items_at.start())
    item_rows = slice(items_at.end(), end.start() if end else len(text))
    quick = not any("," in header[key][0] for key in numbers)
    legend = ("city", "length") if metric == _LEGS else ("city", "x", "y")
    cities, *place = source.columns(city_rows, legend, quick)
    ids, profits, weights, homes = source.columns(item_rows, _ITEM_LEGEND, quick)
    for what, said, held in (("cities", n, len(cities)), ("items", m, len(ids))):
        if said != held:
            raise source.error(None, f"the header says {said:,} {what}, but there are {held:,}")

    try:
        route = _route(cities, place, metric)
    except InputError as error:
        raise _located(source, city_rows, error) from None
    try:
        vehicle: Any = {argument: numbers[key] for key, argument in _ARGUMENTS.items()}
        goods = {"cities": _city_numbers(homes, n) - 1, "profits": profits, "weights": weights}
        name = header.get("PROBLEM NAME", [""])[0]
        instance = Instance(**vehicle | route | goods, item_ids=ids, name=name)
    except InputError as error:
        for key, argument in _ARGUMENTS.items():
            if argument == error.field:
                raise source.error(header[key][1], str(error).replace(argument, key)) from None
        raise _located(source, item_rows, error) from None
    if tour is not None and not np.array_equal(visits := load_tour(tour, n), instance.tour):
        if metric == _LEGS:
            raise source.error(None, "it gives the lengths of one route, so it takes no other tour")
        instance = instance.with_tour(visits)
    _warn_if_rounding_swamps_the_legs(instance, path)
    return instance


def _warn_if_rounding_swamps_the_legs(instance: Instance, path: PathLike) -> None:
    """On a map in degrees, EUC_2D makes every leg 0 and CEIL_2D makes every leg 1."""
    if instance.coordinates is None:
        return
    exact = leg_lengths(instance.coordinates, None)
    tiny = np.count_nonzero((exact > 0) & (exact < 0.5))
    if 2 * tiny > np.count_nonzero(exact):
        legs = f"{tiny:,} of its {instance.n_legs:,} legs are shorter than 0.5"
        result = f"{instance.metric} rounds them to {instance.distances[exact > 0].min():g}"
        fix = "if the coordinates are degrees, convert them to a small unit such as metres"
        warnings.warn(f"{path}: {legs}, and {result}: {fix}", stacklevel=4)


def write(instance: Instance, path: PathLike, tour: PathLike | None = None) -> None:
    """Write a .ttp file, and the route to `tour`, so that `read` gives the instance back.

    `tour` may be left out if the route visits the cities in the order of their numbers.
    Raises InputError if it is needed, or if the instance has a cost curve.
    """
    if instance.cost is not None:
        raise InputError("a .ttp file cannot hold a custom cost curve", "cost")
    numbers = city_numbers(instance)
    if tour is None and (np.diff(numbers) != 1).any():
        raise InputError("a .ttp file does not hold the route: give a path for the tour", "tour")
    if _has_map(instance) and instance.coordinates is not None:
        metric, heading = instance.metric, "NODE_COORD_SECTION\t(INDEX, X, Y): "
        place = list(instance.coordinates[numbers.argsort()].T)
    else:
        metric, heading, place = _LEGS, "LEG_SECTION\t(INDEX, LENGTH): ", [instance.distances]
    items = instance.item_ids, instance.profits, instance.weights, numbers[instance.cities]
    lines = [
        f"PROBLEM NAME: \t{' '.join(instance.name.split())}",
        "KNAPSACK DATA TYPE: unknown",
        f"DIMENSION:\t{instance.n_legs}",
        f"NUMBER OF ITEMS: \t{instance.n_items}",
        *(f"{key}: \t{_plain(getattr(instance, name))}" for key, name in _ARGUMENTS.items()),
        f"EDGE_WEIGHT_TYPE:\t{metric}",
        heading,
        *_rows(np.sort(numbers), *place),
        "ITEMS SECTION\t(INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER): ",
        *_rows(*items),
    ]
    write_text(path, "\n".join(lines) + "\n")
    if tour is not None:
        head = ["TYPE : TOUR", f"DIMENSION : {len(numbers)}", "TOUR_SECTION"]
        write_text(tour, "\n".join([*head, *_rows(numbers), "-1", "EOF", ""]))


def city_numbers(instance: Instance) -> Ints:
    """The number that each stop has in the files that we write."""
    return instance.tour if _has_map(instance) else np.arange(1, instance.n_legs + 1)


def _has_map(instance: Instance) -> bool:
    points, metric = instance.coordinates, instance.metric
    if points is None or metric not in METRICS or instance.tour[0] != 1:
        return False
    return np.array_equal(leg_lengths(points, metric), instance.distances)


def _plain(value: float) -> str:
    return repr(value).removesuffix(".0")


def _rows(*columns: Any) -> list[str]:
    return ["\t".join(map(_plain, row)) for row in zip(*(column.tolist() for column in columns))]


def _header(source: Source, section: slice) -> Header:
    header: Header = {}
    for line, text in source.lines(section):
        if found := _FIELD.match(text):
            key, value = " ".join(found[1].upper().replace("_", " ").split()), found[2].strip()
            if header.setdefault(key, (value, line))[0] != value:
                raise source.error(line, f"{key} is given twice, first in line {header[key][1]}")
    if "MAX TIME" in header:
        cause = "MAX TIME marks a thief orienteering instance, which is another problem"
        raise source.error(header["MAX TIME"][1], cause)
    if missing := [key for key in _REQUIRED if key not in header]:
        raise source.error(None, f"not a complete .ttp file: it has no {', '.join(missing)}")
    source.title_lines = min(header[key][1] for key in _REQUIRED) - 1
    return header


def _city_numbers(values: Any, n: int) -> Ints:
    cities = checks.integers("city", values)
    checks.require("city", cities, (cities >= 1) & (cities <= n), f"the cities are 1 to {n}")
    return cities


def _route(cities: Any, place: list[Any], metric: str) -> dict[str, Any]:
    """The arguments of `Instance` that come from the section of cities."""
    checks.distinct("city", cities := _city_numbers(cities, len(cities)))
    if metric == _LEGS:
        return {"distances": checks.vector("lengths", place[0])[cities.argsort()]}
    for values in place:
        checks.vector("coordinates", abs(values))
    points = np.column_stack(place).astype(float)[cities.argsort()]
    return {"distances": leg_lengths(points, metric), "coordinates": points, "metric": metric}


def _located(source: Source, rows: slice, error: InputError) -> InputError:
    """An error about one entry of a column, restated as one about a line of the file."""
    if error.index is None or error.field == "distances":
        return source.error(None, str(error))
    subject = f"the {str(error.field).removesuffix('s').replace('_', ' ')}"
    message = str(error).replace(f"{error.field}[{error.index}]", subject)
    return source.error(list(source.lines(rows))[error.index][0], message)
