"""`pwt plan`: from two sheets to a loading plan."""

import json
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .._support.checks import InputError
from ..solution import Solution, printable
from ..solvers import solve
from . import common

if TYPE_CHECKING:
    from ..planning import Report


def curve(text: str) -> np.polynomial.Polynomial:
    """The polynomial with these coefficients, from the constant up."""
    return np.polynomial.Polynomial([float(number) for number in text.split(",")])


def _plan_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("stops", help="a CSV or .xlsx file: the stops in order, and the distance to the next")
    add("goods", nargs="?", help="likewise: good, stop, weight, fee; default: the same workbook")
    add("--capacity", type=float, required=True, help="in the unit of the weights")
    add("--rate", type=float, required=True, help="the price of a unit of --cost, or of time")
    add("--cost", type=curve, metavar="A,B,C", help="A + B t + C t^2 a distance, with t aboard")
    add("--v-min", type=float, default=0.1, help="without --cost, the speed when full: 0.1")
    add("--v-max", type=float, default=1.0, help="without --cost, the speed when empty: 1")
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="as in weight=Masse. The roles are stop, pickup, item, count; distance, "
        "distance_to_next, distance_from_previous, distance_from_start, distance_to_end; "
        "weight, weight_total, weight_each; profit, profit_total, profit_each, profit_per_weight",
    )
    add_name = partial(add, action="append", default=[], metavar="NAME")
    add_name("--ignore", help="a column that has no bearing on the plan")
    add_name("--keep", help="a stop or a good that only looks like a total")
    add("--decimal", metavar="MARK", help=". or , for a file that leaves it open")
    add("--encoding", help="of a file that is not Unicode, such as cp1251")
    add("--output", metavar="FILE", help="also save the plan, as .xlsx or CSV")
    common.add_gap(parser)
    common.add_limits(parser)
    common.add_json(parser)


def _plan(args: Namespace) -> None:
    """Make a loading plan from a sheet of stops and a sheet of goods."""
    from ..planning import write_plan  # late, so that the other commands start sooner
    from ..planning.instance import Options, Vehicle, read

    common.check_output(args.output, args.stops, args.goods)
    columns = _columns(args.column)
    vehicle = Vehicle(renting_rate=args.rate, cost=args.cost, v_min=args.v_min, v_max=args.v_max)
    said = columns, args.ignore, args.keep, args.decimal, args.encoding
    about = Options(*said, in_shell=True, flags_for_unit=partial(_flags_for_unit, args))
    truck, report = read(args.stops, args.goods, args.capacity, about, vehicle)
    options = common.solve_options(args)
    for line in str(report).split("\n"):
        common.say(line)
    best = solve(truck, **options)
    if args.cost is not None and not best.items:
        litres = f"{args.cost(0):.4g} when empty and {args.cost(args.capacity):.4g} when full"
        common.say(f"no good is loaded: --cost gives {litres}: is it for the unit of the weights?")
    try:
        if args.json:
            _print_json(best, report)
        else:
            _print_plan(best)
    finally:  # even if the reader of a pipe has gone
        if args.output:
            write_plan(best, args.output)


def _flags_for_unit(args: Namespace, units_a_tonne: float) -> str:
    """The options that depend on the unit of weight, converted from tonnes."""
    capacity = f"--capacity {units_a_tonne * args.capacity:.12g}"
    if args.cost is None:
        return capacity
    coefficients = [
        f"{one / units_a_tonne**power:.12g}" for power, one in enumerate(args.cost.coef)
    ]
    return f"{capacity} --cost {','.join(coefficients)}"


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        role, _, title = pair.partition("=")
        if columns.setdefault(role, title) != title:
            hint = ": name the goods' own with --column pickup=NAME" if role == "stop" else ""
            raise InputError(f"--column {role} is given twice{hint}")
    return columns


def _print_json(best: Solution, report: "Report") -> None:
    record = common.fields(best)
    for by in ("stop", "item"):
        table = best.to_frame(by).to_json(orient="records", date_format="iso")
        record[f"by_{by}"] = json.loads(table)
    print(json.dumps(record | {"report": report.to_dict()}))


def _print_plan(best: Solution) -> None:
    for stop, load, leave, aboard, distance, *_ in best.to_frame("stop").to_numpy():
        loading = f"load {load or 'nothing'} ({aboard:.10g} aboard)"
        print(printable(f"{stop}: {loading}, then drive {distance:.10g}"))
        if leave:
            print(f"    leave {printable(leave)}")
    cost = best.profit - best.benefit
    print(f"Fees {best.profit:.2f} - driving {cost:.2f} = benefit {best.benefit:.4f}")
    if best.optimal:
        print("No plan earns more.")
    else:
        more = best.gain_bound - best.gain
        print(f"Not proven best ({best.stopped or 'gap'}): a plan may earn up to {more:.4f} more.")


COMMANDS = {"plan": common.Command(_plan_arguments, _plan)}
