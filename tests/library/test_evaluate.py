"""`evaluate`, against exact fractions, `Solution` and the package ioh."""

import itertools
import re
from pathlib import Path

import ioh
import numpy as np
import oracle
import pandas as pd
import pytest
from maps import scattered

import pwtlib as pwt
from pwtlib import datasets

VAN = datasets.towns()
BEST = [0, 1, 0, 1, 0, 1]


@pytest.mark.parametrize("has_curve", [False, True])
@pytest.mark.parametrize("oddity", oracle.ODDITIES)
def test_every_packing_against_exact_fractions(oddity, has_curve):
    for seed in range(4):
        instance = oracle.small(seed, oddity)
        if has_curve:
            instance = instance.replace(cost=lambda u: 1 + u * u / 64)
        packings = np.array(list(itertools.product((0, 1), repeat=instance.n_items)))
        for packing, *scores in zip(packings, *pwt.evaluate(instance, packings)):
            time, profit, benefit, excess = scores
            weight = sum(oracle.exact(w) for w in instance.weights[packing == 1])
            assert excess == pytest.approx(max(weight - oracle.exact(instance.capacity), 0))
            assert (excess == 0) == (oracle.benefit(instance, packing) is not None)
            if excess == 0:
                given = pwt.Solution(instance, packing)
                assert benefit == pytest.approx(float(oracle.benefit(instance, packing)))
                assert (time, profit) == pytest.approx((given.time, given.profit), rel=1e-12)


def test_a_load_beyond_the_capacity_drives_as_a_full_one():
    everything = pwt.evaluate(VAN, [1] * 6)  # its loads are 9, 14, 19 and 20
    assert everything == pytest.approx((10 / 3 + 20 / 2, 185, -np.inf, 10))
    curved = VAN.replace(cost=lambda u: u * u, capacity=9.5)
    assert pwt.evaluate(curved, [1] * 6)[::2] == (10 * 81 + 20 * 9.5**2, -np.inf)


@pytest.mark.parametrize(
    "options", [{}, {"metric": "EUC_2D"}, {"metric": None}, {"cost": np.square}]
)
def test_tours_as_with_tour_takes_them(options):
    rng = np.random.default_rng(0)
    instance = scattered(9, tour=rng.permutation(9) + 1, **options).replace(capacity=200)
    packings = np.eye(12, dtype=bool)
    tours = np.array([rng.permutation(9) + k % 2 for k in range(12)])

    def expected(packings, tours):
        return [instance.with_tour(tour).benefit(x) for x, tour in zip(packings, tours)]

    for given in (tours, tours.tolist(), tours * 1.0, np.column_stack([tours, tours[:, 0]])):
        found = pwt.evaluate(instance, packings, given).benefit
        assert found == pytest.approx(expected(packings, tours), rel=1e-12)
    on_one = pwt.evaluate(instance, packings, tours[3]).benefit
    assert on_one == pytest.approx(expected(packings, [tours[3]] * 12), rel=1e-12)
    of_one = pwt.evaluate(instance, packings[3], tours).benefit
    assert of_one == pytest.approx(expected([packings[3]] * 12, tours), rel=1e-12)
    assert pwt.evaluate(instance, packings[3], tours[3]).benefit == on_one[3]


@pytest.mark.parametrize(
    "form",
    [list, tuple, pd.Series, lambda x: [bit == 1 for bit in x], lambda x: list(np.array(x) == 1)]
    + [lambda x, kind=kind: np.array(x, kind) for kind in (bool, float, "f2", ">i4", object)],
)
def test_the_forms_of_a_packing(form):
    assert pwt.evaluate(VAN, form(BEST)) == (5.375, 115, 50.5, 0)
    assert pwt.evaluate(VAN, [form(BEST)] * 2).benefit.tolist() == [50.5, 50.5]


def test_an_empty_population_and_a_transposed_one():
    assert pwt.evaluate(VAN, np.empty((0, 6))).time.shape == (0,)
    assert pwt.evaluate(VAN, np.array([BEST] * 3).T.copy().T).profit.tolist() == [115] * 3


@pytest.mark.parametrize(
    ("packings", "tours", "message"),
    [
        (BEST[:5], None, "packings, row 0: it has 5 entries, but needs 6"),
        ([BEST, BEST[1:], BEST], None, "packings, row 1: it has 5 entries"),
        ([BEST, [0, 0, 2, 0, 0, 0]], None, "packings, row 1: entry 2 is 2, but a bit must be"),
        ([0, 0, 0, -1, 0, 0], None, "row 0: entry 3 is -1"),
        ([0, 0.5, 0, 0, 0, np.nan], None, "entry 1 is 0.5"),
        ([[BEST]], None, "not 3 dimensions"),
        ("010101", None, "must be a row of numbers"),
        (None, None, "must be a row of numbers"),
        ([BEST] * 2, [[1, 2, 3, 4], [1, 2, 2, 4]], "tours, row 1: .* city 2 more than once"),
        ([BEST] * 2, [[1, 2, 3, 4], [1, 2, 3, 9]], "tours, row 1: .* city 9 unknown"),
        (BEST, [1, 2, 3, -4], "tours, row 0: .* unknown"),
        (BEST, [1, 2, 3, 3.5], "tours, row 0: entry 3 is 3.5"),
        (BEST, [1, 2, 3], "tours, row 0: it has 3 entries"),
        (BEST, [1, 2, 3, 4, 2], "tours, row 0: .* more than once"),
        ([BEST] * 3, [[1, 2, 3, 4]] * 2, "2 tours for 3 packings"),
    ],
)
@pytest.mark.parametrize("cost", [None, np.exp])
def test_what_is_wrong_is_named(packings, tours, message, cost):
    with pytest.raises(pwt.InputError, match=message):
        pwt.evaluate(VAN.replace(cost=cost), packings, tours)


def test_tours_need_a_map():
    with pytest.raises(pwt.InputError, match="no coordinates"):
        pwt.evaluate(VAN.replace(coordinates=None), BEST, [1, 2, 3, 4])


@pytest.mark.parametrize("number", range(2300, 2309))
def test_ioh_gives_our_optimum_the_value_in_the_manual(number):
    instance = datasets.from_ioh(number)
    best = pwt.solve(instance)
    theirs = ioh.get_problem(number, problem_class=ioh.ProblemClass.GRAPH)
    assert best.optimal
    for value in (
        theirs(best.packing.astype(int).tolist()),
        pwt.evaluate(instance, best.packing)[2],
    ):
        assert value == pytest.approx(best.benefit, rel=1e-11)
    manual = (Path(__file__).parents[2] / "docs" / "heuristics.md").read_text("utf-8")
    assert re.search(rf"\| {number} \|.* {best.benefit:,.4f} \|", manual.replace("−", "-"))


@pytest.mark.parametrize("number", [2299, 2309, "2300", 2300.0])
def test_another_number(number):
    with pytest.raises(pwt.InputError, match="problem must be a whole number from 2,?300"):
        datasets.from_ioh(number)
