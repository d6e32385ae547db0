"""How times and memory are taken."""

import _thread
import multiprocessing
import resource
import signal
import sys
import threading
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

import pwtlib as pwt

Task = Callable[[], Any]
Result = tuple[str, str, dict[str, float]]  # what, its target, and the figure for each case


def seconds(task: Task) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def medians(*tasks: Task, repeats: int = 5) -> list[float]:
    """Each task's median time after a warm-up. They take turns, so that drift hits them alike."""
    rounds = [[seconds(task) for task in tasks] for _ in range(repeats + 1)]
    return [median(times) for times in zip(*rounds[1:])]


def allocated_mb(task: Task) -> float:
    """The peak of what a task allocates, in Python, NumPy and numba."""
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def process_mb(instances: list[pwt.Instance], method: str) -> float:
    """The peak resident memory of a new process that solves these instances."""
    return in_new_process(_solve_and_weigh, instances, method)


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def interrupt_delay(task: Task, after: float) -> float:
    """The seconds that a task takes to stop, when it is interrupted."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Timer(after, _thread.interrupt_main).start()
    start = time.perf_counter()
    try:
        task()
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    raise RuntimeError("the task ended before it was interrupted")


def _solve_and_weigh(instances: list[pwt.Instance], method: str) -> float:
    assert all(pwt.solve(instance, method, progress=False).optimal for instance in instances)
    return peak_mb()


def peak_mb() -> float:
    """The peak resident memory of this process."""
    if sys.platform == "linux":  # where getrusage would count the parent's peak too
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
