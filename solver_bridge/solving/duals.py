"""Duals that prove a solution: those it came with if they pass the check, else its fixed LP's."""

from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Model
from solver_bridge.derived_models import has_ranks, is_discrete, relaxation, with_choices_fixed
from solver_bridge.solution import EXACT, Solution
from solver_bridge.solvers import TITLES
from solver_bridge.solvers.request import Request
from solver_bridge.solving.continuous import solve_continuous
from solver_bridge.solving.timed_solver import Solver, is_cut_short
from solver_bridge.solving.wording import FROM_FIXED_LP, NO_DUALS, slipped_note
from solver_bridge.verification import check_feasibility, require_same_size, value_rounding
from solver_bridge.verification.comparing import improvement, is_within_margin
from solver_bridge.verification.optimality import (
    Flaw,
    check_optimality,
    duals_fit,
    holds_in_any_units,
    obstacle_to_proof,
    with_proof,
)


def with_duals(
    model: Model, solution: Solution, *, ranging: bool = False, solver: Solver | None = None
) -> Solution:
    """The solution with duals and reduced costs, or else with a note on why it has none.

    Its values are never changed. Its status is, where solving the LP shows it to be wrong.
    `solver` is the one that found it, whose time limit still counts.
    """
    priced = _with_first_duals(model, solution, ranging, solver)
    if has_ranks(model) and priced.proven and not solution.proven:  # they say nothing of the rest
        return replace(priced, status=solution.status, reason=solution.reason, proven=False)
    return priced


def _with_first_duals(
    model: Model, solution: Solution, ranging: bool, solver: Solver | None
) -> Solution:
    ranges_wanted = ranging and solution.cost_ranges is None
    if solution.values is None or (
        solution.priced and (solution.duals is None or not ranges_wanted)
    ):
        return solution
    require_same_size(model, solution)
    if solution.relaxed:
        model = relaxation(model)
    bare = replace(solution, duals=None, reduced_costs=None, priced=True)
    if obstacle_to_proof(with_choices_fixed(model, solution.values)):
        if solution.duals is not None and duals_fit(model, solution):
            return replace(solution, priced=True)
        kind = "quadratic rows" if model.quadratic_rows else "a nonconvex objective"
        return bare.noting(f"{NO_DUALS}the model has {kind}.")
    if not check_feasibility(model, replace(solution, objective=None)):
        return bare.noting(NO_DUALS + "the solution is not feasible.")
    if solution.duals is not None and not ranges_wanted:
        found = check_optimality(model, solution)
        if not isinstance(found, Flaw) and (found.is_sharp or solution.precision != EXACT):
            proven = with_proof(model, solution, found)
            return proven.noting(FROM_FIXED_LP) if is_discrete(model) else proven
        if not duals_fit(model, solution):  # rather than only short of digits
            bare = bare.noting(f"The duals that {solution.solver} gave do not fit the solution.")
    if ranges_wanted and model.quadratic_objective is not None:
        bare = bare.noting("There are no ranges for a quadratic objective.")
        if solution.priced:
            return replace(solution, notes=bare.notes)
    return _from_fixed_lp(model, bare, solver or Solver("highs", Request(ranging=ranging)))


def solve_fixed(model: Model, solution: Solution, solver: Solver) -> Solution:
    """Solve the LP or convex QP that is left when the solution's discrete choices are fixed."""
    assert solution.values is not None
    fixed = with_choices_fixed(model, solution.values, value_rounding(model, solution))
    checker = solver.checker(fixed)
    if obstacle := obstacle_to_proof(fixed):
        raise MpsgenError(obstacle.text)
    with collecting_warnings():  # they were given for the whole model
        checker.require_able(fixed)
    best = replace(solve_continuous(fixed, checker), proven=False)
    if best.cost_ranges is not None:
        for ends in best.cost_ranges:
            ends[model.integer] = np.nan  # a fixed column's cost could be anything
    return best


def _from_fixed_lp(model: Model, solution: Solution, solver: Solver) -> Solution:
    discrete = is_discrete(model)
    lp = "the LP with its integers fixed" if discrete else "the LP"
    try:
        best = solve_fixed(model, solution, solver)
    except MpsgenError as refusal:
        return _unproven(solution, refusal.message)
    if best.interrupted:
        return _unproven(replace(solution, interrupted=True), "of an interruption", best)
    if is_cut_short(best):
        return _unproven(solution, f"there was no time left to solve {lp}", best)
    gain = 0.0 if best.objective is None else improvement(model, solution, best.objective)
    if (
        gain > 0
        and best.objective is not None
        and is_within_margin(model, solution, best.objective)
    ):
        return solution.noting(slipped_note(model))
    if gain > 0 or best.status == "unbounded":
        better = "is unbounded" if best.objective is None else f"reaches {best.objective:.12g}"
        beaten = replace(solution, status="feasible", bound=best.bound if not discrete else None)
        return beaten.noting(f"{NO_DUALS}the solution is not optimal: {lp} {better}.")
    assert solution.values is not None
    if gain < 0 or best.status == "infeasible":
        worse = "is infeasible" if best.objective is None else f"reaches only {best.objective:.12g}"
        reason = f"the solution leans on tolerances: {lp} {worse}"
        if discrete and holds_in_any_units(model, solution):
            return solution.noting(f"{NO_DUALS}{reason}.")
        return _unproven(solution, reason)
    if best.status != "optimal":
        return _unproven(solution, f"no optimum of {lp} could be proven")
    notes = [f"Duals and reduced costs were computed with {TITLES[best.solver]}, from {lp}."]
    assert best.values is not None
    if best.cost_ranges is not None and not np.allclose(solution.values, best.values, 1e-5, 1e-5):
        notes.append("The ranges are those of another solution that is just as good.")
    if not discrete:
        solution = replace(solution, status="optimal", reason=None, bound=best.bound, proven=True)
    return replace(
        solution,
        duals=best.duals,
        reduced_costs=best.reduced_costs,
        cost_ranges=best.cost_ranges,
        rhs_ranges=best.rhs_ranges,
    ).noting(*notes)


def _unproven(solution: Solution, because: str, stop: Solution | None = None) -> Solution:
    if solution.status == "optimal":
        reason = stop.reason if stop is not None and stop.reason else "numerics"
        solution = solution.stopped(reason, f"Optimality is not proven, because {because}.")
    return solution.noting(f"{NO_DUALS}{because}.")
