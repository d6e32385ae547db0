"""The `--column` options that an error suggests, in full and with the likeliest first."""

from ...shell import quote
from .vocabulary import FROM, PER, Role, per_weight, words

_WHEN = {
    "distance_to_next": "to the next stop",
    "distance_from_previous": "from the previous stop",
    "distance_from_start": "from the start",
    "weight_total": "for the whole good",
    "weight_each": "for one pallet or piece",
    "profit_total": "for the whole good",
    "profit_each": "for one pallet or piece",
    "profit_per_weight": "by weight",
}


def option(key: str, title: str) -> str:
    """The option that names a column, as it is typed."""
    return f"--column {quote(f'{key}={title}')}"


def how_to_settle(role: Role, title: str, unit: str = "", count: str = "NAME") -> str:
    """How to say what a column means. `count` is the title of a column that may count pieces."""
    if not role.meanings:
        return f"if it is the {role.name}, say {option(role.name, title)}"
    likely = _likely_meaning(role, f"{title} {unit}")
    phrases = []
    for meaning in sorted(role.meanings, key=lambda meaning: meaning != likely):
        options = option(meaning, title)
        if meaning.endswith("_each"):
            options += " " + option("count", count)
        phrases.append(f"if it is {_WHEN[meaning]}, say {options}")
    return "; ".join(phrases)


def how_to_name(role: Role, key: str) -> str:
    """How to name a column that was not found."""
    others = [f"{meaning}=NAME if it is {_WHEN[meaning]}" for meaning in role.meanings[1:]]
    return ", or ".join([f"name it with --column {key}=NAME", *others])


def _likely_meaning(role: Role, text: str) -> str:
    said = set(words(text))
    if role.name == "profit" and per_weight(text):
        return "profit_per_weight"
    if role.name != "distance" and said & PER:
        return f"{role.name}_each"
    if role.name == "distance" and said & {"previous", "prev", "last"}:
        return "distance_from_previous"
    if role.name == "distance" and said & FROM:
        return "distance_from_start"
    return role.meanings[0]
