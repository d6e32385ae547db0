"""Hand a model to a solver, and believe only what can be checked."""

import copy
import math
import threading
from typing import Any

import highspy
import numpy as np
import pulp

from ..checks import Bools, InputError
from .budget import Budget, Outcome
from .mip import Model
from .route import TAKE

_TOLERANCE = 1e-6  # of the total profit: MIP solvers take x = 0.999999 for 1
_TRIES = 30  # to get a packing that fits; then a lightened one has to do


def solve_model(model: Model, budget: Budget, solver: Any) -> Outcome:
    """The best packing found, checked in integers and scored exactly, and a valid bound."""
    if solver is not None and not (isinstance(solver, pulp.LpSolver) and solver.available()):
        raise InputError(
            f"solver must be a PuLP solver that is installed, not {solver!r}", "solver"
        )
    route, instance = model.route, model.route.instance
    compulsory = model.verdicts == TAKE
    best = route.packing(compulsory)
    lone = route.lone_gains()
    bound = lone.sum() if model.x else instance.gain(best)
    noise = _TOLERANCE * route.profits.sum(where=route.weights <= route.limit)
    for _ in range(_TRIES):
        if not (model.x and budget.allows()):
            break
        chosen, floor = _run(model, budget, solver)
        bound = min(bound, -floor * model.unit - instance.empty_benefit + model.error)
        rows = compulsory.copy()
        rows[chosen] = True
        overweight = route.weights[rows].sum() > route.limit
        _lighten(rows, sorted(chosen, key=lambda row: -lone[row]), model)
        best = max(best, route.packing(rows), key=instance.gain)
        if not overweight:
            break
        # The solver's tolerance let too much aboard. Forbid that set, and ask again.
        model.add([(model.x[row], 1.0) for row in chosen], "<=", len(chosen) - 1)
    optimal = not budget.stopped and bool(bound - instance.gain(best) <= noise)
    details = {
        "variables": model.problem.numVariables(),
        "constraints": model.problem.numConstraints(),
    }
    return Outcome(best, bound + noise, optimal, details)


def _lighten(rows: Bools, chosen: list[int], model: Model) -> None:
    while model.route.weights[rows].sum() > model.route.limit:
        rows[chosen.pop()] = False


def _run(model: Model, budget: Budget, solver: Any) -> tuple[list[int], float]:
    """The rows that the solver packs, and the least objective that it has not ruled out."""
    problem = model.problem
    solver = _WatchedHiGHS(budget) if solver is None else copy.copy(solver)
    if budget.time_limit < math.inf:
        solver.timeLimit = max(0.01, min(solver.timeLimit or math.inf, budget.remaining()))
    result = problem.solve(solver)
    budget.allows()
    if isinstance(solver, pulp.HiGHS):  # PuLP 3 calls a time-out optimal, so ask HiGHS itself
        info, status = problem.solverModel.getInfo(), problem.solverModel.getModelStatus()
        codes = highspy.HighsModelStatus
        if status == codes.kTimeLimit:
            budget.stopped = "time limit"
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        sound = solver.mip and status in (codes.kOptimal, codes.kTimeLimit, codes.kInterrupt)
        floor = info.mip_dual_bound if sound and info.mip_node_count >= 0 else -math.inf
    else:
        # PuLP 4 returns a record, PuLP 3 a code. In both, 1 means optimal.
        code = int(result.status) if hasattr(result, "status") else problem.sol_status
        found, floor = getattr(result, "has_solution", code > 0), -math.inf
        if code == 1 and not budget.stopped:
            value, options = pulp.value(problem.objective), solver.optionsDict
            relative = options.get("gapRel")  # most solvers stop within 1e-4 unless told otherwise
            floor = value - abs(value) * (1e-4 if relative is None else relative)
            floor -= options.get("gapAbs") or 0.0
    chosen = [row for row, x in model.x.items() if found and (x.varValue or 0) > 0.5]
    return chosen, floor if np.isfinite(floor) else -math.inf


class _WatchedHiGHS(pulp.HiGHS):
    """HiGHS in a thread of its own, so that this one can show progress and take Ctrl-C."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=0)
        self.budget = budget

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs, budget = lp.solverModel, self.budget
        highs.setOptionValue("time_limit", max(0.01, budget.remaining()))
        highs.HandleUserInterrupt = True
        finished = threading.Event()

        def run() -> None:
            try:
                highs.run()
            finally:
                finished.set()

        threading.Thread(target=run).start()
        try:
            while not finished.wait(0.1):
                budget.allows(budget.elapsed() / budget.time_limit)
        finally:
            highs.cancelSolve()
