import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import oracle
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import generate

GOOD = {
    "distances": [4, 7, 3], "cities": [0, 1, 1, 2], "profits": [60, 35, 48, 22],
    "weights": [9, 4, 11, 3], "capacity": 20, "renting_rate": 2.5,
}  # fmt: skip


def make(**changes):
    return pwt.Instance(**(GOOD | changes))


@pytest.mark.parametrize("oddity", oracle.ODDITIES)
def test_objective_is_the_exact_one(oddity):
    rng = np.random.default_rng(0)
    for seed in range(20):
        instance = oracle.small(seed, oddity)
        packing = rng.random(instance.n_items) < 0.4
        expected = oracle.benefit(instance, packing)
        if expected is None:
            with pytest.raises(pwt.InputError, match="over the capacity"):
                instance.benefit(packing)
        else:
            assert instance.benefit(packing) == pytest.approx(float(expected), rel=1e-13, abs=1e-12)


def test_a_full_load_at_a_crawl_loses_no_digits():
    instance = pwt.Instance([1], [0], [1], [10**17 + 1], 10**17 + 2, 1, v_min=1e-8)
    assert instance.benefit([1]) == pytest.approx(float(oracle.benefit(instance, [1])), rel=1e-14)


def test_a_small_gain_survives_a_huge_rent():
    instance = pwt.Instance([1e15, 0], [1], [0.125], [1], 1, 1e3)
    assert pwt.solve(instance).gain == 0.125


def test_takes_columns_and_keeps_its_own_copy():
    frame = pd.DataFrame({key: GOOD[key] for key in ("cities", "profits", "weights")}, [7, 5, 3, 1])
    distances = np.array(GOOD["distances"], dtype=float)
    instance = make(distances=distances, **frame.convert_dtypes())
    frame.loc[:, "profits"], distances[:] = 0, 99
    assert pwt.solve(instance).benefit == pwt.solve(make()).benefit
    with pytest.raises(ValueError, match="read-only"):
        instance.profits[0] = 1
    with pytest.raises(AttributeError, match="replace"):
        instance.capacity = 3


@pytest.mark.parametrize(
    "weights",
    [[0.1, 0.2], np.float32([0.1, 0.2]), [Decimal("0.1"), Fraction(1, 5)], [0.1, 0.3 - 0.1]],
)
def test_decimal_weights_are_summed_exactly(weights):
    solution = pwt.solve(pwt.Instance([1], [0, 0], [5, 5], weights, 0.3, 0))
    assert (solution.benefit, solution.weight) == (10, 0.3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"profits": [1, np.nan, 2, 3]}, r"profits\[1\] is nan"),
        ({"profits": [1, None, 2, 3]}, r"profits\[1\] is nan"),
        ({"profits": pd.array([1, None, 2, 3])}, "profits"),
        ({"profits": np.ma.array([1, 2, 3, 4], mask=[0, 1, 0, 0])}, "profits.*masked"),
        ({"profits": ["1", "2", "3", "4"]}, "profits must be a flat list"),
        ({"profits": [1, 2]}, "profits has 2 entries"),
        ({"profits": [[1, 2], [3]]}, "profits must be a flat list"),
        ({"weights": [1, -2, 3, 4]}, r"weights\[1\] is -2"),
        ({"profits": [30, "€80", 1, 2]}, r"profits\[1\] is the text '€80'"),
        ({"profits": pd.Series(["30", "4.5", "€80", "1"])}, r"profits\[2\] is the text '€80'"),
        ({"cities": ["Yard", "Hafen", "Hafen", "Yard"]}, r"cities\[0\] is the text 'Yard'"),
        ({"weights": [1e12, 1 / 3, 3, 4]}, "too small to round"),
        ({"coordinates": [[0, 0], [1, -1e101], [2, 2]]}, "coordinates.*1e100"),
        ({"item_columns": {"item": ["tea"]}}, r"item_columns\['item'\] must have 4"),
        ({"weights": [2**62] * 4}, r"2\^62"),
        ({"weights": [10**30, 1, 1, 1]}, r"2\^62"),
        ({"weights": [10**400, 1, 1, 1]}, "weights"),
        ({"distances": [1, np.inf, 1]}, r"distances\[1\]"),
        ({"distances": []}, "distances is empty"),
        ({"cities": [0, 1, 3, 2]}, r"cities\[2\] is 3"),
        ({"cities": [0, 1, 0.5, 2]}, r"cities\[2\].*whole"),
        ({"cities": range(10**12)}, "limit"),
        ({"capacity": 0}, "capacity"),
        ({"capacity": "20"}, "capacity"),
        ({"renting_rate": -1}, "renting_rate"),
        ({"renting_rate": None}, "renting_rate"),
        ({"renting_rate": 1e100}, "overflow"),
        ({"v_min": 0}, "v_min"),
        ({"v_min": 2}, "v_min"),
        ({"item_ids": [1, 2, 1, 3]}, r"item_ids\[2\]"),
        ({"tour": [1, 2, 5]}, "tour"),
        ({"coordinates": [[0, 0]]}, "coordinates"),
        ({"cost": 3}, "cost must be a function"),
        ({"cost": np.sqrt}, "cost must be convex"),
        ({"cost": lambda u: (u - 5) ** 2}, "cost must be increasing"),
        ({"cost": lambda u: 1 / (20 - u)}, "cost is inf at load 20"),
        ({"cost": lambda u: {}[u]}, "cost failed"),
    ],
)
def test_bad_input_names_its_field(changes, message):
    with pytest.raises(pwt.InputError, match=message):
        make(**changes)


@pytest.mark.parametrize("packing", [[1, 1, 1, 1], [0, 1], [0, 2, 0, 0], "0101", None])
def test_bad_packings(packing):
    with pytest.raises(pwt.InputError, match="packing"):
        make().benefit(packing)


def test_replace_and_pickle():
    instance = make(name="x").replace(cities=[0], profits=[90], weights=[1.5])
    copy = pickle.loads(pickle.dumps(instance))
    assert (copy.name, copy.benefit([1])) == ("x", instance.benefit([1]))
    assert not copy.weights.flags.writeable
    with pytest.raises(pwt.InputError, match="colour"):
        instance.replace(colour=1)


def test_a_solution_is_scored_from_its_packing_and_prints_names_as_text():
    solution = pwt.Solution(make(name="<b>x</b>\x1b[2J"), [0, 1, 0, 1])
    assert solution.benefit == pytest.approx(float(oracle.benefit(make(), [0, 1, 0, 1])))
    assert (solution.weight, solution.items, solution.optimal) == (7, [1, 3], False)
    assert "&lt;b&gt;x" in solution._repr_html_() and "<b>" not in solution._repr_html_()
    assert f"{solution.benefit:.4f}" in repr(solution) and "\x1b" not in repr(solution)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["core", "dp", "brute-force"])
@pytest.mark.parametrize(
    ("weights", "capacity", "count"),
    [
        ([0.4, 0.3], 12 - 11.3, 2),
        ([0.4, 0.3], 40000.7 - 40000, 2),
        ([0.4, 0.3], 0.699999999999, 1),  # twelve digits are taken as written
        (np.float32([0.3, 0.4]), np.float32(0.7), 2),
        (np.float32([0.3, 0.4]).tolist(), 0.7, 2),
        ([0.3, 0.4], float(np.float32(0.7)), 2),
        (pd.Series([14.35, 14.1, 15.2]) - 14, 1.65, 3),
        (pd.Series([14.35, 14.1, 15.2]) - 14, 1.649999, 2),
        ([2 / 3] * 3, 2, 3),
        ([2 / 3] * 3, 2 - 1e-9, 2),
        ([1e8 / 3] * 2 + [2e9 / 3] * 9, 2e8 / 3, 2),
        ([1e-7 / 3] * 3, 1e-7, 3),
        ([10**12, 1], 10**12 + 2 / 3, 1),
    ],
)
def test_computed_numbers_fit_as_meant(weights, capacity, count, method):
    m = len(weights)
    instance = pwt.Instance([1], [0] * m, [10] * m, weights, capacity, 0)
    assert pwt.solve(instance, method).benefit == 10 * count


@pytest.mark.parametrize("factor", [1 / 0.45359237, 0.45359237, 1e-3, 1 / 7, np.pi * 1e9])
def test_the_unit_of_weight_does_not_matter(factor):
    for seed in range(30):
        instance = oracle.small(seed)
        full = instance.replace(capacity=int(instance.weights[::2].sum()) or 1)
        converted = full.replace(weights=full.weights * factor, capacity=full.capacity * factor)
        assert pwt.solve(converted).benefit == pytest.approx(float(oracle.optimum(full)), abs=1e-6)


def test_random_floats_are_never_overweight_beyond_the_rule():
    rng = np.random.default_rng(0)
    for size in 10.0 ** rng.integers(-5, 14, 200):
        weights = rng.uniform(0, size, 7)
        total, items = sum(map(Fraction, weights)), ([1], [0] * 7, [1] * 7, weights)
        assert pwt.Solution(pwt.Instance(*items, weights.sum() * (1 + 1e-14), 0), [1] * 7).gain == 7
        with pytest.raises(pwt.InputError, match="over the capacity"):
            pwt.Instance(*items, float(total) * (1 - 4e-10), 0).gain([1] * 7)


def test_names_follow_their_stops_and_items():
    plain = generate.instance("uncorr", 6, cities=4)
    towns = [f"town {city}" for city in plain.tour]
    instance = plain.replace(stop_columns={"stop": towns}, item_columns={"item": list("abcdef")})
    moved = pickle.loads(pickle.dumps(instance.with_tour([1, 3, 4, 2])))
    assert moved.stop_columns["stop"].tolist() == ["town 1", "town 3", "town 4", "town 2"]
    before, after = (pwt.solve(each).to_frame()[["item", "stop"]] for each in (instance, moved))
    assert before.equals(after) and not moved.item_columns["item"].flags.writeable
    assert not instance.replace(distances=[1] * 5).stop_columns
