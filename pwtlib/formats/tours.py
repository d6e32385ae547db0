"""Tours in any of the usual layouts, recognised by their content."""

import os
import re
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..checks import InputError, Ints
from ..files import PathLike, read_text

_SEPARATORS = re.compile(r"[\s,;]+")
_WHOLE = re.compile(r"\+?\d{1,18}(\.0*)?|-1", re.ASCII)
_TITLE = re.compile(r"\s*[#%]|.*[^\W\d_]")  # a comment, or a line with a letter

Rows = list[list[int]]


class TourFile(NamedTuple):
    """A tour from city 1, and the packing if the file is a competition solution."""

    cities: Ints
    item_ids: list[int] | None = None
    bits: list[int] | None = None


def load_tour(tour: Any, count: int) -> TourFile:
    """A tour of `count` cities, from a path or a sequence."""
    if isinstance(tour, str | os.PathLike):
        return _read(tour, count)
    return TourFile(_normalise(checks.integers("tour", tour), count, "tour"))


def tour_text(cities: Ints) -> str:
    """A tour in TSPLIB's layout."""
    head = ["TYPE : TOUR", f"DIMENSION : {len(cities)}", "TOUR_SECTION"]
    return "\n".join([*head, *map(str, cities.tolist()), "-1", "EOF", ""])


def _read(path: PathLike, count: int) -> TourFile:
    text = read_text(path)
    if re.search(r"NODE[_ ]COORD|ITEMS[_ ]SECTION", text[:4000], re.IGNORECASE):
        raise InputError(f"{path}: this is an instance, not a tour")
    start = re.search(r"TOUR[_ ]+SECTION[ \t]*:?", text, re.IGNORECASE)
    lines = list(enumerate(text.split("\n"), 1))
    if start:
        first = text.count("\n", 0, start.end()) + 1
        lines = list(enumerate(text[start.end() :].split("\n"), first))
    lines = [(number, line) for number, line in lines if line.strip(" \t,;\x1a\xa0")]
    if lines and lines[-1][1].strip().upper() == "EOF":
        lines.pop()
    if not start:
        titles = next(
            (k for k, (_, line) in enumerate(lines) if not _TITLE.match(line)), len(lines)
        )
        lines = lines[titles:]

    if not lines:
        raise InputError(f"{path}: it holds no tour")
    if lines[0][1].lstrip().startswith("["):
        lists = _bracketed(path, lines)
        packed = lists[1] if len(lists) == 2 else None
        return TourFile(_normalise(lists[0], count, path), item_ids=packed)
    rows = [_row(path, *line) for line in lines]
    if (
        len(rows) > 1
        and len(rows[0]) == 2
        and all(len(row) == 3 for row in rows[1:])
        and rows[0][0] == rows[0][1]
    ):
        return TourFile(_normalise(_chain(path, lines, rows), count, path))
    if len(rows) > 1 and len(rows[0]) in (count, count + 1) and set(rows[1]) <= {0, 1}:
        if len(rows) > 2:
            raise InputError(f"{path}, line {lines[2][0]}: more than one solution; keep one")
        return TourFile(_normalise(rows[0], count, path), bits=rows[1])
    cities = [city for row in rows for city in row]
    while cities and cities[-1] == -1:
        cities.pop()
    return TourFile(_normalise(cities, count, path))


def _row(path: PathLike, number: int, line: str) -> list[int]:
    tokens = [token for token in _SEPARATORS.split(line) if token]
    for token in tokens:
        if not _WHOLE.fullmatch(token):
            raise InputError(f"{path}, line {number}: {token[:40]!r} is not a whole number")
    return [int(token.partition(".")[0]) for token in tokens]


def _bracketed(path: PathLike, lines: list[tuple[int, str]]) -> Rows:
    """[the tour] [the packed items]"""
    text = "\n".join(line for _, line in lines)
    if not re.fullmatch(r"(\s*\[[^\[\]]*\]){1,2}\s*", text):
        layout = "expected [the tour], then at most [the packed items]"
        raise InputError(f"{path}, line {lines[0][0]}: {layout}")
    return [
        _row(path, lines[text.count("\n", 0, found.start())][0], found[1])
        for found in re.finditer(r"\[([^\]]*)\]", text)
    ]


def _chain(path: PathLike, lines: list[tuple[int, str]], rows: Rows) -> list[int]:
    """The cities of linkern's list of edges."""
    edges = rows[1:]
    for (number, _), edge, following in zip(lines[1:], edges, edges[1:] + edges[:1]):
        if edge[1] != following[0]:
            cause = f"this edge ends at {edge[1]}, but the next starts at {following[0]}"
            raise InputError(f"{path}, line {number}: {cause}")
    return [edge[0] for edge in edges]


def _normalise(listed: Any, count: int, origin: PathLike) -> Ints:
    """Check that each city comes once; number them from 1 and rotate city 1 to the front."""
    cities = np.array(listed, dtype=np.int64)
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
