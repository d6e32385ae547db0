"""The sheets of an .xlsx workbook, with what the eye sees in them and their cells do not say."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import openpyxl
from openpyxl.cell.cell import Cell as WorkbookCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.styles import Color
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.worksheet import Worksheet

from .._support.checks import InputError
from .sheet import HEAD, SAVE_AGAIN, UNCOMPUTED, Cell, Place, Preview, Sheet, check_size

MAX_BYTES = 2**26  # unpacked: about 300,000 goods, which openpyxl reads in seconds
MAX_MERGED = 2**20  # cells, for each of which openpyxl makes an object
HIDDEN = "is hidden: delete it if it does not count, and else show it"
STRUCK = "is struck through, at least in part: delete what does not count, and clear the line"
RAISED = "has a superscript: remove that"
# As a theme, a palette and RGB have them:
_BLACK = "", "theme 1", "indexed 8", "indexed 64", "rgb 000000", "auto True"
_WHITE = "", "theme 0", "indexed 9", "indexed 65", "rgb FFFFFF"
# In a number format: quoted text, an escaped character, a currency as in [$€-407], or a bare sign.
_FORMAT_TEXT = re.compile(r'[_*].|"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|([%$£€¥])')


def preview_workbook(path: str, data: bytes) -> list[Preview]:
    """Each sheet of a workbook."""
    with _reading(path):
        workbook = _Workbook(path, data)
    return [workbook.preview(page) for page in workbook.book.worksheets]


@contextmanager
def _reading(path: str) -> Iterator[None]:
    """Keep openpyxl quiet about styles and the like, and name the file if it is damaged."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(f"{path}: cannot be read as .xlsx ({error}): {SAVE_AGAIN}") from None


class _Workbook:
    def __init__(self, path: str, data: bytes) -> None:
        self.path, self.data = path, data
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.filelist) > MAX_BYTES:
            raise InputError(f"{path}: it unpacks to over the limit of 64 MiB: use CSV")
        xml = b"".join(map(archive.read, archive.namelist()))
        ranges = re.findall(rb'(?:mergeCell|hyperlink) [^<>]*?ref="(\w+:\w+)"', xml)
        corners = [range_boundaries(one.decode()) for one in ranges]
        if sum((x1 - x0 + 1) * (y1 - y0 + 1) for x0, y0, x1, y1 in corners) > MAX_MERGED:
            raise InputError(f"{path}: the limit is {MAX_MERGED:,} merged cells")
        self.has_formulas = re.search(rb"<(\w+:)?f[ >]", xml) is not None
        self.has_text_box = re.search(rb"<xdr:txBody>.{0,2000}?<a:t>", xml, re.DOTALL) is not None
        # A program that writes formulas cannot work them out. It puts 0, and asks for this.
        self.awaits_calculation = re.search(rb'fullCalcOnLoad="(1|true)"', xml) is not None
        self.book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, rich_text=True)
        if not self.book.worksheets:
            raise ValueError("it has no sheet, or is Strict Open XML")

    def preview(self, page: Worksheet) -> Preview:
        rows = page.iter_rows(max_row=min(HEAD, page.max_row), values_only=True)
        head = [list(map(_plain, row)) for row in rows]
        return Preview(head, partial(self.load, page), page.title, page.sheet_state != "visible")

    def load(self, page: Worksheet) -> Sheet:
        sheet = Sheet(f"{self.path}#{page.title}", [], has_text_box=self.has_text_box)
        check_size(sheet.origin, page.max_row, page.max_row * page.max_column)
        rules = [rule.dxf for one in page.conditional_formatting for rule in one.rules]
        if any(style and style.font and style.font.strike for style in rules):
            fix = "delete the rows that do not count, and then that rule"
            raise InputError(f"{sheet.origin}: a conditional format strikes rows through: {fix}")
        looks: dict[int, _Look] = {}
        with _reading(self.path):
            for cells in page.iter_cols():
                sheet.columns.append([_read(cell, sheet, looks) for cell in cells])
            sheet.cell_doubts |= dict.fromkeys(self._uncomputed(page), UNCOMPUTED)
        for merge in page.merged_cells.ranges:
            value = sheet.columns[merge.min_col - 1][merge.min_row - 1]
            for row in range(merge.min_row, merge.max_row):
                sheet.merged[row, merge.min_col - 1] = value
        for number, row_look in page.row_dimensions.items():
            if row_look.hidden:
                sheet.row_doubts[number - 1] = HIDDEN
        for look in page.column_dimensions.values():
            if look.hidden:
                sheet.hidden_columns |= set(range(look.min - 1, min(look.max, page.max_column)))
        return sheet

    def _uncomputed(self, page: Worksheet) -> Iterator[Place]:
        """openpyxl gives either the formulas or their values, so this takes a second reading."""
        if not self.has_formulas:
            return
        formulas = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True)[page.title]
        formulas.reset_dimensions()  # the size that a file claims may be wrong
        placeholders = (None, 0) if self.awaits_calculation else (None,)
        for formula in (one for row in formulas.rows for one in row if one.data_type == "f"):
            cell = page.cell(formula.row, formula.column)
            if cell.data_type == "n" and cell.value in placeholders:
                yield cell.row - 1, cell.column - 1


class _Look(NamedTuple):
    """What a cell's style adds to its value."""

    is_struck: bool
    colours: str  # of its text and its ground, as words that are equal if they are
    unit: str


def _read(cell: WorkbookCell, sheet: Sheet, looks: dict[int, _Look]) -> Cell:
    """A cell's value. What its look adds goes into the sheet. `looks` has the styles so far."""
    value, row = cell.value, cell.row - 1
    if value is None:
        return None
    if (look := looks.get(style := cell.style_id if cell.has_style else 0)) is None:
        look = looks[style] = _look_of(cell)
    parts = value if isinstance(value, CellRichText) else ()
    fonts = [part.font for part in parts if isinstance(part, TextBlock)]
    if look.is_struck or any(font.strike for font in fonts):
        sheet.row_doubts[row] = STRUCK
    if any(font.vertAlign == "superscript" for font in fonts):
        sheet.cell_doubts[row, cell.column - 1] = RAISED
    if look.unit and cell.data_type == "n":
        sheet.units[row, cell.column - 1] = look.unit
    if look.colours or cell.comment:
        comment = " comment" * bool(cell.comment)
        sheet.colours[row] = f"{sheet.colours.get(row, '')} {look.colours}{comment}"
    return _plain(value)


def _look_of(cell: WorkbookCell) -> _Look:
    text = _colour(cell.font.color)
    ground = _colour(cell.fill.fgColor) if getattr(cell.fill, "patternType", None) else ""
    is_plain = text in _BLACK and ground in _WHITE
    colours = "" if is_plain else f"{text} on {ground}"
    return _Look(bool(cell.font.strike), colours, _text_in_format(cell.number_format))


def _colour(colour: Color | None) -> str:
    """A tint makes a theme's white or black grey."""
    if colour is None:
        return ""
    return f"{colour.type} {str(colour.value)[-6:]} {colour.tint or ''}".strip()


def _text_in_format(number_format: str) -> str:
    """What a format shows beside a positive number: "£/t" for `"£"0.00"/t"`."""
    positive = number_format.partition(";")[0]
    return "".join("".join(parts) for parts in _FORMAT_TEXT.findall(positive)).strip()


def _plain(value: Cell) -> Cell:
    """Excel writes a carriage return as _x000D_, and may write an emoji as two such halves."""
    if isinstance(value, CellRichText) or (isinstance(value, str) and "_x" in value):
        return unescape(str(value)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return value
