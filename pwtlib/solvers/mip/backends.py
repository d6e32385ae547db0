"""Hand a model to a solver, and believe only what can be checked."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import pulp

from ...checks import InputError
from ..budget import Budget, Outcome
from ..pricing.prices import prices
from ..pricing.relaxation import relax
from ..rows import TAKE
from .model import Model

_TOLERANCE = 1e-6  # of the total profit: MIP solvers take x = 0.999999 for 1
_FINEST = 1e-9  # the least tolerance that HiGHS can keep to
_TRIES = 30  # to get a packing that fits; then a lightened one has to do
_HARMLESS = {"threads", "random_seed", "log_file", "mip_rel_gap", "mip_abs_gap", "time_limit"}


def solve_model(model: Model, budget: Budget, solver: Any) -> Outcome:
    """The best packing found, checked in integers and scored exactly, and a valid bound."""
    if solver is not None and not (isinstance(solver, pulp.LpSolver) and solver.available()):
        raise InputError(f"solver must be an installed PuLP solver, not {solver!r}", "solver")
    rows, instance, compulsory = model.rows, model.instance, model.verdicts == TAKE
    best, lone = rows.packing(compulsory), rows.lone_gains(instance.law)
    bound, noise = lone.sum() if model.x else instance.gain(best), _TOLERANCE * rows.scale
    for _ in range(_TRIES):
        if not (model.x and budget.allows()):
            break
        chosen, floor = _run(model, budget, solver)
        bound = min(bound, -floor * model.unit - instance.empty_benefit + model.error)
        if floor == -math.inf:  # the solver has proven nothing, so use the relaxation
            relaxed = relax(rows, model.verdicts).solve()
            bound = min(bound, prices(rows, instance.law, model.verdicts, *relaxed).bound)
        taken, by_gain = compulsory.copy(), sorted(chosen, key=lambda row: -lone[row])
        taken[chosen] = True
        while rows.weights[taken].sum() > rows.limit:
            taken[by_gain.pop()] = False
        best = max(best, rows.packing(taken), key=instance.gain)
        if taken[chosen].all():
            break
        # The solver's tolerance let too much aboard. Forbid that set, and ask again.
        model.problem += pulp.lpSum(model.x[row] for row in chosen) <= len(chosen) - 1
    optimal = not budget.stopped and bool(bound - instance.gain(best) <= noise)
    sizes = model.problem.numVariables(), model.problem.numConstraints()
    return Outcome(best, bound + noise, optimal, dict(zip(("variables", "constraints"), sizes)))


def _run(model: Model, budget: Budget, solver: Any) -> tuple[list[int], float]:
    """The rows that the solver packs, and the least objective that it has proven, or -inf."""
    problem, floor = model.problem, -math.inf
    solver = _WatchedHiGHS(budget) if solver is None else copy.copy(solver)
    if budget.time_limit < math.inf:
        seconds = max(0.01, min(solver.timeLimit or math.inf, budget.remaining()))
        solver.timeLimit = seconds if isinstance(solver, pulp.HiGHS) else math.ceil(seconds)
    if isinstance(solver, pulp.HiGHS):
        # HiGHS takes what is below its tolerance for 0: a light item, or a gain beside the rent.
        lightest = min((model.weights[row] or 1.0 for row in model.x), default=1.0)
        dwarfed = model.rows.scale / max(-model.instance.empty_benefit, model.rows.scale, 1e-300)
        needed = min(lightest / 100, _TOLERANCE * dwarfed)
        trusted = needed >= _FINEST and solver.mip and solver.optionsDict.keys() <= _HARMLESS
        tolerance = {"mip_feasibility_tolerance": max(needed, _FINEST)}
        solver.optionsDict = tolerance | solver.optionsDict
        problem.solve(solver)  # PuLP 3 calls a time-out optimal, so ask HiGHS itself
        info, status = problem.solverModel.getInfo(), problem.solverModel.getModelStatus().name
        if status == "kTimeLimit":
            budget.stopped = "time limit"
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if trusted and math.isfinite(info.mip_dual_bound) and status in ("kOptimal", "kTimeLimit"):
            floor = info.mip_dual_bound if info.mip_node_count >= 0 else floor
    else:
        result = problem.solve(solver)  # PuLP 4 returns a record, PuLP 3 a code
        found = result.has_solution if hasattr(result, "status") else problem.sol_status > 0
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
        thread.submit(highs.resetThreadScheduler, False)  # or Windows may deadlock
        thread.shutdown(wait=False)
        try:
            while wait([running], 0.1).not_done:
                budget.allows(budget.elapsed() / budget.time_limit)
        finally:
            highs.cancelSolve()
