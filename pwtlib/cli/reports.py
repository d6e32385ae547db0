"""`pwt evaluate` and `pwt plan`."""

import argparse
import json
import os
import re
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from .. import InputError, read_sheets, read_solutions, solve, write_plan
from ..solution import printable
from .common import command, fields, limits


def register(commands: Any) -> None:
    add = command(commands, _evaluate, limits=True)
    add("file", help="a .ttp file")
    add("solution", help="one or more tours, each with its packing")
    add("--json", action="store_true", help="print JSON")

    add = command(commands, _plan, limits=True)
    add("stops", help="a CSV or .xlsx file: the stops in order, and the distance to the next")
    add("goods", nargs="?", help="likewise: good, stop, weight and fee; default: the same workbook")
    add("--capacity", type=float, required=True, help="in the unit of the weights")
    add("--rate", type=float, required=True, help="the price of a unit of --cost, or of time")
    add("--cost", type=curve, metavar="A,B,C", help="A + B t + C t^2 a distance, with t aboard")
    add("--v-min", type=float, default=0.1, help="without --cost, the speed when full: 0.1")
    add("--v-max", type=float, default=1.0, help="without --cost, the speed when empty: 1")
    add("--column", action="append", default=[], metavar="ROLE=NAME", help="as in weight=Masse")
    add("--decimal", metavar="MARK", help=". or , for a file that leaves it open")
    add("--encoding", help="of a file that is not Unicode, such as cp1251")
    add("--gap", type=float, metavar="SHARE", help="stop within this share of the best gain")
    add("--output", metavar="FILE", help="also save the plan, as .xlsx or CSV")
    add("--json", action="store_true", help="print JSON")


def curve(text: str) -> Any:
    """The polynomial with these coefficients, from the constant up."""
    return np.polynomial.Polynomial([float(number) for number in text.split(",")])


def _evaluate(args: argparse.Namespace) -> None:
    """Score each solution in a file against the best packing on its tour."""
    rows, names = list[dict[str, Any]](), ("time", "profit", "benefit")
    best_on = cache(lambda instance: solve(instance, **limits(args)))
    for given in read_solutions(args.file, args.solution):
        best = best_on(given.instance)
        short = max(0.0, best.gain - given.gain)
        own = {name: getattr(given, name) for name in (*names, "gain", "weight", "items")}
        rows.append(own | {"shortfall": short, "best": fields(best)})
    if args.json:
        print(json.dumps(rows if len(rows) > 1 else rows[0]))
        return
    print("solution", *(f"{name:>15}" for name in (*names, "shortfall")))
    for k, row in enumerate(rows, 1):
        cells = [f"{row[name]:15.4f}" for name in (*names, "shortfall")]
        print(f"{k:8}", *cells, *["or more"] * (not row["best"]["optimal"]))
    if len(rows) == 1:
        share = f", {short / best.gain:.4%} of the best gain" if best.gain > 0 else ""
        amount = f"{'' if best.optimal else 'at least '}{short:.4f}"
        print(f"{given}\n{best}\nThe given packing falls short by {amount}{share}.")


def _plan(args: argparse.Namespace) -> None:
    """Make a loading plan from a sheet of stops and a sheet of goods."""
    for name in (args.stops, args.goods or args.stops):
        path = re.sub(r"(?i)(\.xlsx)#.*", r"\1", name)
        with suppress(OSError):
            if args.output and os.path.samefile(path, args.output):
                raise InputError(f"--output would replace the input {args.output}")
    given = "capacity", "cost", "v_min", "v_max", "decimal", "encoding"
    options = {name: getattr(args, name) for name in given} | {"renting_rate": args.rate}
    columns = dict(pair.partition("=")[::2] for pair in args.column)
    truck = read_sheets(args.stops, args.goods, columns=columns, **options)
    rough = {} if args.gap is None else {"method": "core", "gap": args.gap}
    best = solve(truck, **limits(args) | rough)
    if args.json:
        tables = {by: best.to_frame(by).to_json(orient="records") for by in ("stop", "item")}
        print(json.dumps(fields(best) | {f"by_{k}": json.loads(v) for k, v in tables.items()}))
    else:
        for stop, load, leave, aboard, *_ in best.to_frame("stop").to_numpy():
            print(printable(f"{stop}: load {load or 'nothing'} ({aboard:.10g} aboard)"))
            print(f"    leave {printable(leave)}\n" * bool(leave), end="")
        cost, more = best.profit - best.benefit, best.gain_bound - best.gain
        print(f"Fees {best.profit:.2f} - driving {cost:.2f} = benefit {best.benefit:.4f}")
        doubt = f"Not proven best ({best.stopped or 'gap'}): a plan may earn up to {more:.4f} more."
        print("No plan earns more." if best.optimal else doubt)
    if args.output:
        write_plan(best, args.output)
