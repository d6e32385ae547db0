"""Make Ctrl-C wait, while something is under way that must not be left half done.

A kernel runs a little Python to hand over an array or a named tuple, and an exception there can
crash the process. One in the middle of a write would leave half a file.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def held(notify: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Deliver a Ctrl-C only when the block ends. `notify` is called at once, to hurry the block."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield  # no KeyboardInterrupt can arise here
        return
    is_waiting = False

    def note(*_: object) -> None:
        nonlocal is_waiting
        is_waiting = True
        notify()

    try:
        signal.signal(signal.SIGINT, note)
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if is_waiting:
            handler(signal.SIGINT, None)
