"""While numba compiles, the library's clock stands still, the user is told, and Ctrl-C waits."""

import sys
import threading
import time
from contextlib import ExitStack
from functools import cache

from numba.core import event

from . import interrupts

NOTICE = "pwtlib: compiling on first use, which can take half a minute"


def clock() -> float:
    """Seconds, less those in which any thread was compiling or loading kernels.

    Every time limit and every reported time is read from this clock.
    """
    return _stopwatch.read()


def listen() -> None:
    event.register("numba:compiler_lock", _stopwatch)
    event.register("numba:compile", _OurKernels())


class _Stopwatch(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0  # of the compiler's lock, which a thread takes many times over
        # When it was stopped, if it is, and for how long before. As one field, it is read at once.
        self._pause: tuple[float | None, float] = None, 0.0

    def read(self) -> float:
        stopped_at, stopped_for = self._pause
        return (time.perf_counter() if stopped_at is None else stopped_at) - stopped_for

    def on_start(self, _: event.Event) -> None:
        with self._lock:
            if self._holders == 0:
                self._pause = time.perf_counter(), self._pause[1]
            self._holders += 1

    def on_end(self, _: event.Event) -> None:
        with self._lock:
            if self._holders == 1:
                self._pause = None, time.perf_counter() - self.read()
            self._holders = max(self._holders - 1, 0)


class _OurKernels(event.Listener):  # type: ignore[misc]
    """A Ctrl-C inside LLVM's callbacks would be lost, or become a RuntimeError. So it is held
    until the next of our kernels starts or ends. Only one thread compiles at a time."""

    def __init__(self) -> None:
        self._depth = 0  # a kernel's compilation includes that of the kernels which it calls
        self._hold = ExitStack()

    def on_start(self, started: event.Event) -> None:
        if _is_ours(started):
            self._depth += 1
            _announce()
            self._renew_hold()

    def on_end(self, ended: event.Event) -> None:
        if _is_ours(ended):
            self._depth -= 1
            self._renew_hold()

    def _renew_hold(self) -> None:
        self._hold.close()  # which raises the KeyboardInterrupt, if one is waiting
        if self._depth:
            self._hold.enter_context(interrupts.held())


def _is_ours(compilation: event.Event) -> bool:
    module = compilation.data["dispatcher"].py_func.__module__
    return str(module).startswith("pwtlib.")


def _announce() -> None:
    """Tell a person who is watching. Pipes and notebooks that run as tests get nothing."""
    if _is_in_live_notebook():
        _notebook_notice().show()
    elif sys.stderr is not None and sys.stderr.isatty():
        _print_notice()


@cache
def _print_notice() -> None:
    print(NOTICE, file=sys.stderr, flush=True)


def _is_in_live_notebook() -> bool:
    """A front end with a person at it offers to answer `input()`. nbval and nbclient do not."""
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython and ipython.get_ipython(), "kernel", None)
    if kernel is None or not hasattr(kernel, "get_parent"):
        return False
    return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


class _NotebookNotice:
    """It is wiped when the cell ends, so that a saved notebook still passes nbval."""

    def __init__(self) -> None:
        self._ipython = sys.modules["IPython"]
        self._shown: list[object] = []
        self._ipython.get_ipython().events.register("post_run_cell", self._wipe)

    def show(self) -> None:
        if not self._shown:
            handle = self._ipython.display.display(
                {"text/plain": NOTICE}, raw=True, display_id=True
            )
            self._shown.append(handle.display_id)

    def _wipe(self, *_: object) -> None:
        while self._shown:
            shell = self._ipython.get_ipython()
            shell.display_pub.publish({}, transient={"display_id": self._shown.pop()}, update=True)


_notebook_notice = cache(_NotebookNotice)
_stopwatch = _Stopwatch()
