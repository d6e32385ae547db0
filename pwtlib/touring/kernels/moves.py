"""The 2-opt move on the trial tour, and the random *kicks* that are built from it.

Moves know nothing of items. They see a leg's *edge weight*: its length, times the rent per distance
that the current tour pays at its two ends. So a leg weighs more where the vehicle is loaded.
"""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats, Ints
from ..._support.jit import Records, helper, inline
from .graph import Graph, distance
from .trial import MOST_SEGMENTS, Tour, city_at, new_tour, rank_of, reverse

LONGEST_WALK = 200  # steps among neighbours, from one cut of a kick to another
LONGEST_OR_OPT = 30  # cities that an Or-opt move shifts
# A random number from 0 to 1 picks a kick's kind: the first whose limit it is below.
TWO_OPT = 0.2
OR_OPT = 0.45
THREE_OPT = 0.7  # the others are double bridges
TURNED_BACK = 0.75  # the chance that a piece which a 3-opt kick moves is not reversed too


class Editor(NamedTuple):
    """A tour, and all that it takes to change its trial."""

    tour: Tour
    graph: Graph
    half_rents: Floats  # by city: half the rent per distance on reaching it
    active: Ints  # a stack of the cities whose legs have changed. Entry 0 is its height
    backup: Records  # room for a copy of the trial's segments


def new_editor(graph: Graph) -> Editor:
    n_cities = len(graph.points)
    tour = new_tour(n_cities)
    active = np.zeros(4 * MOST_SEGMENTS, np.int64)
    return Editor(tour, graph, np.ones(n_cities), active, tour.segments.copy())


@inline
def edge_weight(editor: Editor, a: int, b: int) -> float:
    rent: float = editor.half_rents[a] + editor.half_rents[b]
    return distance(editor.graph, a, b) * rent


@inline
def activate(editor: Editor, city: int) -> None:
    """Put a city on the stack, unless it is there already."""
    stack = editor.active
    stack[stack[0] + 1] = city  # so the search below is sure to end
    height = 1
    while stack[height] != city:
        height += 1
    stack[0] = max(stack[0], height)


@helper
def two_opt(editor: Editor, one: int, other: int) -> float:
    """Reverse what lies between the legs that leave two ranks. Returns the edge weight saved."""
    if one == other:
        return 0.0
    tour = editor.tour
    a, b = city_at(tour, one), city_at(tour, one + 1)
    c, d = city_at(tour, other), city_at(tour, other + 1)
    reverse(tour, one, other)
    for city in (a, b, c, d):
        activate(editor, city)
    removed = edge_weight(editor, a, b) + edge_weight(editor, c, d)
    return removed - edge_weight(editor, a, c) - edge_weight(editor, b, d)


@helper
def kick(editor: Editor, city: int) -> float:
    """Cut two to four legs near a city, and join the pieces anew. Returns the edge weight saved."""
    kind = np.random.random()
    steps = int(LONGEST_WALK ** (np.random.random() ** 3) + 2 * np.random.random())  # mostly few
    a = _leg_near(editor, city, 0)
    b = _leg_near(editor, city, steps)
    if kind < TWO_OPT:
        return two_opt(editor, a, b)
    shifted = int(LONGEST_OR_OPT ** np.random.random())
    c = (a + shifted) % len(editor.tour.place) if kind < OR_OPT else _leg_near(editor, city, steps)
    a, b, c = _sorted(a, b, c)
    is_double_bridge = kind >= THREE_OPT
    d = _leg_near(editor, city, steps) if is_double_bridge else c
    a, b, c, d = min(a, d), max(a, min(b, d)), max(b, min(c, d)), max(c, d)  # d is sorted in

    # One reversal puts the pieces between the cuts in the opposite order. Then each is turned back.
    saved = two_opt(editor, a, d)
    for one, other in ((a, a + d - c), (a + d - c, a + d - b), (a + d - b, d)):
        if is_double_bridge or np.random.random() < TURNED_BACK:
            saved += two_opt(editor, one, other)
    return saved


@helper
def _leg_near(editor: Editor, city: int, steps: int) -> int:
    """The rank of a leg at the end of a random walk among neighbours."""
    for _ in range(steps):
        first, end = editor.graph.starts[city], editor.graph.starts[city + 1]
        city = editor.graph.neighbours[first + int(np.random.random() * (end - first))]
    is_arriving = np.random.random() < 0.5
    return (rank_of(editor.tour, city) - is_arriving) % len(editor.tour.place)


@inline
def _sorted(a: int, b: int, c: int) -> tuple[int, int, int]:
    middle = max(min(a, b), min(max(a, b), c))
    return min(a, b, c), middle, max(a, b, c)
