"""Stopping early: limits, interrupts and progress. Nothing here asserts a speed."""

import _thread
import itertools
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context

import numpy as np
import oracle
import pytest

import pwtlib as pwt
from pwtlib import datasets, generate
from pwtlib.solvers import budget, core


def endless():
    """No method proves this one in minutes."""
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 10**12, 1000)
    profits = weights + 1e11 + rng.uniform(0, 1e3, 1000)
    return pwt.Instance([1] * 10, np.arange(1000) % 10, profits, weights, weights.sum() // 2, 1e3)


@pytest.fixture
def ctrl_c():
    """A process that was started in the background ignores SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    ("method", "curve"),
    [("core", "toll"), *((m, None) for m in ("core", "dp", "fptas", "adaptive-fptas", "bib"))],
)
def test_the_bound_is_valid_wherever_time_runs_out(monkeypatch, method, curve):
    ticks, stops = itertools.count(), 0
    monkeypatch.setattr(budget, "clock", lambda: next(ticks))
    for seed, family in itertools.product(range(4), oracle.FAMILIES):
        instance = oracle.medium(seed, family)
        instance = oracle.with_curve(instance, curve) if curve else instance
        best, close = pwt.solve(instance, "dp").gain, oracle.tolerance(instance)
        for limit in (1, 2, 3, 5, 9, 17, 40):
            found = pwt.solve(instance, method, time_limit=limit, progress=False)
            assert found.gain - close <= best <= found.gain_bound + close
            assert not found.optimal or found.gain >= best - close
            stops += found.stopped == "time limit" and not found.optimal
    assert stops > 20


@pytest.mark.parametrize("method", ["core", "dp", "fptas", "adaptive-fptas"])
def test_memory_limit(method):
    found = pwt.solve(endless(), method, memory_limit=5e5)
    assert (found.optimal, found.stopped) == (False, "memory limit")
    assert 0 < found.gain < found.gain_bound
    assert "memory limit" in repr(found)


def test_the_default_memory_limit_applies(monkeypatch):
    monkeypatch.setattr(budget, "default_memory_limit", lambda: 4e7)
    assert pwt.solve(endless()).stopped == "memory limit"


@pytest.mark.parametrize(
    ("groups", "file"),
    [
        ("0::/slurm/job/step", "slurm/job/memory.max"),
        ("0::/", "memory.max"),
        ("5:cpu:/\n4:memory:/user/job", "memory/user/job/memory.limit_in_bytes"),
    ],
)
def test_a_control_groups_memory_limit_is_read(tmp_path, groups, file):
    files = {"proc/self/cgroup": groups, "sys/fs/cgroup/slurm/memory.max": "max"}
    for name, text in (files | {f"sys/fs/cgroup/{file}": "4000000"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert budget.default_memory_limit(tmp_path) == 1e6


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_the_default_memory_limit_keeps_within_a_ulimit(kind):
    code = (
        "import psutil, resource; from pwtlib.solvers.budget import default_memory_limit\n"
        "used = psutil.Process().memory_info()\n"
        f"used = used.vms if {kind == 'RLIMIT_AS'} else used.data\n"
        f"resource.setrlimit(resource.{kind}, (used + 400_000_000, resource.RLIM_INFINITY))\n"
        "print(default_memory_limit())"
    )
    assert 9e7 < float(subprocess.check_output([sys.executable, "-c", code])) <= 1.01e8


def test_a_pools_workers_share_the_memory():
    with ProcessPoolExecutor(3, mp_context=get_context("spawn")) as pool:
        limits = [pool.submit(budget.default_memory_limit) for _ in range(3)]
        assert 0 < sum(limit.result() for limit in limits) <= 2 * budget.default_memory_limit()


def test_brute_force_stops():
    instance = generate.instance("uncorr", 30, 10)
    found = pwt.solve(instance, "brute-force", time_limit=0.01)
    assert found.stopped and found.benefit <= pwt.solve(instance).benefit <= found.upper_bound


@pytest.mark.parametrize("method", ["core", "dp", "bib", "approx-mip", "core on a curve"])
def test_an_interrupt_is_a_keyboard_interrupt(ctrl_c, method):
    instance = endless()
    if method == "approx-mip":
        instance = generate.instance("m-s-corr", 1000, 5, cities=11, renting_rate=0.01)
    elif method == "core on a curve":
        instance, method = oracle.with_curve(instance, "quadratic"), "core"
    pwt.solve(instance, method, time_limit=0.05)  # compile first
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            pwt.solve(instance, method, time_limit=60)
    finally:
        timer.cancel()
    small = oracle.small(0)  # the method still works afterwards
    assert pwt.solve(small, method).benefit == pytest.approx(float(oracle.optimum(small)))


@pytest.mark.parametrize("method", ["core", "bib", "brute-force", "find_tour"])
def test_an_interrupt_may_come_while_a_kernel_hands_over_its_result(ctrl_c, method):
    """numba then calls Python, and an exception there is a SystemError or a crash."""
    instance = generate.instance("m-s-corr", 14, 5, cities=11, renting_rate=0.01)

    def run():
        if method == "find_tour":
            return pwt.find_tour(datasets.towns(), steps=10)
        return pwt.solve(instance, method)

    def run_and_interrupt_at(moment):
        calls = itertools.count()

        def watch(frame, event, _):
            is_handing_over = event == "call" and frame.f_code.co_name == "_numba_unpickle"
            if is_handing_over and next(calls) == moment:
                signal.raise_signal(signal.SIGINT)

        sys.setprofile(watch)
        try:
            run()
        finally:
            sys.setprofile(None)
        return next(calls)

    benefit = run().benefit
    moments = run_and_interrupt_at(None)
    assert moments > 0
    for moment in range(min(moments, 50)):
        with pytest.raises(KeyboardInterrupt):
            run_and_interrupt_at(moment)
    assert run().benefit == benefit
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_interrupt_is_not_lost_in_a_weak_reference(ctrl_c, monkeypatch):
    def drop_something():
        weakref.finalize(set(), signal.raise_signal, signal.SIGINT)

    monkeypatch.setattr(core.Proof, "is_complete", lambda proof: drop_something() or True)
    with pytest.raises(KeyboardInterrupt):
        pwt.solve(datasets.towns())


def test_an_interrupt_that_other_code_swallows_comes_again(ctrl_c, monkeypatch):
    def swallow(proof):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return True

    monkeypatch.setattr(core.Proof, "is_complete", swallow)
    with pytest.raises(KeyboardInterrupt):
        pwt.solve(datasets.towns())


def test_progress_shows_when_asked_or_watched(capsys, monkeypatch):
    pwt.solve(endless(), time_limit=0.05)
    assert capsys.readouterr().err == ""
    pwt.solve(endless(), time_limit=0.05, progress=True)
    assert "gap" in capsys.readouterr().err
    monkeypatch.setattr(budget, "is_watched", lambda: True)
    monkeypatch.setattr(budget, "_PATIENCE", 0)
    pwt.solve(endless(), "dp", time_limit=0.05)
    assert "states" in capsys.readouterr().err
