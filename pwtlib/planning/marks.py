"""People also say which rows count without a column: by an aside, a colour or a remark. We ask."""

import re
from statistics import mode

from .header import places_of
from .questions import some_of
from .rows import REMARK, TITLE
from .table import Table
from .vocabulary import ITEM

COLOURS = "colours"  # the user can ignore them, as if they were a column
_ASIDES = [
    r"[(（\[][^\W\d_][^\d\n()（）]+[)）\]]",  # Malt (off)
    r" [-–—] [^\W\d_]",  # Malt - off
    r" (?<=[a-z] )[A-Z]{5}",  # Malt CANCELLED
]


def ask_about_marks(table: Table) -> None:
    """Ask about all that singles out some of a table's rows, outside its other columns."""
    if ITEM in table.places:
        title, names = (
            table.title(table.places[ITEM]),
            [table.items[k] for k in table.rows.tolist()],
        )
        is_ignored = any(places_of(one, [title]) for one in table.wanted.ignored)
        if not is_ignored and (found := marked(table, names)):
            _ask_which_count(table, f"the mark on {some_of(found)}", title)
        _ask_about_named_goods(table, names)
    if not places_of(COLOURS, table.wanted.ignored):
        _ask_about_colours(table)
        if table.sheet.has_text_box:
            _ask_which_count(table, "a text box in the workbook", COLOURS)


def marked(table: Table, texts: list[str]) -> list[str]:
    """The few texts that have an aside, or the sign that starts a footnote."""
    footnotes = {one.text[:1] for one in table.report.skipped_rows} & set("*†‡#!?")
    joined, patterns = "\n".join(texts), [*_ASIDES, *map(re.escape, footnotes)]
    present = "|".join(one for one in patterns if re.search(one, joined))  # mostly none
    found = list(filter(re.compile(present).search, texts)) if present else []
    return found if 2 * len(found) <= len(texts) else []


def deleting(table: Table) -> str:
    """What to do about rows that do not count."""
    if table.wanted.name == "goods":
        return "Delete any goods that do not count"
    return "Delete any stop that is dropped, and correct the distances for the route that remains"


def _ask_about_named_goods(table: Table, names: list[str]) -> None:
    """A remark such as "The malt is off", above the header or below the goods."""
    skipped = [one.row for one in table.report.skipped_rows if one.reason in (TITLE, REMARK)]
    texts = [text for row in skipped for text in table.sheet.texts(row - table.sheet.number(0))]
    said = set(re.findall(r"\w+", " ".join(texts).casefold()))
    named = [one for one in names if said.issuperset(one.casefold().split())] if said else []
    if named := [one for one in named if one[:3].isalpha() and len(one) > 2]:
        fix = "change or delete the goods if it says so, and then delete that remark"
        table.ask(f"a remark above or below the goods names {some_of(named)}: {fix}")


def _ask_about_colours(table: Table) -> None:
    rows = table.rows.tolist() if table.sheet.colours else []
    colours = [table.sheet.colours.get(row, "") for row in rows]
    are_stripes = len(colours) > 3 and colours[2:] == colours[:-2]
    if len(set(colours)) > 1 and not are_stripes:
        usual = mode(colours)
        odd = [str(table.sheet.number(row)) for row, one in zip(rows, colours) if one != usual]
        _ask_which_count(table, f"the colour or comment of row {some_of(odd)}", COLOURS)


def _ask_which_count(table: Table, what: str, title: str) -> None:
    fix = f"{deleting(table)}, and then say {table.questions.option('ignore', title)}"
    table.ask(f"{what} may say which rows count. {fix}")
