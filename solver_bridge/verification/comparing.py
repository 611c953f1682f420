"""Whether one objective value is really better than another, in whatever units."""

import numpy as np

from mpsgen.model import Model, algebra, fit_scaling
from solver_bridge.derived_models import has_ranks
from solver_bridge.solution import Solution
from solver_bridge.verification.feasibility import TOLERANCE, value_rounding

_ARITHMETIC_ERROR = 1e-13


def improvement(
    model: Model, solution: Solution, objective: float, relative: float = TOLERANCE
) -> float:
    """How much better `objective` is than the solution's, or worse if negative; 0 if they agree.

    The tolerance is a share of the objective's terms. A constant, however large, earns none.
    """
    values = solution.values
    assert values is not None
    change = objective - algebra.objective_value(model, values)
    slopes = np.abs(algebra.objective_gradient(model, values))
    allowed = float(slopes @ (relative * np.abs(values) + value_rounding(model, solution)))
    excess = abs(change) - allowed - _ARITHMETIC_ERROR * abs(model.constant)
    if excess <= 0:
        return 0.0
    # Terms that are all but 0 leave no tolerance. Then the model's data shows what is small.
    if excess <= TOLERANCE and excess * fit_scaling(model).objective <= TOLERANCE:
        return 0.0
    return change if model.maximize else -change


def is_within_margin(model: Model, solution: Solution, optimum: float) -> bool:
    """Whether `within` lets the first of several objectives be this far from that optimum."""
    if not (has_ranks(model) and model.within.amount):
        return False
    margin = model.within.of(optimum)
    return improvement(model, solution, optimum + (-margin if model.maximize else margin)) <= 0
