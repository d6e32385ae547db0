"""The recorded runs of the tour search, and the study that makes them, on a Dask cluster."""

import csv
import gzip
import importlib
import json
import math
import os
from fractions import Fraction
from pathlib import Path

import ioh
import oracle
import pandas as pd
import pytest
from distributed import Client

import pwtlib as pwt
from pwtlib import experiments, generate

ROOT = Path(__file__).parent.parent
FOLDERS = (
    Path(ioh.__file__).parent / "static/example_pwt",
    Path(os.environ.get("PWT_DATA", ""), "thief"),
)


def table(name):
    rows = csv.DictReader((ROOT / "data" / name).read_text().splitlines())
    return {row["instance"]: row for row in rows}


RECORDED, PUBLISHED = table("thief-recorded.csv"), table("thief-published.csv")
ABOVE = [
    name
    for name, row in RECORDED.items()
    if float(row["benefit"]) > float(PUBLISHED[name]["best_known"]) + 0.5
]


def evaluate(instance_text, solution_text):
    """The benchmark's objective, from its definition and with no code of the library."""
    lines = instance_text.splitlines()
    head = {key: value.strip() for key, _, value in (line.partition(":") for line in lines[:9])}
    n, capacity = int(head["DIMENSION"]), int(head["CAPACITY OF KNAPSACK"])
    assert head["EDGE_WEIGHT_TYPE"] == "CEIL_2D"
    rows = [line.split() for line in lines[10:] if line.strip()]
    points = {int(city): (Fraction(x), Fraction(y)) for city, x, y in rows[:n]}
    tour, bits = ([int(word) for word in line.split()] for line in solution_text.splitlines())
    assert tour[0] == 1 and sorted(tour) == sorted(points) and set(bits) <= {0, 1}

    profit, picked = 0, dict.fromkeys(tour, 0)
    for (_, pays, weighs, city), bit in zip(rows[n + 1 :], bits, strict=True):
        profit, picked[int(city)] = profit + bit * int(pays), picked[int(city)] + bit * int(weighs)
    slowest, fastest, load, times = float(head["MIN SPEED"]), float(head["MAX SPEED"]), 0, []
    for here, there in zip(tour, tour[1:] + tour[:1]):
        square = math.ceil(sum((a - b) ** 2 for a, b in zip(points[here], points[there])))
        load, leg = load + picked[here], square and math.isqrt(square - 1) + 1
        times.append(leg / (fastest - (fastest - slowest) * load / capacity))
    assert load <= capacity
    return profit - float(head["RENTING RATIO"]) * math.fsum(times)


def test_the_record_is_complete():
    assert RECORDED.keys() == PUBLISHED.keys() and len(RECORDED) == 21
    for row in RECORDED.values():
        assert float(row["time_limit"]) == (60 if int(row["cities"]) <= 280 else 300)
        assert (row["seed"], row["packing_proven"]) == ("0", "True")
    about = json.loads((ROOT / "data" / "thief-recorded.json").read_text())
    assert {"command", "hardware"} <= about.keys()
    kept = {path.name for path in (ROOT / "data" / "thief-solutions").iterdir()}
    assert kept == {f"{name}-0.txt.gz" for name in ABOVE}


@pytest.mark.parametrize("name", ABOVE)
def test_a_kept_solution_scores_what_was_recorded(name):
    paths = [path for folder in FOLDERS if (path := folder / f"{name}.ttp").exists()]
    if not paths:
        pytest.skip("PWT_DATA holds no thief/ folder of published instances")
    solution = gzip.decompress(
        (ROOT / "data" / "thief-solutions" / f"{name}-0.txt.gz").read_bytes()
    )
    value = evaluate(paths[0].read_text(), solution.decode())
    assert value == pytest.approx(float(RECORDED[name]["benefit"]), rel=1e-11)
    assert value > float(PUBLISHED[name]["best_known"])


def test_the_study_and_the_runner_on_a_dask_cluster(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    thief, files = importlib.import_module("thief"), [tmp_path / "a.ttp", tmp_path / "b.ttp"]
    for seed, path in enumerate(files):
        pwt.write(generate.instance("uncorr", 12, cities=5, seed=seed), path)
    instances, methods = [oracle.small(k) for k in range(3)], ["core", ("fptas", {"epsilon": 0.5})]
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with Client(host="127.0.0.1", local_directory=tmp_path, **options) as client:
        executor = client.get_executor(pure=False)
        results = experiments.run(instances, methods, path=tmp_path / "r.csv", executor=executor)
        rows = thief.study(files, tmp_path / "s.csv", seeds=2, executor=executor)

    alone = experiments.run(instances, methods)
    pd.testing.assert_frame_equal(results.drop(columns="seconds"), alone.drop(columns="seconds"))
    best = [pwt.find_tour(pwt.read(path, range(5))).benefit for path in files]
    assert rows["benefit"].tolist() == pytest.approx([best[0], best[0], best[1], best[1]])

    # The command resumes: the first four rows keep their times, and two more are run.
    pool = "--executor=concurrent.futures:ThreadPoolExecutor"
    thief.main([str(tmp_path / "s.csv"), *map(str, files), "--seeds=3", pool])
    saved = experiments.load(tmp_path / "s.csv", thief.COLUMNS).set_index("key")
    assert len(saved) == 6
    assert saved["seconds"][rows["key"]].tolist() == pytest.approx(rows["seconds"].tolist())
    assert "--seeds=3" in json.loads((tmp_path / "s.json").read_text())["command"]
