"""Sensitivity: how far each cost and right side may move."""

from dataclasses import replace

from mpsgen.model import Model, RowState
from reportgen.building.families import Side, side_tables
from reportgen.building.measures import DUAL, VALUE, Measures
from reportgen.tables.table import Table
from solver_bridge import Solution


def cost_ranging(model: Model, solution: Solution, columns: Side) -> list[Table]:
    if solution.cost_ranges is None or solution.values is None:
        return []
    lowest, highest = solution.cost_ranges
    measures = {VALUE: solution.values, "cost": model.cost, "lowest": lowest, "highest": highest}
    without_presets = [replace(family, with_presets=None) for family in columns.families]
    note = "The plan stays optimal while one cost moves between its lowest and highest."
    return _tables("Cost ranging", columns._replace(families=without_presets), measures, note)


def right_side_ranging(state: RowState, solution: Solution, rows: Side) -> list[Table]:
    if solution.rhs_ranges is None or solution.duals is None:
        return []
    lowest, highest = solution.rhs_ranges
    measures = {
        DUAL: solution.duals,
        "right_side": state.nearer_bound,
        "lowest": lowest,
        "highest": highest,
    }
    note = "The dual holds while one right side moves between its lowest and highest."
    return _tables("Right-side ranging", rows, measures, note)


def _tables(heading: str, side: Side, measures: Measures, note: str) -> list[Table]:
    # Zeros stay: the range of a column that is not used says when it would be.
    return [
        replace(table, title=f"{heading}: {table.title}", note=note, zeros=None)
        for table in side_tables(side, measures)
    ]
