"""The race: many short annealing runs from new tours, then fewer and longer ones from the best.

Annealing seldom changes a tour's overall shape, and shapes differ by several percent. So the budget
is cut into equal rounds. The first tries as many new tours as it can. Each later one takes the
*pool* of solutions so far, the best first, and anneals each again for as long as the round lasts.
Its runs are longer, so it gets less far down the pool. This is known as successive halving.

Invariant: the pool holds the best solution so far. Workers share it only between rounds, so with a
budget of steps the result does not depend on their timing.
"""

import itertools
import math
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..solution import Solution
from .annealer import Annealer, Landscape, Run
from .graph import neighbour_graph
from .items import items_by_city
from .scoreboard import Scoreboard, merit


class Round(NamedTuple):
    steps_per_city: int  # in each run
    temperature: float  # at which its runs start
    has_plain_runs: bool  # whether on a small map every other run does without repairs


ROUNDS = (
    Round(steps_per_city=10, temperature=3.0, has_plain_runs=False),
    Round(steps_per_city=30, temperature=3.0, has_plain_runs=False),
    Round(steps_per_city=150, temperature=2.0, has_plain_runs=True),
    Round(steps_per_city=300, temperature=0.7, has_plain_runs=True),
)
POOL = 200  # solutions that are kept
FEW_CITIES = 6  # whose tours are simply all tried
# On a small map single items matter more than length, and a repair leans to short tours. So there
# fewer kicks are repaired, some runs are plain, and each result is polished.
SMALL_MAP = 300
PLAIN_TEMPERATURE = 0.7
PLAIN_STEPS = 4  # times those of another run
POLISHES = 0.2  # for each of the round's steps per city


def race(board: Scoreboard, seed: int, threads: Executor) -> Solution:
    """Search from the board's solution until its budget is spent."""
    if board.best.instance.n_legs <= FEW_CITIES:
        return _try_every_tour(board)
    landscape = _landscape(board)
    rngs = np.random.default_rng(seed).spawn(len(board.steps))
    workers = [Annealer(number, landscape, board, rng) for number, rng in enumerate(rngs)]
    pool = [board.best]
    for number in range(len(ROUNDS)):
        found = threads.map(partial(_run_round, number, pool), workers)
        pool = _ranked(itertools.chain(*found, pool))
    return pool[0]


def _try_every_tour(board: Scoreboard) -> Solution:
    instance = board.best.instance
    for others in itertools.permutations(range(1, instance.n_legs)):
        board.submit(instance, [0, *others])
    return board.best


def _landscape(board: Scoreboard) -> Landscape:
    """Number the cities so that neighbours on the map are neighbours in memory."""
    given = board.best.instance
    instance = board.submit(given, KDTree(given.coordinates).indices).instance
    graph = neighbour_graph(np.asarray(instance.coordinates), instance.metric)
    return Landscape(instance, graph, items_by_city(instance))


def _run_round(number: int, pool: list[Solution], worker: Annealer) -> list[Solution]:
    """One worker's results in one round."""
    worker.deadline = (number + 1) / len(ROUNDS)
    found: list[Solution] = []
    for turn, parent in enumerate(itertools.cycle(pool)):
        if worker.budget_left() <= 0:
            break
        if number == 0:
            worker.start_afresh(in_better_direction=turn % 3 != 2)
        else:
            worker.start_from(parent)
        if len(found) > 2 * POOL:
            found = _ranked(found)
        found.append(_anneal_and_polish(worker, ROUNDS[number], turn))
    return found


def _anneal_and_polish(worker: Annealer, settings: Round, turn: int) -> Solution:
    size = min(1, worker.n_cities / SMALL_MAP)
    steps = settings.steps_per_city * worker.n_cities * size
    repaired = min(max(size, 0.3), 0.9)
    if size < 1 and settings.has_plain_runs and turn % 2:
        best = worker.anneal(Run(PLAIN_STEPS * steps, PLAIN_TEMPERATURE, repaired=0.0))
    else:
        best = worker.anneal(Run(steps, settings.temperature, repaired))
    for _ in range(math.ceil(POLISHES * settings.steps_per_city * (1 - size))):
        if worker.budget_left() > 0:
            best = max(best, worker.polish(best, repaired), key=merit)
    return best


def _ranked(solutions: Iterable[Solution]) -> list[Solution]:
    """The best first, without twins."""
    by_merit = {merit(solution): solution for solution in solutions}
    return sorted(by_merit.values(), key=merit, reverse=True)[:POOL]
