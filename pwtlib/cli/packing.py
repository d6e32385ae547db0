"""`pwt solve` and `pwt evaluate`: the best packing on a given tour."""

import json
import os
import warnings
from argparse import ArgumentParser, Namespace

from .._support import shell
from .._support.checks import InputError
from ..formats.number_lines import lines_in, read_body
from ..formats.solutions import read_and_rotate
from ..formats.ttp import read, read_quietly
from ..problem import Instance
from ..solution import Solution
from ..solvers import METHODS, solve
from . import common


def _solve_arguments(parser: ArgumentParser) -> None:
    common.add_instance(parser)
    parser.add_argument("--method", choices=METHODS, help="default: core")
    parser.add_argument("--epsilon", type=float, help="for either FPTAS; default: 0.1")
    common.add_gap(parser)
    common.add_limits(parser)
    common.add_solution_output(parser)
    common.add_json(parser)


def _solve(args: Namespace) -> None:
    """Find the best packing on a tour."""
    common.check_output(args.output, args.file, args.tour)
    instance = read(args.file, args.tour)
    common.report(args, solve(instance, args.method, **common.solve_options(args)))
    if args.tour is None and instance.metric is not None:
        warnings.warn(f"to search for a tour: pwt tour {shell.quote(args.file)}", stacklevel=1)


def _evaluate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a .ttp file")
    parser.add_argument("solution", help="one or more tours, each with its packing")
    common.add_limits(parser)
    common.add_json(parser)


def _evaluate(args: Namespace) -> None:
    """Score each solution in a file against the best packing on its tour."""
    best_on: dict[Instance, Solution] = {}
    pairs = []
    for given in _read_given(args):
        if given.instance not in best_on:
            best_on[given.instance] = solve(given.instance, **common.solve_options(args))
        pairs.append((given, best_on[given.instance]))
    if args.json:
        records = [_comparison(given, best) for given, best in pairs]
        print(json.dumps(records if len(records) > 1 else records[0]))
        return
    print("solution", *(f"{name:>15}" for name in ("time", "profit", "benefit", "shortfall")))
    for number, (given, best) in enumerate(pairs, 1):
        values = given.time, given.profit, given.benefit, _shortfall(given, best)
        cells = " ".join(f"{value:15.4f}" for value in values)
        print(f"{number:8} {cells}{'' if best.optimal else ' or more'}")
    if len(pairs) == 1:
        _print_comparison(*pairs[0])


def _read_given(args: Namespace) -> list[Solution]:
    instance = read_quietly(args.file)
    check = shell.join(["pwt", "check", args.file, args.solution])
    try:
        solutions, rotated = read_and_rotate(instance, args.solution)
    except InputError as error:
        if not _has_rows(args.solution, instance):
            raise
        raise InputError(f"{error}. To score the other rows too: {check}") from None
    if rotated:
        which = f"{len(rotated)} tour(s), as in line {rotated[0]}, do not start in city 1"
        warnings.warn(
            f"{which}, and were rotated. A competition refuses them: {check}", stacklevel=1
        )
    return solutions


def _has_rows(path: str, instance: Instance) -> bool:
    """Whether `pwt check` would find any. A pipe cannot be read again."""
    return os.path.isfile(path) and any(lines_in(read_body(path), instance.n_legs, False))


def _shortfall(given: Solution, best: Solution) -> float:
    return max(0.0, best.gain - given.gain)


def _comparison(given: Solution, best: Solution) -> dict[str, object]:
    names = "time", "profit", "benefit", "gain", "weight", "items"
    record = {name: getattr(given, name) for name in names}
    return record | {"shortfall": _shortfall(given, best), "best": common.fields(best)}


def _print_comparison(given: Solution, best: Solution) -> None:
    short = _shortfall(given, best)
    amount = f"{short:.4f}" if best.optimal else f"at least {short:.4f}"
    share = f", {short / best.gain:.4%} of the best gain" if best.gain > 0 else ""
    print(f"{given}\n{best}\nThe given packing falls short by {amount}{share}.")


COMMANDS = {
    "solve": common.Command(_solve_arguments, _solve),
    "evaluate": common.Command(_evaluate_arguments, _evaluate),
}
