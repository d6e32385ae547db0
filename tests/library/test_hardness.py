import itertools
from fractions import Fraction

import pytest

import pwtlib as pwt
from pwtlib import hardness


@pytest.mark.parametrize("reduce", [hardness.with_capacity, hardness.without_capacity])
def test_reductions_decide_subset_sum(reduce):
    for numbers in itertools.combinations_with_replacement(range(1, 7), 3):
        sums = {sum(s) for k in range(4) for s in itertools.combinations(numbers, k)}
        for target in range(1, sum(numbers) + 3):
            reduction = reduce(numbers, target)
            assert reduction.says_yes() == (target in sums)
            found = pwt.solve(reduction.instance())
            assert found.benefit == pytest.approx(reduction.best()[0], abs=1e-9)


def test_the_printed_second_case_is_the_papers_and_fails():
    reduction, (q, w) = hardness.as_printed([2, 4], 3), (3, 6)
    instance, v_min = reduction.instance(), (q / (2 * w - q)) ** 0.5
    rate = v_min * w * (2 * v_min - v_min * q / w) ** 2
    ours = instance.v_min, instance.v_max, instance.renting_rate
    assert ours == pytest.approx((v_min, 2 * v_min, rate))
    assert reduction.best() == (Fraction(3, 2), 6)


@pytest.mark.parametrize(("numbers", "target"), [([0], 1), ([1.5], 1), ([1], 0), ([1], 2)])
def test_bad_subset_sum_instances(numbers, target):
    with pytest.raises(pwt.InputError):
        hardness.as_printed(numbers, target)
