"""Numbers as people write them in a cell: 1.234,50 €, 80,- or £ -."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from ...checks import Floats
from .cells import Cell, tidy

_LONGEST = 99  # characters in a number
_NUMBER_WITH_UNIT = re.compile(
    r"""
    ([^\d.,+−(\#-]*)                        # a currency in front, but no sign or bracket
    (?!\b[.,])                              # "Fr.80" is not 0.8
    ([-+\d.,' ’]*\d (?:[eE][+-]?\d+)?)      # the digits, with their marks
    (?:[.,]-?)?                             # "80,-"
    ([^\d%-]*)                              # a unit behind
    """,
    re.VERBOSE,
)
_ACCOUNTING_ZERO = re.compile(r"([^\d.,(#–-]*)[–-]+([^\d.,)–-]*)")  # a dash, as in "£ -"
_FOOTNOTE = re.compile("[¹²³⁰⁴-⁹₀-₉①-⑳]")  # or a power: 80¹ is not 801
_DIGITS = r"[+-]?(\d*|[1-9]\d?\d?([{thousands}' ’]\d\d\d)+)([{decimal}]\d+)?([eE].*)?"
_DIGITS_BY_MARK = {
    ".": re.compile(_DIGITS.format(decimal=".", thousands=",")),
    ",": re.compile(_DIGITS.format(decimal=",", thousands=".")),
}


class Reading(NamedTuple):
    """What a cell may mean as a number. An empty cell is NaN."""

    by_mark: dict[str, float]  # its value for each decimal mark that fits; none if it is no number
    unit: str = ""  # whatever stands beside the digits
    is_dash: bool = False

    @property
    def is_empty(self) -> bool:
        return any(math.isnan(value) for value in self.by_mark.values())

    @property
    def is_ambiguous(self) -> bool:
        """Whether the decimal mark matters, as in 1,200."""
        return len(set(self.by_mark.values())) > 1

    def value(self, mark: str | None) -> float:
        """The value with this decimal mark, or the only one that there is."""
        return self.by_mark.get(mark or ".", next(iter(self.by_mark.values())))


def read_number(cell: Cell) -> Reading:
    if isinstance(cell, float):
        return Reading(dict.fromkeys(".,", cell))
    written = tidy(cell)
    text = unicodedata.normalize("NFKC", written)
    if text.lower() in ("", "nan", "inf"):
        return Reading(dict.fromkeys(".,", float(text or "nan")))
    if len(text) > _LONGEST or _FOOTNOTE.search(written):
        return Reading({})
    if dash := _ACCOUNTING_ZERO.fullmatch(text):
        return Reading(dict.fromkeys(".,", 0.0), "".join(dash.groups()).strip(), is_dash=True)
    found = _NUMBER_WITH_UNIT.fullmatch(text)
    if found is None:
        return Reading({})
    before, digits, after = found.groups()
    by_mark = {}
    for mark, pattern in _DIGITS_BY_MARK.items():
        if pattern.fullmatch(digits):
            by_mark[mark] = float(re.sub(rf"[^-\deE{mark}]", "", digits).replace(",", "."))
    return Reading(by_mark, (before + after).strip())


def is_number(cell: Cell) -> bool:
    reading = read_number(cell)
    return bool(reading.by_mark) and not reading.is_empty and not reading.is_dash


def decimal_mark(readings: Iterable[Reading]) -> str | None:
    """The one mark that is surely decimal in some cells, such as the comma of 9,5."""
    shown = {mark for reading in readings if len(reading.by_mark) == 1 for mark in reading.by_mark}
    return shown.pop() if len(shown) == 1 else None


def plain_numbers(cells: Sequence[Cell], mark: str | None) -> Floats | None:
    """A whole column at once, if it holds only numbers, or only digits and this decimal mark."""
    kinds = set(map(type, cells))
    try:
        if kinds <= {int, float, type(None)}:
            return np.array(cells, dtype=float)
        if kinds != {str}:
            return None
        text = "\t".join(cast(Sequence[str], cells))
        if not re.fullmatch(rf"[0-9\t{mark or ''}]*", text):
            return None
        texts = text.replace(",", ".").split("\t")
        numbers = np.array([text or "nan" for text in texts], dtype=float)
    except (ValueError, OverflowError):  # such as 1.234.567
        return None
    return numbers if len(numbers) == len(cells) else None
