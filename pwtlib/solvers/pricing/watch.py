"""Holds the pruned DP to the limits on time and memory, so that its loop need not."""

from collections.abc import Callable

from ..._support.jit import Records
from .trail import Trail

Allows = Callable[[int, int], bool]  # is asked with the bytes needed, and the states made so far


class Stopped(Exception):
    """A limit has ended the pruned DP, which then has no result."""


class Watch:
    def __init__(self, allows: Allows, states: int) -> None:
        self.states = states  # in all columns so far
        self._allows = allows

    def before_step(self, column: Records, trail: Trail) -> None:
        """The column's array and that of its candidates are each up to twice its length. A trail
        that grows is held three times over."""
        self.ask(memory=4 * column.nbytes + 8 * (3 * trail.size + len(column)))

    def ask(self, memory: int = 0) -> None:
        if not self._allows(memory, self.states):
            raise Stopped
