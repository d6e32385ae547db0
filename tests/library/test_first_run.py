"""The first run: the notice, the clock, and compiling ahead."""

import _thread
import os
import subprocess
import sys
import time

import numba
import pytest

from pwtlib._support import compiling, jit

# The smallest program that needs a kernel.
PROGRAM = (
    "import pwtlib; from pwtlib.solvers.rows import lay_out\n"
    "print(lay_out(pwtlib.Instance([1], [0, 0], [5, 7], [4, 6], 10, 1)).unit)"
)


def run(code, cache, **options):
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache), "TQDM_DISABLE": ""}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-c", code], env=env, text=True, check=True, **options)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
@pytest.mark.slow
def test_a_terminal_is_told_of_compiling_and_of_nothing_else(tmp_path):
    for expected in ([compiling.NOTICE], []):
        screen, terminal = os.openpty()
        assert run(PROGRAM, tmp_path, stderr=terminal).stdout == "2\n"
        os.write(terminal, b"end")
        shown = b""
        while not shown.endswith(b"end"):  # a terminal may deliver its text in pieces
            shown += os.read(screen, 999)
        assert shown.decode().splitlines() == [*expected, "end"]
        os.close(screen), os.close(terminal)


def compile_with(action):
    """Compile a kernel of the library's, and call `action` in the middle of that."""

    def stub():
        pass

    @numba.extending.overload(stub)
    def _():
        action()
        return lambda: None

    def function():
        return stub()

    function.__module__ = "pwtlib.test"
    jit.kernel(function)()


def test_the_clock_stands_still_while_numba_compiles():
    start, wall = compiling.clock(), time.perf_counter()
    compile_with(lambda: time.sleep(0.2))
    assert compiling.clock() - start < time.perf_counter() - wall - 0.2


def test_ctrl_c_waits_for_the_compiler_and_is_not_lost():
    went_on = []
    with pytest.raises(KeyboardInterrupt):
        compile_with(lambda: (_thread.interrupt_main(), went_on.append(sum(range(10**5)))))
    assert went_on


SEARCHES = """
import numpy as np, pwtlib as pwt
from numba.core import event
from pwtlib import cli, generate
from pwtlib.touring.warm_up import warm_up

def searches():
    for kind, cities in (("b-s-corr", 5), ("uncorr-s-w", 30), ("uncorr", 320)):
        plain = generate.instance(kind, 40 + 3 * cities, 3, cities=cities)
        toll = plain.replace(cost=lambda u: 1 + np.maximum(9 * u / plain.capacity - 3, 0))
        for instance in (plain, toll, plain.replace(renting_rate=0)):
            pwt.find_tour(instance, steps=9000)
            pwt.find_front(instance, steps=300, size=5, memory_limit=3e6)
            pwt.find_front(instance, complete=True, memory_limit=3e6)

def assert_nothing_compiles(task):
    with event.install_recorder("numba:compile") as compiled:
        task()
    assert not compiled.buffer, {str(seen.data["dispatcher"]) for _, seen in compiled.buffer}
"""


@pytest.mark.slow
def test_nothing_compiles_during_a_search_nor_after_pwt_compile(tmp_path):
    warm = "warm_up(True, True); assert_nothing_compiles(searches); cli.main(['compile'])"
    assert run(SEARCHES + warm, tmp_path).stderr == ""
    everything = """
def everything():
    searches()
    for method in pwt.METHODS:
        pwt.solve(generate.instance("b-s-corr", 12, cities=5), method)
assert_nothing_compiles(everything)
"""
    assert run(SEARCHES + everything, tmp_path).stderr == ""


@pytest.mark.parametrize(
    "first_call",
    [
        "from pwtlib import generate; generate.instance('uncorr', 20)",
        "pwtlib.evaluate(pwtlib.Instance([1], [0], [5], [2], 4, 1), [1])",
        "pwtlib.solve(pwtlib.Instance([1], [0], [5], [2], 4, 1), 'dp')",
    ],
)
def test_a_part_compiles_without_the_others(tmp_path, first_call):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", f"import pwtlib; {first_call}"], env=env, check=True)
