"""The .ttp format: a header, the cities and the items. See docs/formats.md."""

from __future__ import annotations

import re
import warnings
from typing import NamedTuple

import numpy as np

from .._support import checks
from .._support.arrays import Floats, Ints, Numbers
from .._support.checks import InputError
from .._support.text_files import PathLike, write_text
from ..geometry import METRICS, leg_lengths
from ..problem import Instance
from .sections import Section, TextFile
from .tours import TourLike, load_tour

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


class _Field(NamedTuple):
    text: str
    line: int


class _Route(NamedTuple):
    distances: Numbers
    coordinates: Floats | None
    metric: str | None


Header = dict[str, _Field]


def read(
    path: PathLike, tour: TourLike | None = None, *, default_rate: float | None = None
) -> Instance:
    """Read a .ttp file, as an instance on a given tour.

    Parameters
    ----------
    path : path
        The file, which may be compressed.
    tour : path or array_like, optional
        A file in any of the usual layouts, or a sequence of cities numbered from 0 or 1. Without
        it the cities are visited in the file's order, with a warning.
    default_rate : float, optional
        The renting rate, if the file has no RENTING RATIO. `find_front` needs none, so 0 will do.

    Returns
    -------
    Instance
        Its route starts at the file's city 1 and returns there.

    Raises
    ------
    InputError
        It names the file and the line.

    Examples
    --------
    >>> from pwtlib.datasets import data_file
    >>> read(data_file("example.ttp"), tour=data_file("example.tour")).n_legs
    51
    """
    if default_rate is not None:
        checks.number("default_rate", default_rate)
    instance = read_quietly(path, tour, default_rate)
    if tour is None and instance.metric is not None:
        message = f"{path}: no tour given, so the cities are visited in the file's order"
        warnings.warn(message, stacklevel=2)
    return instance


def read_quietly(
    path: PathLike, tour: TourLike | None = None, default_rate: float | None = None
) -> Instance:
    """`read`, without its warning."""
    file = TextFile(path)
    instance = _in_the_files_order(file, default_rate)
    if tour is not None:
        visits = load_tour(tour, instance.n_legs)
        if not np.array_equal(visits, instance.tour):
            if instance.metric is None:
                cause = "it gives the lengths of one route, so it takes no other tour"
                raise file.error(None, cause)
            instance = instance.with_tour(visits)
    _warn_if_rounding_swamps_the_legs(instance, path)
    return instance


def _in_the_files_order(file: TextFile, default_rate: float | None) -> Instance:
    cities_at = _CITIES.search(file.text)
    header = _header(file, slice(0, cities_at.start() if cities_at else 9999), default_rate)
    numbers = {key: file.number(*header[key]) for key in _REQUIRED[:-1] if key in header}
    n_cities = _count(file, header, "DIMENSION", least=1)
    n_items = _count(file, header, "NUMBER OF ITEMS", least=0)
    metric = _metric(file, header)
    city_rows, item_rows = _sections(file, cities_at)

    quick = not any("," in header[key].text for key in numbers)
    legend = ("city", "length") if metric == _LEGS else ("city", "x", "y")
    cities, *place = file.columns(city_rows, legend, quick)
    ids, profits, weights, homes = file.columns(item_rows, _ITEM_LEGEND, quick)
    for what, said, held in (("cities", n_cities, len(cities)), ("items", n_items, len(ids))):
        if said != held:
            raise file.error(None, f"the header says {said:,} {what}, but there are {held:,}")

    try:
        route = _route(cities, place, metric)
    except InputError as error:
        raise _located(file, city_rows, error) from None
    try:
        return Instance(
            route.distances,
            _city_numbers(homes, n_cities) - 1,
            profits,
            weights,
            capacity=numbers["CAPACITY OF KNAPSACK"],
            renting_rate=numbers.get("RENTING RATIO", default_rate),
            v_min=numbers["MIN SPEED"],
            v_max=numbers["MAX SPEED"],
            name=header["PROBLEM NAME"].text if "PROBLEM NAME" in header else "",
            item_ids=ids,
            coordinates=route.coordinates,
            metric=route.metric,
        )
    except InputError as error:
        raise _in_header(file, header, error) or _located(file, item_rows, error) from None


def _count(file: TextFile, header: Header, key: str, least: int) -> int:
    count = file.number(*header[key])
    if count % 1 != 0 or not least <= count <= checks.MAX_COUNT:
        rule = f"must be a whole number from {least} to {checks.MAX_COUNT:,}"
        raise file.error(header[key].line, f"{key} {rule}, not {count}")
    return int(count)


def _metric(file: TextFile, header: Header) -> str:
    field = header["EDGE WEIGHT TYPE"]
    metric = field.text.upper()
    if metric not in (*METRICS, _LEGS):
        cause = f"distance type {metric[:40]!r} is not supported, only {' and '.join(METRICS)}"
        raise file.error(field.line, cause)
    return metric


def _sections(file: TextFile, cities_at: re.Match[str] | None) -> tuple[Section, Section]:
    """Where in the text the rows of cities are, and those of items."""
    text = file.text
    if cities_at is None:
        raise file.error(None, "no NODE_COORD_SECTION")
    items_at = _ITEMS.search(text, cities_at.end())
    if items_at is None:
        raise file.error(None, "no ITEMS SECTION")
    end = _END.search(text, max(items_at.end(), len(text) - 999))
    item_rows = slice(items_at.end(), end.start() if end else len(text))
    return slice(cities_at.end(), items_at.start()), item_rows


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

    Parameters
    ----------
    instance : Instance
        With the paper's speed law.
    path : path
        The file. It is compressed if its name ends in .gz.
    tour : path, optional
        It may be left out if the route visits the cities in the order of their numbers.

    Raises
    ------
    InputError
        If `tour` is needed, or if the instance has a cost curve.

    Examples
    --------
    >>> from pwtlib import generate
    >>> write(generate.instance("uncorr", 30, cities=4), "small.ttp", tour="small.tour")
    >>> read("small.ttp", "small.tour").n_items
    30
    """
    if instance.has_curve:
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
        *(f"{key}: \t{plain(getattr(instance, name))}" for key, name in _ARGUMENTS.items()),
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


def plain(value: float) -> str:
    """All its digits, and no needless point."""
    return repr(value).removesuffix(".0")


def _rows(*columns: Numbers) -> list[str]:
    return ["\t".join(map(plain, row)) for row in zip(*(column.tolist() for column in columns))]


def _header(file: TextFile, section: Section, default_rate: float | None) -> Header:
    header: Header = {}
    for line, text in file.lines(section):
        if found := _FIELD.match(text):
            key, value = " ".join(found[1].upper().replace("_", " ").split()), found[2].strip()
            if header.setdefault(key, _Field(value, line)).text != value:
                raise file.error(line, f"{key} is given twice, first in line {header[key].line}")
    if "MAX TIME" in header:
        cause = "MAX TIME marks a thief orienteering instance, which is another problem"
        raise file.error(header["MAX TIME"].line, cause)
    missing = [key for key in _REQUIRED if key not in header]
    if missing and (missing != ["RENTING RATIO"] or default_rate is None):
        raise file.error(None, f"not a complete .ttp file: it has no {', '.join(missing)}")
    file.title_lines = min(header[key].line for key in _REQUIRED if key in header) - 1
    return header


def _city_numbers(values: Numbers, n: int) -> Ints:
    cities = checks.integers("city", values)
    checks.require("city", cities, (cities >= 1) & (cities <= n), f"the cities are 1 to {n}")
    return cities


def _route(cities: Numbers, place: list[Numbers], metric: str) -> _Route:
    """From the section of cities: their numbers, and their lengths or coordinates."""
    numbers = _city_numbers(cities, len(cities))
    checks.distinct("city", numbers)
    if metric == _LEGS:
        return _Route(checks.vector("lengths", place[0])[numbers.argsort()], None, None)
    for values in place:
        checks.vector("coordinates", abs(values))
    points = np.column_stack(place).astype(float)[numbers.argsort()]
    return _Route(leg_lengths(points, metric), points, metric)


def _in_header(file: TextFile, header: Header, error: InputError) -> InputError | None:
    """An error about the vehicle, restated as one about a line of the header."""
    for key, argument in _ARGUMENTS.items():
        if argument == error.field and key in header:
            return file.error(header[key].line, str(error).replace(argument, key))
    return None


def _located(file: TextFile, rows: Section, error: InputError) -> InputError:
    """An error about one entry of a column, restated as one about a line of the file."""
    if error.index is None or error.field == "distances":
        return file.error(None, str(error))
    subject = f"the {str(error.field).removesuffix('s').replace('_', ' ')}"
    message = str(error).replace(f"{error.field}[{error.index}]", subject)
    return file.error(list(file.lines(rows))[error.index][0], message)
