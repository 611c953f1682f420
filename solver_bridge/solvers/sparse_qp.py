"""A continuous model as sparse matrices, and the polishing of an interior-point answer to it.

An interior-point method stops near the optimum: at 14999999.97, with a small dual on every row.
That is near enough to tell which bounds are active. With those as equations, the optimality (KKT)
conditions are one linear system, whose solution is exact.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Model

EXACT = 1e-12
"""An error this small is that of the arithmetic."""
_FLOOR = 1e-6
"""Errors are shares of the terms involved, or of this where those are smaller."""
_NOISE = 1e-15
_ROUNDS = 25
_REFINEMENTS = 30
_FACTORISATIONS = ((1e-8, 0.0), (1e-13, 0.01))
"""The shift of the diagonal and the pivot threshold: a quick choice, then one for ill-conditioned
systems, whose pivoting may cost fill."""


class Point(NamedTuple):
    values: Floats
    duals: Floats
    """For each constraint: positive at its lower bound, and negative at its upper."""


class SparseQP:
    """Minimise `x @ hessian @ x / 2 + cost @ x` with `lower <= constraints @ x <= upper`.

    The constraints are the model's rows, and then one for each column's bounds. Fixed columns are
    constants in the objective, which need not be convex in them.
    """

    def __init__(self, model: Model) -> None:
        self.rows, columns = len(model.rows), len(model.columns)
        entries = (model.coefficients, model.row_indices, model.starts)
        self.matrix = sparse.csc_array(entries, shape=(self.rows, columns)).tocsr()
        self.constraints = sparse.vstack([self.matrix, sparse.eye_array(columns)], format="csr")
        self.lower = np.append(model.row_lower, model.column_lower)
        self.upper = np.append(model.row_upper, model.column_upper)
        sense = -1.0 if model.maximize else 1.0
        self.cost = sense * model.cost
        self.hessian = sparse.csr_array((columns, columns))
        if model.quadratic_objective is not None:
            first, second, coefficients = model.quadratic_objective
            half = sparse.csr_array((sense * coefficients, (first, second)), (columns, columns))
            fixed = model.column_lower == model.column_upper
            self.cost = self.cost + (half + half.T) @ np.where(fixed, model.column_lower, 0)
            varying = sparse.diags_array(np.where(fixed, 0.0, 1.0))
            self.hessian = sparse.csr_array(varying @ (half + half.T) @ varying)
        self._constraint_sizes, self._hessian_sizes = abs(self.constraints), abs(self.hessian)

    def gradient(self, values: Floats) -> Floats:
        gradient: Floats = self.hessian @ values + self.cost
        return gradient

    def slacks(self, values: Floats) -> tuple[Floats, Floats]:
        """How far each constraint is above its lower bound and below its upper, as shares."""
        activities = self.constraints @ values
        sizes = self._constraint_sizes @ np.abs(values) + _FLOOR
        return (activities - self.lower) / sizes, (self.upper - activities) / sizes

    def infeasibility(self, values: Floats) -> float:
        return float(-np.minimum(*self.slacks(values)).min(initial=0))

    def gradient_sizes(self, point: Point) -> Floats:
        """For each column, the total size of the terms that must cancel at an optimum."""
        sizes: Floats = self._hessian_sizes @ np.abs(point.values) + np.abs(self.cost) + _FLOOR
        return sizes + np.asarray(self._constraint_sizes.T @ np.abs(point.duals), np.float64)

    def dual_shares(self, point: Point) -> Floats:
        """Each dual, measured by the part that it plays in its columns' terms."""
        shares: Floats = point.duals * (self._constraint_sizes @ (1 / self.gradient_sizes(point)))
        return shares

    def error(self, point: Point) -> float:
        """The worst violation of feasibility, stationarity or complementary slackness."""
        above, below = self.slacks(point.values)
        shares = self.dual_shares(point)
        residuals = self.gradient(point.values) - self.constraints.T @ point.duals
        errors = [
            -np.minimum(above, below),
            np.abs(residuals) / self.gradient_sizes(point),
            np.minimum(np.abs(shares), np.where(shares > 0, above, below)),
        ]
        return float(np.nan_to_num(np.concatenate(errors), nan=np.inf).max(initial=0))


def polished(qp: SparseQP, start: Point, must_stop: Callable[[], bool]) -> Point:
    """The exact optimum near `start`, or failing that the best point seen, which may be `start`.

    A wrong guess of the active set is corrected in further rounds: a violated bound joins it, and
    one whose dual has the wrong sign leaves.
    """
    activities, is_equation = qp.constraints @ start.values, qp.lower == qp.upper
    sides = np.zeros(len(activities), np.int64)  # the sign that an active constraint's dual has
    sides[(start.duals > 0) & (start.duals > activities - qp.lower) | is_equation] = 1
    sides[(start.duals < 0) & (-start.duals > qp.upper - activities) & ~is_equation] = -1
    best, least_error = start, qp.error(start)
    tried = set()
    for _ in range(_ROUNDS):
        if must_stop() or sides.tobytes() in tried:
            break
        tried.add(sides.tobytes())
        point = _on_active_set(qp, sides, start)
        error = qp.error(point)
        if error <= max(least_error, EXACT):
            best, least_error = point, error
        if error <= EXACT:
            break
        sides = _corrected(qp, sides, start, point)
    return best


def _corrected(qp: SparseQP, sides: Ints, start: Point, point: Point) -> Ints:
    """Of the bounds that are violated, those join that the way from `start` meets early. Along a
    flat direction the step is far too long, and passes many that do not matter."""
    above, below = qp.slacks(point.values)
    sides = sides.copy()
    violated = np.flatnonzero((np.minimum(above, below) < -EXACT) & (sides == 0))
    if not len(violated):
        wrong_sign = (sides * qp.dual_shares(point) < -EXACT) & (qp.lower != qp.upper)
        sides[wrong_sign] = 0
        return sides
    side = np.where(above[violated] < 0, 1, -1)
    bounds = np.where(side > 0, qp.lower[violated], qp.upper[violated])
    before = np.maximum(side * ((qp.constraints @ start.values)[violated] - bounds), 0)
    beyond = side * (bounds - (qp.constraints @ point.values)[violated])
    reached_at = before / (before + beyond)
    early = reached_at <= 100 * np.min(reached_at, where=reached_at > 0, initial=1)
    sides[violated[early]] = side[early]
    return sides


def _on_active_set(qp: SparseQP, sides: Ints, start: Point) -> Point:
    """The optimum with the active constraints as equations, and the others left out."""
    bounds = np.where(sides > 0, qp.lower, qp.upper)
    active = np.flatnonzero(sides[: qp.rows])
    at_bound = sides[qp.rows :] != 0
    free = np.flatnonzero(~at_bound)
    values = np.where(at_bound, bounds[qp.rows :], 0.0)
    equations = qp.matrix[active]
    block = equations[:, free]
    system = sparse.block_array([[qp.hessian[free][:, free], block.T], [block, None]], format="csc")
    right_side = np.append(-qp.gradient(values)[free], bounds[active] - equations @ values)
    guess = np.append(start.values[free], -start.duals[active])
    unknowns = _solved_near(system, right_side, guess, len(free))
    values[free] = unknowns[: len(free)]
    duals = np.zeros(qp.rows)
    duals[active] = -unknowns[len(free) :]
    reduced_costs = np.where(at_bound, qp.gradient(values) - qp.matrix.T @ duals, 0.0)
    return Point(values, np.append(duals, reduced_costs))


def _solved_near(system: Any, right_side: Floats, guess: Floats, columns: int) -> Floats:
    """A solution of a KKT system by iterative refinement of `guess`.

    The factors are those of the system with its diagonal shifted, so they exist even where it is
    singular. Whatever the system leaves open then stays as in `guess`, well inside its bounds.
    """
    if not len(guess):
        return guess
    signs = sparse.diags_array(np.where(np.arange(len(guess)) < columns, 1.0, -1.0))
    precise, sizes = system.astype(np.longdouble), abs(system)  # more digits, where there are any
    best, least_error = guess, np.inf
    for shift, threshold in _FACTORISATIONS:
        shifted = sparse.csc_array(system + shift * signs)
        try:
            factors = splu(shifted, diag_pivot_thresh=threshold, options={"SymmetricMode": True})
        except RuntimeError:  # a pivot of 0
            continue
        unknowns, last_step = guess.astype(np.longdouble), np.inf
        for _ in range(_REFINEMENTS):
            step = factors.solve((right_side - precise @ unknowns).astype(np.float64))
            length = np.abs(step).max()
            if not length < 0.9 * last_step:
                break
            unknowns, last_step = unknowns + step, length
        found = np.where(np.abs(unknowns) > _NOISE, unknowns, 0).astype(np.float64)
        terms = sizes @ np.abs(found) + np.abs(right_side) + _FLOOR
        error = (np.abs(right_side - system @ found) / terms).max()
        if error < least_error:
            best, least_error = found, error
        if error <= 10 * _NOISE:
            break
    return best
