"""From what the user gave to one sheet and its header row."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import mode
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from .._support.checks import InputError
from .._support.text_files import PathLike, decode, read_bytes
from .cells import Preview, Sheet, preview_frame, preview_text, tidy

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "PathLike | pd.DataFrame"
_NAMED_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE | re.DOTALL)
_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*(<(!|\?xml|(html|head|meta|body|style|div|table)\b)|MIME-Version:)", re.I)
_WIDEST_HEADER = 999


class Likeness(NamedTuple):
    """How much a row looks like the header that is wanted. More is better, in this order."""

    named: int  # required roles that have a column of a usual name
    mentioned: int  # roles of any kind that a title mentions
    complete: bool  # whether `named` counts all the required roles


Judge = Callable[[list[str], list[str]], Likeness]  # of a row, and of the row above it


class _Candidate(NamedTuple):
    likeness: Likeness
    width: int  # how many of the table's columns have a word in this row
    header_row: int
    preview: Preview


def split_sheet_name(source: PathLike) -> tuple[PathLike, str]:
    """The file and the sheet of "weeks.xlsx#June". Any other path names no sheet."""
    named = _NAMED_SHEET.fullmatch(str(source))
    return (named[1], named[2]) if named else (source, "")


def _open(source: Source, encoding: str | None) -> list[Preview]:
    """The sheets that a file or a DataFrame may be read as."""
    if not isinstance(source, str | os.PathLike):
        import pandas as pd

        if not isinstance(source, pd.DataFrame):
            raise InputError(f"expected a file's path or a DataFrame, not {type(source).__name__}")
        return [preview_frame(source)]
    path, title = split_sheet_name(source)
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: an .xls file, or one with a password: save it as .xlsx or CSV")
    if not data.startswith(_ZIP):
        text, is_guessed = decode(data, path, encoding or "cp1252"), False
        if _MARKUP.match(text[:2000]):
            fix = "open it in a spreadsheet program, and save it as .xlsx or CSV"
            raise InputError(f"{path}: this is HTML or XML, whatever its name says: {fix}")
        return preview_text(str(path), text, is_guessed)

    from .workbook import preview_workbook  # which loads openpyxl

    previews = preview_workbook(str(path), data)
    if not title:
        return previews
    if named := [one for one in previews if one.title.casefold() == title.casefold()]:
        return [named[0]._replace(hidden=False)]
    titles = ", ".join(one.title for one in previews)
    raise InputError(f"{path}: the sheet {title} does not exist, only {titles}")


def find_table(
    source: Source, encoding: str | None, judge: Judge, other: Judge
) -> tuple[Sheet, int]:
    """The sheet whose header `judge` likes best, and the row of that header.

    A hidden sheet is often an old one. It is taken only if each visible sheet is empty or holds
    the `other` table that is being read.
    """
    filled = [one for one in _open(source, encoding) if any(any(_titles(row)) for row in one.head)]
    candidates = [_best_header(one, judge) for one in filled]
    if not candidates:
        is_file = isinstance(source, str | os.PathLike)
        raise InputError(f"{source if is_file else 'the DataFrame'}: it is empty")
    visible = [one for one in candidates if not one.preview.hidden]
    hidden = [one for one in candidates if one.preview.hidden and one.likeness.complete]
    if not any(one.likeness.complete for one in visible) and hidden:
        if not all(_best_header(one.preview, other).likeness.complete for one in visible):
            title = hidden[0].preview.title
            fix = f"name the sheet to read, as in {source}#{title}, or a visible one's columns"
            raise InputError(f"{source}: only the hidden sheet {title!r} has the columns: {fix}")
        visible = hidden
    best = max(visible or candidates, key=lambda one: (not _is_others(one, other), _rank(one)))
    if all(sum(map(bool, _titles(row))) < 2 for row in best.preview.head):
        fix = "add the others, or split it with a spreadsheet program's Text to Columns"
        raise InputError(f"{best.preview.load().origin}: everything is in one column: {fix}")
    rivals = [one for one in visible if one.preview.title and one.likeness == best.likeness]
    if len(rivals) > 1 and best.likeness.complete:
        titles = " and ".join(one.preview.title for one in rivals)
        raise InputError(f"{source}: {titles} fit: name one, as in {source}#{best.preview.title}")
    sheet = best.preview.load()
    sheet.notes += _notes(best, candidates, other)
    return sheet, best.header_row


def _is_others(candidate: _Candidate, other: Judge) -> bool:
    """Whether a sheet that lacks some columns looks more like the other table."""
    if candidate.likeness.complete or not candidate.preview.title:
        return False
    return _best_header(candidate.preview, other).likeness > candidate.likeness


def _titles(row: Sequence[object]) -> list[str]:
    return [tidy(cell) for cell in row[:_WIDEST_HEADER]]


def _rank(candidate: _Candidate) -> tuple[object, ...]:
    """Short of a header with all the columns, shape outranks words."""
    named, mentioned, complete = candidate.likeness
    return (
        complete,
        candidate.preview.evenness,
        named,
        0 if complete else candidate.width,
        mentioned,
    )


def _best_header(preview: Preview, judge: Judge) -> _Candidate:
    """One row, or failing that a row together with the one above it."""
    rows = [_titles(row) for row in preview.head]
    usual_width = mode(sum(map(bool, row)) for row in rows if any(row))
    candidates = []
    for k, row in enumerate(rows):
        width = min(sum(any(map(str.isalpha, cell)) for cell in row), usual_width)
        candidates.append(_Candidate(judge(row, []), width, k, preview))
    if not any(one.likeness.complete for one in candidates):
        pairs = enumerate(pairwise(rows), 1)
        stacked = [_Candidate(judge(row, above), 0, k, preview) for k, (above, row) in pairs]
        candidates += [one for one in stacked if one.likeness.complete]
    return max(candidates, key=_rank)


def _notes(best: _Candidate, candidates: list[_Candidate], other: Judge) -> list[str]:
    """Name the workbook's sheets that hold neither table."""
    notes = ["this sheet is hidden"] if best.preview.hidden else []
    unread = []
    for one in candidates:
        if one.preview.title == best.preview.title:
            continue
        if one.likeness.complete or not _best_header(one.preview, other).likeness.complete:
            unread.append(repr(one.preview.title) + (" (hidden)" if one.preview.hidden else ""))
    if unread:
        notes.append(f"not read for this table: the sheet(s) {', '.join(unread)}")
    return notes
