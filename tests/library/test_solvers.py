"""The solvers against brute force in exact fractions, and against each other."""

import itertools
import math
from fractions import Fraction

import numpy as np
import oracle
import pytest

import pwtlib as pwt
from pwtlib import generate, kernels

CURVES = {
    "quadratic": lambda u: 1 + u * u / 50,
    "kinked, scalar only": lambda u: max(1 + u / 20, u / 2),
    "flat": lambda u: 2,
}


def check_all(instance, methods):
    empty, close = oracle.benefit(instance, [0] * instance.n_items), oracle.tolerance(instance)
    best = oracle.optimum(instance) - empty
    for method in methods:
        found = oracle.outcome(instance, method)
        assert found.optimal and abs(found.gain_bound - best) <= close, method
        assert oracle.benefit(instance, found.packing) - empty >= best - close, method
    for epsilon in (0.01, 0.5, 1):
        found = oracle.outcome(instance, "fptas", epsilon=epsilon)
        gain = oracle.benefit(instance, found.packing) - empty
        assert best - close <= found.gain_bound
        assert (1 - epsilon) * found.gain_bound <= gain + close


def check_against_dp(instance):
    found, best = oracle.outcome(instance, "core"), pwt.solve(instance, "dp").gain
    assert found.optimal
    for value in (instance.gain(found.packing), found.gain_bound):
        assert value == pytest.approx(best, rel=0, abs=oracle.tolerance(instance))
    return found.details["rounds"]


def test_extreme_speeds_and_scales():
    for seed in range(200):
        check_all(oracle.extreme(seed), ["core", "dp", "brute-force", "bib"])


def test_a_crawl_when_full():
    crawl = pwt.Instance([1], [0], [1000000029], [1], 1, 1, v_min=1e-9)
    check_all(crawl, ["core", "dp", "bib"])


def test_tiny_profits_are_solved_or_refused():
    for seed in range(20):
        given = oracle.small(seed, "all fits")
        tiny = given.replace(profits=given.profits * 1e-99, renting_rate=given.renting_rate * 1e-99)
        check_all(tiny, ["core", "dp", "bib"])
    for method in pwt.METHODS:
        with pytest.raises(pwt.InputError, match="profits sum to less than 1e-100"):
            pwt.solve(given.replace(profits=given.profits * 1e-200), method)


@pytest.mark.parametrize("oddity", oracle.ODDITIES)
def test_against_exact_brute_force(oddity):
    for seed in range(12):
        check_all(oracle.small(seed, oddity), ["core", "dp", "brute-force", "bib"])


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("oddity", ["plain", "decimals", "too heavy", "no items"])
def test_custom_costs(curve, oddity):
    for seed in range(10):
        instance = oracle.small(seed, oddity).replace(cost=CURVES[curve])
        check_all(instance, ["core", "dp", "brute-force"])


@pytest.mark.parametrize("family", oracle.FAMILIES)
def test_core_agrees_with_dp(family):
    rounds = [check_against_dp(oracle.medium(seed, family)) for seed in range(200)]
    assert max(map(len, rounds)) >= 2
    if family in ("similar", "correlated", "bundles"):
        assert any(entry["fee"] for some in rounds for entry in some)


@pytest.mark.parametrize("curve", oracle.CURVES)
@pytest.mark.slow
def test_core_agrees_with_dp_on_curves(curve):
    rounds = [
        check_against_dp(oracle.with_curve(oracle.medium(seed, family), curve))
        for seed in range(16)
        for family in oracle.FAMILIES
    ]
    assert max(map(len, rounds)) >= 4 and any(entry["fee"] for some in rounds for entry in some)


@pytest.mark.parametrize("curve", oracle.CURVES)
def test_curves_on_weights_of_any_size(curve):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        weights = rng.integers(1, 10 ** rng.integers(1, 3 + seed % 15, 12))
        profits = (weights / weights.sum() + 1e-9) * rng.uniform(0, 30, 12)
        instance = pwt.Instance([1, 2], rng.integers(0, 2, 12), profits, weights, weights.sum(), 1)
        check_against_dp(oracle.with_curve(instance, curve))


@pytest.mark.parametrize(
    ("weight", "cost"),
    [
        (1, lambda u: 5.0 * (u > 0) + 1e-4 * u * u),  # at loads that the capacity dwarfs
        (30, lambda u: 5.0 * (u > 0) + np.exp(np.minimum(u, 90))),  # before a steep end
    ],
)
def test_a_jump_in_a_curve_is_refused(weight, cost):
    with pytest.raises(pwt.InputError, match="cost must be convex"):
        pwt.Instance([1], [0] * 3, [4] * 3, [weight] * 3, 10**6 if weight == 1 else 90, cost=cost)


def test_the_default_method_with_a_curve():
    small, large = (
        oracle.with_curve(generate.instance("uncorr", m, 6), "toll") for m in (200, 5000)
    )
    assert pwt.solve(small).method == "dp" and pwt.solve(small, gap=0.01).method == "core"
    assert pwt.solve(large, column=True, time_limit=0.01).method == "dp"
    found = pwt.solve(large)
    assert (found.method, found.optimal, found.stopped) == ("core", True, None)


def test_the_default_leaves_dp_once_its_columns_grow():
    correlated = oracle.with_curve(generate.instance("m-s-corr", 200, 6), "toll")
    found = pwt.solve(correlated)
    assert (found.method, found.optimal, found.stopped) == ("core", True, None)


def test_a_gap_ends_the_solve_with_an_honest_bound():
    early = 0
    for seed, family, gap in itertools.product(range(15), oracle.FAMILIES, (1e-2, 1e-4, 1e-6)):
        instance = oracle.medium(seed, family)
        best, close = pwt.solve(instance).gain, oracle.tolerance(instance)
        found = pwt.solve(instance, gap=gap)
        assert best - close <= found.gain_bound <= found.gain * (1 + gap) + close
        assert found.stopped == (None if found.optimal else "gap limit")
        early += found.gain < best - close
    assert early > 20


@pytest.mark.parametrize("unit", [1, 10])
def test_a_fee_by_weight_is_decided(unit):
    for seed in range(4):
        w = unit * np.random.default_rng(seed).integers(1, 1000, 1000)
        instance = pwt.Instance([100], 0 * w, 2 * w, w, w.sum() // 2, w.sum() / 1000)
        found, loads = pwt.solve(instance), np.arange(0, w.sum() // 2, unit)
        best = (2 * loads - 100 * instance.renting_rate * instance.law.increase(0, loads)).max()
        assert found.optimal and found.gain >= best - oracle.tolerance(instance)
        assert found.details["states"] < 10**7


@pytest.mark.parametrize("factor", [1, 0.25, np.pi])
def test_a_correlated_knapsack_is_decided(factor):
    w = np.random.default_rng(0).integers(1, 1000, 10_000)
    instance = pwt.Instance([1], 0 * w, (w + 100) * factor, w, w.sum() // 2, 0)
    found, most = pwt.solve(instance), (np.sort(w).cumsum() <= instance.capacity).sum()
    assert found.gain == pytest.approx((instance.capacity + 100 * most) * factor, rel=1e-12)
    assert found.optimal and found.details["states"] < 10**6


def test_the_correlated_kinds_at_rate_0():
    assert pwt.solve(generate.instance("b-s-corr", 9990, renting_rate=0), memory_limit=1e8).optimal
    found = pwt.solve(generate.instance("m-s-corr", 999, renting_rate=0), gap=1e-4)
    assert found.stopped == "gap limit" and found.details["states"] < 10**6


@pytest.mark.parametrize("seed", range(2))
def test_the_split_by_number_of_items_keeps_the_optimum(seed):
    instance = generate.instance("uncorr-s-w", 2500, 1, seed=seed)
    instance = instance.replace(renting_rate=instance.renting_rate / 3)
    core = pwt.solve(instance)
    assert core.gain == pytest.approx(pwt.solve(instance, "dp").gain, abs=1e-7)
    assert core.details["states"] < 100_000  # without the split it is over a million


def test_weights_that_floats_cannot_tell_apart():
    for seed in range(100):
        rng = np.random.default_rng(seed)
        weights, stops = 10**16 + rng.integers(0, 3, 12), rng.integers(0, 2, 12)
        capacity = weights[:7].sum() + rng.integers(-1, 2)
        instance = pwt.Instance([1, 1], stops, rng.random(12), weights, capacity, 0.01)
        best = pwt.solve(instance, "brute-force").gain
        for method in ("core", "dp", "bib"):
            assert pwt.solve(instance, method).gain == pytest.approx(best, abs=1e-11), seed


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
@pytest.mark.parametrize("curve", [None, "quadratic"])
def test_blocks_and_pruned_history_change_nothing(monkeypatch, options, curve):
    instance = generate.instance("m-s-corr", 150, 6)
    instance = oracle.with_curve(instance, curve) if curve else instance
    plain = pwt.solve(instance, column=True, **options)
    monkeypatch.setattr(kernels, "BLOCK", 997)
    monkeypatch.setattr(kernels, "FEW_TAGS", 1)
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
        *[({"gap": gap}, "gap must be") for gap in (-1, math.nan, "1%")],
        ({"method": "dp", "gap": 0.1}, "dp has no option 'gap'"),
        ({"time_limit": 0}, "time_limit"),
        ({"memory_limit": "1 GB"}, "memory_limit"),
        ({"progress": "yes"}, "progress"),
        ({"method": "brute-force"}, "at most 30 items"),
    ],
)
def test_bad_options(arguments, message):
    with pytest.raises(pwt.InputError, match=message):
        pwt.solve(generate.instance("uncorr", 40), **arguments)
