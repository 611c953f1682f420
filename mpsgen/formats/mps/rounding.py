"""Fitting numbers into 12 characters without losing a model's solutions.

A solver holds each row to about 1e-7. Where the closest numbers could move a row by more, that
row's limits, its coefficients and its columns' bounds are rounded the way that leaves more room.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import joined, spans
from mpsgen.arrays.number_text import field_steps
from mpsgen.model import Model, algebra

FEASIBILITY = 1e-7
_FIELDS = ("row_lower", "row_upper", "column_lower", "column_upper", "coefficients")
_NOISE = 1e-15


class Risk(NamedTuple):
    """Numbers of one of the model's arrays, whose rounding could cut solutions off."""

    at: Ints
    safe: Floats
    """1 to round up, -1 to round down, and 0 where either could, as in an equation."""


class Risks(NamedTuple):
    by_field: dict[str, Risk]
    row: int = -1
    """The row that moves furthest even with safe rounding, if that is enough to matter."""
    shift: float = 0.0


def _inexact(values: Floats) -> tuple[Ints, Floats]:
    """Which numbers 12 characters cannot hold, and how far the closest that they can is."""
    parts = []
    for span in spans(len(values)):  # most numbers are short, which is cheap to see
        part = values[span]
        with np.errstate(over="ignore"):
            rounded = part * 1e5
        np.rint(rounded, out=rounded)
        rounded /= 1e5
        if (is_long := rounded != part).any() or max(part.max(), -part.min()) >= 1e5:
            sizes = np.abs(part)
            parts.append(np.flatnonzero((is_long | (sizes >= 1e5)) & (sizes < 1e20)) + span.start)
    at = joined(parts, np.int64)
    numbers = values[at]
    steps = field_steps(numbers)
    moves = np.abs(np.rint(numbers / steps) * steps - numbers)
    moved = moves > _NOISE * np.abs(numbers)
    return at[moved], moves[moved]


def fits_field(values: Floats) -> Bools:
    fits = np.ones(len(values), bool)
    fits[_inexact(values)[0]] = False
    return fits


def risks_of(model: Model) -> Risks:
    inexact = {field: _inexact(getattr(model, field)) for field in _FIELDS}
    if not any(len(at) for at, _ in inexact.values()):
        return Risks({})
    entries = inexact["coefficients"][0]
    columns = np.searchsorted(model.starts, entries, "right") - 1
    rows = model.row_indices[entries]
    loose_row, loose_column = (
        model.row_lower < model.row_upper,
        model.column_lower < model.column_upper,
    )
    row_side = np.isinf(model.row_upper[rows]) * 1.0 - np.isinf(model.row_lower[rows])
    sign = (model.column_lower[columns] >= 0) * 1.0 - (model.column_upper[columns] <= 0)
    safe = {
        field: (1.0 if "upper" in field else -1.0) * loose[inexact[field][0]]
        for field, loose in zip(_FIELDS, [loose_row] * 2 + [loose_column] * 2, strict=False)
    } | {"coefficients": row_side * sign}
    reach = _reach(model)[columns] if len(entries) else np.empty(0)

    def shifts(moves: dict[str, Floats]) -> Floats:
        limits, bounds, terms = (np.zeros(len(a)) for a in (model.rows, model.columns, model.rows))
        for field, into in zip(_FIELDS, (limits, limits, bounds, bounds), strict=False):
            np.maximum.at(into, inexact[field][0], moves[field])
        np.maximum.at(terms, rows, moves["coefficients"] * reach)
        return limits + terms + algebra.row_play(_linear(model), bounds, bounds)

    moved = shifts({field: moves for field, (_, moves) in inexact.items()}) > FEASIBILITY
    if not moved.any():
        return Risks({})
    left = shifts({field: moves * (safe[field] == 0) for field, (_, moves) in inexact.items()})

    def feeding(marked: Bools) -> list[Bools]:
        """For each field, which of its inexact numbers bear on the marked rows."""
        in_marked = algebra.column_sums(model, marked.astype(np.float64))[1] > 0
        marks = zip(_FIELDS, (marked, marked, in_marked, in_marked), strict=False)
        return [*(mark[inexact[field][0]] for field, mark in marks), marked[rows]]

    by_field = {}
    for field, any_way, no_way in zip(
        _FIELDS, feeding(moved), feeding(left > FEASIBILITY), strict=True
    ):
        matters = np.where(safe[field] == 0, no_way, any_way)
        by_field[field] = Risk(inexact[field][0][matters], safe[field][matters].astype(np.float64))
    worst = int(left.argmax())
    return Risks(by_field, worst if left[worst] > FEASIBILITY else -1, float(left[worst]))


def _linear(model: Model) -> Model:
    return replace(model, quadratic_rows={})


def _reach(model: Model) -> Floats:
    """How large each column may get: within its bounds, enough to meet a row's limit by itself."""

    def largest_finite(lower: Floats, upper: Floats) -> Floats:
        sizes = np.abs([lower, upper])
        return np.asarray(np.where(sizes < 1e20, sizes, 0).max(axis=0))

    lower, upper = model.column_lower, model.column_upper
    reach = largest_finite(lower, upper)
    columns = algebra.entry_columns(model)
    rows = model.row_indices
    # A column takes up a row's rounding itself if that row is ranged, or is its only inequality.
    one_sided = (
        np.isinf(model.row_upper - model.row_lower)[rows] & (np.diff(model.starts) > 1)[columns]
    )
    held = one_sided | (model.row_lower == model.row_upper)[rows]
    at = np.flatnonzero(
        held & np.isinf(upper - lower)[columns] & (np.abs(model.coefficients) > 1e-20)
    )
    limits = largest_finite(model.row_lower, model.row_upper)[rows[at]]
    np.maximum.at(reach, columns[at], limits / np.abs(model.coefficients[at]))
    return reach


def rounded_towards(values: Floats, direction: Floats | float) -> Floats:
    steps = field_steps(values) * direction
    return np.asarray(np.ceil(values / steps) * steps)


def safely_rounded(model: Model, risks: Risks) -> tuple[Model, tuple[float, float, float]]:
    """The model to write, and the largest relative change with the number before and after it."""
    changed, worst = {}, (0.0, 0.0, 0.0)
    for field, (at, safe) in risks.by_field.items():
        if len(at := at[safe != 0]):
            changed[field] = values = getattr(model, field).copy()
            before = values[at]
            values[at] = after = rounded_towards(before, safe[safe != 0])
            k = (errors := np.abs(after / before - 1)).argmax()
            worst = max(worst, (float(errors[k]), float(before[k]), float(f"{after[k]:.12g}")))
    return replace(model, **changed), worst
