"""`pwt generate`, `pwt fetch` and `pwt reproduce`."""

import argparse
import json
import shlex
from pathlib import Path
from typing import Any

from .. import InputError
from .. import write as write_instance
from ..files import read_text, write_text
from .common import command, limits


def register(commands: Any) -> None:
    add = command(commands, _generate)
    add("kind", help="uncorr, uncorr-s-w, b-s-corr, large-uncorr, large-uncorr-s-w or m-s-corr")
    add("output", help="the .ttp file to write; its tour is written beside it")
    add("--items", type=int, default=100, help="default: 100")
    add("--capacity-class", type=int, default=5, metavar="1..10", help="default: 5")
    add("--cities", type=int, help="default: 101, or one for every ten items")
    add("--seed", type=int, default=0, help="of the route; default: 0")
    add("--renting-rate", type=float, help="default: the greedy packing breaks even")
    add("--force", action="store_true", help="replace existing files")

    add = command(commands, _fetch)
    add("--url", help="a mirror of the files")

    add = command(commands, _reproduce, limits=True)
    add("table", choices=("table1", "table2"))
    add("--methods", default="core", help="names between commas, or all; default: core")
    add("--output", metavar="CSV", help="save rows as they finish, and resume from them")


def _generate(args: argparse.Namespace) -> None:
    """Write an instance of one of the paper's kinds, on a generated route."""
    from .. import generate

    tour = Path(args.output.removesuffix(".gz").removesuffix(".ttp") + ".tour")
    for path in (Path(args.output), tour):
        if path.exists() and not args.force:
            raise InputError(f"{path} exists: pass --force to replace it")
    route = {"cities": args.cities, "seed": args.seed, "renting_rate": args.renting_rate}
    instance = generate.instance(args.kind, args.items, args.capacity_class, **route)
    write_instance(instance, args.output, tour)
    print(f"Wrote {instance}")
    print("Next:", shlex.join(["pwt", "solve", args.output, "--tour", str(tour)]))


def _fetch(args: argparse.Namespace) -> None:
    """Download the published instances of Table 1 and their tour."""
    from .. import datasets

    paths = datasets.fetch(args.url)
    folders = ", ".join(sorted({str(path.parent) for path in paths}))
    print(f"The {len(paths)} published files are in {folders}")


def _reproduce(args: argparse.Namespace) -> int:
    """Solve one of the paper's tables, and compare with the printed optima."""
    from .. import datasets, experiments, tables

    methods = tables.methods(args.table, [name.strip() for name in args.methods.split(",")])
    instances = datasets.instances(args.table)
    note = Path(f"{args.output}".removesuffix(".csv") + ".json")
    if args.output and note.exists() and '"command": "pwt reproduce' not in read_text(note):
        raise InputError(f"{note} would be replaced by this run's description: pick another name")
    results = experiments.run(instances, methods, path=args.output, **limits(args))
    if args.output:
        about = {"command": shlex.join(["pwt", *args.argv])} | experiments.machine()
        write_text(note, json.dumps(about, indent=2) + "\n")

    rows = tables.compare(results, args.table)
    print(tables.optima(rows).reset_index().to_string(index=False))
    if rows["stopped"].any():
        print("* stopped by a limit: the best packing found, not proven optimal")
    for label, seconds in rows.groupby("label", sort=False)["seconds"].sum().items():
        print(f"{label}: {seconds:.3f} s in all")
    if len(cells := tables.differing(rows)):
        print(f"FPTAS ratios that differ from the printed ones:\n{cells.to_string()}")
    verdicts = rows.groupby(["m", "instance"])["agrees"].min()
    if verdicts.notna().any():
        print(f"{verdicts.sum()} of {verdicts.count()} published instances agree with the paper.")
    if stand_ins := verdicts.isna().sum():
        print(f"{stand_ins} rows are stand-ins, and not compared. `pwt fetch` gets the real ones.")
        _show_recorded(args.table)
    return int(not verdicts.all())


def _show_recorded(table: str) -> None:
    from .. import tables

    rows, about = tables.recorded(table)
    rows = rows[rows["method"] == "core"].assign(label="recorded")
    print(f"\nThe paper's optima, and ours as recorded on {about['date']} (not computed now):")
    print(tables.optima(rows).reset_index().to_string(index=False))
    print(f"{rows['agrees'].sum()} of {len(rows)} recorded optima agree with the paper.")
