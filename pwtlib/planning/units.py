"""The unit of a column of numbers, in its title or beside each number. It must have one meaning."""

from .numbers import is_unit
from .table import Table
from .vocabulary import FROM, KILOGRAMS, PER, PROFIT, WEIGHT, Role, per_weight, split_at_per, words


def read_unit(table: Table, role: Role) -> str:
    """A column's title, and what stands beside its numbers."""
    title = table.titles[table.places[role]]
    first_rows = _units_beside(table, role)
    beside = max(first_rows, key=len, default="")
    in_title, in_cells = role.units_in(title), role.units_in(beside)
    # A currency is often left off. But among bare weights, "500 kg" is there because it differs.
    if (in_cells and in_cells == in_title or role is PROFIT) and PER.isdisjoint(words(beside)):
        first_rows = {unit: row for unit, row in first_rows.items() if unit}
    spellings = {tuple(role.units.get(word, word) for word in words(one)) for one in first_rows}
    if len(spellings) > 1 or (in_title and in_cells and in_title != in_cells):
        others = [f"row {table.sheet.number(k)}" for one, k in first_rows.items() if one != beside]
        cause = f"is in {beside!r}, but {others[0] if len(spellings) > 1 else 'the title'} is not"
        table.ask_cell(
            first_rows[beside], role, f"{cause}: give the whole column one unit and one format"
        )
    elif table.meaning(role):
        pass
    elif not is_unit(beside, role) or not PER.isdisjoint(words(beside)):
        table.ask_meaning(role, f"the numbers of {title!r} are in {beside!r}")
    elif len(in_title) > 1 or not role.is_plain(_unvouched_words(table, role, title)):
        table.ask_meaning(role, f"the title {title!r} has words that may change its meaning")
    return f"{title} {beside}".strip()


def conversion(table: Table, weight_unit: str, fee_unit: str) -> float:
    """For a fee by weight: how many of the units that it is for make one unit of the weights."""
    units, kilograms = WEIGHT.units_in(weight_unit), per_weight(fee_unit)
    if len(units) == 1 and kilograms:
        (unit,) = units
        table.report.notes.append(f"the weights are in {unit}, and the fee is for {kilograms:g} kg")
        return KILOGRAMS[unit] / kilograms
    per = set(split_at_per(fee_unit)[1]) - PER - PROFIT.units.keys()
    if not per <= set(words(weight_unit)):
        fix = "put t, kg, g or lb into both titles, and convert the numbers if you must"
        table.ask(f"{fee_unit!r} may not be for one unit of {weight_unit!r}: {fix}")
    table.report.notes.append("the fee is for one unit of the weights")
    return 1.0


def _units_beside(table: Table, role: Role) -> dict[str, int]:
    """Each unit that is typed or shown beside a number other than 0, with its first row."""
    place, readings = table.places[role], table.readings.get(role)
    first_rows: dict[str, int] = {}
    if readings or table.sheet.units:
        for row in table.rows[table.numbers[role][table.rows] > 0].tolist():
            typed = readings[row].unit if readings else ""
            first_rows.setdefault(typed or table.sheet.units.get((row, place), ""), row)
    return first_rows


def _unvouched_words(table: Table, role: Role, title: str) -> set[str]:
    """The user vouches for the words by which they named a column, but for "per" and "from"."""
    named = words(table.wanted.chosen[role].title) if role in table.wanted.chosen else []
    return set(words(title)) - (set(named) - PER - FROM)
