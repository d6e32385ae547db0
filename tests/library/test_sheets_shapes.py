"""Misleading shapes: each gives the right instance or a question."""

import csv
import random
from itertools import accumulate, groupby

import numpy as np
import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import pwtlib as pwt


class Struck(str):
    """Text with a line through it."""


class Sheets:
    """A random instance as two tables. Each method gives one of them a misleading shape.

    Every label is made of random letters, so no vocabulary can help.
    """

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.letters = rng.choice(["bdgkmrwaiu", "бвгджзиоу", "βγδζλμαιο"])
        names = [self.word() for _ in range(rng.randint(5, 8))]
        self.legs = [rng.randint(50, 999) / 10 for _ in names]
        self.cities = sorted([0, 0, 2, 2, *rng.choices(range(len(names) - 1), k=rng.randint(2, 6))])
        self.weights = [rng.randint(100, 999) / 100 for _ in self.cities]
        self.profits = [float(rng.randint(11, 400)) for _ in self.cities]
        self.stops = [["Stop", "km"], *map(list, zip(names, self.legs))]
        rows = zip(self.cities, self.weights, self.profits)
        self.goods = [["Good", "Stop", "Tonnes", "Fee"]]
        self.goods += [[self.word(), names[city], w, p] for city, w, p in rows]
        self.in_workbook = rng.random() < 0.25
        self.raw = {}  # text of the CSV file, and what replaces it

    def word(self):
        return "".join(self.rng.choices(self.letters, k=7)).capitalize()

    def either(self):
        return self.rng.choice([self.stops, self.goods])

    @staticmethod
    def sums(rows, first):
        return [round(sum(row[k] for row in rows), 2) for k in range(first, len(rows[0]))]

    # Clutter, which must be read.

    def pages(self):
        table, footer = self.either(), self.word()
        at = self.rng.randint(3, len(table) - 1)
        table[at:at] = [[f"{footer} 1 / 2"], [], table[0]]
        table.append([f"{footer} 2 / 2"])

    def stop_written_once(self):
        for _, run in groupby(self.goods[1:], lambda row: row[1]):
            for row in list(run)[1:]:
                row[1] = None

    def rows_of_zeros(self):
        table = self.either()
        table += [[None if isinstance(cell, str) else 0 for cell in table[1]]] * 3

    def padded_numbers(self):
        numbers = {row[0]: k for k, row in enumerate(self.stops)}
        for row in self.stops[1:]:
            row[0] = f"{numbers[row[0]]:03}"
        for row in self.goods[1:]:
            row[1] = numbers[row[1]]

    # Shapes that may get a question.

    def rows_below_the_total(self):
        table = self.either()
        first = 1 if table is self.stops else 2
        blanks = [None] * (len(table[0]) - 2)
        table.append(
            [self.rng.choice(["Total", None]), *blanks[: first - 1], *self.sums(table[1:], first)]
        )
        table += [[self.word(), *blanks, self.rng.randint(2, 99)] for _ in range(2)]

    def struck_goods(self):
        self.in_workbook = True
        row = [self.word(), self.goods[2][1], "2.5", "900"]
        self.goods.insert(2, list(map(Struck, row)))

    def a_sum_under_the_stops(self):
        self.stops.append([self.word(), *self.sums(self.stops[1:], 1)])
        self.stops += [[self.word(), 7.5]] * self.rng.randint(0, 1)

    def a_block_under_the_stops(self):
        self.stops += [[], [self.word(), 24], [self.word(), 1.7]]

    def sums_among_the_stops(self):
        first, second = self.stops[1:3], self.stops[3:]
        self.stops[1:] = [*first, [self.word(), *self.sums(first, 1)]]
        self.stops += (
            [*second, [self.word(), *self.sums(second, 1)]] if self.rng.random() < 0.5 else second
        )

    def a_sum_under_the_goods(self):
        stop = self.rng.choice([None, self.goods[-1][1], self.word()])
        self.goods.append([self.word(), stop, *self.sums(self.goods[1:], 2)])

    def sums_among_the_goods(self):
        label, rows = self.word(), []
        for stop, run in groupby(self.goods[1:], lambda row: row[1]):
            rows += (run := list(run))
            rows.append([label, stop, *self.sums(run, 2)])
        self.goods[1:] = rows

    def distances_to_the_end(self):
        for row, left in zip(self.stops[:0:-1], accumulate(self.legs[::-1])):
            row[1] = round(left, 1)

    def legs_that_arrive(self):
        names = [row[0] for row in self.stops[1:]]
        rows = zip(names, [*names[1:], names[0]], self.legs)
        self.stops[:] = [[self.word(), "Stop", "km"], *map(list, rows)]

    def a_second_column_of_stops(self):
        self.goods[0].append(self.word())
        for row, city in zip(self.goods[1:], self.cities):
            row.append(row[1])
            row[1] = self.rng.choice(self.stops[city + 2 :])[0]

    def two_tables(self):
        table = self.either()
        other = [row[:] for row in table[1:4]]
        if self.rng.random() < 0.5:
            first = 1 if table is self.stops else 2
            total = ["Total", *[None] * (first - 1), *self.sums(table[1:], first)]
            table += [total, [], [self.word()], table[0], *other]
        else:
            for row, beside in zip(table, [table[0][:], *other]):
                row += [None, *beside]

    def struck_stop(self):
        self.in_workbook = True
        self.stops.insert(2, [Struck(self.word()), Struck("12")])

    def a_footnote(self):
        self.in_workbook = True
        row = self.rng.choice(self.either()[1:])
        mark = TextBlock(InlineFont(vertAlign="superscript"), "1")
        row[-1] = CellRichText(f"{row[-1]:g}", mark)

    def ditto_marks(self):
        self.in_workbook = False
        table = self.either()
        table[0].append(self.word())
        for k, row in enumerate(table[1:]):
            row.append("DITTO" if k in (1, 4) else "x")
        self.raw["DITTO"] = '"'

    def a_stray_separator(self):
        self.in_workbook = False
        table = self.either()
        if self.rng.random() < 0.5:
            table[0].append(self.word())
        row = table[2]
        whole, part = f"{row[table is self.stops or 2]:.2f}".split(".")
        row[table is self.stops or 2] = f"{whole}COMMA{part}"
        self.raw["COMMA"] = ","

    def save(self, table, path):
        if not self.in_workbook:
            with open(path, "w", encoding="utf-8", newline="") as file:
                csv.writer(file, delimiter="," if self.raw else self.rng.choice(",;\t")).writerows(
                    table
                )
            for old, new in self.raw.items():
                path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
            return path
        book = openpyxl.Workbook()
        for r, row in enumerate(table, 1):
            for c, value in enumerate(row, 1):
                cell = book.active.cell(r, c, str(value) if isinstance(value, Struck) else value)
                cell.font = Font(strike=isinstance(value, Struck))
        book.save(path.with_suffix(".xlsx"))
        return path.with_suffix(".xlsx")


SHAPES = list(vars(Sheets))
CLUTTER = SHAPES[SHAPES.index("pages") : SHAPES.index("rows_below_the_total")]
DOUBTS = SHAPES[SHAPES.index("rows_below_the_total") : SHAPES.index("save")]


@pytest.mark.parametrize("shape", CLUTTER + DOUBTS)
@pytest.mark.parametrize(
    "seeds", [range(6), pytest.param(range(6, 40), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_never_another_instance_in_silence(tmp_path, shape, seeds):
    for seed in seeds:
        sheets = Sheets(f"{shape} {seed}")
        is_plain = sheets.legs not in (sorted(sheets.legs), sorted(sheets.legs)[::-1])
        getattr(sheets, shape)()
        files = (
            sheets.save(sheets.stops, tmp_path / "s.csv"),
            sheets.save(sheets.goods, tmp_path / "g.csv"),
        )
        try:
            truck, _ = pwt.read_sheets_with_report(*files, capacity=24, renting_rate=1)
        except pwt.InputError as error:
            assert shape in DOUBTS or not is_plain, (seed, error)
            continue
        found = truck.distances, truck.cities, truck.weights, truck.profits
        known = sheets.legs, sheets.cities, sheets.weights, sheets.profits
        assert all(map(np.array_equal, found, known)), seed
