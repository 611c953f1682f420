"""Bounds such as 1e30, which modellers write and most solvers read as no bound."""

from dataclasses import replace

import numpy as np

from mpsgen.model import Model

_INFINITE = 1e20


def without_huge_bounds(model: Model) -> Model:
    """The same model, with infinity for each bound that stands for it."""
    return replace(
        model,
        row_lower=np.where(model.row_lower > -_INFINITE, model.row_lower, -np.inf),
        row_upper=np.where(model.row_upper < _INFINITE, model.row_upper, np.inf),
        column_lower=np.where(model.column_lower > -_INFINITE, model.column_lower, -np.inf),
        column_upper=np.where(model.column_upper < _INFINITE, model.column_upper, np.inf),
    )


def count_finite_bounds(model: Model) -> int:
    """How many of its bounds a solver takes for bounds."""
    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    return sum(int(np.count_nonzero(np.abs(ends) < _INFINITE)) for ends in bounds)
