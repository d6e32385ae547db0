"""A packing, its value and what is proven about it."""

import html
import math
from dataclasses import dataclass, field
from typing import Any

from .checks import Bools
from .problem import Instance


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A packing of an instance. `Solution(instance, packing)` scores one of your own.

    Attributes
    ----------
    packing
        Booleans, in the order in which the items were given.
    benefit, gain, weight
        B, B' and the final load, always evaluated from the packing.
    gain_bound, upper_bound
        No packing has a larger gain, or a larger benefit.
    optimal
        Whether the packing is proven best, to the tolerance in docs/interface.md.
    seconds
        The time taken, without compilation.
    stopped
        "time limit" or "memory limit" if one of them ended the method early, else None.
    details
        What the method has to add, such as its number of states or nodes.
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
    def weight(self) -> float:
        units = int(self.instance.units[self.packing].sum())
        return units if self.instance.scale == 1 else units / self.instance.scale

    @property
    def items(self) -> list[int]:
        """The ids of the packed items: a file's own numbers, or positions from 0."""
        return self.instance.item_ids[self.packing].tolist()

    def _summary(self) -> tuple[str, dict[str, str]]:
        instance, items = self.instance, self.items
        shown = ", ".join(map(str, items[:12])) + (", ..." if len(items) > 12 else "")
        verdict = "yes" if self.optimal else "not proven"
        searched = self.method == "find_tour"
        if searched:
            verdict = f"the packing is {'' if self.optimal else 'not '}proven best for this tour"
        rows = {
            "benefit": f"{self.benefit:.4f}",
            "gain": f"{self.gain:.4f}",
            "upper bound": f"{self.upper_bound:.4f}" + " on this tour" * searched,
            "optimal": verdict + (f" (stopped by the {self.stopped})" if self.stopped else ""),
            "weight": f"{self.weight} of {instance.capacity}",
            "items": f"{len(items)} of {instance.n_items}" + (f": {shown}" if items else ""),
        }
        if searched:
            rows["tour"] = f"length {instance.distances.sum():.10g}: the best found, not proven"
        name = "".join(c if c.isprintable() else " " for c in instance.name)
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
