"""The lines of whole numbers in a tour or solution file, without titles, comments and labels."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .arrays import Ints
from .checks import MAX_COUNT, InputError
from .digits import read_digits
from .text_files import PathLike, read_text

_HAS_WORDS = re.compile(r"^[eE]|[^0-9 \[\].eE+-]")
_LABEL_AND_REST = re.compile(r"(.*[:=]|[^\d\[+-]*)(.*)")
_LIST = re.compile(r"\[[^\[\]]*\]")
_ABOUT_A_PACKING = re.compile(r"item|pack|pick|plan|select", re.IGNORECASE)
_NUMPY_WRAPPING = re.compile(r"array\(|np\.\w+\(|dtype=.*")
_TO_BLANKS = {c: " " for c in range(0x3001) if chr(c).isspace() or chr(c) in ",;()\"'`\x1a"}


class Line(NamedTuple):
    """A line of whole numbers, or a list in brackets."""

    number: int  # in the file, from 1
    values: Ints
    bracketed: bool


def read_lines(path: PathLike, n_cities: int) -> Iterator[Line]:
    """Each line in turn. The number of cities helps to tell a labelled tour from a title."""
    has_started = False
    for number, line in enumerate(re.finditer(r".*\n?", _body(path)), 1):
        text = _numbers_in(line[0], n_cities, has_started)
        origin = f"{path}, line {number}"
        if text.count("[") != text.count("]"):
            raise InputError(f"{origin}: expected each [ to have its ]")
        for part in filter(str.strip, text.split("]")):
            has_started = True
            yield Line(number, _integers(part.replace("[", " "), origin), "[" in part)


def _body(path: PathLike) -> str:
    """The text after any TSPLIB header, with each list on one line. Line numbers are kept."""
    text = read_text(path)
    if re.search(r"NODE[_ ]COORD|ITEMS[_ ]SECTION", text[:4000], re.IGNORECASE):
        raise InputError(f"{path}: this is an instance, not a tour")
    if "True" in text or "False" in text:  # a printed list of booleans
        text = re.sub(r"(np\.)?\b(True|False)_?\b", lambda word: str(int(word[2] == "True")), text)
    if start := re.search(r"TOUR[_ ]+SECTION[ \t]*:?", text[: 2**20], re.IGNORECASE):
        text = "\n" * text.count("\n", 0, start.end()) + text[start.end() :]
    return _LIST.sub(lambda found: found[0].replace("\n", " ") + "\n" * found[0].count("\n"), text)


def _numbers_in(line: str, n_cities: int, has_started: bool) -> str:
    """The part of a line that should hold numbers: nothing, for a title or a comment."""
    text = line.translate(_TO_BLANKS).strip()
    if not _HAS_WORDS.search(text):
        return text
    if re.match(r"\s*[#%]", line):
        return ""
    label, rest = _LABEL_AND_REST.findall(_NUMPY_WRAPPING.sub("", line).translate(_TO_BLANKS))[0]
    follows_a_tour = has_started and (not label or _ABOUT_A_PACKING.search(label))
    return str(rest) if follows_a_tour or _could_be_a_tour(rest, n_cities) else ""


def _could_be_a_tour(text: str, n_cities: int) -> bool:
    has_enough = len(text.split(None, n_cities)) >= n_cities > 1
    too_many_digits = rf"(?<![.+\d])\d{{{len(str(n_cities))}}}\d"
    return has_enough and not re.search(rf"[a-df-z]|{too_many_digits}", text)


def _is_a_count(word: str) -> bool:
    """Such as 7, 7.0 or 7e+00, or the -1 that ends a tour."""
    return word == "-1" or (word.isascii() and word[0] != "-" and "." in read_digits(word))


def _integers(text: str, origin: str) -> Ints:
    if re.search("[^0-9 ]", text):
        for word in dict.fromkeys(text.split()):
            if not _is_a_count(word):
                raise InputError(f"{origin}: {word[:40]!r} is not a whole number")
    values = np.fromstring(text.strip(), sep=" ")
    if len(values) > MAX_COUNT:
        raise InputError(f"{origin}: more than the limit of {MAX_COUNT:,} numbers")
    is_odd = (values != np.floor(values)) | (values > 2**53)
    if is_odd.any():
        raise InputError(f"{origin}: {values[is_odd][0]} is not the number of a city or an item")
    return values.astype(np.int64)
