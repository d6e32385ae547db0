import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pwtlib import datasets, read_solution
from pwtlib._support import shell
from pwtlib.cli import main
from pwtlib.formats.solutions import STYLES

INPUTS = Path(__file__).parents[1] / "inputs"


@pytest.fixture
def pwt(capsys, tmp_path, monkeypatch):
    shutil.copytree(INPUTS, tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_solve(pwt):
    status, out, err = pwt("solve clean.ttp --tour plain.tour --json")
    fields = json.loads(out)
    assert (status, err, fields["optimal"]) == (0, "", True)
    assert round(fields["benefit"], 6) == round(fields["upper_bound"], 6) == -29.590046
    assert fields["gain"] > 0 and fields["items"]
    status, out, err = pwt("solve clean.ttp --method fptas --epsilon 0.5 --time-limit 9")
    assert status == 0 and "not proven" in out and "file's order" in err


@pytest.mark.parametrize(
    "line",
    [
        "",
        "solve",
        "solve absent.ttp",
        "solve truncated.ttp",
        "solve clean.ttp --tour repeats.tour",
        "solve clean.ttp --method simplex",
        "solve clean.ttp --tour plain.tour --epsilon 0.1",
        "solve clean.ttp --method fptas --epsilon 2",
        "solve clean.ttp --tour plain.tour --memory-limit 0",
        "solve clean.ttp --tour plain.tour --output plain.tour",
        "evaluate clean.ttp plain.tour",
        "generate uncorr clean.ttp",
        "generate uncorr nowhere/a.ttp",
        "generate odd a.ttp",
        "reproduce table3",
        "reproduce table1 --output everyday",
        "reproduce table1 --methods core,simplex",
    ],
)
def test_bad_input_is_one_line_and_status_2(pwt, line):
    status, out, err = pwt(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and err.startswith("pwt: error: ")


def test_generate_solve_evaluate(pwt):
    assert pwt("generate b-s-corr a.ttp --items 60 --cities 13 --seed 2")[0] == 0
    best = json.loads(pwt("solve a.ttp --tour a.tour --json --output a.txt")[1])
    scored = json.loads(pwt("evaluate a.ttp a.txt --json")[1])
    assert (scored["benefit"], scored["shortfall"]) == (best["benefit"], 0)


def test_evaluate_shows_the_distance_from_the_best(pwt):
    one, other = (pwt(f"evaluate clean.ttp {n}.tour --json")[1] for n in ("brackets", "gecco"))
    scored = json.loads(one)
    assert scored["items"] == json.loads(other)["items"] == [2, 4]
    assert scored["benefit"] + scored["shortfall"] == pytest.approx(-29.590046)
    assert f"short by {scored['shortfall']:.4f}" in pwt("evaluate clean.ttp gecco.tour")[1]


@pytest.mark.parametrize("table", datasets.TABLES)
def test_reproduce(published, pwt, table):
    status, out, _ = pwt(f"reproduce {table} --output r.csv")
    assert status == 0 and "27 of 27 published" in out
    assert all(out.count(f"{opt:.4f}") == 1 for opt in datasets.paper(table)["opt"])
    assert json.loads(Path("r.json").read_text())["command"].startswith("pwt reproduce")


def test_reproduce_fails_on_a_difference_in_the_last_decimal(published, pwt, monkeypatch):
    printed = datasets.paper("table1")
    printed.loc[4, "opt"] += 1e-4
    monkeypatch.setattr(datasets, "paper", lambda _: printed)
    status, out, _ = pwt("reproduce table1")
    assert status == 1 and "4333.8513 / 4333.8512" in out and "26 of 27" in out


def test_reproduce_keeps_a_users_json_file(pwt):
    Path("mine.json").write_text("{}")
    assert pwt("reproduce table1 --output mine.csv")[0] == 2
    assert Path("mine.json").read_text() == "{}"


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_reproduce_into_a_pipe_writes_nothing_beside_it(pwt):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert pwt("reproduce table1 --output pipe")[0] == 0
    assert os.read(reader, 2**16).count(b",core,") == 27
    os.close(reader)
    assert Path("pipe").is_fifo() and not Path("pipe.json").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
def test_reproduce_into_redirected_output_keeps_the_rows_and_the_table(pwt, monkeypatch):
    with open("log", "w") as log, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", log)
        assert main(["reproduce", "table1", "--output", f"/dev/fd/{log.fileno()}"]) == 0
    text = Path("log").read_text()
    assert text.startswith("instance,m,") and text.count(",core,") == 27 and "Seconds." in text


def test_output_does_not_replace_an_input_by_another_name(pwt):
    os.link("clean.ttp", "link.txt")
    assert "would replace the input" in pwt("solve clean.ttp --output link.txt")[2]


TRUCK = "--capacity 24 --rate 1.7 --cost 0.22,0.008,0.0004"
PLAN = f"plan everyday/stops.csv everyday/goods.csv {TRUCK}"


def test_evaluate_many(pwt):
    rows = [
        line.split() for line in pwt("evaluate everyday/five.ttp everyday/many.x")[1].splitlines()
    ]
    assert rows[0] == ["solution", "time", "profit", "benefit", "shortfall"]
    assert rows[1][2:] == ["1810.0000", "843.4052", "0.0000"]
    assert rows[2] == ["2", "279.0000", "0.0000", "-697.5000", "1540.9052"]
    scored = json.loads(pwt("evaluate everyday/five.ttp everyday/many.x --json")[1])
    assert [row["profit"] for row in scored] == [1810, 0]


def test_plan(pwt):
    status, out, err = pwt(PLAN.replace("stops.csv", "stops-total.csv") + " --output plan.csv")
    assert status == 0 and "skipped row 5" in err
    assert out.splitlines() == [
        "Yard: load nothing (0 aboard), then drive 40",
        "    leave sand",
        "Brücke: load timber (12.25 aboard), then drive 55",
        "Hafen: load salt (22.75 aboard), then drive 30",
        "Fees 125.00 - driving 81.37 = benefit 43.6344",
        "No plan earns more.",
    ]
    assert "Hafen,load,salt,10.5,45.0,22.75,30.0" in Path("plan.csv").read_text("utf-8")
    plan = json.loads(pwt(f"{PLAN} --json")[1])
    assert [stop["load"] for stop in plan["by_stop"]] == ["", "timber", "salt"]
    assert [item["packed"] for item in plan["by_item"]] == [False, True, True]


def test_a_workbooks_dates_stay_dates_in_json(pwt):
    pd.read_csv("everyday/goods.csv").assign(due=pd.Timestamp("2024-05-17")).to_excel("goods.xlsx")
    _, out, _ = pwt(f"plan everyday/stops.csv goods.xlsx {TRUCK} --json")
    assert json.loads(out)["by_item"][0]["due"].startswith("2024-05-17T")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--output everyday/goods.csv", "would replace the input"),
        ("--output nowhere/plan.csv", "cannot be written"),
        ("--column weight=Masse", "no column is titled Masse"),
        ("--column colour=red", "the columns are stop,"),
        ("--cost 1,x", "invalid curve value"),
        ("--cost 1,-1", "increasing"),
        ("--capacity 0", "capacity must be above 0"),
    ],
)
def test_a_plan_that_cannot_be_made(pwt, more, message):
    status, out, err = pwt(f"{PLAN} {more}")
    assert (status, out) == (2, "") and message in err.splitlines()[0]


def test_a_plan_that_is_not_proven_says_so(pwt):
    rng = np.random.default_rng(0)
    weights = rng.integers(100, 9999, 3000) / 1000
    rows = [f"{rng.choice(['Yard', 'Hafen'])},{w},{9 * w + 1}" for w in weights]
    Path("many.csv").write_text("\n".join(["stop,tonnes,fee", *rows]))
    status, out, _ = pwt(f"plan everyday/stops.csv many.csv {TRUCK} --time-limit 1e-6")
    assert status == 0 and "Not proven best (time limit): a plan may earn up to" in out
    rough, exact = (json.loads(pwt(f"{PLAN} --json {gap}")[1]) for gap in ("--gap 0.5", ""))
    assert rough["method"] == "core" and rough["upper_bound"] >= exact["benefit"] - 1e-9
    assert rough["gain"] >= exact["gain"] / 1.5


@pytest.mark.parametrize("style", STYLES)
def test_a_tour_is_written_in_each_style(pwt, style):
    status, out, _ = pwt(f"tour clean.ttp --steps 5 --json --output best.txt --style {style}")
    assert status == 0
    assert read_solution("clean.ttp", "best.txt").benefit == json.loads(out)["benefit"]


@pytest.mark.parametrize("output", ["kept.txt", "absent/best.txt", "sheets"])
def test_an_output_is_checked_before_the_search(pwt, monkeypatch, output):
    Path("kept.txt").write_text("mine")
    Path("kept.txt").chmod(0o444)
    monkeypatch.setattr("pwtlib.cli.touring.find_tour", lambda *_, **__: pytest.fail("searched"))
    status, _, err = pwt(f"tour clean.ttp --output {output}")
    assert status == 2 and output in err
    assert Path("kept.txt").read_text() == "mine"


def test_a_map_in_degrees_gets_a_warning(pwt):
    head, rest = Path("clean.ttp").read_text().replace("CEIL_2D", "EUC_2D").split("NODE_COORD")
    cities, items = rest.split("ITEMS SECTION")
    title, *rows = cities.splitlines()
    rows = [f"{k} 51.{k:02} 7.{k:02}" for k in range(1, len(rows) + 1)]
    text = "\n".join([f"{head}NODE_COORD{title}", *rows, f"ITEMS SECTION{items}"])
    Path("degrees.ttp").write_text(text)
    status, _, err = pwt("solve degrees.ttp --tour plain.tour")
    assert status == 0 and "degrees" in err.replace("degrees.ttp", "")


@pytest.mark.parametrize(("windows", "quoted"), [(False, "'a=B c'"), (True, '"a=B c"')])
def test_hints_are_quoted_for_the_systems_shell(monkeypatch, windows, quoted):
    monkeypatch.setattr(shell, "_ON_WINDOWS", windows)
    assert shell.join(["--column", "a=B c"]) == f"--column {quoted}"


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe as EINVAL")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_reader_that_leaves_early_ends_the_command_in_silence(pwt, unbuffered):
    assert pwt("solve clean.ttp --tour plain.tour --output best.x")[0] == 0
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "pwtlib", "evaluate", "clean.ttp", "best.x"]
    env = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, env=env)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("text", "has_rows"), [("1 2 x\n[1]\n", True), ("", False), ("\0\1\2", False), (None, False)]
)
def test_evaluate_suggests_check_only_for_a_file_with_rows(pwt, text, has_rows):
    if text is not None:
        Path("given.x").write_text(text)
    status, _, err = pwt("evaluate clean.ttp given.x")
    assert status == 2 and "given.x" in err and ("pwt check" in err) == has_rows


def test_redirected_output_keeps_names_that_the_code_page_lacks(tmp_path):
    (tmp_path / "stops.csv").write_text("stop,distance\nŁódź,1\n", "utf-8")
    (tmp_path / "goods.csv").write_text("item,stop,profit,weight\n茶,Łódź,50,1\n", "utf-8")
    plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = "-m pwtlib plan stops.csv goods.csv --capacity 2 --rate 1".split()
    done = subprocess.run(
        [sys.executable, *command], cwd=tmp_path, env=os.environ | plain, capture_output=True
    )
    assert "Łódź: load 茶" in done.stdout.decode("utf-8")
