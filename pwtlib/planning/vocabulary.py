"""The words that the reader knows. A word that is not here is never taken to be harmless."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

_WORD = re.compile(r"[^\W\d_]+|\d+|[/%×*@$¢-¥\u20a0-\u20c0]")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")


def _spellings(*units: str) -> dict[str, str]:
    """Each unit's spellings, as a map to the first of them."""
    return {spelling: unit.split()[0] for unit in units for spelling in unit.split()}


WEIGHT_UNITS = _spellings(
    "t tonne tonnes ton tons tonnen mt te toneladas tonnellate т тонн 吨",
    "kg kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes кг 公斤",
    "g gram grams г",
    "lb lbs pound pounds",
)
KILOGRAMS = {"t": 1000.0, "kg": 1.0, "g": 0.001, "lb": 0.45359237}
DISTANCE_UNITS = _spellings(
    "km kms kilometre kilometres kilometer kilometers км 公里",
    "mi mile miles",
    "m metre metres meter meters м",
    "nm nmi",
)
CURRENCIES = _spellings(
    *("€ eur euro euros", "£ gbp pound pounds", "$ usd dollar dollars", "¥ jpy yen 円"),
    *("chf fr sfr", "zł pln", "kč czk", "ft huf", "lei ron", "₽ rub руб р", "₹ inr rs"),
    *("₺ try tl", "₴ uah грн"),
    *"kr sek nok dkk isk cad aud nzd hkd sgd mxn brl zar aed sar cny yuan 元 ₩ ₪ ₫ ₦ ₱ ₵".split(),
    *"us ca c au a nz hk s r".split(),  # before a dollar sign
)
PER = frozenset("/ @ × * per each ea unit apiece pro je par por за".split())
FROM = frozenset("from since cumulative cum running previous prev start odometer".split())
TOTAL = frozenset(
    "total totals totaal totale totalt totaux totali subtotal subtotals subtotaal subtotale sum "
    "summe summa suma soma somme gesamt gesamtsumme gesamtergebnis ergebnis zwischensumme "
    "teilsumme razem toplam celkem итого итог всего 合计 合計 小计 小計 总计".split()
)


def words(text: str) -> list[str]:
    """A text's words and telling signs, in small letters: fee, £, / and t for "Fee (£/t)"."""
    return _WORD.findall(_CAMEL_CASE.sub(" ", unicodedata.normalize("NFKC", text)).casefold())


def split_at_per(text: str) -> tuple[list[str], list[str]]:
    """The words before "per" or its like, and those from there on."""
    said = words(text)
    at = next((k for k, word in enumerate(said) if word in PER), len(said))
    return said[:at], said[at:]


def per_weight(text: str) -> float | None:
    """The kilograms that a rate is for: 1000 for "£/t", 100 for "per 100 kg", else None."""
    after = [word for word in split_at_per(text)[1] if word not in PER]
    count = int(after.pop(0)[:9]) if after and after[0].isdecimal() else 1
    if after and after[0] in WEIGHT_UNITS and count > 0:
        return count * KILOGRAMS[WEIGHT_UNITS[after[0]]]
    return None


def speaks_of_a_rate(text: str) -> bool:
    """Whether a remark says something like "Fees are per pallet" or "in €/t"."""
    return bool(per_weight(text)) or not {"per", "each"}.isdisjoint(words(text))


def bare(name: str) -> str:
    """What the spellings of one stop share: 001 and 1, or Mâcon and MACON."""
    if name.isdecimal():
        return name.lstrip("0") or "0"
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    return letters.translate(str.maketrans("łøđı", "lodi"))  # Unicode does not take these apart


@dataclass(frozen=True, eq=False)
class Role:
    """What a column may be for."""

    name: str
    usual_titles: list[str]
    harmless: list[str]  # words that leave a title's meaning as it is
    units: Mapping[str, str] = field(default_factory=dict)  # for a column of numbers
    meanings: Mapping[str, str] = field(default_factory=dict)  # the first is the default

    def is_mentioned(self, title: str) -> bool:
        """Whether a title has a usual word, as "Net weight" has, but not "Fee per kg"."""
        before, _ = split_at_per(title)
        return any(word in self.usual_titles for word in (*before, "".join(before)))

    def is_plain(self, said: Iterable[str]) -> bool:
        """Whether these words are no more than usual ones, harmless ones and units."""
        return {*self.usual_titles, *self.harmless, *self.units}.issuperset(said)

    def units_in(self, text: str) -> set[str]:
        """The units that a text names before any "per". The sign in "CAD $" adds none."""
        units = {self.units[word] for word in split_at_per(text)[0] if word in self.units}
        return units - {"$"} or units


STOP = Role("stop", "stop city town".split(), "name pickup pick up collection loading".split())
ITEM = Role("item", "good item goods".split(), "name description".split())
DISTANCE = Role(
    "distance",
    "distance km miles leg kmtonext distancetonext".split(),
    "in to the next stop town city road driving length".split(),
    DISTANCE_UNITS,
    {
        "distance_to_next": "the distance to the next stop",
        "distance_from_previous": "the distance from the previous stop",
        "distance_from_start": "the distance from the start",
        "distance_to_end": "the distance to the end",
    },
)
WEIGHT = Role(
    "weight",
    "weight tonnes tons kg".split(),
    "in gross total metric".split(),
    WEIGHT_UNITS,
    {"weight_total": "the weight of the whole good", "weight_each": "the weight of one piece"},
)
PROFIT = Role(
    "profit",
    "fee profit".split(),
    "in total".split(),
    CURRENCIES,
    {
        "profit_total": "the fee for the whole good",
        "profit_each": "the fee for one piece",
        "profit_per_weight": "a fee by weight",
    },
)
COUNT = Role("count", [], [])  # only ever named by the user
STOPS_ROLES = STOP, DISTANCE
GOODS_ROLES = STOP, ITEM, WEIGHT, PROFIT, COUNT
