"""Choosing the tour: against every tour tried in exact fractions, and the published optima."""

import _thread
import csv
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numba
import numpy as np
import oracle
import pytest
from maps import ODD, scattered

import pwtlib as pwt
from pwtlib import cli, datasets, generate
from pwtlib.touring import Interrupted, find_tour, threads, worker
from pwtlib.touring.coarse import coarsen
from pwtlib.touring.kernels import graph, moves, repair, trial
from pwtlib.touring.kernels.estimate import new_load_prices
from pwtlib.touring.kernels.items import items_by_city
from pwtlib.touring.kernels.reprice import reprice

EXAMPLE = datasets.data_file("example.ttp")


def check(found, instance):
    """A true tour of the same cities, with its best packing, no worse than the given tour."""
    tour = found.instance.tour
    assert tour[0] == instance.tour[0] and sorted(tour) == sorted(instance.tour)
    again = instance.with_tour(tour)
    assert found.benefit == pytest.approx(float(oracle.benefit(again, found.packing)))
    assert found.optimal and found.benefit == pytest.approx(pwt.solve(again, "dp").benefit)
    assert found.benefit >= pwt.solve(instance).benefit - 1e-9


def editor_of(instance):
    editor = moves.new_editor(graph.neighbour_graph(instance.coordinates, instance.metric))
    trial.set_order(editor.tour, np.arange(instance.n_legs))
    return editor


def test_with_tour_is_reading_the_file_again(tmp_path):
    instance = pwt.read(EXAMPLE, datasets.data_file("example.tour"))
    for seed in range(5):
        tour = np.random.default_rng(seed).permutation(instance.n_legs) + seed % 2
        np.savetxt(tmp_path / "tour", tour, "%d")
        instance, expected = (
            instance.with_tour(tmp_path / "tour" if seed else tour),
            pwt.read(EXAMPLE, tour),
        )
        for name in ("distances", "cities", "tour", "coordinates", "item_ids", "empty_benefit"):
            assert np.array_equal(getattr(instance, name), getattr(expected, name)), name
        assert not instance.cities.flags.writeable


@pytest.mark.parametrize("call", [find_tour, lambda instance: instance.with_tour([1, 3, 2, 4])])
def test_a_map_is_needed(call):
    with pytest.raises(pwt.InputError, match="no coordinates"):
        call(datasets.towns().replace(coordinates=None))
    with pytest.raises(pwt.InputError, match="not those of its coordinates"):
        call(datasets.towns().replace(distances=[1, 2, 3, 4]))


def test_a_trial_is_a_list_with_segments_reversed():
    rng = np.random.default_rng(0)
    tour = editor_of(scattered(40)).tour
    for _ in range(100):
        trial.start_trial(tour)
        expected = list(range(40))
        for _ in range(rng.integers(15)):
            a, b = sorted(rng.integers(0, 40, 2))
            trial.reverse(tour, a, b)
            expected[a + 1 : b + 1] = expected[b:a:-1]
        trial.write_out(tour, trial.Span(0, 40))
        assert tour.trial_order[:40].tolist() == expected
        assert [trial.city_at(tour, trial.rank_of(tour, city)) for city in expected] == expected
        moved = np.flatnonzero(np.arange(40) != expected)
        assert trial.changed_span(tour) == ((moved[0], moved[-1] + 1) if len(moved) else (40, 0))


@pytest.mark.parametrize("metric", ["CEIL_2D", "EUC_2D", None])
def test_moves_save_what_they_say(metric):
    instance = scattered(30, metric=metric)
    editor, repaired = editor_of(instance), 0
    numba.njit(lambda: np.random.seed(0))()  # the kernels have a generator of their own
    for city in np.arange(600) % 30:
        trial.start_trial(editor.tour)
        editor.active[0] = 0
        kicked, mended = moves.kick(editor, city), repair.repair(editor, 30)
        trial.write_out(editor.tour, trial.Span(0, 30))
        legs = instance.with_tour(editor.tour.trial_order[:30]).distances
        assert kicked + mended == pytest.approx(2 * (instance.distances - legs).sum(), abs=1e-9)
        assert mended >= 0
        repaired += mended > 0
    assert repaired > 500


@pytest.mark.parametrize("kind", generate.BENCHMARK_KINDS)
@pytest.mark.parametrize("size_class", [1, 5, 10])
def test_a_tours_own_bound_lies_just_above_the_optimum(kind, size_class):
    instance = generate.instance(kind, 2000, size_class)
    editor, best = editor_of(instance), pwt.solve(instance)
    items, prices = items_by_city(instance), new_load_prices(instance.n_legs)
    for _ in range(2):  # the first leaves its prices for the second
        bound = reprice(editor.tour.order, editor.graph, items, prices, -np.inf, 0.0).bound
    assert -1e-5 < (bound - best.benefit) / best.gain < 0.02


@pytest.mark.parametrize("cost", [None, lambda u: 0.5 + (u / 99) ** 2, lambda u: max(1, u / 30)])
@pytest.mark.parametrize("n", [1, 2, 3, 5, 7])
def test_against_every_tour(n, cost):
    instance = scattered(n, seed=n, items=8, cost=cost)
    found = find_tour(instance, steps=2000)
    check(found, instance)
    tours = ([1, *rest] for rest in itertools.permutations(range(2, n + 1)))
    best = max(pwt.solve(instance.with_tour(tour), "dp").benefit for tour in tours)
    assert found.benefit == pytest.approx(best)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD)
def test_odd_instances(name):
    instance = ODD[name]()
    found = find_tour(instance, steps=1500)
    check(found, instance)
    if instance.cost is None:  # or else the empty legs may have any length
        assert found.instance.distances.sum() <= 0.6 * instance.distances.sum()


@pytest.mark.slow
def test_published_optima():
    folder = Path(os.environ.get("PWT_DATA", ""), "thief")
    if not (folder / "small-optima.csv").exists():
        pytest.skip("PWT_DATA holds no thief/ folder of published instances")
    optima = dict(csv.reader((folder / "small-optima.csv").read_text().splitlines()))
    paths = sorted((folder / "small").glob("*.ttp"))[::5]
    assert paths
    for path in paths:
        with pytest.warns(UserWarning, match="no tour"):
            found = find_tour(pwt.read(path), steps=10_000)
        assert found.benefit == pytest.approx(float(optima[path.name]), abs=1e-3), path.name


@pytest.mark.parametrize("workers", [1, 3])
def test_steps_and_a_seed_fix_the_result(workers):
    instance = scattered(150, items=300)
    one, again, other = (
        find_tour(instance, None, s, steps=900, workers=workers) for s in (4, 4, 5)
    )
    check(one, instance)
    assert (
        one.instance.tour.tolist() == again.instance.tour.tolist() != other.instance.tour.tolist()
    )
    assert one.items == again.items and one.details["steps"] == 900
    assert one.details["history"][-1][2] == one.benefit


@pytest.mark.parametrize("budget", [{"steps": 1}, {"time_limit": 1e-3}, {"time_limit": 0.2}])
def test_a_good_tour_is_never_lost(budget):
    good = find_tour(scattered(60, items=100), steps=5000)
    found = find_tour(good.instance, seed=1, **budget)
    assert found.benefit >= good.benefit or (found.stopped and not found.optimal)


def hard_to_pack(kind, m, n, rate):
    made = generate.instance(kind, m, 5, cities=n, renting_rate=rate)
    return made.replace(profits=made.weights + np.sqrt(made.weights))


@pytest.mark.parametrize("case", [("large-uncorr", 200, 6, 0.001), ("m-s-corr", 999, 12, 0)])
@pytest.mark.slow
def test_a_hard_packing_holds_up_nothing_and_nothing_outlives_the_call(case):
    instance, before = hard_to_pack(*case), threading.active_count()
    one, again = (find_tour(instance, steps=1, progress=False) for _ in "ab")
    assert one.items == again.items and (one.optimal or one.stopped == "work limit")
    assert find_tour(instance, 0.3, progress=False).benefit <= one.upper_bound * 1.01
    assert find_tour(instance, steps=1, memory_limit=1e5).stopped == "memory limit"
    assert threading.active_count() <= before


def test_an_error_in_a_thread_reaches_the_caller_at_once(monkeypatch):
    find_tour(scattered(9), steps=1)  # compiles
    batch = worker.Annealer._batch
    failing = lambda self, *args: 1 / 0 if self.number == 1 else batch(self, *args)  # noqa: E731
    monkeypatch.setattr(worker.Annealer, "_batch", failing)
    with pytest.raises(ZeroDivisionError):
        find_tour(scattered(60), steps=10**12, workers=2)


@pytest.mark.slow
def test_a_finished_run_can_be_continued():
    instance = scattered(1000, items=2000)
    finished = find_tour(instance, steps=40_000)
    assert find_tour(instance, steps=8000).benefit < finished.benefit
    assert find_tour(finished.instance, steps=8000).benefit > finished.benefit


def test_a_coarse_copy_keeps_the_load_and_refines_to_a_tour():
    fine = generate.instance("uncorr", 6000, cities=600)
    coarse = coarsen(fine, 50, np.random.default_rng(0))
    assert coarse.instance.n_legs <= 51 and coarse.instance.n_items <= 2000
    assert pwt.solve(coarse.instance).gain == pytest.approx(pwt.solve(fine).gain, rel=0.05)
    assert coarse.refine(coarse.instance).tolist() == fine.tour.tolist()
    backwards = coarse.refine(coarse.instance.with_tour(coarse.instance.tour[::-1]))
    assert backwards[0] == 1 and backwards[1] > 550 and sorted(backwards) == fine.tour.tolist()


def test_the_result_says_what_is_proven(capsys):
    found = find_tour(scattered(60), steps=2000, progress=True)
    for text in (repr(found), found._repr_html_()):
        assert "packing is proven best for this tour" in text and "not proven" in text
    assert "best " in capsys.readouterr().err


@pytest.mark.parametrize(
    "bad",
    [
        {"seed": -1},
        {"steps": 0},
        {"workers": 0},
        {"time_limit": 0},
        {"time_limit": np.inf},
        {"memory_limit": -1},
    ],
)
def test_bad_arguments(bad):
    with pytest.raises(pwt.InputError, match=next(iter(bad))[:4]):
        find_tour(scattered(9), **bad)


@pytest.fixture
def ctrl_c(monkeypatch):
    """Arrives once the search has found something."""
    find_tour(scattered(9), steps=1)  # compiles
    old, pack, calls = (
        signal.signal(signal.SIGINT, signal.default_int_handler),
        threads.Scoreboard.submit,
        [],
    )

    def pack_and_interrupt(self, instance, order):
        calls.append(pack(self, instance, order))
        if len(calls) == 3:
            _thread.interrupt_main()
        return calls[-1]

    monkeypatch.setattr(threads.Scoreboard, "submit", pack_and_interrupt)
    yield
    signal.signal(signal.SIGINT, old)


def test_an_interrupt_holds_the_best_so_far(ctrl_c):
    instance = scattered(60)
    with pytest.raises(Interrupted) as caught:
        find_tour(instance, 600)
    check(caught.value.solution, instance)
    assert caught.value.solution.benefit > pwt.solve(instance).benefit


def test_an_interrupted_command_writes_its_best(ctrl_c, tmp_path, capsys):
    path = tmp_path / "best.txt"
    assert cli.main(["tour", str(EXAMPLE), "--time-limit=600", "--json", f"--output={path}"]) == 130
    assert (
        pwt.read_solution(EXAMPLE, path).benefit == json.loads(capsys.readouterr().out)["benefit"]
    )


def test_the_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLE, "a.ttp")
    assert cli.main(["solve", "a.ttp", "--json"]) == 0
    out, err = capsys.readouterr()
    assert "file's order" in err and "pwt tour a.ttp" in err
    assert cli.main(["tour", "a.ttp", "--steps=2000", "--json", "--output=a.txt"]) == 0
    (text, err), saved = capsys.readouterr(), pwt.read_solution("a.ttp", "a.txt")
    found = json.loads(text)
    assert (err, found["optimal"], found["tour_optimal"]) == ("", True, False)
    assert found["tour"] == saved.instance.tour.tolist()
    assert found["benefit"] == saved.benefit > json.loads(out)["benefit"]
    for output in ("a.ttp", "nowhere/a.txt", "."):  # refused before ten minutes are spent
        assert cli.main(["tour", "a.ttp", "--time-limit=600", "--output", output]) == 2


@pytest.mark.slow
def test_it_runs_without_the_compiler():
    code = (
        "from pwtlib import generate, touring; made = generate.instance('uncorr', 20, cities=9);"
        "print(touring.find_tour(made, steps=60).optimal)"
    )
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("True\n", "")
