"""The sections of a .ttp file as columns of numbers, with errors that name the line."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from .._support.arrays import Numbers
from .._support.checks import InputError
from .._support.text_files import PathLike, read_text
from .digits import is_ambiguous, read_digits, sure_marks

Section: TypeAlias = "slice[int, int]"  # of a file's text

_INTEGER = re.compile(r"[+-]?\d{1,40}", re.ASCII)
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


class TextFile:
    """A text file that is being parsed."""

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self.text = read_text(path)
        self.title_lines = 0  # marks in a title or a name say nothing about the numbers

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    def lines(self, section: Section) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, with their numbers."""
        first = self.text.count("\n", 0, section.start) + 1
        for number, line in enumerate(self.text[section].split("\n"), first):
            if line.strip():
                yield number, line

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that are certainly decimal somewhere in this file."""
        tokens = re.split(r"[\s:=]+", self.text.split("\n", self.title_lines)[-1])
        return sure_marks(read_digits(token) for token in tokens if _is_plain(token))

    def number(self, token: str, line: int) -> int | float:
        """One number, with a decimal point or comma."""
        if _INTEGER.fullmatch(token):
            return int(token)
        values = read_digits(token) if _is_plain(token) else {}
        if not values:
            raise self.error(line, f"{token[:40]!r} is not a plain number")
        mark = "," if "," in token else "."
        if is_ambiguous(values) and (self._decimal_marks or {"."}) != {mark}:
            fix = "use one decimal mark throughout, and no thousands separators"
            raise self.error(line, f"{token!r} could be a decimal or thousands: {fix}")
        return values[mark]

    def columns(self, section: Section, legend: tuple[str, ...], quick: bool) -> list[Numbers]:
        """A section's columns. `quick` lets NumPy try first, if points are surely decimal."""
        table = _plain_table(self.text[section].strip()) if quick else None
        if table is not None and table.shape[1] == len(legend):
            return list(table.T)
        rows = []
        for line, text in self.lines(section):
            if len(tokens := text.split()) != len(legend):
                found = f"found {text.strip()[:60]!r}"
                raise self.error(line, f"expected {', '.join(legend)} between blanks, {found}")
            rows.append([self.number(token, line) for token in tokens])
        return [np.array([row[k] for row in rows]) for k in range(len(legend))]


def _is_plain(token: str) -> bool:
    """A .ttp file groups no thousands, so a number has one mark at most."""
    return token.isascii() and "'" not in token and token.count(".") + token.count(",") <= 1


def _plain_table(text: str) -> Numbers | None:
    """Rows of plain numbers, read by NumPy, or None if it cannot read them exactly.

    The text decides between integers and floats. Trying integers first is not safe: NumPy before
    2.3 reads 0.25 as the integer 0.
    """
    if not text:
        return None
    outline = text.encode().translate(_DIGITS_AS_ZEROS)
    only_integers = not outline.translate(None, b"0+- \t\n") and b"0" * 19 not in outline
    kind = "int64" if only_integers else "float64"
    try:
        table: Numbers = np.loadtxt(text.split("\n"), dtype=kind, comments=None, ndmin=2)
    except ValueError:
        return None
    return table if only_integers or np.abs(table).max() < 2**53 else None
