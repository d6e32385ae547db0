"""The solvers against brute force in exact fractions, and against each other."""

import math
from fractions import Fraction

import numpy as np
import oracle
import pytest

import pwtlib as pwt
from pwtlib import generate
from pwtlib.solvers import columns, history
from pwtlib.solvers.prices import prices
from pwtlib.solvers.route import lay_out

CURVES = {
    "quadratic": lambda u: 1 + u * u / 50,
    "kinked, scalar only": lambda u: max(1 + u / 20, u / 2),
    "flat": lambda u: 2,
}


def check_all(instance, methods):
    best = oracle.optimum(instance)
    empty = oracle.benefit(instance, [0] * instance.n_items)
    close = 1e-9 * (1 + abs(empty))
    for method in methods:
        found = pwt.solve(instance, method)
        assert found.optimal and found.stopped is None
        assert oracle.benefit(instance, found.packing) == pytest.approx(best, abs=1e-9), method
        assert found.upper_bound == found.benefit == pytest.approx(best, abs=close)
    for epsilon in (0.01, 0.5, 1):
        found = pwt.solve(instance, "fptas", epsilon=epsilon)
        gain = oracle.benefit(instance, found.packing) - empty
        assert gain >= (1 - epsilon) * (best - empty) - 1e-9
        assert best - close <= found.upper_bound
        assert (1 - epsilon) * found.gain_bound <= found.gain + 1e-9


@pytest.mark.parametrize("oddity", oracle.ODDITIES)
def test_against_exact_brute_force(oddity):
    for seed in range(30):
        check_all(oracle.small(seed, oddity), ["core", "dp", "brute-force", "bib"])


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("oddity", ["plain", "decimals", "too heavy", "no items"])
def test_custom_costs(curve, oddity):
    for seed in range(10):
        instance = oracle.small(seed, oddity).replace(cost=CURVES[curve])
        check_all(instance, [None, "dp", "brute-force"])


@pytest.mark.parametrize("family", oracle.FAMILIES)
def test_core_agrees_with_dp(family):
    for seed in range(400):
        instance = oracle.medium(seed, family)
        core, dp = pwt.solve(instance), pwt.solve(instance, "dp")
        assert core.optimal
        assert core.gain == pytest.approx(dp.gain, abs=1e-12 * instance.profits.sum()), seed


@pytest.mark.parametrize("seed", range(4))
def test_the_split_by_number_of_items_keeps_the_optimum(seed):
    instance = generate.instance("uncorr-s-w", 2500, 1, seed=seed)
    instance = instance.replace(renting_rate=instance.renting_rate / 3)
    core = pwt.solve(instance)
    assert core.gain == pytest.approx(pwt.solve(instance, "dp").gain, abs=1e-7)
    assert core.details["states"] < 100_000  # without the split it is over a million


def test_weights_that_floats_cannot_tell_apart():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        weights, stops = 10**16 + rng.integers(0, 3, 12), rng.integers(0, 2, 12)
        capacity = weights[:7].sum() + rng.integers(-1, 2)
        instance = pwt.Instance([1, 1], stops, rng.random(12), weights, capacity, 0.01)
        best = pwt.solve(instance, "brute-force").gain
        for method in ("core", "dp", "bib"):
            assert pwt.solve(instance, method).gain == pytest.approx(best, abs=1e-11), seed


def test_any_prices_give_a_valid_bound():
    rng = np.random.default_rng(0)
    for seed in range(200):
        instance = oracle.small(seed, "all fits")
        route = lay_out(instance)
        shares = rng.choice([0, 0.3, 1], instance.n_items)
        bound = prices(route, route.verdicts(), shares, rng.choice([0, 2.0])).bound
        assert bound + instance.empty_benefit >= oracle.optimum(instance) - 1e-9


def test_brute_force_in_batches():
    instance = generate.instance("b-s-corr", 20, 5, cities=6)
    assert pwt.solve(instance, "brute-force").gain == pytest.approx(pwt.solve(instance).gain)


def exact_columns(instance, epsilon):
    """Algorithm 1 in fractions, from the oracle's objective. Yields {weight: gain}."""
    m, empty = instance.n_items, oracle.benefit(instance, [0] * instance.n_items)

    def gain(items):
        value = oracle.benefit(instance, [item in items for item in range(m)])
        return None if value is None else value - empty

    r = epsilon * max(gain({item}) or 0 for item in range(m)) / m
    column = [frozenset()]
    for item in np.argsort(instance.cities, kind="stable"):
        sets = [s for s in column + [s | {item} for s in column] if gain(s) is not None]
        column, level = [], -1
        for s in sorted(sets, key=lambda s: (instance.weights[list(s)].sum(), -gain(s))):
            if gain(s) >= 0 and (reached := gain(s) // r if r > 0 else gain(s)) > level:
                column, level = [*column, s], reached
        yield {instance.weights[list(s)].sum(): gain(s) for s in column}


@pytest.mark.parametrize("epsilon", [0, Fraction(1, 2), 1])
def test_columns_are_those_of_the_papers_algorithm(epsilon):
    options = {"method": "fptas", "epsilon": epsilon} if epsilon else {"method": "dp"}
    for seed in range(60):
        instance = oracle.small(seed).replace(renting_rate=0.137)
        expected = list(exact_columns(instance, epsilon))
        details = pwt.solve(instance, column=True, **options).details
        weights, benefits = details["column"]
        assert details["states"].tolist() == [len(column) for column in expected]
        assert weights.tolist() == list(expected[-1])
        assert benefits - instance.empty_benefit == pytest.approx(list(expected[-1].values()))


@pytest.mark.parametrize("options", [{"method": "dp"}, {"method": "fptas", "epsilon": 0.9}])
def test_blocks_and_pruned_history_change_nothing(monkeypatch, options):
    instance = generate.instance("m-s-corr", 150, 6)
    plain = pwt.solve(instance, column=True, **options)
    monkeypatch.setattr(columns, "_BLOCK", 97)
    monkeypatch.setattr(history, "_FIRST_PRUNE", 1)
    strained = pwt.solve(instance, column=True, **options)
    assert np.array_equal(strained.details["states"], plain.details["states"])
    assert np.array_equal(strained.packing, plain.packing)
    assert strained.benefit == pytest.approx(strained.details["column"][1][-1], rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "simplex"}, "unknown method 'simplex'"),
        ({"epsilon": 0.1}, "core has no option 'epsilon'"),
        *[({"method": "fptas", "epsilon": e}, "epsilon") for e in (0, -1, 1.01, math.nan, "0.1")],
        ({"time_limit": 0}, "time_limit"),
        ({"memory_limit": "1 GB"}, "memory_limit"),
        ({"progress": "yes"}, "progress"),
        ({"method": "brute-force"}, "at most 30 items"),
    ],
)
def test_bad_options(arguments, message):
    with pytest.raises(pwt.InputError, match=message):
        pwt.solve(generate.instance("uncorr", 40), **arguments)


def test_core_names_what_it_cannot_do():
    with pytest.raises(pwt.InputError, match="core cannot handle a custom cost"):
        pwt.solve(oracle.small(0).replace(cost=CURVES["flat"]), "core")
