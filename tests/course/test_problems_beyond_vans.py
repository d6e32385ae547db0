"""The solutions to problems 21 to 28: each number, reduction and algorithm, against brute force."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from printed import says

each_seed = pytest.mark.parametrize("seed", range(20))


def subsets(things):
    return [x for k in range(len(things) + 1) for x in itertools.combinations(things, k)]


def draws(seed, count, *tops):
    rng = random.Random(seed)
    return [tuple(rng.randint(1, top) for top in tops) for _ in range(count)]


def machine(jobs):
    """The cost of jobs (length, urgency, ...) in this order."""
    ends = itertools.accumulate(job[0] for job in jobs)
    return sum(job[1] * end for job, end in zip(jobs, ends))


def by_ratio(jobs):
    return sorted(jobs, key=lambda job: Fraction(job[0], job[1]))


def machines(count, jobs):
    def cost(places):
        shares = ([job for job, at in zip(jobs, places) if at == k] for k in range(count))
        return sum(machine(by_ratio(share)) for share in shares)

    return min(map(cost, itertools.product(range(count), repeat=len(jobs))))


@each_seed
def test_21_two_machines(seed):
    jobs = draws(seed, 5, 9, 9)
    assert machine(by_ratio(jobs)) == min(map(machine, itertools.permutations(jobs)))
    numbers = [job[0] for job in jobs]
    is_yes = any(2 * sum(x) == sum(numbers) for x in subsets(numbers))
    assert (machines(2, [(a, a) for a in numbers]) <= threshold(numbers)) == is_yes


def threshold(numbers):
    return (sum(numbers) ** 2 + 2 * sum(a * a for a in numbers)) // 4


@each_seed
def test_21_three_machines(seed):
    numbers = [a for (a,) in draws(seed, 6, 5)]
    least = Fraction(sum(numbers) ** 2, 6) + Fraction(sum(a * a for a in numbers), 2)
    splits = any(
        all(3 * sum(a for a, at in zip(numbers, places) if at == k) == sum(numbers) for k in (0, 1))
        for places in itertools.product(range(3), repeat=6)
    )
    assert (machines(3, [(a, a) for a in numbers]) == least) == splits

    jobs, loads, cost = draws(seed, 6, 30, 30), [0, 0, 0], 0
    for length, urgency in by_ratio(jobs):
        loads.sort()
        loads[0] += length
        cost += urgency * loads[0]
    terms = Fraction(machine(by_ratio(jobs)), 3), sum(length * urgency for length, urgency in jobs)
    assert cost <= sum(terms) and max(terms) <= machines(3, jobs)


def test_21_numbers():
    says(21, f"3 it is {threshold([1, 2, 3])}", f"4 it is {threshold([1, 1, 4])}")
    says(21, f"best is {machines(2, [(1, 1), (1, 1), (4, 4)])}")
    assert machines(2, [(1, 1), (2, 2), (3, 3)]) == threshold([1, 2, 3])


def best_acceptance(jobs):
    return max(sum(job[2] for job in x) - machine(by_ratio(x)) for x in subsets(jobs))


def accept(jobs, epsilon):
    """The adaptive scheme, or with epsilon = 0 the DP with dominance."""
    alone = max(pay - urgency * length for length, urgency, pay in jobs)
    column = [(0, 0)]
    for length, urgency, pay in by_ratio(jobs):
        r = epsilon * max(alone, column[-1][1]) / len(jobs) or 1
        taking = [(k + length, g + pay - urgency * (k + length)) for k, g in column]
        candidates, column = sorted(column + taking, key=lambda s: (s[0], -s[1])), []
        for k, g in candidates:
            if not column or g // r > column[-1][1] // r:
                column.append((k, g))
        assert not epsilon or len(column) <= 2 * len(jobs) / epsilon + 1
    return column[-1][1]


@each_seed
def test_22_turning_jobs_down(seed):
    jobs = draws(seed, 8, 30, 4, 400)
    assert accept(jobs, 0) == best_acceptance(jobs) <= 2 * accept(jobs, 0.5)


def test_22_reduction():
    best = {
        q: best_acceptance([(2 * a, a, 2 * q * a + a * a) for a in (3, 5, 9)]) for q in range(19)
    }
    assert {q for q in best if best[q] == q * q} == set(map(sum, subsets([3, 5, 9])))
    says(22, f"{best[12]} for Q = 12", f"{best[11]} for Q = 11")


def cheapest_plan(weeks, friend=False):
    """A table by stock. A week is (demand, set-up cost, unit cost, holding cost, limit)."""
    costs = {0: 0}
    for demand, fixed, unit, holding, limit in weeks:
        new = {}
        for (stock, cost), made in itertools.product(costs.items(), range(limit + 1)):
            if (left := stock + made - demand) >= 0:
                total = cost + fixed * (made > 0) + unit * made + holding * left
                new[left] = min(new.get(left, math.inf), total)
        beaten = {a for a in new for b in new if friend and b > a and new[b] <= new[a]}
        costs = {stock: cost for stock, cost in new.items() if stock not in beaten}
    return min(costs.values())


@each_seed
def test_23_lots(seed):
    weeks = [(d - 1, f, c - 1, h - 1, 12) for d, f, c, h in draws(seed, 5, 3, 9, 4, 3)]
    least = [0] + [math.inf] * 5
    for start in range(5):
        lot, units, price = 0, 0, weeks[start][2]
        for end in range(start, 5):
            lot, units = lot + weeks[end][0] * price, units + weeks[end][0]
            least[end + 1] = min(least[end + 1], least[start] + lot + weeks[start][1] * (units > 0))
            price += weeks[end][3]
    assert least[-1] == cheapest_plan(weeks)


def test_23_limits():
    best = {q: cheapest_plan([(q * (a == 9), a, 0, 0, a) for a in (3, 5, 9)]) for q in range(18)}
    assert {q for q in best if best[q] == q} == set(map(sum, subsets([3, 5, 9])))
    says(23, f"it is {best[11]} for both", f"it is {best[12]} for both")
    weeks = [(0, 0, 0, 0, 1), (0, 1, 0, 10, 1), (1, 1, 0, 0, 1)]
    says(23, f"friend pays {cheapest_plan(weeks, True)},", f"plan pays {cheapest_plan(weeks)}.")


def cheapest_block(weeks, limit):
    """From an empty stock to an empty stock, with at most one partial week."""
    rest = sum(week[0] for week in weeks) % limit
    column = {(0, False): 0}  # by the stock, and whether the partial week has come
    for demand, fixed, price, holding, _ in weeks:
        before, column = column, {}
        for (stock, has_come), cost in before.items():
            for made in {0, limit} if has_come else {0, limit, rest}:
                left = stock + made - demand
                state = left, has_come or 0 < made < limit
                new = cost + fixed * (made > 0) + price * made + holding * left
                if left >= 0:
                    column[state] = min(column.get(state, math.inf), new)
    return min((cost for (stock, _), cost in column.items() if stock == 0), default=math.inf)


@each_seed
def test_23_equal_limits(seed):
    weeks = [(*week, 5) for week in draws(seed, 6, 5, 20, 9, 3)]
    least = [0]
    for end in range(1, 7):
        least.append(min(least[s] + cheapest_block(weeks[s:end], 5) for s in range(end)))
    assert least[-1] == cheapest_plan(weeks) < math.inf


def schedule(jobs, r):
    """Keep the lightest and the heaviest state of each band. With r = 1 nothing is lost."""
    column, done = [(0, 0)], 0
    for length, urgency in by_ratio(jobs):
        done, bands = done + length, {}
        for k, cost in column:
            first, second = (
                (k + length, cost + urgency * (k + length)),
                (k, cost + urgency * (done - k)),
            )
            for state in (first, second):
                bands.setdefault(state[1] // r, []).append(state)
        column = [end(band) for band in bands.values() for end in (min, max)]
    return min(cost for _, cost in column)


def schedule_by_smaller_load(jobs, r):
    """The marking's other solution, which keeps only the lightest state of each band."""
    column, done = [(0, 0)], 0
    for length, urgency in by_ratio(jobs):
        candidates = [
            (min(end, done + length - end), cost + urgency * end)
            for k, cost in column
            for end in (k + length, done - k + length)
        ]
        column = {state[1] // r: state for state in sorted(candidates, reverse=True)}.values()
        done += length
    return min(cost for _, cost in column)


@each_seed
def test_24_a_scheme_for_two_machines(seed):
    jobs = draws(seed, 8, 99, 99)
    best, one = machines(2, jobs), machine(by_ratio(jobs))
    assert one / 2 <= best == schedule(jobs, 1) <= one
    for epsilon in (0.02, 0.2, 1):
        assert schedule(jobs, epsilon * one / 16) <= (1 + epsilon) * best
        assert schedule_by_smaller_load(jobs, epsilon * one / 16) <= (1 + epsilon) * best


NODES = 6


def graph(seed):
    """Edges (tail, head, cost, time) with cycles among them, and a deadline that can be met."""
    chain = [(v, v + 1, c, t) for v, (c, t) in enumerate(draws(seed, NODES - 1, 99, 20))]
    more = [(u - 1, v - 1, c, t) for u, v, c, t in draws(seed + 99, 20, NODES, NODES, 300, 40)]
    times = sorted(time for _, time, _ in paths(chain + more))
    return chain + more, times[len(times) // 4]


def paths(edges, end=NODES - 1, seen=(0,)):
    """Each simple path's cost, time and edges."""
    if seen[-1] == end:
        return [(0, 0, ())]
    onward = [edge for edge in edges if edge[0] == seen[-1] and edge[1] not in seen]
    return [
        (cost + edge[2], time + edge[3], (edge, *rest))
        for edge in onward
        for cost, time, rest in paths(edges, end, (*seen, edge[1]))
    ]


def punctual(edges, deadline, end=NODES - 1):
    return sorted(path for path in paths(edges, end) if path[1] <= deadline)


def chain_of(numbers):
    return [(v, v + 1, *pair) for v, a in enumerate(numbers) for pair in ((a + 1, 1), (1, a + 1))]


def by_rounded_costs(edges, deadline, r):
    """The true cost of the punctual path that is cheapest once costs are rounded up."""
    rows = []
    while not rows or rows[-1][-1][0] > deadline:
        row = [(0, 0)] + [(math.inf, 0)] * (NODES - 1)  # the least time, and that path's cost
        for u, v, c, t in edges:
            if (steps := math.ceil(c / r)) <= len(rows):
                time, cost = rows[-steps][u]
                row[v] = min(row[v], (time + t, cost + c))
        rows.append(row)
    return rows[-1][-1][1]


@each_seed
def test_25_the_cheapest_punctual_path(seed):
    edges, deadline = graph(seed)
    best = punctual(edges, deadline)[0][0]
    yardstick = min(max(edge[2] for edge in path[2]) for path in punctual(edges, deadline))
    assert yardstick <= best == by_rounded_costs(edges, deadline, 1) <= NODES * yardstick
    assert by_rounded_costs(edges, deadline, Fraction(yardstick, 2 * NODES)) <= 1.5 * best


def test_25_and_28_chains():
    best = {q: punctual(chain_of([3, 5, 9]), 17 - q + 3, end=3)[0][0] for q in range(18)}
    assert {q for q in best if best[q] == q + 3} == set(map(sum, subsets([3, 5, 9])))
    points = {path[:2] for path in paths(chain_of([1, 2, 4, 8, 16]))}
    assert len(points) == 2 ** (NODES - 1) and len(set(map(sum, points))) == 1


def distance(edges, price, node=NODES - 1):
    return min(cost + price * time for cost, time, _ in paths(edges, node))


@each_seed
def test_26_a_price_on_time(seed):
    edges, deadline = graph(seed)
    delta = [distance(edges, 3, node) for node in range(NODES)]
    for cost, time, path in punctual(edges, deadline):
        losses = [c + 3 * t + delta[u] - delta[v] for u, v, c, t in path] + [3 * (deadline - time)]
        assert min(losses) >= 0 and cost - (delta[-1] - 3 * deadline) == sum(losses)
    every = paths(edges)
    good = ((c, t) for g in itertools.count(1) for c, t, _ in every if c / g + t / deadline <= 2)
    cost, time = next(good)
    assert cost <= 2 * punctual(edges, deadline)[0][0] and time <= 2 * deadline


def test_26_and_28_where_prices_fail():
    edges = [(0, 1, 1, 100), (0, 1, 100, 1)]
    prices = [Fraction(k, 200) for k in range(600)]
    says(26, f"at most {max(distance(edges, price, 1) - 99 * price for price in prices)},")
    edges = [(0, 1, 1, 101), (0, 1, 2, 100), (0, 1, 100, 1)]
    assert all(distance(edges, price, 1) < 2 + 100 * price for price in prices)


def buy(suppliers, wanted, key):
    """The cost of buying from suppliers (fixed, unit, stock) in this order, and the last one."""
    cost = 0
    for fixed, unit, stock in sorted(suppliers, key=key):
        cost, wanted = cost + fixed + unit * min(stock, wanted), wanted - stock
        if wanted <= 0:
            return cost, (fixed, unit, stock)
    return math.inf, None


def average(supplier):
    return supplier[1] + Fraction(supplier[0], supplier[2])


@each_seed
def test_27_suppliers(seed):
    suppliers = draws(seed, 7, 200, 9, 30)
    wanted = sum(stock for *_, stock in suppliers) // 2
    best = min(buy(x, wanted, key=lambda supplier: supplier[1])[0] for x in subsets(suppliers))
    cost, last = buy(suppliers, wanted, average)
    price = average(last)
    bound = price * wanted + sum(min(0, f + (c - price) * q) for f, c, q in suppliers)
    assert bound <= best <= cost <= bound + last[0]

    def with_guess(chosen, k):
        most = min(f for f, *_ in chosen) if len(chosen) == k else -1
        left = [(0, c, q) for _, c, q in chosen]
        left += [one for one in suppliers if one not in chosen and one[0] <= most]
        return sum(f for f, *_ in chosen) + buy(left, wanted, average)[0]

    for k in (1, 2, 4):
        found = min(with_guess(x, k) for x in subsets(suppliers) if len(x) <= k)
        assert best <= found <= best + best / k


@each_seed
def test_28_a_front_in_few_points(seed):
    edges, q = graph(seed)[0], 1 + 1 / (2 * NODES)
    kept = [{None: (0, 0)}] + [{} for _ in range(NODES - 1)]  # (time, cost), by band
    for _ in range(NODES - 1):
        longer = [
            (v, time + t, cost + c) for u, v, c, t in edges for time, cost in kept[u].values()
        ]
        for v, time, cost in longer:
            band = math.floor(math.log(cost, q))
            kept[v][band] = min(kept[v].get(band, (math.inf, 0)), (time, cost))
    for cost, time, path in paths(edges):
        assert any(t <= time and c <= q ** len(path) * cost for t, c in kept[-1].values())
