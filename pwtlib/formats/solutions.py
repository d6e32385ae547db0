"""Solutions in the two layouts of the travelling thief competitions: a tour, then a packing."""

import numpy as np

from ..checks import InputError
from ..files import PathLike, write_text
from ..solution import Solution
from .ttp import city_numbers, read_with_tour


def read_solution(instance_path: PathLike, solution_path: PathLike) -> Solution:
    """Score a solution file. The result's `instance` is the .ttp file on the solution's tour."""
    instance, found = read_with_tour(instance_path, solution_path)
    try:
        if found.item_ids is not None:
            ids, counts = np.unique(found.item_ids, return_counts=True)
            if len(unknown := np.setdiff1d(ids, instance.item_ids)):
                raise InputError(f"item {unknown[0]} is not in {instance_path}")
            if (counts > 1).any():
                raise InputError(f"item {ids[counts.argmax()]} is packed more than once")
            return Solution(instance, np.isin(instance.item_ids, ids))
        if found.bits is None and instance.n_items:
            raise InputError("it holds a tour but no packing")
        return Solution(instance, instance.as_packing(found.bits or []))
    except InputError as error:
        raise InputError(f"{solution_path}: {error}") from None


def write_solution(solution: Solution, path: PathLike, style: str = "brackets") -> None:
    """Write the tour and then the packed ids ("brackets"), or one bit an item ("bits")."""
    tour = city_numbers(solution.instance).tolist()
    if style == "brackets":
        lines = [f"[{','.join(map(str, row))}]" for row in (tour, solution.items)]
    elif style == "bits":
        lines = [" ".join(map(str, row)) for row in (tour, solution.packing.astype(int).tolist())]
    else:
        raise InputError(f"style must be 'brackets' or 'bits', not {style!r}", "style")
    write_text(path, "\n".join(lines) + "\n")
