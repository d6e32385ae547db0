"""`make bench`: measure each speed and memory target, print it, and save benchmarks/results.json.

Every ratio is between two things timed in this run. With the names of suites as arguments, as in
`python benchmarks/run.py curves knapsacks`, only those run, and nothing is saved. With `--record`
as well, their figures replace those in the file, each with its own date and machine.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from importlib.metadata import distribution
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from heuristics import evaluator
from marking import marker
from measure import (
    Result,
    allocated_mb,
    in_new_process,
    interrupt_delay,
    medians,
    peak_mb,
    process_mb,
    seconds,
)
from sheets import sheets
from tours import tours

import pwtlib as pwt
from pwtlib import datasets, experiments, generate, kernels, tables
from pwtlib._support.text_files import write_text

LARGEST = 858_990

route = cache(generate.route)
table = cache(datasets.instances)


def made(kind: str, m: int, size_class: int, seed: int = 0, per_city: int = 10) -> pwt.Instance:
    return generate.instance(kind, m, size_class, on=route(m // per_city + 1, seed))


def solve_all(instances: list[pwt.Instance], method: str, **options: Any) -> None:
    for instance in instances:
        found = pwt.solve(instance, method, progress=False, **options)
        assert found.optimal or method.endswith(("fptas", "approx-mip"))


def core_and_sort(instance: pwt.Instance) -> list[float]:
    order = np.random.default_rng(0).permutation(instance.n_items)  # some kinds come sorted
    profits, weights = instance.profits[order], instance.weights[order]

    def sort() -> Any:
        return np.argsort(profits / weights, kind="stable")

    return medians(partial(solve_all, [instance], "core"), sort, repeats=3)


def core_at_scale() -> Iterator[Result]:
    largest = {}
    for kind, per_city in product(generate.KINDS, (10, 1)):
        ratios = {}
        for m, c in product((100_000, LARGEST)[: 1 + (per_city == 10)], (1, 5, 10)):
            if (kind, c) != ("uncorr-s-w", 1):
                ours, sort = core_and_sort(made(kind, m, c, per_city=per_city))
                ratios[f"{m} items, class {c}"] = ours / sort
                if m == LARGEST:
                    largest[f"{kind}, class {c}"] = ours
        yield f"core / sort, {kind}, {per_city} a city", "<= 3", ratios
    yield f"core, seconds at {LARGEST} items", "", largest


def long_stretches() -> Iterator[Result]:
    """Many states, and thousands of legs between two core items. Route 9 needs hardly a state."""
    easy, *hard = (made("b-s-corr", 151_110, 1, seed) for seed in (9, 1, 3))
    tasks = [partial(solve_all, [instance], "core") for instance in (easy, *hard)]
    pricing, *times = medians(*tasks, repeats=25)
    ratios = {f"route {seed}": time / pricing for seed, time in zip((1, 3), times)}
    yield "core with 100000 states / with 400, 151110 items", "<= 1.8", ratios


def similar_weights() -> Iterator[Result]:
    for m in (14_050, 100_000, LARGEST):
        ratios = {}
        for seed, c in product(range(3), (1, 2)):
            instance = made("uncorr-s-w", m, c, seed)
            for share in (1, 0.3):  # at a lower rate the capacity binds harder
                cheaper = instance.replace(renting_rate=share * instance.renting_rate)
                ours, sort = core_and_sort(cheaper)
                ratios[f"route {seed}, class {c}, rate x {share}"] = ours / sort
        yield f"core / sort, tight similar weights, {m} items", "<= 30", ratios


def growth() -> Iterator[Result]:
    time, memory, process = {}, {}, {}
    for kind, c in product(generate.BENCHMARK_KINDS, (1, 5)):
        pair, name = [made(kind, m, c) for m in (LARGEST // 10, LARGEST)], f"{kind}, class {c}"
        small, large = (partial(solve_all, [instance], "core") for instance in pair)
        short, long = medians(small, large, repeats=9)
        time[name], memory[name] = long / short, allocated_mb(large) / allocated_mb(small)
        process[name] = process_mb(pair[1:], "core")
    yield "core on 10 times the items, time", "<= 13", time
    yield "core on 10 times the items, memory", "<= 11", memory
    yield f"core at {LARGEST} items, MB", "<= 500", process


def smooth(capacity: float, power: int, load: Any) -> Any:
    return 1 + 4 * (load / capacity) ** power


def speed_law(capacity: float, load: Any) -> Any:
    return 1 / (1 - 0.9 * load / capacity)


def tolls(capacity: float, charges: dict[float, float], load: Any) -> Any:
    share = load / capacity
    return 1 + share + sum(toll * np.maximum(share - above, 0) for above, toll in charges.items())


def curves() -> Iterator[Result]:
    memory = {}
    for m in (10_000, 100_000):
        ratios: dict[str, dict[str, float]] = {"smooth": {}, "kinked": {}}
        for kind, c in product(generate.BENCHMARK_KINDS, (1, 5, 10)):
            plain = made(kind, m, c)
            costs = {
                ("smooth", "speed law"): partial(speed_law, plain.capacity),
                ("smooth", "quadratic"): partial(smooth, plain.capacity, 2),
                ("smooth", "cubic"): partial(smooth, plain.capacity, 3),
                ("kinked", "a toll"): partial(tolls, plain.capacity, {0.3: 8}),
                ("kinked", "a steep toll"): partial(tolls, plain.capacity, {0.4: 300}),
                ("kinked", "two tolls"): partial(tolls, plain.capacity, {0.2: 5, 0.5: 20}),
            }
            curved = [plain.replace(cost=cost) for cost in costs.values()]
            tasks = [partial(solve_all, [instance], "core") for instance in (plain, *curved)]
            built_in, *times = medians(*tasks, repeats=3)
            for (group, name), time in zip(costs, times):
                ratios[group][f"{kind}, class {c}, {name}"] = time / built_in
            if m == 100_000 and c == 5:
                memory[kind] = process_mb(curved, "core")
        yield f"smooth curve / built-in law, {m} items", "<= 30", ratios["smooth"]
        yield f"kinked curve / built-in law, {m} items", "<= 100" * (m == 10_000), ratios["kinked"]
    yield "core with a curve at 100000 items, MB", "<= 500", memory


def default_with_a_curve() -> Iterator[Result]:
    ratios = {}
    for kind, m in product(generate.BENCHMARK_KINDS, (500, 10_000)):
        plain = made(kind, m, 5)
        curved = plain.replace(cost=partial(smooth, plain.capacity, 2))
        default, core = medians(partial(pwt.solve, curved), partial(pwt.solve, curved, "core"))
        ratios[f"{kind}, {m} items"] = default / core
    yield "the default method / core, with a curve", "<= 1.5", ratios


def knapsacks() -> Iterator[Result]:
    few, many = (np.random.default_rng(0).integers(1, 1000, m) for m in (1000, 10_000))
    decided = {
        "fee by weight": pwt.Instance(
            [100], 0 * few, 2 * few, few, few.sum() // 2, few.sum() / 1000
        ),
        "weight + 100": pwt.Instance([100], 0 * many, many + 100, many, many.sum() // 2, 0),
    }
    times = {name: medians(partial(solve_all, [it], "core"))[0] for name, it in decided.items()}
    yield "core on decided solves, seconds", "<= 1", times
    near = {}
    for kind, m in (("b-s-corr", 9990), ("m-s-corr", 999)):
        usual, times = generate.instance(kind, m), {}
        for share in (1e-2, 1e-3, 1e-5, 0):
            cheap, name = (
                usual.replace(renting_rate=share * usual.renting_rate),
                f"rate x {share:g}",
            )
            times[name] = seconds(partial(solve_all, [cheap], "core", time_limit=60))
            near[f"{kind}, {name}"] = pwt.solve(cheap, gap=1e-4, progress=False).seconds
        yield f"core near rate 0, {kind}, {m} items, seconds", "", times
    yield "core near rate 0 with gap=1e-4, seconds", "<= 1", near


def papers_tables() -> Iterator[Result]:
    first, second = table("table1"), table("table2")
    solve_all(first[:1], "approx-mip")
    (core,) = medians(partial(solve_all, first + second, "core"))
    mip = seconds(partial(solve_all, first + second, "approx-mip", time_limit=60))
    yield "core, ms for all 54 rows", "", {"total": 1000 * core}
    yield "approx-mip (run once) / core, 54 rows", ">= 300", {"total": mip / core}

    for instance in first[:9]:
        assert np.isclose(
            instance.gain(kernels.dp(instance)), pwt.solve(instance, "dp").gain, rtol=1e-12
        )
    tasks = [partial(solve_all, first, method) for method in ("core", "dp")]
    core, dp, plain = medians(*tasks, lambda: [kernels.dp(i) for i in first], repeats=3)
    yield "dp, seconds for Table 1", "", {"total": dp}
    yield "dp / core, Table 1", ">= 100", {"total": dp / core}
    yield "kernels.dp / dp, Table 1", "<= 1.1", {"total": plain / dp}
    yield "dp on Table 1, MB", "<= 500", {"peak": process_mb(first, "dp")}
    yield "dp on the hardest row of Table 2, MB", "<= 1000", {"peak": process_mb(second[-1:], "dp")}


def fptas_against_dp() -> Iterator[Result]:
    correlated = [i for i in table("table2")[:25] if i.name.startswith("m-s-corr")]
    for name, title, instances in (
        ("table1", "Table 1", table("table1")),
        ("table2", "the seven smaller m-s-corr rows", correlated),
    ):
        epsilons = tables.EPSILONS[name]
        tasks = [partial(solve_all, instances, "fptas", epsilon=e) for e in epsilons]
        dp, *times = medians(partial(solve_all, instances, "dp"), *tasks, repeats=3)
        yield f"fptas / dp, {title}", "<= 1.1", {f"{e:g}": t / dp for e, t in zip(epsilons, times)}


def defeating_core(m: int) -> dict[str, pwt.Instance]:
    """Plain knapsacks with very large weights, which the profits follow closely."""
    w = np.random.default_rng(0).integers(1, 10**12, m)
    profits = {"w + sqrt(w)": w + np.sqrt(w), "w + 1e11": w + 1e11}
    return {name: pwt.Instance([1], 0 * w, p, w, w.sum() // 2, 0) for name, p in profits.items()}


def adaptive_fptas() -> Iterator[Result]:
    largest = [instance for instance in table("table2") if instance.n_items == 1000]
    speedups = {}
    for epsilon in (0.01, 0.1, 0.75):
        tasks = [
            partial(solve_all, largest, m, epsilon=epsilon) for m in ("fptas", "adaptive-fptas")
        ]
        papers, ours = medians(*tasks, repeats=5 if epsilon == 0.1 else 1)
        speedups[f"{epsilon:g}"] = papers / ours
    yield "fptas / adaptive-fptas, 1000 items, epsilon 0.1", ">= 15", {"0.1": speedups.pop("0.1")}
    yield "fptas / adaptive-fptas, 1000 items, by epsilon", "", speedups

    sizes, times = (1250, 2500, 5000, 10_000), {}
    for m in sizes:
        family = {kind: generate.instance(kind, m) for kind in ("large-uncorr", "m-s-corr")}
        for name, instance in (family | defeating_core(m)).items():
            task = partial(solve_all, [instance], "adaptive-fptas", epsilon=0.1)
            times.setdefault(name, []).append(medians(task, repeats=3)[0])
    powers = {name: np.polyfit(np.log(sizes), np.log(t), 1)[0] for name, t in times.items()}
    yield "adaptive-fptas, power of m that its time follows", "<= 2.2", powers
    yield "adaptive-fptas, seconds at 10000 items", "", {name: t[-1] for name, t in times.items()}


def complete_fronts() -> Iterator[Result]:
    pwt.find_front(datasets.towns(), complete=True)
    taken, memory = in_new_process(examples_front)
    yield "the complete front of example.ttp, seconds", "<= 60", {"7199 points": taken}
    yield "the complete front of example.ttp, MB", "<= 1000", {"peak": memory}


def examples_front() -> tuple[float, float]:
    instance = pwt.read(*(datasets.data_file(f"example.{end}") for end in ("ttp", "tour")))
    front = pwt.find_front(instance, complete=True, progress=False)
    assert front.complete
    return front.seconds, peak_mb()


def one_item(instance: pwt.Instance, seed: int, table: Any = None) -> Any:
    return np.arange(instance.n_items) == seed % instance.n_items


def studies() -> Iterator[Result]:
    """What `experiments.run` itself costs for a row that it saves."""

    def for_each_row(count: int, **options: Any) -> float:
        with tempfile.TemporaryDirectory() as folder:
            settings = {"path": Path(folder, "rows.csv"), "seeds": range(count), "progress": False}
            study = partial(experiments.run, [datasets.towns()], [(one_item, options)])
            return seconds(partial(study, **settings)) / count

    usual = median(for_each_row(100) for _ in range(5))
    large = {
        "10000 rows": for_each_row(10_000),
        "8 MB of options": for_each_row(1000, table=np.ones(10**6)),
    }
    yield "experiments.run, ms for a row", "", {"100 rows": 1000 * usual}
    yield "experiments.run, a row / one of 100", "<= 1.2", {k: t / usual for k, t in large.items()}


def reading_and_starting() -> Iterator[Result]:
    path = Path(str(distribution("ioh").locate_file("ioh/static/example_pwt")))
    path /= "pla33810_n338090_uncorr_10.ttp"
    tour = np.arange(33_810)
    ours, theirs = medians(lambda: pwt.read(path, tour), lambda: np.loadtxt(path, skiprows=33_821))
    yield "read / np.loadtxt, 338090 items", "<= 2", {"median": ours / theirs}

    file, tour_file = (str(datasets.data_file(f"example.{end}")) for end in ("ttp", "tour"))
    commands = ["-m", "pwtlib", "solve", file, "--tour", tour_file], ["-c", "import numba"]
    run = partial(subprocess.run, check=True, capture_output=True)
    ours, theirs = medians(*(partial(run, [sys.executable, *c]) for c in commands), repeats=7)
    yield "pwt solve / import numba, as processes", "<= 2", {"median": ours / theirs}


def interrupts() -> Iterator[Result]:
    hard, delays = generate.instance("m-s-corr", 1000, 5, renting_rate=0.01), {}
    subset_sum = defeating_core(1000)["w + sqrt(w)"]
    for method in ("core", "dp", "fptas", "bib", "exact-mip"):
        pwt.solve(table("table1")[0], method)
        options = {"epsilon": 0.001} if method == "fptas" else {}
        endless = subset_sum if method == "core" else hard
        delays[method] = interrupt_delay(partial(solve_all, [endless], method, **options), 2)
    yield "seconds to obey an interrupt", "<= 1", delays


SUITES = (
    core_at_scale, long_stretches, similar_weights, growth, curves, default_with_a_curve, knapsacks,
    papers_tables, fptas_against_dp, adaptive_fptas, complete_fronts, evaluator, marker,
    reading_and_starting, interrupts, sheets, studies, tours,
)  # fmt: skip


def main(words: list[str]) -> None:
    names = [word for word in words if word != "--record"]
    suites = {suite.__name__: suite for suite in SUITES}
    if unknown := [name for name in names if name not in suites]:
        sys.exit(f"no suite {unknown[0]!r}: choose from {', '.join(suites)}")
    saved: dict[str, Any] = {"command": "make bench", **experiments.machine(), "results": []}
    saved["instances"] = "stand-ins" if datasets.missing() else "published"
    print(f"{saved['hardware']}; {saved['software']}; tables on {saved['instances']} instances")
    print(f"{'':<54}{'least':>9}{'median':>9}{'most':>9}  target")
    for name in names or suites:
        for what, target, cases in suites[name]():
            values = list(cases.values())
            sign, _, bar = target.partition(" ")
            met = not target or all(
                v <= float(bar) if sign == "<=" else v >= float(bar) for v in values
            )
            figures = "".join(f"{pick(values):9.2f}" for pick in (min, median, max))
            print(f"{what:<54}{figures}  {target}{'' if met else '  MISSED'}", flush=True)
            rounded = {case: float(f"{value:.3g}") for case, value in cases.items()}
            saved["results"].append({"what": what, "target": target, "met": met, "cases": rounded})
    path = Path(__file__).with_name("results.json")
    if names and "--record" in words:
        new = [result | experiments.machine() for result in saved["results"]]
        saved = json.loads(path.read_text())
        saved["results"] = list({one["what"]: one for one in saved["results"] + new}.values())
    if not names or "--record" in words:
        write_text(path, json.dumps(saved, indent=1) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
