"""A solution that is given with another model than its own, as in a what-if."""

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.model import Axis, Model
from mpsgen.naming import positions_of
from solver_bridge.solution import Solution

_NUMBERS = (
    *("maximize", "constant", "cost", "column_lower", "column_upper", "integer"),
    *("row_lower", "row_upper", "coefficients"),
)
_ROUNDING = 1e-6  # a model is still the same one after a trip through fixed format
_OTHER_DATA = "The plan was made for other data, or another order, so it may not be the best here."


def carried_over(model: Model, solution: Solution) -> Solution:
    """The plan in this model's order. What was proven of it for other data is dropped."""
    own, given = solution.model, solution.values
    if own is None or own is model or given is None or len(given) != len(model.columns):
        return solution
    if not (own.columns.families and model.columns.families):
        return solution  # as for a model that was derived for a solver
    values = given
    if not _alike(own.columns, model.columns):
        found = positions_of(model.columns.all_labels(), own.columns.all_labels())
        if (found >= 0).all():
            values = given[found]
        elif own.columns.given is None and model.columns.given is None:
            lacking = model.columns.label(int(found.argmin()))
            hint = "to begin a search from it, use solve(model, start=solution)"
            raise MpsgenError(f"the solution is for another model: it has no {lacking}", hint=hint)
    if np.array_equal(values, given, equal_nan=True) and _same_numbers(own, model):
        return solution
    return Solution(
        status="feasible",
        solver=solution.solver,
        objective=solution.objective,
        values=values,
        relaxed=solution.relaxed,
        notes=(_OTHER_DATA,),
        model=model,
        source=solution.source,
        inputs=solution.inputs,
        precision=solution.precision,
        objective_precision=solution.objective_precision,
    )


def _alike(a: Axis, b: Axis) -> bool:
    """Whether they plainly have the same entries in the same order, which spares making labels."""
    if a is b or a.given is not None or b.given is not None:
        return a is b
    shapes = [[(f.name, len(f), len(f.subscripts)) for f in axis.families] for axis in (a, b)]
    return shapes[0] == shapes[1] and all(
        list(x.members) == list(y.members) and np.array_equal(x.codes, y.codes)
        for f, g in zip(a.families, b.families, strict=True)
        for x, y in zip(f.subscripts, g.subscripts, strict=True)
    )


def _same_numbers(a: Model, b: Model) -> bool:
    pairs = ((getattr(a, name), getattr(b, name)) for name in _NUMBERS)
    return np.array_equal(a.row_indices, b.row_indices) and all(
        x is y or (np.shape(x) == np.shape(y) and np.allclose(x, y, _ROUNDING, 0)) for x, y in pairs
    )
