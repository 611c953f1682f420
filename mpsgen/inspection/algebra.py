"""Rows and columns written out as people write them."""

import math
from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.inspection.labels import labels
from mpsgen.model import Model
from mpsgen.model.extensions import Quadratic

SHOWN_TERMS = 12


def number_text(value: float) -> str:
    """Twelve digits: all that a fixed-format file holds, and none of the noise of arithmetic."""
    return f"{value + 0.0:.12g}"


def row_text(model: Model, row: int, terms: int | None = SHOWN_TERMS) -> str:
    """`SUPPLY[a]: x[a,1] + 2 x[a,2] <= 350`. Terms beyond the first `terms` are only counted."""
    entries = np.flatnonzero(model.row_indices == row)
    return f"{model.rows.label(row)}: {row_algebra(model, row, entries, terms)}"


def column_text(model: Model, column: int) -> str:
    """A column's bounds and type: `0 <= x[a,1] <= 5, integer`."""
    name = model.columns.label(column)
    lower, upper = model.column_lower[column], model.column_upper[column]
    text = _within(name, lower, upper) if math.isfinite(min(-lower, upper)) else f"{name} free"
    if model.integer[column]:
        text += ", integer"
    if model.semicontinuous[column]:
        text += ", or 0 (semicontinuous)"
    return text


def row_algebra(model: Model, row: int, entries: Ints, terms: int | None) -> str:
    """A row without its name, given where its entries stand in the matrix."""
    columns = columns_of(model, entries)
    quadratic = model.quadratic_rows.get(row)
    body = sum_text(model, columns, model.coefficients[entries], quadratic, terms)
    text = _within(body, model.row_lower[row], model.row_upper[row])
    for indicator in model.indicators:
        if indicator.row == row:
            text = f"{model.columns.label(indicator.column)} = {indicator.value} -> {text}"
    return text


def objective_algebra(model: Model, terms: int | None) -> str:
    columns = np.flatnonzero(model.cost)
    text = sum_text(model, columns, model.cost[columns], model.quadratic_objective, terms)
    if model.constant:
        text += f" {'-' if model.constant < 0 else '+'} {number_text(abs(model.constant))}"
    return f"{'maximize' if model.maximize else 'minimize'} {text.removeprefix('0 + ')}"


def columns_of(model: Model, entries: Ints) -> Ints:
    return np.searchsorted(model.starts, entries, side="right") - 1


def sum_text(
    model: Model, columns: Ints, values: Floats, quadratic: Quadratic | None, terms: int | None
) -> str:
    parts = _terms(labels(model.columns, columns[:terms]), values, len(columns))
    if quadratic is not None:
        firsts = labels(model.columns, quadratic.first[:terms])
        seconds = labels(model.columns, quadratic.second[:terms])
        products = [
            f"{a}^2" if a == b else f"{a}*{b}" for a, b in zip(firsts, seconds, strict=True)
        ]
        parts += _terms(products, quadratic.coefficients, len(quadratic.first))
    text = " ".join(parts) or "0"
    return f"-{text[2:]}" if text.startswith("- ") else text.removeprefix("+ ")


def _terms(names: Sequence[str], values: Floats, total: int) -> list[str]:
    parts = []
    for name, value in zip(names, values[: len(names)].tolist(), strict=True):
        factor = "" if abs(value) == 1 else f"{number_text(abs(value))} "
        parts.append(f"{'-' if value < 0 else '+'} {factor}{name}")
    if total > len(names):
        parts.append(f"+ ... ({total - len(names):,} more)")
    return parts


def _within(body: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{body} = {number_text(lower)}"
    if lower == -math.inf:
        return f"{body} <= {number_text(upper)}"
    if upper == math.inf:
        return f"{body} >= {number_text(lower)}"
    return f"{number_text(lower)} <= {body} <= {number_text(upper)}"
