"""From two CSV files to the best plan, against pandas' own reading of them."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measure import Result, medians

import pwtlib as pwt

GOODS, STOPS = 100_000, 1_000
SAVINGS: dict[str, dict[str, Any]] = {"commas": {}, "semicolons": {"sep": ";", "decimal": ","}}


def sheets() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    names = [f"stop {k}" for k in range(STOPS)]
    stops = pd.DataFrame({"stop": names, "km_to_next": rng.integers(10, 900, STOPS) / 10})
    goods = pd.DataFrame({"good": [f"good {k}" for k in range(GOODS)]}).assign(
        stop=rng.choice(names, GOODS),
        tonnes=rng.integers(1, 1_000, GOODS) / 100,
        fee=rng.integers(100, 100_000, GOODS) / 100,
    )
    ratios, times = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "stops.csv"), Path(folder, "goods.csv")
        read = partial(pwt.read_sheets, *paths, capacity=GOODS, renting_rate=100)
        for saving, options in SAVINGS.items():
            stops.to_csv(paths[0], index=False, **options)
            goods.to_csv(paths[1], index=False, **options)
            assert np.array_equal(read().profits, goods["fee"])
            tasks = read, partial(pd.read_csv, paths[1], **options), partial(pwt.solve, read())
            ours, theirs, solve = medians(*tasks, repeats=9)
            ratios[saving], times[saving] = ours / theirs, 1000 * (ours + solve)
    yield f"read_sheets / pandas.read_csv, {GOODS} goods", "", ratios
    yield f"read_sheets and solve, ms for {GOODS} goods", "", times
    yield "read_sheets with subtotals, time for 4 times the goods", "<= 5", {"csv": growth()}


def growth() -> float:
    """How much longer four times the rows take, with a subtotal under every ten goods."""
    rng, tasks = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder:
        for count in (GOODS // 40, GOODS // 10):
            stops, goods = Path(folder, f"stops-{count}.csv"), Path(folder, f"goods-{count}.csv")
            legs = (f"stop {k},{rng.integers(10, 90)}" for k in range(count))
            stops.write_text("\n".join(["stop,km", *legs]))
            lines = ["good,stop,kg,fee"]
            for stop, offers in enumerate(rng.integers(1, 1000, (count, 10, 2))):
                lines += [f"crate,stop {stop},{weight},{fee}" for weight, fee in offers]
                lines.append("Subtotal,,{},{}".format(*offers.sum(axis=0)))
            goods.write_text("\n".join(lines))
            read = partial(pwt.read_sheets_with_report, capacity=GOODS, renting_rate=100)
            tasks.append(partial(read, stops, goods))
        few, many = medians(*tasks, repeats=3)
    return many / few
