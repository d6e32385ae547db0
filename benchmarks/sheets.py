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
