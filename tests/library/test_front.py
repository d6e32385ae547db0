"""The front of time against profit, against enumeration in exact fractions."""

import _thread
import itertools
import json
import re
import threading
import tracemalloc
from contextlib import redirect_stdout
from fractions import Fraction
from pathlib import Path

import numpy as np
import oracle
import pytest
from maps import ODD, scattered

import pwtlib as pwt
from pwtlib import cli, datasets, generate, plots
from pwtlib.formats import solutions
from pwtlib.touring import Interrupted
from pwtlib.touring.fronts import hypervolume
from pwtlib.touring.fronts.free_tours import FreeTours
from pwtlib.touring.fronts.selection import best_subset
from pwtlib.touring.fronts.supported import SupportedPoints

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
        chosen = best_subset(times, profits, worst, size)
        assert len(chosen) == size and (np.diff(chosen) > 0).all()
        assert hypervolume.area(times[chosen], profits[chosen], worst) == pytest.approx(best)


def test_size_chooses_among_the_whole_front():
    towns = datasets.towns()
    whole = pwt.find_front(towns, keep_tour=True)
    best = max(pwt.Front(two).hypervolume(9) for two in itertools.combinations(whole, 2))
    assert (
        pwt.find_front(towns, keep_tour=True, size=2, worst_time=9, keep_ends=False).hypervolume(9)
        == best
    )


def all_tours(instance):
    orders = itertools.permutations(range(2, instance.n_legs + 1))
    return (instance.with_tour([1, *rest]) for rest in orders)


def assert_same_points(front, truth):
    assert len(front) == len(truth)
    assert np.allclose(scores(front), np.array(truth, float), rtol=1e-9)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(
    "oddity", [o for o in oracle.ODDITIES if "huge" not in o and "vast" not in o]
)
def test_the_complete_front_is_that_of_enumeration(oddity, curve):
    for seed in range(8):
        instance = oracle.small(seed, oddity)
        if curve != "law" and oddity != "wide weights":
            instance = instance.replace(cost=CURVES[curve])
        front = pwt.find_front(instance, complete=True)
        assert front.complete and front.exact and front.stopped is None
        assert_same_points(front, pareto(every_point(instance)))


def test_the_complete_front_with_fractional_profits_and_more_items_than_a_tag_holds():
    rng = np.random.default_rng(0)
    weights, profits = rng.integers(20, 60, 40), rng.uniform(1, 99, 40)
    instance = pwt.Instance([3, 1, 4, 1], rng.integers(0, 4, 40), profits, weights, 79, 1)
    chosen = (some for size in range(4) for some in itertools.combinations(range(40), size))
    fitting = (np.isin(range(40), some) for some in chosen if weights[list(some)].sum() <= 79)
    truth = pareto(scores(pwt.Solution(instance, packing) for packing in fitting))
    assert_same_points(pwt.find_front(instance, complete=True), truth)


def test_the_trucks_complete_front():
    files = datasets.data_file("truck-stops.csv"), datasets.data_file("truck-goods.csv")
    truck = pwt.read_sheets(*files, capacity=24, cost=lambda t: 0.22 + 0.008 * t + 0.0004 * t**2)
    front = pwt.find_front(truck, complete=True)
    assert (len(front), len(pwt.find_front(truck))) == (121, 17)
    assert max(profit for litres, profit in scores(front) if litres <= 244.8) == 576


@pytest.mark.slow
def test_the_examples_complete_front():
    instance = pwt.read(EXAMPLE, datasets.data_file("example.tour"))
    front = pwt.find_front(instance, complete=True, memory_limit=8e8)
    assert front.complete and len(front) == 7199 and (np.diff(scores(front), axis=0) > 0).all()


def test_at_a_limit_the_complete_front_keeps_the_supported_points():
    instance = pwt.read(EXAMPLE, datasets.data_file("example.tour"))
    front = pwt.find_front(instance, complete=True, memory_limit=3e6)
    assert (front.stopped, front.exact, front.complete) == ("memory limit", True, False)
    assert set(scores(front)) >= set(scores(pwt.find_front(instance, keep_tour=True)))


@pytest.mark.parametrize(("cities", "items"), [(1, 3), (3, 6), (5, 6), (6, 4), (7, 2)])
def test_a_small_map_gets_its_complete_front_over_all_tours(cities, items):
    instance = scattered(cities, seed=3, items=items)
    front = pwt.find_front(instance, steps=1)
    assert front.complete and front.stopped is None
    assert_is_a_front(front, instance)
    assert_same_points(front, pareto(p for tour in all_tours(instance) for p in every_point(tour)))


def test_a_small_map_whose_complete_front_does_not_fit_has_the_corners_of_all_tours():
    instance = scattered(5, seed=3, items=90)
    front = pwt.find_front(instance, steps=1, size=500, memory_limit=1e6)
    assert (front.stopped, front.complete) == ("memory limit", False)
    each = (pwt.find_front(tour, keep_tour=True) for tour in all_tours(instance))
    assert np.allclose(corners(scores(front)), corners(p for one in each for p in scores(one)))


def test_the_competitions_example_has_seven_points():
    """The four cities with which the GECCO 2019 competition explained its rules."""
    points = [(0, 0), (4, 0), (8, 3), (0, 3)]
    example = pwt.Instance(
        [4, 5, 8, 3], [1, 2, 3], [34, 40, 25], [30, 40, 21], 80, 1.516,
        coordinates=points, metric="CEIL_2D",
    )  # fmt: skip
    front = pwt.find_front(example)
    assert [solution.profit for solution in front] == [0, 25, 34, 40, 59, 65, 74]
    assert_same_points(front, pareto(p for tour in all_tours(example) for p in every_point(tour)))


def test_the_hypervolume_ends_where_the_selection_did():
    instance = pwt.read(EXAMPLE, datasets.data_file("example.tour"))
    whole, one = (
        pwt.find_front(instance, keep_tour=True, size=size, keep_ends=False) for size in (None, 1)
    )
    assert one.worst_time == whole[-1].time
    assert one.hypervolume() == max((one.worst_time - t) * p for t, p in scores(whole))
    assert round(one.hypervolume() / 1e6, 1) == 37.3
    assert pwt.find_front(instance, keep_tour=True, size=1, worst_time=900).worst_time == 900


def test_the_hypervolume_of_any_list_of_solutions():
    towns = datasets.towns()
    fitting = (x for x in itertools.product((0, 1), repeat=6) if towns.weights @ x <= 10)
    packings = [pwt.Solution(towns, x) for x in fitting]
    rng = np.random.default_rng(0)
    for _ in range(50):
        some = pwt.Front(packings[k] for k in rng.integers(0, len(packings), 12))
        # Profits are whole, so the area is a sum of strips that are 1 high.
        heights = range(int(max(solution.profit for solution in some)))
        fastest = [min(t for t, p in scores(some) if p > height) for height in heights]
        assert some.hypervolume(6) == pytest.approx(sum(max(6 - t, 0) for t in fastest))
        assert some.hypervolume() == pytest.approx(sum(fastest[-1] - t for t in fastest))


def test_runs_can_be_pooled():
    front = pwt.find_front(datasets.towns(), keep_tour=True, size=3)
    for pool in (front + front, sorted(front, key=lambda solution: solution.benefit)):
        assert pwt.Front(pool).hypervolume() == front.hypervolume() > 0
    assert pwt.Front().hypervolume() == 0


def test_a_pool_is_sorted_by_time_and_loses_nothing():
    one, other = (pwt.find_front(datasets.towns(), keep_tour=True, size=k) for k in (2, 4))
    pool = pwt.Front(one + other)
    assert scores(pool) == sorted(scores(one) + scores(other)) != scores(one + other)


def test_with_a_negative_cost_the_worst_time_may_be_negative():
    paid = pwt.Instance([2], [0, 0], [30, 10], [5, 5], 10, cost=lambda load: load - 100)
    front = pwt.find_front(paid)
    assert front.hypervolume(front.worst_time) == front.hypervolume() == 10 * 30
    assert pwt.find_front(paid, size=1, worst_time=-185).hypervolume() == 5 * 30
    with pytest.raises(pwt.InputError, match="worst_time must be at least 0"):
        pwt.find_front(paid.replace(cost=None)).hypervolume(-1)


def test_no_rate_overflows():
    steep = pwt.Instance([1e-8], [0, 0], [1e95, 3e95], [1, 2], 3, renting_rate=0)
    assert [solution.profit for solution in pwt.find_front(steep)] == [0, 1e95, 3e95, 1e95 + 3e95]
    rich = scattered(12).replace(profits=scattered(12).profits * 1e96)
    assert_is_a_front(pwt.find_front(rich, steps=300), rich)


def test_the_first_tour_is_short_even_if_no_search_gets_any_time(monkeypatch):
    instance = scattered(400, items=400)
    monkeypatch.setattr(FreeTours, "_search", lambda *_: None)
    shortest = pwt.find_front(instance, time_limit=600, size=5)[0].instance.distances.sum()
    searched = pwt.find_tour(instance.replace(profits=0 * instance.profits), steps=4000)
    assert shortest < 1.1 * searched.instance.distances.sum()


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.slow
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
    assert front.stopped == next(iter(limit)).replace("_", " ")


@pytest.mark.parametrize(
    "bad",
    [{"size": 0}, {"size": 2.5}, {"worst_time": -1}, {"worst_time": "x"}, {"keep_tour": "yes"}]
    + [{"keep_tour": np.ones(2)}, {"complete": "no"}, {"progress": np.ones(2)}]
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


def test_ctrl_c_while_the_files_are_written_loses_neither(tmp_path, monkeypatch):
    as_text = solutions._as_text
    monkeypatch.setattr(solutions, "_as_text", lambda *a: _thread.interrupt_main() or as_text(*a))
    path = tmp_path / "best.x"
    assert cli.main(["front", EXAMPLE, "--keep-tour", "--size=9", f"--output={path}"]) == 130
    assert len(pwt.read_solutions(EXAMPLE, path)) == len(np.loadtxt(tmp_path / "best.f")) == 9


def test_the_command_says_what_it_did(tmp_path, capsys):
    path = tmp_path / "no-rate.ttp"
    pwt.write(generate.instance("uncorr", 12, cities=9), path)
    path.write_text(re.sub("RENTING.*\n", "", path.read_text()))
    assert cli.main(["front", str(path), "--complete", f"--output={tmp_path}/front.txt"]) == 0
    out, err = capsys.readouterr()
    assert "no .f file" in err and "is complete" in out and "not kept" not in out
    assert f"up to a time of {float(out.splitlines()[-3].split()[0]):.4f}"[:-2] in out
    assert cli.main(["front", str(path), "--complete", "--size=2"]) == 0
    assert "hypervolume 0 " in capsys.readouterr().out  # the two ends have no area
    assert cli.main(["front", str(path), "--complete", "--size=2", "--drop-ends"]) == 0
    assert "hypervolume 0 " not in capsys.readouterr().out
    assert cli.main(["solve", str(path)]) == 2


@pytest.mark.slow
def test_json_and_files_never_hold_a_large_fronts_text(tmp_path, monkeypatch):
    instance = generate.instance("uncorr", 3000, 10, cities=9)
    front = pwt.Front([pwt.solve(instance.replace(renting_rate=0))] * 400)
    monkeypatch.setattr("pwtlib.cli.touring.find_front", lambda *_, **__: front)
    with open(tmp_path / "out.json", "w") as file, redirect_stdout(file):
        tracemalloc.start()
        cli.main(["front", EXAMPLE, "--json", f"--output={tmp_path}/best.x"])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert len(json.loads((tmp_path / "out.json").read_text())["solutions"]) == 400
    assert peak - 2**23 < (tmp_path / "best.x").stat().st_size / 4  # less the reader's buffer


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


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize("share", [None, 2, 0.7])
def test_size_keeps_both_ends_and_the_best_points_between_them(size, share):
    towns = datasets.towns()
    whole = pwt.find_front(towns, complete=True)
    worst_time = whole[-1].time * (share or 1)
    front = pwt.find_front(towns, complete=True, size=size, worst_time=share and worst_time)
    ends = [whole[0], whole[-1]][: 1 if share == 0.7 else 2]
    assert len(front) == size and {end.profit for end in ends} <= {one.profit for one in front}
    choices = itertools.combinations(whole[1:], size - len(ends))
    best = max(pwt.Front([*ends, *others]).hypervolume(worst_time) for others in choices)
    assert front.hypervolume() == pytest.approx(best)
