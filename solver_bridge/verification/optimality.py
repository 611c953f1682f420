"""Whether a solution's duals prove it optimal, in whatever units the model is written.

By weak duality, no solution is better than this one by more than the duality gap: the sum of each
dual and reduced cost times the distance to the bound that its sign points at. Every tolerance here
is a share of the terms that a number is made of, and none is absolute. So multiplying a row, a
column or the objective by any factor changes no verdict.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.model import Model, Quadratic, algebra, entry_columns, fit_scaling
from mpsgen.progress import stage
from solver_bridge.convexity import is_convex
from solver_bridge.derived_models import is_discrete, relaxation, with_choices_fixed
from solver_bridge.solution import EXACT, Precision, Solution
from solver_bridge.verification.feasibility import made_whole, value_rounding

GAP_TOLERANCE = 1e-7
_PRIMAL_TOLERANCE = 1e-6
_DUAL_TOLERANCE = 1e-9
_ROUGH_TOLERANCE = 1e-4
"""Wide enough for an interior point of a model with quadratic rows, and far below a wrong sign."""
_NOISE = 1e-13
"""What floating-point arithmetic leaves of terms that cancel."""
_QUADRATIC_NOISE = 1e-18
"""The same for a squared error: a billionth in the values."""
_SHARP = 1e-4
"""A QP's duals have only half the digits of its objective, so they need a far smaller gap."""
_MOST_CLEANING_ROUNDS = 30
_INFINITE = 1e20


class Certificate(NamedTuple):
    """Duals that passed the check, and what they prove."""

    duals: Floats
    reduced_costs: Floats
    bound: float
    """No solution with the same integers has a better objective."""
    is_sharp: bool
    """False if the values of a QP are near enough for its objective, but not for its duals."""


class Flaw(NamedTuple):
    """Why there is no proof, as a clause."""

    text: str


def obstacle_to_proof(model: Model) -> Flaw | None:
    """Why no duals can prove a solution of this model optimal, even with its integers fixed."""
    if model.quadratic_rows:
        return Flaw("with quadratic rows, it is the solver's word")
    if not is_convex(model):
        return Flaw("with a nonconvex objective, it is the solver's word")
    return None


def with_proof(model: Model, solution: Solution, certificate: Certificate) -> Solution:
    """The solution with the duals that passed the check."""
    solution = replace(
        solution, duals=certificate.duals, reduced_costs=certificate.reduced_costs, priced=True
    )
    if is_discrete(model):
        return solution
    return replace(solution, status="optimal", reason=None, bound=certificate.bound, proven=True)


def check_optimality(model: Model, solution: Solution) -> Certificate | Flaw:
    """Check the duals of an LP or a convex QP, after fixing any integers at their values."""
    with stage("verifying"):
        return _check(model, solution, _PRIMAL_TOLERANCE, _DUAL_TOLERANCE, GAP_TOLERANCE)


def duals_fit(model: Model, solution: Solution) -> bool:
    """Whether the duals roughly meet the first-order conditions, which proves nothing.

    It tells their sign, and is all that can be asked with quadratic rows or a nonconvex objective.
    """
    assert solution.values is not None
    rough = _ROUGH_TOLERANCE
    return isinstance(_check(model, solution, rough, rough, rough, convex=False), Certificate)


def holds_in_any_units(model: Model, solution: Solution) -> bool:
    """Whether each row holds to a share of its own terms, however small they are, or to the
    digits that were printed."""
    assert solution.values is not None
    rounding = value_rounding(model, solution)
    values = made_whole(model, solution.values)
    point = _feasible_point(relaxation(model), values, rounding, _PRIMAL_TOLERANCE)
    return not isinstance(point, Flaw)


def _check(
    model: Model,
    solution: Solution,
    primal_tolerance: float,
    dual_tolerance: float,
    gap_tolerance: float,
    convex: bool = True,
) -> Certificate | Flaw:
    assert solution.values is not None
    rounding = value_rounding(model, solution)
    values = made_whole(model, solution.values)
    fixed = with_choices_fixed(model, values, rounding)
    point = _feasible_point(fixed, values, rounding, primal_tolerance)
    if isinstance(point, Flaw):
        return point
    duals = solution.duals
    if duals is None:  # zeros will do where every column is fixed, or stands at its best bound
        duals = np.zeros(len(model.rows))
    # Decimals are left out: a file that prints a small dual as 0.000000 proves nothing.
    digits = Precision(solution.precision.digits)
    check = _DualCheck(fixed, point, digits, dual_tolerance, gap_tolerance, convex)
    found = check.run(duals, values, excuse_noise=solution.duals is not None)
    if isinstance(found, Flaw):
        return Flaw("there are no duals to check") if solution.duals is None else found
    if (given := solution.reduced_costs) is not None:  # the solver's own are free of noise
        agrees = np.abs(given - found.reduced_costs) <= check.reduced_cost_error
        found = found._replace(reduced_costs=np.where(agrees, given, found.reduced_costs))
    return found


class _Point(NamedTuple):
    """A solution within its bounds, with its rounding noise removed."""

    values: Floats
    rounding: Floats
    activities: Floats
    row_sizes: Floats
    row_rounding: Floats


def _feasible_point(
    model: Model, values: Floats, rounding: Floats, tolerance: float
) -> _Point | Flaw:
    """In `x <= y`, an `x` of 1e-15 beside a `y` of 0 may be noise or a tiny unit. If it is noise,
    every other row still holds once it is 0."""
    lower, upper = model.column_lower, model.column_upper
    given = np.minimum(np.maximum(values, lower), upper)
    values = given.copy()
    row_rounding = algebra.row_play(model, values, rounding)
    first_broken = None
    for _ in range(_MOST_CLEANING_ROUNDS):
        activities, sizes = algebra.row_sums(model, values)
        slack = algebra.slack_of(activities, model.row_lower, model.row_upper)
        holds = slack + tolerance * sizes + row_rounding >= 0
        if holds.all():
            return _Point(values, rounding, activities, sizes, row_rounding)
        if first_broken is None:
            first_broken = int(holds.argmin())
        if (~holds & ((model.row_lower > 0) | (model.row_upper < 0))).any():
            break
        suspects = entry_columns(model)[~holds[model.row_indices]]
        nearest_zero = np.clip(0, lower[suspects], upper[suspects])
        if (values[suspects] == nearest_zero).all():
            break
        values[suspects] = nearest_zero
    # A row's terms may all be small beside the rest of the model, as 0.1 + 0.2 - 0.3 is. The fitted
    # units tell that, and they are the same whatever units the model came in.
    activities, sizes = algebra.row_sums(model, given)
    slack = algebra.slack_of(activities, model.row_lower, model.row_upper)
    noise = tolerance / fit_scaling(model).rows
    if (slack + tolerance * sizes + row_rounding + noise >= 0).all():
        return _Point(given, rounding, activities, sizes, row_rounding)
    assert first_broken is not None
    return Flaw(f"{model.rows.label(first_broken)} holds only because its terms are so small")


class _DualCheck:
    """The duality gap of one point. It reckons as for a minimum: `sense` turns a maximum."""

    def __init__(
        self,
        model: Model,
        point: _Point,
        precision: Precision,
        dual_tolerance: float,
        gap_tolerance: float,
        convex: bool,
    ) -> None:
        self._model, self._point, self._precision = model, point, precision
        self._dual_tolerance, self._gap_tolerance = dual_tolerance, gap_tolerance
        self._convex = convex
        self._sense = -1.0 if model.maximize else 1.0
        self._gradient = algebra.objective_gradient(model, point.values)
        self._gradient_sizes = np.abs(model.cost)
        if model.quadratic_objective is not None:
            self._gradient_sizes += _gradient_sizes(model.quadratic_objective, point.values)
        self.reduced_cost_error = np.zeros(0)

    def run(self, duals: Floats, given_values: Floats, excuse_noise: bool) -> Certificate | Flaw:
        """Any duals at all give a true bound, so those that look like noise may be set to 0.

        Telling whether a gap is noise takes a fit to the whole model, which is wasted on a guess.
        """
        model, point = self._model, self._point
        row_bounds = np.where(self._sense * duals > 0, model.row_lower, model.row_upper)
        usable = (np.abs(row_bounds) < _INFINITE) & np.isfinite(duals)
        duals = np.where(usable, duals, 0.0)
        distances = np.abs(np.where(usable, point.activities - row_bounds, 0.0))
        distances = np.maximum(distances - point.row_rounding, 0.0)
        objective = algebra.objective_value(model, point.values)
        allowed = self._allowed_gap(objective, duals)
        moved = float(np.abs(self._gradient * (given_values - point.values)).sum())

        first_flaw = None
        for _ in range(_MOST_CLEANING_ROUNDS):
            row_gaps = np.abs(duals) * distances
            reduced, column_gaps, curvature = self._column_gaps(duals, allowed)
            gap = float(row_gaps.sum() + column_gaps.sum()) + curvature + moved
            if gap <= allowed or (excuse_noise and self._is_noise(gap)):
                is_sharp = model.quadratic_objective is None or gap <= _SHARP * allowed
                return Certificate(duals, reduced, objective - self._sense * gap, is_sharp)
            first_flaw = first_flaw or self._flaw(gap, column_gaps)
            suspects = self._rows_of((column_gaps > allowed) & (self._gradient == 0))
            if not duals[suspects].any():
                break
            duals[suspects] = 0
        assert first_flaw is not None
        return first_flaw

    def _allowed_gap(self, objective: float, duals: Floats) -> float:
        """Neither the constant nor a fixed column, however large, earns any."""
        model, point = self._model, self._point
        sizes = np.abs(point.values)
        movable = model.column_lower < model.column_upper
        terms = float(np.abs(self._gradient) @ (sizes * movable))
        noise = _NOISE * float(np.abs(duals) @ point.row_sizes)
        if model.quadratic_objective is not None:
            # A sum of squares is what is left of far larger terms, and its constant is one of them.
            squares = algebra.quadratic_terms(model.quadratic_objective, point.values * movable)
            terms += min(abs(objective), abs(float(squares.sum())))
            noise += _QUADRATIC_NOISE * float(self._gradient_sizes @ sizes)
        allowed = self._gap_tolerance * terms + noise
        if point.rounding.any():
            allowed += float(np.abs(self._gradient) @ point.rounding)
        return allowed

    def _is_noise(self, gap: float) -> bool:
        """Where every term is 0 but for noise, only the model's data can tell what is small."""
        if not np.isfinite(gap) or not self._model.cost.size:
            return False
        terms = float(self._gradient_sizes @ np.abs(self._point.values))
        return gap >= terms / 10 and gap * fit_scaling(self._model).objective <= _NOISE

    def _column_gaps(self, duals: Floats, allowed: float) -> tuple[Floats, Floats, float]:
        """The reduced costs, each one's share of the gap, and what curvature adds to it."""
        model, point = self._model, self._point
        priced, priced_sizes = algebra.column_sums(model, duals)
        for row, quadratic in model.quadratic_rows.items():
            priced += duals[row] * algebra.quadratic_gradient(quadratic, point.values)
            priced_sizes += abs(duals[row]) * _gradient_sizes(quadratic, point.values)
        noise = _NOISE * (self._gradient_sizes + priced_sizes)
        if self._precision != EXACT:
            noise += algebra.column_sums(model, self._precision.rounding(duals))[1]
            if model.quadratic_objective is not None:
                noise += _gradient_sizes(model.quadratic_objective, point.rounding)
        # Terms of a convex gradient that cancel earn nothing: a least-squares fit is all such.
        gradient_sizes = np.abs(self._gradient) if self._convex else self._gradient_sizes
        tolerances = noise + self._dual_tolerance * (gradient_sizes + priced_sizes)
        self.reduced_cost_error = tolerances

        reduced = self._gradient - priced
        gaps = self._gaps_of(reduced, noise, tolerances)
        curvature = 0.0
        if model.quadratic_objective is not None and self._convex and gaps.sum() > allowed / 2:
            change, curvature = _newton_step(model, self._sense, reduced, self._distances(reduced))
            stepped_gaps = self._gaps_of(reduced + change, noise, tolerances)
            if stepped_gaps.sum() + curvature < gaps.sum():
                reduced, gaps = reduced + change, stepped_gaps
            else:
                curvature = 0.0
        return np.where(np.abs(reduced) > noise, reduced, 0.0), gaps, curvature

    def _gaps_of(self, reduced: Floats, noise: Floats, tolerances: Floats) -> Floats:
        """A reduced cost within its tolerance is taken for 0, at the price of its term's size."""
        values, distances, sizes = self._point.values, self._distances(reduced), np.abs(reduced)
        distances = np.where(sizes > tolerances, distances, np.minimum(distances, np.abs(values)))
        gaps: Floats = np.maximum(sizes - noise, 0.0) * distances
        return gaps

    def _distances(self, reduced: Floats) -> Floats:
        """From each value to the bound towards which the objective improves."""
        model, point = self._model, self._point
        bounds = np.where(self._sense * reduced > 0, model.column_lower, model.column_upper)
        return np.maximum(np.abs(point.values - bounds) - point.rounding, 0.0)

    def _rows_of(self, columns: Bools) -> Bools:
        rows = np.zeros(len(self._model.rows), bool)
        rows[self._model.row_indices[columns[entry_columns(self._model)]]] = True
        return rows

    def _flaw(self, gap: float, column_gaps: Floats) -> Flaw:
        if np.isfinite(gap):
            return Flaw(f"the duals leave a gap of {gap:.3g}")
        column = int(np.nan_to_num(column_gaps, nan=np.inf).argmax())
        return Flaw(f"the reduced cost of {self._model.columns.label(column)} has the wrong sign")


def _gradient_sizes(quadratic: Quadratic, values: Floats) -> Floats:
    """The sum of the sizes of the terms of each entry of the gradient."""
    sizes = quadratic._replace(coefficients=np.abs(quadratic.coefficients))
    return algebra.quadratic_gradient(sizes, np.abs(values))


def _newton_step(
    model: Model, sense: float, reduced: Floats, distances: Floats
) -> tuple[Floats, float]:
    """The change in the gradient at a nearby point, and the curvature between the two.

    The tangent at any point bounds a convex function, so one is chosen where the reduced costs of
    curved columns vanish. Without it, a free column's reduced cost of 1e-12 would prove nothing.
    """
    from scipy import sparse
    from scipy.sparse.linalg import splu

    assert model.quadratic_objective is not None
    first, second, coefficients = model.quadratic_objective
    size = len(reduced)
    triangle = sparse.csc_array((sense * coefficients, (first, second)), shape=(size, size))
    hessian = (triangle + triangle.T).tocsc()
    diagonal = hessian.diagonal()
    # A column that its reduced cost holds against a bound is left there.
    curved = np.flatnonzero(diagonal > 0)
    moving = curved[distances[curved] * diagonal[curved] >= np.abs(reduced[curved])]
    if not len(moving):
        return np.zeros(size), 0.0
    units = diagonal[moving] ** -0.5
    block = sparse.diags_array(units) @ hessian[moving][:, moving] @ sparse.diags_array(units)
    step = np.zeros(size)
    try:  # the shift is for a singular Hessian, and the second round takes its effect out again
        factors = splu((block + _NOISE * sparse.eye_array(len(moving))).tocsc())
    except RuntimeError:
        return step, 0.0
    for _ in range(2):
        step[moving] -= units * factors.solve(units * (sense * reduced + hessian @ step)[moving])
    change = hessian @ step
    return sense * change, abs(float(step @ change)) / 2
