"""A tour from a sequence, or from a file in any of the usual layouts."""

import os
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from .._support.arrays import Ints
from .._support.checks import InputError
from .._support.text_files import PathLike
from .number_lines import Line, read_lines

TourLike = PathLike | ArrayLike


def load_tour(tour: TourLike, n_cities: int) -> Ints:
    """The cities in the order driven, numbered from 1, with city 1 first."""
    if isinstance(tour, str | os.PathLike):
        return normalise(_cities_in_file(tour, n_cities), n_cities, tour)
    return normalise(checks.integers("tour", tour), n_cities, "tour")


def _cities_in_file(path: PathLike, n_cities: int) -> Ints:
    """Recognise the layout by its content."""
    too_many = 2 * n_cities + 9
    lines = list(islice(read_lines(path, n_cities), too_many))
    if not 0 < len(lines) < too_many:
        raise InputError(f"{path}: it holds {'far more than a' if lines else 'no'} tour")
    widths = [len(line.values) for line in lines]
    numbers = np.concatenate([line.values for line in lines])

    if lines[0].bracketed or _is_tour_and_packing(widths, numbers, n_cities):
        return _tour_of_solution(path, lines, n_cities)
    if widths[0] == 2 and numbers[0] == numbers[1] and set(widths[1:]) == {3}:
        cities = _tour_of_edges(path, lines, numbers)
    elif widths[-n_cities:] == [2] * n_cities and len(lines) <= n_cities + 1:
        cities = numbers[1 - 2 * n_cities :: 2]  # pandas wrote its index beside them
    elif widths == [1] * (n_cities + 1) and numbers[0] == 0 < numbers[-1]:
        cities = numbers[1:]  # pandas wrote the header "0" above them
    else:
        cities = numbers
    return _without_end_marks(path, cities)


def _is_tour_and_packing(widths: list[int], numbers: Ints, n_cities: int) -> bool:
    starts_with_tour = widths[0] in (n_cities, n_cities + 1)
    has_more = len(widths) == 2 or (len(widths) > 2 and n_cities > 2)
    return starts_with_tour and has_more and -1 not in numbers


def _tour_of_solution(path: PathLike, lines: list[Line], n_cities: int) -> Ints:
    if len(lines) > 2 or (len(lines) == 2 and is_tour(lines[1], n_cities)):
        raise InputError(f"{path}, line {lines[:3][-1].number}: more than one solution or tour")
    return lines[0].values


def _tour_of_edges(path: PathLike, lines: list[Line], numbers: Ints) -> Ints:
    """linkern writes two counts, and then a line "from to length" for each leg."""
    starts, ends = numbers[2::3], numbers[3::3]
    is_broken = ends != np.roll(starts, -1)
    if is_broken.any():
        line = lines[is_broken.argmax() + 1].number
        raise InputError(f"{path}, line {line}: this edge does not end where the next starts")
    return starts


def _without_end_marks(path: PathLike, cities: Ints) -> Ints:
    """TSPLIB ends a tour with -1."""
    cities = np.trim_zeros(cities + 1, "b") - 1
    if -1 in cities:
        raise InputError(f"{path}: it holds more than one tour, each ended by -1: keep one")
    return cities


def is_tour(line: Line, n_cities: int) -> bool:
    """Whether a plain line, where a packing might be, lists every city."""
    if line.bracketed or n_cities <= 2:
        return False
    found, from_0 = np.sort(line.values), np.arange(n_cities)
    return np.array_equal(found, from_0) or np.array_equal(found, from_0 + 1)


def normalise(cities: Ints, n_cities: int, origin: PathLike) -> Ints:
    """Check that each city comes once, number them from 1, and rotate city 1 to the front."""
    if len(cities) > n_cities and cities[0] == n_cities and cities[-1] != n_cities:
        cities = cities[1:]  # Concorde starts with the number of cities
    if len(cities) == n_cities + 1 and cities[0] == cities[-1]:
        cities = cities[:-1]
    first = 0 if (cities == 0).any() else 1
    if faults := _faults(cities, first, n_cities):
        wanted = f"a tour visits each of the cities {first} to {first + n_cities - 1} once"
        raise InputError(f"{origin}: {wanted}, but this has {'; '.join(faults)}", "tour")
    return np.roll(cities + (1 - first), -int(cities.argmin()))


def is_rotated(cities: Ints, tour: Ints) -> bool:
    """Whether `normalise` had to rotate these cities to make this tour of them."""
    written = cities + (0 in cities)
    has_count = len(cities) > len(tour) and cities[0] != cities[-1]  # as Concorde writes it
    return bool(written[int(has_count)] != tour[0])


def _faults(cities: Ints, first: int, n_cities: int) -> list[str]:
    is_known = (cities >= first) & (cities < first + n_cities)
    visits = np.bincount(cities[is_known] - first, minlength=n_cities)
    culprits = {
        "more than once": np.flatnonzero(visits > 1) + first,
        "missing": np.flatnonzero(visits == 0) + first,
        "unknown": cities[~is_known],
    }
    faults = []
    for fault, found in culprits.items():
        if len(found):
            more = ", ..." if len(found) > 5 else ""
            faults.append(f"city {', '.join(map(str, found[:5]))}{more} {fault}")
    return faults
