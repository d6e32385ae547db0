"""A user's function among the methods of `experiments.run`, and in the paper's tables."""

import multiprocessing
import random
import re
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import oracle
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import datasets, experiments, kernels, plots, tables

TOWNS = datasets.towns().replace(name="towns")
CELL = """
def packing():
    return [False] * 5 + [TEA]

def mine(instance):
    print("called")
    return packing()
"""


def from_a_notebook(source=CELL, **values):
    """A function that no other process can import."""
    names = {"__name__": "__main__", "TEA": True} | values
    exec(source, names)
    return names["mine"]


def test_we_score_the_packing_and_only_a_solution_can_claim_more():
    def proven(instance):
        return pwt.solve(instance)

    def for_another_van(instance):
        return pwt.solve(instance.replace(renting_rate=0))

    rows = experiments.run([TOWNS], [from_a_notebook(), proven, for_another_van])
    assert rows["method"].tolist() == ["mine", "proven", "for_another_van"]
    packings = [0, 0, 0, 0, 0, 1], [0, 1, 0, 1, 0, 1], [1, 1, 0, 0, 0, 1]
    assert rows["benefit"].tolist() == pytest.approx([oracle.benefit(TOWNS, x) for x in packings])
    assert rows["optimal"].tolist() == [False, True, False]
    assert (rows["upper_bound"] < 1e9).tolist() == [False, True, False]
    assert (rows["seconds"] > 0).all()


@pytest.mark.parametrize("packing", [[True] * 6, [True], None])
def test_a_bad_packing_is_an_error_that_names_the_instance(packing):
    with pytest.raises(pwt.InputError, match="<lambda> on .*towns"):
        experiments.run([TOWNS], [lambda instance: packing])


def test_a_forgotten_return_is_named():
    with pytest.raises(pwt.InputError, match="returned nothing"):
        experiments.run([TOWNS], [lambda instance: None])


def test_a_solution_on_another_route_is_refused():
    with pytest.raises(pwt.InputError, match="another route"):
        experiments.run([TOWNS], [lambda instance: pwt.solve(instance.with_tour([1, 4, 3, 2]))])


def test_rows_are_reused_only_under_a_version_and_one_line_says_how(tmp_path, capsys):
    def run(**options):
        rows = experiments.run(
            [TOWNS], ["dp", from_a_notebook()], path=tmp_path / "r.csv", **options
        )
        out, err = capsys.readouterr()
        return rows, "called" in out, err

    first, is_called, line = run()
    assert is_called and line == ""
    second, is_called, line = run()
    assert is_called and "1 of 2 rows come from" in line and line.count("\n") == 1
    again, is_called, line = run(version=re.search("version='(.*)'", line)[1])
    assert not is_called and "2 of 2 rows" in line and again.equals(first)
    assert [run(version="v1")[1] for _ in range(2)] == [True, False]

    saved = experiments.load(tmp_path / "r.csv")
    assert len(saved) == saved["method"].nunique() == 4 and "mine [v1]" in set(saved["method"])
    assert tables.compare(pd.concat([first, second]), "table1")["label"].nunique() == 3


class Stop(BaseException):
    """Stands for Ctrl-C."""


@pytest.mark.parametrize("seed", range(8))
def test_after_any_runs_edits_and_interruptions_the_rows_are_fresh(tmp_path, seed):
    rng, path, world = random.Random(seed), tmp_path / "r.csv", {"edit": 0, "calls left": 0}

    def mine(instance, seed):
        world["calls left"] -= 1
        if world["calls left"] == 0:
            raise Stop
        return np.arange(6) == (seed + world["edit"]) % 6

    keys = set()
    for _ in range(12):
        world["edit"] = rng.randrange(3)
        truck = TOWNS.replace(cost=lambda load, edit=world["edit"]: edit * load / 90)
        instances = rng.sample([TOWNS, TOWNS.replace(capacity=12), truck], 2)
        study = partial(experiments.run, instances, ["dp", mine], seeds=rng.sample(range(4), 2))
        world["calls left"] = rng.choice([0, 0, 2, 3])
        try:
            rows = study(path=path, version=rng.choice([None, f"edit {world['edit']}"]))
        except Stop:
            with path.open("a") as file:  # as if the process had been killed in a write
                file.write("towns,6,mine,,1.5")
        else:
            world["calls left"] = 0
            compared = ["instance", "method", "seed", "benefit", "data"]
            pd.testing.assert_frame_equal(rows[compared], study()[compared])
            assert set(rows["key"]) <= set(experiments.load(path)["key"])
        saved = experiments.load(path)
        assert keys <= set(saved["key"])
        keys = set(saved["key"])
        assert (saved.groupby("method")["version"].nunique() == 1).all()


def test_another_value_of_any_option_is_another_row(tmp_path):
    def mine(instance, option):
        return [False] * 6

    long = np.arange(10**5)
    values = [long, long + (long == 500), np.arange(3), pd.DataFrame(long), pd.DataFrame(-long)]
    values += [*(lambda k=k: k for k in range(2)), partial(max, 1), partial(max, 2), spawned]
    for value in values * 2:
        experiments.run([TOWNS], [partial(mine, option=value)], path=tmp_path / "r.csv", version=1)
    options = experiments.load(tmp_path / "r.csv")["options"].tolist()
    assert len(options) == len(values) and max(map(len, options)) < 50
    assert options[2] == '{"option": [0, 1, 2]}' and options[-1] == '{"option": "spawned"}'


def test_two_curves_that_agree_at_every_sampled_load_are_both_solved():
    def truck(dent):
        def cost(load):
            return np.square(load / 1e6) - dent * (load == 123_457)

        return pwt.Instance([1], [0, 0], [5, 1], [123_457, 10**6], 10**6, cost=cost)

    trucks = [truck(0), truck(1e-3)]
    rows = tables.compare(experiments.run(trucks, ["dp"]), "table1")
    assert rows["benefit"].tolist() == [pwt.solve(one).benefit for one in trucks]
    assert rows["benefit"].nunique() == 2 and rows["ar"].tolist() == [100, 100]


@pytest.mark.parametrize("seeds", [10, [], ["a"]])
def test_bad_seeds(seeds):
    with pytest.raises(pwt.InputError, match="seeds must be"):
        experiments.run([TOWNS], [lambda instance, seed: None], seeds=seeds)


def test_seeds_need_a_function_that_takes_them():
    with pytest.raises(pwt.InputError, match="parameter `seed`"):
        experiments.run([TOWNS], ["core", from_a_notebook()], seeds=range(3))


def test_repeats_need_options_that_tell_them_apart():
    def mine(instance, seed=0):
        return np.arange(6) == seed

    with pytest.raises(pwt.InputError, match="given twice.*seed"):
        experiments.run([TOWNS], [mine] * 3)
    with pytest.raises(pwt.InputError, match="methods is a list"):
        experiments.run([TOWNS], (mine, {"seed": 1}))
    rows = experiments.run([TOWNS], [(mine, {"seed": seed}) for seed in range(3)])
    assert rows["benefit"].nunique() == 3


def spawned():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, spawned])
def test_executors_run_a_notebooks_function_and_its_cost_curve(pool):
    vans = [TOWNS, TOWNS.replace(cost=from_a_notebook("def mine(load): return load / 50"))]
    with pool() as executor:
        rows = experiments.run(vans, [from_a_notebook()], executor=executor)
    tea = [0, 0, 0, 0, 0, 1]
    assert rows["benefit"].tolist() == pytest.approx([oracle.benefit(van, tea) for van in vans])


def test_a_function_never_takes_the_name_of_a_method_or_of_another_function():
    rows = experiments.run([TOWNS], ["dp", kernels.dp, (kernels.fptas, {"epsilon": 0.5})])
    assert rows["method"].tolist() == ["dp", "kernels.dp", "kernels.fptas"]
    with pytest.raises(pwt.InputError, match="the same name"):
        experiments.run([TOWNS], [from_a_notebook(), from_a_notebook(TEA=False)])


def test_it_is_a_column_of_the_tables_and_a_line_of_their_plots():
    def mine(instance):
        return [False] * instance.n_items

    rows = tables.compare(
        experiments.run(datasets.instances("table1")[:2], ["core", mine]), "table1"
    )
    assert rows["ar_gain"][rows["method"] == "mine"].tolist() == [0, 0]
    assert "mine" in str(tables.ratios(rows).columns)
    plt.switch_backend("Agg")
    _, ax = plots.time_against_size(rows, ["core", "mine"], "")
    assert "mine" in [text.get_text() for text in ax.get_legend().get_texts()]
    plt.close("all")


def one_good(instance, seed, shift=0):
    return np.arange(instance.n_items) == (seed + shift) % instance.n_items


def test_the_arguments_that_a_partial_binds_tell_its_rows_apart(tmp_path):
    def only(item, instance):
        return one_good(instance, item)

    study = partial(experiments.run, [TOWNS], path=tmp_path / "r.csv", version="v1")
    benefits = [study([partial(only, item)])["benefit"][0] for item in (1, 5)]
    assert benefits == pytest.approx([oracle.benefit(TOWNS, one_good(TOWNS, k)) for k in (1, 5)])
    assert study([partial(only, 1), partial(only, 5)])["benefit"].tolist() == benefits


@pytest.mark.parametrize("read", [pd.read_csv, experiments.load])
def test_versions_stay_apart_and_whole_in_a_file_that_is_saved_again(tmp_path, read):
    path = tmp_path / "r.csv"
    study = partial(experiments.run, [TOWNS], ["core", one_good], path=path)
    for version in ("1.1", "1.10"):
        study(seeds=[0], version=version)
    read(path).to_csv(path, index=False)
    assert study(seeds=[0, 1], version="1.10")["method"].tolist() == ["core"] + ["one_good"] * 2
    counts = experiments.load(path)["method"].value_counts().to_dict()
    assert counts == {"core": 1, "one_good [1.1]": 1, "one_good [1.10]": 2}


def test_a_large_seed_keeps_its_digits(tmp_path):
    path, seeds = tmp_path / "r.csv", [3, 2**64 - 1, 2**100 + 1]
    rows = experiments.run([TOWNS], [one_good, "core"], seeds=seeds, path=path)
    for found in (rows, experiments.load(path)):
        assert list(map(repr, found["seed"])) == [*map(repr, seeds), "nan"]


def test_load_returns_the_columns_that_a_person_has_added(tmp_path):
    path = tmp_path / "r.csv"
    experiments.run([TOWNS], ["core"], path=path)
    for title in ("note", "machine"):
        experiments.load(path).assign(**{title: "007"}).to_csv(path, index=False)
    assert experiments.load(path).iloc[0, -2:].to_dict() == {"note": "007", "machine": "007"}


def test_rows_that_pandas_has_read_give_the_same_table(tmp_path):
    path = tmp_path / "r.csv"
    experiments.run([TOWNS], ["core", one_good], seeds=range(3), path=path)
    ours, theirs = (
        tables.numbers(tables.compare(read(path), "table1"))
        for read in (experiments.load, pd.read_csv)
    )
    pd.testing.assert_frame_equal(ours, theirs)
    with pytest.raises(pwt.InputError, match="choose rows as in"):
        ours.loc[6].show_times()


def test_a_rows_seed_can_be_used_again_also_after_resuming(tmp_path):
    study = partial(
        experiments.run, [TOWNS], [one_good, "core"], path=tmp_path / "r.csv", version=1
    )
    study(seeds=[4])
    rows = study(seeds=[4, 2])
    assert rows.nsmallest(1, "seed").index.tolist() == [1] and rows["seed"].isna().sum() == 1
    assert np.random.default_rng(rows["seed"][0]).random() == np.random.default_rng(4).random()


def test_a_table_of_ones_own_may_have_a_numeric_version(tmp_path):
    columns = {"version": int, "key": str, "format": int}
    for _ in range(2):
        rows = experiments.record([("k", 3)], lambda n: [n], columns, tmp_path / "r.csv")
        assert rows["version"].tolist() == [3]
