import io
import random
import subprocess
import sys
import warnings
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib.planning import sheet as cells
from pwtlib.planning.workbook import MAX_BYTES

EVERYDAY = Path(__file__).parents[1] / "inputs" / "everyday"
STOPS, GOODS = ((EVERYDAY / f"{name}.csv").read_text("utf-8") for name in ("stops", "goods"))
TRUCK = {"capacity": 24, "renting_rate": 1.7, "cost": lambda t: 0.22 + 0.008 * t + 0.0004 * t * t}

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def frame(text):
    return pd.read_csv(io.StringIO(text))


def workbook(**sheets):
    with pd.ExcelWriter(data := io.BytesIO(), engine="openpyxl") as book:
        for title, table in sheets.items():
            table.to_excel(book, sheet_name=title, index=False, startrow=2, startcol=1)
    return data.getvalue()


@pytest.fixture
def read(tmp_path):
    def save(name, content):
        if not isinstance(content, str | bytes):
            return content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    def read(stops=STOPS, goods=GOODS, **options):
        return pwt.read_sheets(save("stops", stops), save("goods", goods), **TRUCK | options)

    return read


def is_clean(truck):
    best = pwt.solve(truck)
    assert round(best.benefit, 4) == 43.6344 and best.packing.tolist() == [False, True, True]
    return truck.stop_columns["stop"].tolist() == ["Yard", "Brücke", "Hafen"]


@pytest.mark.parametrize("path", sorted(EVERYDAY.glob("[sg][to]o*")), ids=lambda path: path.name)
def test_everyday_sheets(read, path):
    assert is_clean(read(**{path.name[:5]: path}))


SAVINGS = {
    "tabs in UTF-16": lambda t: t.replace(",", "\t").encode("utf-16"),
    "bars": lambda t: t.replace(",", " | "),
    "a line for Excel": lambda t: "sep=;\n" + t.replace(",", ";").replace(".", ","),
    "spaces": lambda t: t.replace(",", " , ").replace("\n", "\xa0\n \n"),
    "empty cells at the end": lambda t: t.replace("\n", ",,,\n").replace(",,,", "", 1),
    "quoted": lambda t: frame(t).to_csv(quoting=1, decimal=",", lineterminator="\r\n"),
    "reversed": lambda t: frame(t).iloc[:, ::-1].rename(columns=str.upper).to_csv(index=False),
    "other names": lambda t: t.replace("stop", "City").replace("tonnes", "Weight (t)"),
    "title": lambda t: '"Stop list,\nweek 12",\n\n' + t + "\nPrepared on Monday\n",
    "separate accents": lambda t: t.replace("ü", "u\u0308"),
    "frame": frame,
    "frame with a title": lambda t: frame("Week 12" + "," * t.split()[0].count(",") + "\n" + t),
    "frame of text": lambda t: frame(t).astype(str).set_index("stop"),
    "nullable frame": lambda t: frame(t + ",\n").convert_dtypes(),
    "workbook": lambda t: workbook(notes=pd.DataFrame({"stop": ["x"]}), data=frame(t)),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_however_it_was_saved(read, saving):
    assert is_clean(read(stops=SAVINGS[saving](STOPS))) and is_clean(
        read(goods=SAVINGS[saving](GOODS))
    )


@pytest.mark.parametrize(
    ("stops", "goods", "note"),
    [
        (STOPS + ",125\n", GOODS, "stops: skipped row 5, a total"),
        (STOPS + "Yard,\nGesamtsumme:,125\n", GOODS, "row 5, where the.*'Yard'.*row 6, a total"),
        (STOPS + "Total,\n", GOODS, "row 5"),
        (STOPS + "Garage,\n", GOODS, "row 5, where the route ends: 'Garage'"),
        (
            STOPS.replace("Hafen,30", "Subtotal,95\nHafen,30\nSubtotal,30\nTotal,125"),
            GOODS,
            "row 7",
        ),
        (STOPS, GOODS + "Total,,32.25,155\n", "goods: skipped row 5"),
        (STOPS, GOODS + "Yhteensä,,,155\n", "goods: skipped row 5"),
        (STOPS + "Total,125\n", GOODS + ",Total,32.25,155\n", "goods: skipped row 5"),
        (STOPS, "Week 12\n\n" + GOODS, "skipped row 1, above the header: 'Week 12'"),
    ],
)
def test_what_is_skipped_is_said(read, stops, goods, note):
    with pytest.warns(UserWarning, match=note):
        assert is_clean(read(stops, goods))


def test_clean_sheets_say_nothing(read):
    with warnings.catch_warnings(action="error"):
        assert is_clean(read())


def test_a_stop_may_be_called_total(read):
    assert read(*(text.replace("Hafen", "Total") for text in (STOPS, GOODS))).n_legs == 3


def test_goods_are_loaded_at_the_last_visit(read):
    truck = read(STOPS + "BRÜCKE,10\nBrücke,20\nYard,0\n", GOODS.replace("Hafen", "hafen"))
    assert truck.cities.tolist() == [0, 4, 2] and truck.distances.tolist() == [40, 55, 30, 10, 20]


def test_numbers_as_names(read):
    stops = pd.DataFrame({"stop": [7.0, 12.0], "km": [1, 2]})
    truck = read(workbook(s=stops), "item,city,weight,profit\n007,12,1,5\n1.10,7,1,5\n")
    assert pwt.solve(truck).to_frame()[["item", "stop"]].values.tolist() == [
        ["007", "12"],
        ["1.10", "7"],
    ]


@pytest.mark.parametrize(
    ("separator", "weight", "fees", "values"),
    [
        (",", "9.5", ["1,200", "80"], [1200, 80]),
        (",", "9", ["1,200", "80"], [1200, 80]),  # the stops show the decimal point
        (";", "9,5", ["1.200", "80"], [1200, 80]),
        (";", "9,5", ["1,200", "80"], [1.2, 80]),
        (";", "9", ["1.234,50 €", "80,- €"], [1234.5, 80]),
        (";", "9", ["1 234,5", "1\u202f000"], [1234.5, 1000]),
        (";", "9 t", ["CHF 1'234.50", "７"], [1234.5, 7]),
        ("\t", "9", ["$1,234,567", "$.5"], [1234567, 0.5]),
        (",", "9", ["1.125", "1e3"], [1.125, 1000]),
    ],
)
def test_numbers_as_people_write_them(read, separator, weight, fees, values):
    goods = pd.DataFrame({"stop": "Yard", "tonnes": weight, "fee": fees})
    truck = read(STOPS.replace("40", "40.5"), goods.to_csv(sep=separator, index=False))
    assert truck.profits.tolist() == values


def test_the_user_settles_what_is_open(read):
    goods = "Товар;Город;Масса (кг);Масса (т);Цена\nсоль;Hafen;1;1,250;1.200\n".encode("cp1251")
    names = {"item": "товар", "stop": "Город", "weight": "Масса (т)", "profit": "Цена"}
    with pytest.raises(pwt.InputError, match=r"row 2, column 'Масса \(т\)': '1,250' could be"):
        read(goods=goods, columns=names, encoding="cp1251")
    truck = read(goods=goods, columns=names, encoding="cp1251", decimal=",")
    row = pwt.solve(truck).to_frame().iloc[0].tolist()
    assert row == ["соль", "Hafen", 1.25, 1200, True, 1.25, "1"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.25", "heavy", "goods, row 3, column 'tonnes': 'heavy' is not a number"),
        ("12.25", "", "row 3, column 'tonnes': the empty cell is not a number"),
        ("12.25", "-12", "row 3, column 'tonnes': '-12' is not a number from 0"),
        ("12.25", "#DIV/0!", "'#DIV/0!' is not a number"),
        ("9.5,30", "9,5,30,5", "row 2: .* has more cells"),
        ("9.5,30", "9.5,30,,,fragile", "row 2: .* has more cells"),
        (",80", ",80¹", "row 3, column 'fee': '80¹' is not a number"),
        ("12.25", "inf", "row 3, column 'tonnes': 'inf'"),
        ("12.25", "500 kg", "row 3, column 'tonnes': '500 kg' is in 'kg'"),
        ("12.25", "12.2.2025", "'12.2.2025' is not a number"),
        ("12.25", "12,25", "row 3: .* has more cells"),
        (",80", ",(80)", r"'\(80\)' is not a number"),
        *[(",80", f",{fee}", "is not a number from 0 up") for fee in ("80-", "−80", "€-80", "~80")],
        (",80", ",80%", "'80%' is not a number"),
        (",80\nsalt,Hafen,10.5,", ",$80\nsalt,Hafen,10.5,€", "one unit"),
        (
            "timber,Brücke",
            "timber,Bruck",
            "row 3, column 'stop': 'Bruck' is not on the route",
        ),
        ("timber,Brücke", "timber,", "row 3, column 'stop': the empty cell is no stop"),
        ("timber", '"timber', "row 3: a quote"),
        ("tonnes", "mass", "NAME is one of 'mass' .9.5, 12.25, 10.5"),
        ("good,", "profit,", "'profit' and 'fee' could each be the fee"),
        ("Hafen,30", "Hafen,", "stops, row 4, column 'km_to_next': the empty cell"),
        ("Hafen,30", "Hafen,30\nTotal km,99", "row 5: 'Total km 99' is not plainly the sum"),
        ("40\nBrücke,55\nHafen,30", "0\nBrücke,40\nHafen,55\nYard,30", "distance to the next stop"),
    ],
)
def test_faults_are_named(read, old, new, message):
    with pytest.raises(pwt.InputError, match=message):
        read(STOPS.replace(old, new), GOODS.replace(old, new))


def test_a_long_row_under_a_late_header_is_not_cut_short(read):
    with pytest.raises(pwt.InputError, match="row 51: .* has more cells"):
        read(goods="Title\n" * (cells.HEAD - 1) + GOODS.replace("9.5,30", "9.5,30,,,fragile"))


def test_two_sheets_of_one_workbook(read, tmp_path):
    assert is_clean(read(workbook(a=frame(GOODS), b=frame(STOPS)), None))
    path = tmp_path / "weeks.xlsx"
    path.write_bytes(workbook(route=frame(STOPS), May=frame(GOODS)[:1], June=frame(GOODS)))
    assert is_clean(pwt.read_sheets(path, f"{path}#June", **TRUCK))
    for goods, message in (
        (None, "one of route, May, June"),
        (f"{path}#July", "which sheet has the goods"),
    ):
        with pytest.raises(pwt.InputError, match=message):
            pwt.read_sheets(path, goods, **TRUCK)
    with pytest.raises(pwt.InputError, match="goods#a, row 5, column 'fee': 'True'"):
        read(goods=workbook(a=frame(GOODS).assign(fee=[30, True, 45])))


@pytest.mark.slow
def test_limits(read, monkeypatch):
    with zipfile.ZipFile(bomb := io.BytesIO(workbook(a=frame(GOODS))), "a", 8) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * (MAX_BYTES + 1))
    with pytest.raises(pwt.InputError, match="unpacks to over the limit"):
        read(goods=bomb.getvalue())
    with pytest.raises(pwt.InputError, match="limit is 1,048,576 rows"):
        read(goods=GOODS + "a,Yard,1,1\n" * 2**20)
    monkeypatch.setattr(cells, "MAX_CELLS", 11)
    with pytest.raises(pwt.InputError, match="goods#a: the limit is"):
        read(goods=workbook(a=frame(GOODS)))


@pytest.mark.parametrize(
    "clean",
    [GOODS.encode(), pytest.param(workbook(a=frame(GOODS)), marks=pytest.mark.slow)],
    ids=["csv", "xlsx"],
)
def test_damage_gives_a_result_or_an_input_error(read, clean):
    rng, refused = random.Random(0), 0
    pieces = [b"", b",", b";", b'"', b"\n", b".", b"-", b"e999", b"9" * 400, b"\0", b"Total", b" "]
    for _ in range(200):
        data = clean
        for at in rng.choices(range(len(clean)), k=rng.randint(1, 3)):
            data = data[:at] + rng.choice(pieces) + data[at + rng.choice([0, 1, 9]) :]
        try:
            assert np.isfinite(pwt.solve(read(goods=data)).to_frame("stop")["aboard"]).all()
        except pwt.InputError:
            refused += 1
    assert 0 < refused < 200


@pytest.mark.parametrize("name", ["plan.csv", "plan.XLSX"])
def test_the_saved_plan(read, tmp_path, name):
    stops = frame(STOPS + "Garage,0").assign(note=["gate 2", "#N/A", "-", "@home"])
    goods = frame(GOODS).assign(good=["=1+1", "tim\x1bber", "salt"], note="+49 30", aboard=1)[::-1]
    pwt.write_plan(pwt.solve(read(stops, goods.rename(columns={"aboard": "=A1"}))), tmp_path / name)
    if name.endswith("csv"):
        assert (tmp_path / name).read_text("utf-8").splitlines() == [
            "\ufeffstop,action,item,weight,profit,note,'=A1,aboard,distance,note (stop)",
            "Yard,leave,'=1+1,9.5,30.0,'+49 30,1.0,0.0,40.0,gate 2",
            "Brücke,load,tim\x1bber,12.25,80.0,'+49 30,1.0,12.25,55.0,#N/A",
            "Hafen,load,salt,10.5,45.0,'+49 30,1.0,22.75,30.0,'-",
            "Garage,,,,,,,22.75,0.0,'@home",
        ]
        return
    sheet = openpyxl.load_workbook(io.BytesIO((tmp_path / name).read_bytes())).active
    assert list(sheet.values)[1] == ("Yard", "leave", "=1+1", 9.5, 30, "+49 30", 1, 0, 40, "gate 2")
    assert not {cell.data_type for row in sheet for cell in row} & {"f", "e"}


def test_float32_columns(read):
    goods = pd.DataFrame({"stop": "Hafen", "tonnes": np.float32([0.3, 0.4]), "fee": 10})
    assert pwt.solve(read(goods=goods, capacity=0.7)).weight == 0.7


def test_decimals_and_a_stop_that_is_an_index_level(read):
    goods = frame(GOODS).assign(tonnes=[Decimal("9.500"), Decimal("12.250"), Decimal("10.500")])
    assert is_clean(read(goods=goods.set_index(["stop", "good"])))


def test_a_polars_frame(read):
    polars = pytest.importorskip("polars", reason="this needs polars")
    assert is_clean(read(goods=polars.read_csv(io.StringIO(GOODS))))


@pytest.mark.parametrize("seed", range(20))
def test_however_a_frame_is_sorted_or_indexed_the_same_goods_are_packed(read, seed):
    rng = np.random.default_rng(seed)
    goods = pd.read_csv(pwt.datasets.data_file("truck-goods.csv"))
    stops = pwt.datasets.data_file("truck-stops.csv")
    expected = set(goods["good"][pwt.solve(read(stops, goods)).packing])

    goods.loc[len(goods)] = np.nan  # a blank row
    goods = goods.sample(frac=1, random_state=seed)
    goods.index = [goods.index, 7 * rng.permutation(21), list("abcdefghijklmnopqrstu")][seed % 3]
    goods["packed"] = pwt.solve(read(stops, goods)).to_frame()["packed"]
    assert set(goods["good"][goods["packed"].eq(True)]) == expected


def test_accents_do_not_matter_unless_they_tell_two_stops_apart(read):
    stops = "Stop,km\nMünster,5\nŁódź,9\nMunster,7\nSète,8\nSéte,6\n"
    goods = "Stop,kg,Fee\nMUNSTER,1,10\nLodz,3,20\nmünster,5,70\n"
    assert read(stops, goods).cities.tolist() == [2, 1, 0]
    with pytest.raises(pwt.InputError, match="'Sete' is not on the route"):
        read(stops, goods + "Sete,2,5\n")


@pytest.mark.parametrize("title", ["", "Stop, weight, fee\n", "Offers, by stop\nweek 12, in kg\n"])
def test_a_title_does_not_decide_the_separator(read, title):
    assert is_clean(read(goods=title + GOODS.replace(",", ";").replace(".", ",")))


def test_the_reader_is_loaded_when_it_is_first_used():
    code = "import sys, pwtlib; assert 'pwtlib.planning' not in sys.modules\n"
    code += "from pwtlib import *; assert write_plan is pwtlib.planning.write_plan"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_nameless_goods_of_a_frame_have_one_number_everywhere(read):
    best = pwt.solve(read(goods=frame(GOODS.replace("timber", ",,,\ntimber")).drop(columns="good")))
    assert best.items == [2, 3] and best.to_frame().query("packed")["item"].tolist() == [2, 3]


def test_goods_are_not_blamed_for_their_stops_row(read):
    with pytest.raises(pwt.InputError) as error:
        read(STOPS.replace("55", "n/a"))
    assert "'n/a'" in str(error.value) and "on the route" not in str(error.value)


@pytest.mark.parametrize("index", [[2, 0, 1], [5, 6, 7], list("abc")])
def test_the_saved_plan_does_not_depend_on_the_frames_index(read, tmp_path, index):
    frames = frame(STOPS), frame(GOODS)
    pwt.write_plan(pwt.solve(read(*frames, ignore=None)), tmp_path / "plain.csv")
    pwt.write_plan(pwt.solve(read(*(one.set_axis(index) for one in frames))), tmp_path / "own.csv")
    assert (tmp_path / "own.csv").read_bytes() == (tmp_path / "plain.csv").read_bytes()


def test_a_question_about_a_frame_names_the_rows_label(read):
    with pytest.raises(pwt.InputError, match=r"row 2 \(index b\)"):
        read(goods=frame(GOODS.replace("12.25", "")).set_axis(list("abc")))
