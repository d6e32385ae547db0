"""Hand a model to a solver, and believe only what can be checked."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import pulp

from ...checks import InputError
from ..budget import Budget, Outcome
from ..core import core
from ..rows import TAKE
from .model import Model

_TOLERANCE = 1e-6  # of the total profit: MIP solvers take x = 0.999999 for 1
_FINEST = 1e-9  # the least tolerance that HiGHS can keep to
_TRIES = 30  # to get a packing that fits; then a lightened one has to do
_CHECK_SECONDS, _CHECK_BYTES = 2.0, 1e8  # for `core`, which seldom needs a millisecond


def solve_model(model: Model, budget: Budget, solver: Any) -> Outcome:
    """The solver's best packing, checked in integers and scored exactly, and a valid bound.

    A solver may rule out the optimum by rounding, so its bound counts only as far as `core` agrees.
    """
    if solver is not None and not (isinstance(solver, pulp.LpSolver) and solver.available()):
        raise InputError(f"solver must be an installed PuLP solver, not {solver!r}", "solver")
    rows, instance, compulsory = model.rows, model.instance, model.verdicts == TAKE
    best, lone = rows.packing(compulsory), rows.lone_gains(instance.law)
    bound, noise = lone.sum() if model.x else instance.gain(best), _TOLERANCE * rows.scale
    check = Budget("check", min(_CHECK_SECONDS, budget.time_limit / 4), _CHECK_BYTES, False)
    confirmed = core(instance, check, gap=_TOLERANCE / 10).gain_bound if model.x else bound
    for _ in range(_TRIES):
        if not (model.x and budget.allows()):
            break
        chosen, floor = _run(model, budget, solver)
        bound = min(bound, -floor * model.unit - instance.empty_benefit + model.error)
        taken, by_gain = compulsory.copy(), sorted(chosen, key=lambda row: -lone[row])
        taken[chosen] = True
        while rows.weights[taken].sum() > rows.limit:
            taken[by_gain.pop()] = False
        best = max(best, rows.packing(taken), key=instance.gain)
        if taken[chosen].all():
            break
        # The solver's tolerance let too much aboard. Forbid that set, and ask again.
        model.problem += pulp.lpSum(model.x[row] for row in chosen) <= len(chosen) - 1
    bound = max(bound, confirmed)
    optimal = not budget.stopped and bool(bound - instance.gain(best) <= noise)
    sizes = model.problem.numVariables(), model.problem.numConstraints()
    return Outcome(best, bound + noise, optimal, dict(zip(("variables", "constraints"), sizes)))


def _run(model: Model, budget: Budget, solver: Any) -> tuple[list[int], float]:
    """The rows that the solver packs, and the least objective that it claims to be possible."""
    problem, floor = model.problem, -math.inf
    solver = _WatchedHiGHS(budget) if solver is None else copy.copy(solver)
    if budget.time_limit < math.inf:
        seconds = max(0.01, min(solver.timeLimit or math.inf, budget.remaining()))
        solver.timeLimit = seconds if isinstance(solver, pulp.HiGHS) else math.ceil(seconds)
    if isinstance(solver, pulp.HiGHS):
        # HiGHS takes an item for weightless if it is lighter than its tolerance.
        lightest = min(model.weights[row] or 1.0 for row in model.x)
        tolerance = min(max(lightest / 100, _FINEST), _TOLERANCE)
        solver.optionsDict = {"mip_feasibility_tolerance": tolerance} | solver.optionsDict
        problem.solve(solver)  # PuLP 3 calls a time-out optimal, so ask HiGHS itself
        info, status = problem.solverModel.getInfo(), problem.solverModel.getModelStatus().name
        if status == "kTimeLimit":
            budget.stopped = "time limit"
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if solver.mip and info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound):
            floor = info.mip_dual_bound
    else:
        result = problem.solve(solver)  # PuLP 4 returns a record, PuLP 3 a code
        found = result.has_solution if hasattr(result, "status") else problem.sol_status > 0
        floor = math.inf if found else floor  # PuLP passes on no bound, so there is only `core`'s
    budget.allows()
    return [row for row, x in model.x.items() if found and (x.varValue or 0) > 0.5], floor


class _WatchedHiGHS(pulp.HiGHS):
    """HiGHS in its own thread, so that this one can show progress and take Ctrl-C."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=0)
        self.budget = budget

    def callSolver(self, lp: Any, **_: Any) -> None:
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
        finally:
            highs.cancelSolve()
