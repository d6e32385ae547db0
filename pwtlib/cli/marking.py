"""`pwt check`: mark one submission, or those of a whole class."""

from __future__ import annotations

import importlib.util
import json
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from .._support import checks
from .._support.checks import InputError
from ..files import write_sheet
from ..formats.solutions import objectives_path
from ..formats.ttp import read_quietly
from ..solution import printable
from . import common

if TYPE_CHECKING:  # at run time it is imported late, since it loads numba and pandas
    from ..marking.marks import Marker, Marks


def _check_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", help="a .ttp file")
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="NAME.x, with NAME.f beside it; or a folder of them",
    )
    add("--output", metavar="FILE", help="also write a sheet of marks, as CSV or .xlsx")
    add("--plot", metavar="FILE", help="also draw the fronts, as .png, .svg or .pdf")
    add("--worst-time", type=float, metavar="TIME", help="of the hypervolume; default: the class's")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="for a best packing: 10")
    common.add_json(parser)


def _check(args: Namespace) -> int:
    """Mark files of solutions: find invalid rows and wrong claims, and say why."""
    files = _submissions(args.files)
    _check_outputs(args, files)
    marker = _marker(args)
    everyone = [marker.mark(file) for file in files]
    worst_time = marker.measure(everyone, args.worst_time)
    records = [_record(marks, marker, worst_time) for marks in everyone]
    try:
        if args.json:
            print(json.dumps(records), flush=True)
        else:
            _print_marks(everyone, marker, worst_time)
    finally:  # even if the reader of a pipe has gone
        if args.output:
            _write_marks(everyone, records, args.output)
        if args.plot:
            from ..marking.plot import draw_fronts

            draw_fronts(everyone, worst_time, args.plot)
    if not any(marks.rows for marks in everyone):
        common.say(f"error: no file could be read. {everyone[0].findings[0].message}")
        return 2
    return 1 if any(marks.findings for marks in everyone) else 0


def _submissions(names: list[str]) -> list[str]:
    """A folder stands for the .x files in and below it. A .f file belongs to its .x file."""
    files = []
    for name in names:
        inside = sorted(map(str, Path(name).rglob("*.x"))) if os.path.isdir(name) else []
        files += inside or [name]
    claims = set(map(objectives_path, files))
    return [file for file in dict.fromkeys(files) if file not in claims]


def _check_outputs(args: Namespace, files: list[str]) -> None:
    for output in (args.output, args.plot):
        common.check_output(output, args.instance, *files, *map(objectives_path, files))
    if args.plot:
        if importlib.util.find_spec("matplotlib") is None:
            raise InputError("--plot needs Matplotlib: pip install matplotlib")
        from ..marking.plot import picture_format

        picture_format(args.plot)


def _marker(args: Namespace) -> Marker:
    from ..marking.competition import rules_for
    from ..marking.marks import Marker

    try:
        instance, has_rate = read_quietly(args.instance), True
    except InputError:  # a front needs no renting rate. Any other fault is raised again here
        instance, has_rate = read_quietly(args.instance, default_rate=0), False
    rules = rules_for(instance)
    if args.worst_time is not None:
        checks.number("--worst-time", args.worst_time)
        if rules:
            raise InputError(f"the competition fixes the worst time of {rules.name}: leave it out")
    time_limit = checks.number("--time-limit", args.time_limit, positive=True)
    return Marker(instance, rules, has_rate, time_limit)


def _record(marks: Marks, marker: Marker, worst_time: float) -> dict[str, object]:
    return {
        "file": marks.file,
        "rows": [row._asdict() for row in marks.rows],
        "hypervolume": marks.hypervolume,
        "worst_time": worst_time,
        "best_published": marker.rules.best_hypervolume if marker.rules else None,
        **(marks.single._asdict() if marks.single else {}),
        "findings": [finding._asdict() for finding in marks.findings],
        "notes": marks.notes,
    }


def _print_marks(everyone: list[Marks], marker: Marker, worst_time: float) -> None:
    for marks in everyone:
        for line in _lines(marks, marker):
            print(printable(line))
    if marker.rules:
        print(
            f"Hypervolumes are shares of the GECCO 2019 competition's box for {marker.rules.name}."
        )
    else:
        print(f"Hypervolumes end at a time of {worst_time:.10g} and a profit of 0.")
    faulty = sum(bool(marks.findings) for marks in everyone)
    print(f"Files with findings: {faulty} of {len(everyone)}.", flush=True)


def _lines(marks: Marks, marker: Marker) -> list[str]:
    head = f"{marks.file}: not marked"
    if marks.rows:
        valid = f"{sum(row.valid for row in marks.rows)} of {len(marks.rows)} rows valid"
        head = f"{marks.file}: {valid}, hypervolume {marks.hypervolume:.6f}"
        if marker.rules:
            head += f" (the best published is {marker.rules.best_hypervolume:.6f})"
    lines = [*map(str, marks.findings), *(f"note: {note}" for note in marks.notes)]
    if single := marks.single:
        amount = (
            f"{'' if single.best_packing_proven else 'at least '}{single.best_packing_adds:.4f}"
        )
        lines.insert(0, f"benefit {single.benefit:.4f}; the best packing on its tour adds {amount}")
    return [head, *(f"  {line}" for line in lines)]


def _write_marks(everyone: list[Marks], records: list[dict[str, object]], path: str) -> None:
    import pandas as pd

    sheet = pd.DataFrame(records)
    sheet["file"] = [printable(marks.file) for marks in everyone]
    sheet["rows"] = [len(marks.rows) for marks in everyone]
    sheet.insert(2, "valid", [len(marks.points()[0]) for marks in everyone])
    sheet["findings"] = [printable(" ".join(map(str, marks.findings))) for marks in everyone]
    sheet["notes"] = ["; ".join(marks.notes) for marks in everyone]
    kinds = [" ".join(dict.fromkeys(one.kind for one in marks.findings)) for marks in everyone]
    sheet.insert(4, "kinds", kinds)
    write_sheet(sheet, path, "marks")


COMMANDS = {"check": common.Command(_check_arguments, _check)}
