"""`pwt solve` and `pwt tour`."""

import argparse
import json
from pathlib import Path
from typing import Any

from .. import METHODS, InputError, read, solve, write_solution
from .common import command, fields, limits


def register(commands: Any) -> None:
    add = command(commands, _solve, limits=True)
    add("file", help="a .ttp file")
    add("--tour", help="a tour file; without one, the cities are visited in the file's order")
    add("--method", choices=METHODS, help="default: core")
    add("--epsilon", type=float, help="for fptas; default: 0.1")
    add("--output", metavar="FILE", help="also write a competition solution file")
    add("--json", action="store_true", help="print JSON")


def _solve(args: argparse.Namespace) -> None:
    """Find the best packing on a tour."""
    options = limits(args) | ({} if args.epsilon is None else {"epsilon": args.epsilon})
    inputs = [Path(path).resolve() for path in (args.file, args.tour) if path]
    if args.output and Path(args.output).resolve() in inputs:
        raise InputError(f"--output would replace the input {args.output}")
    solution = solve(read(args.file, args.tour), args.method, **options)
    text = f"{solution}\n  {'seconds':<12} {solution.seconds:.4f}"
    print(json.dumps(fields(solution)) if args.json else text)
    if args.output:
        write_solution(solution, args.output)
