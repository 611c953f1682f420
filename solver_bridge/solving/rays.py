"""A direction in which a solution can move for ever, improving the objective all the way."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.model import Model, entry_columns, fit_scaling, scaled
from solver_bridge.derived_models import (
    relaxation,
    with_columns,
    with_entries,
    with_rows,
    without_objective,
)
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.huge_bounds import without_huge_bounds
from solver_bridge.solvers.request import Request
from solver_bridge.solving.timed_solver import Solver
from solver_bridge.verification.optimality import obstacle_to_proof


def has_ray(model: Model, solver: Solver) -> bool:
    """Only an LP or a convex QP needs a ray to be unbounded. Of others, the solver is believed."""
    relaxed = without_huge_bounds(relaxation(model))
    if obstacle_to_proof(relaxed):
        return True
    # The cone has no right-hand sides of its own, so it takes its units from the model.
    cone = _improving_cone(scaled(relaxed, fit_scaling(relaxed)))
    if cone is None:
        return False
    highs = Solver("highs", Request(), solver.deadline.for_checks())
    found = highs.ask(cone, units="own", strict=True)
    if found.interrupted:
        raise KeyboardInterrupt
    return found.values is not None


def find_ray(model: Model, solve: Callable[[Model], Solution]) -> tuple[Status, Floats | None]:
    """`unbounded` and a direction that moves few columns; or `feasible`, if there is none."""
    cone = _improving_cone(without_huge_bounds(relaxation(model)))
    if cone is None:
        return "feasible", None
    # The direction is `rise - fall`, and the least total movement leaves bystanders still.
    size = len(cone.columns)
    rise, fall = cone.column_upper, -cone.column_lower
    both = with_columns(
        replace(cone, column_lower=np.zeros(size), column_upper=rise), 0 * cone.cost, fall
    )
    both = with_entries(both, cone.row_indices, size + entry_columns(cone), -cone.coefficients)
    solution = solve(replace(both, cost=np.ones(2 * size)))
    if solution.values is None:
        return ("feasible" if solution.status == "infeasible" else "limit"), None
    ray = solution.values[:size] - solution.values[size:]
    ray /= np.abs(ray).max()
    return "unbounded", np.where(np.abs(ray) > 1e-9, ray, 0)


def _improving_cone(model: Model) -> Model | None:
    """The directions that no limit stops and that gain at least one unit."""
    gains = model.cost if model.maximize else -model.cost
    open_ended = np.where(gains > 0, model.column_upper, model.column_lower)
    if not (np.isinf(open_ended) & (gains != 0)).any():
        return None

    def through_zero(limits: Floats) -> Floats:
        return np.where(np.isinf(limits), limits, 0.0)

    cone = replace(
        without_objective(model),
        row_lower=through_zero(model.row_lower),
        row_upper=through_zero(model.row_upper),
        column_lower=through_zero(model.column_lower),
        column_upper=through_zero(model.column_upper),
    )
    used, row = np.flatnonzero(gains), len(cone.rows)
    cone = with_rows(cone, np.ones(1), np.full(1, np.inf))
    typical = float(np.median(np.abs(gains[used])))
    cone = with_entries(cone, np.full(len(used), row), used, gains[used] / typical)
    if model.quadratic_objective is None:
        return cone
    # A convex objective falls for ever only where its quadratic part stays flat.
    first, second, coefficients = model.quadratic_objective
    mixed, zeros = first != second, np.zeros(len(cone.columns))
    return with_entries(
        with_rows(cone, zeros, zeros),
        row + 1 + np.append(first, second[mixed]),
        np.append(second, first[mixed]),
        np.append(np.where(mixed, 1, 2) * coefficients, coefficients[mixed]),
    )
