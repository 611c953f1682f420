"""Solving with what HiGHS learnt from a session's last model: its basis, or a MIP's integers."""

import time
from typing import Any, NamedTuple

import highspy
import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Axis, Model, algebra, entry_columns
from mpsgen.progress import Stage
from solver_bridge.matching_axes import earlier_positions
from solver_bridge.solution import Solution
from solver_bridge.solvers.highs_instance import DROPPED_BY_DEFAULT, HighsInstance
from solver_bridge.solvers.highs_race import run_fastest
from solver_bridge.solvers.request import Request, WarmStart

_MOST_CHANGED_COEFFICIENTS = 200
"""Each is a call of its own, so that loading the matrix again soon becomes quicker."""
_LEAST_OVERLAP = 0.5
"""The share of the columns that an old basis must cover to be worth going without presolve."""


class _Numbers:
    """Our own copy of what HiGHS holds, since a caller may write into a model's arrays."""

    def __init__(self, model: Model) -> None:
        self._starts, self._row_indices = model.starts.copy(), model.row_indices.copy()
        self._coefficients, self._cost = model.coefficients.copy(), model.cost.copy()
        self._row_bounds = model.row_lower.copy(), model.row_upper.copy()
        self._column_bounds = model.column_lower.copy(), model.column_upper.copy()

    def has_pattern_of(self, model: Model) -> bool:
        return (
            len(self._row_bounds[0]) == len(model.rows)
            and np.array_equal(self._starts, model.starts)
            and np.array_equal(self._row_indices, model.row_indices)
        )

    def update(self, highs: Any, model: Model) -> bool:
        """Change what differs in a model of the same pattern. False if it must be loaded afresh."""
        entries = _copy_changes((self._coefficients,), (model.coefficients,))
        statuses: list[Any] = []
        if len(entries):
            coefficients = model.coefficients[entries]
            too_small = np.abs(coefficients).min() <= DROPPED_BY_DEFAULT
            if too_small or len(entries) > _MOST_CHANGED_COEFFICIENTS:
                return False
            rows, columns = model.row_indices[entries], entry_columns(model)[entries]
            statuses += map(highs.changeCoeff, rows, columns, coefficients)
        for change, own, new in [
            (highs.changeColsCost, (self._cost,), (model.cost,)),
            (highs.changeColsBounds, self._column_bounds, (model.column_lower, model.column_upper)),
            (highs.changeRowsBounds, self._row_bounds, (model.row_lower, model.row_upper)),
        ]:
            if len(changed := _copy_changes(own, new)):
                statuses.append(change(len(changed), changed, *(array[changed] for array in own)))
        sense = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
        statuses.append(highs.changeObjectiveSense(sense))
        statuses.append(highs.changeObjectiveOffset(model.constant))
        return all(status == highspy.HighsStatus.kOk for status in statuses)


def _copy_changes(own: tuple[Floats, ...], new: tuple[Floats, ...]) -> Ints:
    """Copy the new arrays into our own, and return the positions at which any of them differed."""
    differs = np.zeros(len(own[0]), bool)
    for ours, theirs in zip(own, new, strict=True):
        differs |= ours != theirs
        ours[:] = theirs
    return differs.nonzero()[0].astype(np.int32)


class _LastLp(NamedTuple):
    instance: HighsInstance
    numbers: _Numbers


class _LastMip(NamedTuple):
    columns: Axis
    integers: Floats
    """NaN for a continuous column, whose units may be others the next time."""


def solve(
    model: Model, request: Request, warm: WarmStart, progress: Stage
) -> tuple[HighsInstance, Solution]:
    # Nothing is kept while HiGHS is being changed, so an exception leaves no half-changed state.
    last, warm.kept = warm.kept, None
    if model.integer.any():
        return _solve_mip(model, request, warm, last, progress)
    started, seconds = time.monotonic(), request.time_limit

    def seconds_left() -> float | None:
        return None if seconds is None else max(0.0, seconds - (time.monotonic() - started))

    is_lp, lp = model.quadratic_objective is None, None
    if is_lp and isinstance(last, _LastLp) and request.start is None:
        lp = _prepared(last, model, request)
    instance = HighsInstance(model, request) if lp is None else lp.instance
    if lp is not None and instance.run_briefly(seconds):
        solution = instance.solution()
    else:
        instance, solution = run_fastest(instance, request, seconds_left(), progress)
    if is_lp and solution.status != "unknown" and not instance.was_stopped:
        warm.kept = _LastLp(instance, _Numbers(model) if lp is None else lp.numbers)
    return instance, solution


def _prepared(last: _LastLp, model: Model, request: Request) -> _LastLp | None:
    """HiGHS with the new model and the last basis, or None if there is no basis to use."""
    old = last.instance
    basis = old.highs.getBasis()
    if not basis.valid:  # as when presolve found the last model infeasible
        return None
    same_pattern = last.numbers.has_pattern_of(model)
    if same_pattern and old.options == request.options and last.numbers.update(old.highs, model):
        old.model, old.objective_unit = model, request.objective_unit
        return last
    if not same_pattern:
        columns = earlier_positions(old.model.columns, model.columns)
        if (columns >= 0).mean() < _LEAST_OVERLAP:
            return None
        rows = earlier_positions(old.model.rows, model.rows)
        basis.col_status = _moved(basis.col_status, columns, highspy.HighsBasisStatus.kNonbasic)
        basis.row_status = _moved(basis.row_status, rows, highspy.HighsBasisStatus.kBasic)
    basis.alien = True  # HiGHS then repairs one that is singular, or of the wrong size
    instance = HighsInstance(model, request)
    if instance.highs.setBasis(basis) == highspy.HighsStatus.kError:
        return None
    return _LastLp(instance, _Numbers(model))


def _moved(statuses: list[Any], positions: Ints, of_new: Any) -> list[Any]:
    return [statuses[position] if position >= 0 else of_new for position in positions.tolist()]


def _solve_mip(
    model: Model, request: Request, warm: WarmStart, last: object, progress: Stage
) -> tuple[HighsInstance, Solution]:
    """HiGHS keeps nothing of a search, so the model is loaded afresh."""
    instance = HighsInstance(model, request)
    if isinstance(last, _LastMip) and request.start is None:
        positions = earlier_positions(last.columns, model.columns)
        start = np.where(model.integer & (positions >= 0), last.integers[positions], np.nan)
        start = np.clip(start, *algebra.whole_bounds(model))
        if not np.isnan(start).all():
            instance.start_from(start)
    instance.run(request.time_limit, progress)
    solution = instance.solution()
    if solution.values is None:
        warm.kept = last
    else:
        integers = np.where(model.integer, np.round(solution.values), np.nan)
        warm.kept = _LastMip(model.columns, integers)
    return instance, solution
