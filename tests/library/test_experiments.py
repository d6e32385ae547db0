import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import oracle
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import experiments, generate, tables
from pwtlib.experiments import entries

METHODS = ["core", ("fptas", {"epsilon": 0.5})]


@pytest.fixture
def instances():
    names = ["=1+1", '\'a, "b"', "NA"]
    return [oracle.small(seed).replace(name=name) for seed, name in enumerate(names)]


@pytest.fixture
def calls(monkeypatch):
    made = []
    monkeypatch.setattr(entries, "_warm_up", lambda method: None)
    monkeypatch.setattr(entries, "solve", lambda *a, **k: made.append(a) or pwt.solve(*a, **k))
    return made


def test_rows_are_tidy_and_read_back(instances, tmp_path):
    results = experiments.run(instances, METHODS, path=tmp_path / "r.csv")
    assert results["method"].tolist() == ["core", "fptas"] * 3
    assert results["benefit"][::2].tolist() == [pwt.solve(i).benefit for i in instances]
    saved = experiments.load(tmp_path / "r.csv").set_index("key")
    pd.testing.assert_frame_equal(saved.loc[results["key"]], results.set_index("key"))
    assert "\n'=1+1," in (tmp_path / "r.csv").read_text()


def test_resumes_after_a_cut_anywhere_in_the_last_row(instances, tmp_path, calls):
    path = tmp_path / "r.csv"
    whole = experiments.run(instances, METHODS, path=path)
    text = path.read_text()
    for cut in (2, 3, 25, 60):
        path.write_text(text[:-cut])
        calls.clear()
        again = experiments.run(instances, METHODS, path=path)
        assert len(calls) == 1 and len(experiments.load(path)) == 6
        pd.testing.assert_frame_equal(again[:5], whole[:5])


def test_rows_are_saved_as_they_finish(instances, tmp_path):
    too_big = generate.instance("uncorr", 40)
    for name, executor in (("a.csv", None), ("b.csv", ThreadPoolExecutor(2))):
        with pytest.raises(pwt.InputError, match="at most 30"):
            path = tmp_path / name
            experiments.run([*instances, too_big], ["brute-force"], path=path, executor=executor)
        assert len(experiments.load(path)) == 3


def test_changed_data_or_options_are_run_again(instances, tmp_path, calls):
    first, path = instances[0], tmp_path / "r.csv"
    variants = [first.replace(cost=lambda u, k=k: u**k) for k in (1, 2)]
    experiments.run([first, first, first.replace(capacity=77), *variants], ["dp"], path=path)
    experiments.run([first], ["dp"], path=path, time_limit=9)
    assert len(calls) == len(experiments.load(path)) == 5


@pytest.mark.parametrize("text", ["my,notes\n1,2", ",".join(experiments.COLUMNS) + "\nx\n"])
def test_another_file_is_left_alone(instances, tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(pwt.InputError, match=r"r\.csv"):
        experiments.run(instances, METHODS, path=tmp_path / "r.csv")
    assert (tmp_path / "r.csv").read_text() == text


@pytest.mark.slow
def test_a_process_pool_gives_the_same_rows(instances):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        results = experiments.run(instances, METHODS, executor=pool)
    alone = experiments.run(instances, METHODS)
    pd.testing.assert_frame_equal(results.drop(columns="seconds"), alone.drop(columns="seconds"))


def test_a_time_out_is_shown_as_one():
    instance = generate.instance("b-s-corr", 1000).replace(name="b-s-corr_06")
    rows = tables.compare(experiments.run([instance], ["dp"], time_limit=1e-4), "table1")
    table = tables.numbers(rows)
    assert table["dp seconds"].item() == float("inf") and table["optimum"].isna().all()
    assert "time-out" in table.show_times().to_html()


RESAVINGS = {
    "index": lambda rows, path: rows.to_csv(path),
    "semicolons": lambda rows, path: rows.to_csv(path, sep=";", decimal=",", index=False),
    "blank lines": lambda rows, path: path.write_text(rows.to_csv().replace("\n", "\n   \n")),
    "unicode text": lambda rows, path: rows.to_csv(path, sep="\t", encoding="utf-16"),
    "reversed": lambda rows, path: rows.iloc[:, ::-1].rename(columns=str.title).to_csv(path),
    "quoted": lambda rows, path: rows.to_csv(path, quoting=1, encoding="utf-8-sig", index=False),
    "German": lambda rows, path: rows.assign(
        optimal=rows["optimal"].map({True: "WAHR", False: "FALSCH"})
    ).to_csv(path, sep=";", decimal=",", lineterminator="\r\n"),
}


@pytest.mark.parametrize("saving", RESAVINGS)
def test_results_saved_again_load_and_resume(instances, tmp_path, calls, saving):
    path, instances = tmp_path / "r.csv", [instances[0], instances[2]]
    rows = experiments.run(instances, METHODS)
    rows["Remark"] = "mine"
    RESAVINGS[saving](rows, path)
    pd.testing.assert_frame_equal(experiments.load(path), rows, check_exact=True)
    calls.clear()
    experiments.run(instances, [*METHODS, "dp"], path=path)
    assert len(calls) == 2 and path.read_text().count("mine") == 4
    pd.testing.assert_frame_equal(experiments.load(path)[:4], rows, check_exact=True)


def test_results_from_a_spreadsheet(tmp_path):
    rows = experiments.load(Path(__file__).parents[1] / "inputs/everyday/results-resaved.csv")
    assert rows["benefit"].round(4).tolist() == [843.4052, 18.9091] * 2
    assert rows["optimal"].tolist() == [True, True, False, False] and rows["epsilon"][2] == 0.5
    rows.to_excel(tmp_path / "r.xlsx")
    pd.testing.assert_frame_equal(experiments.load(tmp_path / "r.xlsx"), rows)
    for changed, message in (
        (rows.drop(columns="gain"), "no column gain"),
        (rows.assign(m=[4, 3, 4.5, 3]), "row 4, column 'm': '4.5'"),
        (rows.assign(optimal="perhaps"), "row 2, column 'optimal': 'perhaps'"),
        (rows.assign(format=3), "a later version"),
    ):
        changed.to_csv(tmp_path / "r.csv")
        with pytest.raises(pwt.InputError, match=message):
            experiments.load(tmp_path / "r.csv")


def test_a_file_that_was_cut_inside_its_header_resumes(instances, tmp_path):
    (tmp_path / "r.csv").write_text("instance,m,meth")
    assert experiments.load(tmp_path / "r.csv").empty
    experiments.run(instances, ["dp"], path=tmp_path / "r.csv")
    assert len(experiments.load(tmp_path / "r.csv")) == 3


@pytest.mark.parametrize(
    ("addition", "is_refused"),
    [
        (lambda text: "my note\n" + text, True),
        (lambda text: text + "my note", False),
        (lambda text: text + "# my note\n", False),
        (lambda text: text + "my note\n", True),
        (lambda text: text[:-1] + ",,my note\n", True),
        (lambda text: text.replace("\n", ",\n")[:-1] + "my note", False),
        (lambda text: "," + text.replace("\n", "\nmy note,", 1).replace("\nNA", "\n,NA"), False),
    ],
)
def test_what_a_person_has_added_is_never_lost(instances, tmp_path, addition, is_refused):
    path = tmp_path / "r.csv"
    experiments.run([instances[0], instances[2]], ["dp"], path=path)
    path.write_text(addition(path.read_text()))
    with pytest.raises(pwt.InputError) if is_refused else nullcontext():
        experiments.run(instances, ["dp"], path=path)
        assert len(experiments.load(path)) == 3
    assert "my note" in path.read_text()


def test_a_far_off_cell_in_a_workbook_is_named(instances, tmp_path):
    with pd.ExcelWriter(tmp_path / "r.xlsx", engine="openpyxl") as book:
        experiments.run(instances[1:], ["dp"]).to_excel(book, sheet_name="rows")
        book.sheets["rows"]["XFD30000"] = "oops"
    with pytest.raises(pwt.InputError, match="row 30000"):
        experiments.load(tmp_path / "r.xlsx")


def squares(path, first):
    columns = {"square": int, "key": str, "format": int}
    jobs = [(experiments.digest([n]), n) for n in range(first, first + 300)]
    return experiments.record(jobs, lambda n: [n * n], columns, path) if first else columns


@pytest.mark.slow
def test_two_processes_share_a_file(tmp_path):
    path = tmp_path / "r.csv"
    path.write_text("key;square;format\nk0;0;1\n")  # which the first to come must write again
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        list(pool.map(squares, [path] * 4, [1, 301, 601, 901]))
    saved = experiments.load(path, squares(None, 0))
    assert sorted(saved["square"]) == [n * n for n in range(1201)]


def test_a_run_goes_on_in_a_file_that_was_replaced_meanwhile(instances, tmp_path):
    path = tmp_path / "r.csv"

    def meddle(instance):
        if len(rows := experiments.load(path)) == 1:
            path.unlink()
            rows.to_csv(path, sep=";", index=False)
            experiments.run(instances, ["dp"], path=path)
        return [False] * instance.n_items

    experiments.run(instances, [meddle], path=path)
    assert experiments.load(path)["method"].value_counts().tolist() == [3, 3]


def test_another_kind_of_table(tmp_path):
    columns, path = {"n": int, "half": float, "key": str, "format": int}, tmp_path / "r.csv"
    jobs = [(experiments.digest([n]), n) for n in (3, 1, 3, 2)]
    experiments.record(jobs[:2], lambda n: (n, n / 2), columns, path)
    rows = experiments.record(jobs, lambda n: (n, -1.0), columns, path)
    assert rows["half"].tolist() == [1.5, 0.5, 1.5, -1]
    assert experiments.load(path, columns)["n"].tolist() == [3, 1, 2]


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_rows(instances, tmp_path):
    distributed = pytest.importorskip("distributed")
    any_free_port = "127.0.0.1:0"  # with None, Dask wants port 8787, and warns if it is taken
    cluster = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": any_free_port}
    with distributed.Client(host="127.0.0.1", **cluster) as client:
        pool = client.get_executor()
        results = experiments.run(instances, METHODS, executor=pool, path=tmp_path / "r.csv")
    alone = experiments.run(instances, METHODS)
    pd.testing.assert_frame_equal(results.drop(columns="seconds"), alone.drop(columns="seconds"))
    assert len(experiments.load(tmp_path / "r.csv")) == 6


def test_a_file_with_old_mac_line_ends_loads_and_resumes(tmp_path):
    path, towns = tmp_path / "rows.csv", [pwt.Instance([1], [0], [5], [2], 4, 0)]
    experiments.run(towns, ["core", "dp"], path=path)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r"))
    experiments.run(towns, ["core", "bib"], path=path)
    assert experiments.load(path)["method"].tolist() == ["core", "dp", "bib"]
