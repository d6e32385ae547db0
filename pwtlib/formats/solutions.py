"""Solutions in the layouts of the travelling thief competitions: a tour, then a packing."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from .._support.arrays import Bools, Ints
from .._support.checks import InputError
from .._support.text_files import PathLike, staged, undisturbed, write_text
from ..problem import Instance
from ..solution import Solution
from .number_lines import Line, read_lines
from .tours import is_rotated, is_tour, normalise
from .ttp import city_numbers, plain, read_quietly

STYLES = ("brackets", "bits", "plain-ids", "bracket-bits")


def read_solutions(instance_path: PathLike, solution_path: PathLike) -> list[Solution]:
    """Read each tour and packing in a file.

    Parameters
    ----------
    instance_path : path
        The .ttp file.
    solution_path : path
        Any number of solutions, each as a tour and then the packed ids or a bit for each item.

    Returns
    -------
    list of Solution
        In the file's order. Each one's `instance` is the .ttp file on its tour.

    Raises
    ------
    InputError
        For a solution that is damaged, too heavy or ambiguous. It names the line.

    Examples
    --------
    >>> import pwtlib as pwt
    >>> from pwtlib import generate
    >>> pwt.write(generate.instance("uncorr", 3, 10, cities=4), "small.ttp")
    >>> with open("two.x", "w") as file:
    ...     print("1 2 3 4", "0 0 1", "", "1 4 3 2", "1 1 0", sep="\\n", file=file)
    >>> [solution.items for solution in read_solutions("small.ttp", "two.x")]
    [[3], [1, 2]]
    """
    return read_and_rotate(read_quietly(instance_path), solution_path)[0]


def read_and_rotate(
    instance: Instance, solution_path: PathLike
) -> tuple[list[Solution], list[int]]:
    """The solutions, and the lines whose tours had to be rotated to start in city 1."""
    lines = read_lines(solution_path, instance.n_legs, may_hold_bits=True)
    solutions = []
    rotated = []
    for tour_line in lines:
        origin = f"{solution_path}, line {tour_line.number}"
        packing_line = next(lines, None) if instance.n_items or tour_line.bracketed else None
        if packing_line is not None and packing_line.repeats(tour_line):
            raise InputError(f"{origin}: a tour but no packing, whose label must be 'Items:'")
        if packing_line is None:
            if instance.n_items:
                raise InputError(f"{origin}: a tour but no packing")
            packing_line = Line(tour_line.number, np.empty(0, np.int64), bracketed=True)
        tour = normalise(tour_line.values, instance.n_legs, origin)
        if is_rotated(tour_line.values, tour):
            rotated.append(tour_line.number)
        try:
            if not np.array_equal(tour, instance.tour):
                instance = instance.with_tour(tour)
            packing = packing_of(instance, packing_line, tour_from_0=0 in tour_line.values)
            solutions.append(Solution(instance, packing))
        except InputError as error:
            raise InputError(f"{solution_path}, line {packing_line.number}: {error}") from None
    if not solutions:
        raise InputError(f"{solution_path}: it holds no solution")
    return solutions, rotated


def read_solution(instance_path: PathLike, solution_path: PathLike) -> Solution:
    """Read a file of one solution.

    Parameters
    ----------
    instance_path, solution_path : path
        As for `read_solutions`.

    Returns
    -------
    Solution
        Its `instance` is the .ttp file on its tour.

    Raises
    ------
    InputError
        As `read_solutions` does, and if the file holds more than one.

    Examples
    --------
    >>> import pwtlib as pwt
    >>> from pwtlib.datasets import data_file
    >>> file = data_file("example.ttp")
    >>> write_solution(pwt.solve(pwt.read(file, data_file("example.tour"))), "best.txt")
    >>> round(read_solution(file, "best.txt").benefit, 2)
    29324.76
    """
    solution, *more = read_solutions(instance_path, solution_path)
    if more:
        raise InputError(f"{solution_path}: more than one solution: use pwt.read_solutions")
    return solution


def write_solution(solution: Solution, path: PathLike, style: str = "brackets") -> None:
    """Write a line for the tour and a line for the packing.

    Parameters
    ----------
    solution : Solution
        What to write.
    path : path
        The file. It is compressed if its name ends in .gz.
    style : {"brackets", "bits", "plain-ids", "bracket-bits"}
        The packed ids in brackets, or a bit for each item between blanks, as in the competitions.
        The last two swap the brackets and the blanks.

    Raises
    ------
    InputError
        For another style, or if the file cannot be written.

    Examples
    --------
    >>> from pwtlib import datasets, solve
    >>> write_solution(solve(datasets.towns()), "best.txt", style="bits")
    >>> from pathlib import Path
    >>> Path("best.txt").read_text().splitlines()
    ['1 2 3 4', '0 1 0 1 0 1']
    """
    _check_style(style)
    with undisturbed(path):
        write_text(path, _as_text(solution, style))


def write_solutions(solutions: Iterable[Solution], path: PathLike, style: str = "bits") -> None:
    """Write many solutions, as the bi-objective competitions ask.

    Each gets a line for its tour, one for its packing and an empty one. If the name ends in .x, a
    file that ends in .f is written beside it, with a line "time profit" for each.

    Parameters
    ----------
    solutions : iterable of Solution
        Such as the result of `find_front`.
    path : path
        The file. `read_solutions` reads it back.
    style : str
        As for `write_solution`.

    Raises
    ------
    InputError
        If there is no solution, for an unknown style, or if a file cannot be written.

    Examples
    --------
    >>> from pathlib import Path
    >>> from pwtlib import Instance, find_front
    >>> write_solutions(find_front(Instance([6], [0], [30], [5], 10, 1, 1, 3)), "van.x")
    >>> Path("van.f").read_text().splitlines()
    ['2 0', '3 30']
    """
    listed = list(solutions) if isinstance(solutions, Iterable) else []
    if not listed or not all(isinstance(solution, Solution) for solution in listed):
        raise InputError("write_solutions needs a list of one or more solutions", "solutions")
    _check_style(style)
    objectives = objectives_path(path)
    with staged(path, (f"{_as_text(one, style)}\n".encode() for one in listed)):
        if objectives is not None:
            write_text(objectives, (f"{plain(one.time)} {plain(one.profit)}\n" for one in listed))


def objectives_path(path: PathLike) -> str | None:
    """NAME.f for NAME.x, and likewise with .gz."""
    name = re.fullmatch(r"(.*)\.x(\.gz)?", os.fspath(path), re.DOTALL)
    return f"{name[1]}.f{name[2] or ''}" if name else None


def _check_style(style: str) -> None:
    if style not in STYLES:
        raise InputError(f"style must be one of {', '.join(STYLES)}, not {style!r}", "style")


def _as_text(solution: Solution, style: str) -> str:
    instance, bracketed = solution.instance, style.startswith("bracket")
    ids, bits = instance.item_ids[solution.packing], solution.packing.astype(np.int64)
    packing = Line(2, bits if style.endswith("bits") else ids, bracketed)
    if style in ("plain-ids", "bracket-bits") and not _reads_back(solution, packing):
        packing = packing._replace(bracketed=not bracketed)  # as in the competitions
    return _line(city_numbers(instance), bracketed) + _line(packing.values, packing.bracketed)


def _line(values: Ints, bracketed: bool) -> str:
    numbers: Iterable[str] = map(str, values.tolist())
    return f"[{','.join(numbers)}]\n" if bracketed else f"{' '.join(numbers)}\n"


def _reads_back(solution: Solution, line: Line) -> bool:
    """Whether a line says this packing and nothing else. An empty line, for one, says nothing."""
    with suppress(InputError):
        packing = packing_of(solution.instance, line, tour_from_0=False)
        return len(line.values) > 0 and np.array_equal(packing, solution.packing)
    return False


def packing_of(instance: Instance, line: Line, tour_from_0: bool) -> Bools:
    """What a line of bits or of ids packs. Where it could be either, brackets mean ids."""
    if len(line.values) == instance.n_items > 2 and (line.values >> 1 == 0).all():
        return line.values.astype(bool)  # the usual case, which needs no sorting
    ids, counts = np.unique(line.values, return_counts=True)
    unknown = np.setdiff1d(ids, instance.item_ids)
    repeats = (counts > 1).any()
    may_be_bits = set(ids[:3]) <= {0, 1} and (repeats or len(line.values) == instance.n_items)
    may_be_ids = not repeats and len(unknown) == 0
    if line.is_bits or (may_be_bits and not (may_be_ids and line.bracketed)):
        if len(line.values) != instance.n_items:
            entries = f"{len(line.values)} {'entry' if len(line.values) == 1 else 'entries'}"
            raise InputError(f"packing has {entries} for {instance.n_items} items")
        return instance.as_packing(line.values)
    if counts[ids == 0].sum() > 1:
        raise InputError(f"{ids[-1]} is not a bit")
    if repeats:
        raise InputError(f"item {ids[counts.argmax()]} is packed more than once")
    if is_tour(line, instance.n_legs):
        raise InputError("this could be another tour: put the packed items in brackets")
    by_id = np.isin(instance.item_ids, ids)
    if tour_from_0 and (ids < instance.n_items).all():  # the items may count from 0 too
        by_position = np.isin(np.arange(instance.n_items), ids)
        if may_be_ids and (by_id != by_position).any():
            fix = "number the cities from 1, or give a 0 or 1 for each item"
            raise InputError(f"ambiguous: the tour counts from 0, so the items may too: {fix}")
        return by_position
    if len(unknown):
        raise InputError(f"item {unknown[0]} is not in the instance")
    return by_id
