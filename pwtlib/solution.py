"""A packing, its value and what is proven about it."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ._support.arrays import Bools
from ._support.checks import InputError
from .problem import Instance

if TYPE_CHECKING:
    import pandas as pd

Details = dict[str, Any]  # type: ignore[explicit-any]  # each method has figures of its own
_MOST_NAMES = 12  # in a summary


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A packing of an instance, with what is proven about it. Make one to score your own.

    Every parameter is kept as an attribute of the same name.

    Parameters
    ----------
    instance : Instance
        What is packed.
    packing : array_like
        True or False for each item.
    method : str
        What found it.
    gain_bound : float
        No packing gains more.
    optimal : bool
        Whether this one is proven best.
    seconds : float
        The time taken, without compilation.
    stopped : str, optional
        The limit that ended the method early.
    details : dict
        The method's own figures.
    tour_was_searched : bool
        Whether a heuristic chose the tour. `optimal` and the bound then speak of that tour alone.

    Attributes
    ----------
    gain : float
        B', which like all the properties below is evaluated from the packing.

    Raises
    ------
    InputError
        If the packing has the wrong length or is too heavy.

    Examples
    --------
    >>> from pwtlib.datasets import towns
    >>> mine = Solution(towns(), [0, 1, 0, 1, 0, 1])
    >>> mine.items, mine.weight, mine.optimal, mine.upper_bound
    ([1, 3, 5], 8, False, inf)
    >>> mine.benefit == mine.profit - mine.instance.renting_rate * mine.time == 50.5
    True
    """

    instance: Instance
    packing: Bools
    method: str = "given"
    gain_bound: float = math.inf
    optimal: bool = False
    seconds: float = 0.0
    stopped: str | None = None
    details: Details = field(default_factory=dict)
    tour_was_searched: bool = False
    gain: float = field(init=False)

    def __post_init__(self) -> None:
        packing = self.instance.as_packing(self.packing).copy()
        packing.flags.writeable = False
        gain = self.instance.gain(packing)
        bound = gain if self.optimal else max(gain, float(self.gain_bound))
        vars(self).update(packing=packing, gain=gain, gain_bound=bound)

    @property
    def benefit(self) -> float:
        """B, which is the profit less the renting rate times the time."""
        return self.gain + self.instance.empty_benefit

    @property
    def upper_bound(self) -> float:
        """No packing has a larger benefit."""
        return self.gain_bound + self.instance.empty_benefit

    @property
    def profit(self) -> float:
        """The sum of the packed profits."""
        return float(self.instance.profits[self.packing].sum())

    @property
    def time(self) -> float:
        """The time that the trip takes, or with a curve its cost, before the renting rate."""
        instance = self.instance
        instance.law.check_unchanged()
        loads = instance._unit_loads(np.flatnonzero(self.packing))
        return float(instance.distances @ (instance.law.empty + instance.law.increase(0, loads)))

    @property
    def weight(self) -> float:
        """The sum of the packed weights."""
        units = int(self.instance.units[self.packing].sum())
        return units if self.instance.scale == 1 else units / self.instance.scale

    @property
    def items(self) -> list[int]:
        """The packed items' ids, which are a file's own numbers or else positions from 0."""
        ids: list[int] = self.instance.item_ids[self.packing].tolist()
        return ids

    def to_frame(self, by: str = "item") -> pd.DataFrame:
        """Lay the packing out as a table, with a row for each "item" or for each "stop".

        The column `aboard` is the load on leaving the stop. The user's own columns come along, and
        so does her index.

        >>> Solution(Instance([4], [0, 0], [6, 3], [2, 1], 2, 0), [1, 0]).to_frame()
           item  stop  weight  profit  packed  aboard
        0     0     0       2     6.0    True     2.0
        1     1     0       1     3.0   False     2.0
        """
        import pandas as pd

        instance = self.instance
        if by == "item":
            columns, given, index = self._by_item(), instance.item_columns, instance.item_index
        elif by == "stop":
            columns, given, index = self._by_stop(), instance.stop_columns, instance.stop_index
        else:
            raise InputError(f"by must be 'item' or 'stop', not {by!r}", "by")
        for title, column in given.items():
            if title != by:
                columns[f"{title} (given)" if title in columns else title] = column
        return pd.DataFrame(columns, index).infer_objects()

    def _by_item(self) -> dict[str, object]:
        instance = self.instance
        return {
            "item": instance._item_names(),
            "stop": instance._stop_names()[instance.cities],
            "weight": instance.weights,
            "profit": instance.profits,
            "packed": self.packing,
            "aboard": instance.loads(self.packing)[instance.cities],
        }

    def _by_stop(self) -> dict[str, object]:
        return {
            "stop": self.instance._stop_names(),
            "load": self._names_at_each_stop(self.packing),
            "leave": self._names_at_each_stop(~self.packing),
            "aboard": self.instance.loads(self.packing),
            "distance": self.instance.distances,
        }

    def _names_at_each_stop(self, chosen: Bools) -> list[str]:
        names: list[list[str]] = [[] for _ in range(self.instance.n_legs)]
        for stop, name in zip(self.instance.cities[chosen], self.instance._item_names()[chosen]):
            names[stop].append(str(name))
        return [", ".join(here) for here in names]

    def _summary(self) -> tuple[str, dict[str, str]]:
        """A title, and a row of text for each figure."""
        instance = self.instance
        rows = {
            "benefit": f"{self.benefit:.4f}",
            "gain": f"{self.gain:.4f}",
            "upper bound": f"{self.upper_bound:.4f}",
            "optimal": "yes" if self.optimal else "not proven",
            "weight": f"{round(self.weight, 10)} of {round(instance.capacity, 10)}",
            "items": self._summary_of_items(),
        }
        if self.tour_was_searched:
            proven = "proven" if self.optimal else "not proven"
            rows["upper bound"] += " on this tour"
            rows["optimal"] = f"the packing is {proven} best for this tour"
            rows["tour"] = f"length {instance.distances.sum():.10g}: the best found, not proven"
        if self.stopped:
            rows["optimal"] += f" (stopped by the {self.stopped})"
        name = f" of {printable(instance.name)}" if instance.name else ""
        return f"Solution{name} ({self.method})", rows

    def _summary_of_items(self) -> str:
        names = self.instance._item_names()[self.packing]
        text = f"{len(names)} of {self.instance.n_items}"
        if len(names):
            text += ": " + ", ".join(map(printable, names[:_MOST_NAMES]))
        return text + ", ..." if len(names) > _MOST_NAMES else text

    def __repr__(self) -> str:
        title, rows = self._summary()
        return "\n".join([title, *(f"  {key:<12} {value}" for key, value in rows.items())])

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        cell = '<td style="text-align:left">'
        body = "".join(f"<tr><th>{k}</th>{cell}{html.escape(v)}</td></tr>" for k, v in rows.items())
        # The classes keep MathJax from reading a name with dollar signs as a formula.
        table = '<table class="tex2jax_ignore mathjax_ignore">'
        head = f'<tr><th colspan="2" style="text-align:left">{html.escape(title)}</th></tr>'
        return f"{table}<thead>{head}</thead><tbody>{body}</tbody></table>"


def printable(text: object) -> str:
    """A user's text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in str(text))
