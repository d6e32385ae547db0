"""What a run of digits and marks may mean. All readers of text files take their numbers from here.

The decimal mark is a point or a comma, and the other one may group thousands. So 9,5 has one
meaning, 1,200 has two, and 1,2,3 has none. A file's other numbers often tell which is meant.
"""

import re
from collections.abc import Iterable

ByMark = dict[str, float]  # a number's value, for each decimal mark with which it can be read

_NUMBER = r"""
    [+-]? (?=[{decimal}]?\d)
    (\d* | [1-9]\d?\d? ([{thousands}' ’]\d\d\d)+)
    ([{decimal}]\d*)?
    ([eE][+-]?\d+)?
"""
_NUMBER_WITH = {
    ".": re.compile(_NUMBER.format(decimal=".", thousands=","), re.VERBOSE),
    ",": re.compile(_NUMBER.format(decimal=",", thousands="."), re.VERBOSE),
}


def read_digits(text: str) -> ByMark:
    """The values that a text may have: none, if it is no number."""
    values = {}
    for mark, pattern in _NUMBER_WITH.items():
        if pattern.fullmatch(text):
            without_groups = re.sub(rf"[^-\deE{mark}]", "", text)
            values[mark] = float(without_groups.replace(",", "."))
    return values


def is_ambiguous(values: ByMark) -> bool:
    """Whether the decimal mark matters."""
    return len(set(values.values())) > 1


def sure_marks(numbers: Iterable[ByMark]) -> set[str]:
    """The marks that must be decimal in some of these numbers, as the comma of 9,5 must."""
    return {mark for values in numbers if len(values) == 1 for mark in values}
