"""Of a model's optima, the one nearest to an earlier solution, so that no tie looks like a move."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError
from mpsgen.model import Axis, Model, value_of
from reportgen.questions.decisions import differs, named_columns
from reportgen.questions.inquiry import Inquiry, restricted
from reportgen.questions.margins import minimizing, no_worse
from solver_bridge import Solution
from solver_bridge.derived_models import (
    is_discrete,
    ranked_objectives,
    with_columns,
    with_entries,
    with_rows,
)
from solver_bridge.matching_axes import earlier_positions

ROUNDING = 1e-9
ANY_OPTIMUM = "so some of the moves may be ties and not effects of the change."


def true_values(model: Model, solution: Solution) -> Floats:
    assert solution.values is not None
    return solution.values if model.true_values is None else model.true_values(solution.values)


def in_order_of(model: Model, other: Solution) -> Floats:
    """A solution's value of each of this model's decisions. NaN for a helper or a new column."""
    assert other.model is not None and other.values is not None
    earlier = earlier_positions(other.model.columns, model.columns)
    values = np.append(other.values, np.nan)[earlier]
    with_presets = {family.name for family in other.model.columns.families if family.with_presets}
    for family in model.columns.families:
        if family.name in with_presets:  # an entry may be a column here, and preset there
            columns = family.indices
            for entry in np.flatnonzero(earlier[columns] < 0).tolist():
                with suppress(MpsgenError):
                    values[columns[entry]] = other.value(family.name, *family.key(entry))
    return np.where(model.columns.is_helper, np.nan, values)


def family_scales(columns: Axis, before: Floats, after: Floats) -> Floats:
    """Each family's largest value in either case, so that units do not decide what is near."""
    sizes = np.fmax(np.abs(before), np.abs(after))
    for family in columns.families:
        sizes[family.indices] = sizes[family.indices].max(initial=0)
    return np.where(differs(sizes, 0 * sizes), sizes, 1.0)


def nearest_optimum(asked: Inquiry, model: Model, found: Solution, base: Solution) -> Solution:
    """Among the solutions that are as good as the one `found`, the nearest to the base."""
    values, target = true_values(model, found), in_order_of(model, base)
    shared = np.flatnonzero(~np.isnan(target))
    weights = (
        1 / family_scales(named_columns(model, asked.settings.patterns), target, values)[shared]
    )
    target = target[shared]
    if not differs(values[shared], target).any():
        return found
    objectives = ranked_objectives(model)
    if is_discrete(model) and any(each.quadratic is not None for each in objectives):
        asked.notes.append(f"Optima with other quadratic terms were not searched, {ANY_OPTIMUM}")
    for share in (0, ROUNDING):  # a margin is spent on moving, so none is tried first
        posed = minimizing(model, np.zeros(len(values)))
        for each in objectives:
            posed = no_worse(posed, each, values, share * max(1, abs(value_of(each, values))))
        posed, distances = _with_distance(posed, shared, target, weights, values)
        start = Solution(status="feasible", solver="", values=np.append(values, distances))
        near = asked.solve(posed, start=replace(start, model=posed) if is_discrete(model) else None)
        if near.values is not None:
            break
    if near.status != "optimal":
        asked.notes.append(f"The nearest optimum was not found for certain, {ANY_OPTIMUM}")
    near = restricted(near, model)
    if near.values is None or not differs(near.values, values).any():
        return found
    return replace(near, status=found.status, reason=found.reason, bound=found.bound)


def _with_distance(
    model: Model, columns: Ints, target: Floats, weights: Floats, values: Floats
) -> tuple[Model, Floats]:
    """Minimise the weighted distance of `columns` from `target`. Also the new columns at `values`.

    A column whose target is at or beyond a bound, as most are, can move only one way, and needs
    no more than a cost. Any other gets a row `x - up + down = target`.
    """
    rises = (target <= model.column_lower[columns]) & ~model.semicontinuous[columns]
    falls = (target >= model.column_upper[columns]) & ~model.semicontinuous[columns]
    cost = np.zeros(len(values))
    cost[columns] = weights * (1.0 * rises - falls)
    either = ~(rises | falls)
    columns, target, weights = columns[either], target[either], weights[either]
    count = len(columns)
    rows, added = len(model.rows) + np.arange(count), len(values) + np.arange(2 * count)
    model = with_columns(model, np.zeros(2 * count), np.full(2 * count, np.inf))
    model = with_entries(
        with_rows(model, target, target),
        np.tile(rows, 3),
        np.append(columns, added),
        np.repeat([1.0, -1.0, 1.0], count),
    )
    moves = values[columns] - target
    distances = np.maximum(np.append(moves, -moves), 0)
    return minimizing(model, np.concatenate([cost, weights, weights])), distances
