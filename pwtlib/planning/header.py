"""Find a sheet's header, and give each column its role by its title."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._support.checks import InputError
from .sheet import Cell, Preview, Source, split_sheet_name, tidy
from .vocabulary import COUNT, FROM, GOODS_ROLES, ITEM, PER, STOP, STOPS_ROLES, Role, words

PICKUP = "pickup"  # names the stop's column among the goods alone
_WIDEST = 999  # columns that are searched for a title


class Choice(NamedTuple):
    """A column that the user named, and what its numbers stand for if they said that too."""

    title: str
    meaning: str | None = None
    is_optional: bool = False  # `stop=` may fit only one of the sheets


class Wanted(NamedTuple):
    """The roles of one of the two tables, with the user's choices."""

    name: str
    roles: tuple[Role, ...]
    chosen: Mapping[Role, Choice]
    ignored: Sequence[str]

    def required(self) -> list[Role]:
        return [role for role in self.roles if role not in (ITEM, COUNT) or role in self.chosen]

    def places(self, role: Role, titles: Sequence[str]) -> list[int]:
        """The columns that may have a role. It is settled if there is just one."""
        if choice := self.chosen.get(role):
            named = places_of(choice.title, titles)
            if named or not choice.is_optional:
                return named
        given = [*(one.title for one in self.chosen.values()), *self.ignored]
        taken = {place for title in given for place in places_of(title, titles)}
        mentions = [k for k, one in enumerate(titles) if role.is_mentioned(one) and k not in taken]
        plain = [k for k in mentions if role.is_plain(words(titles[k]))]
        if role is ITEM:  # a name cannot make a plan wrong
            return plain[:1]
        if role is STOP:  # `other_columns` asks about a "Next stop"
            return plain
        # Beside a plain "Fee", a "Fee per tonne" is no rival, but a "Net fee" is.
        return [k for k in mentions if not plain or (PER | FROM).isdisjoint(words(titles[k]))]

    def found(self, titles: Sequence[str]) -> int:
        return sum(bool(self.places(role, titles)) for role in self.required())


class Header(NamedTuple):
    """The row of a sheet that looks most like the header that is wanted."""

    preview: Preview
    row: int
    found: int  # roles for which it has a title
    is_complete: bool


def wanted_tables(columns: Mapping[str, str], ignore: Sequence[str]) -> tuple[Wanted, Wanted]:
    """What to look for in the stops and in the goods, given the user's `columns`."""
    roles = {key: role for role in STOPS_ROLES + GOODS_ROLES for key in (role.name, *role.meanings)}
    chosen: dict[Role, Choice] = {}
    for key in sorted(columns.keys() - {PICKUP}, key=len):  # a meaning replaces the bare role
        if key not in roles:
            raise InputError(f"unknown role {key!r}: the columns are {', '.join([*roles, PICKUP])}")
        role = roles[key]
        if role in chosen and chosen[role].meaning:
            raise InputError(f"give only one of {chosen[role].meaning} and {key}")
        chosen[role] = Choice(tidy(columns[key]), key if key != role.name else None, role is STOP)
    if (COUNT in chosen) != any(key.endswith("_each") for key in columns):
        raise InputError("count, the number of pieces, goes with weight_each or profit_each")
    pickup = {STOP: Choice(tidy(columns[PICKUP]))} if PICKUP in columns else {}
    for_stops = {role: chosen[role] for role in STOPS_ROLES if role in chosen}
    for_goods = {role: chosen[role] for role in GOODS_ROLES if role in chosen} | pickup
    return (
        Wanted("stops", STOPS_ROLES, for_stops, ignore),
        Wanted("goods", GOODS_ROLES, for_goods, ignore),
    )


def places_of(given: str, titles: Sequence[str]) -> list[int]:
    """The columns with a title. It may be given in another case, or without its bracket."""
    said = words(given)
    exact = [k for k, title in enumerate(titles) if title.casefold() == given.casefold() != ""]
    alike = [k for k, title in enumerate(titles) if said and words(title) == said]
    short = [
        k for k, one in enumerate(titles) if said and words(re.split(r"[(\[]", one)[0]) == said
    ]
    return exact or alike or short


def find_header(source: Source, previews: list[Preview], wanted: Wanted, other: Wanted) -> Header:
    """The sheet that is meant, or for CSV the separator, and the header's row."""
    filled = [one for one in previews if any(tidy(cell) for row in one.head for cell in row)]
    if not filled:
        raise InputError(f"{previews[0].load().origin}: it is empty")
    if filled[0].title:
        filled = [_sheet_meant(source, filled, wanted, other)]  # type: ignore[arg-type]
    headers = [_best_row(preview, wanted) for preview in filled]
    splits = [one for one in headers if len(one.preview.head[one.row]) > 1]
    if not splits:
        fix = "split it with a spreadsheet program's Text to Columns"
        raise InputError(f"{filled[0].load().origin}: everything is in one column: {fix}")
    return max(splits, key=lambda header: header.is_complete)


def is_complete(previews: list[Preview], wanted: Wanted) -> bool:
    """Whether any of these has a title for each role."""
    return any(_best_row(preview, wanted).is_complete for preview in previews if preview.head)


def _sheet_meant(source: str, sheets: list[Preview], wanted: Wanted, other: Wanted) -> Preview:
    """The one that is named, or else the only visible one that could be meant."""
    path, title = split_sheet_name(source)
    if title:
        fitting = [one for one in sheets if one.title.casefold() == title.casefold()]
    else:
        visible = [one for one in sheets if not one.hidden]
        free = [one for one in visible if not is_complete([one], other)] or visible
        fitting = [one for one in free if _best_row(one, wanted).found > 1] or free
    if len(fitting) != 1:
        titles = ", ".join(one.title + " (hidden)" * one.hidden for one in sheets)
        fix = f"give {path}#SHEET for the {wanted.name}, where SHEET is one of {titles}"
        if path == source:
            fix += f". If both tables are in this file, name both: {path}#STOPS {path}#GOODS"
        raise InputError(f"{source}: which sheet has the {wanted.name}? To say so, {fix}")
    return fitting[0]


def _best_row(preview: Preview, wanted: Wanted) -> Header:
    """The first row that has a title for each role. Failing that, the first with most words."""

    def titles_in(row: Sequence[Cell]) -> list[str]:
        return [text for text in map(tidy, row[:_WIDEST]) if any(map(str.isalpha, text))]

    rows = list(map(titles_in, preview.head))
    for row, titles in enumerate(rows):
        if len(titles) > 1 and wanted.found(titles) == len(wanted.required()):
            return Header(preview, row, len(wanted.required()), True)
    counts = sorted(sum(bool(tidy(cell)) for cell in row) for row in preview.head)
    usual = max(2, counts[len(counts) // 2])  # a title or a remark may have more words than this
    row = max(range(len(rows)), key=lambda k: (min(len(rows[k]), usual), wanted.found(rows[k])))
    return Header(preview, row, wanted.found(rows[row]), False)
