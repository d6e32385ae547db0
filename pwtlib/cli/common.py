"""What the commands share."""

import argparse
from typing import Any

from .. import Solution


def command(commands: Any, run: Any, limits: bool = False) -> Any:
    """Add a command, named and described after `run`. Returns its `add_argument`."""
    sub = commands.add_parser(run.__name__[1:], help=run.__doc__, description=run.__doc__)
    sub.set_defaults(run=run)
    if limits:
        sub.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each solve")
        sub.add_argument("--memory-limit", type=float, metavar="MB", help="for each solve")
    return sub.add_argument


def limits(args: argparse.Namespace) -> dict[str, Any]:
    limits = {"time_limit": args.time_limit}
    limits["memory_limit"] = args.memory_limit and args.memory_limit * 1e6
    return {name: value for name, value in limits.items() if value is not None}


def fields(solution: Solution) -> dict[str, Any]:
    names = "benefit", "gain", "upper_bound", "optimal", "weight", "items", "method", "stopped"
    return {name: getattr(solution, name) for name in (*names, "seconds")}
