"""A known instance in random layouts is read as itself or refused, and never as another."""

import csv
import random
from itertools import accumulate, groupby

import numpy as np
import openpyxl
import pytest

import pwtlib as pwt

TOWNS = ["Depot", "Brücke", "St Ives", "7", "Łódź", "Total garage", "Hull", "Mill Lane"]
GOODS = ["sand", "Total oil", "pipes, 12 in", "101", "salt", "tea", "=wool", "slate", "figs"]
TOTALS = ["Total", "Subtotal", "Summe", "Итого", "", "Välisumma", "Összesen", "Jumlah"]
QUALIFIERS = ["per pallet", "each", "je Palette", "lavaa kohti", "1 pal.", "darabonként"]
PER_TONNE = ["£/t", "per tonne", "€ je t", "tonnilta", "a ton", "за тонну"]


class Layout:
    """One way to write one random instance."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.stops = rng.sample(TOWNS, rng.randint(5, 8))
        self.legs = [rng.randint(50, 999) / 10 for _ in self.stops]
        self.cities = sorted(rng.choices(range(len(self.stops) - 1), k=8))
        self.pallets = [rng.randint(2, 6) for _ in self.cities]
        self.weights = [round(rng.randint(100, 999) / 1000 * n, 3) for n in self.pallets]
        self.rates = [rng.randint(11, 400) for _ in self.cities]
        self.profits = [round(w * rate, 3) for w, rate in zip(self.weights, self.rates)]

    def is_read_as(self, truck):
        found = truck.distances, truck.cities, truck.weights, truck.profits
        return all(map(np.array_equal, found, (self.legs, self.cities, self.weights, self.profits)))

    def sometimes(self, unclear=False):
        return self.rng.random() < (0.12 if unclear else 0.3)

    def stop_rows(self):
        rng, names, numbers = self.rng, self.stops, self.legs
        title = rng.choice(["km", "Distance", "km_to_next", "Distance (km)", "Leg", "Miles"])
        if self.sometimes(unclear=True):
            first = rng.choice([0, None])
            later = rng.choice([numbers, [round(km, 1) for km in accumulate(numbers)]])
            title = rng.choice(["km", "Distance (from start)", "Distance (edellisestä)"])
            names, numbers = [*names, "End"], [first, *later]
        elif self.sometimes():
            names, numbers = [*names, names[0]], [*numbers, rng.choice([0, None])]
        rows = [[rng.choice(["Stop", "TOWN", "City"]), title], *map(list, zip(names, numbers))]
        if title != "Leg" and self.sometimes():
            rows = [[k or "Leg", *row] for k, row in enumerate(rows)]
        if self.sometimes():
            label = rng.choice(TOTALS)
            rows.append([*[None] * (len(rows[0]) - 2), label, round(sum(self.legs), 1)])
        return rows

    def goods_rows(self):
        rng, weights, profits = self.rng, self.weights, self.profits
        titles = ["Good", "Stop", rng.choice(["Tonnes", "Weight"]), rng.choice(["Fee", "profit"])]
        units = ["t", rng.choice(["€", "GBP"])] if self.sometimes() else ["", ""]
        if self.sometimes(unclear=True):
            weights = [round(w / n, 3) for w, n in zip(weights, self.pallets)]
            units[0] = rng.choice(QUALIFIERS)
        if self.sometimes(unclear=True):
            profits, units[1] = self.rates, rng.choice(PER_TONNE)
        names = rng.sample(GOODS, len(self.cities))
        stops = [self.stops[city] for city in self.cities]
        rows = self.with_totals(list(map(list, zip(names, stops, weights, profits))))
        head = [titles]
        place = rng.choice(["title", "row", "cells"])
        for k, unit in enumerate(units, 2):
            if unit and place == "title":
                titles[k] += rng.choice([" ({})", " [{}]", " {}"]).format(unit)
            for row in rows if unit and place == "cells" else ():
                row[k] = (row[k], unit)
        if place == "row" and any(units):
            head.append([None, None, *units])
        order = rng.sample(range(4), 4)
        return [[row[k] for k in order] for row in head + rows]

    def with_totals(self, rows):
        def total(some, label, stop):
            return [label, stop, *(round(sum(row[k] for row in some), 3) for k in (2, 3))]

        label, result = self.rng.choice(TOTALS), []
        style = self.rng.choice(["as good", "as stop", "no stop"]) if self.sometimes() else None
        for stop, run in groupby(rows, lambda row: row[1]):
            result += (run := list(run))
            names = {"as good": (label, stop), "as stop": ("", f"{stop} {label}")}
            result += [total(run, *names.get(style, (label, "")))] if style else []
        return result + ([total(rows, label, "")] if self.sometimes() else [])

    def save(self, rows, path):
        if self.sometimes():
            rows = [["Stop list, week 12"], [], *rows]
        if self.sometimes():
            rows.insert(self.rng.randint(len(rows) - 2, len(rows)), [])
        if self.rng.random() < 0.15:
            return self.save_workbook(rows, path.with_suffix(".xlsx"))
        separator, mark = self.rng.choice([",.", ";,", "\t.", "|.", "\t,"])

        def text(cell):
            if isinstance(cell, tuple):
                return f"{text(cell[0])} {cell[1]}"
            return str(cell).replace(".", mark) if isinstance(cell, float) else cell

        with open(path, "w", encoding=self.rng.choice(["utf-8", "utf-16"]), newline="") as file:
            csv.writer(file, delimiter=separator).writerows(map(text, row) for row in rows)
        return path

    def save_workbook(self, rows, path):
        book = openpyxl.Workbook()
        for r, row in enumerate(rows, 2):
            for c, value in enumerate(row, 2):
                cell = book.active.cell(r, c, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = f'0.0 "{value[1]}"'
                elif isinstance(value, str):
                    cell.data_type = "s"
                elif isinstance(value, float) and self.rng.random() < 0.01:
                    cell.value = f"={value}"
            book.active.row_dimensions[r].hidden = self.rng.random() < 0.02
        book.save(path)
        return path


SEEDS = pytest.mark.parametrize(
    "seeds", [range(50), pytest.param(range(50, 1000), marks=pytest.mark.slow)], ids=["few", "many"]
)


@SEEDS
def test_the_instance_or_an_error(tmp_path, seeds):
    read = 0
    for seed in seeds:
        layout = Layout(seed)
        stops = layout.save(layout.stop_rows(), tmp_path / "stops.csv")
        goods = layout.save(layout.goods_rows(), tmp_path / "goods.csv")
        try:
            truck, _ = pwt.read_sheets_with_report(
                stops, goods, capacity=24, renting_rate=1, keep=["Total oil", "Total garage"]
            )
        except pwt.InputError:
            continue
        read += 1
        assert layout.is_read_as(truck), seed
    assert 0.1 < read / len(seeds) < 0.8
