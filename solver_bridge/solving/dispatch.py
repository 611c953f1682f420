"""`solve`: hand the model to a solver, and make its answer mean the same whichever it was."""

import importlib
import time
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Model
from solver_bridge.derived_models import (
    is_discrete,
    is_plainly_infeasible,
    relaxation,
    without_objective,
    without_semicontinuity,
)
from solver_bridge.solution import Solution
from solver_bridge.solvers import SOLVERS
from solver_bridge.solvers.features import require_features
from solver_bridge.solvers.highs_input import require_solvable
from solver_bridge.solvers.request import OptionValue, Request
from solver_bridge.solving.duals import (
    FROM_FIXED_LP,
    NO_DUALS,
    improvement,
    solve_fixed,
    with_duals,
)
from solver_bridge.verification import verify

_Backend = Callable[[Model, Request], Solution]
_CLOSED_GAP = 1e-9


def solve(
    model: Model,
    *,
    solver: str = "highs",
    relax: bool = False,
    time_limit: float | None = None,
    gap: float = 0.0,
    options: Mapping[str, OptionValue] | None = None,
    ranging: bool = False,
) -> Solution:
    """Solve to proven optimality, or to within a relative `gap` or `time_limit` seconds.

    `options` go to the solver under its own names. Ctrl-C returns the best plan so far, with
    `interrupted` set. The duals of a model with integers are those of its LP with them fixed.
    """
    _check_arguments(solver, time_limit, gap)
    posed = relaxation(model) if relax else model
    require_features(posed, solver)
    request = Request(time_limit, gap, dict(options or {}))
    if is_plainly_infeasible(posed):
        solution = Solution(status="infeasible", solver=solver)
    elif solver == "highs":
        require_solvable(posed)
        solution = _with_highs(posed, request, ranging)
    else:
        solution = _with_another(solver, posed, request, ranging)
    solution = _with_failures_noted(posed, _with_gap_noted(posed, solution, gap))
    if posed is not model:
        solution = replace(solution, relaxed=True).noting("Integrality was relaxed.")
    return replace(solution, model=model)


def _check_arguments(solver: str, time_limit: float | None, gap: float) -> None:
    if solver not in SOLVERS:
        hint = did_you_mean(solver, SOLVERS, f"choose one of: {', '.join(SOLVERS)}")
        raise MpsgenError(f'there is no solver "{solver}"', hint=hint)
    if time_limit is not None and not 0 <= time_limit < np.inf:
        raise MpsgenError(f"the time limit must be a number of seconds, not {time_limit}")
    if not 0 <= gap < np.inf:
        raise MpsgenError(f"the gap must be 0 or more, not {gap}", hint="0.01 is 1%")


def _with_highs(model: Model, request: Request, ranging: bool) -> Solution:
    from solver_bridge.solvers import highs

    solution = _answer(lambda posed, asked: highs.solve(posed, asked, ranging), model, request)
    if solution.values is None or not is_discrete(model):
        return solution
    # The fixed LP's plan has exactly whole integers, and may improve on an incumbent's.
    best = solve_fixed(model, solution, ranging)
    if best.interrupted:
        return replace(solution, interrupted=True)
    if best.status != "optimal" or improvement(model, solution, best) < 0:
        return with_duals(model, solution)
    return replace(
        best,
        status=solution.status,
        bound=solution.bound,
        reason=solution.reason,
        interrupted=solution.interrupted,
        notes=(*solution.notes, *best.notes, FROM_FIXED_LP),
    )


def _with_another(solver: str, model: Model, request: Request, ranging: bool) -> Solution:
    backend = importlib.import_module(f"solver_bridge.solvers.{solver}").solve
    solution = _answer(backend, model, request)
    if solution.status == "feasible" and not verify(model, solution).feasible:
        # Stopped early, some solvers hand over whatever point they had reached.
        stopped = replace(solution, status="limit", values=None, objective=None, duals=None)
        return replace(stopped, reduced_costs=None).noting(
            f"The point where {solver} stopped is not feasible."
        )
    if is_discrete(model):  # solvers differ on which LP these belong to
        solution = replace(solution, duals=None, reduced_costs=None)
    return with_duals(model, solution, ranging=ranging)


def _answer(backend: _Backend, model: Model, request: Request) -> Solution:
    """The solver's answer, with `unbounded` confirmed and our own rows and columns taken off."""
    started = time.monotonic()
    posed = without_semicontinuity(model)
    solution = backend(posed, request)
    if solution.status == "unbounded" or solution.reason == "no_optimum":
        if request.time_limit is not None:
            left = max(0.0, request.time_limit - (time.monotonic() - started))
            request = request._replace(time_limit=left)
        return _settled(backend(without_objective(posed), request))
    if solution.status == "feasible" and not is_discrete(model):
        # Finding its duals would mean finishing the very solve that was just stopped.
        unpriced = replace(solution, duals=None, reduced_costs=None, priced=True)
        return unpriced.noting(NO_DUALS + "the LP was not solved to the end.")
    if solution.values is not None and posed is not model:
        values = solution.values[: len(model.columns)]
        return replace(solution, values=values, duals=None, reduced_costs=None)
    return solution


def _settled(any_plan: Solution) -> Solution:
    """A model that is infeasible or unbounded is unbounded exactly if it has a plan."""
    verdict = Solution(status="infeasible", solver=any_plan.solver)
    if any_plan.values is not None:
        return replace(verdict, status="unbounded")
    if any_plan.status == "infeasible" or any_plan.reason == "no_optimum":
        return verdict
    undecided = "The model is infeasible or unbounded; the solver stopped before it knew which."
    return replace(any_plan, bound=None).noting(undecided)


def _with_gap_noted(model: Model, solution: Solution, allowed: float) -> Solution:
    """Solvers call a plan optimal once it is within the gap. We do so only when it is proven."""
    gap = solution.gap
    if solution.status == "optimal" and is_discrete(model):
        if gap is None:
            unproven = allowed > 0
        else:
            assert solution.objective is not None and solution.bound is not None
            distance = abs(solution.objective - solution.bound)
            unproven = gap > (_CLOSED_GAP if allowed else 1e-6) and distance > 1e-5
        if unproven:
            solution = solution.stopped("gap")
    if solution.status == "feasible" and gap is not None:
        distance_note = f"No plan is better than {solution.bound:.12g}, a gap of {100 * gap:.3g}%."
        return replace(solution, notes=(*solution.notes[:1], distance_note, *solution.notes[1:]))
    return solution


def _with_failures_noted(model: Model, solution: Solution) -> Solution:
    violations = verify(model, solution).violations
    if not violations:
        return solution
    worst = violations[0]
    return solution.noting(f"The solver's plan fails verification: {worst.name} {worst.message}.")
