"""Solutions in the two layouts of the travelling thief competitions: a tour, then a packing."""

import numpy as np

from ..checks import Bools, InputError
from ..files import PathLike, write_text
from ..problem import Instance
from ..solution import Solution
from .tours import Row, is_tour, normalise, read_rows
from .ttp import city_numbers, read_quietly


def read_solutions(instance_path: PathLike, solution_path: PathLike) -> list[Solution]:
    """Return a `Solution` for each tour and packing in a file, in the file's order.

    Each one's `instance` is the .ttp file on its tour. Raises InputError, naming the line, for a
    solution that is damaged, too heavy or ambiguous.
    """
    instance, solutions = read_quietly(instance_path), []
    rows = read_rows(solution_path, instance.n_legs)
    for first in rows:
        second = next(rows, None) if instance.n_items or first.bracketed else None
        if second is None and instance.n_items:
            raise InputError(f"{solution_path}, line {first.line}: a tour but no packing")
        second = second or Row(first.line, first.values[:0], True)
        tour = normalise(first.values, instance.n_legs, f"{solution_path}, line {first.line}")
        try:
            if not np.array_equal(tour, instance.tour):
                instance = instance.with_tour(tour)
            solutions.append(Solution(instance, _packing(instance, second, 0 in first.values)))
        except InputError as error:
            raise InputError(f"{solution_path}, line {second.line}: {error}") from None
    if not solutions:
        raise InputError(f"{solution_path}: it holds no solution")
    return solutions


def read_solution(instance_path: PathLike, solution_path: PathLike) -> Solution:
    """`read_solutions` for a file of one. Raises InputError if it holds more."""
    solution, *more = read_solutions(instance_path, solution_path)
    if more:
        raise InputError(f"{solution_path}: more than one solution: use pwt.read_solutions")
    return solution


def write_solution(solution: Solution, path: PathLike, style: str = "brackets") -> None:
    """Write the tour and then the packed ids ("brackets"), or one bit an item ("bits").

    Raises InputError for another style, or if the file cannot be written.
    """
    tour = city_numbers(solution.instance).tolist()
    if style == "brackets":
        lines = [f"[{','.join(map(str, row))}]" for row in (tour, solution.items)]
    elif style == "bits":
        lines = [" ".join(map(str, row)) for row in (tour, solution.packing.astype(int).tolist())]
    else:
        raise InputError(f"style must be 'brackets' or 'bits', not {style!r}", "style")
    write_text(path, "\n".join(lines) + "\n")


def _packing(instance: Instance, row: Row, from_0: bool) -> Bools:
    """What a row of bits or of ids packs. Where it could be either, brackets mean ids."""
    ids, counts = np.unique(row.values, return_counts=True)
    unknown, m = np.setdiff1d(ids, instance.item_ids), instance.n_items
    repeats = (counts > 1).any()
    if set(ids[:3]) <= {0, 1} and (repeats or len(row.values) == m):
        if repeats or len(unknown) or not row.bracketed:
            return instance.as_packing(row.values)
    elif repeats:
        raise InputError(f"item {ids[counts.argmax()]} is packed more than once")
    if is_tour(row, instance.n_legs):
        raise InputError("this could be another tour: put the packed items in brackets")
    packing = np.isin(instance.item_ids, ids)
    if from_0 and (ids < m).all():  # the items may count from 0, as the cities do
        by_position = np.isin(np.arange(m), ids)
        if not len(unknown) and (packing != by_position).any():
            fix = "number the cities from 1, or give a 0 or 1 for each item"
            raise InputError(f"ambiguous: the tour counts from 0, so the items may too: {fix}")
        return by_position
    if len(unknown):
        raise InputError(f"item {unknown[0]} is not in the instance")
    return packing
