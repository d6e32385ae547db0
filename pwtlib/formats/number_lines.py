"""The lines of whole numbers in a tour or solution file, without titles, comments and labels.

The grammar, in which `?` marks what may be left out::

    file    = header?  line ...          a TSPLIB header ends at TOUR_SECTION
    line    = label?  numbers  comment?  or anything else, which is a title and is skipped
    label   = words, up to the last : or =, or else up to the first number
    numbers = whole numbers, between blanks, commas or semicolons; or lists of them in [ ], which
              may run over several lines, and may be wrapped as NumPy prints them
    comment = from # to the end of the line. A line that starts with # or % is one too

Numbers without a label count anywhere after the first tour. Behind a label they count only if they
could be a tour, or if the label says that they are a packing and nothing else, as "Items:" does.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._support.arrays import Ints
from .._support.checks import MAX_COUNT, InputError
from .._support.text_files import PathLike, read_text
from .digits import read_digits

_HAS_WORDS = re.compile(r"^[eE]|^---|[^0-9 \[\].eE+-]")
_LABEL_AND_REST = re.compile(r"(.*[:=]|\s*---.*|[^\d\[+-]*)(.*)")
_COMMENT = re.compile(r"^\s*[#%].*|(?<=[\d\]])\s+#(?!\d).*")  # not the # of "Route #1:"
_LIST = re.compile(r"\[[^\[\]]*\]")
_PACKING_WORDS = set(
    "item items pack packed packing pick picked picking plan select selected selection "
    "knapsack".split()
)
_FILLER_WORDS = set("best bits final id ids list the vector".split())
_NUMPY_WRAPPING = re.compile(r"array\(|np\.\w+\(|dtype=.*")
_TO_BLANKS = {c: " " for c in range(0x3001) if chr(c).isspace() or chr(c) in ",;()\"'`\x1a"}
# Bits show in three entries of 0 or 1, in digits that make no id, or where a file is cut off.
_SHOWS_BITS = re.compile(
    r"^[ \t]*(([01][ \t,;]+){2}[01]\b|(0[01]|[01]{16})[01]*[ \t]*$|[01]( [01])? ?\Z)", re.MULTILINE
)


class Line(NamedTuple):
    """A line of whole numbers, or a list in brackets."""

    number: int  # in the file, from 1
    values: Ints
    bracketed: bool
    is_bits: bool = False  # for certain, so that it is no list of ids
    fault: str = ""  # why it has no values
    label: str = ""  # the words before its numbers

    def is_labelled_a_packing(self) -> bool:
        return _names_a_packing(self.label)

    def repeats(self, tour: "Line") -> bool:
        """Whether it has a tour's label and its numbers, in any order. Then it is a tour too."""
        if not self.label or re.sub(r"\d", "", self.label) != re.sub(r"\d", "", tour.label):
            return False
        return np.array_equal(np.sort(self.values), np.sort(tour.values))


def read_lines(path: PathLike, n_cities: int, may_hold_bits: bool = False) -> Iterator[Line]:
    """Each line in turn, or an InputError at the first that is damaged."""
    for line in lines_in(read_body(path), n_cities, may_hold_bits):
        if line.fault:
            raise InputError(f"{path}, line {line.number}: {line.fault}")
        yield line


def lines_in(body: str, n_cities: int, may_hold_bits: bool) -> Iterator[Line]:
    """Each line, damaged or not. The number of cities helps to tell a labelled tour from a title.

    In a file that shows bits anywhere, even a lone 1 is a bit, and not item 1.
    """
    among_bits = may_hold_bits and _SHOWS_BITS.search(body)
    has_started = False
    for number, line in enumerate(re.finditer(r".*\n?", body), 1):
        label, text = _label_and_numbers(line[0], n_cities, has_started)
        is_open = text.count("[") != text.count("]")
        for part in filter(str.strip, [text] if is_open else text.split("]")):
            has_started = True
            try:
                if is_open:
                    raise InputError("expected each [ to have its ]")
                if label and len(part.split()) == 1 and "[" not in part and _names_a_packing(label):
                    _refuse_unless_bits(part.strip())
                if among_bits and (bits := _bits(part)) is not None:
                    yield Line(number, bits, bracketed=False, is_bits=True, label=label)
                else:
                    yield Line(number, _integers(part.replace("[", " ")), "[" in part, label=label)
            except InputError as error:
                yield Line(
                    number, np.empty(0, np.int64), "[" in part, fault=str(error), label=label
                )


def read_body(path: PathLike) -> str:
    """The text after any TSPLIB header, with each list on one line. Line numbers are kept."""
    text = read_text(path)
    if re.search(r"NODE[_ ]COORD|ITEMS[_ ]SECTION", text[:4000], re.IGNORECASE):
        raise InputError(f"{path}: this is an instance, not a tour")
    if "True" in text or "False" in text:  # a printed list of booleans
        text = re.sub(r"(np\.)?\b(True|False)_?\b", lambda word: str(int(word[2] == "True")), text)
    if start := re.search(r"TOUR[_ ]+SECTION[ \t]*:?", text[: 2**20], re.IGNORECASE):
        text = "\n" * text.count("\n", 0, start.end()) + text[start.end() :]
    return _LIST.sub(lambda found: found[0].replace("\n", " ") + "\n" * found[0].count("\n"), text)


def _label_and_numbers(line: str, n_cities: int, has_started: bool) -> tuple[str, str]:
    """A line's label, and the part that should hold numbers. In a title, that is empty."""
    text = line.translate(_TO_BLANKS).strip()
    if not _HAS_WORDS.search(text):
        return "", text
    text = _NUMPY_WRAPPING.sub("", _COMMENT.sub("", line)).translate(_TO_BLANKS)
    label, rest = _LABEL_AND_REST.findall(text)[0]
    follows_a_tour = has_started and (not label or _names_a_packing(label))
    return (label, rest) if follows_a_tour or _could_be_a_tour(rest, n_cities) else (label, "")


def _names_a_packing(label: str) -> bool:
    """As "Picking plan:" does, and "Items not picked:" or "Item weights:" do not."""
    words = set(re.findall("[A-Z]?[a-z]+|[A-Z]+", label))
    meaningful = {word.lower() for word in words} - _FILLER_WORDS
    return bool(meaningful) and meaningful <= _PACKING_WORDS


def _refuse_unless_bits(word: str) -> None:
    """A lone number behind "Items picked:" may be their number, or their weight."""
    if not re.fullmatch("0[01]+|[01]{16,}", word):
        raise InputError(
            f"{word[:40]} could be an item or a count: write a packing as [{word[:40]}]"
        )


def _could_be_a_tour(text: str, n_cities: int) -> bool:
    has_enough = len(text.split(None, n_cities)) >= n_cities > 1
    too_many_digits = rf"(?<![.+\d])\d{{{len(str(n_cities))}}}\d"
    return has_enough and not re.search(rf"[a-df-z]|{too_many_digits}", text)


def _is_a_count(word: str) -> bool:
    """Such as 7, 7.0, 7e+00 or the -0. that rounding leaves, or the -1 that ends a tour."""
    return word == "-1" or (word.isascii() and read_digits(word).get(".", -1) >= 0)


def _bits(text: str) -> Ints | None:
    """Nothing but 0 and 1, with blanks between all of them or between none."""
    digits = text.replace(" ", "")
    if re.fullmatch("[01]+", digits) and len(text.split()) in (1, len(digits)):
        return np.frombuffer(digits.encode(), np.uint8).astype(np.int64) - ord("0")
    return None


def _integers(text: str) -> Ints:
    if re.fullmatch("[0-9 ]{1,15}", text):  # a tour often has a short line for each city
        return np.array(list(map(int, text.split())), np.int64)
    if re.search("[^0-9 ]", text):
        for word in dict.fromkeys(text.split()):
            if not _is_a_count(word):
                raise InputError(f"{word[:40]!r} is not a whole number")
    values = np.fromstring(text.strip(), sep=" ")
    if len(values) > MAX_COUNT:
        raise InputError(f"more than the limit of {MAX_COUNT:,} numbers")
    is_odd = (values != np.floor(values)) | (values > 2**53)
    if is_odd.any():
        raise InputError(f"{values[is_odd][0]} is not the number of a city or an item")
    return values.astype(np.int64)
