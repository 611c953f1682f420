"""An earlier solution as the start of a search, in a model that may have changed since."""

import os
from contextvars import Context

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from mpsgen.naming import positions_of
from solver_bridge.derived_models import is_discrete, value_bounds
from solver_bridge.solution import Solution
from solver_bridge.solvers import WITHOUT_START
from solver_bridge.verification import made_whole

Start = Solution | str | os.PathLike[str]


def starting_values(
    model: Model, start: Start, solver: str
) -> tuple[Floats | None, tuple[str, ...]]:
    """A value or NaN for each column, or None if the solver can take none; and a note on that."""
    if isinstance(start, Solution):
        values = matched_values(model, start)
    else:
        from solver_bridge.files.reading import read_start

        values = Context().run(read_start, start, model)  # no input: its successor may replace it
    if solver in WITHOUT_START or not (is_discrete(model) or solver == "highs"):
        of_lp = "" if solver in WITHOUT_START else " for a model without integers"
        return None, (f"{solver} cannot take a start{of_lp}, so it began afresh.",)
    note = f"The start gave {np.isfinite(values).sum():,} of {len(values):,} columns."
    return np.clip(made_whole(model, values), *value_bounds(model)), (note,)


def filled_in(model: Model, start: Floats) -> Floats:
    """The start, with each column that it leaves open as near to 0 as its bounds allow."""
    return np.where(np.isnan(start), np.clip(0, model.column_lower, model.column_upper), start)


def matched_values(model: Model, start: Solution, role: str = "start") -> Floats:
    """Its value for each of this model's columns, or NaN. `role` is its name in messages."""
    given, earlier = start.values, start.model
    if given is None:
        raise MpsgenError(f"the start holds no solution; its status is {start.status}")
    if earlier is None or earlier.columns is model.columns:
        if len(given) != len(model.columns):
            message = f"the {role} has {len(given):,} values, and no model to match them by"
            raise MpsgenError(f"{message} with these {len(model.columns):,} columns")
        return given
    found = positions_of(earlier.columns.all_labels(), model.columns.all_labels())
    if len(given) and not (found >= 0).any():
        hint = "give a solution of this model, or of one with the same variables"
        raise MpsgenError(f"the model has none of the {role}'s columns", hint=hint)
    values = np.full(len(model.columns), np.nan)
    values[found[found >= 0]] = given[found >= 0]
    return values
