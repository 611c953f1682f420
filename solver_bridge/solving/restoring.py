"""The exact solution behind values that were printed to a few digits."""

from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Model, algebra
from solver_bridge.derived_models import with_choices_fixed
from solver_bridge.solution import EXACT, Solution
from solver_bridge.solvers.request import Request
from solver_bridge.solving.deadline import Deadline
from solver_bridge.solving.timed_solver import Solver
from solver_bridge.verification import check_feasibility, rounding_notes, value_rounding

_SECONDS = 10.0


def restored(model: Model, solution: Solution, deadline: Deadline) -> Solution:
    """The best solution that prints the same, if the model alone pins it down; else the one
    given."""
    values = solution.values
    if values is None or model.quadratic_rows or not rounding_notes(model, solution):
        return solution
    rounding = value_rounding(model, solution)
    tolerance = np.where(model.integer, np.floor(rounding), 1.01 * rounding)
    fixed = with_choices_fixed(model, values, rounding)
    lower = np.maximum(fixed.column_lower, values - tolerance)
    upper = np.minimum(fixed.column_upper, values + tolerance)
    vague = model.integer & (tolerance > 0)
    lower, upper = (
        np.where(model.integer & ~vague, np.round(values), end) for end in (lower, upper)
    )
    box = replace(fixed, column_lower=lower, column_upper=upper, integer=vague)
    # Among equally good solutions, only the limits that it stands on tell which one was printed.
    activities = algebra.shown_activities(box, values, rounding)
    binds = algebra.slack_of(activities, box.row_lower, box.row_upper) == 0
    on_lower, on_upper = lower == fixed.column_lower, upper == fixed.column_upper
    vertex = replace(
        box,
        row_lower=np.where(binds, activities, box.row_lower),
        row_upper=np.where(binds, activities, box.row_upper),
        column_lower=np.where(on_upper & ~on_lower, upper, lower),
        column_upper=np.where(on_lower & ~on_upper, lower, upper),
    )
    highs = Solver("highs", Request(), deadline.for_checks().within(_SECONDS))
    for posed in (box, vertex):
        try:
            with collecting_warnings():
                highs.require_able(posed)
        except MpsgenError:
            break
        found = highs.ask(posed, strict=True)
        if found.interrupted:
            raise KeyboardInterrupt
        if found.status != "optimal" or found.values is None:
            continue
        exact = replace(solution, values=found.values, objective=found.objective, precision=EXACT)
        loose = ~model.integer & (np.abs(found.values - values) > 1.005 * rounding + 1e-12)
        if not loose.any() and check_feasibility(model, exact):
            return replace(exact, objective_precision=EXACT)
    return solution
