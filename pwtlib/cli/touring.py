"""`pwt tour`: choose the tour too."""

from argparse import ArgumentParser, Namespace

from ..formats.ttp import read_quietly
from ..solution import Solution
from ..touring import Interrupted, find_tour
from . import common


def _tour_arguments(parser: ArgumentParser) -> None:
    common.add_instance(parser)
    add = parser.add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="default: 10, or none with --steps")
    add("--steps", type=int, help="a budget that gives the same result every time")
    add("--seed", type=int, default=0, help="default: 0")
    add("--workers", type=int, default=1, help="cores to use; default: 1")
    common.add_solution_output(parser)
    common.add_json(parser)


def _tour(args: Namespace) -> None:
    """Search for a good tour, and pack it exactly."""
    common.check_output(args.output, args.file, args.tour)
    instance = read_quietly(args.file, args.tour)
    try:
        best = find_tour(
            instance, args.time_limit, args.seed, steps=args.steps, workers=args.workers
        )
    except Interrupted as interrupt:
        _report_tour(args, interrupt.solution)
        raise
    _report_tour(args, best)


def _report_tour(args: Namespace, best: Solution) -> None:
    common.report(args, best, tour=best.instance.tour.tolist(), tour_optimal=False)


COMMANDS = {"tour": common.Command(_tour_arguments, _tour)}
