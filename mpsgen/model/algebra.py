"""What follows from a model and a solution alone: objective, activities, slack and whole bounds."""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import owners_of, starts_of
from mpsgen.model.extensions import Quadratic
from mpsgen.model.model import Model

TOLERANCE = 1e-6
"""Solvers take a number this near to a limit, or to a whole number, for that number."""
INTEGER_TOLERANCE = 1e-5
"""How far from whole Gurobi and CPLEX may leave an integer."""
_ARITHMETIC_ERROR = 1e-12


def whole_bounds(model: Model) -> tuple[Floats, Floats]:
    return rounded_inwards(model.column_lower, model.column_upper, model.integer)


def rounded_inwards(lower: Floats, upper: Floats, integer: Bools | bool) -> tuple[Floats, Floats]:
    """Bounds with an integer's moved inwards to whole numbers, as solvers move them."""
    if not np.any(integer):
        return lower, upper
    return (
        np.where(integer, np.ceil(lower - TOLERANCE) + 0.0, lower),
        np.where(integer, np.floor(upper + TOLERANCE), upper),
    )


def entry_columns(model: Model) -> Ints:
    """The column of each nonzero."""
    return owners_of(np.diff(model.starts))


def totals(groups: Ints, terms: Floats, size: int) -> Floats:
    return np.bincount(groups, terms, minlength=size).astype(np.float64, copy=False)


def quadratic_terms(quadratic: Quadratic, values: Floats) -> Floats:
    return quadratic.coefficients * values[quadratic.first] * values[quadratic.second]


def quadratic_gradient(quadratic: Quadratic, values: Floats) -> Floats:
    first, second, coefficients = quadratic
    by_first = totals(first, coefficients * values[second], len(values))
    return by_first + totals(second, coefficients * values[first], len(values))


def objective_value(model: Model, values: Floats) -> float:
    total = float((model.cost * values).sum()) + model.constant
    if model.quadratic_objective is not None:
        total += float(quadratic_terms(model.quadratic_objective, values).sum())
    return total


def objective_gradient(model: Model, values: Floats) -> Floats:
    if model.quadratic_objective is None:
        return model.cost
    return model.cost + quadratic_gradient(model.quadratic_objective, values)


def row_sums(model: Model, values: Floats) -> tuple[Floats, Floats]:
    """Each row's activity, and the sum of its terms' sizes, which tolerances scale with."""
    (rows, terms), size = model.terms(values), len(model.rows)
    activities, sizes = totals(rows, terms, size), totals(rows, np.abs(terms, out=terms), size)
    for row, quadratic in model.quadratic_rows.items():
        terms = quadratic_terms(quadratic, values)
        activities[row] += terms.sum()
        sizes[row] += np.abs(terms).sum()
    return activities, sizes


def row_play(model: Model, values: Floats, play: Floats | None) -> Floats:
    """How far each row's activity may move if each value may be off by its `play`."""
    if play is None or not play.any():
        return np.zeros(len(model.rows))
    rows, terms = model.terms(play)
    moves = totals(rows, np.abs(terms), len(model.rows))
    for row, quadratic in model.quadratic_rows.items():
        moves[row] += (np.abs(quadratic_gradient(quadratic, values)) * play).sum()
    return moves


def slack_of(activities: Floats, lower: Floats, upper: Floats) -> Floats:
    """The distance to the nearer limit, negative where the row is broken."""
    return np.minimum(activities - lower, upper - activities)


def nearer_limits(model: Model, activities: Floats) -> Floats:
    lower, upper = model.row_lower, model.row_upper
    return np.where(upper - activities <= activities - lower, upper, lower)


def shown_activities(model: Model, values: Floats, rounding: Floats | None = None) -> Floats:
    """Activities for a report: a row that binds but for its terms' last digits is at its limit.

    Functions of variables have their true value. A file does not say what that is, so there a row
    with a helper column has no activity.
    """
    activities, sizes = row_sums(model, model.true_values(values) if model.true_values else values)
    if model.true_values is None and (is_helper := model.columns.is_helper).any():
        activities[model.row_indices[is_helper[entry_columns(model)]]] = np.nan
    limits = nearer_limits(model, activities)
    doubt = _ARITHMETIC_ERROR * sizes + row_play(model, values, rounding)
    return np.where(np.abs(activities - limits) <= doubt, limits, activities)


def as_written(model: Model) -> Model:
    """For showing, not for solving: each row with its own bounds, no binary that switches it, and
    no column that softens it."""
    if model.soft_rows is not None:
        is_soft = np.zeros(len(model.columns), bool)
        is_soft[model.soft_rows.columns] = True
        model = replace(_with_only(model, ~is_soft[entry_columns(model)]), soft_rows=None)
    if model.switched is None:
        return model
    rows, binaries, _, limits = model.switched
    binary_of = np.full(len(model.rows), -1)
    binary_of[rows] = binaries
    kept = binary_of[model.row_indices] != entry_columns(model)
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    for side in (lower, upper):
        side[rows] = np.where(np.isinf(side[rows]), side[rows], limits)
    return replace(_with_only(model, kept), row_lower=lower, row_upper=upper, switched=None)


def _with_only(model: Model, nonzeros: Bools) -> Model:
    return replace(
        model,
        starts=starts_of(nonzeros.astype(np.int64))[model.starts],
        row_indices=model.row_indices[nonzeros],
        coefficients=model.coefficients[nonzeros],
    )


def column_sums(model: Model, duals: Floats) -> tuple[Floats, Floats]:
    """`duals @ A`, and the sum of its terms' sizes."""
    sums, sizes = np.zeros((2, len(model.columns)))
    filled = np.flatnonzero(np.diff(model.starts))
    if len(filled):
        terms = duals[model.row_indices] * model.coefficients
        firsts = model.starts[filled]
        sums[filled] = np.add.reduceat(terms, firsts)
        sizes[filled] = np.add.reduceat(np.abs(terms, out=terms), firsts)
    return sums, sizes
