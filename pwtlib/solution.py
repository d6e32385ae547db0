"""A packing, its value and what is proven about it."""

import html
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .checks import Bools, InputError
from .problem import Instance


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A packing of an instance. `Solution(instance, packing)` scores one of your own.

    `packing` has a boolean an item. `benefit` (B), `gain` (B') and `weight` are evaluated from it,
    and so are the parts of B = `profit` - renting_rate * `time`. No packing exceeds `gain_bound` or
    `upper_bound`, and `optimal` says if this one is proven best. `stopped` names the limit that
    ended the method early, if any, `seconds` leaves out compilation, and `details` is the method's
    own. Raises InputError if the packing has the wrong length or is too heavy.
    """

    instance: Instance
    packing: Bools
    method: str = "given"
    gain_bound: float = math.inf
    optimal: bool = False
    seconds: float = 0.0
    stopped: str | None = None
    details: dict[str, Any] = field(default_factory=dict)
    gain: float = field(init=False)

    def __post_init__(self) -> None:
        packing = self.instance.as_packing(self.packing).copy()
        packing.flags.writeable = False
        gain = self.instance.gain(packing)
        bound = gain if self.optimal else max(gain, float(self.gain_bound))
        vars(self).update(packing=packing, gain=gain, gain_bound=bound)

    @property
    def benefit(self) -> float:
        return self.gain + self.instance.empty_benefit

    @property
    def upper_bound(self) -> float:
        return self.gain_bound + self.instance.empty_benefit

    @property
    def profit(self) -> float:
        return float(self.instance.profits[self.packing].sum())

    @property
    def time(self) -> float:
        it, loads = self.instance, self.instance._loads(np.flatnonzero(self.packing))
        return float(it.distances @ (it.law.empty + it.law.increase(0, loads)))

    @property
    def weight(self) -> float:
        units = int(self.instance.units[self.packing].sum())
        return units if self.instance.scale == 1 else units / self.instance.scale

    @property
    def items(self) -> list[int]:
        """The ids of the packed items: a file's own numbers, or positions from 0."""
        return self.instance.item_ids[self.packing].tolist()

    def to_frame(self, by: str = "item") -> Any:
        """Return a DataFrame with a row an item, or with `by="stop"` a row a stop.

        `aboard` is the load on leaving the stop. The user's own names and columns come along.

        >>> Solution(Instance([4], [0, 0], [6, 3], [2, 1], 2, 0), [1, 0]).to_frame()
           item  stop  weight  profit  packed  aboard
        0     0     0       2     6.0    True     2.0
        1     1     0       1     3.0   False     2.0
        """
        import pandas as pd

        it, aboard = self.instance, self.instance.loads(self.packing)
        names = it.item_columns.get("item", it.item_ids)
        stops = it.stop_columns.get("stop", it.tour if it.metric else np.arange(it.n_legs))
        if by == "item":
            own = {"item": names, "stop": stops[it.cities], "weight": it.weights}
            own |= {"profit": it.profits, "packed": self.packing, "aboard": aboard[it.cities]}
        elif by == "stop":
            own, text = {"stop": stops}, pd.Series(names, dtype=object).map(str)
            for title, rows in (("load", self.packing), ("leave", ~self.packing)):
                lists = text[rows].groupby(it.cities[rows]).agg(", ".join)
                own[title] = lists.reindex(range(it.n_legs), fill_value="")
            own |= {"aboard": aboard, "distance": it.distances}
        else:
            raise InputError(f"by must be 'item' or 'stop', not {by!r}", "by")
        given = it.item_columns if by == "item" else it.stop_columns
        extra = {f"{k} (given)" if k in own else k: v for k, v in given.items() if k != by}
        return pd.DataFrame(own | extra).infer_objects()

    def _summary(self) -> tuple[str, dict[str, str]]:
        instance, items = self.instance, self.items
        names = instance.item_columns.get("item", instance.item_ids)[self.packing]
        shown = ", ".join(map(printable, names[:12])) + (", ..." if len(items) > 12 else "")
        verdict = "yes" if self.optimal else "not proven"
        searched = self.method == "find_tour"
        if searched:
            verdict = f"the packing is {'' if self.optimal else 'not '}proven best for this tour"
        rows = {
            "benefit": f"{self.benefit:.4f}",
            "gain": f"{self.gain:.4f}",
            "upper bound": f"{self.upper_bound:.4f}" + " on this tour" * searched,
            "optimal": verdict + (f" (stopped by the {self.stopped})" if self.stopped else ""),
            "weight": f"{round(self.weight, 10)} of {round(instance.capacity, 10)}",
            "items": f"{len(items)} of {instance.n_items}" + (f": {shown}" if items else ""),
        }
        if searched:
            rows["tour"] = f"length {instance.distances.sum():.10g}: the best found, not proven"
        name = printable(instance.name)
        return f"Solution{' of ' + name if name else ''} ({self.method})", rows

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


def printable(text: Any) -> str:
    """A user's text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in str(text))
