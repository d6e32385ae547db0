"""`pwt tour` and `pwt front`: choose the tour too."""

import json
import sys
from argparse import ArgumentParser, Namespace

from ..formats.solutions import STYLES, objectives_path, write_solutions
from ..formats.ttp import read_quietly
from ..solution import Solution
from ..touring import Front, Interrupted, find_front, find_tour
from . import common


def _search_arguments(parser: ArgumentParser) -> None:
    common.add_instance(parser)
    add = parser.add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="default: 10, or none with --steps")
    add("--memory-limit", type=float, metavar="MB", help="default: a quarter of the machine's")
    add("--steps", type=int, help="a budget that gives the same result every time")
    add("--seed", type=int, default=0, help="default: 0")
    add("--workers", type=int, default=1, help="cores to use; default: 1")
    common.add_json(parser)


def _tour_arguments(parser: ArgumentParser) -> None:
    _search_arguments(parser)
    common.add_solution_output(parser)


def _tour(args: Namespace) -> None:
    """Search for a good tour, and pack it exactly."""
    common.check_output(args.output, args.file, args.tour)
    instance = read_quietly(args.file, args.tour)
    try:
        best = find_tour(
            instance,
            args.time_limit,
            args.seed,
            steps=args.steps,
            workers=args.workers,
            memory_limit=common.memory_limit(args),
        )
    except Interrupted as interrupt:
        _report_tour(args, interrupt.solution)
        raise
    _report_tour(args, best)


def _report_tour(args: Namespace, best: Solution) -> None:
    common.report(args, best, tour=best.instance.tour.tolist(), tour_optimal=False)


def _front_arguments(parser: ArgumentParser) -> None:
    _search_arguments(parser)
    add = parser.add_argument
    add("--keep-tour", action="store_true", help="this route's supported points; no time limit")
    add("--complete", action="store_true", help="every Pareto point of this route; no time limit")
    add("--size", type=int, help="solutions to keep; default: 100, or all that are proven")
    add("--worst-time", type=float, metavar="TIME", help="of the hypervolume; default: the slowest")
    add("--drop-ends", action="store_true", help="let --size choose by hypervolume alone")
    add("--output", metavar="NAME.x", help="also write the solutions, and their scores to NAME.f")
    add("--style", choices=STYLES, default="bits", help="that file's layout")


def _front(args: Namespace) -> None:
    """Find the trade-off between time and profit."""
    if args.output:
        common.check_output(args.output, args.file, args.tour)
        common.check_output(objectives_path(args.output), args.file, args.tour)
        if objectives_path(args.output) is None:
            common.say("note: no .f file of scores is written, as --output does not end in .x")
    instance = read_quietly(args.file, args.tour, default_rate=0)
    if (args.keep_tour or args.complete) and args.tour is None and instance.metric is not None:
        common.say("note: no tour given, so the cities are visited in the file's order")
    try:
        front = find_front(
            instance,
            args.time_limit,
            args.seed,
            size=args.size,
            worst_time=args.worst_time,
            keep_tour=args.keep_tour,
            complete=args.complete,
            keep_ends=not args.drop_ends,
            steps=args.steps,
            workers=args.workers,
            memory_limit=common.memory_limit(args),
        )
    except Interrupted as interrupt:
        _report_front(args, interrupt.front)
        raise
    _report_front(args, front)


def _report_front(args: Namespace, front: Front) -> None:
    try:
        if args.json:
            _print_json(front)
        else:
            _print_text(args, front)
        sys.stdout.flush()
    finally:  # even after Ctrl-C, or if the reader of a pipe has gone
        if args.output:
            write_solutions(front, args.output, args.style)


def _print_text(args: Namespace, front: Front) -> None:
    print(f"{'time':>18} {'profit':>18}")
    for solution in front:
        print(f"{solution.time:18.4f} {solution.profit:18.4f}")
    reference = f"up to a time of {front.worst_time:.10g}, and down to a profit of 0"
    print(f"{len(front)} solutions, hypervolume {front.hypervolume():.10g} ({reference})")
    print(_verdict(args, front))


def _verdict(args: Namespace, front: Front) -> str:
    if front.stopped:
        all_supported = ", with every supported point" if front.exact and not args.size else ""
        return f"Stopped by the {front.stopped}: the front so far{all_supported}."
    if front.complete:
        return "Chosen from the complete front." if args.size else "This front is complete."
    if front.exact:
        return "Each is this route's best at some rate. --complete adds the points between them."
    return "The best front found: not proven."


def _print_json(front: Front) -> None:
    """One solution at a time, since the text of a large front is far larger than the front."""
    names = "worst_time", "exact", "complete", "stopped", "seconds"
    about = {"hypervolume": front.hypervolume()} | {name: getattr(front, name) for name in names}
    print(json.dumps(about).removesuffix("}") + ', "solutions": [', end="")
    for number, one in enumerate(front):
        tour = one.instance.tour.tolist()
        record = {"time": one.time, "profit": one.profit, "tour": tour, "items": one.items}
        print(", " if number else "", json.dumps(record), sep="", end="")
    print("]}")


COMMANDS = {
    "tour": common.Command(_tour_arguments, _tour),
    "front": common.Command(_front_arguments, _front),
}
