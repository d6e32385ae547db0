"""What every method is given, a budget, and what it gives back, an outcome."""

import math
import sys
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from .. import checks
from ..checks import Bools
from ..jit import clock

_PATIENCE = 2.0  # seconds before a progress bar appears unasked
_SMALL = 2**25  # bytes that are not worth asking the system about


class Outcome(NamedTuple):
    """A packing, a bound on every packing's gain, and whether the two are proven to meet."""

    packing: Bools
    gain_bound: float
    optimal: bool
    details: dict[str, Any]


class Budget:
    """Limits on time and memory, and the progress bar. Methods ask it between kernel calls."""

    def __init__(
        self,
        label: str,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        progress: bool | None = None,
    ) -> None:
        self.time_limit = _limit("time_limit", time_limit) or math.inf
        self.memory_limit = _limit("memory_limit", memory_limit)
        if progress not in (None, True, False):
            raise checks.InputError(f"progress must be True, False or None, not {progress!r}")
        self.stopped: str | None = None
        self._label, self._progress = label, progress
        self._bar: Any = None
        self._start = clock()

    def elapsed(self) -> float:
        return clock() - self._start

    def remaining(self) -> float:
        return self.time_limit - self.elapsed()

    def fits(self, memory: float) -> bool:
        """Whether a method may hold this many bytes."""
        if self.memory_limit is None:
            return memory <= _SMALL or memory <= default_memory_limit()
        return memory <= self.memory_limit

    def allows(self, done: float = 0.0, memory: float = 0.0, note: str = "") -> bool:
        """Whether to go on. `done` is the finished share of the work, as far as that is known."""
        elapsed = self.elapsed()
        if elapsed >= self.time_limit:
            self.stopped = "time limit"
        elif not self.fits(memory):
            self.stopped = "memory limit"
        if self._progress or (self._progress is None and elapsed > _PATIENCE):
            self._show(done, f"{self._label}, {elapsed:.0f} s" + (f", {note}" if note else ""))
        return self.stopped is None

    def _show(self, done: float, text: str) -> None:
        if self._bar is None:
            from tqdm.auto import tqdm

            hidden = not (self._progress or is_watched())
            layout = "{desc} |{bar}|"
            self._bar = tqdm(
                desc=text, total=1, bar_format=layout, leave=False, miniters=0, disable=hidden
            )
        self._bar.desc, self._bar.n = text, min(done, 1.0)
        self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.n = 1  # a notebook would keep an unfinished bar, in red
            self._bar.close()


def is_watched() -> bool:
    """Whether a person is likely to see a progress bar: in a terminal or a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@cache
def default_memory_limit() -> float:
    """A quarter of the machine's memory, or of the container's if that is less."""
    import psutil

    total = psutil.virtual_memory().total
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            total = min(total, int(Path("/sys/fs/cgroup", name).read_text()))
        except (OSError, ValueError):
            continue
    return total / 4


def _limit(field: str, value: float | None) -> float | None:
    if value is None or value == math.inf:
        return value
    return checks.number(field, value, positive=True)
