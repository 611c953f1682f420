"""An irreducible set of rows, bounds and integrality rules that cannot all hold.

A certificate of infeasibility picks out a few rows. Their members are then taken away, in runs
that halve on failure, and stay away if the rest is still infeasible. A large certificate is taken
as it stands, if its basis shows that it needs every member.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.model import Model, algebra, entry_columns, totals
from mpsgen.progress import Stage
from solver_bridge.derived_models import crossed_columns, part_of, relaxation, without_objective
from solver_bridge.explaining.clock import Clock
from solver_bridge.solution import Status
from solver_bridge.solvers.highs_instance import HighsInstance
from solver_bridge.solvers.request import Request

_MOST_RECHECKED = 500
_ONE_TEST = 0.2
"""One test's share of the remaining time. Without bounds, a search can be endless."""


class Conflict(NamedTuple):
    """Positions in the model: rows, then the columns whose lower bound, upper bound or
    integrality takes part."""

    rows: Ints
    lowers: Ints
    uppers: Ints
    integers: Ints
    irreducible: bool


def find_conflict(model: Model, clock: Clock, progress: Stage) -> Conflict:
    """`model` is infeasible and linear. Any costs only guide the search for a certificate."""
    none = np.zeros(0, np.int64)
    if len(column := crossed_columns(model)[:1]):
        plain = (model.column_lower > model.column_upper)[column].all()
        return Conflict(none, column, column, none if plain else column, True)
    continuous = relaxation(model)
    rows = _hopeless_row(model)
    if rows is None:
        instance = _lp_instance(continuous)
        verdict = clock.run(instance)
        if verdict == "infeasible" and (circuit := _large_circuit(instance)):
            return circuit
        rows = _certified_rows(instance, verdict, clock)
    if rows is None:
        rows = np.ones(len(model.rows), bool)
    else:
        model = continuous
    part, columns = part_of(without_objective(model), rows)
    if not len(columns):
        return Conflict(np.flatnonzero(rows)[:1], none, none, none, True)
    search = _Filter(part, clock, progress)
    search.reduce()
    kept_rows, lowers, uppers, integers = search.split(search.active)
    return Conflict(
        np.flatnonzero(rows)[kept_rows],
        columns[lowers],
        columns[uppers],
        columns[integers],
        search.decided,
    )


def _hopeless_row(model: Model) -> Bools | None:
    """The shortest row that its columns' bounds alone rule out: the plainest conflict there is."""
    used = model.coefficients != 0
    columns, rows = entry_columns(model)[used], model.row_indices[used]
    ends = model.coefficients[used] * [model.column_lower[columns], model.column_upper[columns]]
    size = len(model.rows)
    least, most = (totals(rows, ends.min(axis=0), size), totals(rows, ends.max(axis=0), size))
    lower, upper = model.row_lower, model.row_upper
    hopeless = np.flatnonzero(
        (lower > upper)
        | (most < lower - 1e-6 * (1 + np.abs(lower)))
        | (least > upper + 1e-6 * (1 + np.abs(upper)))
    )
    if not len(hopeless):
        return None
    chosen: Bools = (
        np.arange(size) == hopeless[np.bincount(rows, minlength=size)[hopeless].argmin()]
    )
    return chosen


def _lp_instance(model: Model) -> HighsInstance:
    """Without presolve, which leaves no certificate."""
    return HighsInstance(model, Request(options={"presolve": "off"}))


def _certificate(instance: HighsInstance) -> Floats | None:
    """Row weights whose sum is a contradiction."""
    _, found, ray = instance.highs.getDualRay()
    return np.array(ray) if found else None


def _large_circuit(instance: HighsInstance) -> Conflict | None:
    """The certificate's own members, where they are too many to test one by one.

    If all but one are nonbasic, any fewer are linearly independent, and so can hold.
    """
    model, ray = instance.model, _certificate(instance)
    if ray is None:
        return None
    ray = np.where(np.abs(ray) > 1e-9 * np.abs(ray).max(), ray, 0)
    sums, sizes = algebra.column_sums(model, ray)
    rows, columns = np.flatnonzero(ray), np.flatnonzero(np.abs(sums) > 1e-9 * sizes)
    if len(rows) + len(columns) <= _MOST_RECHECKED:
        return None
    basic = instance.highs.getBasicVariables()[1]
    if np.isin(np.append(-1 - rows, columns), basic).sum() != 1:
        return None
    for sign in (1, -1):
        weights, slopes = sign * ray[rows], sign * sums[columns]
        needed = weights * np.where(weights > 0, model.row_lower[rows], model.row_upper[rows])
        bounds = np.where(slopes > 0, model.column_upper[columns], model.column_lower[columns])
        if needed.sum() - slopes @ bounds > 1e-9 * np.abs(needed).sum():
            return Conflict(rows, columns[slopes < 0], columns[slopes > 0], columns[:0], True)
    return None


def _certified_rows(instance: HighsInstance, verdict: Status, clock: Clock) -> Bools | None:
    """Rows that are infeasible even without integrality, or None if there are no such rows."""
    model = instance.model
    if verdict == "unknown":
        verdict = clock.solve(model, simplex=True).status
    elif verdict == "infeasible" and (ray := _certificate(instance)) is not None and ray.any():
        rows: Bools = ray != 0
        if clock.solve(part_of(model, rows)[0], simplex=True).status == "infeasible":
            return rows
    return np.ones(len(model.rows), bool) if verdict == "infeasible" else None


class _Filter:
    """Members are numbered: rows, then each column's lower bound, upper bound and integrality."""

    def __init__(self, model: Model, clock: Clock, progress: Stage) -> None:
        self._model, self._clock, self._progress = model, clock, progress
        self._warm = not model.integer.any()
        self._instance = _lp_instance(model)
        self._entry_columns = entry_columns(model)
        self.active = np.concatenate(
            [
                np.isfinite(model.row_lower) | np.isfinite(model.row_upper),
                np.isfinite(model.column_lower),
                np.isfinite(model.column_upper),
                model.integer,
            ]
        )
        self.decided = True
        """Every member that is left was shown to be needed."""

    def split(self, members: Bools) -> list[Bools]:
        return np.split(members, len(self._model.rows) + len(self._model.columns) * np.arange(3))

    def reduce(self) -> None:
        rows = len(self._model.rows)
        for first, last in [(0, rows), (rows, len(self.active))]:
            pending = [first + np.flatnonzero(self.active[first:last])]
            while pending and self._clock.left:
                self._progress.detail = f"a conflict of {int(self.active.sum()):,} members so far"
                pending += self._without(pending.pop())
            self.decided &= not pending
        if self._warm and self.active.sum() <= _MOST_RECHECKED:
            self._recheck()

    def _recheck(self) -> None:
        """Where a model only just fails, a warm start's verdict may not be a fresh solve's."""
        self._warm, before = False, -1
        while self._clock.left and before != self.active.sum():
            before, decided = self.active.sum(), self.decided
            for member in np.flatnonzero(self.active):
                list(self._without(np.array([member])))
            self.decided = decided

    def _without(self, run: Ints) -> Iterator[Ints]:
        """Drop a run of members if the rest is infeasible. Otherwise, give its halves to try."""
        run = run[self.active[run]]
        if not len(run):
            return
        trial = self.active.copy()
        trial[run] = False
        verdict = self._test(self._without_idle(trial))
        if verdict == "infeasible":
            self.active = self._certified(trial)
        elif len(run) > 1:
            yield from np.array_split(run, 2)  # the later half goes first, so early rows stay
        elif verdict not in ("optimal", "feasible"):
            self.decided = False

    def _without_idle(self, members: Bools) -> Bools:
        """Drop, in place, the rules of columns that are in none of the rows."""
        rows, *rules = self.split(members)
        used = np.zeros(len(self._model.columns), bool)
        used[self._entry_columns[rows[self._model.row_indices]]] = True
        for rule in rules:
            rule &= used
        return members

    def _certified(self, members: Bools) -> Bools:
        """Only those that the last test's certificate uses, if they are infeasible too."""
        if not self._warm or not self._instance.highs.getDualRayExist()[1]:
            return members
        ray = _certificate(self._instance)
        if ray is None:
            return members
        sums, sizes = algebra.column_sums(self._model, ray)
        weighted = np.abs(sums) > 1e-9 * sizes
        fewer = members & np.concatenate([ray != 0, np.tile(weighted, 3)])
        return fewer if (fewer != members).any() and self._test(fewer) == "infeasible" else members

    def _test(self, members: Bools) -> Status:
        rows, lowers, uppers, integers = self.split(members)
        model = self._model
        trial = replace(
            model,
            row_lower=np.where(rows, model.row_lower, -np.inf),
            row_upper=np.where(rows, model.row_upper, np.inf),
            column_lower=np.where(lowers, model.column_lower, -np.inf),
            column_upper=np.where(uppers, model.column_upper, np.inf),
            integer=integers,
        )
        if self._warm:
            self._instance.change_bounds(trial)
            verdict = self._clock.run(self._instance)
            if verdict != "unknown":
                return verdict
        return self._clock.part(_ONE_TEST).solve(trial).status
