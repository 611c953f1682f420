"""What a report says of each row and column, as arrays in the model's order."""

from collections.abc import Mapping

from mpsgen.arrays import Floats
from mpsgen.model import RowState
from solver_bridge import Solution
from solver_bridge.solution import INTEGERS_FIXED

Measures = Mapping[str, Floats]

VALUE, REDUCED_COST, ACTIVITY, SLACK, DUAL = "value", "reduced_cost", "activity", "slack", "dual"
DUALS_NOTE = f"Duals and reduced costs are {INTEGERS_FIXED}."
REDUCED_COSTS_NOTE = f"Reduced costs are {INTEGERS_FIXED}."


def column_measures(solution: Solution) -> Measures:
    assert solution.values is not None
    if solution.reduced_costs is None:
        return {VALUE: solution.values}
    return {VALUE: solution.values, REDUCED_COST: solution.reduced_costs}


def row_measures(rows: RowState, solution: Solution) -> Measures:
    measures = {ACTIVITY: rows.activity, SLACK: rows.slack}
    return measures if solution.duals is None else {**measures, DUAL: solution.duals}
