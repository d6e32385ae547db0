"""The map without a distance matrix: each city's candidate neighbours, and a first tour."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.spatial import Delaunay, KDTree

from ..._support.arrays import Floats, Ints
from ..._support.jit import allow_in_kernels, inline
from ...geometry import length

allow_in_kernels(length)

NEAREST = 5  # cities that are always among a city's neighbours
MOST_NEIGHBOURS = 10
BLUR = 0.5  # each first tour sees the edges as up to this much longer, so that the tours differ


class Graph(NamedTuple):
    """Cities are numbered from 0, and every tour starts at city 0."""

    points: Floats
    rounds_up: bool  # the metric is CEIL_2D
    rounds_to_nearest: bool  # it is EUC_2D
    starts: Ints  # city c has neighbours[starts[c] : starts[c + 1]], the nearest first
    neighbours: Ints


@inline
def distance(graph: Graph, a: int, b: int) -> float:
    """The length of the leg between two cities."""
    i, j = np.uint64(a), np.uint64(b)  # unsigned indices spare numba its test for negative ones
    dx = graph.points[i, 0] - graph.points[j, 0]
    dy = graph.points[i, 1] - graph.points[j, 1]
    return length(float(dx), float(dy), graph.rounds_up, graph.rounds_to_nearest)


def neighbour_graph(points: Floats, metric: str | None) -> Graph:
    """Join each city to its nearest ones, and to its Delaunay neighbours, which link clusters."""
    n = len(points)
    centred = points - points.mean(axis=0)
    jitter = np.random.default_rng(0).normal(0, 1e-6, (n, 2))  # for cities on one line or spot
    spread = centred / (np.abs(centred).max() or 1) + jitter
    nearest = KDTree(spread).query(spread, NEAREST + 1)[1][:, 1:]
    starts, linked = Delaunay(spread).vertex_neighbor_vertices

    cities = np.arange(n)
    tails = np.append(cities.repeat(NEAREST), cities.repeat(np.diff(starts)))
    tails, heads = _distinct_edges(tails, np.append(nearest, linked), n)
    lengths = np.hypot(*(spread[tails] - spread[heads]).T)
    heads = heads[np.lexsort((lengths, tails))]
    keep = np.arange(len(tails)) - tails.searchsorted(tails) < MOST_NEIGHBOURS
    starts = tails[keep].searchsorted(np.arange(n + 1))
    return Graph(points.copy(), metric == "CEIL_2D", metric == "EUC_2D", starts, heads[keep])


def spanning_tree_tour(graph: Graph, rng: np.random.Generator) -> Ints:
    """Walk round a spanning tree of the neighbours. The path 0, 1, 2, ... keeps them connected."""
    n = len(graph.points)
    tails = np.append(np.arange(n).repeat(np.diff(graph.starts)), np.arange(n - 1))
    tails, heads = _distinct_edges(tails, np.append(graph.neighbours, np.arange(1, n)), n)
    lengths = np.hypot(*(graph.points[tails] - graph.points[heads]).T) + 1e-300  # 0 is no edge
    blurred = lengths * (1 + BLUR * rng.random(len(tails)))
    ends = tails.astype(np.int32), heads.astype(np.int32)  # as older SciPy needs
    tree = csgraph.minimum_spanning_tree(csr_array((blurred, ends), shape=(n, n)))
    order = csgraph.depth_first_order(tree, 0, directed=False, return_predecessors=False)
    return np.asarray(order, dtype=np.int64)


def _distinct_edges(tails: Ints, heads: Ints, n: int) -> tuple[Ints, Ints]:
    """Each edge once, sorted by its tail."""
    codes = np.unique(tails * n + heads)
    return codes // n, codes % n
