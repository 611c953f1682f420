"""A solution that is given with another model than its own, as in a what-if."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, replace
from numbers import Number

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.model import Axis, Model
from mpsgen.naming import positions_of
from solver_bridge.matching_axes import earlier_positions, is_named
from solver_bridge.solution import Solution

_DESCRIPTIVE = {
    *("name", "objective_name", "rows", "columns", "source", "inputs", "tables"),
    *("negated_in_source", "constant_column", "lazy_rows", "user_cuts"),
    *("reports", "script", "true_values", "switched", "instance", "changes", "soft_rows"),
}
"""The fields of a `Model` that cannot change its optimum. Every other one is taken to matter."""
_ROUNDING = 1e-6  # a model is still the same one after a trip through fixed format
_OTHER_DATA = (
    "The solution was made for other data, or another order, so it may not be the best here."
)


def transferred(model: Model, solution: Solution) -> Solution:
    """The solution in this model's order. What was proven of it for other data is dropped."""
    own, given = solution.model, solution.values
    if own is None or own is model or given is None or len(given) != len(model.columns):
        return solution
    if not (is_named(own.columns) and is_named(model.columns)):
        return solution
    values = given
    if own.columns.families and model.columns.families:
        found = earlier_positions(own.columns, model.columns)
        if (found < 0).any():  # a label also matches other ways to write the same member
            found = positions_of(model.columns.all_labels(), own.columns.all_labels())
        if (found >= 0).all():
            values = given[found]
        elif own.columns.given is None and model.columns.given is None:
            lacking = model.columns.label(int(found.argmin()))
            hint = "to begin a search from it, use solve(model, start=solution)"
            raise MpsgenError(f"the solution is for another model: it has no {lacking}", hint=hint)
    elif ((found := earlier_positions(own.columns, model.columns)) >= 0).all():
        values = given[found]
    if np.array_equal(values, given, equal_nan=True) and _is_same_problem(own, model):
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


def numbers_only(model: Model) -> Model:
    """The same problem without its names, tables and reports."""
    defaults = {
        field.name: field.default
        for field in fields(Model)
        if field.name in _DESCRIPTIVE and field.default is not MISSING
    }
    return replace(model, rows=Axis(len(model.rows)), columns=Axis(len(model.columns)), **defaults)


def _is_same_problem(a: Model, b: Model) -> bool:
    names = [field.name for field in fields(Model) if field.name not in _DESCRIPTIVE]
    return all(_same_numbers(getattr(a, name), getattr(b, name)) for name in names)


def _same_numbers(a: object, b: object) -> bool:
    """Compare the numbers in two values, however they are nested. Names are left out."""
    if a is b:
        return True
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        return a.keys() == b.keys() and all(_same_numbers(a[key], b[key]) for key in a)
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(_same_numbers, a, b))
    numeric = np.ndarray | np.generic | Number
    if isinstance(a, numeric) and isinstance(b, numeric):
        x, y = np.asarray(a), np.asarray(b)
        if x.shape == y.shape and "f" in (x.dtype.kind, y.dtype.kind):
            return np.allclose(x, y, _ROUNDING, 0)
        return np.array_equal(x, y)
    return type(a) is type(b)
