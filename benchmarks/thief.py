"""Run `find_tour` on the published travelling thief instances, and resume where it stopped.

The instances are looked for in $PWT_DATA/thief, and among those that the package ioh ships.
See docs/tours.md.
"""

import argparse
import json
import os
import pkgutil
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import nullcontext
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import pandas as pd

import pwtlib as pwt
from pwtlib import datasets, experiments
from pwtlib._support import shell
from pwtlib._support.text_files import check_writable, write_text
from pwtlib.formats.ttp import read_quietly

COLUMNS: dict[str, Any] = {
    "instance": str, "cities": int, "seed": int, "time_limit": float, "benefit": float,
    "length": float, "packing_proven": bool, "steps": int, "seconds": float,
    "key": str, "format": int,
}  # fmt: skip
BEST = pd.read_csv(datasets.data_file("thief-published.csv"), index_col=0)["best_known"].to_dict()
ROUNDED = 0.5  # most published values are whole numbers, so a smaller lead is no lead


def find(name: str) -> Path:
    shipped = Path(str(distribution("ioh").locate_file("ioh/static/example_pwt")))
    for folder in (Path(os.environ.get("PWT_DATA", ""), "thief"), shipped):
        if (folder / f"{name}.ttp").exists():
            return folder / f"{name}.ttp"
    sys.exit(f"{name}.ttp is neither in $PWT_DATA/thief nor in ioh")


def search(instance: pwt.Instance, seed: int, seconds: float, keep: str | None) -> tuple[Any, ...]:
    """One row. A solution above the best known is also saved, in the folder `keep`."""
    best = pwt.find_tour(instance, seconds, seed, progress=False)
    if keep and best.benefit > BEST.get(instance.name, float("inf")) + ROUNDED:
        Path(keep).mkdir(parents=True, exist_ok=True)
        pwt.write_solution(best, Path(keep, f"{instance.name}-{seed}.txt.gz"), "bits")
    outcome = best.benefit, best.instance.distances.sum(), best.optimal, best.details["steps"]
    return instance.name, instance.n_legs, seed, seconds, *outcome, best.seconds


def study(
    files: Iterable[Path],
    output: Path,
    seeds: int = 1,
    seconds: float | None = None,
    keep: str | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """A row for each file and seed. By default a run gets 60 s up to 1,000 cities, else 300."""
    jobs = []
    for file in files:
        instance = read_quietly(file).replace(name=Path(file).stem)
        limit = seconds or (60.0 if instance.n_legs <= 1000 else 300.0)
        data = experiments.fingerprint(instance), instance.coordinates
        for seed in range(seeds):
            jobs.append((experiments.digest([*data, seed, limit]), instance, seed, limit, keep))
    return experiments.record(jobs, search, COLUMNS, output, executor)


def run_command(
    argv: list[str], script: str, about: str, names: Iterable[str], study: Callable[..., Any]
) -> pd.DataFrame:
    """The command line of a study. `names` are its instances, unless files are given."""
    parser = argparse.ArgumentParser(description=about)
    add = parser.add_argument
    add("output", type=Path, help="the CSV file to fill or resume")
    add("files", type=Path, nargs="*", help="default: those with published results")
    add("--seeds", type=int, default=1, help="runs for each instance, from seed 0; default: 1")
    add("--seconds", type=float, help="for each run; default: from 60 up, by the number of cities")
    add("--keep", metavar="FOLDER", help="save the fronts, or the tours above the best known")
    add("--executor", metavar="MODULE:NAME", help="call this to get a concurrent.futures executor")
    args = parser.parse_args(argv)
    note = args.output.with_suffix(".json")
    if note.exists() and script not in note.read_text("utf-8"):
        sys.exit(f"{note} would be replaced by this run's description: pick another name")
    check_writable(args.output)
    files = args.files or [find(name) for name in names]
    command = {"command": shell.join(["python", script, *argv])}
    write_text(note, json.dumps(command | experiments.machine(), indent=2) + "\n")
    with pkgutil.resolve_name(args.executor)() if args.executor else nullcontext() as executor:
        return study(files, args.output, args.seeds, args.seconds, args.keep, executor)


def main(argv: list[str]) -> None:
    rows = run_command(argv, "benchmarks/thief.py", __doc__, BEST, study)
    rows["% of best known"] = (100 * rows["benefit"] / rows["instance"].map(BEST)).round(2)
    print(rows[["instance", "seed", "benefit", "% of best known"]].to_string(index=False))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except pwt.InputError as error:
        sys.exit(str(error))
