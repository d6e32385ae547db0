"""Each row of expected.csv gives its benefit or a question. No note excuses another plan."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from pwtlib.cli import main

INPUTS = Path(__file__).parents[1] / "inputs"
TRUCKS = {
    "t": "--capacity 24 --rate 1.7 --cost 0.22,0.008,0.0004",
    "kg": "--capacity 24000 --rate 1.7 --cost 0.22,8e-06,4e-10",
}
CASES = [
    pytest.param(folder, row, id=f"{folder}: {row['stops']} {row['goods']}")
    for folder in ("sheets", "layouts", "offices")
    for row in csv.DictReader((INPUTS / folder / "expected.csv").read_text("utf-8").splitlines())
]


def plan(capsys, folder, names, unit, options=""):
    """The benefit, or else None and the question."""
    files = [str(INPUTS / folder / name) for name in names if name]
    status = main(["plan", *files, *shlex.split(f"{TRUCKS[unit]} --json {options}")])
    out, err = capsys.readouterr()
    assert status == (0 if out else 2)
    return (round(json.loads(out)["benefit"], 4) if out else None), err


@pytest.mark.parametrize(("folder", "row"), CASES)
def test_right_or_a_question(capsys, folder, row):
    benefit, said = plan(capsys, folder, (row["stops"], row["goods"]), row["unit"])
    if benefit is None:
        assert row["outcome"] != "read", said
        assert not row["never_says"] or row["never_says"] not in said
    else:
        assert row["outcome"] != "ask" and benefit == float(row["benefit"])


@pytest.mark.parametrize(
    ("name", "unit", "answers", "benefit"),
    [
        ("location-price-{}.xlsx", "t", "stop=Location|profit=Price", 1461.0419),
        (
            "de-kg-{}.csv",
            "kg",
            "stop=Ort|distance=Entfernung|weight=Gewicht kg|profit=Erlös EUR",
            1461.0419,
        ),
        ("job-list-{}.csv", "t", "pickup=Collection Point|profit=Rate|Pallets", 1461.0419),
        (
            "fr-pu-{}.xlsx",
            "t",
            "stop=Ville|weight=Quantité (t)|profit_per_weight=PU HT|Total HT",
            1461.0419,
        ),
        (
            "nl-van-naar-{}.xlsx",
            "t",
            "stop=Van|pickup=Laadplaats|weight=Gewicht|profit=Vrachtprijs|Losplaats",
            1461.0419,
        ),
        ("pallets-{}.csv", "t", "weight_each=Weight|count=Pallets", 1910.0453),
        ("rupees-{}.csv", "t", "profit=Freight", 1910.0453),
    ],
)
def test_the_answers_lead_to_the_plan(capsys, name, unit, answers, benefit):
    files = name.format("stops"), name.format("goods")
    options = [f"--{'column' if '=' in one else 'ignore'} '{one}'" for one in answers.split("|")]
    found, said = plan(capsys, "offices", files, unit, " ".join(options))
    assert found == benefit, said


def test_a_fee_for_an_unknown_unit_of_weight_is_not_multiplied_out(capsys):
    files = "cwt-stops.csv", "cwt-goods.csv"
    for role in ("profit", "profit_per_weight"):
        benefit, said = plan(capsys, "offices", files, "kg", f"--decimal . --column {role}=Rate")
        assert benefit is None and "'Rate ($/cwt)'" in said


def test_one_message_asks_all_that_is_open(capsys):
    _, said = plan(capsys, "offices", ("job-list-stops.csv", "job-list-goods.csv"), "t")
    assert "'Job No' (48211, 48214, 48217, ...)" in said and "'Rate' (304, 90, 324, ...)" in said
    for fix in ("pickup=NAME", "profit=NAME", "--ignore Pallets"):
        assert fix in said
