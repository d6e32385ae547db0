"""The files that any release wrote still open whole.

Each folder here is named after a release's commit. Nothing in it is ever edited.
"""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import cli, experiments, generate, tables

HERE = Path(__file__).parent
FIRST, SECOND, THIRD = HERE / "69a002c", HERE / "f442f1b", HERE / "101e481"
LATER_METHODS = ["core", "dp", ("core", {"gap": 0.01})]


def test_instances_and_solutions():
    instance = pwt.read(FIRST / "map.ttp.gz", FIRST / "map.tour")
    made = generate.instance("b-s-corr", 40, 3, cities=11)
    for field in ("distances", "cities", "profits", "weights", "capacity", "renting_rate"):
        assert np.array_equal(getattr(instance, field), getattr(made, field))
    assert f"{pwt.solve(instance).benefit:.6f}" == "2212.147011"
    for name in ("brackets.txt", "bits.txt"):
        given = pwt.read_solution(FIRST / "map.ttp.gz", FIRST / name)
        assert f"{given.benefit:.6f}" == "2212.147011"
    assert f"{pwt.solve(pwt.read(FIRST / 'legs.ttp')).benefit:.6f}" == "31.238888"


def test_the_second_releases_instance_and_solution():
    instance = pwt.read(SECOND / "map.ttp", SECOND / "map.tour")
    made = generate.instance("uncorr", 44, 4, cities=12)
    assert np.array_equal(instance.profits, made.profits)
    assert f"{pwt.solve(instance).benefit:.6f}" == f"{pwt.solve(made).benefit:.6f}" == "4016.302609"
    toured = pwt.read_solution(SECOND / "map.ttp", SECOND / "toured.txt.gz")
    assert f"{toured.benefit:.6f}" == "4698.266124"


def test_a_front():
    front = pwt.read_solutions(SECOND / "map.ttp", THIRD / "front.x")
    assert len(front) == 6
    assert np.allclose([(one.time, one.profit) for one in front], np.loadtxt(THIRD / "front.f"))
    assert cli.main(["check", str(SECOND / "map.ttp"), str(THIRD / "front.x")]) == 0


def test_a_study_resumes(tmp_path):
    path = shutil.copy(SECOND / "study.csv", tmp_path)
    study = runpy.run_path(str(HERE.parents[1] / "benchmarks" / "thief.py"))["main"]
    study([path, str(SECOND / "map.ttp"), "--seeds", "2", "--seconds", "0.5"])
    assert Path(path).read_bytes() == (SECOND / "study.csv").read_bytes()


def study_of(release):
    if release == "69a002c":
        instances = pwt.read(FIRST / "map.ttp.gz", FIRST / "map.tour"), pwt.read(FIRST / "legs.ttp")
        return instances, ["core", "dp", ("fptas", {"epsilon": 0.5})]
    return [pwt.read(SECOND / "map.ttp", SECOND / "map.tour")], LATER_METHODS


@pytest.mark.parametrize(
    ("release", "count"),
    [("69a002c", 6), ("f442f1b", 3), ("101e481", 3), ("b413eb5", 3), ("f28e2f5", 5)],
)
def test_results_of_format_1_load_resume_and_grow(tmp_path, release, count):
    original = HERE / release / "results.csv"
    path = Path(shutil.copy(original, tmp_path))
    written = pd.read_csv(original).drop(columns=["instance", "stopped"])
    saved = experiments.load(path)
    assert len(saved) == count
    pd.testing.assert_frame_equal(saved[written.columns], written, False, rtol=1e-14)

    instances, methods = study_of(release)
    rows = experiments.run(instances, methods, path=path)
    assert path.read_bytes() == original.read_bytes()  # nothing was run again
    assert set(rows["seconds"]) <= set(saved["seconds"])
    assert tables.compare(rows, "table1")["ar_gain"].between(50, 100).all()

    experiments.run(instances, ["bib"], path=path)
    grown = experiments.load(path)
    pd.testing.assert_frame_equal(grown[:count], saved, check_exact=True)
    assert grown["format"].tolist() == [1] * count + [2] * len(instances)
    assert set(experiments.run(instances, methods, path=path)["seconds"]) <= set(saved["seconds"])


def test_two_versions_of_a_function_in_format_1_are_told_apart(tmp_path):
    *others, last = (HERE / "f28e2f5" / "results.csv").read_text().splitlines()
    edited = last.rpartition(",k")[0] + ",k0123456789abcdef,1"
    (tmp_path / "r.csv").write_text("\n".join([*others, last, edited]))
    names = experiments.load(tmp_path / "r.csv")["method"].tolist()
    assert len(names) == 6 and names[-1] != names[-2] == names[-3]
