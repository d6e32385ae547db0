"""Numbers as people write them in a cell: 1.234,50 €, 80,- or £ -."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple, cast

import numpy as np

from .._support.arrays import Floats
from ..formats.digits import ByMark, read_digits, sure_marks
from .sheet import Cell, tidy
from .vocabulary import Role, split_at_per

_NUMBER = re.compile(
    r"""
    ( [^\d.,(+−–—-]* (?: (?<=[^\W\d]) \.\ ? )? )    # a unit in front, such as € or Rs.
    ( \+? [\d.,' ’]* \d (?:[eE][+-]?\d+)? )          # the digits, with their marks
    (?: [.,/]- | [.,] )?                            # as in 80,-
    ( (?: [^\d–—−-] | \d+\ ?[^\W\d] )* )             # a unit behind, such as t or €/100 kg
    """,
    re.VERBOSE,
)
_DASH = re.compile(r"([^\d–—-]{0,4})[–—-]+([^\d–—-]{0,4})")
_RAISED = re.compile("[¹²³⁰⁴-⁹₀-₉①-⑳]")  # a footnote or a power: 80¹ is not 801


class Reading(NamedTuple):
    """What a cell may mean as a number from 0 up."""

    by_mark: ByMark  # empty if it is none
    unit: str = ""  # whatever stands beside the digits
    is_dash: bool = False


def read_number(cell: Cell, role: Role) -> Reading:
    """Beside its digits, a number may have one of the role's units, and be "per" anything."""
    if isinstance(cell, float | Decimal):
        return Reading(dict.fromkeys(".,", float(cell)) if float(cell) >= 0 else {})
    text = tidy(cell)
    if len(text) > 99 or _RAISED.search(text):
        return Reading({})
    text = unicodedata.normalize("NFKC", text)
    if found := _NUMBER.fullmatch(text):
        reading = Reading(read_digits(found[2]), f"{found[1]} {found[3]}".strip())
    elif found := _DASH.fullmatch(text):
        reading = Reading(dict.fromkeys(".,", 0.0), f"{found[1]} {found[2]}".strip(), is_dash=True)
    else:
        return Reading({})
    return reading if is_unit(reading.unit, role) else Reading({})


def is_unit(text: str, role: Role) -> bool:
    if not text:
        return True
    before, per = split_at_per(text)
    has_other_signs = re.sub(r"[. ]", "", text).casefold() != "".join(before + per)
    return all(word in role.units for word in before) and not has_other_signs


def decimal_mark(readings: Iterable[Reading]) -> str | None:
    """The one mark that is surely decimal in some cells, such as the comma of 9,5."""
    shown = sure_marks(reading.by_mark for reading in readings)
    return shown.pop() if len(shown) == 1 else None


def plain_numbers(cells: Sequence[Cell], mark: str | None) -> Floats | None:
    """A whole column at once, if it holds only numbers, or only digits and this decimal mark."""
    kinds = set(map(type, cells))
    with suppress(ValueError, OverflowError):  # such as 1.234.567
        if kinds <= {int, float, type(None)}:
            numbers = np.array(cells, dtype=float)
            return np.where(numbers >= 0, numbers, np.nan)
        text = "\t".join(cast(Sequence[str], cells)) if kinds == {str} else "?"
        if re.fullmatch(rf"[0-9\t{mark or ''}]*", text) and text.count("\t") < len(cells):
            return np.array([one or "nan" for one in text.replace(",", ".").split("\t")], float)
    return None
