"""The sums over a model that verification, duals and explanations share."""

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.arrays.groups import concatenated_ranges, owners_of
from mpsgen.model import Model
from mpsgen.model.extensions import Quadratic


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


def _terms(model: Model, values: Floats) -> tuple[Ints, Floats]:
    """The row and the value of each linear term, perhaps without those that are zero."""
    used = np.flatnonzero(values)
    if 4 * len(used) > len(values):
        terms = np.repeat(values, np.diff(model.starts))
        return model.row_indices, np.multiply(terms, model.coefficients, out=terms)
    counts = model.starts[used + 1] - model.starts[used]  # most of a large plan is often zero
    entries = concatenated_ranges(model.starts[used], counts)
    terms = np.repeat(values[used], counts) * model.coefficients.take(entries)
    return model.row_indices.take(entries), terms


def row_activities(model: Model, values: Floats) -> Floats:
    activities = totals(*_terms(model, values), len(model.rows))
    for row, quadratic in model.quadratic_rows.items():
        activities[row] += quadratic_terms(quadratic, values).sum()
    return activities


def row_sums(model: Model, values: Floats) -> tuple[Floats, Floats]:
    """Each row's activity, and the sum of its terms' sizes, which tolerances scale with."""
    (rows, terms), size = _terms(model, values), len(model.rows)
    activities, sizes = totals(rows, terms, size), totals(rows, np.abs(terms), size)
    for row, quadratic in model.quadratic_rows.items():
        terms = quadratic_terms(quadratic, values)
        activities[row] += terms.sum()
        sizes[row] += np.abs(terms).sum()
    return activities, sizes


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
