"""The `pwt` command. Exit status: 0 done, 1 a failed download or reproduction, 2 bad input."""

import argparse
import json
import shlex
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from . import METHODS, InputError, Solution, __version__, read, read_solution, solve, write_solution
from . import write as write_instance
from .files import read_text, write_text

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    argv = list(sys.argv[1:] if argv is None else argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show
    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", UserWarning)
            args = _parser().parse_args(argv, argparse.Namespace(argv=argv))
            status = args.run(args) or 0
        for note in notes:
            _say(f"note: {note.message}")
        return status
    except InputError as error:
        _say(f"error: {error}")
        return 2
    except OSError as error:
        _say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return INTERRUPTED


def _say(message: str) -> None:
    print("pwt:", "".join(c if c.isprintable() else " " for c in message), file=sys.stderr)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pwt", description="Packing While Traveling.")
    parser.add_argument("--version", action="version", version=f"pwtlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Any, limits: bool = False) -> Any:
        sub = commands.add_parser(run.__name__[1:], help=run.__doc__, description=run.__doc__)
        sub.set_defaults(run=run)
        if limits:
            sub.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each solve")
            sub.add_argument("--memory-limit", type=float, metavar="MB", help="for each solve")
        return sub.add_argument

    add = command(_solve, limits=True)
    add("file", help="a .ttp file")
    add("--tour", help="a tour file; without one, the cities are visited in the file's order")
    add("--method", choices=METHODS, help="default: core")
    add("--epsilon", type=float, help="for fptas; default: 0.1")
    add("--output", metavar="FILE", help="also write a competition solution file")
    add("--json", action="store_true", help="print JSON")

    add = command(_evaluate, limits=True)
    add("file", help="a .ttp file")
    add("solution", help="a tour and a packing, in either competition format")
    add("--json", action="store_true", help="print JSON")

    add = command(_generate)
    add("kind", help="uncorr, uncorr-s-w, b-s-corr, large-uncorr, large-uncorr-s-w or m-s-corr")
    add("output", help="the .ttp file to write; its tour is written beside it")
    add("--items", type=int, default=100, help="default: 100")
    add("--capacity-class", type=int, default=5, metavar="1..10", help="default: 5")
    add("--cities", type=int, help="default: 101, or one for every ten items")
    add("--seed", type=int, default=0, help="of the route; default: 0")
    add("--renting-rate", type=float, help="default: the greedy packing breaks even")
    add("--force", action="store_true", help="replace existing files")

    add = command(_fetch)
    add("--url", help="a mirror of the files")

    add = command(_reproduce, limits=True)
    add("table", choices=("table1", "table2"))
    add("--methods", default="core", help="names between commas, or all; default: core")
    add("--output", metavar="CSV", help="save rows as they finish, and resume from them")
    return parser


def _limits(args: argparse.Namespace) -> dict[str, Any]:
    limits = {"time_limit": args.time_limit}
    limits["memory_limit"] = args.memory_limit and args.memory_limit * 1e6
    return {name: value for name, value in limits.items() if value is not None}


def _fields(solution: Solution) -> dict[str, Any]:
    names = "benefit", "gain", "upper_bound", "optimal", "weight", "items", "method", "stopped"
    return {name: getattr(solution, name) for name in (*names, "seconds")}


def _solve(args: argparse.Namespace) -> None:
    """Find the best packing on a tour."""
    options = _limits(args) | ({} if args.epsilon is None else {"epsilon": args.epsilon})
    inputs = [Path(path).resolve() for path in (args.file, args.tour) if path]
    if args.output and Path(args.output).resolve() in inputs:
        raise InputError(f"--output would replace the input {args.output}")
    solution = solve(read(args.file, args.tour), args.method, **options)
    text = f"{solution}\n  {'seconds':<12} {solution.seconds:.4f}"
    print(json.dumps(_fields(solution)) if args.json else text)
    if args.output:
        write_solution(solution, args.output)


def _evaluate(args: argparse.Namespace) -> None:
    """Score a solution file against the best packing on its tour."""
    given = read_solution(args.file, args.solution)
    best = solve(given.instance, **_limits(args))
    shortfall = max(0.0, best.gain - given.gain)
    if args.json:
        own = {name: getattr(given, name) for name in ("benefit", "gain", "weight", "items")}
        print(json.dumps(own | {"shortfall": shortfall, "best": _fields(best)}))
        return
    share = f", {shortfall / best.gain:.4%} of the best gain" if best.gain > 0 else ""
    amount = f"{'' if best.optimal else 'at least '}{shortfall:.4f}"
    print(f"{given}\n{best}\nThe given packing falls short by {amount}{share}.")


def _generate(args: argparse.Namespace) -> None:
    """Write an instance of one of the paper's kinds, on a generated route."""
    from . import generate

    tour = Path(args.output.removesuffix(".gz").removesuffix(".ttp") + ".tour")
    for path in (Path(args.output), tour):
        if path.exists() and not args.force:
            raise InputError(f"{path} exists: pass --force to replace it")
    route = {"cities": args.cities, "seed": args.seed, "renting_rate": args.renting_rate}
    instance = generate.instance(args.kind, args.items, args.capacity_class, **route)
    write_instance(instance, args.output, tour)
    print(
        f"Wrote {instance}\nNext: {shlex.join(['pwt', 'solve', args.output, '--tour', str(tour)])}"
    )


def _fetch(args: argparse.Namespace) -> None:
    """Download the published instances of Table 1 and their tour."""
    from . import datasets

    paths = datasets.fetch(args.url)
    folders = ", ".join(sorted({str(path.parent) for path in paths}))
    print(f"The {len(paths)} published files are in {folders}")


def _reproduce(args: argparse.Namespace) -> int:
    """Solve one of the paper's tables, and compare with the printed optima."""
    from . import datasets, experiments, tables

    methods = tables.methods(args.table, [name.strip() for name in args.methods.split(",")])
    instances = datasets.instances(args.table)
    note = Path(f"{args.output}".removesuffix(".csv") + ".json")
    if args.output and note.exists() and '"command": "pwt reproduce' not in read_text(note):
        raise InputError(f"{note} would be replaced by this run's description: pick another name")
    results = experiments.run(instances, methods, path=args.output, **_limits(args))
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
    return int(not verdicts.all())
