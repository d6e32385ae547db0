"""kernels.py against the paper and brute force, and as a file that a reader copies."""

import _thread
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import oracle
import pytest

import pwtlib as pwt
from pwtlib import datasets, generate, kernels


@pytest.mark.parametrize("oddity", oracle.ODDITIES)
def test_against_exact_brute_force(oddity):
    for seed in range(10):
        instance = oracle.small(seed, oddity)
        best = float(oracle.optimum(instance)) - instance.empty_benefit
        assert instance.gain(kernels.dp(instance)) == pytest.approx(best, abs=1e-3)
        assert instance.gain(kernels.fptas(instance, 0.5)) >= 0.5 * best - 1e-3


def test_the_printed_optima(published):
    for instance, printed in zip(datasets.instances("table1"), datasets.paper("table1")["opt"]):
        assert f"{instance.benefit(kernels.dp(instance)):.4f}" == f"{printed:.4f}"


def test_a_cost_curve_and_any_epsilon():
    truck = datasets.towns().replace(cost=lambda load: load * load / 200)
    for packing in (kernels.dp(truck), kernels.fptas(truck, 1e-310)):
        assert truck.benefit(packing) == pytest.approx(float(oracle.optimum(truck)))
    with pytest.raises(pwt.InputError, match="epsilon"):
        kernels.fptas(truck, 0)


@pytest.mark.parametrize("method", ["dp", "fptas", "adaptive-fptas"])
def test_solve_runs_on_it(monkeypatch, method):
    sizes, next_column = [], kernels.next_column
    monkeypatch.setattr(
        kernels, "next_column", lambda *a: sizes.append(next_column(*a)) or sizes[-1]
    )
    assert pwt.solve(datasets.towns(), method).details["states"].tolist() == sizes != []


def test_a_copy_with_another_rounding_rule_runs(tmp_path):
    source = Path(kernels.__file__).read_text("utf-8")
    assert source.count("return max(gain, top)") == 1
    (tmp_path / "mine.py").write_text(source.replace("max(gain, top)", "gain + 1000"), "utf-8")
    code = "import mine; from pwtlib.datasets import towns as t\n"
    code += "print(t().gain(mine.dp(t())), t().gain(mine.fptas(t(), 0.5)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).split() == [
        b"80.5",
        b"0.0",
    ]


def test_ctrl_c_raises_keyboard_interrupt_wherever_it_arrives():
    instance = generate.instance("b-s-corr", 100, 6)
    kernels.dp(instance)
    for delay in np.linspace(0.001, 0.01, 40):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(delay, _thread.interrupt_main).start()
            for _ in range(10_000):
                kernels.dp(instance)
