"""The race: many short annealing runs from new tours, then fewer and longer ones from the best.

Annealing seldom changes a tour's overall shape, and shapes differ by several percent. So the budget
is cut into equal rounds. The first tries as many new tours as it can. Each later one takes the
*pool* of solutions so far, the best first, and anneals each again for as long as the round lasts.
Its runs are longer, so it gets less far down the pool. This is known as successive halving. A
result takes its parent's place, or else one shape would soon fill the pool.

A given tour may be better than anything that this budget could build, and heat would only undo it.
So while it leads after the first round, half of each round, and all of the last, goes into cool
runs from it.

Invariant: the pool holds the best solution so far. Workers share it only between rounds, so with a
budget of steps the result does not depend on their timing.
"""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..problem import Instance
from ..solution import Solution
from .coarse import coarsen
from .threads import STATES_AT_THE_END, Scoreboard, Threads, merit
from .worker import Annealer, Landscape, Run, landscape_of


class Round(NamedTuple):
    steps_per_city: int  # in each run, and fewer on a small map
    temperature: float  # at which its runs start
    has_plain_runs: bool  # whether on a small map every other run does without repairs


ROUNDS = (
    Round(steps_per_city=10, temperature=3.0, has_plain_runs=False),
    Round(steps_per_city=30, temperature=3.0, has_plain_runs=False),
    Round(steps_per_city=150, temperature=2.0, has_plain_runs=True),
    Round(steps_per_city=300, temperature=0.7, has_plain_runs=True),
)
SEARCH_SHARE = 0.98  # of the time. The rest, and a few packings' time, is left for the last proof
COARSENED_FROM = 200  # cities
GROUPS = 150  # at most so many cities has the coarse copy of a map,
COARSE_STEPS = 15_000  # and at most so many steps are made on it
POOL = 200  # solutions that are kept
# On a small map single items matter more than length, and a repair leans to short tours. So there
# fewer kicks are repaired, some runs are plain, and each result is polished.
SMALL_MAP = 300
PLAIN_TEMPERATURE = 0.7
PLAIN_STEPS = 4  # times those of another run
POLISHES = 0.2  # for each of the round's steps per city
COOL = Round(steps_per_city=100, temperature=0.25, has_plain_runs=True)  # keeps a tour's shape


class TourSearch:
    """`find_tour` from end to end: pack the given tour, race, and prove the winner's packing."""

    def __init__(self, instance: Instance, threads: Threads, steps: float, seed: int) -> None:
        self.threads = threads
        self.seed = seed
        self.given = threads.pack(instance)
        seconds = SEARCH_SHARE * threads.budget.time_limit - 4 * self.given.seconds
        self.board = Scoreboard(
            threads, self.given, steps, max(seconds, threads.budget.time_limit / 4)
        )
        threads.status = self._status

    def run(self) -> Solution:
        best = self.given
        if self.threads.budget.remaining() > 0:
            best = race(landscape_of(self.given.instance), self.board, self.seed)
        states = STATES_AT_THE_END if self.board.step_limit < math.inf else math.inf
        for tour in [best] if best is self.given else [best, self.given]:
            if (
                not tour.optimal
                and tour.upper_bound >= best.benefit
                and self.threads.budget.remaining() > 0
            ):
                proven = self.board.note(self.threads.pack(tour.instance, states))
                best = max(proven, best, key=merit)
        return self.labelled(best)

    def labelled(self, best: Solution) -> Solution:
        board = self.board
        details = {"seed": self.seed, "steps": max(board.steps), "history": list(board.history)}
        seconds = self.threads.budget.elapsed()
        return replace(
            best, method="find_tour", seconds=seconds, details=details, tour_was_searched=True
        )

    def _status(self) -> tuple[float, str]:
        return self.board.spent(max(self.board.steps)), f"best {self.board.best.benefit:,.1f}"


def race(landscape: Landscape, board: Scoreboard, seed: int) -> Solution:
    """Search from new tours, and from the board's solution, until its budget is spent."""
    if landscape.graph is None:
        return _try_every_tour(board)
    workers = _workers(landscape, board, seed)
    given = board.best  # or what cool runs have made of it
    pool = [given]
    for number in range(len(ROUNDS)):
        if number > 0 and merit(pool[0]) == merit(given):
            share = 1 if number == len(ROUNDS) - 1 else 0.5
            deadline = (number + share) / len(ROUNDS)
            given = max(board.threads.map(partial(_go_on, given, deadline), workers), key=merit)
            pool = [given, *pool[1:]]
        if number == 0:
            pool = _ranked(itertools.chain(*board.threads.map(_first_round, workers), pool))
        else:
            versions = board.threads.map(partial(_later_round, number, pool), workers)
            pool = _ranked(max(slot, key=merit) for slot in zip(*versions))
    return pool[0]


def improve(landscape: Landscape, board: Scoreboard, seed: int) -> Solution:
    """Spend the whole budget on cool runs from the board's solution."""
    workers = _workers(landscape, board, seed)
    return max(board.threads.map(partial(_go_on, board.best, 1.0), workers), key=merit)


def one_short_tour(landscape: Landscape, board: Scoreboard, seed: int) -> Instance:
    """A tour such as a race starts from. It takes only the time that it needs."""
    worker = _workers(landscape, board, seed)[0]
    worker.start_afresh(in_better_direction=True)
    return worker.on_current_tour()


def _try_every_tour(board: Scoreboard) -> Solution:
    instance = board.best.instance
    for others in itertools.permutations(range(1, instance.n_legs)):
        if board.threads.budget.remaining() > 0:
            board.submit(instance, [0, *others])
    return board.best


def _workers(landscape: Landscape, board: Scoreboard, seed: int) -> list[Annealer]:
    rngs = np.random.default_rng(seed).spawn(board.threads.workers)
    return [Annealer(number, landscape, board, rng) for number, rng in enumerate(rngs)]


def _go_on(best: Solution, deadline: float, worker: Annealer) -> Solution:
    """Cool runs, each from the best of those before."""
    worker.deadline = deadline
    turn = 0
    while worker.budget_left() > 0:
        worker.start_from(best.instance.tour)
        best = max(best, _anneal_and_polish(worker, COOL, turn), key=merit)
        turn += 1
    return best


def _first_round(worker: Annealer) -> list[Solution]:
    """Runs from new tours. Every other one is first given a shape of its own."""
    worker.deadline = 1 / len(ROUNDS)
    shapers: list[Callable[[Annealer], None]] = []
    if worker.n_cities > COARSENED_FROM:
        shapers.append(_shape_on_coarse_copy)
    if worker.n_cities < SMALL_MAP:
        shapers.append(Annealer.wander)
    found: list[Solution] = []
    turn = 0
    while worker.budget_left() > 0:
        worker.start_afresh(in_better_direction=turn % 3 != 2)
        if turn % 2:
            shapers[turn // 2 % len(shapers)](worker)
        found.append(_anneal_and_polish(worker, ROUNDS[0], turn))
        if len(found) > 2 * POOL:
            found = _ranked(found)
        turn += 1
    return found


def _shape_on_coarse_copy(worker: Annealer) -> None:
    """Run a whole small race, and order the worker's cities as its winner does."""
    steps = min(COARSE_STEPS, 10 * worker.n_cities, worker.board.step_limit - worker.steps)
    coarse = coarsen(worker.on_current_tour(), min(GROUPS, worker.n_cities // 5), worker.rng)
    threads = worker.board.threads.alone()
    board = Scoreboard(threads, threads.pack(coarse.instance), steps, seconds=math.inf)
    winner = race(landscape_of(coarse.instance), board, int(worker.rng.integers(2**63)))
    worker.board.steps[worker.number] += int(steps)
    worker.start_from(coarse.refine(winner.instance))


def _later_round(number: int, pool: list[Solution], worker: Annealer) -> list[Solution]:
    """The pool, in its order, with what one worker has made of each solution."""
    worker.deadline = (number + 1) / len(ROUNDS)
    pool = list(pool)
    turn = 0
    while worker.budget_left() > 0:
        slot = turn % len(pool)
        worker.start_from(pool[slot].instance.tour)
        pool[slot] = max(pool[slot], _anneal_and_polish(worker, ROUNDS[number], turn), key=merit)
        turn += 1
    return pool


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
