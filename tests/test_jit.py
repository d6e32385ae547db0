"""Compiled code is never stale, and every method also runs uncompiled."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pwtlib.jit import kernel
from pwtlib.solvers.sweep.lanes import copy_adding, count_at_most, count_rising

ROOT = Path(__file__).parent.parent
UNCOMPILED = """
import numpy as np, pwtlib as pwt
from pwtlib import generate
small = generate.instance("b-s-corr", 12, 3, cities=5)
toll = small.replace(cost=lambda u: np.maximum(u / 900, u / 300 - 2))
for method in pwt.METHODS:
    assert pwt.solve(small, method).gain >= 0.9 * pwt.solve(small, "brute-force").gain > 0
assert np.isclose(pwt.solve(toll, "core").gain, pwt.solve(toll, "dp").gain)
tight = generate.instance("b-s-corr", 80, 5, renting_rate=0)
assert np.isclose(pwt.solve(tight).gain, pwt.solve(tight, "dp").gain)
"""


def python(code, folder, **variables):
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"} | variables
    run = subprocess.run([sys.executable, "-c", code], cwd=folder, env=env, capture_output=True)
    assert run.returncode == 0 and not run.stderr, run.stderr.decode()
    return run.stdout.decode().split()


def test_every_method_runs_uncompiled(tmp_path):
    python(UNCOMPILED, tmp_path, NUMBA_DISABLE_JIT="1")


@pytest.mark.parametrize("cache", [pytest.param("", marks=pytest.mark.slow), "elsewhere"])
def test_an_edit_reaches_the_kernels_that_import_it(tmp_path, cache):
    head = "from pwtlib.jit import kernel\n"
    files = {
        "__init__": "",
        "deep": "SIZE = 1\n",
        "inner": head + "from .deep import SIZE\n@kernel\ndef inner(): return SIZE\n",
        "outer": head + "from .inner import inner\n@kernel\ndef outer(): return inner()\n",
        "other": head + "@kernel\ndef other(): return 0\n",
    }
    (tmp_path / "toy").mkdir()
    for name, text in files.items():
        (tmp_path / "toy" / f"{name}.py").write_text(text)
    code = "from toy.outer import outer; from toy.other import other\n"
    code += "print(outer(), other(), len(other.stats.cache_hits))"
    assert python(code, tmp_path, NUMBA_CACHE_DIR=cache) == ["1", "0", "0"]
    (tmp_path / "toy" / "deep.py").write_text("SIZE = 2\n")
    assert python(code, tmp_path, NUMBA_CACHE_DIR=cache) == ["2", "0", "1"]


def test_lanes_against_plain_loops():
    @kernel
    def use(values, start, target):
        copy_adding(target, start, values, start, 0.5)
        return count_at_most(values, start, 9.0), count_rising(values, start, 2.0)

    rng = np.random.default_rng(0)
    for _ in range(200):
        values, target = rng.uniform(0.2, 2, 12).cumsum(), np.zeros(12)
        at_most, rising = use(values, np.uint64(2), target)
        assert at_most == (values[2:10] <= 9).sum()
        assert rising == np.cumprod(np.diff(np.floor(2 * values[2:11])) > 0).sum()
        assert target.tolist() == [0, 0, *(values[2:10] + 0.5), 0, 0]
