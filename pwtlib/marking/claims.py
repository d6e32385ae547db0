"""Compare the time and profit that NAME.f claims for each solution with the true ones.

Where they differ, we score the solutions again with each of the usual mistakes, and name the one
that gives the student's numbers.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .._support.arrays import Bools, Floats
from .._support.checks import InputError
from .._support.digits import read_digits
from .._support.geometry import leg_lengths, length
from .._support.text_files import PathLike, read_text
from ..evaluation import evaluate
from ..problem import Instance
from .findings import Finding
from .rows import Row

_NOISE = 1e-9  # sums that are taken in another order differ by less than this share
_WRAPPING = re.compile(r"np\.\w+|[][()\"']")
_MISTAKES = {
    "unrounded": "The claimed times come from distances that are not rounded. {rule}",
    "nearest": "The claimed times come from distances that are rounded to the nearest. {rule}",
    "no-return": "The claimed times leave out the way home. Add the leg from the last city back to "
    "the first, driven with the full load.",
}
_RULES = {
    "CEIL_2D": "This instance is CEIL_2D: round each distance up, as math.ceil does.",
    "EUC_2D": "This instance is EUC_2D: round each distance to the nearest whole number.",
}


class Claims(NamedTuple):
    """A row for each line of the file, with a time and a profit."""

    values: Floats
    last_digits: Floats  # what 1 in the last printed place is worth


class _Scoring(NamedTuple):
    """The valid rows' times and profits, as they come out with some mistakes."""

    mistakes: tuple[str, ...]
    values: Floats


def read_claims(path: PathLike) -> Claims:
    """Two numbers a line, between blanks, commas or semicolons. Lines without digits are titles."""
    pairs: list[list[Decimal]] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        text = _WRAPPING.sub(" ", line).strip()
        words = [word.strip(",") for word in re.split(r"[\s;]+", text) if word.strip(",")]
        if len(words) == 1:
            words = words[0].split(",")
        is_number = [word.isascii() and bool(read_digits(word)) for word in words]
        if text.startswith("#") or not any(is_number) or (not pairs and not is_number[0]):
            continue
        if is_number != [True, True] or max(len(re.findall("[.,]", word)) for word in words) > 1:
            raise InputError(f"{path}, line {number}: expected a time and a profit: {line[:60]!r}")
        pairs.append([Decimal(word.replace(",", ".")) for word in words])
    values = [[float(number) for number in pair] for pair in pairs]
    digits = [[float(f"1e{number.as_tuple().exponent}") for number in pair] for pair in pairs]
    return Claims(np.reshape(values, (-1, 2)), np.reshape(digits, (-1, 2)))


def compare(instance: Instance, rows: list[Row], claims: Claims) -> tuple[list[Finding], list[str]]:
    """The findings, and notes on what was unusual but harmless. Invalid rows are not compared."""
    findings = []
    if len(claims.values) != len(rows):
        counts = f"The .f file has {len(claims.values)} rows for {len(rows)} solutions."
        fix = "Write both files from the same list, a line for each solution."
        findings.append(Finding("claims-differ", [], f"{counts} {fix}"))
    valid = [row for row in rows if row.is_valid]
    if not valid or not len(claims.values):
        return findings, []

    truth = np.array([(row.time, row.profit) for row in valid], dtype=float)
    claims, notes = _as_time_and_profit(claims, truth)
    matching = _Matching(valid, claims)
    matching.match(truth)
    if matching.open_rows():
        findings += _mistakes_that_explain(instance, valid, truth, matching)
    if matching.is_shuffled and len(claims.values) == len(rows):
        notes.append("the .f file lists the solutions in another order")
    if left := matching.open_rows():
        findings.append(_unexplained(left, claims))
    return findings, notes


def _agree(claims: Claims, values: Floats) -> Bools:
    """By solution, claim and column: whether rounding or cutting off digits gives the claim."""
    error = values[:, None] - claims.values
    noise = _NOISE * np.abs(values[:, None])
    agree: Bools = (-claims.last_digits / 2 - noise <= error) & (
        (error < claims.last_digits - noise) | (error <= noise)
    )
    return agree


def _as_time_and_profit(claims: Claims, truth: Floats) -> tuple[Claims, list[str]]:
    """Undo a negation, and a swap of the columns. Profits tell, as no mistake changes them."""
    notes = []
    if (claims.values < 0).any():
        is_negated = (claims.values <= 0).all(axis=0)
        claims = claims._replace(values=np.where(is_negated, -claims.values, claims.values))
        if is_negated.any():
            notes.append("the .f file negates a column, as for minimising: its sign is ignored")
    swapped = Claims(claims.values[:, ::-1], claims.last_digits[:, ::-1])
    as_given, as_swapped = (
        _agree(one, truth)[..., 1].any(axis=1).sum() for one in (claims, swapped)
    )
    if as_swapped > as_given:
        return swapped, [*notes, "the .f file has the profit first, and then the time"]
    return claims, notes


class _Matching:
    """Gives each valid row a claim that agrees with it, and no claim to two rows."""

    def __init__(self, valid: list[Row], claims: Claims) -> None:
        self.is_shuffled = False
        self._valid = valid
        self._claims = claims
        self._is_open = np.ones(len(valid), dtype=bool)
        self._is_free = np.ones(len(claims.values), dtype=bool)

    def open_rows(self) -> list[Row]:
        return [row for row, is_open in zip(self._valid, self._is_open) if is_open]

    def could_match(self, values: Floats) -> int:
        return int(self._fits(values)[self._is_open].any(axis=1).sum())

    def match(self, values: Floats) -> list[int]:
        """Match the open rows that these values explain, and return their numbers."""
        fits, matched = self._fits(values), []
        for in_own_place in (True, False):
            for k in np.flatnonzero(self._is_open).tolist():
                number = self._valid[k].number
                places = np.flatnonzero(fits[k] & self._is_free).tolist()
                if in_own_place:
                    places = [place for place in places if place == number - 1]
                if places:
                    self._is_open[k] = self._is_free[places[0]] = False
                    self.is_shuffled |= not in_own_place
                    matched.append(number)
        return sorted(matched)

    def _fits(self, values: Floats) -> Bools:
        fits: Bools = _agree(self._claims, values).all(axis=2) & self._is_free
        return fits


def _mistakes_that_explain(
    instance: Instance, valid: list[Row], truth: Floats, matching: _Matching
) -> list[Finding]:
    """A program makes the same mistake on every row, so the one that explains most goes first."""
    rows_of: dict[str, list[int]] = {}
    scorings = list(_mistaken_scorings(instance, valid, truth))
    for scoring in sorted(scorings, key=lambda scoring: -matching.could_match(scoring.values)):
        if numbers := matching.match(scoring.values):
            for mistake in scoring.mistakes:
                rows_of.setdefault(mistake, []).extend(numbers)
    rule = _RULES.get(instance.metric or "", "")
    return [
        Finding(kind, sorted(numbers), _MISTAKES[kind].format(rule=rule))
        for kind, numbers in rows_of.items()
    ]


def _mistaken_scorings(instance: Instance, valid: list[Row], truth: Floats) -> Iterator[_Scoring]:
    """Each wrong rounding, each with and without the way home."""
    packings = np.array([row.packing for row in valid])
    tours = np.array([row.tour for row in valid])
    last_paces = instance.law.empty + instance.law.increase(0, packings @ instance.units)
    points = instance.coordinates
    if points is None:
        home = np.column_stack([instance.distances[-1] * last_paces, 0 * last_paces])
        yield _Scoring(("no-return",), truth - home)
        return
    dx, dy = (points[tours[:, -1] - 1] - points[0]).T
    roundings = {(): instance.metric, ("unrounded",): None, ("nearest",): "EUC_2D"}
    for mistakes, metric in roundings.items():
        changed = instance.replace(distances=leg_lengths(points, metric), metric=metric)
        times = np.asarray(evaluate(changed, packings, tours).time)
        home = last_paces * length(dx, dy, metric == "CEIL_2D", metric == "EUC_2D")
        yield _Scoring(mistakes, np.column_stack([times, truth[:, 1]]))
        yield _Scoring((*mistakes, "no-return"), np.column_stack([times - home, truth[:, 1]]))


def _unexplained(rows: list[Row], claims: Claims) -> Finding:
    first = rows[0]
    message = f"Row {first.number} has a time of {first.time:.10g} and a profit of "
    message += f"{first.profit:.10g}, "
    if first.number <= len(claims.values):
        time, profit = claims.values[first.number - 1]
        message += f"but the .f file says {time:.10g} and {profit:.10g}. "
    else:
        message += "which the .f file does not have. "
    message += "Score each solution again just before you write it. If they still differ, check "
    message += "that an item is aboard from its own city on, and compare with pwt.evaluate."
    return Finding("claims-differ", [row.number for row in rows], message)
