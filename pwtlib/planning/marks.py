"""People also say which rows count without a column: by an aside, a colour or a remark. We ask."""

import re
from collections.abc import Sequence
from statistics import mode

from .header import places_of
from .questions import some_of
from .rows import REMARK, TITLE
from .table import Table
from .vocabulary import ITEM

MARKS = "marks"  # the user can ignore them, as if they were a column
_ASIDES = [
    r"[(（\[][^\W\d_][^\d\n()（）]+[)）\]]",  # Malt (off)
    r" [-–—] [^\W\d_]",  # Malt - off
    r" (?<=[a-z] )[A-Z]{5}",  # Malt CANCELLED
]


def ask_about_marks(table: Table) -> None:
    """Ask about all that singles out some of a table's rows, outside its other columns."""
    if places_of(MARKS, table.wanted.ignored):
        return
    names = table.pick(table.items) if ITEM in table.places else []
    if found := marked(table, names):
        _ask(table, f"the mark on {some_of(found)}")
    if named := _named_in_remarks(table, names):
        _ask(table, f"a remark above or below the goods, which names {some_of(named)},")
    if odd := _oddly_coloured(table):
        _ask(table, f"the colour or comment of row {some_of(odd)}")
    if table.sheet.has_text_box:
        _ask(table, "a text box in the workbook")


def marked(table: Table, texts: Sequence[str]) -> list[str]:
    """The few texts that have an aside, or the sign that starts a footnote."""
    footnotes = {one.text[:1] for one in table.report.skipped_rows} & set("*†‡#!?")
    joined, patterns = "\n".join(texts), [*_ASIDES, *map(re.escape, footnotes)]
    present = "|".join(one for one in patterns if re.search(one, joined))  # mostly none
    found = list(filter(re.compile(present).search, texts)) if present else []
    return found if 2 * len(found) <= len(texts) else []


def advice_on_deleting(table: Table) -> str:
    """What to do about rows that do not count."""
    if table.wanted.name == "goods":
        return "Delete any goods that do not count"
    return "Delete any stop that is dropped, and correct the distances for the route that remains"


def _named_in_remarks(table: Table, names: Sequence[str]) -> list[str]:
    """The goods in a remark such as "The malt is off", above the header or below the goods."""
    skipped = [one.row for one in table.report.skipped_rows if one.reason in (TITLE, REMARK)]
    texts = [text for row in skipped for text in table.sheet.texts(row - table.sheet.number(0))]
    said = set(re.findall(r"\w+", " ".join(texts).casefold()))
    named = [one for one in names if said.issuperset(one.casefold().split())] if said else []
    return [one for one in named if len(one) > 2 and one[:3].isalpha()]  # and not "A" or "12"


def _oddly_coloured(table: Table) -> list[str]:
    """The numbers of the rows whose colours are not the usual ones, unless they are stripes."""
    rows = table.rows.tolist() if table.sheet.colours else []
    colours = [table.sheet.colours.get(row, "") for row in rows]
    if not rows or (len(colours) > 3 and colours[2:] == colours[:-2]):
        return []
    usual = mode(colours)
    return [str(table.sheet.number(row)) for row, one in zip(rows, colours) if one != usual]


def _ask(table: Table, what: str) -> None:
    fix = f"{advice_on_deleting(table)}, and then say {table.questions.option('ignore', MARKS)}"
    table.ask(f"{what} may say which rows count. {fix}")
