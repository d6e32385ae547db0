"""What a sheet leaves open gets a question, and the answer that it offers works."""

import csv
import io
import json
import re
import shlex
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Color, Font, PatternFill

import pwtlib as pwt
from pwtlib._support import shell
from pwtlib.cli import main

SHEETS = Path(__file__).parents[1] / "inputs" / "sheets"
TRUCK = "--capacity 24 --rate 1.7 --cost 0.22,0.008,0.0004 --json"
BEST = 601.3756


def given(name):
    return (SHEETS / f"{name}.csv").read_text("utf-8")


STOPS, GOODS = given("stops"), given("goods")
SUBTOTALS, PER_TONNE = given("goods-subtotal-as-good"), given("goods-fee-by-weight")
IN_KILOGRAMS = re.sub(r",(\d)\.(\d),", r",\1\g<2>00,", PER_TONNE).replace("Tonnes", "kg")
IN_EUROS = GOODS.replace("Fee", "Fee (€)")
FLOUR = re.search("Flour.*\n", GOODS)[0]
ORDERS = [f"A-{k}" for k in range(7)]
CUMULATIVE = "Stop,km\nDepot,{}\nLeeds,{}\nYork,{}\nSelby,{}\nHull,{}\nYard,{}\n"


def with_column(sheet, title, *values):
    """One more column, in which these values come round and round."""
    header, *rows = sheet.splitlines()
    cells = [f"{row},{values[k % len(values)]}" for k, row in enumerate(rows)]
    return "\n".join([f"{header},{title}", *cells, ""])


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    """Runs `pwt plan` on texts or workbooks. Returns the benefit, or None, and stderr."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(shell, "_ON_WINDOWS", False)  # advice is taken apart by shlex

    def save(name, content):
        path = Path(f"{name}.csv" if isinstance(content, str) else f"{name}.xlsx")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def plan(stops=STOPS, goods=GOODS, options=""):
        files = save("s", stops), save("g", goods)
        status = main(["plan", *files, *shlex.split(f"{TRUCK} {options}")])
        out, err = capsys.readouterr()
        assert status == (0 if out else 2)
        plan.json = json.loads(out or "{}")
        return (round(plan.json["benefit"], 4) if out else None), err

    return plan


def answer(question, when):
    """The options that a question offers after these words."""
    return re.search(rf"{when}.*?say ((?:--\w+ (?:'[^']*'|[^ ;\n]+) ?)+)", question)[1]


@pytest.mark.parametrize(
    ("stops", "goods", "when"),
    [
        (STOPS, given("goods-each"), "one piece"),
        (STOPS, PER_TONNE, "by weight"),
        (STOPS, PER_TONNE.replace("Fee (£/t)", "Fee per tonne"), "by weight"),
        (STOPS, PER_TONNE.replace("Fee (£/t)", "Fee (tonnilta)"), "by weight"),
        (STOPS, GOODS.replace("Fee", "Fee (agreed)"), "the whole good"),
        (given("stops-from-start"), GOODS, "from the start"),
        (given("stops-from-previous"), GOODS, "from the previous stop"),
        (CUMULATIVE.format(900, 940, 995, 1030, 1090, 1115), GOODS, "from the start"),
        (CUMULATIVE.format("", 40, 55, 35, 60, 25), GOODS, "from the previous stop"),
        (CUMULATIVE.format("-", 40, 55, 35, 60, 25), GOODS, "from the previous stop"),
        (CUMULATIVE.format(215, 175, 120, 85, 25, 0), GOODS, "to the end"),
        (STOPS.replace("km", "km\nGarage,0"), GOODS, "to the next stop"),
        (STOPS, with_column(GOODS, "Region", "north", "south"), "no bearing"),
        (STOPS, with_column(GOODS, "Pallets", 5), "no bearing"),
        (STOPS, with_column(GOODS, "Basis", "per load"), "no bearing"),
        (STOPS, with_column(GOODS, "", "", "", "fragile"), "no bearing"),
        (STOPS, with_column(GOODS, "To", "Hull"), "no bearing"),
        (with_column(STOPS, "Gate", 3, 1, 2), GOODS, "no bearing"),
        (STOPS, GOODS.replace("Pipes", "Pipes (İPTAL)"), "mark on Pipes"),
        (STOPS, GOODS.replace("Pipes", "Pipes *") + "\n* provisional\n", "mark on Pipes"),
        (STOPS, GOODS.replace("Pipes", "Total Care oil"), "total, or"),
        (STOPS.replace("Hull,25", "Hull,10\n\nYard,15"), GOODS, "delete it, or"),
    ],
    ids=range(22),
)
def test_the_answer_that_is_offered_works(plan, stops, goods, when):
    refused, question = plan(stops, goods)
    assert refused is None and re.match(r"pwt: error: [sg]\.csv", question)
    options = answer(question, when).replace("=NAME", "=Pallets")
    assert plan(stops, goods, options)[0] == BEST


def test_a_remark_may_say_what_the_fees_are_for(plan):
    goods = PER_TONNE.replace(" (£/t)", "") + "\nAll fees are per tonne\n"
    assert "'All fees are per tonne' may be about 'Fee'" in plan(goods=goods)[1]
    options = "--column weight_total=Tonnes --column profit_per_weight=Fee"
    assert plan(goods=goods, options=options)[0] == BEST


def test_kilograms(plan):
    options = "--column profit_per_weight=Fee"
    _, question = plan(goods=IN_KILOGRAMS + "Letter,Hull,1,0\n", options=options)
    assert "7 of 8 goods" in question
    assert plan(goods=IN_KILOGRAMS, options=f"{options} {answer(question, 'in kg')}")[0] == BEST
    _, question = plan(goods=IN_KILOGRAMS.replace("kg", "Weight (lb)"), options=options)
    assert "in lb, say --capacity 52910.9" in question
    said = plan(goods=IN_KILOGRAMS, options=f"{options} --capacity 24000")[1]
    assert "no good is loaded: --cost gives" in said


def test_a_fee_for_each_pallet(plan):
    options = "--column weight_each=Weight --column profit_each=Price --column count=n"
    plan(goods="Stop,Weight,Price,n\nHull,1.2,30,6\n", options=options)
    assert [(item["weight"], item["profit"]) for item in plan.json["by_item"]] == [(7.2, 180)]


def test_a_title_of_ones_own_does_not_vouch_for_its_bracket(plan):
    goods = GOODS.replace("Good,Stop,Tonnes,Fee", "Ware,Abholort,Gewicht (t),Preis (€)")
    named = "--column pickup=Abholort --column weight=Gewicht --column profit=Preis"
    assert plan(STOPS, goods, named)[0] == BEST
    for old, new in (("(t)", "(t je Palette)"), ("(€)", "(€/t)"), ("(€)", "(tonnilta)")):
        assert plan(STOPS, goods.replace(old, new), named)[0] is None


@pytest.mark.parametrize(
    ("stops", "goods"),
    [
        (STOPS, SUBTOTALS.replace("Subtotal", "Zwischensumme") + "Yhteensä,,38.7,1042\n"),
        (STOPS, re.sub(r",\w+ Total", ",", given("goods-subtotal-by-stop"))),
        (STOPS, GOODS.replace("Timber", ",Leeds,,\nTimber")),
        (STOPS, GOODS.replace("Pipes,Leeds", "Pipes,").replace("Glass,York", "Glass,")),
        (STOPS, GOODS.replace("Tonnes,Fee", "Gross weight (t),Total fee (GBP)")),
        (STOPS, GOODS.replace("Flour", "\nPage 1 of 2\nGood,Stop,Tonnes,Fee\nFlour")),
        (STOPS, GOODS.replace("Flour", "continued\nGood,Stop,Tonnes,Fee\nFlour")),
        (STOPS, with_column(GOODS, "No", *range(1, 8))),
        (STOPS, with_column(GOODS, "Customer", *"ABCDE")),
        (STOPS, with_column(GOODS, "Status", "open")),
        (STOPS, with_column(GOODS, "Customer", *"ABCDE", "Smith and Sons Ltd", "9 Old Mill Road")),
        (with_column(STOPS, "ETA", "22:00", "23:00", "0:10", "1:00", "2:00"), GOODS),
        (STOPS, with_column(GOODS, "Nr", *(f"T{k}" for k in range(1, 8)))),
        (with_column(STOPS, "ETA", "6:00", "8:00", "9:00", "12:00", "13:00"), GOODS),
        (STOPS, with_column(GOODS, "Order", *ORDERS[:6], ORDERS[0])),
        (STOPS, with_column(IN_EUROS, "Volume", *(k + 0.5 for k in range(7)))),
        (with_column(STOPS, "To", "Leeds", "York", "Selby", "Hull", "Depot"), GOODS),
        (STOPS.replace("km", "Leg (km)") + "Depot,\n\nDriver:,A. Smith\nThanks\n", GOODS),
    ],
    ids=range(18),
)
def test_ordinary_sheets_get_no_question(plan, stops, goods):
    assert plan(stops, goods)[0] == BEST and plan.json["report"]["n_goods"] == 7


@pytest.mark.parametrize(
    ("stops", "goods", "question"),
    [
        (STOPS, SUBTOTALS.replace("Subtotal", "Välisumma"), "row 6: 'Välisumma .* is the sum"),
        (STOPS, SUBTOTALS.replace("13.2", "14"), "row 6: .* is not plainly the sum"),
        (STOPS, GOODS.replace("Flour", "Cancelled\nFlour"), "row 5: 'Cancelled' .* heading"),
        (STOPS, GOODS + "\nCancelled\n" + GOODS, "row 10: 'Cancelled' .* heading"),
        (STOPS, GOODS + "Salt 2,,3.0,12\n", "row 9, column 'Stop': the empty cell is no stop"),
        (STOPS, GOODS + "Coal,Hull,-,12\n", "row 9, column 'Tonnes': '-' is not a number"),
        (STOPS, GOODS + "\nCoal,Hull,,\n", "row 10, column 'Tonnes': the empty cell"),
        (STOPS, GOODS.replace("Fee", "Fee (€)").replace("260", "$260"), "row 3, .* one unit"),
        (STOPS, GOODS.replace("Fee", "Fee %"), "'Fee %' has words"),
        (STOPS, GOODS.replace("Tonnes", "Tonnes (kg)"), "may change its meaning"),
        (STOPS, GOODS.replace("Stop", "Stop (delivery)"), "pickup=NAME"),
        (STOPS, given("goods-net-gross"), r"'Weight \(net\)' and 'Gross weight' could each"),
        (STOPS, with_column(GOODS, "Unit", "t", "kg"), r"'Unit' \(t, kg\)"),
        (
            STOPS,
            with_column(GOODS * 2, "Note", *[""] * 2, "a", "", "b", "", "", "c", "", "d"),
            "Note",
        ),
        (STOPS, GOODS.replace("Timber", '"Timber').replace("Flour", 'Flour"'), "row 3: a quote"),
        (STOPS + "Yhteensä,215\n", GOODS, "row 7: 'Yhteensä 215' is the sum"),
        (STOPS + "Hull,25\n", GOODS, "row 7: 'Hull 25' repeats"),
        (STOPS + "Yard,tbc\n", GOODS, "row 7, column 'km': 'tbc'"),
        (STOPS, GOODS + "Salt,Hull,-3,-12\n", "any row that it reverses"),
        (STOPS, GOODS + "\nCancelled 12/03\n\n" + GOODS, "row 10: 'Cancelled.* heading"),
        (STOPS + "Yard,\nDepot,\n", GOODS, "row 7, column 'km': the empty cell"),
        (STOPS, GOODS + "Total oil,Hull,3.0,12\n", "--keep 'Total oil'"),
        (STOPS, "Stop,kg,Fee,Pallets\nHull,1,9,2\nYork,2,7,3\n", "may count pieces"),
        (STOPS, with_column(GOODS, "Job status", *"ABCDEF"), "'Job status' .* which rows count"),
        (STOPS, with_column(GOODS * 2, "Day", *"aabaacaadaaeaaa"), "'Day' .* which rows count"),
        (
            STOPS,
            with_column(GOODS, "Remark", *"abcdef", "not ours any more"),
            "'Remark' .* count, in not ours",
        ),
        (STOPS, GOODS.replace("Flour", "Flour - off"), "the mark on Flour - off"),
        (STOPS, GOODS.replace("Flour", "Flour (on hold)"), "the mark on Flour"),
        (STOPS, GOODS.replace("Flour", "面粉（取消）"), "the mark on 面粉"),
        (STOPS, GOODS + "\nNB: do not load the flour\n", "a remark .* names Flour"),
        (STOPS, "NB: do not load the flour\n" + GOODS, "a remark .* names Flour"),
        (STOPS, GOODS.replace("Flour", "Flour PERUTTU"), "the mark on Flour"),
        (STOPS, with_column(GOODS, "Discount", *(f"{k}%" for k in range(7))), "percentages"),
        (STOPS, with_column(GOODS, "Crate (t)", *(k / 9 for k in range(7))), "unit of the weight"),
        (with_column(STOPS, "ETA", "6:00", "9:00", "8:00", "12:00", "13:00"), GOODS, "the order"),
        (STOPS, with_column(GOODS + FLOUR, "Order", *ORDERS, ORDERS[3]), "'A-3' twice"),
        (STOPS, with_column(IN_EUROS, "Toll", *(f"{k}.5 €" for k in range(7))), "unit of the fee"),
        (with_column(STOPS, "Note", "", "closed", "", "", ""), GOODS, "correct the distances"),
        (STOPS, GOODS + "Coal,Hull,2.0,\n", "add up the rows that travel together"),
        (STOPS, GOODS.replace("Tonnes", "Weight").replace(",6.0,", ",6.0 t,"), "but row 2 is not"),
        ("Stop,By,km\n1,Leeds,9\n2,Hull,7\n", GOODS, r"route's 'Stop' \(1, 2\).* stop=NAME"),
        (STOPS, (GOODS + FLOUR.lower()).replace("Flour", "4").replace("flour", "4"), "the number"),
        (GOODS, STOPS, "wrong order"),
        ("Stop,km\n", GOODS, "no stop under the header"),
        (" \n", GOODS, "s.csv: it is empty"),
    ],
    ids=range(45),
)
def test_a_question_names_the_row_or_the_column(plan, stops, goods, question):
    benefit, said = plan(stops, goods)
    assert benefit is None and re.search(question, said), said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--column weight_each=Tonnes", "count, the number of pieces"),
        ("--column count=Fee", "goes with weight_each"),
        ("--column stop=Ort --column stop=Town", "pickup=NAME"),
        ("--column weight=Fee", "no column is titled fee"),
        ("--column colour=Fee", "unknown role"),
        ("--encoding klingon", "unknown encoding"),
    ],
)
def test_options_that_cannot_be_used(plan, options, message):
    assert message in plan(options=options)[1]


def test_the_report_is_the_same_on_stderr_in_json_and_in_python(plan):
    goods = given("goods-status") + "Total,,38.7,1042,\n"
    _, err = plan(goods=goods, options="--ignore status")
    options = {"capacity": 24, "renting_rate": 1, "ignore": ["Status"]}
    _, report = pwt.read_sheets_with_report("s.csv", "g.csv", **options)
    assert err.splitlines() == [f"pwt: {line}" for line in str(report).splitlines()]
    assert str(report).splitlines() == [
        "s.csv: stop = 'Stop', distance = 'km'",
        "g.csv: stop = 'Stop', item = 'Good', weight = 'Tonnes', profit = 'Fee'",
        "  ignored the column 'Status': cancelled",
        "  skipped row 9, a total: 'Total 38.7 1042'",
        "5 stops on a route of 215; 7 goods that weigh 38.7 and pay 1,042",
    ]
    assert plan.json["report"] == report.to_dict()
    assert plan.json["report"]["goods"]["skipped_rows"][0]["row"] == 9
    with pytest.warns(UserWarning, match="'Status': cancelled; skipped row 9"):
        pwt.read_sheets("s.csv", "g.csv", **options)
    with pytest.raises(pwt.InputError, match=r'say ignore=\["Status"\]$'):
        pwt.read_sheets("s.csv", "g.csv", capacity=24, renting_rate=1)


def workbook(change, text=GOODS):
    book = openpyxl.Workbook()
    for row in csv.reader(text.splitlines()):
        book.active.append([float(cell) if cell[:1].isdigit() else cell or None for cell in row])
    change(book.active)
    book.save(data := io.BytesIO())
    return data.getvalue()


def formatted(column, number_format):
    def change(sheet):
        for cell in sheet[column][1:]:
            cell.number_format = number_format

    return change


def two_header_rows(sheet):
    sheet.insert_rows(2)
    sheet["C1"], sheet["C2"], sheet["D2"] = "Weight", "t", "£"
    sheet.merge_cells("A1:A2")
    sheet.merge_cells("B1:B2")


def hidden_copy(sheet):
    sheet.parent.copy_worksheet(sheet).sheet_state = "veryHidden"


def hidden_beside_a_foreign_one(sheet):
    hidden_copy(sheet)
    sheet["D1"] = "Preis"


def coloured(*rows):
    def change(sheet):
        for row in rows:
            sheet.cell(row, 1).fill = PatternFill("solid", fgColor="FF0000")

    return change


def greyed_out(sheet):
    sheet["A3"].font = Font(color=Color(theme=1, tint=0.5))


def with_an_uncomputed_status(sheet):
    sheet["E1"], sheet["E3"] = "Status", '=IF(D3>200,"cancelled","")'


def struck_by_a_rule(sheet):
    sheet.conditional_formatting.add("A2:D4", FormulaRule(["$D2>100"], font=Font(strike=True)))


ACCOUNTING = '_-[$£-809]* #,##0.00_-;\\-[$£-809]* #,##0.00_-;_-[$£-809]* "-"??_-;_-@_-'


@pytest.mark.parametrize(
    ("change", "benefit", "message"),
    [
        (formatted("D", ACCOUNTING), BEST, ""),
        (formatted("D", '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)'), BEST, ""),
        (formatted("C", '0.0\\ "t";[Red]0.0'), BEST, ""),
        (formatted("D", '"£"0.00"/t"'), None, "profit_per_weight=Fee"),
        (formatted("D", "0%"), None, "'%'"),
        (two_header_rows, None, "move those into the header"),
        (hidden_copy, BEST, "did not read the sheet(s) Sheet Copy"),
        (hidden_beside_a_foreign_one, None, "profit=NAME"),
        (lambda sheet: sheet.merge_cells("D3:D4"), None, "row 4, column 'Fee': the empty cell"),
        (
            lambda sheet: sheet.append(["Total", None, "=SUM(C2:C8)", "=SUM(D2:D8)"]),
            None,
            "formula",
        ),
        (lambda sheet: sheet.append(["Coal", "=B8", 1, 1]), None, "row 9, column 'Stop'"),
        (lambda sheet: sheet.append(["=A8", "=B8", "=C8", "=D8"]), None, "formula"),
        (lambda sheet: sheet.append(["Coal", "Hull", 1, "#N/A"]), None, "'#N/A' is not a number"),
        (lambda sheet: sheet.cell(3, 7, "fragile"), None, "'column 7'"),
        (lambda sheet: setattr(sheet.column_dimensions["D"], "hidden", True), None, "profit=NAME"),
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), None, "row 3: 'Timber"),
        (lambda sheet: sheet.parent.copy_worksheet(sheet), None, "which sheet has the goods?"),
        (coloured(3), None, "colour or comment of row 3 "),
        (greyed_out, None, "colour or comment of row 3 "),
        (with_an_uncomputed_status, None, "'Status' (blank) has a cell that is a formula"),
        (coloured(2, 4, 6, 8), BEST, ""),
        (lambda sheet: setattr(sheet["A4"], "comment", Comment("no", "")), None, "of row 4 "),
        (struck_by_a_rule, None, "a conditional format"),
        (lambda sheet: setattr(sheet["A2"], "value", "tea_x0009__xD83C__xDF75_"), BEST, ""),
        (lambda sheet: sheet.cell(1_000_000, 16_000, 1), None, "the limit is"),
    ],
    ids=range(25),
)
def test_workbooks(plan, change, benefit, message):
    found, err = plan(goods=workbook(change))
    assert found == benefit and message in err


def test_formulas_count_if_they_have_a_value(plan):
    xlsxwriter = pytest.importorskip("xlsxwriter", reason="this needs XlsxWriter")
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, (good, stop, tonnes, fee) in enumerate(csv.reader(GOODS.splitlines())):
            sheet.write_row(row, 0, [good, stop, tonnes, fee])
            if row:
                sheet.write_formula(row, 2, f"={tonnes}*1", value=float(tonnes))
    assert plan(goods=data.getvalue())[0] == BEST


def test_a_computed_zero_is_a_zero(plan):
    """As Excel saves it: with a value, and without the request to compute on opening."""
    written = zipfile.ZipFile(io.BytesIO(workbook(lambda s: s.append(["Air", "Hull", 1, "=1-1"]))))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as saved:
        for name in written.namelist():
            text = re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", written.read(name))
            saved.writestr(name, text.replace(b'fullCalcOnLoad="1"', b""))
    assert plan(goods=data.getvalue())[0] == BEST and plan.json["report"]["n_goods"] == 8


def test_advice_is_quoted_for_windows(monkeypatch):
    monkeypatch.setattr(shell, "_ON_WINDOWS", True)
    assert (
        shell.join(["pwt", r"C:\a.ttp", "profit=Fee (£/t)"]) == r'pwt C:\a.ttp "profit=Fee (£/t)"'
    )


def test_a_huge_merged_range_is_refused_before_it_is_built(plan):
    written = zipfile.ZipFile(io.BytesIO(workbook(lambda sheet: sheet.merge_cells("F1:G1"))))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as saved:
        for name in written.namelist():
            saved.writestr(name, written.read(name).replace(b"F1:G1", b"F1:XFD999999"))
    assert "the limit is" in plan(goods=data.getvalue())[1]


def test_a_text_box_and_a_merged_fee_are_questions(plan):
    def goods_with(change):
        data = io.BytesIO()
        with xlsxwriter.Workbook(data, {"strings_to_numbers": True}) as book:
            page = book.add_worksheet()
            for number, row in enumerate(csv.reader(GOODS.splitlines())):
                page.write_row(number, 0, row)
            change(page)
        return data.getvalue()

    boxed = goods_with(lambda page: page.insert_textbox("F2", "No flour today"))
    assert plan(goods=boxed, options=answer(plan(goods=boxed)[1], "a text box"))[0] == BEST
    merged = goods_with(lambda page: page.merge_range("D2:D3", 300))
    assert "make one row" in plan(goods=merged)[1]


def test_the_report_says_how_to_name_the_goods(plan):
    goods = GOODS.replace("Good,", "Ware,")
    assert "--column item=NAME" in plan(goods=goods)[1]
    assert "item=NAME" not in plan(goods=goods, options="--column item=Ware")[1]


def test_the_goods_keep_their_names_when_marks_are_ignored(plan):
    goods = "Flour Mills Ltd\n" + GOODS.replace("Salt", "Salt - coarse")
    assert plan(goods=goods, options=answer(plan(goods=goods)[1], "the mark on"))[0] == BEST
    assert plan.json["by_item"][-1]["item"] == "Salt - coarse"


def test_a_column_without_a_title_can_be_named_by_its_number(plan):
    goods = GOODS.replace("Tonnes", "")
    assert "'column 3'" in plan(goods=goods)[1]
    assert plan(goods=goods, options="--column 'weight=column 3'")[0] == BEST


def test_the_end_of_the_route_is_no_question_while_the_goods_stop_is_open(plan):
    assert "s.csv" not in plan(STOPS + "Yard,\n", GOODS.replace("Stop", "Ort"))[1]
