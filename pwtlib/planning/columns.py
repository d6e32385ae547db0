"""What only both sheets together can tell about their columns.

The rule: a column of stop names matters, whatever its title. It joins the two sheets, so it is
known by its content. A second one shows which way the legs count, or may be the true pickup.
"""

from collections.abc import Container, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from .._support.arrays import Bools, Ints
from .._support.checks import InputError
from .advice import naming, setting
from .cells import HEAD, Sheet, tidy_all
from .entries import Table
from .header import Choice, Column, Header, name_of_column, rivalry
from .values import is_number, read_number
from .vocabulary import ITEM, PICKUP, STOP, Role, before_bracket, words

_SAMPLE = 5000  # rows, by which columns are compared


class Grid(NamedTuple):
    """A sheet with its header, and the columns that the user named for it."""

    sheet: Sheet
    header: Header
    chosen: Mapping[str, Choice]

    def sample(self, place: int, rows: int = _SAMPLE) -> list[str]:
        first = self.header.rows.stop
        return list(filter(None, tidy_all(self.sheet.columns[place][first : first + rows])))

    def free_places(self) -> list[int]:
        """The titled columns that have no role."""
        taken = {column.place for column in self.header.columns.values()}
        return [k for k, title in enumerate(self.header.titles) if title and k not in taken]

    def stop_places(self) -> list[int]:
        """The columns that may be the stop."""
        if "stop" not in self.header.columns:
            return self.free_places()
        return self.header.rival_stops or [self.header.columns["stop"].place]

    def give(self, role: Role, place: int) -> None:
        self.header.columns[role.name] = Column(role, place, self.header.titles[place])


def settle(route: Grid, offers: Grid) -> None:
    """Choose among rival stop columns, and raise InputError for what the headers leave open."""
    if route.header.missing or offers.header.missing:
        raise InputError(_all_that_is_missing(route, offers))
    if route.header.rival_stops or offers.header.rival_stops:
        _choose_stops(route, offers)
    for grid in (route, offers):
        for fault in grid.header.faults:
            raise InputError(f"{grid.sheet.origin}: {fault}")


def key_of(name: str) -> str:
    """What two spellings of one stop share: 001 and 1, or York and YORK."""
    return (name.lstrip("0") or "0") if name.isdecimal() else name.casefold()


def is_among(names: list[str], keys: Container[str]) -> Bools:
    """Which names have one of these keys."""
    distinct = set(names)
    found = {name for name in distinct if key_of(name) in keys}
    if found == distinct:
        return np.ones(len(names), dtype=bool)
    return np.fromiter(map(found.__contains__, names), dtype=bool, count=len(names))


def _best_pairs(route: Grid, offers: Grid) -> list[tuple[int, int]]:
    """The pairs of columns, one in each sheet, in which most of the goods' names are on the route.

    Names come before numbers, which match by chance more often.
    """
    stops = {k: set(map(key_of, route.sample(k))) for k in route.stop_places()[:HEAD]}
    homes = {k: list(map(key_of, offers.sample(k, 200))) for k in offers.stop_places()[:HEAD]}
    shares = {}
    for a, b in product(stops, homes):
        shares[a, b] = sum(name in stops[a] for name in homes[b]) / max(len(homes[b]), 1)
    best = [pair for pair, share in shares.items() if share == max(shares.values()) and share > 0.5]
    return sorted(best, key=lambda pair: is_number(homes[pair[1]][0]))


def _stop_options(route: Grid, offers: Grid, pair: tuple[int, int]) -> dict[str, str]:
    stop, pickup = route.header.titles[pair[0]], offers.header.titles[pair[1]]
    is_named_apart = words(stop) != words(pickup) or PICKUP in offers.chosen
    return {"stop": stop} | ({PICKUP: pickup} if is_named_apart else {})


def _choose_stops(route: Grid, offers: Grid) -> None:
    pairs = _best_pairs(route, offers)
    if len(pairs) != 1:
        grid = route if route.header.rival_stops else offers
        pairs = pairs or list(product(route.stop_places(), offers.stop_places()))
        ways = (naming(**_stop_options(route, offers, pair)) for pair in pairs[:4])
        titles = [grid.header.titles[k] for k in grid.header.rival_stops]
        raise InputError(
            f"{grid.sheet.origin}: {rivalry(STOP, titles, 'say ' + '; or '.join(ways))}"
        )
    for grid, place in zip((route, offers), pairs[0]):
        grid.give(STOP, place)


def _all_that_is_missing(route: Grid, offers: Grid) -> str:
    """One message for both sheets, with the options that their content suggests."""
    causes = []
    for grid in (route, offers):
        if grid.header.missing:
            wanted = ", no column ".join(_usual_titles(grid, role) for role in grid.header.missing)
            seen = ", ".join(filter(None, grid.header.titles))[:200]
            causes.append(f"{grid.sheet.origin}: no column {wanted} among {seen}")

    options = {}
    if pairs := _best_pairs(route, offers):
        if STOP in route.header.missing + offers.header.missing or route.header.rival_stops:
            options = _stop_options(route, offers, pairs[0])
        route.give(STOP, pairs[0][0])
        offers.give(STOP, pairs[0][1])
    for grid, key in ((route, "stop"), (offers, PICKUP)):
        options |= {key: "NAME"} if "stop" not in grid.header.columns else {}
        options |= _likely_columns(grid)
    if route.sheet.encoding_guessed or offers.sheet.encoding_guessed:
        causes.append(
            f"if the titles look wrong, give their encoding, as in {setting('encoding', 'cp1251')}"
        )
    return f"{'; '.join(causes)}: check that these are the columns, and say {naming(**options)}"


def _usual_titles(grid: Grid, role: Role) -> str:
    choice = grid.chosen.get(role.name)
    given = [choice.title] if choice else []
    return " or ".join(given + list(role.usual_names if not choice or choice.optional else ()))


def _likely_columns(grid: Grid) -> dict[str, str]:
    """For each missing role a column of numbers: one with a fitting unit, or else the first."""
    roles = [role for role in grid.header.missing if role not in (STOP, ITEM)]
    titles = grid.header.titles
    for needs_unit, role in product((True, False), roles):
        fitting = [k for k in grid.free_places() if _holds_amounts(grid.sample(k, HEAD))]
        if needs_unit:
            fitting = [
                k for k in fitting if role.units_in(f"{titles[k]} {grid.sample(k, HEAD)[0]}")
            ]
        if fitting and role.name not in grid.header.columns:
            grid.give(role, fitting[0])
    if "item" not in grid.header.columns and "weight" in grid.header.columns:
        texts = [k for k in grid.free_places() if not all(map(is_number, grid.sample(k, HEAD)))]
        if texts:
            grid.give(ITEM, texts[0])
            roles.insert(0, ITEM)

    options = {}
    if ITEM in grid.header.missing and ITEM not in roles:
        roles.append(ITEM)
    for role in roles + grid.header.guessed:
        title = grid.header.columns[role.name].title if role.name in grid.header.columns else "NAME"
        # A title in full would vouch for its bracket, which may say "per pallet".
        short = before_bracket(title).strip()
        is_unique = [before_bracket(other).strip() for other in titles].count(short) == 1
        choice = grid.chosen.get(role.name)
        options[(choice and choice.meaning) or role.name] = short if short and is_unique else title
    return options


def _holds_amounts(cells: list[str]) -> bool:
    """Mostly numbers, and not a numbering of the rows or the orders."""
    numbers = [read_number(cell).value(None) for cell in cells if is_number(cell)]
    is_numbering = len(numbers) > 2 and bool((np.diff(numbers) == 1).all())
    return 2 * len(numbers) > len(cells) and not is_numbering


def check_which_way_the_legs_count(route: Table) -> None:
    """Beside a column that has each row's previous stop, a row's leg *arrives* at its stop."""
    if route.header.columns["distance"].meaning or len(route) < 2:
        return
    stops = [key_of(name) for name in route.names("stop")[:HEAD]]
    for place, cells in route.other_columns().items():
        others = [key_of(name) for name in tidy_all(cells[:HEAD])]
        if others[1:] == stops[:-1] and others[:-1] != stops[1:] and route.header.titles[place]:
            other, stop = route.header.titles[place], route.header.columns["stop"].title
            cause = f"each row's leg seems to lead from {other!r} to {stop!r}"
            keep = naming(distance_to_next=route.header.columns["distance"].title)
            fix = f"if so, say {naming(stop=other)}; if it leaves {stop!r}, say {keep}"
            raise InputError(f"{route.sheet.origin}: {cause}: {fix}")


def check_for_a_second_pickup(
    offers: Table, cities: Ints, stop_of: Mapping[str, int], is_named: bool
) -> None:
    """Goods ride forwards. So a column of earlier stops is more likely to be where they wait.

    `cities` are the goods' stops as they were read, and -1 where that is not on the route.
    """
    stop = offers.header.columns["stop"].title
    for place, cells in offers.other_columns().items():
        names = tidy_all(cells[:HEAD])
        others = np.array([stop_of.get(key_of(name), -1) for name in names])
        ours = cities[: len(others)]
        if 2 * np.count_nonzero(others >= 0) <= len(others) or np.array_equal(others, ours):
            continue
        other = name_of_column(offers.header, place)
        cause = f"{other!r} names stops too, and the goods are taken to wait at {stop!r}"
        fix = f"if they wait at {other!r}, say {naming(pickup=other)}"
        is_delivery = ((others >= ours) | (others <= 0)).all()  # the first stop is the last too
        is_pickup = ((ours >= others) | (ours <= 0)).all() and (others >= 0).all()
        if is_pickup and ((ours < 0).any() or not is_delivery) and not is_named:
            keep = naming(pickup=stop)
            raise InputError(f"{offers.sheet.origin}: {cause}: {fix}; if not, say {keep}")
        if not is_named and not all(map(is_number, filter(None, names))):
            offers.report.notes.append(f"{cause}: {fix}")
