"""Rows and columns written out as people write them."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Model
from mpsgen.model.extensions import Indicator, Quadratic

SHOWN_TERMS = 12


def number_text(value: float) -> str:
    """Twelve digits: all that a fixed-format file holds, and none of the noise of arithmetic."""
    return f"{value + 0.0:.12g}"


def row_text(model: Model, row: int, terms: int | None = SHOWN_TERMS) -> str:
    """`SUPPLY[a]: x[a,1] + 2 x[a,2] <= 350`. Terms beyond the first `terms` are only counted."""
    return next(row_texts(model, np.array([row]), terms))


def row_texts(model: Model, rows: Ints, terms: int | None = SHOWN_TERMS) -> Iterator[str]:
    """The same for many rows, in one pass over the matrix."""
    entries = np.flatnonzero(np.isin(model.row_indices, rows))
    entries = entries[np.argsort(model.row_indices[entries], kind="stable")]
    firsts, ends = np.searchsorted(model.row_indices[entries], [rows, rows + 1]).tolist()
    algebra = Algebra(model, terms)
    for row, first, end in zip(rows.tolist(), firsts, ends, strict=True):
        yield f"{model.rows.label(row)}: {algebra.row(row, entries[first:end])}"


def column_text(model: Model, column: int) -> str:
    """A column's bounds and type: `0 <= x[a,1] <= 5, integer`."""
    name = model.columns.label(column)
    lower, upper = model.column_lower[column], model.column_upper[column]
    text = f"{name} free" if -lower == upper == math.inf else _within(name, lower, upper)
    if model.integer[column]:
        text += ", integer"
    if model.semicontinuous[column]:
        text += ", or 0 (semicontinuous)"
    return text


class Algebra:
    """Writes any number of one model's rows, each with at most `terms` terms."""

    def __init__(self, model: Model, terms: int | None) -> None:
        self._model = model
        self._terms = terms
        self.columns = model.columns

    @cached_property
    def _indicators(self) -> dict[int, Indicator]:
        return {indicator.row: indicator for indicator in self._model.indicators}

    def row(self, row: int, entries: Ints) -> str:
        """A row without its name, given where its entries stand in the matrix."""
        model = self._model
        columns = np.searchsorted(model.starts, entries, side="right") - 1
        body = self._sum(columns, model.coefficients[entries], model.quadratic_rows.get(row))
        text = _within(body, model.row_lower[row], model.row_upper[row])
        if indicator := self._indicators.get(row):
            text = f"{self.columns.label(indicator.column)} = {indicator.value} -> {text}"
        return text

    def objective(self) -> str:
        model = self._model
        columns = np.flatnonzero(model.cost)
        text = self.expression(
            columns, model.cost[columns], model.constant, model.quadratic_objective
        )
        return f"{'maximize' if model.maximize else 'minimize'} {text}"

    def expression(
        self, columns: Ints, values: Floats, constant: float, quadratic: Quadratic | None = None
    ) -> str:
        text = self._sum(columns, values, quadratic)
        if text == "0":
            return number_text(constant)
        if constant:
            text += f" {'-' if constant < 0 else '+'} {number_text(abs(constant))}"
        return text

    def _sum(self, columns: Ints, values: Floats, quadratic: Quadratic | None) -> str:
        shown = slice(self._terms)
        parts = _signed_terms(self.columns.labels(columns[shown]), values)
        if quadratic is not None:
            firsts, seconds = (self.columns.labels(side[shown]) for side in quadratic[:2])
            pairs = zip(firsts, seconds, strict=True)
            products = [f"{a}^2" if a == b else f"{a}*{b}" for a, b in pairs]
            parts += _signed_terms(products, quadratic.coefficients)
        text = " ".join(parts) or "0"
        return f"-{text[2:]}" if text.startswith("- ") else text.removeprefix("+ ")


def _signed_terms(names: Sequence[str], values: Floats) -> list[str]:
    parts = []
    for name, value in zip(names, values[: len(names)].tolist(), strict=True):
        factor = "" if abs(value) == 1 else f"{number_text(abs(value))} "
        parts.append(f"{'-' if value < 0 else '+'} {factor}{name}")
    if len(values) > len(names):
        parts.append(f"+ ... ({len(values) - len(names):,} more)")
    return parts


def _within(body: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{body} = {number_text(lower)}"
    if lower == -math.inf:
        return f"{body} <= {number_text(upper)}"
    if upper == math.inf:
        return f"{body} >= {number_text(lower)}"
    return f"{number_text(lower)} <= {body} <= {number_text(upper)}"
