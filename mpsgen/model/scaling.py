"""Other units for a model, in which its numbers are near 1.

Solvers use absolute tolerances, so they misjudge a model whose numbers are all tiny or huge.
Every factor is a power of two, so scaling and unscaling change no digit.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.model.algebra import entry_columns, totals
from mpsgen.model.extensions import Quadratic
from mpsgen.model.model import Model

_INFINITE = 1e20
"""Solvers take a bound of this size for no bound."""
_TINY = 1e-5
"""Only 100 times the usual tolerance."""
_SMALL = 1e-3
_LARGE = 1e5
_HUGE = 1e7
_EXTREME = 1e9
_WIDE = 1e6
_CURED = 1e3

_OUTLIER = 4.0
"""A number that stays more than 2**4 from 1 counts for less in the next round of the fit."""
_ROUNDS = 5
_STEPS = 40
_LARGEST_EXPONENT = 200


class Scaling(NamedTuple):
    """Scaled row `i` is `rows[i]` times row `i`, and the scaled objective is `objective` times the
    objective. A column's value is `columns[j]` times its scaled value.

    So a dual is `rows[i] / objective` times the scaled one, and a reduced cost is the scaled one
    divided by `columns[j] * objective`.
    """

    rows: Floats
    columns: Floats
    objective: float


def scaled(model: Model, scaling: Scaling) -> Model:
    """The same model in other units, for a solver: it has its names, and no reports."""
    rows, columns, objective = scaling

    def scaled_quadratic(quadratic: Quadratic, factor: float) -> Quadratic:
        factors = factor * columns[quadratic.first] * columns[quadratic.second]
        return quadratic._replace(coefficients=quadratic.coefficients * factors)

    quadratic_objective = model.quadratic_objective
    if quadratic_objective is not None:
        quadratic_objective = scaled_quadratic(quadratic_objective, objective)
    switched = model.switched
    if switched is not None:
        switched = switched._replace(limits=switched.limits * rows[switched.rows])
    true_values = model.true_values
    if (unscaled := true_values) is not None:

        def true_values(values: Floats) -> Floats:
            return unscaled(values * columns) / columns

    row_lower, row_upper = _scaled_bounds(model.row_lower, model.row_upper, rows)
    lower, upper = _scaled_bounds(model.column_lower, model.column_upper, 1 / columns)
    entry_factors = rows[model.row_indices] * np.repeat(columns, np.diff(model.starts))
    return replace(
        model,
        constant=model.constant * objective,
        cost=model.cost * columns * objective,
        coefficients=model.coefficients * entry_factors,
        row_lower=row_lower,
        row_upper=row_upper,
        column_lower=lower,
        column_upper=upper,
        quadratic_objective=quadratic_objective,
        quadratic_rows={
            row: scaled_quadratic(quadratic, rows[row])
            for row, quadratic in model.quadratic_rows.items()
        },
        switched=switched,
        true_values=true_values,
        reports=None,
        script=None,
        instance=None,
        other_objectives=(),
    )


def _scaled_bounds(lower: Floats, upper: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """A bound such as 1e30, which stands for none, is never made smaller."""
    at_least_one = np.maximum(factors, 1)
    return (
        lower * np.where(lower <= -_INFINITE, at_least_one, factors),
        upper * np.where(upper >= _INFINITE, at_least_one, factors),
    )


def is_well_scaled(model: Model) -> bool:
    """Whether solvers' absolute tolerances suit the model's units.

    A stray tiny coefficient, a big-M or a generous bound does not count against it: no choice of
    units would cure those.
    """
    row_bounds = _sizes(np.concatenate([model.row_lower, model.row_upper]))
    bounds = _sizes(np.concatenate([model.column_lower, model.column_upper]))
    if len(row_bounds):  # then a huge bound on a column most likely stands for none
        bounds = np.concatenate([row_bounds, bounds[bounds <= _HUGE]])
    if not (_are_ordinary(_sizes(model.cost)) and _are_ordinary(bounds)):
        return False
    for quadratic in (model.quadratic_objective, *model.quadratic_rows.values()):
        if quadratic is not None and not _has_ordinary_curvature(quadratic):
            return False
    if not _has_ordinary_matrix(model):
        return False
    # Nothing can check a search among integers, so it gets no benefit of the doubt.
    return not (model.integer.any() and has_curable_range(model))


def has_curable_range(model: Model) -> bool:
    """Whether the continuous columns' coefficients lie far apart, and would not in other units."""
    span = _span(model)
    return span > _WIDE and _span(scaled(model, fit_scaling(model))) * _CURED < span


def _span(model: Model) -> float:
    sizes = _sizes(model.coefficients[~_keeps_its_unit(model)[entry_columns(model)]])
    return float(sizes.max() / sizes.min()) if len(sizes) else 1.0


def _sizes(numbers: Floats) -> Floats:
    sizes = np.abs(numbers)
    return sizes[(sizes > 0) & (sizes < _INFINITE)]


def _are_ordinary(sizes: Floats) -> bool:
    """Whether, of these costs or bounds, not all are small, and most are neither tiny nor huge."""
    if not len(sizes):
        return True
    tiny, huge = np.count_nonzero(sizes < _TINY), np.count_nonzero(sizes > _HUGE)
    return bool(sizes.max() >= _SMALL and 2 * max(tiny, huge) < len(sizes))


def _has_ordinary_curvature(quadratic: Quadratic) -> bool:
    """Products may be tiny beside the squares, as weak correlations are."""
    sizes = np.abs(quadratic.coefficients)
    squares = sizes[(quadratic.first == quadratic.second) & (sizes > 0)]
    telling = squares if len(squares) else sizes
    return bool((telling >= _SMALL).all() and (sizes <= _LARGE).all())


def _has_ordinary_matrix(model: Model) -> bool:
    """Whether no row or continuous column has only tiny coefficients, or only huge ones."""
    sizes = np.abs(model.coefficients)
    if not len(sizes) or (sizes.min() >= _TINY and sizes.max() <= _LARGE):
        return True
    columns, scalable = entry_columns(model), ~_keeps_its_unit(model)
    if (sizes[scalable[columns]] > _EXTREME).any():
        return False
    tiny, large = (sizes < _TINY) & (sizes > 0), (sizes > _LARGE) & scalable[columns]
    for unusual in (tiny, large):
        if _are_all(unusual, model.row_indices, len(model.rows)).any():
            return False
        if (_are_all(unusual, columns, len(model.columns)) & scalable).any():
            return False
    return True


def _are_all(marked: Bools, owners: Ints, size: int) -> Bools:
    """The rows or columns that have entries, all of them marked."""
    counts = np.bincount(owners[marked], minlength=size)
    whole: Bools = counts == np.bincount(owners, minlength=size)
    return whole & (counts > 0)


def _keeps_its_unit(model: Model) -> Bools:
    keeps = model.integer.copy()
    keeps[[indicator.column for indicator in model.indicators]] = True
    return keeps


class _Numbers(NamedTuple):
    """Numbers of one kind. Once scaled, their logarithms are `logs` plus `sign` times the sum of
    the exponents that `factors` point at."""

    logs: Floats
    factors: tuple[Ints, ...]
    sign: int
    generous: bool
    """They may be far larger than any value that occurs, as a capacity or a big-M may be."""
    trust: Floats
    """Each number's weight in the first round."""

    def shifts(self, exponents: Floats) -> Floats:
        shifts = exponents.take(self.factors[0])
        for positions in self.factors[1:]:
            shifts += exponents.take(positions)
        return shifts

    def by_factor(self, terms: Floats, size: int) -> Floats:
        return sum((totals(positions, terms, size) for positions in self.factors), np.zeros(size))

    def residuals(self, exponents: Floats) -> Floats:
        return self.logs + self.sign * self.shifts(exponents)

    def weights(self, exponents: Floats) -> Floats:
        """Huber's weights, which limit an outlier's pull. A generous number loses its pull."""
        residuals = self.residuals(exponents)
        weights = self.trust * _OUTLIER / np.maximum(np.abs(residuals), _OUTLIER)
        if self.generous:
            weights /= 1 + (np.maximum(residuals, 0) / _OUTLIER) ** 4
        return weights


def fit_scaling(model: Model) -> Scaling:
    """The powers of two that bring the logarithms of all nonzeros nearest to 0.

    This is Curtis and Reid's least-squares scaling, over costs, bounds and quadratic terms as well
    as the matrix, and repeated with less weight on outliers. Integer columns keep the factor 1.
    """
    rows = len(model.rows)
    free = np.concatenate([np.ones(rows, bool), ~_keeps_its_unit(model), [True]])
    kinds = [numbers for numbers in _numbers_of(model) if len(numbers.logs)]
    weights = [kind.trust for kind in kinds]
    exponents = np.zeros(len(free))
    # Changing the unit of all columns at once leaves the matrix as it is. A few bounds may be all
    # that decides it, and conjugate gradients are slow to feel so weak a pull.
    common_unit = np.concatenate([-np.ones(rows), np.ones(len(model.columns)), [-1]]) * free
    for _ in range(_ROUNDS):
        change = _least_squares_step(kinds, weights, exponents, free)
        change += _step_along(common_unit, kinds, weights, exponents + change)
        exponents += change
        if np.abs(change).max() < 0.5:
            break
        weights = [kind.weights(exponents) for kind in kinds]
    whole = np.clip(np.rint(exponents), -_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    factors = np.ldexp(1.0, whole.astype(np.int32))
    return Scaling(factors[:rows], factors[rows:-1], float(factors[-1]))


def _numbers_of(model: Model) -> Iterator[_Numbers]:
    """The exponents stand in one array: the rows', then the columns', then the objective's."""
    rows = np.arange(len(model.rows))
    columns = len(rows) + np.arange(len(model.columns))
    objective = len(rows) + len(columns)

    def kind(
        numbers: Floats,
        *factors: Ints | int,
        among: Bools | bool = True,
        sign: int = 1,
        generous: bool = False,
    ) -> _Numbers:
        kept = np.flatnonzero(np.isfinite(numbers) & (numbers != 0) & among)
        pointers = tuple(np.broadcast_to(f, len(numbers))[kept].astype(np.intp) for f in factors)
        logs, trust = np.log2(np.abs(numbers[kept])), np.ones(len(kept))
        if generous:  # one "large enough" number, however often it is used, counts once
            _, which, counts = np.unique(logs, return_inverse=True, return_counts=True)
            trust /= 4 * counts[which]
        return _Numbers(logs, pointers, sign, generous, trust)

    owners = entry_columns(model)
    keeps_unit = _keeps_its_unit(model)
    has_continuous = np.zeros(len(rows), bool)
    has_continuous[model.row_indices[~keeps_unit[owners]]] = True
    may_be_big_m = has_continuous & (model.row_lower != model.row_upper)
    big_m = keeps_unit[owners] & may_be_big_m[model.row_indices]
    yield kind(model.coefficients, model.row_indices, columns[owners], among=~big_m)
    yield kind(model.coefficients, model.row_indices, among=big_m, generous=True)
    yield kind(model.cost, objective, columns)

    quadratics = dict(model.quadratic_rows)
    if model.quadratic_objective is not None:
        quadratics[objective] = model.quadratic_objective
    if quadratics:
        first, second, coefficients = map(np.concatenate, zip(*quadratics.values(), strict=True))
        homes = np.repeat(list(quadratics), [len(terms.first) for terms in quadratics.values()])
        yield kind(coefficients, homes, columns[first], columns[second])

    for lower, upper, factors, sign in [
        (model.row_lower, model.row_upper, rows, 1),
        (model.column_lower, model.column_upper, columns, -1),
    ]:
        # A bound that rules out 0 shows how large values are. Any other only caps them.
        bounds, factors = np.append(lower, -upper), np.tile(factors, 2)
        yield kind(bounds, factors, among=bounds > 0, sign=sign)
        caps = (bounds < 0) & (bounds > -_INFINITE)
        yield kind(bounds, factors, among=caps, sign=sign, generous=True)


def _step_along(
    direction: Floats, kinds: list[_Numbers], weights: list[Floats], exponents: Floats
) -> Floats:
    """The multiple of `direction` that minimises the weighted squares."""
    slope = curvature = 0.0
    for kind, weight in zip(kinds, weights, strict=True):
        shifts = kind.sign * kind.shifts(direction)
        slope += (weight * shifts * kind.residuals(exponents)).sum()
        curvature += (weight * shifts * shifts).sum()
    return direction * (-slope / curvature if curvature else 0.0)


def _least_squares_step(
    kinds: list[_Numbers], weights: list[Floats], exponents: Floats, free: Bools
) -> Floats:
    """The change that minimises the weighted squares, by conjugate gradients on the normal
    equations, with their diagonal as the preconditioner."""
    size = len(exponents)
    diagonal, residual, change = np.zeros(size), np.zeros(size), np.zeros(size)
    for kind, weight in zip(kinds, weights, strict=True):
        diagonal += kind.by_factor(weight, size)
        residual -= kind.sign * kind.by_factor(weight * kind.residuals(exponents), size)
    inverse = np.divide(1, diagonal, out=np.zeros(size), where=free & (diagonal > 0))
    direction = inverse * residual
    progress = (residual * direction).sum()
    for _ in range(_STEPS):
        if np.abs(inverse * residual).max() < 0.01:
            break
        product = np.zeros(size)
        for kind, weight in zip(kinds, weights, strict=True):
            product += kind.by_factor(weight * kind.shifts(direction), size)
        length = progress / (direction * product).sum()
        change += length * direction
        residual -= length * product
        earlier, progress = progress, (inverse * residual * residual).sum()
        direction = inverse * residual + progress / earlier * direction
    return change
