"""Numbers as people write them in a cell: 1.234,50 €, 80,- or £ -."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from .._support.arrays import Floats
from ..formats.digits import ByMark, is_ambiguous, read_digits, sure_marks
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
_NEGATIVE = re.compile(  # as in -€80, € −80, (80.00), 80- or 80 CR, but not the 80,- for 80,00
    r"([^\d(]*)\((.*\d.*)\)(\D*)|(\D*)[−–—-]( ?[^\d.,]{0,4}\d.*)()|()(.*\d ?)(?:[−–—-]|CR)(\D{0,4})"
)
FOOTNOTE = re.compile("[¹²³⁰⁴-⁹₀-₉①-⑳]")  # or a power: 80¹ is not 801


class Reading(NamedTuple):
    """What a cell may mean as a number. An empty cell is NaN."""

    by_mark: ByMark  # empty if it is no number
    unit: str = ""  # whatever stands beside the digits
    is_dash: bool = False

    @property
    def is_empty(self) -> bool:
        return any(math.isnan(value) for value in self.by_mark.values())

    @property
    def is_ambiguous(self) -> bool:
        """Whether the decimal mark matters, as in 1,200."""
        return is_ambiguous(self.by_mark)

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
    if len(text) > _LONGEST or FOOTNOTE.search(written):
        return Reading({})
    if dash := _ACCOUNTING_ZERO.fullmatch(text):
        return Reading(dict.fromkeys(".,", 0.0), "".join(dash.groups()).strip(), is_dash=True)
    if negative := _NEGATIVE.fullmatch(text):
        size = _read_text("".join(part for part in negative.groups() if part))
        return Reading({mark: -value for mark, value in size.by_mark.items()}, size.unit)
    return _read_text(text)


def _read_text(text: str) -> Reading:
    found = _NUMBER_WITH_UNIT.fullmatch(text)
    if found is None:
        return Reading({})
    before, digits, after = found.groups()
    return Reading(read_digits(digits), (before + after).strip())


def is_number(cell: Cell) -> bool:
    reading = read_number(cell)
    return bool(reading.by_mark) and not reading.is_empty and not reading.is_dash


def decimal_mark(readings: Iterable[Reading]) -> str | None:
    """The one mark that is surely decimal in some cells, such as the comma of 9,5."""
    shown = sure_marks(reading.by_mark for reading in readings)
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
