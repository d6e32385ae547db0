"""`pwt tour` and `pwt front`: choose the tour too."""

import json
from argparse import ArgumentParser, Namespace

from ..formats import write_solutions
from ..formats.solutions import STYLES, objectives_path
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
    add(
        "--keep-tour",
        action="store_true",
        help="this route's front, exactly; no default time limit",
    )
    add("--size", type=int, help="solutions to keep; default: 100, or all on a fixed route")
    add("--worst-time", type=float, metavar="TIME", help="of the hypervolume; default: the slowest")
    add("--output", metavar="NAME.x", help="also write the solutions, and their scores to NAME.f")
    add("--style", choices=STYLES, default="bits", help="that file's layout")


def _front(args: Namespace) -> None:
    """Find the trade-off between time and profit."""
    if args.output:
        common.check_output(args.output, args.file, args.tour)
        common.check_output(objectives_path(args.output), args.file, args.tour)
    instance = read_quietly(args.file, args.tour)
    if args.keep_tour and args.tour is None and instance.metric is not None:
        common.say("note: no tour given, so the cities are visited in the file's order")
    try:
        front = find_front(
            instance,
            args.time_limit,
            args.seed,
            size=args.size,
            worst_time=args.worst_time,
            keep_tour=args.keep_tour,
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
        print(_front_as_json(args, front) if args.json else _front_as_text(args, front), flush=True)
    finally:  # even if the reader of a pipe has gone
        if args.output:
            write_solutions(front, args.output, args.style)


def _front_as_text(args: Namespace, front: Front) -> str:
    lines = [f"{'time':>18} {'profit':>18}"]
    lines += [f"{solution.time:18.4f} {solution.profit:18.4f}" for solution in front]
    lines.append(f"{len(front)} solutions, hypervolume {front.hypervolume(args.worst_time):.10g}")
    if front.exact:
        lines.append("Each is this route's best at some rate. Points between them may be missing.")
    elif front.stopped:
        lines.append(f"Stopped by the {front.stopped}: the front so far.")
    else:
        lines.append("The best front found: not proven.")
    return "\n".join(lines)


def _front_as_json(args: Namespace, front: Front) -> str:
    solutions = [
        {"time": s.time, "profit": s.profit, "tour": s.instance.tour.tolist(), "items": s.items}
        for s in front
    ]
    about = {"exact": front.exact, "stopped": front.stopped, "seconds": front.seconds}
    hypervolume = front.hypervolume(args.worst_time)
    return json.dumps({"hypervolume": hypervolume, **about, "solutions": solutions})


COMMANDS = {
    "tour": common.Command(_tour_arguments, _tour),
    "front": common.Command(_front_arguments, _front),
}
