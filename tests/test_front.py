"""The front of time against profit, against enumeration in exact fractions."""

import _thread
import itertools
import json
import threading
from fractions import Fraction
from pathlib import Path

import numpy as np
import oracle
import pytest
from test_touring import ODD, scattered

import pwtlib as pwt
from pwtlib import cli, datasets, generate, plots
from pwtlib.touring import Interrupted, hypervolume
from pwtlib.touring.supported import SupportedPoints

EXAMPLE = str(datasets.data_file("example.ttp"))


def every_point(instance):
    """(time, profit) of each packing that fits."""
    timed = instance.replace(renting_rate=1)
    for packing in itertools.product((0, 1), repeat=instance.n_items):
        if (benefit := oracle.benefit(timed, packing)) is not None:
            profit = sum(oracle.exact(p) for p, bit in zip(instance.profits, packing) if bit)
            yield profit - benefit, profit


def pareto(points):
    front = []
    for point in sorted(points, key=lambda point: (point[0], -point[1])):
        if not front or point[1] > front[-1][1]:
            front.append(point)
    return front


def height(a, b, c):
    """Of b above the line from a to c."""
    return b[1] - a[1] - (c[1] - a[1]) * (b[0] - a[0]) / (c[0] - a[0])


def corners(points):
    hull = []
    for point in pareto(points):
        while len(hull) > 1 and height(hull[-2], hull[-1], point) <= 1e-11:
            hull.pop()
        hull.append(point)
    return hull


def scores(front):
    return [(solution.time, solution.profit) for solution in front]


def assert_is_a_front(front, instance):
    assert (np.diff(scores(front), axis=0) > 0).all()
    for solution in front:
        again = instance.with_tour(solution.instance.tour)
        assert solution.benefit == pytest.approx(float(oracle.benefit(again, solution.packing)))


CURVES = {
    "law": None,
    "square": lambda u: 1 + u * u / 50,
    "free at first": lambda u: max(u - 5, 0 * u),
}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(
    "oddity", [o for o in oracle.ODDITIES if "huge" not in o and "vast" not in o]
)
def test_a_fixed_route_has_every_supported_point(oddity, curve):
    for seed in range(8):
        instance = oracle.small(seed, oddity)
        if curve != "law" and oddity != "wide weights":
            instance = instance.replace(cost=CURVES[curve])
        front, truth = pwt.find_front(instance), corners(every_point(instance))
        assert front.exact and front.stopped is None
        found = scores(front)
        assert found == pareto(found)
        assert np.allclose(corners(found), np.array(truth, float), rtol=1e-9)
        for a, b, c in zip(found, found[1:], found[2:]):  # none that is not supported
            assert height(a, b, c) > -1e-9


def test_each_rate_finds_its_optimum_on_the_front():
    instance = generate.instance("uncorr", 300, 6)
    front = pwt.find_front(instance, keep_tour=True)
    for rate in np.geomspace(0.01, 10_000, 40):
        best = pwt.solve(instance.replace(renting_rate=rate)).benefit
        assert max(p - rate * t for t, p in scores(front)) == pytest.approx(best, rel=1e-11)


def test_the_subset_has_the_greatest_hypervolume():
    rng = np.random.default_rng(0)
    for _ in range(200):
        times, profits = np.sort(rng.random((2, 9)))
        size, worst = int(rng.integers(1, 8)), rng.uniform(0.3, 1.3)
        subsets = map(list, itertools.combinations(range(9), size))
        best = max(hypervolume.area(times[k], profits[k], worst) for k in subsets)
        chosen = hypervolume.best_subset(times, profits, worst, size)
        assert len(chosen) == size and (np.diff(chosen) > 0).all()
        assert hypervolume.area(times[chosen], profits[chosen], worst) == pytest.approx(best)


def test_size_chooses_among_the_whole_front():
    towns = datasets.towns()
    whole = pwt.find_front(towns, keep_tour=True)
    best = max(pwt.Front(two).hypervolume(9) for two in itertools.combinations(whole, 2))
    assert pwt.find_front(towns, keep_tour=True, size=2, worst_time=9).hypervolume(9) == best


def test_free_tours_reach_each_corner_of_all_tours():
    instance = scattered(5, seed=3, items=6)
    tours = (instance.with_tour([1, *rest]) for rest in itertools.permutations(range(2, 6)))
    truth = corners(point for tour in tours for point in every_point(tour))
    front = pwt.find_front(instance)
    assert_is_a_front(front, instance)
    assert np.allclose(corners(scores(front)), np.array(truth, float))


@pytest.mark.parametrize("workers", [1, 2])
def test_free_tours_are_repeatable_and_beat_one_good_tour(workers):
    instance = scattered(60, items=200)
    one, again = (pwt.find_front(instance, steps=20_000, size=20, workers=workers) for _ in "ab")
    assert_is_a_front(one, instance)
    assert scores(one) == scores(again) and len(one) == 20 and not one.exact
    fixed = pwt.find_front(pwt.find_tour(instance, steps=5000).instance, keep_tour=True, size=20)
    assert one.hypervolume(one[-1].time) > fixed.hypervolume(one[-1].time)


@pytest.mark.parametrize("name", ODD)
def test_odd_instances(name):
    instance = ODD[name]()
    assert_is_a_front(pwt.find_front(instance, steps=600, size=5), instance)


@pytest.mark.parametrize("keep_tour", [True, False])
@pytest.mark.parametrize("limit", [{"time_limit": 1e-6}, {"memory_limit": 2e4, "steps": 99}])
def test_a_limit_leaves_a_front(limit, keep_tour):
    instance = scattered(40, items=400)
    front = pwt.find_front(instance, keep_tour=keep_tour, **limit)
    assert_is_a_front(front, instance)
    assert 2 <= len(front) < 30 and not front.exact
    assert not keep_tour or front.stopped == next(iter(limit)).replace("_", " ")


@pytest.mark.parametrize(
    "bad",
    [{"size": 0}, {"size": 2.5}, {"worst_time": -1}, {"worst_time": "x"}, {"keep_tour": "yes"}]
    + [{"seed": -1}, {"steps": 0}, {"workers": 0}, {"time_limit": np.inf}, {"memory_limit": 0}],
)
def test_bad_arguments(bad):
    with pytest.raises(pwt.InputError, match=next(iter(bad))[:4]):
        pwt.find_front(scattered(9), **bad)


@pytest.fixture
def ctrl_c(monkeypatch):
    """Arrives at the twentieth chord."""
    split, calls = SupportedPoints.split_largest, itertools.count()

    def split_and_interrupt(self, **options):
        split(self, **options)
        if next(calls) == 20:
            _thread.interrupt_main()

    monkeypatch.setattr(SupportedPoints, "split_largest", split_and_interrupt)


@pytest.mark.parametrize("keep_tour", [True, False])
def test_an_interrupt_keeps_the_front_so_far(ctrl_c, keep_tour):
    instance, threads = scattered(40, items=400), threading.active_count()
    with pytest.raises(Interrupted) as caught:
        pwt.find_front(instance, steps=20_000, keep_tour=keep_tour, progress=False)
    assert_is_a_front(caught.value.front, instance)
    assert len(caught.value.front) > 10 and threading.active_count() <= threads


def test_the_command_writes_the_competitions_files(tmp_path, capsys):
    path = tmp_path / "best.x"
    assert (
        cli.main(["front", EXAMPLE, "--steps=900", "--size=7", "--json", f"--output={path}"]) == 0
    )
    printed = json.loads(capsys.readouterr().out)["solutions"]
    saved = scores(pwt.read_solutions(EXAMPLE, path))
    assert saved == [(row["time"], row["profit"]) for row in printed] and len(saved) == 7
    assert np.loadtxt(tmp_path / "best.f").tolist() == [list(pair) for pair in saved]
    lines = path.read_text().split("\n")
    assert set(lines[2::3]) == {""} and set(" ".join(lines[1::3]).split()) == {"0", "1"}


def test_an_interrupted_command_writes_its_front(ctrl_c, tmp_path, capsys):
    path = tmp_path / "best.x"
    assert cli.main(["front", EXAMPLE, "--keep-tour", f"--output={path}"]) == 130
    assert "the front so far" in capsys.readouterr().out
    assert len(pwt.read_solutions(EXAMPLE, path)) > 10


def test_both_outputs_are_checked_before_the_search(tmp_path):
    Path(tmp_path, "best.f").mkdir()
    assert cli.main(["front", EXAMPLE, "--time-limit=600", f"--output={tmp_path}/best.x"]) == 2


def test_the_tangent_touches_at_the_rates_optimum():
    import matplotlib.pyplot as plt

    plt.switch_backend("Agg")
    towns = datasets.towns()
    ax = plots.front(pwt.find_front(towns, keep_tour=True), "")
    plt.close("all")
    assert ax.lines[1].get_slope() == 12
    assert ax.lines[2].get_xydata().tolist() == [[pytest.approx(Fraction(43, 8)), 115]]
