"""`pwt evaluate` and `pwt plan`."""

import argparse
import json
from typing import Any

from .. import read_solution, solve
from .common import command, fields, limits


def register(commands: Any) -> None:
    add = command(commands, _evaluate, limits=True)
    add("file", help="a .ttp file")
    add("solution", help="a tour and a packing, in either competition format")
    add("--json", action="store_true", help="print JSON")


def _evaluate(args: argparse.Namespace) -> None:
    """Score a solution file against the best packing on its tour."""
    given = read_solution(args.file, args.solution)
    best = solve(given.instance, **limits(args))
    shortfall = max(0.0, best.gain - given.gain)
    if args.json:
        own = {name: getattr(given, name) for name in ("benefit", "gain", "weight", "items")}
        print(json.dumps(own | {"shortfall": shortfall, "best": fields(best)}))
        return
    share = f", {shortfall / best.gain:.4%} of the best gain" if best.gain > 0 else ""
    amount = f"{'' if best.optimal else 'at least '}{shortfall:.4f}"
    print(f"{given}\n{best}\nThe given packing falls short by {amount}{share}.")
