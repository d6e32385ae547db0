"""Stopping early: limits, interrupts and progress. Nothing here asserts a speed."""

import _thread
import itertools
import threading

import oracle
import pytest

import pwtlib as pwt
from pwtlib import generate
from pwtlib.solvers import budget


def endless():
    """No method proves this one in minutes."""
    return generate.instance("m-s-corr", 1000, 5, cities=11, renting_rate=0.01)


@pytest.mark.parametrize("method", ["core", "dp", "fptas", "bib"])
def test_the_bound_is_valid_wherever_time_runs_out(monkeypatch, method):
    ticks, stops = itertools.count(), 0
    monkeypatch.setattr(budget, "clock", lambda: next(ticks))
    for seed, family in itertools.product(range(6), oracle.FAMILIES):
        instance = oracle.medium(seed, family)
        best, close = pwt.solve(instance, "dp").gain, 1e-12 * instance.profits.sum()
        for limit in (1, 2, 3, 5, 9, 17, 40):
            found = pwt.solve(instance, method, time_limit=limit, progress=False)
            assert found.gain - close <= best <= found.gain_bound + close
            assert not found.optimal or found.gain >= best - close
            stops += found.stopped == "time limit" and not found.optimal
    assert stops > 30


@pytest.mark.parametrize("method", ["core", "dp", "fptas"])
def test_memory_limit(method):
    found = pwt.solve(endless(), method, memory_limit=2e6)
    assert (found.optimal, found.stopped) == (False, "memory limit")
    assert 0 < found.gain < found.gain_bound
    assert "memory limit" in repr(found)


def test_the_default_memory_limit_applies(monkeypatch):
    monkeypatch.setattr(budget, "default_memory_limit", lambda: 4e7)
    assert pwt.solve(endless()).stopped == "memory limit"


def test_brute_force_stops():
    instance = generate.instance("uncorr", 30, 10)
    found = pwt.solve(instance, "brute-force", time_limit=0.01)
    assert found.stopped and found.benefit <= pwt.solve(instance).benefit <= found.upper_bound


@pytest.mark.parametrize("method", ["core", "dp", "bib", "approx-mip"])
def test_an_interrupt_is_a_keyboard_interrupt(method):
    instance = endless()
    pwt.solve(instance, method, time_limit=0.05)  # compile first
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            pwt.solve(instance, method, time_limit=60)
    finally:
        timer.cancel()
    assert pwt.solve(oracle.small(0), method).packing is not None


def test_progress_shows_when_asked_or_watched(capsys, monkeypatch):
    pwt.solve(endless(), time_limit=0.05)
    assert capsys.readouterr().err == ""
    pwt.solve(endless(), time_limit=0.05, progress=True)
    assert "gap" in capsys.readouterr().err
    monkeypatch.setattr(budget, "is_watched", lambda: True)
    monkeypatch.setattr(budget, "_PATIENCE", 0)
    pwt.solve(endless(), "dp", time_limit=0.05)
    assert "states" in capsys.readouterr().err
