"""Models whose solutions are as good as a known one, or nearly, for a second search among them."""

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Model, Objective, Within, value_of, with_objectives
from solver_bridge.derived_models import with_entries, with_objective_held, with_rows


def minimizing(model: Model, cost: Floats) -> Model:
    """With this as its only objective."""
    return with_objectives(model, [Objective("search", False, 0.0, cost, None, Within())])


def with_row(
    model: Model, columns: Ints, coefficients: Floats, lower: float, upper: float
) -> Model:
    rows = np.full(len(columns), len(model.rows))
    model = with_rows(model, np.array([lower], float), np.array([upper], float))
    return with_entries(model, rows, columns, coefficients)


def no_worse(
    model: Model,
    objective: Objective,
    values: Floats,
    margin: float,
    *,
    quadratic_row: bool = False,
) -> Model:
    """With rows that hold the objective within `margin` of what it is at `values`.

    Without a `quadratic_row`, linear rows hold the gradient of any quadratic terms, and so their
    value. That leaves out no optimum of a convex continuous model, but it may leave out others.
    """
    terms = objective.quadratic
    if not quadratic_row:
        objective = objective._replace(quadratic=None)
    worst = value_of(objective, values) + (-margin if objective.maximize else margin)
    model = with_objective_held(model, objective, worst)
    if terms is None or quadratic_row:
        return model
    apart = terms.first != terms.second
    of, rows = np.unique(np.append(terms.first, terms.second[apart]), return_inverse=True)
    columns = np.append(terms.second, terms.first[apart])
    slopes = np.append(np.where(apart, 1, 2) * terms.coefficients, terms.coefficients[apart])
    gradient = np.bincount(rows, slopes * values[columns], len(of)).astype(float)
    rows = rows + len(model.rows)
    return with_entries(with_rows(model, gradient, gradient), rows, columns, slopes)
