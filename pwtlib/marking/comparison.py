"""Compare a student's claims with the true times and profits, and give evidence where they differ.

We score the solutions again with each of the usual mistakes. A program makes its mistake in every
row, so one is named only if it gives most of the claims, and more of them than the truth does.
"""

from collections.abc import Iterator

import numpy as np

from .._support.arrays import Floats, Ints
from ..evaluation import evaluate
from ..geometry import leg_lengths, length
from ..problem import Instance
from .claims import Claims, match
from .findings import Finding
from .rows import Row

_MISTAKES = {
    "unrounded": "The claimed times come from distances that are not rounded. {rule}",
    "nearest": "The claimed times come from distances that are rounded to the nearest. {rule}",
    "no-return": "The claimed times leave out the way home. Add the leg from the last city back to "
    "the first, driven with the full load.",
}
_RULES = {
    "CEIL_2D": "This instance is CEIL_2D: round each distance up, as math.ceil does.",
    "EUC_2D": "This instance is EUC_2D: round each distance to the nearest whole number.",
}


def compare(instance: Instance, rows: list[Row], claims: Claims) -> tuple[list[Finding], list[str]]:
    """The findings, and notes on what was unusual but harmless. Invalid rows are not compared."""
    findings, notes = [], []
    if len(claims.values) != len(rows):
        counts = f"The .f file has {len(claims.values)} rows for {len(rows)} solutions."
        fix = "Write both files from one list. A row is a time and a profit, without any words."
        findings.append(Finding("claims-differ", [], f"{counts} {fix}"))
    valid = [row for row in rows if row.is_valid]
    if not valid or not len(claims.values):
        return findings, []

    truth = np.array([(row.time, row.profit) for row in valid], dtype=float)
    places = np.array([row.number - 1 for row in valid])
    matched = match(truth, places, claims)
    swapped = Claims(claims.values[:, ::-1], claims.last_digits[:, ::-1], claims.faults)
    if matched.min() < 0 and _count_matching_profits(swapped, truth) > _count_matching_profits(
        claims, truth
    ):
        claims, matched = swapped, match(truth, places, swapped)
        notes.append("the .f file has the profit first, and then the time")

    if matched.min() < 0:
        tries = [
            (kinds, match(np.column_stack([times, truth[:, 1]]), places, claims))
            for kinds, times in _mistaken_times(instance, valid, truth[:, 0])
        ]
        mistakes, mistaken_match = max(tries, key=lambda one: (one[1] >= 0).sum())
        is_explained = mistaken_match >= 0
        if is_explained.sum() > max((matched >= 0).sum(), len(valid) / 2):
            rule = _RULES.get(instance.metric or "", "")
            numbers = (places[is_explained & (matched < 0)] + 1).tolist()
            findings += [
                Finding(one, numbers, _MISTAKES[one].format(rule=rule)) for one in mistakes
            ]
            matched = np.where(is_explained, mistaken_match, matched)
    if ((matched >= 0) & (matched != places)).any() and len(claims.values) == len(rows):
        notes.append("the .f file lists the solutions in another order")
    if matched.min() < 0:
        first = valid[int(matched.argmin())]
        evidence = [_difference(first, claims, matched), *_ratios(instance, truth, places, claims)]
        numbers = (places[matched < 0] + 1).tolist()
        findings.append(Finding("claims-differ", numbers, " ".join(evidence)))
    return findings, notes


def _count_matching_profits(claims: Claims, truth: Floats) -> int:
    """How many claims have the profit of some row. No mistake in the times changes that."""
    profits = np.sort(truth[:, 1])
    low, high = claims.bounds()
    return int((profits.searchsorted(low[:, 1]) < profits.searchsorted(high[:, 1], "right")).sum())


def _mistaken_times(
    instance: Instance, valid: list[Row], true_times: Floats
) -> Iterator[tuple[tuple[str, ...], Floats]]:
    """Each wrong rounding, each with and without the way home."""
    loads = np.array([instance.units[row.packing].sum() for row in valid])
    last_paces = instance.law.empty + instance.law.increase(0, loads)
    points = instance.coordinates
    if points is None:
        yield ("no-return",), true_times - instance.distances[-1] * last_paces
        return
    last_cities = np.array([row.tour[-1] for row in valid if row.tour is not None])
    dx, dy = (points[last_cities - 1] - points[0]).T
    roundings = {(): instance.metric, ("unrounded",): None, ("nearest",): "EUC_2D"}
    for mistakes, metric in roundings.items():
        times = true_times
        if mistakes:
            changed = instance.replace(distances=leg_lengths(points, metric), metric=metric)
            times = np.array(
                [evaluate(changed, np.asarray(row.packing), row.tour).time for row in valid]
            )
            yield mistakes, times
        home = last_paces * length(dx, dy, metric == "CEIL_2D", metric == "EUC_2D")
        yield (*mistakes, "no-return"), times - home


def _difference(row: Row, claims: Claims, matched: Ints) -> str:
    """A row beside the claim in its place, or beside the nearest, if the file has another order."""
    true = f"Row {row.number} has a time of {row.time:.10g} and a profit of {row.profit:.10g}"
    place = row.number - 1
    free = np.setdiff1d(np.arange(len(claims.values)), matched)
    if not len(free):
        return f"{true}, which the .f file does not have."
    if place not in free:
        gaps = np.abs(claims.values[free] - np.array([row.time, row.profit])).sum(axis=1)
        place = int(free[gaps.argmin()])
    if place in claims.faults:
        return f"{true}. {claims.faults[place]}"
    time, profit = claims.values[place]
    return f"{true}, but row {place + 1} of the .f file says {time:.10g} and {profit:.10g}."


def _ratios(instance: Instance, truth: Floats, places: Ints, claims: Claims) -> Iterator[str]:
    """A sentence for each column whose claims are all one multiple of the truth."""
    if places[-1] >= len(claims.values):
        return
    low, high = (bound[places] for bound in claims.bounds())
    for column, name in enumerate(("time", "profit")):
        true, claimed = truth[:, column], claims.values[places, column]
        is_positive = true > 0
        if not is_positive.any() or claimed[~is_positive].any():
            continue
        least = (low[is_positive, column] / true[is_positive]).max()
        most = (high[is_positive, column] / true[is_positive]).min()
        could_be_1 = least - 1e-6 <= 1 <= most + 1e-6  # in the digits that we print
        if 0 < least <= most and not could_be_1:
            ratio = np.clip(claimed.sum() / true.sum(), least, most)
            is_rate = name == "time" and least <= instance.renting_rate <= most
            factor = instance.renting_rate if is_rate else ratio
            remark = ", and that factor is the renting rate" if is_rate else ""
            yield f"In every row the claimed {name} is {factor:.7g} times the true one{remark}."
