"""Duals that belong to a plan: those it came with if they fit, else those of its fixed LP."""

from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.model import Model, algebra
from solver_bridge.derived_models import (
    in_units,
    is_discrete,
    relaxation,
    row_units,
    with_choices_fixed,
)
from solver_bridge.solution import EXACT, Solution
from solver_bridge.solvers.features import require_features
from solver_bridge.solvers.highs_input import require_solvable
from solver_bridge.solvers.request import Request
from solver_bridge.verification import (
    TOLERANCE,
    duals_fit,
    implied_costs,
    objective_allowance,
    require_same_size,
    value_rounding,
    verify,
)

FROM_FIXED_LP = "Duals and reduced costs are those of the LP with the integers fixed."
NO_DUALS = "There are no duals or reduced costs, because "


def with_duals(model: Model, solution: Solution, *, ranging: bool = False) -> Solution:
    """The solution with duals and reduced costs, or else with a note on why it has none.

    Its values are never changed. Its status is, where solving the LP shows it to be wrong.
    """
    ranges_wanted = ranging and solution.cost_ranges is None
    if solution.values is None or (
        solution.priced and (solution.duals is None or not ranges_wanted)
    ):
        return solution
    require_same_size(model, solution)
    complete = solution.duals is not None and solution.reduced_costs is not None
    solution = replace(solution, priced=True)
    if solution.relaxed:
        model = relaxation(model)
    bare = replace(solution, duals=None, reduced_costs=None)
    if model.quadratic_rows:
        return solution if complete else bare.noting(NO_DUALS + "the model has quadratic rows.")
    if solution.duals is not None and not ranges_wanted and duals_fit(model, solution):
        if not complete:
            solution = replace(solution, reduced_costs=implied_costs(model, solution)[0])
        return solution.noting(FROM_FIXED_LP) if is_discrete(model) else solution
    if solution.duals is not None and not ranges_wanted:
        bare = bare.noting(f"The duals that {solution.solver} gave do not fit the plan.")
    if not verify(model, replace(solution, objective=None)).feasible:
        return bare.noting(NO_DUALS + "the plan is not feasible.")
    return _from_fixed_lp(model, bare, ranging)


def solve_fixed(model: Model, solution: Solution, ranging: bool) -> Solution:
    """Solve the LP that is left when the plan's discrete choices are fixed."""
    from solver_bridge.solvers import highs

    assert solution.values is not None
    fixed = with_choices_fixed(model, solution.values, value_rounding(model, solution))
    require_features(fixed, "highs")
    require_solvable(fixed)
    units = row_units(model)
    best = highs.solve(in_units(fixed, units), Request(ranging=ranging))
    if best.duals is not None:
        best = replace(best, duals=best.duals / units)
    if best.rhs_ranges is not None:
        best = replace(best, rhs_ranges=(best.rhs_ranges[0] * units, best.rhs_ranges[1] * units))
    if best.cost_ranges is not None:
        for ends in best.cost_ranges:
            ends[model.integer] = np.nan  # a fixed column's cost could be anything
    return best


def improvement(
    model: Model, plan: Solution, objective: float, relative: float = TOLERANCE
) -> float:
    """How much better `objective` is than the plan's, or worse if negative; 0 within the tolerance.

    A constant, however large, earns none.
    """
    assert plan.values is not None
    change = objective - algebra.objective_value(model, plan.values)
    exact = replace(plan, objective_precision=EXACT)
    allowance = objective_allowance(replace(model, constant=0), exact, relative)
    if abs(change) <= max(allowance, TOLERANCE) + 1e-13 * abs(model.constant):
        return 0.0
    return change if model.maximize else -change


def _from_fixed_lp(model: Model, solution: Solution, ranging: bool) -> Solution:
    discrete = is_discrete(model)
    lp = "the LP with its integers fixed" if discrete else "the LP"
    try:
        best = solve_fixed(model, solution, ranging)
    except MpsgenError as refusal:
        return solution.noting(f"{NO_DUALS}{refusal.message}.")
    if best.interrupted:
        return replace(solution, interrupted=True).noting(f"{NO_DUALS}of an interruption.")
    if best.status != "optimal" or best.objective is None:
        return solution.noting(f"{NO_DUALS}HiGHS finds no optimum of {lp}.")
    gain = improvement(model, solution, best.objective)
    if gain > 0:
        reason = f"the plan is not optimal: {lp} reaches {best.objective:.12g}."
        return replace(solution, status="feasible").noting(NO_DUALS + reason)
    if gain < 0:
        reason = f"the plan leans on tolerances: {lp} reaches only {best.objective:.12g}."
        return solution.noting(NO_DUALS + reason)
    notes = [f"Duals and reduced costs were computed with HiGHS, from {lp}.", *best.notes]
    assert solution.values is not None and best.values is not None
    if ranging and not np.allclose(solution.values, best.values, 1e-5, 1e-5):
        notes.append("The ranges are those of another plan that is just as good.")
    return replace(
        solution,
        status=solution.status if discrete else "optimal",
        duals=best.duals,
        reduced_costs=best.reduced_costs,
        cost_ranges=best.cost_ranges,
        rhs_ranges=best.rhs_ranges,
    ).noting(*notes)
