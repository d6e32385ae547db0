"""`pwt solve` and `pwt tour`."""

import argparse
import json
import os
import shlex
import warnings
from pathlib import Path
from typing import Any

from .. import METHODS, InputError, Solution, read, solve, write_solution
from ..formats.ttp import read_quietly
from ..touring import Interrupted, find_tour
from .common import command, fields, limits


def register(commands: Any) -> None:
    solving, touring = command(commands, _solve, limits=True), command(commands, _tour)
    for add in (solving, touring):
        add("file", help="a .ttp file")
        add("--tour", help="a tour file; without one, the cities start in the file's order")
        add("--output", metavar="FILE", help="also write a competition solution file")
        add("--json", action="store_true", help="print JSON")
    solving("--method", choices=METHODS, help="default: core")
    solving("--epsilon", type=float, help="for fptas; default: 0.1")
    solving("--gap", type=float, metavar="SHARE", help="stop this close to the best gain: 0.0001")
    touring("--time-limit", type=float, metavar="SECONDS", help="default: 10, or none with --steps")
    touring("--steps", type=int, help="a budget that gives the same result every time")
    touring("--seed", type=int, default=0, help="default: 0")
    touring("--workers", type=int, default=1, help="cores to use; default: 1")


def _solve(args: argparse.Namespace) -> None:
    """Find the best packing on a tour."""
    _check_output(args)
    own = {name: value for name in ("epsilon", "gap") if (value := vars(args)[name]) is not None}
    instance = read(args.file, args.tour)
    _report(args, solve(instance, args.method, **limits(args), **own))
    if args.tour is None and instance.metric is not None:
        warnings.warn(f"to search for a tour: pwt tour {shlex.quote(args.file)}", stacklevel=1)


def _tour(args: argparse.Namespace) -> None:
    """Search for a good tour, and pack it exactly."""
    _check_output(args)
    instance = read_quietly(args.file, args.tour)
    try:
        best = find_tour(
            instance, args.time_limit, args.seed, steps=args.steps, workers=args.workers
        )
    except Interrupted as interrupt:
        _report(args, interrupt.solution, tour=interrupt.solution.instance.tour.tolist())
        raise
    _report(args, best, tour=best.instance.tour.tolist())


def _check_output(args: argparse.Namespace) -> None:
    """Refuse before the work, so that none of it is lost."""
    if args.output:
        output = Path(args.output).resolve()
        if output in [Path(path).resolve() for path in (args.file, args.tour) if path]:
            raise InputError(f"--output would replace the input {args.output}")
        if output.is_dir() or not (output.exists() or os.access(output.parent, os.W_OK)):
            raise InputError(f"{args.output}: cannot be written: name a file in a writable folder")


def _report(args: argparse.Namespace, solution: Solution, **tour: list[int]) -> None:
    record = fields(solution) | tour | ({"tour_optimal": False} if tour else {})
    text = f"{solution}\n  {'seconds':<12} {solution.seconds:.4f}"
    try:
        print(json.dumps(record) if args.json else text, flush=True)
    finally:  # even if the reader of a pipe has gone
        if args.output:
            write_solution(solution, args.output)
