"""The map without a distance matrix: each city's neighbours, and a first tour along them."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.spatial import Delaunay, KDTree

from ..checks import Floats, Ints
from ..jit import lean

NEAREST, NEIGHBOURS = 5, 10  # a city's nearest cities, and the most that it has with Delaunay's
BLUR = 0.5  # each first tour sees the roads as up to this much longer, so that the tours differ


class Roads(NamedTuple):
    points: Floats
    ceiled: bool  # how the metric rounds
    rounded: bool
    starts: Ints  # city c's neighbours are near[starts[c] : starts[c + 1]], the nearest first
    near: Ints


@lean
def length(roads: Roads, a: int, b: int) -> float:
    """As `geometry.leg_lengths`, for one leg."""
    points, i, j = roads.points, np.uint64(a), np.uint64(b)  # unsigned indices need no test
    exact = np.sqrt((points[i, 0] - points[j, 0]) ** 2 + (points[i, 1] - points[j, 1]) ** 2)
    return np.ceil(exact) if roads.ceiled else np.floor(exact + 0.5) if roads.rounded else exact


def survey(points: Floats, metric: str | None) -> Roads:
    """Join each city to its nearest ones, and to its Delaunay neighbours, which link clusters."""
    n, centred = len(points), points - points.mean(axis=0)
    jitter = np.random.default_rng(0).normal(0, 1e-6, (n, 2))  # for cities on one line or spot
    spread = centred / (np.abs(centred).max() or 1) + jitter
    nearest = KDTree(spread).query(spread, NEAREST + 1)[1][:, 1:]
    starts, linked = Delaunay(spread).vertex_neighbor_vertices
    rows = np.arange(n) * n
    pairs = np.append(rows[:, None] + nearest, rows.repeat(np.diff(starts)) + linked)
    a, b = np.divmod(np.unique(pairs), n)
    b = b[np.lexsort((np.hypot(*(spread[a] - spread[b]).T), a))]
    keep = np.arange(len(a)) - a.searchsorted(a) < NEIGHBOURS
    starts = a[keep].searchsorted(np.arange(n + 1))
    return Roads(points.copy(), metric == "CEIL_2D", metric == "EUC_2D", starts, b[keep])


def first_tour(roads: Roads, rng: np.random.Generator) -> Ints:
    """Walk round a spanning tree of the neighbours, which the given tour's legs keep connected."""
    n = len(roads.points)
    a, b = np.arange(n).repeat(np.diff(roads.starts)), roads.near
    a, b = np.append(a, np.arange(n - 1)), np.append(b, np.arange(1, n))
    a, b = np.array(np.divmod(np.unique(a * n + b), n), np.int32)  # as older SciPy needs
    lengths = np.hypot(*(roads.points[a] - roads.points[b]).T) + 1e-300  # 0 would mean no road
    graph = csr_array((lengths * (1 + BLUR * rng.random(len(a))), (a, b)), shape=(n, n))
    order = csgraph.depth_first_order(csgraph.minimum_spanning_tree(graph), 0, False, False)
    return order.astype(np.int64)
