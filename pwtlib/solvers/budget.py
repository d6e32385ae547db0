"""What every method is given, a budget, and what it gives back, an outcome."""

import copy
import math
import multiprocessing
import re
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, NamedTuple, Protocol

from .._support import checks
from .._support.arrays import Bools
from .._support.compiling import clock
from .._support.progress import is_watched, progress_bar
from ..problem import Instance
from ..solution import Details, Solution

if TYPE_CHECKING:
    from tqdm import tqdm

_PATIENCE = 2.0  # seconds before a progress bar appears unasked
_SMALL = 2**25  # bytes that are not worth asking the system about


class Outcome(NamedTuple):
    """A packing, a bound on every packing's gain, and whether the two are proven to meet."""

    packing: Bools
    gain_bound: float
    optimal: bool
    details: Details


class Method(Protocol):
    def __call__(self, instance: Instance, budget: "Budget", **options: object) -> Outcome: ...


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
        self.state_limit = math.inf  # for `core`, when a search over tours calls it
        self.stopped: str | None = None  # the limit that was met
        self.label = label
        self._progress = None if progress is None else checks.flag("progress", progress)
        # Shared with its parts. An `Event` has a lock, on which Ctrl-C's handler could hang.
        self._shared = SimpleNamespace(is_cancelled=False)
        self._start = clock()
        self._bar: tqdm | None = None

    def elapsed(self) -> float:
        return clock() - self._start

    def remaining(self) -> float:
        return -math.inf if self.is_cancelled() else self.time_limit - self.elapsed()

    def cancel(self) -> None:
        """End the time now, for this budget and all its parts."""
        self._shared.is_cancelled = True

    def is_cancelled(self) -> bool:
        return bool(self._shared.is_cancelled)

    def part(self, memory_limit: float, state_limit: float = math.inf) -> "Budget":
        """A budget for one job of a search. It ends when this one does, and shows no bar."""
        part = copy.copy(self)
        part._start = clock()
        part.time_limit = self.time_limit - (part._start - self._start)
        part.memory_limit = memory_limit
        part.state_limit = state_limit
        part.stopped = None
        part._progress = False
        part._bar = None
        return part

    def fits(self, memory: float) -> bool:
        """Whether a method may hold this many bytes."""
        if self.memory_limit is None and memory > _SMALL:
            self.memory_limit = default_memory_limit()
        return memory <= (self.memory_limit or _SMALL)

    def allows(
        self, done: float = 0.0, memory: float = 0.0, note: str = "", states: int = 0
    ) -> bool:
        """Whether to go on. `done` is the finished share of the work, as far as that is known."""
        if self.remaining() <= 0:
            self.stopped = "time limit"
        elif not self.fits(memory):
            self.stopped = "memory limit"
        elif states > self.state_limit:
            self.stopped = "work limit"
        self.show(done, note)
        return self.stopped is None

    def show(self, done: float, note: str) -> None:
        """Update the progress bar, if there is to be one."""
        if self._progress is None and self.elapsed() > _PATIENCE:
            self._progress = is_watched()
        if self._progress:
            text = f"{self.label}, {self.elapsed():.0f} s" + (f", {note}" if note else "")
            if self._bar is None:
                self._bar = progress_bar(desc=text, total=1, miniters=0, bar_format="{desc} {bar}")
            self._bar.desc = text
            self._bar.n = min(done, 1.0)
            self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def as_solution(instance: Instance, method: str, outcome: Outcome, budget: Budget) -> Solution:
    """Score an outcome's packing, and label it."""
    return Solution(
        instance,
        outcome.packing,
        method=method,
        gain_bound=outcome.gain_bound,
        optimal=outcome.optimal,
        seconds=budget.elapsed(),
        stopped=None if outcome.optimal else budget.stopped,
        details=outcome.details,
    )


def default_memory_limit(root: Path = Path("/")) -> float:
    """A quarter of the memory that this process may use. A pool's workers share a half."""
    import psutil

    total: float = min([psutil.virtual_memory().total, *_control_group_limits(root), *_ulimits()])
    parent = psutil.Process().parent() if multiprocessing.parent_process() else None
    workers = len(parent.children()) if parent else 0
    return total / max(4, 2 * workers)


def _ulimits() -> list[int]:
    """What `ulimit -v` and `ulimit -d` leave, beyond what the process has mapped already."""
    if sys.platform != "linux":
        return []
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    left = []
    for kind, size in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
        limit = process.rlimit(kind)[0]
        if limit != psutil.RLIM_INFINITY:
            left.append(max(limit - size, 1))
    return left


def _control_group_limits(root: Path) -> list[int]:
    """What containers, Slurm and systemd allow on Linux: for our groups, and all above them."""
    groups = ["/"]
    with suppress(OSError):
        groups += re.findall(r":(/.*)", (root / "proc/self/cgroup").read_text())
    limits = []
    for folder in {above for group in groups for above in (Path(group), *Path(group).parents)}:
        for name in (f"{folder}/memory.max", f"memory/{folder}/memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # no such file, or it says "max"
                limits.append(int((root / f"sys/fs/cgroup/{name}").read_text()))
    return limits


def _limit(field: str, value: float | None) -> float | None:
    return value if value in (None, math.inf) else checks.number(field, value, positive=True)
