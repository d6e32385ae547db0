"""The tour search's targets, but for the 21 long runs of thief.py."""

import csv
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measure import Result, in_new_process, interrupt_delay, medians, peak_mb, seconds

import pwtlib as pwt
from pwtlib import generate
from pwtlib.formats.ttp import read_quietly

CITIES, ITEMS = 85_900, 858_990


def shuffled(cities: int, items: int) -> tuple[pwt.Instance, pwt.Instance]:
    """A generated instance on its own short route, and on a random one."""
    made = generate.instance("uncorr", items, 10, cities=cities)
    return made, made.with_tour(np.random.default_rng(0).permutation(cities))


def largest() -> tuple[float, float, float, float]:
    made, start = shuffled(CITIES, ITEMS)
    best = pwt.find_tour(start, 60, progress=False)
    assert best.optimal
    length = best.instance.distances.sum() / made.distances.sum()
    return length, best.benefit / pwt.solve(made).benefit, best.seconds, peak_mb()


def tours() -> Iterator[Result]:
    ratios, delays, overruns = {}, {}, {}
    for cities, items in ((101, 100), (4461, 44_600), (CITIES, ITEMS)):
        made, start = shuffled(cities, items)
        moving, solving = medians(partial(start.with_tour, made.tour), partial(pwt.solve, made))
        ratios[f"{items} items"] = moving / solving
        pwt.find_tour(start, 0.01)
        search = partial(pwt.find_tour, start, progress=False)
        delays[f"{cities} cities"] = interrupt_delay(partial(search, 60), 1)
        overruns[f"{cities} cities"] = seconds(partial(search, 1))
    yield "with_tour / solve", "<= 1", ratios
    yield "find_tour, seconds to obey an interrupt", "<= 1", delays
    yield "find_tour, seconds taken at a limit of 1", "<= 1.1", overruns

    folder = Path(os.environ.get("PWT_DATA", ""), "thief")
    if files := sorted((folder / "small").glob("*.ttp")):
        optima = dict(csv.reader((folder / "small-optima.csv").read_text().splitlines()))
        found = {file.name: pwt.find_tour(read_quietly(file), 0.5).benefit for file in files}
        short = {name: float(optima[name]) - benefit for name, benefit in found.items()}
        yield f"find_tour, short of {len(files)} proven optima by", "<= 0.001", short

    _, start = shuffled(4000, 20_000)
    gains = {}
    for seed in range(3):
        one, two = (pwt.find_tour(start, 10, seed, workers=n, progress=False) for n in (1, 2))
        gains[f"seed {seed}"] = 100 * (two.benefit / one.benefit - 1)
    yield "two workers over one in 10 s, 4000 cities, % more benefit", "", gains

    length, benefit, taken, memory = in_new_process(largest)
    yield f"find_tour on {CITIES} cities, length / generated route's", "<= 1", {"60 s": length}
    yield f"find_tour on {CITIES} cities, benefit / generated route's", ">= 1", {"60 s": benefit}
    yield f"find_tour on {CITIES} cities, seconds", "<= 60.5", {"60 s": taken}
    yield f"find_tour on {CITIES} cities, MB", "<= 1000", {"peak": memory}
