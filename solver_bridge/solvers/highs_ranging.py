"""Cost and right-hand-side ranges from the basis that HiGHS ended with."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from mpsgen.arrays import Floats
from mpsgen.model import Model, algebra
from solver_bridge.solution import Solution


def with_ranges(highs: Any, model: Model, solution: Solution) -> Solution:
    assert solution.values is not None
    if model.quadratic_objective is not None:
        return solution.noting("There are no ranges for a quadratic objective.")
    low, high = slack_ranges(model, model.activities(solution.values))
    if not len(model.coefficients):  # HiGHS solves these without a basis
        costs = _unconstrained_cost_ranges(model, solution.values)
        return replace(solution, cost_ranges=costs, rhs_ranges=(low, high))
    status, ranging = highs.getRanging()
    if status != highspy.HighsStatus.kOk:
        return solution.noting("There are no ranges, because HiGHS ended without a basis.")
    columns = len(model.columns)
    costs = (
        np.array(ranging.col_cost_dn.value_[:columns]) + 0.0,
        np.array(ranging.col_cost_up.value_[:columns]) + 0.0,
    )
    # For a row that does not bind, HiGHS ranges its activity and not its right-hand side.
    binding = np.ones(len(model.rows), bool)
    basic = highs.getBasicVariables()[1]
    binding[-1 - basic[basic < 0]] = False
    low[binding] = np.array(ranging.row_bound_dn.value_)[binding] + 0.0
    high[binding] = np.array(ranging.row_bound_up.value_)[binding] + 0.0
    return replace(solution, cost_ranges=costs, rhs_ranges=(low, high))


def slack_ranges(model: Model, activities: Floats) -> tuple[Floats, Floats]:
    """A limit that does not bind may move away for ever, and towards the activity until it does."""
    equal = model.row_lower == model.row_upper
    upper_is_nearer = algebra.nearer_limits(model, activities) == model.row_upper
    return (
        np.where(equal | upper_is_nearer, activities, -np.inf),
        np.where(equal | ~upper_is_nearer, activities, np.inf),
    )


def _unconstrained_cost_ranges(model: Model, values: Floats) -> tuple[Floats, Floats]:
    can_rise, can_fall = values < model.column_upper, values > model.column_lower
    if model.maximize:
        can_rise, can_fall = can_fall, can_rise
    return np.where(can_rise, 0, -np.inf), np.where(can_fall, 0, np.inf)
