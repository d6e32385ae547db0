"""`pwt generate`, `fetch` and `reproduce`: the paper's instances and tables.

Their modules load numba or pandas, so each command imports its own.
"""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from .._support import shell
from .._support.checks import InputError
from .._support.text_files import check_writable, is_stream, read_text, write_text
from ..formats.ttp import write
from . import common

if TYPE_CHECKING:
    import pandas as pd


def _generate_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", help="uncorr, uncorr-s-w, large-uncorr, large-uncorr-s-w, b-s-corr, m-s-corr")
    add("output", help="the .ttp file to write; its tour is written beside it")
    add("--items", type=int, default=100, help="default: 100")
    add("--capacity-class", type=int, default=5, metavar="1..10", help="default: 5")
    add("--cities", type=int, help="default: 101, or one for every ten items")
    add("--seed", type=int, default=0, help="of the route; default: 0")
    add("--renting-rate", type=float, help="default: the greedy packing breaks even")
    add("--force", action="store_true", help="replace existing files")


def _generate(args: Namespace) -> None:
    """Write an instance of one of the paper's kinds, on a generated route."""
    from .. import generate

    tour = args.output.removesuffix(".gz").removesuffix(".ttp") + ".tour"
    for path in (args.output, tour):
        if os.path.exists(path) and not args.force:
            raise InputError(f"{path} exists: pass --force to replace it")
        check_writable(path)
    instance = generate.instance(
        args.kind,
        args.items,
        args.capacity_class,
        cities=args.cities,
        seed=args.seed,
        renting_rate=args.renting_rate,
    )
    write(instance, args.output, tour)
    print(f"Wrote {instance}")
    print("Next:", shell.join(["pwt", "solve", args.output, "--tour", tour]))


def _fetch_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--url", help="a mirror of the files")


def _fetch(args: Namespace) -> None:
    """Download the published instances of Table 1 and their tour."""
    from .. import datasets

    paths = datasets.fetch(args.url)
    folders = ", ".join(sorted({str(path.parent) for path in paths}))
    print(f"The {len(paths)} published files are in {folders}")


def _reproduce_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("table", choices=("table1", "table2"))
    add("--methods", default="core", help="names between commas, or all; default: core")
    add("--output", metavar="CSV", help="save rows as they finish, and resume from them")
    common.add_limits(parser)


def _reproduce(args: Namespace) -> int:
    """Solve one of the paper's tables, and print it whole with our results beside the paper's."""
    from .. import experiments, tables

    description = _description_file(args.output)
    methods = [name.strip() for name in args.methods.split(",")]
    table = tables.reproduce(args.table, methods, path=args.output, **common.solve_options(args))
    if description is not None:
        about = {"command": shell.join(["pwt", *args.argv])} | experiments.machine()
        write_text(description, json.dumps(about, indent=2) + "\n")
    elif args.output and sys.stdout.seekable():
        sys.stdout.seek(0, os.SEEK_END)  # past the rows, if /dev/stdout led them to the same file
    return _print_table(table.rows)


def _print_table(rows: pd.DataFrame) -> int:
    """Returns 1 if a printed optimum lies outside what a run has proven."""
    from ..tables import display

    print(display.VALUES, "Where they differ, the paper's comes first.")
    print(display.values_as_text(rows, "{paper} / {ours}").to_string(sparsify=False))
    print(f"\n{display.TIMES}")
    print(display.times_as_text(rows).to_string(sparsify=False))
    verdicts = rows[rows["source"] != "recorded"].groupby(["m", "instance"])["agrees"].min()
    if verdicts.count():
        print(f"\n{verdicts.sum()} of {len(verdicts)} published instances agree with the paper.")
    return 0 if verdicts.all() else 1


def _description_file(output: str | None) -> Path | None:
    """Where the command and the machine go, beside the rows. Both files must be writable."""
    if not output or is_stream(output):
        return None
    path = Path(output.removesuffix(".csv") + ".json")
    check_writable(output)
    check_writable(path)
    if path.exists() and '"command": "pwt reproduce' not in read_text(path):
        raise InputError(f"{path} would be replaced by this run's description: pick another name")
    return path


COMMANDS = {
    "generate": common.Command(_generate_arguments, _generate),
    "fetch": common.Command(_fetch_arguments, _fetch),
    "reproduce": common.Command(_reproduce_arguments, _reproduce),
}
