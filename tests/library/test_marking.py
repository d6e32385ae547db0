"""`pwt check`, on submissions with students' usual mistakes."""

import csv
import json
import runpy
import shutil
from pathlib import Path

import ioh
import numpy as np
import openpyxl
import pytest

import pwtlib as pwt
from pwtlib import datasets
from pwtlib.cli import main
from pwtlib.formats.ttp import read_quietly
from pwtlib.marking.competition import rules_for

COURSEWORK = Path(__file__).parents[1] / "inputs" / "coursework"
EXPECTED = list(csv.DictReader((COURSEWORK / "expected.csv").read_text().splitlines()))
X, F = ((COURSEWORK / f"good.{end}").read_text() for end in "xf")
IOH = Path(ioh.__file__).parent / "static" / "example_pwt"
A280 = IOH / f"{datasets.IOH_FILES[2300]}.ttp"


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Returns the status, and what the JSON says of each file."""
    shutil.copytree(COURSEWORK, tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")

    def check(*words, instance="five.ttp"):
        status = main(["check", str(instance), *words, "--json"])
        out, check.err = capsys.readouterr()
        return status, *json.loads(out or "[]")

    return check


def handed_in(x=X, f=F):
    Path("mine.x").write_text(x)
    Path("mine.f").write_text(f)
    return "mine.x"


def kinds(marks):
    return {finding["kind"]: finding["rows"] for finding in marks["findings"]}


def each_claim(change, text=F):
    return "".join(change(*map(float, line.split())) + "\n" for line in text.splitlines())


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_the_given_submissions(check, case):
    status, marks = check(case["file"])
    assert [int(row["valid"]) for row in marks["rows"]] == list(map(int, case["valid"].split()))
    assert list(kinds(marks)) == case["finding"].split() and status == bool(case["finding"])
    last = marks["rows"][-1]
    assert (f"{last['time']:.4f}", f"{last['profit']:g}") == (
        case["last_time"],
        case["last_profit"],
    )


@pytest.mark.parametrize(
    ("x", "f", "note"),
    [
        (X.replace("1 2 3 4 5", "0 1 2 3 4").replace("1 5 4 3 2", "0 4 3 2 1"), F, "from 0"),
        (X.replace("4 5\n", "4 5 1\n"), F, ""),
        ("[1, 2, 3, 4, 5]\n[False, False, False, False, True, False]\n", "90.5625 45", ""),
        (X, each_claim(lambda t, p: f"{t} {-p}"), "negates"),
        (X, each_claim(lambda t, p: f"{p} {t}"), "profit first"),
        (X, "\n".join(F.splitlines()[::-1]), "another order"),
        (X, "time,profit\n" + each_claim(lambda t, p: f"{t:.2f},{p}"), ""),
        (X, each_claim(lambda t, p: f"{t:.3f};{p}".replace(".", ",")), ""),
        (X, each_claim(lambda t, p: f"({t:.3e}, {p:.3e})"), ""),
        (X, each_claim(lambda t, p: f"{int(t)} {p:g}"), ""),
    ],
    ids=range(10),
)
def test_messy_files_that_are_right(check, x, f, note):
    status, marks = check(handed_in(x, f))
    assert status == 0 and note in " ".join(marks["notes"]) and bool(note) == bool(marks["notes"])
    assert marks["rows"][0] == {"valid": True, "time": pytest.approx(90.5625), "profit": 45}


def test_claims_that_are_wrong(check):
    def found(f, x=X):
        return kinds(check(handed_in(x, f))[1])

    assert found(F.replace("90.5625000000", "90.57")) == {"claims-differ": [1]}
    assert found(F.replace(" 75", " 74")) == {"claims-differ": [2]}
    assert found("".join(F.splitlines(True)[1:])) == {"claims-differ": [1]}
    assert found(F + "200 99\n") == found("") == {"claims-differ": []}
    assert found(F.replace(" 75", " 75 3")) == {"unreadable": []}
    unrounded = (COURSEWORK / "unrounded.f").read_text().splitlines()[::-1]
    negated = each_claim(lambda t, p: f"{t:.2f} {-p}", "\n".join(unrounded))
    assert found(negated) == {"unrounded": [1, 2, 3]}
    way_out = np.hypot([13, 8, 12, 15], [4, 13, 9, 11]).sum()
    assert found(f"{way_out} 45", X[:22]) == {"unrounded": [1], "no-return": [1]}


def test_a_bad_packing_spoils_only_its_row(check):
    for bad in ("0 0 0 1 1", "0 0 0 2 1 0", ""):
        _, marks = check(handed_in(X.replace("0 0 0 1 1 0", bad)))
        assert kinds(marks) == {"not-a-packing": [2]}
        assert [row["valid"] for row in marks["rows"]] == [True, False, True]


def test_a_class_shares_one_reference_and_only_valid_rows_count(check):
    Path("junk.x").write_bytes(b"\0\1\2" * 9)
    status, good, junk, absent, heavy = check("good.x", "good.f", "junk.x", "no.x", "overweight.x")
    assert status == 1 and kinds(junk) == kinds(absent) == {"unreadable": []}
    a, b, c = (row["time"] for row in good["rows"])
    assert good["hypervolume"] == pytest.approx(45 * (c - a) + 30 * (c - b))
    assert heavy["hypervolume"] == pytest.approx(45 * (c - a)) and junk["hypervolume"] is None
    assert check("good.x", "--worst-time=100")[1]["hypervolume"] == 45 * (100 - a)
    assert len(check(".")) == 1 + len(EXPECTED) + 1
    assert check("junk.x", "no.x")[0] == check("good.x", instance="no.ttp")[0] == 2


def test_a_file_of_one_solution(check):
    _, marks = check(handed_in(X[:22], "90.5625 45"))
    best = pwt.solve(pwt.read("five.ttp", range(5)), "brute-force")
    assert marks["benefit"] == 45 - 0.5 * 90.5625
    assert marks["best_packing_adds"] == pytest.approx(best.benefit - marks["benefit"])
    Path("five.ttp").write_text(Path("five.ttp").read_text().replace("RENTING RATIO: 0.5\n", ""))
    status, marks = check("mine.x")
    assert status == 0 and "benefit" not in marks


def test_the_competitions_share_whatever_the_file_is_called(check):
    text = A280.read_text().replace("a280-TTP", "week 7").replace("\t", " ")
    Path("renamed.txt").write_text(text)
    pwt.write_solutions(pwt.find_front(read_quietly(A280), steps=300, size=101), "many.x")
    _, marks = check("many.x", instance="renamed.txt")
    independent = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "evaluator.py"))
    scores = independent["Benchmark"](A280.read_text()).score_file(Path("many.x").read_text())
    share = independent["hypervolume"](scores, (2613, 42036), (5444.206782174, 0))
    assert marks["hypervolume"] == pytest.approx(share) and marks["best_published"] == 0.898433
    assert kinds(marks) == {"too-many": [101]}
    Path("renamed.txt").write_text(text.replace("25936", "25937"))
    assert check("many.x", instance="renamed.txt")[1]["best_published"] is None


def test_all_nine_are_recognised():
    for name in datasets.IOH_FILES.values():
        assert name.startswith(rules_for(read_quietly(IOH / f"{name}.ttp")).name + "_")


def test_the_sheet_and_the_plot_keep_names_as_text(check):
    name = r"=1+$bad^{$.x"
    shutil.copy("nearest.x", name)
    assert check(name, "nearest.x", "--output=marks.csv", "--plot=fronts.png")[0] == 1
    first, second = csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines())
    assert (first["file"], first["valid"], second["kinds"]) == (f"'{name}", "3", "nearest")
    assert Path("fronts.png").read_bytes()[1:4] == b"PNG"
    check(name, "--output=marks.xlsx")
    cell = openpyxl.load_workbook("marks.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == (name, "s")
    for option in ("--output=good.f", "--plot=fronts.doc", "--output=nowhere/marks.csv"):
        assert check("good.x", option) == (2,) and Path("good.f").read_text() == F


def test_the_text_says_what_to_do(check, capsys):
    assert main(["check", "five.ttp", "unrounded.x", "other-start.x"]) == 1
    out = capsys.readouterr().out
    assert "unrounded (rows 1, 2, 3): " in out and "round each distance up" in out
    assert "starts in city 3" in out and "Files with findings: 2 of 2." in out


def test_evaluate_says_when_it_rotates_and_points_to_check(check, capsys):
    for file, status, said in (
        ("good.x", 0, ""),
        ("other-start.x", 0, "1 tour(s), as in line 1, do not start in city 1, and were rotated"),
        ("overweight.x", 2, "pwt check five.ttp overweight.x"),
    ):
        assert main(["evaluate", "five.ttp", file]) == status
        err = capsys.readouterr().err
        assert said in err and bool(said) == bool(err)
