"""Each notebook follows its data cell: its theorems hold, and its results are the oracle's."""

import random
import re
from fractions import Fraction
from itertools import product

import oracle
import pytest
from reader import NOTEBOOKS, cells, run_notebook, worked_answers

from pwtlib import InputError, Instance, datasets, tables

slow = pytest.mark.slow
NOTICE = "You changed the data."
LEGS = {"Ashby": 10, "Brook": 5, "Cliff": 5, "Dale": 10}
GOODS = {
    "anvil": ("Ashby", 45, 5),
    "books": ("Ashby", 50, 4),
    "coal": ("Brook", 15, 5),
    "figs": ("Cliff", 30, 3),
    "hay": ("Cliff", 10, 2),
    "tea": ("Dale", 35, 1),
}


def random_van(seed):
    """Other goods with other names, so that no number or name of the text may be left."""
    rng = random.Random(seed)
    names = ["iron", "jam", "kale", "lime", "malt", "nuts", "oats", "pears"][: rng.randint(3, 8)]
    goods = {n: (rng.choice(list(LEGS)), rng.randint(100, 400), rng.randint(1, 7)) for n in names}
    return goods, rng.randint(7, 19), rng.randint(13, 90)


VANS = {  # the goods, the capacity and the rate
    "a seventh good and another rate": (GOODS | {"jam": ("Brook", 41, 2)}, 10, 20),
    "everything fits": (GOODS, 40, 3),
    "nothing pays": (GOODS, 10, 5000),
    "rate 0, and a good is too heavy": (GOODS, 4, 0),
    "two packings tie": (GOODS | {"jam": GOODS["figs"]}, 8, 4),
    "a good has another name": (
        {n.replace("hay", "gift cards ($5, 10% off, $20)"): o for n, o in GOODS.items()},
        10,
        12,
    ),
    "decimal weights fill the van": (
        {"a": ("Ashby", 90, 1.1), "b": ("Dale", 80, 2.2), "c": ("Dale", 5, 3)},
        3.3,
        2,
    ),
    "other money": ({n: (town, 10**7 * p, w) for n, (town, p, w) in GOODS.items()}, 10, 12e7),
    "random 0": random_van(0),
    "random 1": random_van(1),
    "a larger van": (GOODS, 12, 12),
    "one good": ({"tea": GOODS["tea"]}, 10, 12),
}

# For each notebook with the four towns: the optimum by its own code. In notebook 12 time is free.
OPTIMA = {
    1: "benefit(best)",
    3: "beta.max()",
    4: "towns.benefit(fptas(towns, 1e-9))",
    7: "exact()",
    8: "pruned_dp(towns, *good_multipliers(towns), g)[0]",
    11: "max(p - towns.renting_rate * t for t, p in complete_front(towns))",
    12: "best.benefit",
}


def notebook(number):
    return NOTEBOOKS[number - 1]


def edit_for(number, goods, capacity, rate):
    if number == 1:
        return f"GOODS, CAPACITY, RATE = {goods}, {capacity}, {rate}"
    return f"VAN = datasets.towns_with({goods}).replace(capacity={capacity}, renting_rate={rate})"


def true_optimum(goods, capacity, rate):
    places, profits, weights = zip(*goods.values())
    stops = [list(LEGS).index(place) for place in places]
    van = Instance(list(LEGS.values()), stops, profits, weights, capacity, rate, 2, 12)
    return float(oracle.optimum(van))


def assert_self_checks_are_unchanged(number, run):
    code = "\n".join(cell["source"] for cell in cells(notebook(number), "code"))
    for answer in worked_answers(notebook(number)):
        run.execute(answer)
    checked = re.findall(r'^check\("(\S+)"', code, re.MULTILINE)
    assert re.findall(r"Exercise (\S+): correct", run.text) == checked


def van_cases():
    """Notebook 1 gets every van, and the others, which take longer, all but the last three."""
    for number, (place, name) in product(OPTIMA, enumerate(VANS)):
        if number == 1 or place < len(VANS) - 3:
            yield pytest.param(number, name, marks=[] if number <= 4 and place == 0 else [slow])


@pytest.mark.parametrize(("number", "name"), list(van_cases()))
def test_a_notebook_follows_the_van(number, name):
    goods, capacity, rate = VANS[name]
    run = run_notebook(notebook(number), edit_for(number, goods, capacity, rate))

    expected = true_optimum(goods, capacity, 0 if number == 12 else rate)
    assert eval(OPTIMA[number], run.names) == pytest.approx(expected, abs=1e-4, rel=1e-9)
    assert run.text.count(NOTICE) == 1
    if number == 1:
        assert f"The best has a benefit of {expected:.2f}" in run.text
    if number == 3:
        assert f"The best is {expected:.1f}" in run.text
    if number == 11 and name == "other money":
        assert "The search finds 7 of" in run.text
    if name.startswith("random"):
        # Nothing is left of the original: its goods, its optimum, the tea's gain and its UB.
        text = re.sub("In the original van.*", "", run.text)
        numbers = r"(?<![\d.])(50\.50?|80\.50?|34\.1|34\.09|51\.35)(?![\d%])"
        assert not re.findall(rf"{numbers}|\b({'|'.join(GOODS)})\b", text)
    assert_self_checks_are_unchanged(number, run)


@pytest.mark.parametrize(
    ("numbers", "target"),
    [
        ([4, 6, 7, 12], 17),
        pytest.param([3.0, 5.0], 8, marks=slow),
        pytest.param([2, 4, 8], 7, marks=slow),
        pytest.param([5, 5, 5], 15, marks=slow),
        pytest.param([1], 1, marks=slow),
    ],
)
def test_notebook_2_follows_its_numbers(numbers, target):
    run = run_notebook(notebook(2), f"NUMBERS, TARGET = {numbers}, {target}")

    sums = {sum(subset) for subset in product(*[(0, number) for number in numbers])}
    best = max(w - target / (2 - Fraction(w, target)) for w in map(int, sums) if w <= target)
    answer = "YES" if target in sums else "NO"
    assert eval("best_benefit(first_reduction(my_numbers, my_target))", run.names) == best
    assert f"\n{answer}: " in run.text and f"target {target}\n" in run.text
    assert NOTICE in run.text and "target 11" not in run.text
    assert_self_checks_are_unchanged(2, run)


@slow
@pytest.mark.parametrize(
    ("number", "edit", "said"),
    [
        (4, "EPSILON = 0.1", "At ε = 0.1 the FPTAS ends"),
        (5, "SIZES, EPSILONS = [100], [0.3]", "0.3"),
        (6, "SIZES, EPSILON = [100], 0.5", "Theorem 4 holds after every item, at ε = 0.5"),
        (7, "VAN = VAN.replace(distances=1000 * VAN.distances, v_min=2000, v_max=12_000)", "50.5"),
        (9, "CAPACITY, PRICE = 1000, 0", "Fees of"),
        (9, "PRICE = 1e4", "Fees of 0.00"),
        (10, "SEED, RUNS, MOVES, STEPS = 7, 1, 1000, 500", "The thief drives"),
        (13, "EVALUATIONS, RUNS, SEED = 50, 1, 3", "greedy"),
        (13, "PROBLEM, EVALUATIONS, RUNS = 2301, 500, 2", "of 1395 items"),
    ],
)
def test_the_other_notebooks_follow_their_data(number, edit, said):
    run = run_notebook(notebook(number), edit)
    assert NOTICE in run.text and said in run.text
    assert_self_checks_are_unchanged(number, run)


@slow
def test_notebook_9_follows_other_sheets(tmp_path):
    stops, goods = tmp_path / "stops.csv", tmp_path / "goods.csv"
    stops.write_text("Stop,Distance\nAa,10\nBb,20\nCc,5\n", "utf-8")
    goods.write_text("Item,Stop,Price (€),kg\nx,Aa,90,900\ny,Bb,70,700\nz,Cc,5,600\n", "utf-8")
    edit = f"STOPS, GOODS, CAPACITY = {str(stops)!r}, {str(goods)!r}, 1500\n"
    edit += "COLUMNS = {'profit': 'Price (€)'}\nlitres_per_km = lambda load: 0.1 + load / 10_000"
    run = run_notebook(notebook(9), edit)

    assert run.names["best"].benefit == pytest.approx(oracle.optimum(run.names["truck"]))
    assert "load (kg)" in run.text and "0 t" not in run.text


@pytest.mark.parametrize(
    ("number", "edit", "sentence"),
    [
        (1, "GOODS = {f'good {j}': ('Dale', 1, 1) for j in range(40)}", "needs 1 to 12 goods"),
        (1, "GOODS['jam'] = ('Elm', 1, 1)", "jam.*Elm"),
        (1, "GOODS['jam'] = ('Dale', 1, -2)", "jam"),
        (1, "GOODS['jam'] = ('Dale', 28, 2,5)", "jam"),
        (2, "TARGET = 99", "Give a target up to their sum"),
        (3, "VAN = VAN.replace(capacity=1000)", "Make it smaller"),
        (4, "VAN = VAN.replace(capacity=0.5)", "at least one good that fits"),
        (5, "SIZES = [100, 200]", "200"),
        (11, "VAN = VAN.replace(v_min=12)", "no trade-off"),
        (13, "PROBLEM = 2308", "2300 to 2302"),
    ],
)
def test_data_that_a_notebook_cannot_take_gets_a_sentence(number, edit, sentence):
    with pytest.raises(InputError, match=sentence):
        run_notebook(notebook(number), edit)


def test_the_unedited_van_is_the_one_of_these_tests():
    towns = datasets.towns()
    assert true_optimum(GOODS, 10, 12) == oracle.optimum(towns) == 50.5
    assert NOTICE not in run_notebook(notebook(1), only="definitions").text


@slow
def test_notebook_4s_fptas_is_a_column_of_table_1(published):
    fptas = run_notebook(notebook(4), only="definitions").names["fptas"]
    methods = [(fptas, {"epsilon": 0.75}), ("fptas", {"epsilon": 0.75})]
    table = tables.reproduce("table1", methods, sizes=[100])
    assert list(table["my fptas 0.75 ratio"]) == pytest.approx(list(table["fptas 0.75 ratio"]))


@slow
@pytest.mark.parametrize("seed", range(4))
def test_notebook_7_blames_no_lemma_on_an_ordinary_truck(seed):
    rng = random.Random(seed)
    offers = [
        (rng.choice(list(LEGS)), rng.randint(50, 900), rng.randint(5, 90) / 10) for _ in GOODS
    ]
    legs = [rng.randint(20, 300) for _ in LEGS]
    truck = f"distances={legs}, capacity=24, v_min=60, v_max=90, renting_rate=80"
    run = run_notebook(
        notebook(7), f"VAN = datasets.towns_with({dict(zip(GOODS, offers))}).replace({truck})"
    )
    assert eval("exact()", run.names) == pytest.approx(float(oracle.optimum(run.names["VAN"])))
