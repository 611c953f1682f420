"""Integers that are not quite whole, where a large coefficient makes that matter.

To a solver, 5e-7 is as good as 0. In `x <= 1e7 * z`, it lets 5 units of `x` through for nothing.
"""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Model, algebra, entry_columns
from solver_bridge.derived_models import row_units, with_columns, with_entries, with_rows
from solver_bridge.verification import made_whole

_BIG_M = 1e5
_MAGNIFICATION = 1e4


def has_big_m(model: Model) -> bool:
    """Whether one step of an integer can move a column very far, in its row or through a second."""
    used = model.coefficients != 0
    sizes, rows = np.abs(model.coefficients[used]), model.row_indices[used]
    columns, reach = entry_columns(model)[used], model.integer.astype(np.float64)
    for _ in range(2):
        moves = np.zeros(len(model.rows))
        np.maximum.at(moves, rows, sizes * reach[columns])
        np.maximum.at(reach, columns, moves[rows] / sizes)
    return bool(reach.max(initial=0) >= _BIG_M)


def integrality_violations(model: Model, values: Floats) -> tuple[Ints, Floats]:
    """The integers whose fractions matter, worst first, and the whole number that each leans to.

    Each row that rounding breaks names one. Some solvers round before we see the solution, so the
    way to lean is taken from the row.
    """
    whole, columns, rows = made_whole(model, values), entry_columns(model), model.row_indices
    activities = algebra.row_sums(model, whole)[0]
    needs = np.clip(activities, model.row_lower, model.row_upper) - activities
    broken = np.abs(needs) > algebra.TOLERANCE * row_units(model)
    ways = np.sign(needs[rows] * model.coefficients) * broken[rows]
    fractions = values - whole
    if not ways.any():  # then they matter only to the objective
        columns, ways = np.arange(len(values)), np.sign(fractions)
        rows, weights = columns, np.abs(fractions * model.cost)
    else:
        weights = np.abs(model.coefficients) * (np.maximum(ways * fractions[columns], 0) + 1e-15)
    targets = whole[columns] + ways
    free = (model.column_lower[columns] <= targets) & (targets <= model.column_upper[columns])
    entries = np.flatnonzero(model.integer[columns] & free & (ways != 0))
    entries = entries[np.argsort(-weights[entries], kind="stable")]
    entries = entries[np.sort(np.unique(rows[entries], return_index=True)[1])]
    return columns[entries], targets[entries]


def branches(model: Model, values: Floats) -> list[Model]:
    """The model on either side of the worst integrality violation, or nothing if none matters."""
    columns, targets = integrality_violations(model, values)
    if not len(columns):
        return []
    column, lower, upper = columns[0], model.column_lower.copy(), model.column_upper.copy()
    upper[column] = min(targets[0], np.round(values[column]))
    lower[column] = upper[column] + 1
    return [replace(model, column_upper=upper), replace(model, column_lower=lower)]


def magnified(model: Model) -> Model:
    """The same model, in which a small integer with a large coefficient must be far nearer whole.

    Each gets a further integer that is 10,000 times it, and that one gets another.
    """
    large = np.zeros(len(model.columns), bool)
    large[entry_columns(model)[np.abs(model.coefficients) > 10]] = True
    small = (model.column_lower >= -100) & (model.column_upper <= 100)
    columns = np.flatnonzero(model.integer & large & small)
    zeros, factors = np.zeros(len(columns)), np.repeat([_MAGNIFICATION, -1], len(columns))
    for _ in range(2):
        added, rows = (len(axis) + np.arange(len(zeros)) for axis in (model.columns, model.rows))
        lower, upper = (_MAGNIFICATION * ends[columns] for ends in algebra.whole_bounds(model))
        model = with_columns(model, lower, upper, integer=True)
        model = with_rows(model, zeros, zeros)
        model = with_entries(model, np.tile(rows, 2), np.append(columns, added), factors)
        columns = added
    return model
