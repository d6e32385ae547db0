"""Run `find_front` on the competitions' instances, score the files that it writes, and resume.

The nine instances come with the package ioh. See docs/fronts.md.
"""

import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path

import pandas as pd
import thief
from evaluator import Benchmark, hypervolume

import pwtlib as pwt
from pwtlib import datasets, experiments
from pwtlib._support.text_files import read_text
from pwtlib.formats.ttp import read_quietly

COLUMNS = {
    "instance": str, "cities": int, "seed": int, "time_limit": float, "solutions": int,
    "hypervolume": float, "seconds": float, "key": str, "format": int,
}  # fmt: skip
PUBLISHED = pd.read_csv(datasets.data_file("fronts-published.csv"), index_col=0)


def short_name(name: str) -> str:
    """The map and the number of items, as the competitions name an instance."""
    return "_".join(name.split("_")[:2])


def search(name: str, text: str, seed: int, seconds: float, keep: str | None) -> tuple[object, ...]:
    """One row. Without published points, its own fastest, slowest and richest set the scale."""
    rules = PUBLISHED.loc[short_name(name)] if short_name(name) in PUBLISHED.index else None
    size, worst_time = (100, None) if rules is None else (rules.max_solutions, rules.nadir_time)
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "instance.ttp").write_text(text, "utf-8")
        instance = read_quietly(Path(scratch, "instance.ttp"))
        front = pwt.find_front(
            instance,
            seconds,
            seed,
            size=size,
            worst_time=worst_time,
            keep_ends=False,
            progress=False,
        )
        path = Path(keep or scratch, f"{name}-{seed}.x")
        path.parent.mkdir(parents=True, exist_ok=True)
        pwt.write_solutions(front, path)
        scores = Benchmark(text).score_file(path.read_text())
    if rules is None:
        ideal, nadir = (scores[0][0], scores[-1][1]), (scores[-1][0], 0)
    else:
        ideal, nadir = (rules.ideal_time, rules.ideal_profit), (rules.nadir_time, 0)
    volume = hypervolume(scores, ideal, nadir) if len(scores) > 1 else 0.0
    return name, instance.n_legs, seed, seconds, len(scores), volume, front.seconds


def study(
    files: Iterable[Path],
    output: Path,
    seeds: int = 1,
    seconds: float | None = None,
    keep: str | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """By default a run gets 60 s up to 1,000 cities, 150 s up to 10,000, and else 300 s."""
    jobs = []
    for file in map(Path, files):
        cities, text = read_quietly(file).n_legs, read_text(file)
        Benchmark(text)  # so that a file which it cannot score fails before any search
        limit = seconds or (60.0 if cities <= 1000 else 150.0 if cities <= 10_000 else 300.0)
        for seed in range(seeds):
            key = experiments.digest(["front", file.stem, text, seed, limit])
            jobs.append((key, file.stem, text, seed, limit, keep))
    return experiments.record(jobs, search, COLUMNS, output, executor)


def main(argv: list[str]) -> None:
    names = [name for name in thief.BEST if short_name(name) in PUBLISHED.index]
    rows = thief.run_command(argv, "benchmarks/fronts.py", __doc__, names, study)
    best = rows["instance"].map(short_name).map(PUBLISHED["best_hypervolume"])
    shown = rows[["instance", "seed", "hypervolume"]].assign(published=best)
    print(shown.to_string(index=False))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except pwt.InputError as error:
        sys.exit(str(error))
