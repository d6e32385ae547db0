import csv
import gzip
import os
import random
import re
import tracemalloc
from pathlib import Path

import numpy as np
import oracle
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import files, generate
from pwtlib._support import text_files

INPUTS = Path(__file__).parents[1] / "inputs"
CLEAN = (INPUTS / "clean.ttp").read_text()
TOUR = [1, 2, 4, 3, 5, 6]
CASES = list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines()))
CAUSES = {
    "truncated.ttp": "says 10 items, but there are 7",
    "unknown-city.ttp": "line 27: the city is 7",
    "zero-min-speed.ttp": "line 6: MIN SPEED must be above 0",
    "huge-weights.ttp": r"64-bit.*2\^62",
    "orienteering.ttp": "another problem",
    "clean.ttp": "city 4 more than once; city 3 missing",
}


def same(a, b):
    fields = "distances", "cities", "profits", "weights", "item_ids", "capacity", "renting_rate"
    return all(np.array_equal(getattr(a, f), getattr(b, f)) for f in (*fields, "v_min", "v_max"))


@pytest.fixture
def saved(tmp_path):
    def save(content, name="file"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['instance']}+{case['tour']}")
def test_expected_results(case):
    paths = INPUTS / case["instance"], INPUTS / case["tour"]
    if case["optimum"] == "error":
        with pytest.raises(pwt.InputError, match=CAUSES[case["instance"]]):
            pwt.read(*paths)
    else:
        assert f"{pwt.solve(pwt.read(*paths)).benefit:.6f}" == case["optimum"]


def test_items_are_reported_by_their_ids():
    clean, renamed = (pwt.read(INPUTS / name, TOUR) for name in ("clean.ttp", "item-ids.ttp"))
    ids = dict(zip(range(1, 11), [5, 2, 3, 4, 11, 6, 7, 10, 8, 9]))
    assert pwt.solve(renamed).items == [ids[item] for item in pwt.solve(clean).items]


SAVINGS = {
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "code page": lambda t: ("Köln tour\n" + t).encode("cp1252"),
    "lower case": str.lower,
    "blank lines": lambda t: t.replace("\n", "\n \n\n"),
    "spacing": lambda t: re.sub(r"[ \t]", "   ", t).replace("\n", " \n "),
    "no-break spaces": lambda t: re.sub(r"[ \t]", "\xa0", t),
    "title": lambda t: "Export of 3.5.2020, version 1,5\n\n" + t,
    "decimal commas": lambda t: re.sub(r"(\d)\.(\d)", r"\1,\2", t),
    "gzip": lambda t: gzip.compress(t.encode("utf-16")),
}
TOURS = sorted({case["tour"] for case in CASES} - {"repeats.tour"})


@pytest.mark.parametrize("saving", SAVINGS)
def test_however_it_was_saved(saved, saving):
    clean, change = pwt.read(INPUTS / "clean.ttp", TOUR), SAVINGS[saving]
    assert same(pwt.read(saved(change(CLEAN)), TOUR), clean)
    for name in TOURS:
        tour = saved(change((INPUTS / name).read_text()))
        assert same(pwt.read(INPUTS / "clean.ttp", tour), clean), name


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("CEIL_2D", "GEO", "line 9: distance type 'GEO'"),
        ("\t40", "\t1,040", "line 5: '1,040' could be a decimal or thousands"),
        ("1\t60\t9", "1\t1,060\t9", "line 18: '1,060' could be"),
        ("1\t60\t9", "1\t1_060\t9", "line 18: '1_060' is not a plain number"),
        ("1\t60\t9", "1\tnan\t9", "line 18: 'nan'"),
        ("1\t60\t9", "1\t60\t-9", "line 18: the weight is -9"),
        ("1\t60\t9", "1\t60", "line 18: expected id, profit, weight, city"),
        ("2\t35\t4", "1\t35\t4", "line 19: the item id is 1, but that number is already"),
        ("3\t9\t4", "2\t9\t4", "line 13: the city is 2"),
        ("3\t9\t4", "3\t1e999\t4", "line 13: the coordinate is inf"),
        ("ITEMS: \t10", "ITEMS: \t1000000000000", "line 4: NUMBER OF ITEMS .* to 10,000,000"),
        ("ITEMS: \t10", "ITEMS: \t9", "says 9 items, but there are 10"),
        ("MAX SPEED", "MIN SPEED", "line 7: MIN SPEED is given twice"),
        ("RENTING", "LETTING", "has no RENTING RATIO"),
        ("ITEMS SECTION", "GOODS", "no ITEMS SECTION"),
    ],
)
def test_faults_are_named(saved, old, new, message):
    with pytest.raises(pwt.InputError, match=message):
        pwt.read(saved(CLEAN.replace(old, new)), TOUR)


def test_three_decimals_follow_the_files_own_mark(saved):
    commas = SAVINGS["decimal commas"](CLEAN)
    assert pwt.read(saved(commas.replace("\t60\t", "\t6,125\t")), TOUR).profits[0] == 6.125
    assert pwt.read(saved(CLEAN.replace("\t60\t", "\t6.125\t")), TOUR).profits[0] == 6.125
    with pytest.raises(pwt.InputError, match="thousands"):
        pwt.read(saved(commas.replace("\t60\t", "\t6.125\t")), TOUR)


def test_large_weights_stay_exact_beside_fractions(saved):
    text = CLEAN.replace("1\t60\t9", f"1\t60.5\t{2**60 + 1}")
    assert pwt.read(saved(text), TOUR).weights[0] == 2**60 + 1


def test_without_a_tour_the_user_is_told():
    with pytest.warns(UserWarning, match="file's order"):
        instance = pwt.read(INPUTS / "clean.ttp")
    assert same(instance, pwt.read(INPUTS / "clean.ttp", range(6)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no tour"),
        ("1 2 4 3 5", "city 6 missing"),
        ("1 2 4 3 5 6 7", "city 7 unknown"),
        ("1 2 4\n3 x 6", "line 2: 'x'"),
        ("1 2 4 3 5 6\n0 1\n\n1 2 3 4 5 6\n1 1", "line 4: more than one solution"),
        ("[1,2,4,3,5,6", "line 1: expected"),
        ((INPUTS / "linkern.tour").read_text().replace("3 2 8", "3 4 8"), "line 4: this edge"),
        (CLEAN, "an instance, not a tour"),
    ],
)
def test_bad_tours(saved, text, message):
    with pytest.raises(pwt.InputError, match=message):
        pwt.read(INPUTS / "clean.ttp", saved(text))


def test_unreadable_files(saved, tmp_path):
    cut = gzip.compress(CLEAN.encode())[:-9]
    for path in (tmp_path / "absent", tmp_path, saved(cut, "a"), saved(b"\x89PNG\0\0\1" * 9, "b")):
        with pytest.raises(pwt.InputError, match="cannot be read"):
            pwt.read(path, TOUR)


def test_a_gzip_bomb_is_refused_without_its_memory(saved):
    bomb = saved(gzip.compress(b" " * 2**24) * 64)
    tracemalloc.start()
    with pytest.raises(pwt.InputError, match="limit of 256 MiB"):
        pwt.read(bomb, TOUR)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < text_files.MAX_BYTES / 4


def instances_to_write():
    yield from (oracle.small(seed, oddity) for oddity in oracle.ODDITIES for seed in range(4))
    yield oracle.small(1).replace(name="a\nDIMENSION: 3 ü", renting_rate=1 / 3, capacity=1.234)
    yield generate.instance("large-uncorr-s-w", 50, cities=9)
    for name in ("clean.ttp", "euc2d-half.ttp", "item-ids.ttp"):
        instance = pwt.read(INPUTS / name, TOUR)
        yield from (instance, instance.replace(distances=instance.distances / 7))


@pytest.mark.parametrize(("name", "style"), [("a.ttp", "brackets"), ("a.ttp.gz", "bits")])
def test_round_trips(tmp_path, name, style):
    path, tour, plan = tmp_path / name, tmp_path / "a.tour", tmp_path / "a.txt"
    for instance in instances_to_write():
        solution = pwt.solve(instance)
        pwt.write(instance, path, tour)
        pwt.write_solution(solution, plan, style)
        assert same(pwt.read(path, tour), instance)
        again = pwt.read_solution(path, plan)
        assert (again.benefit, again.items) == (solution.benefit, solution.items)


def test_what_a_file_cannot_hold_is_refused(tmp_path):
    instance = pwt.read(INPUTS / "clean.ttp", TOUR)
    with pytest.raises(pwt.InputError, match="path for the tour"):
        pwt.write(instance, tmp_path / "a")
    with pytest.raises(pwt.InputError, match="custom cost"):
        pwt.write(instance.replace(cost=lambda u: u), tmp_path / "a", tmp_path / "b")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("packing", "message"),
    [
        ("[2,11]", "item 11 is not in"),
        ("[2,2]", "item 2 is packed more than once"),
        ("[1,3,7,9]", "over the capacity"),
        ("", "no packing"),
    ],
)
def test_bad_solutions(saved, packing, message):
    with pytest.raises(pwt.InputError, match=message):
        pwt.read_solution(INPUTS / "clean.ttp", saved(f"{TOUR}\n{packing}"))


def damage(data, rng):
    pieces = [
        b"",
        b"-",
        b",",
        b".",
        b"\n",
        b" ",
        b"0",
        b"9" * 25,
        b"9" * 5000,
        b"e999",
        b"[",
        b"\0",
    ]
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice([*pieces, rng.randbytes(2), data[at // 2 : at]])
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 3, 40]) :]
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["clean.ttp", "decimal-weights.ttp", *TOURS])
def test_damage_gives_a_result_or_an_input_error(saved, name):
    rng, refused, tries = random.Random(name), 0, 1500 if name.endswith(".ttp") else 200
    for _ in range(tries):
        path = saved(damage((INPUTS / name).read_bytes(), rng))
        try:
            if name.endswith(".ttp"):
                instance = pwt.read(path, TOUR)
            elif name in ("brackets.tour", "gecco.tour"):
                instance = pwt.read_solution(INPUTS / "clean.ttp", path).instance
            else:
                instance = pwt.read(INPUTS / "clean.ttp", path)
        except pwt.InputError:
            refused += 1
        else:
            assert np.isfinite(pwt.solve(instance).benefit)
    assert 0 < refused < tries


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left")])
def test_a_failed_write_leaves_the_old_file(saved, monkeypatch, failure):
    path = saved("old")

    def fail(*_):
        raise failure

    monkeypatch.setattr(os, "replace", fail)
    with pytest.raises((KeyboardInterrupt, pwt.InputError)):
        pwt.write(oracle.small(0), path)
    assert [p.read_text() for p in path.parent.iterdir()] == ["old"]


def test_csv_text_stays_text(tmp_path):
    files.write_csv(pd.DataFrame({"=a": ["=1+1", "tea"], "b": [-1, 2]}), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "'=a,b\n'=1+1,-1\ntea,2\n"


EVERYDAY = INPUTS / "everyday"
FIVE = EVERYDAY / "five.ttp"
ORDER = np.array([1, 3, 4, 2, 5])
PRINTINGS = {
    "repr": repr,
    "str": str,
    "typed": lambda tour: repr(tour.astype(np.int16)),
    "floats": lambda tour: repr(tour.astype(float)),
    "wrapped": lambda tour: np.array_repr(tour, max_line_width=12),
    "scalars": lambda tour: repr(list(tour)),
    "tuple": lambda tour: repr(tuple(tour.tolist())),
    "assigned": lambda tour: f"tour = {tour.tolist()}\nlength = 321",
    "labelled": lambda tour: f"Run 3 of 7\nBest tour 2: {', '.join(map(str, tour))}",
    "tsplib": lambda tour: "\n".join(["TOUR_SECTION", *map(str, tour), "-1", "EOF"]),
    "dated": lambda tour: "Saved 2020 3 5 10 30\n" + "\u2003".join(map(str, tour)) + "\n-1\n-1",
    "series": lambda tour: pd.Series(tour).to_csv(index=False),
    "indexed": lambda tour: pd.Series(tour).to_csv(),
    "named": lambda tour: pd.Series(tour, name="city").to_csv(sep=";"),
    "printed": lambda tour: str(pd.Series(tour, name="city")),
}


@pytest.mark.parametrize("name", ["savetxt.tour", "label.tour", "pandas.tour", "plain-ids.sol"])
def test_everyday_tours(name):
    assert round(pwt.solve(pwt.read(FIVE, EVERYDAY / name)).benefit, 4) == 843.4052


@pytest.mark.parametrize("printing", PRINTINGS)
def test_tours_from_numpy_and_pandas(saved, printing):
    for tour in (ORDER, ORDER - 1, np.roll(ORDER, 2), np.roll(ORDER - 1, -1)):
        assert pwt.read(FIVE, saved(PRINTINGS[printing](tour))).tour.tolist() == ORDER.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TOUR_SECTION\n1 3 4 2 5 -1\n1 2 3 4 5 -1\n-1\nEOF", "more than one"),
        ("TOUR_SECTION\n" + "1\n3\n4\n2\n5\n-1\n" * 9, "more than"),
        ("0,1,2,3,4\n1,3,4,2,5", "more than one"),
        ("array([1, 3, ..., 2, 5])", "'...' is not a whole number"),
        ("1 3 4.5 2 5", "4.5 is not"),
        ("1\n" * 10**5, "far more than a tour"),
    ],
    ids=range(6),
)
def test_what_is_not_one_tour(saved, text, message):
    with pytest.raises(pwt.InputError, match=message):
        pwt.read(FIVE, saved(text))


@pytest.mark.parametrize("name", ["bracket-bits.sol", "plain-ids.sol"])
def test_mixed_layouts(name):
    assert round(pwt.read_solution(FIVE, EVERYDAY / name).benefit, 4) == 843.4052


def test_many_solutions(saved):
    full, empty = pwt.read_solutions(FIVE, EVERYDAY / "many.x")
    assert (round(full.benefit, 4), full.profit) == (843.4052, 1810)
    assert (empty.benefit, empty.time) == (-697.5, 279)
    assert full.profit - 2.5 * full.time == pytest.approx(full.benefit)
    text = "Solution 1\nTour: 1 2 3 4 5\nItems: [2]\nSolution 2\n[1,3,4,2,5]\n[]\n0 2 3 1 4\n0 3"
    first, second, third = pwt.read_solutions(FIVE, saved(text))
    assert first.benefit == pwt.read(FIVE, range(5)).benefit([0, 1, 0, 0])
    assert (second.benefit, third.benefit) == (empty.benefit, full.benefit)
    with pytest.raises(pwt.InputError, match="read_solutions"):
        pwt.read_solution(FIVE, EVERYDAY / "many.x")
    with pytest.raises(pwt.InputError, match="line 5: packing has 3 entries for 4"):
        pwt.read_solutions(FIVE, saved("1 3 4 2 5\n1 0 0 1\n\n1 3 4 2 5\n1 0 0"))


def test_items_that_may_count_from_0(saved):
    with pytest.raises(pwt.InputError, match="line 2: ambiguous"):
        pwt.read_solution(FIVE, EVERYDAY / "zero-items.sol")
    for packing in ("[1, 4]", "[0, 3]", "1 0 0 1"):
        assert pwt.read_solution(FIVE, saved(f"[0, 2, 3, 1, 4]\n{packing}")).items == [1, 4]


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_pipes_devices_and_links_stay_what_they_are(saved, tmp_path):
    target, pipe, soft, hard = saved("old"), *(tmp_path / name for name in "psh")
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    files.write_text(pipe, "through")
    assert os.read(reader, 99) == b"through" and pipe.is_fifo()
    os.close(reader)
    soft.symlink_to(target)
    files.write_text(soft, "soft")
    assert soft.is_symlink() and target.read_text() == "soft"
    hard.hardlink_to(target)
    files.write_text(hard, "hard")
    assert target.read_text() == "hard"
    master, terminal = os.openpty()
    files.write_text(os.ttyname(terminal), "shown")
    assert os.read(master, 99) == b"shown"
    os.close(master), os.close(terminal)
