"""Tours in any of the usual layouts, recognised by their content."""

import os
import re
from collections import namedtuple
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from .. import checks
from ..checks import InputError, Ints
from ..files import PathLike, read_text

_NUMBER = r"(?:\+?\d{1,15}(?:\.\d*)?(?:[eE]\+?\d\d?)?|-1)"
_NO_NUMBER = re.compile(rf"(?<!\S)(?!{_NUMBER}(?!\S))\S+", re.ASCII)
_LABELLED = re.compile(r"(.*[:=]|[^\d\[+-]*)(.*)")
_LIST = re.compile(r"\[[^\[\]]*\]")
_PACKING = re.compile(r"item|pack|pick|plan|select", re.IGNORECASE)
_WRAPPING = re.compile(r"array\(|np\.\w+\(|dtype=.*")  # as NumPy prints its objects
_BLANKS = {c: " " for c in range(0x3001) if chr(c).isspace() or chr(c) in ",;()\"'`\x1a"}

Row = namedtuple("Row", "line values bracketed")  # a line of whole numbers, or a list in brackets


def load_tour(tour: Any, count: int) -> Ints:
    """A tour of `count` cities, from a path or a sequence."""
    if not isinstance(tour, str | os.PathLike):
        return normalise(checks.integers("tour", tour), count, "tour")
    rows = list(islice(read_rows(tour, count), 2 * count + 9))
    if not 0 < len(rows) < 2 * count + 9:
        raise InputError(f"{tour}: it holds {'far more than a' if rows else 'no'} tour")
    widths, first = [len(row.values) for row in rows], rows[0].values
    cities = np.concatenate([row.values for row in rows])
    followed = widths[0] in (count, count + 1) and len(rows) > 1 and (count > 2 or len(rows) == 2)
    if rows[0].bracketed or (followed and -1 not in cities):  # by a packing
        if len(rows) > 2 or (len(rows) == 2 and is_tour(rows[1], count)):
            raise InputError(f"{tour}, line {rows[:3][-1].line}: more than one solution or tour")
        return normalise(first, count, tour)
    if widths[0] == 2 and first[0] == first[1] and set(widths[1:]) == {3}:  # linkern's edges
        cities, ends = cities[2::3], cities[3::3]
        if (broken := ends != np.roll(cities, -1)).any():
            line = rows[broken.argmax() + 1].line
            raise InputError(f"{tour}, line {line}: this edge does not end where the next starts")
    elif widths[-count:] == [2] * count and len(rows) <= count + 1:  # pandas' index column
        cities = cities[1 - 2 * count :: 2]
    elif widths == [1] * (count + 1) and first[0] == 0 < cities[-1]:  # pandas' header
        cities = cities[1:]
    cities = np.trim_zeros(cities + 1, "b") - 1  # TSPLIB ends a tour with -1
    if -1 in cities:
        raise InputError(f"{tour}: it holds more than one tour, each ended by -1: keep one")
    return normalise(cities, count, tour)


def is_tour(row: Row, count: int) -> bool:
    """Whether a plain row, where a packing might be, lists every city."""
    found, cities = np.sort(row.values), np.arange(count)
    whole = np.array_equal(found, cities) or np.array_equal(found, cities + 1)
    return whole and count > 2 and not row.bracketed


def read_rows(path: PathLike, count: int) -> Iterator[Row]:
    """The rows of numbers in a file, without titles, comments and labels."""
    text, started = read_text(path), False
    if re.search(r"NODE[_ ]COORD|ITEMS[_ ]SECTION", text[:4000], re.IGNORECASE):
        raise InputError(f"{path}: this is an instance, not a tour")
    if start := re.search(r"TOUR[_ ]+SECTION[ \t]*:?", text[: 2**20], re.IGNORECASE):
        text = "\n" * text.count("\n", 0, start.end()) + text[start.end() :]
    # A list in brackets that runs over several lines moves into its first.
    text = _LIST.sub(lambda m: m[0].replace("\n", " ") + "\n" * m[0].count("\n"), text)
    for number, found in enumerate(re.finditer(r".*\n?", text), 1):
        line = found[0].translate(_BLANKS).strip()
        if line[:1] in ("e", "E") or re.search(r"[^0-9 \[\].eE+-]", line):
            label, line = _LABELLED.findall(_WRAPPING.sub("", found[0]).translate(_BLANKS))[0]
            no_city = re.search(rf"[a-df-z]|(?<![.+\d])\d{{{len(str(count))}}}\d", line)
            whole = len(line.split(None, count)) >= count > 1 and not no_city
            packing = started and _PACKING.search(label)
            if re.match(r"\s*[#%]", found[0]) or not (whole or packing or (started and not label)):
                continue
        origin = f"{path}, line {number}"
        if line.count("[") != line.count("]"):
            raise InputError(f"{origin}: expected each [ to have its ]")
        for part in filter(str.strip, line.split("]")):
            started = True
            yield Row(number, _integers(part.replace("[", " "), origin), "[" in part)


def _integers(text: str, origin: str) -> Ints:
    if re.search("[^0-9 ]", text) and (bad := _NO_NUMBER.search(text)):
        raise InputError(f"{origin}: {bad[0][:40]!r} is not a whole number")
    values = np.fromstring(text.strip(), sep=" ")
    if len(values) > checks.MAX_COUNT:
        raise InputError(f"{origin}: more than the limit of {checks.MAX_COUNT:,} numbers")
    if (odd := (values != np.floor(values)) | (values > 2**53)).any():
        raise InputError(f"{origin}: {values[odd][0]} is not the number of a city or an item")
    return values.astype(np.int64)


def normalise(cities: Ints, count: int, origin: PathLike) -> Ints:
    """Check that each city comes once; number them from 1 and rotate city 1 to the front."""
    if len(cities) > count and cities[0] == count and cities[-1] != count:
        cities = cities[1:]  # Concorde starts with the number of cities
    if len(cities) == count + 1 and cities[0] == cities[-1]:
        cities = cities[:-1]
    first = 0 if (cities == 0).any() else 1
    known = (cities >= first) & (cities < first + count)
    visits = np.bincount(cities[known] - first, minlength=count)
    faults = {
        "more than once": np.flatnonzero(visits > 1) + first,
        "missing": np.flatnonzero(visits == 0) + first,
        "unknown": cities[~known],
    }
    named = [
        f"city {', '.join(map(str, found[:5]))}{', ...' * (len(found) > 5)} {fault}"
        for fault, found in faults.items()
        if len(found)
    ]
    if named:
        wanted = f"a tour visits each of the cities {first} to {first + count - 1} once"
        raise InputError(f"{origin}: {wanted}, but this has {'; '.join(named)}", "tour")
    return np.roll(cities + (1 - first), -int(cities.argmin()))
