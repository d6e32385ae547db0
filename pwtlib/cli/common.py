"""Arguments and output that several commands share."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypedDict

from .._support.checks import InputError
from .._support.text_files import check_writable
from ..formats.solutions import STYLES, write_solution
from ..solution import Solution, printable


class Command(NamedTuple):
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int | None]  # its docstring is the command's help


class SolveOptions(TypedDict, total=False):
    time_limit: float
    memory_limit: float | None
    epsilon: float
    gap: float


def say(message: str) -> None:
    print("pwt:", printable(message), file=sys.stderr)


def add_limits(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each solve")
    parser.add_argument("--memory-limit", type=float, metavar="MB", help="for each solve")


def add_gap(parser: ArgumentParser) -> None:
    about = "stop this close to the best gain, as in 0.0001"
    parser.add_argument("--gap", type=float, metavar="SHARE", help=about)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_instance(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a .ttp file")
    parser.add_argument("--tour", help="a tour or solution file; default: the file's order")


def add_solution_output(parser: ArgumentParser) -> None:
    parser.add_argument("--output", metavar="FILE", help="also write a solution file")
    parser.add_argument("--style", choices=STYLES, default="brackets", help="that file's layout")


def memory_limit(args: Namespace) -> float | None:
    """In bytes."""
    return None if args.memory_limit is None else float(args.memory_limit) * 1e6


def solve_options(args: Namespace) -> SolveOptions:
    """Those options of `solve` that were given."""
    options = SolveOptions()
    if args.memory_limit is not None:
        options["memory_limit"] = memory_limit(args)
    for name in ("time_limit", "epsilon", "gap"):
        if getattr(args, name, None) is not None:
            options[name] = getattr(args, name)
    return options


def check_output(output: str | None, *inputs: str | None) -> None:
    """Refuse before the work, so that none of it is lost."""
    if not output:
        return
    from ..planning.sheet import split_sheet_name  # late, as it loads the whole sheet reader

    for name in filter(None, inputs):
        with suppress(OSError):  # one of the two does not exist
            if os.path.samefile(split_sheet_name(name)[0], output):
                raise InputError(f"--output would replace the input {output}")
    check_writable(output)


def fields(solution: Solution) -> dict[str, object]:
    """What the JSON says of a solution."""
    names = "benefit", "gain", "upper_bound", "optimal", "weight", "items", "method", "stopped"
    return {name: getattr(solution, name) for name in (*names, "seconds")}


def report(args: Namespace, solution: Solution, **more_fields: object) -> None:
    """Print a solution, and write it to `--output`."""
    text = f"{solution}\n  {'seconds':<12} {solution.seconds:.4f}"
    try:
        print(json.dumps(fields(solution) | more_fields) if args.json else text, flush=True)
    finally:  # even if the reader of a pipe has gone
        if args.output:
            write_solution(solution, args.output, args.style)
