"""The adaptive FPTAS's three promises, on families that try to break each."""

import itertools

import numpy as np
import oracle
import pytest

import pwtlib as pwt
from pwtlib import cli, datasets, experiments, generate

EPSILONS = (0.02, 0.3, 1)


def run(instance, epsilon, best):
    """Asserts the guarantee, the bound and the number of states."""
    found = pwt.solve(instance, "adaptive-fptas", epsilon=epsilon)
    close = oracle.tolerance(instance)
    assert (1 - epsilon) * best - close <= found.gain <= best + close
    assert best - close <= found.gain_bound <= found.gain + epsilon * best + close
    assert found.details["states"].max(initial=1) <= 2 * instance.n_items / epsilon + 1
    return found


def knapsack(profits, weights=None):
    weights = np.ones(len(profits)) if weights is None else weights
    return pwt.Instance([1], [0] * len(profits), profits, weights, np.sum(weights), 0)


@pytest.mark.parametrize("oddity", oracle.ODDITIES)
def test_against_exact_brute_force(oddity):
    for seed, epsilon in itertools.product(range(6), EPSILONS):
        instance = oracle.small(seed, oddity)
        empty = oracle.benefit(instance, [0] * instance.n_items)
        run(instance, epsilon, float(oracle.optimum(instance) - empty))


@pytest.mark.parametrize("curve", [None, "quadratic", "toll", "wall"])
@pytest.mark.parametrize("family", oracle.FAMILIES)
def test_against_the_dp(family, curve):
    for seed in range(4):
        instance = oracle.medium(seed, family)
        instance = oracle.with_curve(instance, curve) if curve else instance
        best = pwt.solve(instance, "dp").gain
        for epsilon in EPSILONS:
            run(instance, epsilon, best)


@pytest.mark.parametrize("epsilon", EPSILONS)
def test_items_that_each_gain_just_under_a_band_lose_most_of_what_is_allowed(epsilon):
    profits = [0.999 * epsilon / 200] * 199 + [1]
    found = run(knapsack(profits), epsilon, sum(profits))
    assert found.gain == 1 and sum(profits) - found.gain > 0.99 * (found.gain_bound - found.gain)


def test_losses_after_the_bands_have_widened_are_in_the_bound():
    """Fifty large items, and then many that are far above the paper's r and far below ours."""
    profits = [100] * 50 + [4] * 150
    found = run(knapsack(profits), 0.5, sum(profits))
    assert sum(profits) - found.gain > 0.5 * found.details["L"]  # the paper's bound would fail


@pytest.mark.parametrize("epsilon", EPSILONS)
def test_a_gain_that_doubles_at_once_nearly_fills_the_column(epsilon):
    weights = np.random.default_rng(0).integers(10**6, 2 * 10**6, 150)
    weights = weights >> np.arange(150) % 8
    weights = np.append(weights, weights.sum())
    states = run(knapsack(weights, weights), epsilon, weights.sum()).details["states"]
    assert states.max() > 1.3 * len(weights) / epsilon


def test_its_states_grow_as_the_square_where_the_papers_grow_as_the_cube():
    def states(method, m):
        weights = np.random.default_rng(0).integers(1, 10**9, m)
        return pwt.solve(knapsack(weights, weights), method, epsilon=1).details["states"].sum()

    assert states("adaptive-fptas", 200) < 4.5 * states("adaptive-fptas", 100)
    assert states("fptas", 200) > 7 * states("fptas", 100)


def test_it_works_wherever_the_papers_does(capsys):
    method = "adaptive-fptas"
    rows = experiments.run([generate.instance("m-s-corr", 60)], [(method, {"epsilon": 0.5})])
    assert rows["epsilon"].tolist() == [0.5] and rows["states"][0] > 60
    file = str(datasets.data_file("example.ttp"))
    assert cli.main(["solve", file, "--method", method, "--epsilon", "0.5"]) == 0
    assert f"({method})" in capsys.readouterr().out
    with pytest.raises(pwt.InputError, match="epsilon must lie"):
        pwt.solve(datasets.towns(), method, epsilon=2)
