"""Telling lost lines from wrong values, in a layout that leaves zeros out and has no end mark."""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.solution import Solution
from solver_bridge.verification import TOLERANCE, objective_allowance, value_rounding

_SECONDS = 3.0
_SHOWN = 5


def lost_columns(model: Model, solution: Solution, listed: Bools) -> str:
    """The absent columns that would complete the plan and give its stated objective, if any do.

    An optimal plan is the best completion of any part of itself. One with a wrong value is not.
    """
    if solution.solver != "scip":  # the others keep the model's order, so only the tail can be lost
        listed = np.logical_or.accumulate(listed[::-1])[::-1]
    if listed.all():
        return ""
    from solver_bridge.solving import solve

    values, stated = solution.values, solution.objective
    assert values is not None and stated is not None
    play = value_rounding(model, solution) + TOLERANCE / 10 * np.maximum(1, np.abs(values))
    lower, upper = model.column_lower, model.column_upper
    rest = replace(
        model,
        column_lower=np.where(listed, np.maximum(lower, values - play), lower),
        column_upper=np.where(listed, np.minimum(upper, values + play), upper),
    )
    try:
        best = solve(rest, time_limit=_SECONDS)
    except MpsgenError:  # not a model for HiGHS
        return ""
    if best.interrupted:
        raise KeyboardInterrupt
    if best.values is None or best.objective is None:
        return ""
    error = abs(best.objective - stated)
    if model.maximize:  # with lines lost, the values no longer tell whether it was negated
        error = min(error, abs(best.objective + stated))
    if error > objective_allowance(model, replace(solution, values=best.values)):
        return ""
    lost = np.flatnonzero(~listed & (np.abs(best.values) > TOLERANCE))
    more = f" and {len(lost) - _SHOWN:,} more" if len(lost) > _SHOWN else ""
    return ", ".join(map(model.columns.label, lost[:_SHOWN].tolist())) + more
