"""The paper's tables: whole, as numbers, and compared only with what they are about."""

import io
import random
import shutil
import subprocess

import numpy as np
import oracle
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import cli, datasets, experiments, generate, tables
from pwtlib.experiments.keys import data_digest

each_table = pytest.mark.parametrize("name", datasets.TABLES)


def nothing(instance):
    return [False] * instance.n_items


def one_item(instance, seed):
    return np.arange(instance.n_items) == instance.weights.argsort()[seed]


@each_table
def test_without_the_files_the_whole_recorded_table_is_shown(no_files, capsys, name):
    table, paper = tables.reproduce(name), datasets.paper(name)
    assert "recorded table" in capsys.readouterr().out
    assert list(table.index) == list(zip(paper["m"], paper["instance"]))
    assert all(title.startswith(("paper ", "recorded ")) for title in table)
    assert table["recorded optimum"].round(4).tolist() == paper["opt"].tolist()

    assert cli.main(["reproduce", name]) == 0
    shown = capsys.readouterr().out, table.show_values().to_html() + table.show_times().to_html()
    for title, printed in paper.iloc[:, 3:].items():
        ours = title.replace("_mip", "-mip").replace("_", " ").replace(" ar", " ratio")
        ours = "paper " + (ours + "econds" if title.endswith("_s") else ours)
        assert table[ours].tolist() == printed.tolist()
        for text in shown:
            assert all(f"{cell:.{3 if title.endswith('_s') else 4}f}" in text for cell in printed)
    assert not any("live" in text for text in shown)


@each_table
def test_missing_files_are_downloaded(published, request, serve, monkeypatch, name):
    monkeypatch.setenv("PWT_MIRROR", serve(datasets.find("eil101.linkern.tour").parent))
    request.getfixturevalue("no_files")
    monkeypatch.delenv("PWT_OFFLINE")
    table = tables.reproduce(name, sizes=[100])
    assert len(table) == 9 and not datasets.missing()
    assert table["optimum"].round(4).tolist() == table["paper optimum"].tolist()
    assert not [title for title in table if title.startswith(("recorded dp", "recorded fptas"))]


def test_a_function_is_one_more_column_even_alone_and_with_seeds(published):
    table = tables.reproduce("table1", [nothing, one_item], sizes=[100], seeds=range(10))
    first = datasets.instances("table1")[0]
    benefits = [first.benefit(one_item(first, seed)) for seed in range(10)]
    cells = table.loc[100, "uncorr_01"]
    assert cells["one_item ratio"] == pytest.approx(100 * np.mean(benefits) / 1651.6970)
    assert cells["nothing ratio"] == pytest.approx(100 * first.empty_benefit / 1651.6970)
    assert "optimum" not in table and "live, mean of 10" in table.show_values().to_html()


def test_without_the_files_a_function_runs_on_labelled_stand_ins(no_files, capsys):
    table = tables.reproduce("table1", [nothing], sizes=[100])
    assert "stand-ins" in capsys.readouterr().out
    assert all("(stand-in)" in name for _, name in table.index)
    assert table["paper optimum"].isna().all() and table["nothing ratio"].notna().all()


def test_a_size_that_the_table_lacks_is_refused():
    with pytest.raises(pwt.InputError, match="100, 500, 1000"):
        tables.reproduce("table1", sizes=[100, 200])


@each_table
def test_the_parts_join_and_the_numbers_survive_a_csv_file(name):
    rows, _ = tables.recorded(name)
    parts = [part(rows) for part in (tables.optima, tables.ratios, tables.times)]
    assert len(pd.concat(parts, axis=1)) == 27
    table = tables.numbers(rows)
    saved = pd.read_csv(io.StringIO(table.to_csv()), index_col=[0, 1])
    pd.testing.assert_frame_equal(saved, pd.DataFrame(table))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    table = tables.numbers(tables.recorded("table1")[0])
    body = table.to_latex() + table.filter(like="ratio").round(2).to_latex()
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text(preamble + body + r"\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, check=True, input=b"")


@pytest.mark.parametrize("seed", range(10))
def test_however_instances_are_named_ordered_or_repeated_an_optimum_has_100(seed):
    rng = random.Random(seed)
    made = [oracle.small(k, rng.choice(list(oracle.ODDITIES))) for k in range(4)]
    made += [generate.instance("uncorr", 100, 1, seed=k) for k in range(2)]
    names = "", "a", "a (2)", "uncorr_01"
    instances = [one.replace(name=rng.choice(names)) for one in rng.choices(made, k=9)]
    rows = tables.compare(experiments.run(instances, ["dp", nothing, "core"]), "table1")

    assert len(rows) == 27 and rows["paper_opt"].isna().all()
    assert (rows.loc[rows["optimal"], ["ar", "ar_gain"]] == 100).all(axis=None)
    optima = [pwt.solve(one).benefit for one in instances]
    assert rows["opt"][1::3].tolist() == pytest.approx(optima)
    assert len(tables.numbers(rows)) == len({(one.name, data_digest(one)) for one in instances})


def test_a_published_instance_is_known_under_any_name_and_no_other_by_its_name(published):
    real = datasets.instances("table1")[0]
    instances = [real.replace(renting_rate=1), real.replace(name="eil101-TTP")]
    table = tables.numbers(tables.compare(experiments.run(instances, ["core"]), "table1"))
    assert table["paper optimum"].dropna().to_dict() == {(100, "uncorr_01"): 1651.6970}
    assert table.index[0] == (100, "uncorr_01 (2)")


def test_the_digests_are_those_of_the_published_instances(published):
    instances = [one for name in datasets.TABLES for one in datasets.instances(name)]
    saved = pd.read_csv(datasets.data_file("table-digests.csv"))
    assert saved["data"].tolist() == list(map(data_digest, instances))
    assert saved["fingerprint"].tolist() == list(map(experiments.fingerprint, instances))


def test_highlights_stay_in_their_table_and_text_stays_text():
    cells = pd.DataFrame({"<i>": ["$1 <b>*", "plain"]}, ["<u>", "x"])
    shown = tables.marked(cells, "<s>").to_html()
    assert shown.count("<mark>") == 1 and "<mark><b>$1 &lt;b&gt;*</b></mark>" in shown
    assert not any(tag in shown for tag in ("<i>", "<u>", "<s>")) and "mathjax_ignore" in shown


@pytest.mark.slow
def test_the_benchmarks_rule_gives_the_18_rates_and_is_near_the_other_nine(published):
    sources = pd.read_csv(datasets.data_file("table2-instances.csv"))["rate_source"]
    for instance, source in zip(datasets.instances("table2"), sources):
        best = pwt.solve(instance.replace(renting_rate=0), memory_limit=200e6)
        rule = generate.break_even_rate(instance, best.packing)
        assert (rule == instance.renting_rate) == (source == "recipe")
        assert rule == pytest.approx(instance.renting_rate, rel=0.002)
