"""Each row's activity and slack at a solution, as reports and data frames show them."""

from typing import NamedTuple

from mpsgen.arrays import Floats
from mpsgen.model import algebra
from mpsgen.model.model import Model


class RowState(NamedTuple):
    activity: Floats
    slack: Floats
    """The distance to the nearer bound: 0 where the row binds, and negative where it is broken."""
    nearer_bound: Floats


def row_state(model: Model, values: Floats, rounding: Floats | None = None) -> RowState:
    """The rows as their author wrote them, so a `when` row has its own bound and no big M.

    `rounding` is how far each value may be from the solver's own, as in a file with few digits.
    """
    model = algebra.as_written(model)
    activity = algebra.shown_activities(model, values, rounding)
    slack = algebra.slack_of(activity, model.row_lower, model.row_upper)
    return RowState(activity, slack, algebra.nearer_limits(model, activity))
