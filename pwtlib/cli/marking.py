"""`pwt check`: mark one submission, or those of a whole class."""

from __future__ import annotations

import importlib.util
import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._support import checks
from .._support.checks import InputError
from .._support.text_files import writing
from ..files import write_sheet
from ..solution import printable
from . import common

if TYPE_CHECKING:  # at run time they are imported late, since they load numba and pandas
    from ..marking.marks import Marks
    from ..marking.ranking import Ranking


def _check_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", help="a .ttp file, or a folder of them")
    add("files", nargs="+", metavar="FILE", help="NAME.x, with NAME.f beside it; or a folder")
    add("--output", metavar="FILE", help="also write a sheet of marks, as CSV or .xlsx")
    add("--plot", metavar="FILE", help="also draw the fronts, as .png, .svg or .pdf")
    add("--worst-time", type=float, metavar="TIME", help="of the hypervolume; default: the class's")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="for a best packing: 10")
    common.add_json(parser)


def _check(args: Namespace) -> int:
    """Mark files of solutions: find invalid rows and wrong claims, say why, and rank the files."""
    from ..marking.hand_ins import find_hand_ins
    from ..marking.marks import mark
    from ..marking.ranking import rank
    from ..marking.tasks import read_tasks

    _check_options(args)
    tasks = read_tasks(args.instance)
    everyone = [mark(hand_in, tasks, args.time_limit) for hand_in in find_hand_ins(args.files)]
    # An old sheet of marks is passed over, so it may be overwritten.
    work = [marks for marks in everyone if marks.status != "passed over"]
    inputs = [file for marks in work for file in (marks.file, marks.claims_file)]
    for output in (args.output, args.plot):
        common.check_output(output, *inputs, *(task.file for task in tasks))

    rankings = {}
    for task in tasks:
        if files := [marks for marks in everyone if marks.task is task]:
            rankings[task] = rank(task, files, args.worst_time)
    records = [_record(marks, marks.task and rankings[marks.task]) for marks in everyone]
    try:
        lines = [json.dumps(records)] if args.json else _report(everyone, [*rankings.values()])
        print("\n".join(lines if args.json else map(printable, lines)), flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:  # as for `> marks.json` on a full disk
        raise InputError(f"standard output: cannot be written: {error.strerror}") from None
    finally:  # even if the reader of a pipe has gone
        if rankings and args.output:
            _write_marks(everyone, records, args.output)
        if rankings and args.plot:
            from ..marking.plot import draw_fronts

            draw_fronts([*rankings.values()], args.plot)
    if not rankings:
        first = (work or everyone)[0]
        cause = first.findings[0].message if first.findings else f"{first.file}: {first.notes[-1]}"
        raise InputError(f"no file could be marked, so nothing was written. {cause}")
    return 1 if any(marks.findings for marks in everyone) else 0


def _check_options(args: Namespace) -> None:
    checks.number("--time-limit", args.time_limit, positive=True)
    if args.worst_time is not None:
        checks.number("--worst-time", args.worst_time)
    for output in (args.output, args.plot):
        common.check_output(output)
    if args.plot:
        if importlib.util.find_spec("matplotlib") is None:
            raise InputError("--plot needs Matplotlib: pip install matplotlib")
        from ..marking.plot import picture_format

        picture_format(args.plot)
        if args.output and os.path.realpath(args.output) == os.path.realpath(args.plot):
            raise InputError(f"--output and --plot would both write {args.plot}")


def _record(marks: Marks, ranking: Ranking | None) -> dict[str, object]:
    rules = marks.task and marks.task.rules
    return {
        "file": marks.file,
        "rows": [row._asdict() for row in marks.rows],
        "hypervolume": marks.hypervolume,
        "worst_time": ranking and ranking.worst_time,
        "best_published": rules and rules.best_hypervolume,
        "status": marks.status,
        "instance": marks.task and marks.task.name,
        "rank": marks.rank,
        "class_hypervolume": marks.class_hypervolume,
        "class_worst_time": ranking and ranking.class_worst_time,
        "claimed_hypervolume": marks.claimed_hypervolume,
        "claims_file": marks.claims_file,
        **(marks.single._asdict() if marks.single else {}),
        "findings": [finding._asdict() for finding in marks.findings],
        "notes": marks.notes,
    }


def _report(everyone: list[Marks], rankings: list[Ranking]) -> Iterator[str]:
    for task, files, worst_time, class_worst_time in rankings:
        ends = f"Hypervolumes end at a time of {worst_time:.10g} and a profit of 0."
        if task.rules:
            ends = "Hypervolumes are shares of the GECCO 2019 competition's box"
            ends += f" (the best published is {task.rules.best_hypervolume:.6f})."
        yield f"{task.name}, ranked by the class's area up to a time of {class_worst_time:.10g}"
        yield ends
        for marks in files:
            yield from _lines(marks)
        yield ""
    for marks in everyone:
        if marks.status == "passed over":
            yield f"{marks.file}: passed over: {marks.notes[0]}"
        elif marks.task is None:
            yield from _lines(marks)
    faulty = sum(bool(marks.findings) for marks in everyone)
    count = sum(marks.status != "passed over" for marks in everyone)
    yield f"Files with findings: {faulty} of {count}."


def _lines(marks: Marks) -> Iterator[str]:
    head = f"{marks.file}: {marks.status}"
    if marks.rows:
        valid = sum(row.valid for row in marks.rows)
        head = f"{marks.file}: {valid} of {len(marks.rows)} rows valid, "
        head += f"hypervolume {marks.hypervolume:.6f}, "
        head += f"class's area {marks.class_hypervolume:,.2f}, rank {marks.rank}"
    elif marks.claimed_hypervolume is not None:
        head += f", claimed hypervolume {marks.claimed_hypervolume:.6f}"
    yield head
    if single := marks.single:
        adds = f"{'' if single.best_packing_proven else 'at least '}{single.best_packing_adds:.4f}"
        yield f"  benefit {single.benefit:.4f}; the best packing on its tour adds {adds}"
    yield from (f"  {finding}" for finding in marks.findings)
    yield from (f"  note: {note}" for note in marks.notes)


def _write_marks(everyone: list[Marks], records: list[dict[str, object]], path: str) -> None:
    import pandas as pd

    sheet = pd.DataFrame(records)
    sheet["rows"] = [len(marks.rows) for marks in everyone]
    sheet.insert(2, "valid", [sum(row.valid for row in marks.rows) for marks in everyone])
    sheet["rank"] = [marks.rank or "" for marks in everyone]  # or pandas would write 1.0
    sheet["findings"] = [" ".join(map(str, marks.findings)) for marks in everyone]
    sheet["notes"] = ["; ".join(marks.notes) for marks in everyone]
    kinds = [" ".join(dict.fromkeys(one.kind for one in marks.findings)) for marks in everyone]
    sheet.insert(4, "kinds", kinds)
    sheet = sheet.map(lambda cell: printable(cell) if isinstance(cell, str) else cell)
    with writing(path):  # a workbook is put together in temporary files
        write_sheet(sheet, path, "marks")


COMMANDS = {"check": common.Command(_check_arguments, _check)}
