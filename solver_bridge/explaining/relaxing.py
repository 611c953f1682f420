"""The least change to the model's bounds that gives it a solution, in terms a planner can act on.

Minimising the sum of all violations would add megawatts to yen, and would find that bending a
logical row by 0.3 is cheaper than either. So only requirements give way: the rows that do not hold
when every column is at rest, as near to zero as its bounds allow. That always suffices, so
none gives way by more than it misses at rest: no demand turns negative. Their families give way one
after another, each as little as it can, so no sum mixes two families' units.

Helper rows never give way. They may rule that rest out, so the rows that share a column with them
can give way too, as a last resort.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, concatenated_ranges, owners_of
from mpsgen.model import (
    Model,
    Objective,
    algebra,
    entry_columns,
    family_numbers,
    totals,
    with_objectives,
)
from solver_bridge.derived_models import (
    crossed_columns,
    value_bounds,
    with_columns,
    with_entries,
)
from solver_bridge.explaining.clock import Clock
from solver_bridge.explaining.conflict import Conflict

_MOST_STEPS = 8
"""With more families than this, each row counts by the share of it that is not met."""
_ALTERNATIVES = 3
_NEGLIGIBLE = 1e-7


class Moves(NamedTuple):
    """Bounds to move outwards. A side of 1 is a lower bound, and -1 an upper one."""

    of_rows: bool
    positions: Ints
    sides: Ints
    amounts: Floats
    least: bool = True


def uncrossed(model: Model) -> tuple[Model, list[Moves]]:
    """The model with each upper bound that lies below its lower bound raised to meet it."""
    columns, rows = crossed_columns(model), np.flatnonzero(model.row_lower > model.row_upper)
    column_upper, row_upper = model.column_upper.copy(), model.row_upper.copy()
    column_upper[columns], row_upper[rows] = value_bounds(model)[0][columns], model.row_lower[rows]
    moves = [
        Moves(of_rows, at, np.full(len(at), -1), new[at] - old[at])
        for of_rows, at, new, old in [
            (False, columns, column_upper, model.column_upper),
            (True, rows, row_upper, model.row_upper),
        ]
    ]
    return replace(model, column_upper=column_upper, row_upper=row_upper), moves


class Relaxer:
    """`model` is linear with no objective. Its first rows and columns are those of `named`."""

    def __init__(self, model: Model, named: Model) -> None:
        self._model, self._named = model, named
        activities = model.activities(np.clip(0, *value_bounds(model)))
        self._sides = np.where(activities < model.row_lower, 1, -1)
        self._needs = -algebra.slack_of(activities, model.row_lower, model.row_upper)
        self._is_helper = np.zeros(len(model.rows), bool)
        self._is_helper[: len(named.rows)] = named.rows.is_helper
        self._required: Bools = (self._needs > 0) & ~self._is_helper
        self._logical = _logical_rows(algebra.as_written(model)) | self._is_helper
        columns = entry_columns(model)
        in_helper = np.zeros(len(model.columns), bool)
        in_helper[columns[self._is_helper[model.row_indices]]] = True
        self._is_tied = totals(model.row_indices, in_helper[columns] * 1.0, len(model.rows)) > 0
        self._families = family_numbers(named.rows.families, len(model.rows))

    def least(self, clock: Clock) -> Moves | None:
        rows = np.flatnonzero(self._required)
        sides, families = self._sides[rows], self._families[rows]
        # Those that come first give way least: logical rules, then the order of declaration.
        logical, order = self._logical[rows], np.unique(families)
        if len(order) > _MOST_STEPS or -1 in order:
            steps = [logical / self._needs[rows], ~logical / self._needs[rows]]
        else:
            steps = [(families == family) * 1.0 for family in order]
            steps.sort(key=lambda weights: not logical[weights > 0].all())
        steps = [weights / weights.max() for weights in steps if weights.any()]
        more_rows, more_sides = self._last_resorts()
        most = np.append(np.where(self._is_tied, np.inf, self._needs)[rows], more_rows + np.inf)
        if len(more_rows):
            steps = [np.pad(weights, (0, len(more_rows))) for weights in steps]
            steps.insert(0, np.repeat([0.0, 1.0], [len(rows), len(more_rows)]))
            rows, sides = np.append(rows, more_rows), np.append(sides, more_sides)
        found = _least_in_turn(_with_slack(self._model, rows, sides, most), steps, clock)
        return None if found is None else _moves(True, rows, sides, *found)

    def _last_resorts(self) -> tuple[Ints, Ints]:
        rows = np.flatnonzero(self._is_tied & ~self._is_helper & (self._families >= 0))
        rows, sides = self._finite_bounds(rows)
        is_new = ~(self._required[rows] & (self._sides[rows] == sides))
        return rows[is_new], sides[is_new]

    def _finite_bounds(self, rows: Ints) -> tuple[Ints, Ints]:
        """Each finite bound of the rows, and its side."""
        low, high = (
            rows[np.isfinite(side[rows])] for side in (self._model.row_lower, self._model.row_upper)
        )
        return np.append(low, high), np.repeat([1, -1], [len(low), len(high)])

    def alternatives(
        self, conflict: Conflict, taken: Moves | None, clock: Clock
    ) -> Iterator[Moves]:
        """Other families in the conflict that would do by themselves, such as a capacity."""
        candidates = [*self._row_candidates(conflict, taken), *self._bound_candidates(conflict)]
        count = 0
        for of_rows, positions, sides in candidates[: 2 * _ALTERNATIVES]:
            if of_rows:
                lower, upper = self._model.row_lower[positions], self._model.row_upper[positions]
                to_zero = np.where(sides > 0, lower, -upper)
                most = np.where(to_zero > 0, to_zero, np.inf)
                elastic = _with_slack(self._model, positions, sides, most)
            else:
                elastic = _with_elastic_bounds(self._model, positions, int(sides[0]))
            if found := _least_in_turn(elastic, [np.ones(len(positions))], clock.part(0.5)):
                yield _moves(of_rows, positions, sides, *found)
                count += 1
            if count == _ALTERNATIVES:
                return

    def _row_candidates(
        self, conflict: Conflict, taken: Moves | None
    ) -> Iterator[tuple[bool, Ints, Ints]]:
        model, seen = self._model, set()
        changed = set() if taken is None else set(taken.positions.tolist())
        for row in conflict.rows[conflict.rows < len(self._named.rows)].tolist():
            family = int(self._families[row])
            if family in seen:
                continue
            rows = np.flatnonzero(self._families == family) if family >= 0 else np.array([row])
            seen |= {family} - {-1}
            if self._logical[rows].any() or (changed and changed <= set(rows.tolist())):
                continue
            lower, upper = model.row_lower[rows], model.row_upper[rows]
            if (lower == upper).all() and not lower.any():
                continue  # a balance or a definition: nothing that anyone could go and change
            yield True, *self._finite_bounds(rows)

    def _bound_candidates(self, conflict: Conflict) -> Iterator[tuple[bool, Ints, Ints]]:
        model, size = self._model, len(self._named.columns)
        families = family_numbers(self._named.columns.families, size)
        binary = (model.integer & (model.column_lower >= 0) & (model.column_upper <= 1))[:size]
        for side, members, bounds in [
            (-1, conflict.uppers, model.column_upper[:size]),
            (1, conflict.lowers, model.column_lower[:size]),
        ]:
            movable = np.isfinite(bounds) & (bounds != 0) & ~binary & ~self._named.semicontinuous
            movable &= ~self._named.columns.is_helper
            members = members[members < size]
            for family in np.unique(families[members[movable[members]]]):
                columns = np.flatnonzero(movable & (families == family))
                yield False, columns, np.full(len(columns), side)


def _logical_rows(model: Model) -> Bools:
    """Rows such as `x <= M y` and `a + b <= 1`, whose bounds are no quantities."""
    size, columns = len(model.rows), entry_columns(model)
    whole = model.integer[columns]
    switch = (model.column_lower >= 0) & (model.column_upper <= 1)
    plain = switch[columns] & (np.abs(model.coefficients) == 1)
    rhs = np.abs(np.where(np.isfinite(model.row_lower), model.row_lower, model.row_upper))
    has_integer = totals(model.row_indices, whole.astype(float), size) > 0
    all_plain = totals(model.row_indices, ~plain * 1.0, size) == 0
    logical: Bools = has_integer & ((rhs == 0) | (all_plain & (rhs <= 1)))
    return logical


def _with_slack(model: Model, rows: Ints, sides: Ints, most: Floats) -> Model:
    """A last column for each of these bounds, which measures how far it moves.

    `soften` adds such columns too, but by name and while compiling, as big-M constants depend on
    them. These go on a finished model, on one side of a row, and have a `most`.
    """
    slacks = len(model.columns) + np.arange(len(rows))
    model = with_columns(model, np.zeros(len(rows)), most)
    return with_entries(model, rows, slacks, sides.astype(float))


def _with_elastic_bounds(model: Model, columns: Ints, side: int) -> Model:
    """A last column for each of these: a twin that carries it on past its bound, or down to 0."""
    lower, first = model.column_lower[columns], len(model.columns)
    counts = np.diff(model.starts)[columns]
    entries = concatenated_ranges(model.starts[columns], counts)
    most = np.where((side > 0) & (lower > 0), lower, np.inf)
    elastic = with_columns(model, np.zeros(len(columns)), most)
    elastic.integer[first:] = model.integer[columns]
    twins, coefficients = first + owners_of(counts), -side * model.coefficients[entries]
    return with_entries(elastic, model.row_indices[entries], twins, coefficients)


def _least_in_turn(model: Model, steps: list[Floats], clock: Clock) -> tuple[Floats, bool] | None:
    """Minimise each weighted sum of the last columns, holding the sums before it.

    Gives those columns' values, and whether every minimum was proven.
    """
    first = len(model.columns) - len(steps[0]) if steps else 0
    ranks = [
        Objective(f"step{number}", False, 0.0, np.append(np.zeros(first), weights))
        for number, weights in enumerate(steps)
    ]
    if not ranks:
        return None
    solution = clock.optimise(replace(with_objectives(model, ranks), true_values=None))
    if solution.values is None:
        return None
    is_least = solution.status == "optimal" or solution.reason == "gap"
    return np.maximum(solution.values[first:], 0), is_least


def _moves(of_rows: bool, positions: Ints, sides: Ints, amounts: Floats, least: bool) -> Moves:
    moved = np.flatnonzero(amounts > _NEGLIGIBLE * min(1, amounts.max()))
    moved = moved[np.argsort(positions[moved], kind="stable")]
    return Moves(of_rows, positions[moved], sides[moved], amounts[moved], least)
