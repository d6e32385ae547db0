"""A coarse copy of an instance, on which a tour's overall shape can be searched quickly.

Annealing mends a tour's details, but hardly moves a whole region from the start to the end. On a
map of a hundred cities it does, since a region is then a city or two. So cut a short tour into
*groups* of successive cities, and let one city stand for each, with all the group's items. This is
known as a multilevel search.
"""

from typing import NamedTuple

import numpy as np

from .._support.arrays import Ints
from ..geometry import leg_lengths
from ..problem import Instance

MOST_ITEMS = 2000  # in the copy. A sample of the items stands for all of them


class Coarse(NamedTuple):
    instance: Instance
    fine: Instance  # on the tour that was cut
    group: Ints  # of each of its stops

    def refine(self, solved: Instance) -> Ints:
        """The fine city numbers, group by group in the order of a coarse tour."""
        rank_of_group = solved.tour.argsort()
        return self.fine.tour[rank_of_group[self.group].argsort(kind="stable")]


def coarsen(fine: Instance, groups: int, rng: np.random.Generator) -> Coarse:
    """`fine` must be on a short tour. A group ends after many cities, or after a long way."""
    assert fine.coordinates is not None
    driven = np.append(0, fine.distances[:-1].cumsum())
    progress = driven / max(fine.distances.sum(), 1e-300) + np.arange(fine.n_legs) / fine.n_legs
    slots = np.append(-1, (progress[1:] * groups / 2).astype(int))  # the start is a group alone
    _, firsts, group, sizes = np.unique(
        slots, return_index=True, return_inverse=True, return_counts=True
    )
    points = fine.coordinates[firsts + sizes // 2]
    legs = leg_lengths(points, None)

    stride = 1 + fine.n_items // MOST_ITEMS
    by_ratio = np.lexsort((fine.profits / np.maximum(fine.units, 1e-9), group[fine.cities]))
    items = by_ratio[rng.integers(stride) :: stride]
    # The coarse tour cuts corners. A higher rate makes up for the way that it leaves out.
    rate = fine.renting_rate * fine.distances.sum() / (legs.sum() or 1.0)
    instance = Instance(
        legs,
        group[fine.cities[items]],
        stride * fine.profits[items],
        stride * fine.weights[items],
        fine.capacity,
        rate,
        fine.v_min,
        fine.v_max,
        cost=fine.cost,
        coordinates=points,
    )
    return Coarse(instance, fine, group)
