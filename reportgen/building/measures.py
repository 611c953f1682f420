"""What a report says of each row and column, as arrays in the model's order."""

from collections.abc import Mapping
from typing import NamedTuple

from mpsgen.arrays import Floats
from mpsgen.model import Model, algebra
from solver_bridge import Solution
from solver_bridge.verification import value_rounding

Measures = Mapping[str, Floats]

VALUE, REDUCED_COST, ACTIVITY, SLACK, DUAL = "value", "reduced_cost", "activity", "slack", "dual"


class RowState(NamedTuple):
    activity: Floats
    slack: Floats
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
    rounding, model = value_rounding(model, solution), algebra.as_written(model)
    activity = algebra.shown_activities(model, solution.values, rounding)
    slack = algebra.slack_of(activity, model.row_lower, model.row_upper)
    return RowState(activity, slack, algebra.nearer_limits(model, activity))
