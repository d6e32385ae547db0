"""Numbers and rows of numbers in a text file, with errors that name the line."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import InputError
from ..files import PathLike, read_text

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_INTEGER = re.compile(r"[+-]?\d{1,40}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # 1,234 could be either
_CELL = re.compile(r"([^\d.,+\-−(]*)([-+\d.,' ’]*\d(?:[eE][+-]?\d+)?)(?:[.,]-?)?([^\d%)-]*)")
_FORMS = {
    mark: re.compile(rf"[+-]?(\d*|[1-9]\d?\d?([{other}' ’]\d{{3}})+)([{mark}]\d+)?([eE].*)?")
    for mark, other in (".,", ",.")
}


def readings(cell: Any) -> tuple[str | None, dict[str, float]]:
    """The unit beside a spreadsheet's number, and its value for each decimal mark that fits."""
    text = unicodedata.normalize("NFKC", str(cell)).strip()
    if text in ("", "None", "nan", "<NA>", "inf"):
        return None, dict.fromkeys(".,", np.inf if text == "inf" else np.nan)
    if not (found := _CELL.fullmatch(text if len(text) < 99 else "")):
        return None, {}
    if not isinstance(cell, str):  # a number already, whatever mark it is shown with
        return "", dict.fromkeys(".,", float(text)) if _NUMBER.fullmatch(text) else {}
    fitting = [mark for mark in ".," if _FORMS[mark].fullmatch(found[2])]
    plain = {m: re.sub(rf"[^-\deE{m}]", "", found[2]).replace(",", ".") for m in fitting}
    return (found[1] + found[3]).strip(), {mark: float(plain[mark]) for mark in fitting}


class Section(NamedTuple):
    """The rows under a heading, as a span of the text."""

    start: int
    end: int


class Source:
    """A text file that is being parsed."""

    def __init__(self, path: PathLike) -> None:
        self.path, self.text = path, read_text(path)
        self.numbers_start = 0  # marks in a title or a name say nothing about the numbers

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    def lines(self, section: Section) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, with their numbers."""
        first = self.text.count("\n", 0, section.start) + 1
        for number, line in enumerate(self.text[section.start : section.end].split("\n"), first):
            if line.strip():
                yield number, line

    def line_of(self, section: Section, row: int) -> int:
        return next(islice(self.lines(section), row, None))[0]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that are certainly decimal somewhere in this file."""
        tokens = re.split(r"[\s:=]+", self.text[self.numbers_start :])
        sure = (t for t in tokens if _NUMBER.fullmatch(t) and not _GROUPED.fullmatch(t))
        return {mark for token in sure for mark in ".," if mark in token}

    def number(self, token: str, line: int) -> int | float:
        """One number, with a decimal point or comma."""
        if _INTEGER.fullmatch(token):
            return int(token)
        if not _NUMBER.fullmatch(token):
            raise self.error(line, f"{token[:40]!r} is not a plain number")
        if _GROUPED.fullmatch(token):
            commas = "," in self._decimal_marks
            if ("," in token) != commas or len(self._decimal_marks) == 2:
                fix = "use one decimal mark throughout, and no thousands separators"
                raise self.error(line, f"{token!r} could be a decimal or thousands: {fix}")
        return float(token.replace(",", "."))

    def columns(self, section: Section, legend: tuple[str, ...], quick: bool) -> list[NDArray[Any]]:
        """A section's columns. `quick` lets NumPy try first, if points are surely decimal."""
        block = self.text[section.start : section.end]
        if quick and block and not block.isspace():
            lines = block.split("\n")
            for kind in (np.int64, np.float64):
                try:
                    table = np.loadtxt(lines, dtype=kind, comments=None, ndmin=2)
                except (ValueError, OverflowError):
                    continue
                exact = kind is np.int64 or np.abs(table).max() < 2**53
                if exact and table.shape[1] == len(legend):
                    return list(table.T)
        rows = []
        for line, text in self.lines(section):
            if len(tokens := text.split()) != len(legend):
                found = f"found {text.strip()[:60]!r}"
                raise self.error(line, f"expected {', '.join(legend)} between blanks, {found}")
            rows.append([self.number(token, line) for token in tokens])
        return [np.array([row[k] for row in rows]) for k in range(len(legend))]
