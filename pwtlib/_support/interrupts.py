"""Make Ctrl-C wait, while something is under way that must not be left half done."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def held(
    notify: Callable[[], object] = lambda: None,
    only_if: Callable[[FrameType | None], bool] = lambda frame: True,
) -> Iterator[None]:
    """Deliver a Ctrl-C only when the block ends. `notify` is called at once, to hurry the block.

    `only_if` is shown the code that Ctrl-C has met. If it says no, Ctrl-C does not wait.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield  # no KeyboardInterrupt can arise here
        return
    is_waiting = False

    def note(number: int, frame: FrameType | None) -> None:
        nonlocal is_waiting
        is_waiting = True
        if only_if(frame):
            notify()
        else:
            handler(number, frame)  # if the block loses the exception, it comes again at the end
            is_waiting = False

    try:
        signal.signal(signal.SIGINT, note)
        yield
    except (KeyboardInterrupt, GeneratorExit):  # the latter, if it struck in the `with` itself
        is_waiting = False
        raise
    finally:
        signal.signal(signal.SIGINT, handler)
        if is_waiting:
            handler(signal.SIGINT, None)


def is_fragile(frame: FrameType | None) -> bool:
    """Whether a KeyboardInterrupt would do harm in this code, or in one of its callers.

    A kernel runs a little Python to hand over an array or a named tuple, and an exception there
    can crash the process. In the callback of a weak reference, Python drops an exception.
    And `held` itself must get to put the old handler back.
    """
    return _is_within(frame, ("numba.", "namedtuple_", "weakref", "_weakrefset", __name__))


def is_fragile_or_locking(frame: FrameType | None) -> bool:
    """For a block that waits for threads. An exception can leave their locks shut for good."""
    return is_fragile(frame) or _is_within(frame, ("threading", "concurrent.futures"))


def _is_within(frame: FrameType | None, modules: tuple[str, ...]) -> bool:
    """Whether this code, or one of its callers, is in a module whose name begins so."""
    while frame is not None:
        if str(frame.f_globals.get("__name__")).startswith(modules):
            return True
        frame = frame.f_back
    return False
