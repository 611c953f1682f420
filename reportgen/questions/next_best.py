"""The best solutions that differ in some integer columns, one after another."""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Model, value_of
from reportgen.questions.inquiry import Inquiry, restricted
from reportgen.questions.margins import with_row
from solver_bridge import Solution
from solver_bridge.derived_models import (
    ranked_objectives,
    value_bounds,
    with_columns,
    with_entries,
    with_rows,
    without_semicontinuity,
)

_WIDEST_SWITCH = 1000
"""A binary that switches a wider range than this leaks through the integrality tolerance."""


def ranking(model: Model, solution: Solution) -> tuple[float, ...]:
    """Less is better. Rounded, so that the next rank breaks a tie and noise does not."""
    assert solution.values is not None
    return tuple(
        float(f"{(-1 if each.maximize else 1) * value_of(each, solution.values):.10g}")
        for each in ranked_objectives(model)
    )


def next_best(asked: Inquiry, model: Model, best: Solution, columns: Ints) -> Iterator[Solution]:
    """The solutions after `best`, in order. Each differs in `columns` from all before it.

    What is left to search is kept as disjoint models, each with its optimum (Lawler's method).
    """
    waiting: list[tuple[tuple[float, ...], int, Model, Solution]] = []
    part, numbers = replace(without_semicontinuity(model), true_values=None), count()
    while True:
        assert best.values is not None
        parts = list(_without(part, columns, best.values[columns].round()))
        solved = dict(asked.solve_all(parts)) if len(parts) > 1 else None
        for number, each in enumerate(parts):
            found = restricted(solved[number] if solved else asked.solve(each), model)
            if found.values is not None:
                heapq.heappush(waiting, (ranking(model, found), next(numbers), each, found))
            elif found.status != "infeasible" and not asked.stopped:
                raise Unsettled
        if asked.stopped:  # a part that was cut short may hold a better one than any that waits
            asked.check_time()
        if not waiting:
            return
        _, _, part, best = heapq.heappop(waiting)
        yield best


class Unsettled(Exception):
    """The solver could not say whether there is another solution."""


def _without(model: Model, columns: Ints, values: Floats) -> Iterator[Model]:
    """Disjoint models that together hold every solution but those with these values.

    One model serves for all the columns that are at a bound or have a narrow range. Any other
    column is branched on, so that no big M has to be guessed.
    """
    lower, upper = (bound[columns] for bound in value_bounds(model))
    is_cut = (values <= lower) | (values >= upper) | (upper - lower <= _WIDEST_SWITCH)
    if (free := is_cut & (lower < upper)).any():
        yield _differing(model, columns[free], values[free], lower[free], upper[free])
    model = _bounded(model, columns[is_cut], values[is_cut], values[is_cut])
    for n in np.flatnonzero(~is_cut)[:, None]:
        yield _bounded(model, columns[n], lower[n], values[n] - 1)
        yield _bounded(model, columns[n], values[n] + 1, upper[n])
        model = _bounded(model, columns[n], values[n], values[n])


def _bounded(model: Model, columns: Ints, least: Floats, most: Floats) -> Model:
    lower, upper = model.column_lower.copy(), model.column_upper.copy()
    lower[columns], upper[columns] = least, most
    return replace(model, column_lower=lower, column_upper=upper)


def _differing(model: Model, columns: Ints, values: Floats, lower: Floats, upper: Floats) -> Model:
    """With a row that moves at least one column. One between its bounds gets a binary each way."""
    inside = (lower < values) & (values < upper)
    size = int(inside.sum())
    switches, rows = len(model.columns) + np.arange(2 * size), len(model.rows) + np.arange(2 * size)
    at, least, most, endless = values[inside], lower[inside], upper[inside], np.full(size, np.inf)
    model = with_columns(model, np.zeros(2 * size), np.ones(2 * size), integer=True)
    model = with_entries(
        with_rows(model, np.append(least, -endless), np.append(endless, most)),
        np.tile(rows, 2),
        np.concatenate([columns[inside], columns[inside], switches]),
        np.concatenate([np.ones(2 * size), least - at - 1, most - at + 1]),
    )
    signs = np.where(values <= lower, 1.0, -1.0)[~inside]
    moving, weights = np.append(columns[~inside], switches), np.append(signs, np.ones(2 * size))
    return with_row(model, moving, weights, 1 + float(signs @ values[~inside]), np.inf)
