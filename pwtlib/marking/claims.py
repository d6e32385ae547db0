"""The time and profit that NAME.f claims for each solution, and which true values they match."""

import re
from typing import NamedTuple

import numpy as np

from .._support.arrays import Bools, Floats, Ints
from .._support.text_files import PathLike, read_text
from ..formats.digits import read_digits

_NOISE = 1e-9  # sums that are taken in another order differ by less than this share
_LARGEST = 1e100  # so that no area overflows
_WRAPPING = re.compile(r"np\.\w+|[][()\"']")


class Claims(NamedTuple):
    """A row for each line of the file, with a time and a profit. A damaged line has NaN."""

    values: Floats
    last_digits: Floats  # what 1 in the last printed place is worth
    faults: dict[int, str]  # of the damaged lines, by their rows, from 0

    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest value that give each claim, if rounded or cut off."""
        noise = _NOISE * np.abs(self.values)
        below_the_next = np.nextafter(self.values + self.last_digits - noise, -np.inf)
        low = self.values - self.last_digits / 2 - noise
        return low, np.maximum(below_the_next, self.values + noise)


def read_claims(path: PathLike) -> tuple[Claims, list[str]]:
    """Two numbers a line, between blanks, commas or semicolons; and notes on the file."""
    pairs: list[list[tuple[float, float]]] = []
    faults = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        text = _WRAPPING.sub(" ", line).strip()
        words = [word.strip(",") for word in re.split(r"[\s;]+", text) if word.strip(",")]
        if len(words) == 1:
            words = words[0].split(",")
        is_number = [bool(read_digits(word)) or word.lower() in ("nan", "inf") for word in words]
        if text.startswith("#") or not any(is_number) or (not pairs and not is_number[0]):
            continue  # a title
        if number == 1 and text == "0,1":
            continue  # pandas' titles for two columns without names
        try:
            if len(words) != 2:
                raise ValueError(f"it should have 2 entries, and has {len(words)}")
            pairs.append([_value_and_last_digit(word) for word in words])
        except ValueError as error:
            faults[len(pairs)] = f"Line {number} of the .f file is no time and profit: {error}."
            pairs.append([(np.nan, np.nan)] * 2)
    values, last_digits = np.reshape(pairs, (-1, 2, 2)).transpose(2, 0, 1)
    is_negated = (values < 0).any(axis=0) & ~(values > 0).any(axis=0)
    note = "the .f file negates a column, as for minimising: its sign is ignored"
    claims = Claims(np.where(is_negated, -values, values), last_digits, faults)
    return claims, [note] if is_negated.any() else []


def _value_and_last_digit(word: str) -> tuple[float, float]:
    parts = re.fullmatch(r"[+-]?(?=[.,]?[0-9])[0-9]*[.,]?([0-9]*)(?:[eE]([+-]?[0-9]{1,9}))?", word)
    if not parts or abs(value := float(word.replace(",", "."))) > _LARGEST:
        raise ValueError(f"{word[:40]!r} is not an ordinary number")
    last_digit = float(f"1e{int(parts[2] or 0) - len(parts[1])}")
    return value, last_digit if value else min(last_digit, 1)  # 0e9 says no more than 0


def match(values: Floats, places: Ints, claims: Claims) -> Ints:
    """For each row of values, the place of a claim that agrees with it, or -1. None serves twice.

    A row's claim is in its own place, unless another order explains more rows.
    """
    low, high = claims.bounds()
    has_line = places < len(low)
    own = np.where(has_line, places, 0)
    in_place = np.where(has_line & _within(values, low[own], high[own]), places, -1)
    if in_place.min() >= 0:
        return in_place
    anywhere = _match_in_any_order(values, low, high)
    return anywhere if (anywhere >= 0).sum() > (in_place >= 0).sum() else in_place


def _match_in_any_order(values: Floats, low: Floats, high: Floats) -> Ints:
    """Greedy, as for intervals: the claim that ends first takes the least row that is left.

    No claim is compared with all rows. Equal claims go together. Bisection finds the rows within
    their range of times and those within their range of profits, and we search the shorter list.
    """
    equal_claims: dict[tuple[float, ...], list[int]] = {}
    for place in np.flatnonzero(~np.isnan(low[:, 0])).tolist():
        equal_claims.setdefault((*high[place].tolist(), *low[place].tolist()), []).append(place)
    windows = []
    for column in (0, 1):
        order = np.lexsort((values[:, 1 - column], values[:, column]))
        starts = np.searchsorted(values[order, column], low[:, column], "left")
        ends = np.searchsorted(values[order, column], high[:, column], "right")
        windows.append((order, starts, ends))
    matched = np.full(len(values), -1)
    for _, places in sorted(equal_claims.items()):
        first = places[0]
        near = min((order[starts[first] : ends[first]] for order, starts, ends in windows), key=len)
        if len(near):
            rows = near[(matched[near] < 0) & _within(values[near], low[first], high[first])]
            matched[rows[: len(places)]] = places[: len(rows)]
    return matched


def _within(values: Floats, low: Floats, high: Floats) -> Bools:
    return np.asarray(((low <= values) & (values <= high)).all(axis=1))
