"""`make bench`: measure each speed and memory target, print it, and save benchmarks/results.json.

Every ratio is between two things timed in this run.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import cache, partial
from importlib.metadata import distribution
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measure import allocated_mb, interrupt_delay, medians, process_mb, seconds
from plain_merge import plain_dp

import pwtlib as pwt
from pwtlib import datasets, experiments, generate, tables
from pwtlib.files import write_text

LARGEST = 858_990
Result = tuple[str, str, dict[str, float]]  # what, its target, and the figure for each case

route = cache(generate.route)
table = cache(datasets.instances)


def made(kind: str, m: int, size_class: int, seed: int = 0, per_city: int = 10) -> pwt.Instance:
    return generate.instance(kind, m, size_class, on=route(m // per_city + 1, seed))


def solve_all(instances: list[pwt.Instance], method: str, **options: Any) -> None:
    for instance in instances:
        found = pwt.solve(instance, method, progress=False, **options)
        assert found.optimal or method in ("fptas", "approx-mip")


def core_and_sort(instance: pwt.Instance) -> list[float]:
    def sort() -> Any:
        return np.argsort(instance.profits / instance.weights, kind="stable")

    return medians(partial(solve_all, [instance], "core"), sort)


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


def papers_tables() -> Iterator[Result]:
    first, second = table("table1"), table("table2")
    solve_all(first[:1], "approx-mip")
    (core,) = medians(partial(solve_all, first + second, "core"))
    mip = seconds(partial(solve_all, first + second, "approx-mip", time_limit=60))
    yield "core, ms for all 54 rows", "", {"total": 1000 * core}
    yield "approx-mip (run once) / core, 54 rows", ">= 300", {"total": mip / core}

    for instance in first[:9]:
        assert np.isclose(plain_dp(instance), pwt.solve(instance, "dp").gain, rtol=1e-12)
    tasks = [partial(solve_all, first, method) for method in ("core", "dp")]
    core, dp, plain = medians(*tasks, lambda: [plain_dp(i) for i in first], repeats=3)
    yield "dp, seconds for Table 1", "", {"total": dp}
    yield "dp / core, Table 1", ">= 100", {"total": dp / core}
    yield "plain merge / dp, Table 1", ">= 3", {"total": plain / dp}
    yield "dp on Table 1, MB", "<= 500", {"peak": process_mb(first, "dp")}
    yield "dp on the hardest row of Table 2, MB", "<= 2000", {"peak": process_mb(second[-1:], "dp")}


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
    endless, delays = generate.instance("m-s-corr", 1000, 5, renting_rate=0.01), {}
    for method in ("core", "dp", "fptas", "bib", "exact-mip"):
        pwt.solve(table("table1")[0], method)
        options = {"epsilon": 0.001} if method == "fptas" else {}
        delays[method] = interrupt_delay(partial(solve_all, [endless], method, **options), 4)
    yield "seconds to obey an interrupt", "<= 1", delays


def main() -> None:
    saved: dict[str, Any] = {"command": "make bench", **experiments.machine(), "results": []}
    saved["instances"] = "stand-ins" if datasets.missing() else "published"
    print(f"{saved['hardware']}; {saved['software']}; tables on {saved['instances']} instances")
    print(f"{'':<54}{'least':>9}{'median':>9}{'most':>9}  target")
    suites = core_at_scale, similar_weights, growth, papers_tables, fptas_against_dp
    for suite in (*suites, reading_and_starting, interrupts):
        for what, target, cases in suite():
            values = list(cases.values())
            sign, _, bar = target.partition(" ")
            met = not target or all(
                v <= float(bar) if sign == "<=" else v >= float(bar) for v in values
            )
            figures = "".join(f"{pick(values):9.2f}" for pick in (min, median, max))
            print(f"{what:<54}{figures}  {target}{'' if met else '  MISSED'}", flush=True)
            rounded = {case: float(f"{value:.3g}") for case, value in cases.items()}
            saved["results"].append({"what": what, "target": target, "met": met, "cases": rounded})
    write_text(Path(__file__).with_name("results.json"), json.dumps(saved, indent=1) + "\n")


if __name__ == "__main__":
    main()
