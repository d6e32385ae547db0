"""Make the library's clock go ten times as fast, as if the machine were ten times as slow.

A notebook's kernel runs this first if PYTHONSTARTUP names it: `make test-fast-clock`.
"""

import time
from types import SimpleNamespace

from numba.core import event

from pwtlib._support import compiling

compiling.time = SimpleNamespace(perf_counter=lambda: 10 * time.perf_counter())
event.timer = compiling.time.perf_counter  # by which numba times its compiler
