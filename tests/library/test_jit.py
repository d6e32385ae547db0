"""Compiled code is never stale, and no answer needs it."""

import importlib
import os
import pkgutil
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.extending import is_jitted

import pwtlib
from pwtlib._support import fingerprints

ROOT = Path(__file__).parents[2]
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


@pytest.mark.slow
def test_every_method_runs_uncompiled(tmp_path):
    python(UNCOMPILED, tmp_path, NUMBA_DISABLE_JIT="1")


@pytest.fixture
def copy(tmp_path):
    """A copy of the package, with one more kernel. It adds a number from `costs`."""
    shutil.copytree(ROOT / "pwtlib", tmp_path / "pwtlib", ignore=shutil.ignore_patterns("__py*"))
    with open(tmp_path / "pwtlib" / "costs.py", "a") as file:
        file.write("SIZE = 1\n")
    toy = "from ..costs import SIZE\nfrom .._support.jit import kernel\n"
    toy += "@kernel\ndef toy(): return SIZE\n"
    (tmp_path / "pwtlib" / "solvers" / "toy.py").write_text(toy)
    return tmp_path


EDIT = "file = open('pwtlib/costs.py', 'a'); file.write('SIZE += 1\\n'); file.close()\n"
CALL = "from pwtlib.solvers.toy import toy; print(toy(), len(toy.stats.cache_hits))"


@pytest.mark.slow
def test_an_edit_reaches_the_kernels_that_use_it(copy):
    assert python(CALL, copy) == ["1", "0"]
    assert python(CALL, copy) == ["1", "1"]
    assert python(EDIT + CALL, copy) == ["2", "0"]


@pytest.mark.slow
def test_an_edit_after_the_import_leaves_no_stale_cache(copy):
    assert python("import pwtlib\n" + EDIT + CALL, copy) == ["1", "0"]  # the code that it loaded
    assert python(CALL, copy) == ["2", "0"]


def test_kernels_use_only_what_their_fingerprint_covers():
    covered = {f"pwtlib.{name[:-3]}".replace("/", ".") for name in fingerprints.SHARED}
    parts = set()
    for found in pkgutil.walk_packages(pwtlib.__path__, "pwtlib."):
        module = importlib.import_module(found.name)
        part = found.name.split(".")[1]
        for function in filter(is_jitted, list(vars(module).values())):
            parts.add(function.__module__.split(".")[1])
            for name in function.py_func.__code__.co_names:
                origin = getattr(function.py_func.__globals__.get(name), "__module__", None) or ""
                is_ours = origin.startswith("pwtlib.")
                assert not is_ours or origin in covered or origin.split(".")[1] == part
    assert parts - {"kernels"} == set(fingerprints.PARTS)  # those use only their own file


@pytest.mark.slow
def test_it_runs_without_numbas_private_switch(tmp_path):
    code = (
        "from numba.core import cpu; options = cpu.CPUTargetOptions; del cpu.CPUTargetOptions\n"
        "from pwtlib._support import jit\n"
        "cpu.CPUTargetOptions = options; assert not jit._UNCOUNTED\n"
    )
    search = (
        "import pwtlib as pwt; from pwtlib import generate\n"
        "made = generate.instance('uncorr', 60, cities=20)\n"
        "print(pwt.find_tour(made, steps=900).benefit, pwt.solve(made, 'dp').benefit)"
    )
    assert python(code + search, ROOT, NUMBA_CACHE_DIR=str(tmp_path)) == python(search, ROOT)
