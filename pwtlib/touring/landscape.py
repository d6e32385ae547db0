"""An instance as the kernels of the tour search see it."""

from typing import NamedTuple

from scipy.spatial import KDTree

from ..problem import Instance
from .kernels.graph import Graph, neighbour_graph
from .kernels.items import ItemsByCity, items_by_city

FEW_CITIES = 6  # whose tours are simply all tried


class Landscape(NamedTuple):
    instance: Instance  # the kernels' city k is its stop k
    graph: Graph | None  # none for `FEW_CITIES`
    items: ItemsByCity

    def at_rate(self, renting_rate: float) -> "Landscape":
        instance = self.instance.replace(renting_rate=renting_rate)
        return Landscape(instance, self.graph, items_by_city(instance))


def landscape_of(instance: Instance) -> Landscape:
    """Number the cities so that neighbours on the map are neighbours in memory."""
    graph = None
    if instance.n_legs > FEW_CITIES:
        instance = instance.with_tour(instance.tour[KDTree(instance.coordinates).indices])
        assert instance.coordinates is not None
        graph = neighbour_graph(instance.coordinates, instance.metric)
    return Landscape(instance, graph, items_by_city(instance))
