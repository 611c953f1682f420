"""Hand a model to a solver, and make its answer mean the same whichever solver it was."""

from dataclasses import replace

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.derived_models import is_discrete, relaxation, without_semicontinuity
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import Request
from solver_bridge.solving.duals import with_duals
from solver_bridge.solving.integrality import has_big_m
from solver_bridge.solving.search import best_answer
from solver_bridge.solving.second_opinion import (
    QUICK_SEARCH,
    QUICK_SECONDS,
    overturns,
    second_opinion,
)
from solver_bridge.solving.starting import Start, starting_values
from solver_bridge.solving.timed_solver import Solver, default_solver
from solver_bridge.solving.wording import FROM_FIXED_LP
from solver_bridge.verification import rounding_notes


def solve_request(
    model: Model, name: str | None, request: Request, *, relax: bool, start: Start | None
) -> Solution:
    """Every solve comes through here, whether or not its `Session` keeps the solver warm."""
    posed = relaxation(model) if relax else model
    name = chosen_solver(posed, name, request)
    solver = Solver(name, request)
    solver.require_able(posed)
    values, notes = (None, ()) if start is None else starting_values(posed, start, name)
    solution = _solved(posed, solver, values).noting(*notes)
    if solution.values is not None and len(solution.values) > len(model.columns):
        solution = _without_our_columns(posed, solution)
    if request.ranging and not request.repair and name != "highs":
        solution = solution.noting("There are no ranges, because only HiGHS gives them.")
        solution = with_duals(posed, solution, solver=solver)
    else:
        solution = with_duals(posed, solution, ranging=request.ranging, solver=solver)
    if solution.status == "feasible" and solution.gap is not None:
        note = (
            f"No solution is better than {solution.bound:.12g}, a gap of {100 * solution.gap:.3g}%."
        )
        solution = replace(solution, notes=(*solution.notes[:1], note, *solution.notes[1:]))
    if posed is not model:
        solution = replace(solution, relaxed=True).noting("Integrality was relaxed.")
    return replace(solution, model=model).noting(*rounding_notes(posed, solution))


def chosen_solver(model: Model, name: str | None, request: Request) -> str:
    """Options with no solver named are those of HiGHS."""
    return name or ("highs" if request.options or model.quadratic_rows else default_solver(model))


def _solved(model: Model, solver: Solver, start: Floats | None) -> Solution:
    posed = without_semicontinuity(model)
    if solver.name in ("highs", "clarabel"):
        return best_answer(posed, model, solver, start)
    from solver_bridge.solvers.process import in_own_names

    try:
        claim = best_answer(posed, model, solver, start)
    except MpsgenError as refusal:
        raise in_own_names(refusal, model) from None
    if solver.request.repair and (is_discrete(model) or claim.status == "infeasible"):
        return _after_second_opinion(model, solver, claim)
    return claim


def _after_second_opinion(model: Model, solver: Solver, claim: Solution) -> Solution:
    """Big-M rows can make a solver prune the optimum, and an option can reverse the sense.
    GLPK's presolve and lp_solve call some feasible models infeasible, even well-scaled ones."""
    failed = claim.reason == "numerics"
    if claim.interrupted or not (failed or claim.status in ("optimal", "infeasible")):
        return claim
    if failed or claim.status == "infeasible" or has_big_m(model):
        seconds = max(QUICK_SECONDS, solver.deadline.spent)
        request = solver.request._replace(options={})
    elif solver.request.options and claim.values is not None:
        seconds, request = QUICK_SECONDS, QUICK_SEARCH._replace(ranging=solver.request.ranging)
    else:
        return claim
    rival = second_opinion(model, request, solver.deadline.within(seconds))
    if rival is None:
        return claim
    if failed and rival.status in ("optimal", "infeasible"):
        return rival.noting(f"HiGHS settled what {solver.name} could not. {claim.notes[0]}")
    if not overturns(without_semicontinuity(model), rival, claim):
        return replace(claim, interrupted=rival.interrupted)
    said = (
        "no solution" if claim.objective is None else f"nothing better than {claim.objective:.12g}"
    )
    note = f"This answer is from HiGHS, since {solver.name} wrongly found {said}."
    return (
        rival.noting(note)
        if rival.status != "feasible"
        else replace(rival, notes=(note, *rival.notes[1:]))
    )


def _without_our_columns(model: Model, solution: Solution) -> Solution:
    """Those that stood for semicontinuity. The duals are found again without them."""
    assert solution.values is not None
    values = solution.values[: len(model.columns)]
    unpriced = replace(solution, duals=None, reduced_costs=None, cost_ranges=None, rhs_ranges=None)
    notes = tuple(note for note in solution.notes if note != FROM_FIXED_LP)
    return replace(unpriced, values=values, priced=False, notes=notes)
