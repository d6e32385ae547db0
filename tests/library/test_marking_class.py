"""`pwt check`, on a class's folder as it arrives."""

import csv
import errno
import gzip
import json
import math
import os
import random
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import pwtlib as pwt
from pwtlib import files
from pwtlib._support import text_files
from pwtlib.cli import main
from pwtlib.marking import marks as marking
from pwtlib.marking import tasks
from pwtlib.marking.competition import Rules

HAND_INS = Path(__file__).parents[1] / "inputs" / "hand-ins"
FOUR = "instances/four.ttp"
TRUE = [(43, 0), (64.61382029, 100), (73.02125339, 120)]
TRUE_ON_EIGHT = [(44.01324503, 15), (70.39560440, 115), (83.10536849, 135)]


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Returns what the JSON says of each file, by its path, and keeps the status."""
    shutil.copytree(HAND_INS, tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")

    def check(*words):
        check.status = main(["check", *map(str, words), "--json"])
        out, check.err = capsys.readouterr()
        records = json.loads(out or "[]")
        by_file = {Path(marks["file"]).as_posix(): marks for marks in records}
        assert len(by_file) == len(records)
        return by_file

    return check


def kinds(marks):
    return {finding["kind"]: finding["rows"] for finding in marks["findings"]}


def said(marks):
    return " ".join([*(finding["message"] for finding in marks["findings"]), *marks["notes"]])


def has_points(marks, points):
    valid = [(row["time"], row["profit"]) for row in marks["rows"] if row["valid"]]
    return valid == [pytest.approx(point) for point in points]


def save(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    data = text.encode()
    Path(path).write_bytes(gzip.compress(data) if str(path).endswith(".gz") else data)


def test_each_file_is_marked_against_its_own_instance(check):
    eight, four = check("instances", "class/team-a").values()
    assert check.status == 0 and (four["instance"], eight["instance"]) == ("four.ttp", "eight.ttp")
    assert has_points(four, TRUE) and has_points(eight, TRUE_ON_EIGHT)
    eight, four = check(FOUR, "class/team-a").values()
    assert kinds(eight) == {"other-instance": []} and not four["findings"]
    assert eight["hypervolume"] is eight["class_hypervolume"] is eight["rank"] is None


@pytest.mark.parametrize("instances", [FOUR, "instances"])
def test_nobody_vanishes(check, instances):
    for junk in ("__MACOSX/._TEAM-B.X", "._a.x", ".ipynb_checkpoints/a-checkpoint.x"):
        save(f"class/{junk}", "1 2 3 4 5\n0 0 0 0\n")
    Path("class/team-f").mkdir()
    everyone = check(instances, "class")
    b, _, _, c, d, report, e, f = everyone.values()
    assert kinds(b) == {"claims-differ": [1, 2, 3]}
    assert "2.5 times" in said(b) and "renting rate" in said(b)
    assert has_points(c, TRUE)
    if instances == FOUR:
        assert round(d["benefit"], 4) == -61.5346 and d["rank"] == 4 and not d["findings"]
    else:  # its item ids fit both instances
        assert kinds(d) == {"which-instance": []}
    assert report["status"] == f["status"] == "passed over"
    assert e["status"] == "not verified" and e["hypervolume"] is e["rank"] is None
    assert not any(marks["findings"] for marks in (c, report, e, f))
    assert (b["rank"], c["rank"]) == (1, 1)


def test_claims_alone_are_measured_and_move_no_mark(check):
    c, e = check(FOUR, "class/team-c.x.gz", "class/team-e.f").values()
    end = 1.1 * TRUE[2][0]
    assert c["class_hypervolume"] == pytest.approx(
        100 * (end - TRUE[1][0]) + 20 * (end - TRUE[2][0])
    )
    assert e["claimed_hypervolume"] == pytest.approx(c["class_hypervolume"])
    save("boast.f", "1 -999\n1 2 3\n5000 -9999\n")
    again, boast = check(FOUR, "class/team-c.x.gz", "boast.f").values()
    assert again == c and kinds(boast) == {"unreadable": [2]}
    assert boast["claimed_hypervolume"] == pytest.approx(999 * (end - 1))


@pytest.mark.parametrize(
    ("name", "points", "findings", "words"),
    [
        ("half", TRUE[::2], {"not-a-packing": [2]}, "0.5"),
        ("cut-off", TRUE[:2], {"not-a-packing": [3]}, "1 entry for 4 items"),
        ("no-blanks", [(43.887324, 30)], {}, ""),
        (
            "one-line",
            [],
            {"not-a-tour": [1, 2, 3], "not-a-packing": [1, 2, 3]},
            "9 entries, and should have 5",
        ),
        (
            "bit-per-city",
            [],
            {"other-instance": []},
            "5 bits, but four.ttp has 5 cities and 4 items",
        ),
        ("no-digits", TRUE, {"claims-differ": [1, 2, 3]}, "says 0 and 0"),
        ("exponent", TRUE, {"claims-differ": [1, 2, 3]}, "1e9999"),
    ],
)
def test_a_row_stands_alone(check, name, points, findings, words):
    marks = check(FOUR, "rows")[f"rows/{name}.x"]
    assert has_points(marks, points) and kinds(marks) == findings and words in said(marks)


def test_a_negative_0_is_a_bit(check):
    save("rounded.x", "1 2 3 4 5\n-0. 0. 1. 1.\n")
    assert has_points(check(FOUR, "rounded.x")["rounded.x"], TRUE[1:2])


def test_instances_of_one_size_are_told_apart_by_name_or_not_at_all(check):
    text = Path(FOUR).read_text()
    for name, speed in (("van_01", 1), ("van_10", 2), ("van-heavy_10", 3)):
        save(f"vans/{name}.ttp", text.replace("MAX SPEED: 1", f"MAX SPEED: {speed}"))
    expected = {
        "team_10/VAN-01.x": "van_01.ttp",
        "ann_van_10.x": "van_10.ttp",
        "van-heavy_10/bob.x": "van-heavy_10.ttp",
        "team_01.x": None,
        "team_10/van.x": None,
        "van_01/team_10/front.x": "van_01.ttp",
        "van/01/eve.x": "van_01.ttp",
    }
    for name in expected:
        save(f"tied/{name}", "1 2 3 4 5\n0 0 1 1\n")
    everyone = check("vans", "tied")
    assert {name: everyone[f"tied/{name}"]["instance"] for name in expected} == expected
    assert kinds(everyone["tied/team_01.x"]) == {"which-instance": []}


def test_an_abbreviated_name_is_asked_about_unless_the_claims_tell(check):
    (marks,) = check("twins/instances", "twins/class").values()
    assert kinds(marks) == {"which-instance": []} and marks["status"] == "not marked"
    right = "twins/instances/m3_n3_uncorr-similar-weights_01.ttp"
    pwt.write_solutions(pwt.read_solutions(right, marks["file"]), marks["file"])
    (marks,) = check("twins/instances", "twins/class").values()
    assert marks["rows"][0]["profit"] == 130 and not marks["findings"]


def test_a_name_that_may_be_part_of_another_must_stand_alone(check):
    for name in ("van", "van-heavy", "2"):
        save(f"vans/{name}.ttp", Path(FOUR).read_text())
    expected = {"van-h.x": None, "team-2/a.x": None, "van/a.x": "van.ttp", "bob/2.x": "2.ttp"}
    for name in expected:
        save(f"tied/{name}", "1 2 3 4 5\n0 0 1 1\n")
    everyone = check("vans", "tied")
    assert {name: everyone[f"tied/{name}"]["instance"] for name in expected} == expected


def test_only_as_many_rows_count_as_are_allowed(check, monkeypatch):
    monkeypatch.setattr(tasks, "rules_for", lambda _: Rules("four", 2, 100.0, 1.0, 1.0))
    (marks,) = check(FOUR, "class/team-c.x.gz").values()
    assert kinds(marks) == {"too-many": [3]} and has_points(marks, TRUE)
    assert marks["hypervolume"] == pytest.approx(100 * (100 - TRUE[1][0]))


def test_one_solution_has_no_benefit_until_its_rate_is_known(check):
    text = Path(FOUR).read_text()
    save("vans/cheap.ttp", text)
    save("vans/dear.ttp", text.replace("RENTING RATIO: 2.5", "RENTING RATIO: 9"))
    row = "1 2 3 4 5\n0 0 1 1\n"
    save("tied/one.x", row)
    save("tied/two.x", row + row)
    one, two = check("vans", "tied").values()
    assert kinds(one) == kinds(two) == {"which-instance": []}


def test_claims_are_not_measured_on_an_instance_that_their_name_contradicts(check):
    Path("instances/four.ttp").rename("instances/a5-n4.ttp")
    for name in ("a5-n4", "a5-n12"):
        save(f"claims/team1-{name}.f", "43 10\n")
    other, ours = check("instances", "claims").values()
    assert (ours["instance"], other["instance"]) == ("a5-n4.ttp", None)


def rows_as(layout):
    rows = [([1, 2, 3, 4, 5], [3, 4]), ([1, 5, 4, 3, 2], [4])]
    return "".join(layout.format(tour=tour, items=ids, count=len(ids)) for tour, ids in rows)


@pytest.mark.parametrize(
    "layout",
    [
        "Tour: {tour}\nKnapsack: {items}\n",
        "Tour: {tour}\nNumber of items: {count}\nPacking: {items}\n",
        "Tour: {tour}\nItems not picked: [1, 2]\nPickingPlan = {items}\n",
        "Tour: {tour}\nPacking: {items}\nPacking weight: 12.5\n",
        "{tour}\n{items}\n-----\n",
        "--- Solution {count} ---\n{tour}\n{items}\n",
        "Route #{count}: {tour}  # the tour: 5 cities\n{items} # items\n",
    ],
)
def test_words_around_the_rows_change_no_mark(check, layout):
    save("pair/plain.x", rows_as("{tour}\n{items}\n"))
    save("pair/words.x", rows_as(layout))
    plain, words = check(FOUR, "pair").values()
    assert words["rows"] == plain["rows"] and not words["findings"]


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ("Tour {count}: {tour}\nLoot: {items}\n", "'Items:' or 'Packing:'"),
        ("Tour: {tour}\nItems picked: {count}\n", "could be an item or a count"),
        ("Tour: {tour}\nItems not picked: {items}\n", "no line with a packing"),
        ("Tour: {tour}\nItems: [1, 2]\nPacking: {items}\n", "could each be the packing"),
    ],
)
def test_a_doubtful_packing_is_never_scored(check, layout, words):
    save("mine.x", rows_as(layout))
    (marks,) = check("instances/eight.ttp", "mine.x").values()
    assert kinds(marks) == {"not-a-packing": [1, 2]} and words in said(marks)
    with pytest.raises(pwt.InputError, match="line"):
        pwt.read_solutions("instances/eight.ttp", "mine.x")


def test_a_failure_in_one_file_is_its_finding(check, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(marking, "_against_the_best_packing", fail)
    d, c = check(FOUR, "class/team-d.txt", "class/team-c.x.gz").values()
    assert check.status == 1 and "MemoryError" in said(d) and has_points(c, TRUE)


def test_one_sheet_and_a_panel_for_each_instance(check):
    for _ in range(2):  # the second run finds the first one's sheet among the hand-ins
        everyone = check("instances", "class", "--output=class/marks.csv", "--plot=fronts.svg")
    sheet = list(csv.DictReader(Path("class/marks.csv").read_text("utf-8-sig").splitlines()))
    assert check.status == 1 and [Path(row["file"]).as_posix() for row in sheet] == list(everyone)
    ranks = [(row["instance"], row["rank"]) for row in sheet if row["status"] == "marked"]
    assert sorted(ranks) == [("eight.ttp", "1"), *[("four.ttp", "1")] * 3]
    assert Path("fronts.svg").read_text().count('id="axes_') == 2


@pytest.mark.parametrize(
    "words",
    [
        ("instances", "clas"),
        ("instances", "instances"),
        ("class", "instances"),
        (FOUR, "class/team-a/a_eight.x"),
        ("instances", "class", "--output=marks.svg", "--plot=./marks.svg"),
        ("instances", "class", "--output=class/team-d.txt"),
        ("instances", "class", "--output=class/TEAM-B.F"),
        ("instances", "class", f"--output={FOUR}"),
    ],
    ids=" ".join,
)
def test_a_run_that_marks_nothing_or_is_refused_writes_nothing(check, words):
    def contents():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    save("marks.csv", "yesterday's")
    before = contents()
    check("--output=marks.csv", "--plot=fronts.png", *words)
    assert check.status == 2 and "error" in check.err and contents() == before


def no_space(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_failed_write_has_status_2_and_names_the_file(check, monkeypatch):
    monkeypatch.setattr(files, "_as_workbook", no_space)
    monkeypatch.setattr(text_files, "_write_pieces", no_space)
    for option, name in (("--output", "m.xlsx"), ("--output", "m.csv"), ("--plot", "m.svg")):
        check(FOUR, "class", option, name)
        assert check.status == 2 and f"{name}: cannot be written" in check.err


@pytest.mark.parametrize("files_that_fit", [0, 1])
def test_a_full_disk_leaves_the_old_pair_of_files(check, monkeypatch, files_that_fit):
    solutions = pwt.read_solutions(FOUR, "rows/no-blanks.x")
    before = {path: path.read_bytes() for path in Path("class/team-a").iterdir()}
    writers = iter([text_files._write_pieces] * files_that_fit + [no_space])
    monkeypatch.setattr(text_files, "_write_pieces", lambda *given: next(writers)(*given))
    with pytest.raises(pwt.InputError, match=rf"a_four\.{'xf'[files_that_fit]}: cannot be written"):
        pwt.write_solutions(solutions, "class/team-a/a_four.x")
    assert {path: path.read_bytes() for path in Path("class/team-a").iterdir()} == before


class Map:
    """A random instance, with a scorer in exact fractions that shares nothing with the library."""

    def __init__(self, rng, name, n_cities, n_items):
        self.name = name
        self.points = [(rng.randrange(900), rng.randrange(900)) for _ in range(n_cities)]
        self.items = [
            (rng.randint(1, 99), rng.randint(5, 20), rng.randint(2, n_cities))
            for _ in range(n_items)
        ]
        self.capacity = sum(weight for _, weight, _ in self.items) - 1  # all but everything fits
        lines = [
            f"DIMENSION: {n_cities}\nNUMBER OF ITEMS: {n_items}",
            f"CAPACITY OF KNAPSACK: {self.capacity}\nMIN SPEED: 0.1\nMAX SPEED: 1",
            "EDGE_WEIGHT_TYPE: CEIL_2D\nNODE_COORD_SECTION",
            *(f"{k} {x} {y}" for k, (x, y) in enumerate(self.points, 1)),
            "ITEMS SECTION",
            *(f"{k} {p} {w} {city}" for k, (p, w, city) in enumerate(self.items, 1)),
        ]
        save(f"set/{name}.ttp", "\n".join(lines))

    def solution(self, rng):
        n, m = len(self.points), len(self.items)
        bits = rng.sample([0, 1, *rng.choices([0, 1], k=m - 2)], m)
        return [1, *rng.sample(range(2, n + 1), n - 1)], bits

    def score(self, tour, bits, rounding=math.ceil, returns=True):
        packed = [item for item, bit in zip(self.items, bits) if bit]
        time = load = 0
        for here, there in zip(tour, tour[1:] + tour[:returns]):
            load += sum(weight for _, weight, city in packed if city == here)
            length = Fraction(rounding(math.dist(self.points[here - 1], self.points[there - 1])))
            time += length / (1 - Fraction(9 * load, 10 * self.capacity))
        return float(time), sum(profit for profit, _, _ in packed)


ROW_MISTAKES = [
    ("overweight", lambda tour, bits: (tour, [1] * len(bits))),
    ("start-city", lambda tour, bits: (tour[1:] + tour[:1], bits)),
    ("not-a-tour", lambda tour, bits: (tour[:-1] + tour[1:2], bits)),
    ("not-a-tour", lambda tour, bits: ([*tour[:-1], 2.5], bits)),
    ("not-a-packing", lambda tour, bits: (tour, bits[:-1])),
    ("not-a-packing", lambda tour, bits: (tour, [1])),
    ("not-a-packing", lambda tour, bits: (tour, [0.5, *bits[1:]])),
    ("not-a-packing", lambda tour, bits: (tour, [])),
]
SCORING_MISTAKES = {"unrounded": {"rounding": float}, "no-return": {"returns": False}}


def hand_in(rng, task, stem):
    """Write a pair of files. Returns their names, the planted findings and the valid points."""
    rows = [task.solution(rng) for _ in range(rng.randint(3, 12))]
    points = [task.score(*row) for row in rows]
    claims, planted, k = points.copy(), {}, rng.randrange(len(rows))
    mistake = rng.choice([None, None, "row", "row", "claims-differ", *SCORING_MISTAKES])
    if mistake == "row":
        kind, spoil = rng.choice(ROW_MISTAKES)
        rows[k], planted = spoil(*rows[k]), {kind: [k + 1]}
        del points[k]
    elif mistake == "claims-differ":
        claims[k], planted = (claims[k][0] + 0.5, claims[k][1]), {mistake: [k + 1]}
    elif mistake:
        claims = [task.score(*row, **SCORING_MISTAKES[mistake]) for row in rows]
        planted = {mistake: list(range(1, len(rows) + 1))}

    first, gap, end = rng.choice([0, 1]), rng.choice([" ", "\t", ", "]), rng.choice(["\n", "\r\n"])
    lines = []
    for tour, bits in rows:
        lines += [gap.join(str(city - 1 + first) for city in tour), gap.join(map(str, bits))]
        lines += [""] * rng.randrange(2)
    if rng.random() < 0.5:
        rng.shuffle(claims)
    layout = rng.choice(["{0!r} {1}", "{0:.3f},{1}", "{1} {0:.8e}", "{0:.2f}\t-{1}"])
    x = stem + rng.choice([".x", ".X", ".x.gz", ".x.txt"])
    f = stem + rng.choice([".f", ".F", ".f.gz"])
    save(x, end.join(lines))
    save(f, end.join(layout.format(*claim) for claim in claims))
    return x, f, planted, points


@pytest.mark.parametrize("seed", range(12))
def test_a_random_class(check, seed):
    rng = random.Random(seed)
    sizes = {"north": (6, 9), "south": (6, 9), "east": (6, 14), "west": (11, 9)}
    tasks = [Map(rng, name, *size) for name, size in sizes.items()]
    stranger = Map(rng, "stranger", 8, 7)
    os.remove("set/stranger.ttp")
    expected, everything = {}, []
    for number in range(6):
        team = "".join(rng.choices("abcXYZé 7_$=", k=5)) + str(number)
        for k, task in enumerate([*tasks, stranger]):
            name = task.name if task.name.endswith("th") else f"task{k}"  # the size may tell
            layout = rng.choice(["{0}/{1}", "{0}_{1}", "{0}/out/{1}/front", "{1}/{0}"])
            x, f, planted, points = hand_in(rng, task, "term/" + layout.format(team, name))
            expected[x] = (f"{task.name}.ttp", planted, points)
            if task is stranger:
                expected[x] = (None, {"other-instance": []}, [])
            everything += [x, f]
        other, text = rng.choice([("log.csv", "1,2\n3,4\n"), ("a.py", "x = 1\n"), ("r.pdf", "\0")])
        save(f"term/{team}/{other}", text)
        save(f"term/__MACOSX/{team}/._a.x", "\0")
        expected[f"term/{team}/{other}"] = (None, {}, [])
        everything.append(f"term/{team}/{other}")

    everyone = check("set", "term")
    claims = [
        Path(one["claims_file"]).as_posix() for one in everyone.values() if one["claims_file"]
    ]
    assert sorted([*everyone, *claims]) == sorted(everything)
    for file, (instance, planted, points) in expected.items():
        marks = everyone[file]
        assert (marks["instance"], kinds(marks)) == (instance, planted), file
        assert has_points(marks, points) and bool(marks["class_hypervolume"]) == bool(points), file
