"""While numba compiles, the library's clock stands still, the user is told, and Ctrl-C waits."""

import time
from contextlib import ExitStack

from numba.core import event

from . import interrupts, progress

NOTICE = "pwtlib: compiling on first use, which can take half a minute"


def clock() -> float:
    """Seconds, less those spent on compiling or loading kernels.

    Every time limit and every reported time is read from this clock.
    """
    return time.perf_counter() - float(_compiler.duration if _compiler.done else 0)


class _OurKernels(event.Listener):  # type: ignore[misc]
    """A Ctrl-C inside LLVM would be lost, so it is held until our next kernel starts or ends."""

    def __init__(self) -> None:
        self._depth = 0  # a kernel's compilation includes that of the kernels which it calls
        self._hold = ExitStack()

    def on_start(self, compilation: event.Event) -> None:
        self._step(compilation, +1)

    def on_end(self, compilation: event.Event) -> None:
        self._step(compilation, -1)

    def _step(self, compilation: event.Event, change: int) -> None:
        if str(compilation.data["dispatcher"].__module__).startswith("pwtlib."):
            progress.notify(NOTICE)
            self._depth += change
            self._hold.close()  # which raises the KeyboardInterrupt, if one is waiting
            if self._depth:
                self._hold.enter_context(interrupts.held())


_compiler = event.TimingListener()
event.register("numba:compiler_lock", _compiler)
event.register("numba:compile", _OurKernels())
