"""Hand a model to a solver, and believe only what can be checked."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import highspy
import pulp

from ..._support.arrays import Bools
from ..._support.checks import InputError
from ..budget import Budget, Outcome
from ..core import core
from ..rows import TAKE
from .model import Model

_TOLERANCE = 1e-6  # of the total profit: MIP solvers take x = 0.999999 for 1
_FINEST = 1e-9  # the least tolerance that HiGHS can keep to
_TRIES = 30  # to get a packing that fits; then a lightened one has to do
_CHECK_SECONDS = 2.0  # for `core`, which seldom needs a millisecond
_CHECK_BYTES = 1e8


class _Answer(NamedTuple):
    rows: list[int]  # those that the solver packs
    least_objective: float  # that it claims to be possible


def solve_model(model: Model, budget: Budget, solver: pulp.LpSolver | None) -> Outcome:
    """The solver's best packing, checked in integers and scored exactly, and a valid bound.

    A solver may rule out the optimum by rounding, so its bound counts only as far as `core` agrees.
    """
    if solver is not None and not (isinstance(solver, pulp.LpSolver) and solver.available()):
        raise InputError(f"solver must be an installed PuLP solver, not {solver!r}", "solver")
    rows, instance = model.rows, model.instance
    best = rows.packing(model.status == TAKE)
    bound = instance.gain(best)
    if model.x:
        check = Budget("check", min(_CHECK_SECONDS, budget.time_limit / 4), _CHECK_BYTES, False)
        confirmed = core(instance, check, gap=_TOLERANCE / 10).gain_bound
        best, claimed = _ask_solver(model, budget, solver, best)
        bound = max(claimed, confirmed)
    noise = _TOLERANCE * rows.total_profit
    optimal = not budget.stopped and bool(bound - instance.gain(best) <= noise)
    problem = model.problem
    details = {"variables": problem.numVariables(), "constraints": problem.numConstraints()}
    return Outcome(best, bound + noise, optimal, details)


def _ask_solver(
    model: Model, budget: Budget, solver: pulp.LpSolver | None, best: Bools
) -> tuple[Bools, float]:
    """The best packing that fits, and the solver's bound on the gain."""
    rows, instance = model.rows, model.instance
    lone_gains = rows.lone_gains(instance.law)
    bound = float(lone_gains.sum())
    for _ in range(_TRIES):
        if not budget.allows():
            break
        chosen, least_objective = _run(model, budget, solver)
        bound = min(bound, -least_objective * model.unit - instance.empty_benefit + model.error)
        taken = model.status == TAKE
        taken[chosen] = True
        by_gain = sorted(chosen, key=lambda row: -lone_gains[row])
        while rows.weights[taken].sum() > rows.limit:
            taken[by_gain.pop()] = False
        best = max(best, rows.packing(taken), key=instance.gain)
        if taken[chosen].all():
            break
        # The solver's tolerance let too much aboard. Forbid that set, and ask again.
        model.problem += pulp.lpSum(model.x[row] for row in chosen) <= len(chosen) - 1
    return best, bound


def _run(model: Model, budget: Budget, solver: pulp.LpSolver | None) -> _Answer:
    solver = _WatchedHiGHS(budget) if solver is None else copy.copy(solver)
    is_highs = isinstance(solver, pulp.HiGHS)
    if budget.time_limit < math.inf:
        seconds = max(0.01, min(solver.timeLimit or math.inf, budget.remaining()))
        solver.timeLimit = seconds if is_highs else math.ceil(seconds)
    answer = _run_highs(model, budget, solver) if is_highs else _run_other(model, solver)
    budget.allows()
    return answer


def _run_highs(model: Model, budget: Budget, solver: pulp.HiGHS) -> _Answer:
    # HiGHS takes an item for weightless if it is lighter than its tolerance.
    lightest = min(model.weights[row] or 1.0 for row in model.x)
    tolerance = min(max(lightest / 100, _FINEST), _TOLERANCE)
    solver.optionsDict = {"mip_feasibility_tolerance": tolerance} | solver.optionsDict
    model.problem.solve(solver)
    highs = model.problem.solverModel  # PuLP 3 calls a time-out optimal, so ask HiGHS itself
    if highs.getModelStatus().name == "kTimeLimit":
        budget.stopped = "time limit"
    info = highs.getInfo()
    is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    has_bound = solver.mip and info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound)
    rows = _packed(model) if is_found else []
    return _Answer(rows, info.mip_dual_bound if has_bound else -math.inf)


def _run_other(model: Model, solver: pulp.LpSolver) -> _Answer:
    """PuLP passes on no bound, so beside a solution there is only `core`'s."""
    result = model.problem.solve(solver)  # PuLP 4 returns a record, PuLP 3 a code
    is_found = result.has_solution if hasattr(result, "status") else model.problem.sol_status > 0
    return _Answer(_packed(model), math.inf) if is_found else _Answer([], -math.inf)


def _packed(model: Model) -> list[int]:
    return [row for row, x in model.x.items() if (x.varValue or 0) > 0.5]


class _WatchedHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """HiGHS in its own thread, so that this one can show progress and take Ctrl-C."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=0)
        self.budget = budget

    def callSolver(self, lp: pulp.LpProblem, **_: object) -> None:
        highs, budget = lp.solverModel, self.budget
        highs.setOptionValue("time_limit", max(0.01, budget.remaining()))
        highs.HandleUserInterrupt = True
        # As `startSolve` does, whose lock would let only one model in the process run at a time.
        thread = ThreadPoolExecutor(1)
        running = thread.submit(highs.run)
        reset = getattr(highs, "resetThreadScheduler", highs.resetGlobalScheduler)  # its old name
        thread.submit(reset, False)  # or Windows may deadlock
        thread.shutdown(wait=False)
        try:
            while wait([running], 0.1).not_done:
                budget.allows(budget.elapsed() / budget.time_limit)
                if budget.is_cancelled():  # HiGHS may take long to notice, so do not wait for it
                    raise KeyboardInterrupt
        finally:
            highs.cancelSolve()
