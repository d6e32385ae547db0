"""A user's frames and cost curves keep their meaning, on the way in and on the way back."""

import pickle
import subprocess
import sys
from functools import partial

import numpy as np
import oracle
import pandas as pd
import pytest

import pwtlib as pwt
from pwtlib import datasets, experiments, kernels

INDEXES = {
    "default": lambda frame: frame,
    "reset": lambda frame: frame.reset_index(drop=True),
    "names": lambda frame: frame.set_index("name", drop=False),
    "shifted": lambda frame: frame.set_axis(frame.index + 1),
    "two levels": lambda frame: frame.set_index(["stop", "name"], drop=False),
    "repeated": lambda frame: frame.set_index("stop", drop=False),
}


def goods_of(seed):
    rng = np.random.default_rng(seed)
    columns = {"stop": rng.integers(0, 3, 8), "profit": rng.uniform(5, 60, 8)}
    return pd.DataFrame(columns | {"weight": rng.integers(1, 9, 8), "name": list("abcdefgh")})


def truck(stops, profits, weights):
    return pwt.Instance([4, 7, 3], stops, profits, weights, capacity=20, renting_rate=1)


@pytest.mark.parametrize("indexed", INDEXES.values(), ids=INDEXES)
def test_however_a_frame_is_sorted_or_indexed_the_same_goods_are_packed(indexed):
    for seed in range(10):
        goods = goods_of(seed)
        plain = truck(*(goods[title].tolist() for title in ("stop", "profit", "weight")))
        best = pwt.solve(plain, "brute-force")

        goods = indexed(goods.sample(frac=1, random_state=seed))
        instance = pickle.loads(
            pickle.dumps(truck(goods["stop"], goods["profit"], goods["weight"]))
        )
        goods["packed"] = pwt.solve(instance.replace(v_max=1)).to_frame()["packed"]
        assert set(goods["name"][goods["packed"]]) == set(goods_of(seed)["name"][best.packing])
        assert instance.benefit(goods["packed"]) == pytest.approx(best.benefit)


@pytest.mark.parametrize("indexed", INDEXES.values(), ids=INDEXES)
def test_a_series_in_another_order_is_aligned_or_refused(indexed):
    goods = indexed(goods_of(0))
    instance = truck(goods["stop"], goods["profit"], goods["weight"])
    best = pwt.solve(instance)
    other = goods.assign(packed=best.packing).iloc[::-1]
    uses = [
        lambda: pwt.solve(truck(goods["stop"], other["profit"], goods["weight"])).benefit,
        lambda: pwt.solve(instance.replace(weights=other["weight"])).benefit,
        lambda: instance.benefit(other["packed"]),
        lambda: pwt.Solution(instance, other["packed"]).benefit,
        lambda: pwt.evaluate(instance, other["packed"]).benefit,
        lambda: pwt.evaluate(instance, [other["packed"]]).benefit[0],
        lambda: pwt.evaluate(instance, other[["packed"]].T).benefit[0],
        lambda: experiments.run([instance], [lambda _: other["packed"]])["benefit"][0],
    ]
    for use in uses:
        if goods.index.is_unique and goods.index[0] != 0:
            assert use() == pytest.approx(best.benefit)
        else:
            with pytest.raises(pwt.InputError, match="same labels in another order"):
                use()


def test_a_sorted_frame_of_an_instance_without_an_index_is_refused():
    instance = truck([0, 1], [50, 60], [1, 2])
    frame = pwt.solve(instance).to_frame().iloc[::-1]
    for use in (instance.benefit, lambda weights: instance.replace(weights=weights)):
        with pytest.raises(pwt.InputError, match="another order"):
            use(frame["packed"])


def test_sorted_legs_are_refused_but_a_new_route_may_have_any_order():
    instance = truck([0, 1], [50, 60], [1, 2])
    legs = pwt.solve(instance).to_frame("stop").sort_values("distance")["distance"]
    with pytest.raises(pwt.InputError, match="another order"):
        instance.replace(distances=legs)
    assert instance.replace(distances=pd.Series([5, 6], [1, 0])).distances.tolist() == [5, 6]


def test_the_stops_keep_their_index_on_another_tour():
    towns = datasets.towns()
    named = towns.replace(stop_index=pd.Index(list("ABCD")))
    assert list(pwt.solve(named.with_tour([1, 3, 2, 4])).to_frame("stop").index) == list("ACBD")


def test_a_dictionarys_values_are_a_list_and_a_bit_that_is_nearly_0_is_named():
    van = truck({"a": 0, "b": 1}.values(), (p for p in (50, 60)), [1, 2])
    assert pwt.solve(van).items == [0, 1]
    with pytest.raises(pwt.InputError, match=r"packing\[0\] is -1e-13, but it must be 0 or 1"):
        van.benefit([-1e-13, 1])


def test_replace_never_keeps_the_legs_of_another_route():
    instance = pwt.read(datasets.data_file("example.ttp"), datasets.data_file("example.tour"))
    with pytest.raises(pwt.InputError, match="with_tour"):
        instance.replace(tour=np.roll(instance.tour[::-1], 1))
    for changes in ({"coordinates": 2 * instance.coordinates}, {"metric": "EUC_2D"}):
        with pytest.raises(pwt.InputError, match="give distances too"):
            instance.replace(**changes)
    assert instance.replace(tour=instance.tour, metric="CEIL_2D").n_legs == 51


def measured(capacity, load):
    assert np.max(load) <= capacity
    return np.interp(load, [0, capacity / 2, capacity], [1, 2, 4])


@pytest.mark.parametrize("seed", range(12))
def test_a_curve_is_never_called_above_the_capacity(seed):
    rng = np.random.default_rng(seed)
    weights = np.array([20 / 3, 10 / 7, 5 * np.pi, *rng.uniform(1, 9, 3)])
    weights = weights.round(1) if seed % 3 == 2 else weights
    capacity = [20, weights[:4].sum(), 31.3 - 11.6][seed % 3]
    cost = partial(measured, capacity)
    instance = pwt.Instance([1, 2], [0, 1] * 3, 9 * weights, weights, capacity, cost=cost)
    packings = np.array(list(np.ndindex(*[2] * 6)))
    best = pwt.evaluate(instance, packings).benefit.max()
    for method in ("core", "dp", "brute-force"):
        assert pwt.solve(instance, method).benefit == pytest.approx(best, rel=1e-12)
    assert len(pwt.find_front(instance, complete=True)) > 2
    if seed % 3 == 0:
        assert best == pytest.approx(
            float(oracle.optimum(instance.replace(cost=lambda u: cost(float(u)))))
        )


@pytest.mark.parametrize(
    "use",
    [
        pwt.solve,
        kernels.dp,
        pwt.find_front,
        partial(pwt.find_tour, steps=5),
        pickle.dumps,
        lambda van: van.benefit([0] * 6),
        lambda van: van.replace(capacity=9),
        lambda van: pwt.solve(van.replace(renting_rate=2).with_tour([1, 3, 2, 4])),
        lambda van: pwt.evaluate(van, [0] * 6),
        lambda van: experiments.run([van], ["dp"]),
    ],
)
def test_a_curve_that_has_changed_is_refused(use):
    old, new = [datasets.towns().replace(cost=lambda t: a + t / 9) for a in (1, 2)]  # noqa: B023
    use(new)
    with pytest.raises(pwt.InputError, match="cost has changed since its instance was made"):
        use(old)


def test_the_plots_say_what_to_install():
    code = "import sys; sys.modules['seaborn'] = None; from pwtlib import plots"
    assert b"[course]" in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr


def test_a_series_may_be_labelled_by_the_names_of_the_items_or_stops():
    instance = pwt.read(datasets.data_file("example.ttp"), datasets.data_file("example.tour"))
    best = pwt.solve(instance)
    items = best.to_frame().set_index("item").sort_values("profit")
    stops = best.to_frame("stop").set_index("stop").sort_values("distance")
    same = instance.replace(profits=items["profit"], distances=stops["distance"])
    assert same.profits.tolist() == instance.profits.tolist()
    assert same.distances.tolist() == instance.distances.tolist()
    assert instance.benefit(items["packed"]) == pytest.approx(best.benefit)
    for packings in (items["packed"], [items["packed"]], items[["packed"]].T):
        assert pwt.evaluate(instance, packings).benefit == pytest.approx(best.benefit)


def test_replace_refuses_what_could_be_in_either_order():
    instance = pwt.read(datasets.data_file("example.ttp"), datasets.data_file("example.tour"))
    instance = instance.with_tour(np.roll(instance.tour[::-1], 1))
    with pytest.raises(pwt.InputError, match="may just count"):
        instance.replace(distances=pd.Series(instance.distances, range(1, 52)))
    goods = goods_of(0).set_index("name")
    for van in (instance, truck(goods["stop"], goods["profit"], goods["weight"])):
        items = pwt.solve(van).to_frame().sort_values("profit")
        items = items.set_index("item") if van.item_index is None else items
        with pytest.raises(pwt.InputError, match="could follow either"):
            van.replace(profits=items["profit"], weights=items["weight"].to_numpy())


def test_a_list_beside_series_in_two_orders_is_refused():
    goods = goods_of(0).set_index("name")
    with pytest.raises(pwt.InputError, match="could follow either"):
        truck(goods["stop"].tolist(), goods["profit"].sort_values(), goods["weight"])
