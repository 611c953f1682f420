"""The units in which a solver gets a model, and its answer back in the user's."""

from dataclasses import replace
from typing import Literal

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.model import Model, Scaling, fit_scaling, is_well_scaled, scaled
from solver_bridge.derived_models import row_units
from solver_bridge.solution import Precision, Solution
from solver_bridge.solvers.highs_input import is_in_range, require_in_range

Units = Literal["automatic", "fitted", "own"]
"""`automatic` is the model's own units if they suit solvers, and else the fitted ones."""


def scaling_for(model: Model, units: Units, *, keep_objective: bool = False) -> Scaling | None:
    """None where the model goes to the solver as it is."""
    scaling = None
    if units == "fitted" or (units == "automatic" and not _suits_solvers(model)):
        scaling = fit_scaling(model)
        if keep_objective:
            scaling = scaling._replace(objective=1.0)
        if not is_in_range(scaled(model, scaling)):
            scaling = None
    # A big M that is written as a divisor is beyond the fit.
    divisors = row_units(model if scaling is None else scaled(model, scaling))
    if (divisors == 1).all():
        return scaling
    scaling = scaling or Scaling(np.ones(len(model.rows)), np.ones(len(model.columns)), 1.0)
    return scaling._replace(rows=scaling.rows / divisors)


def _suits_solvers(model: Model) -> bool:
    return is_well_scaled(model) and is_in_range(model)


def require_in_range_once_scaled(model: Model) -> None:
    """Refuse, in the user's units, what no choice of units brings within HiGHS's range."""
    if is_in_range(model) or not is_in_range(scaled(model, fit_scaling(model))):
        require_in_range(model)


def unscaled(answer: Solution, scaling: Scaling) -> Solution:
    rows, columns, objective = scaling

    def times(numbers: Floats | None, factors: Floats) -> Floats | None:
        return None if numbers is None else numbers * factors

    def ranges(ends: tuple[Floats, Floats] | None, factors: Floats) -> tuple[Floats, Floats] | None:
        return None if ends is None else (ends[0] * factors, ends[1] * factors)

    per_column = 1 / (columns * objective)
    if (columns != 1).any() and answer.values is not None:
        answer = replace(answer, precision=_in_other_units(answer.precision))
    return replace(
        answer,
        objective=None if answer.objective is None else answer.objective / objective,
        objective_precision=_in_other_units(answer.objective_precision),
        bound=None if answer.bound is None else answer.bound / objective,
        values=times(answer.values, columns),
        duals=times(answer.duals, rows / objective),
        reduced_costs=times(answer.reduced_costs, per_column),
        cost_ranges=ranges(answer.cost_ranges, per_column),
        rhs_ranges=ranges(answer.rhs_ranges, 1 / rows),
    )


def _in_other_units(precision: Precision) -> Precision:
    """The last printed digit of 1.2 is up to a tenth of it, and that of 9.6 a hundredth."""
    return Precision(None if precision.digits is None else precision.digits - 1)
