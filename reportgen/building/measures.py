"""What a report says of each row and column, as arrays in the model's order."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.model import Model
from solver_bridge.algebra import row_sums
from solver_bridge.solution import Solution
from solver_bridge.verification import row_allowances, value_rounding

Measures = Mapping[str, Floats]

VALUE, REDUCED_COST, ACTIVITY, SLACK, DUAL = "value", "reduced_cost", "activity", "slack", "dual"
_ARITHMETIC_ERROR = 1e-12


class RowState(NamedTuple):
    activity: Floats
    slack: Floats
    """The distance to the nearest limit, negative where the row is broken."""
    nearest_limit: Floats


def column_measures(solution: Solution) -> Measures:
    assert solution.values is not None
    if solution.reduced_costs is None:
        return {VALUE: solution.values}
    return {VALUE: solution.values, REDUCED_COST: solution.reduced_costs}


def row_measures(rows: RowState, solution: Solution) -> Measures:
    measures = {ACTIVITY: rows.activity, SLACK: rows.slack}
    return measures if solution.duals is None else {**measures, DUAL: solution.duals}


def row_state(model: Model, solution: Solution) -> RowState:
    assert solution.values is not None
    activity, sizes = row_sums(model, solution.values)
    above, below = activity - model.row_lower, model.row_upper - activity
    slack = np.minimum(above, below)
    limit = np.where(below <= above, model.row_upper, model.row_lower)
    # A row that binds but for the last digits of its terms is shown as binding.
    rounding = row_allowances(model, solution.values, value_rounding(model, solution))
    binding = np.abs(slack) <= _ARITHMETIC_ERROR * sizes + rounding
    return RowState(np.where(binding, limit, activity), np.where(binding, 0, slack), limit)
