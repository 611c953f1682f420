"""The objective's slope in one input, from a solution and its duals, with no further solve.

The model is bound again with the input a millionth larger, and the difference is valued by the
Lagrangian. A big-M constant drops out of that: its row's bound and its binary's term move together.
"""

import math
import textwrap
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.errors import MpsgenError
from mpsgen.model import Axis, Model, algebra
from solver_bridge import Solution
from solver_bridge.derived_models import relaxation, with_choices_fixed
from solver_bridge.matching_axes import earlier_positions

PERCENT = 0.01
STRUCTURAL = "changes the model's structure"
_STEP = 1e-6
_ROUNDING = 1e-13


class Slope(NamedTuple):
    change: float
    """In the objective, for 1% more of the input. NaN if the remark says why there is none."""
    remark: str = ""


def slope_of(model: Model, solution: Solution, scaled: Callable[[float], Model]) -> Slope:
    """`scaled` binds the model with the input multiplied by a factor."""
    near: dict[float, Model] = {}
    refusals = []
    # A step down shows a count or a threshold, as in `1..horizon`, that a step up would not.
    for step in (_STEP, -_STEP, PERCENT):
        try:
            moved = scaled(1 + step)
        except MpsgenError as refusal:
            refusals.append(textwrap.shorten(refusal.message, 70, placeholder=" ..."))
            continue
        if not _same_structure(model, moved, helpers=False):
            return Slope(math.nan, STRUCTURAL)
        # Breaking a tie between the arguments of a `max` may change only the helper rows.
        if step != PERCENT and _same_structure(model, moved, helpers=True):
            if _jumps(model, moved, step, scaled):
                return Slope(math.nan, STRUCTURAL)
            near[step] = moved
    if not near:
        return Slope(math.nan, f"{STRUCTURAL}: {refusals[0]}" if refusals else STRUCTURAL)
    step, moved = next(iter(near.items()))
    if solution.relaxed:
        model, moved = relaxation(model), relaxation(moved)
    assert solution.values is not None
    values = np.where(model.integer, np.round(solution.values), solution.values)
    if step > 0 and _breaks_integers(model, moved, values):
        return Slope(math.nan, "any more of it makes the integers change")
    change = _valued(model, moved, values, solution) * PERCENT / step
    return Slope(change + 0.0, f"it has little room: {refusals[0]}" if refusals else "")


def _same_structure(model: Model, moved: Model, *, helpers: bool) -> bool:
    def same(old: Axis, new: Axis) -> bool:
        before, after = (np.flatnonzero(helpers | ~axis.is_helper) for axis in (old, new))
        return len(before) == len(after) and np.array_equal(
            earlier_positions(old, new)[after], before
        )

    return same(model.columns, moved.columns) and same(model.rows, moved.rows)


def _numbers(model: Model) -> Floats:
    """Its costs and bounds, and each row's value at a point where terms are unlikely to cancel."""
    point = np.random.default_rng(0).uniform(1, 2, len(model.columns))
    bounds = model.row_lower, model.row_upper, model.column_lower, model.column_upper
    gradient, rows = algebra.objective_gradient(model, point), algebra.row_sums(model, point)[0]
    numbers: Floats = np.concatenate([[model.constant], gradient, rows, *bounds])
    return np.clip(numbers, -1e300, 1e300)


def _jumps(model: Model, moved: Model, step: float, scaled: Callable[[float], Model]) -> bool:
    """Whether a number moves as far for a much smaller step, as with `if mode == 1`."""
    before = _numbers(model)
    distance = np.abs(_numbers(moved) - before)
    is_far = distance > 1e-9 + 1000 * _STEP * np.abs(before)
    if not is_far.any():
        return False
    nearer = _numbers(scaled(1 + step / 100))
    return len(nearer) != len(before) or bool(
        (np.abs(nearer - before) > distance / 2)[is_far].any()
    )


def _breaks_integers(model: Model, moved: Model, values: Floats) -> bool:
    """Whether a bound on integers alone no longer holds. No dual puts a price on that."""
    if not model.integer.any():
        return False

    def excess(of: Model) -> Floats:
        activities, sizes = algebra.row_sums(of, values)
        rows = algebra.slack_of(activities, of.row_lower, of.row_upper) / np.maximum(sizes, 1)
        columns = algebra.slack_of(values, of.column_lower, of.column_upper)
        return np.maximum(-np.append(rows, columns), 0)

    continuous = moved.row_indices[~moved.integer[algebra.entry_columns(moved)]]
    on_integers: Bools = np.bincount(continuous, minlength=len(moved.rows)) == 0
    is_broken = excess(moved) > excess(model) + 1e-10
    return bool(is_broken[np.append(on_integers, moved.integer)].any())


def _valued(model: Model, moved: Model, values: Floats, solution: Solution) -> float:
    assert solution.duals is not None and solution.reduced_costs is not None
    old, new = (with_choices_fixed(each, values) for each in (model, moved))
    sense = -1 if model.maximize else 1

    def priced(prices: Floats, lower: tuple[Floats, ...], upper: tuple[Floats, ...]) -> Floats:
        """A price's sign says which of the two bounds it belongs to."""
        before, after = np.where(sense * prices > 0, lower, upper)
        binds = np.isfinite(before) & np.isfinite(after)
        terms: Floats = prices[binds] * _difference(before[binds], after[binds])
        return terms

    def quadratic(of: Model) -> float:
        terms = of.quadratic_objective
        return 0.0 if terms is None else float(algebra.quadratic_terms(terms, values).sum())

    duals, reduced = solution.duals, solution.reduced_costs
    (before, sizes), (after, _) = algebra.row_sums(old, values), algebra.row_sums(new, values)
    terms = np.concatenate(
        [
            [new.constant - old.constant, quadratic(new) - quadratic(old)],
            _difference(old.cost, new.cost) * values,
            -duals * _difference(before, after, sizes),
            priced(duals, (old.row_lower, new.row_lower), (old.row_upper, new.row_upper)),
            priced(
                reduced, (old.column_lower, new.column_lower), (old.column_upper, new.column_upper)
            ),
        ]
    )
    total = float(terms.sum())
    return total if abs(total) > 1e-9 * np.abs(terms).sum() else 0.0


def _difference(before: Floats, after: Floats, sizes: Floats | None = None) -> Floats:
    """Zero where it is only rounding, which dividing by the step would magnify."""
    difference = after - before
    noise = _ROUNDING * np.abs(before if sizes is None else sizes)
    return np.where(np.abs(difference) > noise, difference, 0)
