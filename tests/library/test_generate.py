import itertools

import numpy as np
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import datasets, generate


def test_lrand48_follows_its_recurrence():
    state, draws = 12345, []
    for _ in range(1000):
        state = (0x5DEECE66D * state + 11) % 2**48
        draws.append(state >> 17)
    assert generate.lrand48(12345, 1000).tolist() == draws


def test_table_2_has_the_known_totals():
    known = pd.read_csv(datasets.data_file("table2-instances.csv"))
    ours = [(i.capacity, i.weights.sum(), i.profits.sum()) for i in datasets.instances("table2")]
    assert ours == list(zip(known["capacity"], known["total_weight"], known["total_profit"]))


def test_table_1_is_the_published_one(published):
    for real in datasets.instances("table1"):
        kind, size_class = real.name.split("_")
        ours = generate.instance(kind, real.n_items, int(size_class), on=real)
        for field in ("profits", "weights", "cities", "capacity"):
            assert np.array_equal(getattr(ours, field), getattr(real, field))


@pytest.mark.parametrize("kind", generate.KINDS)
@pytest.mark.parametrize("items", [0, 1, 7, 2345])
def test_any_size(kind, items):
    instance = generate.instance(kind, items)
    assert instance.n_items == items and pwt.solve(instance).optimal


def test_routes_are_seeded_short_and_uncrossed():
    route = generate.route(101, seed=3)
    assert np.array_equal(route.distances, generate.route(101, seed=3).distances)
    assert not np.array_equal(route.distances, generate.route(101, seed=4).distances)
    points = route.coordinates @ [1, 1j]
    edges = zip(points, np.roll(points, -1))

    def straddles(a, b, c, d):
        return ((c - a) / (b - a)).imag * ((d - a) / (b - a)).imag < -1e-12

    pairs = itertools.combinations([(a, b) for a, b in edges if a != b], 2)
    assert not any(straddles(*e, *f) and straddles(*f, *e) for e, f in pairs)
    # A shortest tour of n random points in an area A is about 0.71 sqrt(n A) long.
    points = generate.route(5000).coordinates
    length = np.hypot(*(points - np.roll(points, 1, axis=0)).T).sum()
    assert length < 1.25 * 0.71 * np.sqrt(5000 * np.ptp(points, axis=0).prod())


@pytest.mark.parametrize(
    "bad", [{"kind": "x"}, {"items": -1}, {"items": 10**12}, {"capacity_class": 11}, {"cities": 1}]
)
def test_bad_arguments(bad):
    with pytest.raises(pwt.InputError, match=next(iter(bad))):
        generate.instance(**({"kind": "uncorr", "items": 5} | bad))
