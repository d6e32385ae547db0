"""Every number, counterexample and algorithm in the solutions to the problems and the exam."""

import itertools
import math
import random
import re
from fractions import Fraction

import numpy as np
import pytest
from printed import SOLUTIONS, says
from scipy.optimize import minimize

import pwtlib as pwt
from pwtlib import datasets, hardness


def linear(u):
    return u


def square(u):
    return u * u


class Van:
    """An instance with any t, in plain Python. An item is (stop, profit, weight)."""

    def __init__(self, legs, items, capacity, rate=1, t=linear):
        self.legs, self.items, self.capacity, self.rate, self.t = legs, items, capacity, rate, t

    def loads(self, packing):
        stops = range(len(self.legs))
        return [sum(self.items[j][2] for j in packing if self.items[j][0] <= i) for i in stops]

    def time(self, loads):
        return sum(d * (self.t(u) - self.t(0)) for d, u in zip(self.legs, loads))

    def profit(self, packing):
        return sum(self.items[j][1] for j in packing)

    def gain(self, packing):
        return self.profit(packing) - self.rate * self.time(self.loads(packing))

    def subsets(self):
        m = len(self.items)
        return [x for k in range(m + 1) for x in itertools.combinations(range(m), k)]

    def packings(self):
        return [x for x in self.subsets() if self.loads(x)[-1] <= self.capacity]

    def optima(self):
        best = max(map(self.gain, self.packings()))
        return [x for x in self.packings() if self.gain(x) == best]

    def best(self):
        return self.gain(self.optima()[0])

    def delta(self, j, k):
        stop, p, w = self.items[j]
        return p - self.rate * sum(self.legs[stop:]) * (self.t(k + w) - self.t(k))

    def columns(self, r=0, most=math.inf):
        """The DP with dominance, or with bands. A state with `most` items takes no more."""
        column = [(0, 0, 0)]
        for j, (_, _, w) in enumerate(self.items):
            roomy = [(k, g, c) for k, g, c in column if k + w <= self.capacity and c < most]
            candidates = column + [(k + w, g + self.delta(j, k), c + 1) for k, g, c in roomy]
            column = []
            for state in sorted(candidates, key=lambda s: (s[0], -s[1])):
                if not column or (
                    state[1] // r > column[-1][1] // r if r else state[1] > column[-1][1]
                ):
                    column.append(state)
            yield [state[:2] for state in column]

    def last(self, **options):
        return list(self.columns(**options))[-1]


def shown(column):
    return ", ".join(map(str, column))


def table(first, groups, moves):
    """A DP over any states: `moves(group, state)` yields (new state, what it adds)."""
    best = {first: 0}
    for group in groups:
        new = dict(best)
        for state, value in best.items():
            for after, added in moves(group, state):
                new[after] = max(new.get(after, -math.inf), value + added)
        best = new
    return best


def vans(count=25, m=5):
    rng = random.Random(0)
    for _ in range(count):
        items = sorted((rng.randrange(3), rng.randint(1, 90), rng.randint(1, 4)) for _ in range(m))
        yield Van([rng.randint(1, 3) for _ in range(3)], items, rng.randint(4, 9), 1, square)


def test_1_the_anvil():
    towns = datasets.towns()
    heavy, light = (pwt.Solution(towns, [anvil, 0, 0, 1, 0, 1]) for anvil in (1, 0))
    times = [str(Fraction(s.time).limit_denominator(99)) for s in (heavy, light)]
    rate = 45 / (heavy.time - light.time)
    says(1, f"is {heavy.benefit:.2f}", f"gain {heavy.gain:.2f}", f"= {rate:.2f}", *times)


def test_2_and_3_weights_move_the_other_way():
    assert Van([5, 1], [(0, 6, 1), (1, 4, 2)], 2).optima() == [(1,)]
    assert Van([5, 1], [(1, 6, 1), (1, 4, 2)], 2).optima() == [(0,)]
    free, dear = (Van([5, 1], [(0, 10, 1), (1, 6, 2)], 2, rate) for rate in (0, 2))
    assert (free.optima(), dear.optima()) == ([(0,)], [(1,)])
    says(3, f"A gains {dear.gain([0])} and B gains {dear.gain([1])}")


@pytest.mark.parametrize("k", [3, 8])
def test_4_greed(k):
    items = [(0, 2, k)] + [(0, 1, 1)] * k
    for van in (Van([1], items, k, 0), Van([1], items, 2 * k, 1, lambda u: 3 * max(0, u - k))):
        assert van.gain([0]) == 2 > van.gain([1]) and van.best() == k
        assert (0, 1) not in van.packings() or van.gain([0, 1]) == 0


def test_5_and_10_need_convexity():
    van = Van([1], [(0, 1, 1)] * 2, 2, 1, math.sqrt)
    assert (van.gain([0]), van.gain([0, 1])) == (0, 2 - math.sqrt(2))
    van = Van([1], [(0, 5, 2)] * 2, 4, 1, lambda u: 3 * min(u, 2))
    says(10, f"gains {van.gain([0])}", f"returns {van.last()[-1][1]}", f"gain {van.best()}")


def test_6_two_reductions():
    first, second = (f([2, 5, 6], 9) for f in (hardness.with_capacity, hardness.without_capacity))
    says(6, *(f"weight is {van.best()[1]}, for {van.best()[0]}" for van in (first, second)))
    says(6, f"W = {second.capacity}, R = {second.rate}", f"{second.v_min} and {second.v_max}")


def test_7_and_8_easy_cases():
    for van in vans():
        equal = Van(van.legs, [(i, p, 2) for i, p, _ in van.items], van.capacity, 1, square)
        moves = lambda j, c, v=equal: [(c + 1, v.delta(j, 2 * c))] * (2 * c + 2 <= v.capacity)  # noqa: E731
        assert max(table(0, range(5), moves).values()) == equal.best()
        roomy = Van(van.legs, van.items, 99, 4)
        assert sum(max(0, roomy.delta(j, 0)) for j in range(5)) == roomy.best()
    assert [Van([1], [(0, 2 * s, s) for s in (3, 5, 9)], q).best() for q in (11, 12)] == [9, 12]


def test_9_by_hand():
    van = Van([2, 1], [(0, 10, 1), (0, 20, 2), (1, 12, 2)], 4, 1, square)
    says(9, *(f"After {name}: {shown(column)}" for name, column in zip("ABC", van.columns())))
    assert (van.optima(), van.best(), van.gain([0, 1])) == ([(0, 2)], 11, 3)


def test_11_a_small_crane():
    van = Van([1], [(0, 2, 1), (0, 2, 1), (0, 3, 2), (0, 10, 3)], 5, 0)
    best = max(van.gain(x) for x in van.packings() if len(x) <= 2)
    says(11, f"gets {van.last(most=2)[-1][1]}", f"earn {best}")
    for van in vans():

        def moves(j, state, van=van):
            count, load = state
            if count < 2 and load + van.items[j][2] <= van.capacity:
                yield (count + 1, load + van.items[j][2]), van.delta(j, load)

        best = max(van.gain(x) for x in van.packings() if len(x) <= 2)
        assert max(table((0, 0), range(5), moves).values()) == best


def test_12_a_drop_off():
    """The warehouse is the third stop, and the items in even positions before it end there."""
    for van in vans():
        dropped = {j for j, item in enumerate(van.items) if item[0] < 2 and j % 2 == 0}

        def loads(x, van=van, dropped=dropped):
            return [*van.loads(x)[:2], van.loads(set(x) - dropped)[2]]

        def moves(j, state, van=van, dropped=dropped):
            (a, e), (stop, p, w), t = state, van.items[j], van.t
            a = a if stop < 2 else 0
            added = p - sum(van.legs[stop:2]) * (t(a + e + w) - t(a + e))
            if a + e + w <= van.capacity and j in dropped:
                yield (a + w, e), added
            elif a + e + w <= van.capacity:
                yield (a, e + w), added - van.legs[2] * (t(e + w) - t(e))

        fitting = [x for x in van.subsets() if max(loads(x)) <= van.capacity]
        best = max(van.profit(x) - van.time(loads(x)) for x in fitting)
        assert max(table((0, 0), range(5), moves).values()) == best


def best_of_two(van):
    pairs = itertools.product(van.packings(), repeat=2)
    return max(van.gain(x) + van.gain(y) for x, y in pairs if not set(x) & set(y))


def test_13_two_vans():
    van = Van([1], [(0, 6, 1)] * 2 + [(0, 5, 3)] * 2, 4, 0)
    assert van.optima() == [(0, 1)]
    says(13, f"for {van.best()}", f"earns {Van([1], van.items[2:], 4, 0).best()}")
    says(13, f"earns {best_of_two(van)}")
    for van in vans(10):

        def moves(j, state, van=van):
            for load, other in (state, state[::-1]):
                if load + van.items[j][2] <= van.capacity:
                    yield (load + van.items[j][2], other), van.delta(j, load)

        assert max(table((0, 0), range(5), moves).values()) == best_of_two(van)


def test_14_a_deadline():
    for rate in np.arange(0, 5, 0.25):
        assert (0,) not in Van([1], [(0, 3, 2), (0, 8, 4)], 4, rate).optima()
    for van in vans():

        def moves(j, state, van=van):
            _, p, w = van.items[j]
            if state[0] + w <= van.capacity:
                yield (state[0] + w, state[1] + p), van.delta(j, state[0]) - p  # less the time

        found = max(q for (_, q), less in table((0, 0), range(5), moves).items() if -less <= 50)
        assert found == max(van.profit(x) for x in van.packings() if van.time(van.loads(x)) <= 50)


def test_15_and_16_bands():
    profits = [4, 8, 1, 6, 20]
    found = pwt.solve(pwt.Instance([1], [0] * 5, profits, [1] * 5, 5, 0), "fptas", epsilon=0.5)
    column = Van([1], [(0, p, 1) for p in profits], 5, 0).last(r=2)
    says(15, f"r = {found.details['r']:g}", shown(column), f"A = {found.gain:g}")
    says(15, f"bound is {found.gain_bound:g}", f"OPT is {sum(profits)}")
    for epsilon in (Fraction(1), Fraction(1, 100)):
        van = Van([1], [(0, 1, 1), (0, 4 / epsilon, 2)], 1, 0)
        assert van.last(r=epsilon * (4 / epsilon) / 2) == [(0, 0)] and van.best() == 1


def test_17_where_the_loss_arises():
    lost = 0
    for van, r in itertools.product(vans(m=8), (7, 20, 45)):
        van.rate = Fraction(1, 20)
        loss = van.best() - van.last(r=r)[-1][1]
        assert loss <= len(van.optima()[0]) * r
        lost += loss > 0
    assert lost > 10
    van = pwt.Instance([1], [0] * 3, [15, 1, 1], [1, 1, 3], 2, 0)
    found = pwt.solve(van, "adaptive-fptas", epsilon=0.8)
    before = Van([1], [(0, 15, 1), (0, 1, 1)], 2, 0).last(r=0.8 * 15 / 3)
    says(17, shown(before), f"r = {0.8 * 16 / 3:.2f}", f"result is {found.gain:g}")


def priced(van, guess, slope, mu=0):
    """The prices, the reduced profits and UB, on the scale of the benefit."""
    slopes = [van.rate * d * slope(u) for d, u in zip(van.legs, guess)]
    prices = [mu + sum(slopes[i:]) for i in range(len(slopes))]
    rho = [p - prices[stop] * w for stop, p, w in van.items]
    legs = sum(s * u - van.rate * d * van.t(u) for s, u, d in zip(slopes, guess, van.legs))
    return prices, rho, sum(max(0, r) for r in rho) + legs + mu * van.capacity


def listed(numbers):
    *first, last = (f"{float(number):g}" for number in numbers)
    return f"{', '.join(first)} and {last}"


def test_18_another_guess():
    towns = datasets.towns()
    items = list(zip(towns.cities.tolist(), map(int, towns.profits), towns.weights.tolist()))
    van = Van([10, 5, 5, 10], items, 10, 12, lambda u: Fraction(1, 12 - u))
    prices, rho, bound = priced(van, [2, 2, 7, 7], lambda u: van.t(u) ** 2)
    says(18, listed(prices), listed(rho), f"UB = {float(bound)}")
    assert [abs(r) <= bound - 50.5 for r in rho] == [1, 0, 0, 0, 0, 0]


def test_19_the_better_ratio():
    assert Van([1], [(0, 2, 1), (0, 3, 2)], 2, 0).optima() == [(1,)]
    fits = {"type": "ineq", "fun": lambda x: 2 - x @ [1, 2]}
    best = minimize(lambda x: -x @ [2, 3], [0, 0], bounds=[(0, 1)] * 2, constraints=fits)
    assert best.x == pytest.approx([1, 0.5])


def test_20_one_road():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        legs = rng.integers(1, 9, 4)
        points = np.column_stack([np.append(0, legs.cumsum()), np.zeros(5)])
        items = rng.integers(1, 5, 8), rng.integers(1, 99, 8), rng.integers(1, 9, 8)
        road = pwt.Instance([*legs, legs.sum()], *items, 20, 2, coordinates=points)
        tours = ([1, *rest] for rest in itertools.permutations(range(2, 6)))
        best = max(pwt.solve(road.with_tour(tour)).benefit for tour in tours)
        assert pwt.solve(road.with_tour([1, 5, 4, 3, 2])).benefit == pytest.approx(best)


EXAM = Van([1, 1], [(0, 30, 3), (0, 13, 1), (1, 24, 2), (1, 21, 1)], 3, 1, square)


def test_the_exams_dynamic_program():
    rows = [f"| {name} | {shown(column)} |" for name, column in zip("EFGH", EXAM.columns())]
    gains = f"with {EXAM.best()}", f"would gain {EXAM.gain([1, 2, 3])}"
    says(1, *gains, *rows, page="sample-exam")
    assert EXAM.optima() == [(2, 3)]
    pairs = itertools.pairwise(EXAM.last())
    (dropped,) = [state for before, state in pairs if state[1] // 15 == before[1] // 15]
    says(1, f"Only {dropped}", page="sample-exam")
    van = Van([1], [(0, 2, 1)] * 2, 2, 1, square)
    says(2, f"gain {van.gain([0])} alone, and {van.gain([0, 1])} together", page="sample-exam")
    van = Van([1], [(0, 1, 1), (0, 100, 1)], 2, 1, lambda u: 100)
    r = 0.1 * van.gain([1]) / 2
    found, best = van.last(r=r)[-1][1] - 100, van.best() - 100
    says(2, f"r = {r:g}", f"benefit {found}, and the best is {best}", page="sample-exam")


@pytest.mark.parametrize("target", range(1, 20))
def test_the_exams_reduction(target):
    van = Van([1], [(0, s, s) for s in (3, 5, 9)], 17, 1, lambda u: 2 * max(0, u - target))
    assert van.best() == target - min(abs(van.profit(x) - target) for x in van.subsets())


def test_the_exams_prices():
    prices, rho, bound = priced(EXAM, [1, 2], lambda u: 2 * u, mu=4)
    says(5, listed(prices), listed(rho), f"UB = {bound}", page="sample-exam")
    items, room = rho[1] + rho[3], 4 * (3 - EXAM.loads([2])[-1])
    legs = bound - EXAM.gain([2]) - items - room
    says(5, f"loses {items}", f"lies {legs} above", f"loses {room}", page="sample-exam")
    g = bound - EXAM.gain([1, 3])
    says(5, f"gain {EXAM.gain([1, 3])}, so g = {g}", page="sample-exam")
    assert [abs(r) > g for r in rho] == [0, 0, 0, 1]


def test_the_exams_points_add_up():
    exam = (SOLUTIONS.parents[1] / "notebooks" / "sample-exam.md").read_text("utf-8")
    total = 0
    for question in exam.split("\n## ")[1:]:
        whole, *parts = map(int, re.findall(r"\((\d+) points?", question))
        assert whole == sum(parts) * (question.count("\n(") if "points each" in question else 1)
        total += whole
    assert f"{total} points in all" in exam


def test_the_exams_one_item_a_stop():
    for van in vans():

        def moves(stop, load, van=van):
            for j, (at, _, w) in enumerate(van.items):
                if at == stop and load + w <= van.capacity:
                    yield load + w, van.delta(j, load)

        allowed = [x for x in van.packings() if len({van.items[j][0] for j in x}) == len(x)]
        assert max(table(0, range(3), moves).values()) == max(map(van.gain, allowed))
