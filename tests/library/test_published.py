"""Against other people's numbers: the paper's tables, large optima, and ioh's evaluator."""

import csv
from pathlib import Path

import ioh
import numpy as np
import pytest

import pwtlib as pwt
from pwtlib import datasets, experiments, tables

IOH_FILES = Path(ioh.__file__).parent / "static" / "example_pwt"


@pytest.mark.parametrize(
    ("table", "method"),
    [
        ("table1", "core"),
        ("table2", "core"),
        ("table1", "dp"),
        pytest.param("table2", "dp", marks=pytest.mark.slow),  # billions of states
    ],
)
def test_all_printed_optima(published, table, method):
    found = [pwt.solve(i, method, memory_limit=2e9) for i in datasets.instances(table)]
    assert all(solution.optimal for solution in found)
    assert [f"{s.benefit:.4f}" for s in found] == [f"{b:.4f}" for b in datasets.paper(table)["opt"]]


@pytest.mark.parametrize("table", datasets.TABLES)
def test_the_recorded_run_is_complete_and_sound(table):
    rows, about = tables.recorded(table)
    assert len(rows) == 27 * len(tables.methods(table)) and rows["agrees"].all()
    assert {"command", "hardware"} <= about.keys()
    fptas = rows[rows["method"] == "fptas"]
    assert (fptas["ar_gain"] >= 100 * (1 - fptas["epsilon"])).all()
    assert rows.loc[rows["method"].isin(["core", "dp"]), "optimal"].all()
    assert (rows.loc[rows["method"] == "approx-mip", "ar"] >= 99.9).all()
    assert rows.loc[rows["method"].isin(["exact-mip", "bib"]) & (rows["m"] == 100), "optimal"].all()


@pytest.mark.parametrize("table", datasets.TABLES)
def test_the_recorded_run_is_what_this_code_gives(published, table):
    methods = tables.methods(table, ["dp", "fptas"])
    live = experiments.run(datasets.instances(table)[:9], methods)
    stored = tables.recorded(table)[0].set_index(["instance", "m", "label"])
    live = tables.compare(live, table).set_index(["instance", "m", "label"])
    assert live["benefit"].values == pytest.approx(stored["benefit"][live.index].values, rel=1e-13)


@pytest.mark.slow
def test_large_optima(large):
    rows = list(csv.DictReader((large / "optima.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        name = row["instance"]
        path = IOH_FILES / name[4:] if name.startswith("ioh:") else large / name
        found = pwt.solve(pwt.read(path, large / row["tour"]))
        assert found.optimal and f"{found.benefit:.4f}" == row["optimum"]


@pytest.mark.filterwarnings("ignore:.*no tour given")
def test_the_objective_against_ioh():
    instances = {i.n_items: i for i in map(pwt.read, IOH_FILES.glob("*.ttp"))}
    checked = 0
    for number in range(2300, 2309):
        problem = ioh.get_problem(number, problem_class=ioh.ProblemClass.GRAPH)
        instance = instances[problem.meta_data.n_variables]
        scattered = np.random.default_rng(number).random(instance.n_items) < 0.04
        for packing in (scattered, pwt.solve(instance).packing):
            profit = instance.profits[packing].sum()
            time = profit - problem(packing.astype(int).tolist())  # ioh leaves out the rate
            expected = profit - instance.renting_rate * time
            assert instance.benefit(packing) == pytest.approx(expected, rel=1e-9)
            checked += 1
    assert checked == 18
