"""Assembly on top of a finished model: its columns and rows come first, and keep their names."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names, encoded
from mpsgen.arrays.hashing import factorize
from mpsgen.compiler.assembly.matrix import Assembly, Goal
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.linear import Terms
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ObjectiveValues, RowValues, VariableValues
from mpsgen.model import (
    Axis,
    Family,
    Listing,
    Model,
    PrintedFile,
    Printout,
    Results,
    SoftRows,
    Subscript,
    SwitchedRows,
    entry_columns,
    objectives_of,
    value_of,
)
from mpsgen.program import symbols as sym
from mpsgen.program.source import Language, Span

R = TypeVar("R", SwitchedRows, SoftRows)


class ExtendingAssembly(Assembly):
    """The base model's columns are one variable here, and its rows one family of rows."""

    def __init__(self, ev: Evaluator, language: Language, base: Model, whole: Span) -> None:
        super().__init__(ev, language)
        self._base = base
        columns = VariableValues(sym.Variable("column", whole, ("n",), ("",)))
        columns.keys, columns.axis = Relation([np.arange(len(base.columns))]), base.columns
        columns.lower, columns.upper = base.column_lower, base.column_upper
        columns.integer, columns.semicontinuous = base.integer, base.semicontinuous
        self.add_variable(columns)
        rows = RowValues(sym.Row("row", whole, ("n",), ("",)))
        rows.keys = Relation([np.arange(len(base.rows))])
        rows.lower, rows.upper = base.row_lower, base.row_upper
        self.add_rows(rows, [Terms(base.row_indices, entry_columns(base), base.coefficients)])
        first, *others = objectives_of(base)
        self._is_placeholder = not (others or first.cost.any() or first.constant or first.quadratic)
        for objective in [first, *others]:
            values = ObjectiveValues(sym.Objective(objective.name, whole))
            values.maximize, values.within = objective.maximize, objective.within
            values.is_ranked = objective.is_ranked
            self.goals.append(
                Goal(values, None, objective.constant, objective.cost, objective.quadratic)
            )

    def apply_edits(self) -> None:
        if self._is_placeholder and len(self.goals) > 1:  # the base has no objective to rank first
            del self.goals[0]
        super().apply_edits()

    def _always_kept(self) -> Ints:
        kept = np.arange(len(self._base.rows))
        return kept[~self.edits.is_dropped[kept]] if len(self.edits.is_dropped) else kept

    def _axis(self, declarations: Sequence[VariableValues] | Sequence[RowValues]) -> Axis:
        own, added = declarations[0], super()._axis(declarations[1:])
        if isinstance(own, RowValues):
            return _joined(_only(self._base.rows, own.is_kept), added)
        return _joined(self._base.columns, added)

    def model(self, name: str, file: str) -> Model:
        built, base, is_kept = super().model(name, file), self._base, self.rows[0].is_kept
        row_of = np.where(is_kept, np.cumsum(is_kept) - 1, -1)

        def renumbered(rows: Sequence[int]) -> tuple[int, ...]:
            return tuple(int(row_of[row]) for row in rows if is_kept[row])

        is_reshaped = built.rows is not base.rows or built.columns is not base.columns
        if is_reshaped and _has_only_families(base.rows) and _has_only_families(base.columns):
            # A file's short names are codes for its subscripts, so they are made anew.
            rows, columns = (
                Axis(len(axis), tuple(map(_plain, axis.families)))
                for axis in (built.rows, built.columns)
            )
            built = replace(built, rows=rows, columns=columns)
        seen = AsBase(base, row_of)
        return replace(
            built,
            name=base.name,
            source=base.source,
            inputs=base.inputs,
            special_ordered_sets=base.special_ordered_sets,
            quadratic_rows={
                int(row_of[row]): terms
                for row, terms in base.quadratic_rows.items()
                if is_kept[row]
            },
            indicators=tuple(
                rule._replace(row=int(row_of[rule.row]))
                for rule in base.indicators
                if is_kept[rule.row]
            ),
            lazy_rows=renumbered(base.lazy_rows),
            user_cuts=renumbered(base.user_cuts),
            negated_in_source=base.negated_in_source,
            switched=_carried_over(base.switched, built.switched, row_of),
            soft_rows=_carried_over(base.soft_rows, built.soft_rows, row_of),
            reports=base.reports and _BaseReports(seen),
            script=base.script and _BaseScript(seen),
            true_values=base.true_values and seen.true_values,
        )


def _carried_over(old: R | None, new: R | None, row_of: Ints) -> R | None:
    """The base's record of some rows, for those that are left, followed by the new rows' record."""
    if old is None:
        return new
    own: list[Any] = list(old)
    kept: Bools = row_of[own[0]] >= 0
    parts = [row_of[own[0][kept]], *(field[kept] for field in own[1:])]
    if new is not None:
        parts = [np.append(part, more) for part, more in zip(parts, new, strict=True)]
    return type(old)(*parts)


def _has_only_families(axis: Axis) -> bool:
    return axis.given is not None and sum(map(len, axis.families)) == len(axis)


def _plain(family: Family) -> Family:
    return Family(**{field.name: getattr(family, field.name) for field in fields(Family)})


def _only(axis: Axis, kept: Bools) -> Axis:
    if kept.all():
        return axis
    position_of, families = np.cumsum(kept) - 1, []
    for family in axis.families:
        entries = np.flatnonzero(kept[family.indices])
        pattern = family.pattern
        if pattern is not None:
            parts = tuple(
                part
                if isinstance(part, str)
                else part._replace(values=_taken(part.values, entries))
                for part in pattern.parts
            )
            pattern = pattern._replace(parts=parts)
        subscripts = tuple(_taken(subscript, entries) for subscript in family.subscripts)
        positions = position_of[family.indices[entries]]
        families.append(
            Family(
                family.name,
                positions,
                subscripts,
                family.place,
                pattern,
                helper=family.helper,
                stands_for=family.stands_for,
            )
        )
    given, original = (
        None if names is None else names[kept] for names in (axis.given, axis.original)
    )
    return Axis(int(kept.sum()), tuple(families), given, original)


def _taken(subscript: Subscript, entries: Ints) -> Subscript:
    codes, firsts = factorize(subscript.codes[entries].astype(np.int64))
    members = [subscript.members[code] for code in subscript.codes[entries][firsts].tolist()]
    return subscript._replace(members=members, codes=codes)


def _joined(base: Axis, added: Axis) -> Axis:
    """Where the base has a file's names, the new entries are named by their labels."""
    if not added.families:
        return base
    families = [_moved(family, len(base)) for family in added.families]

    def named(names: Names | None) -> Names | None:
        return (
            None
            if names is None
            else np.append(names, added.all_labels() if len(added) else encoded([]))
        )

    return Axis(
        len(base) + len(added), (*base.families, *families), named(base.given), named(base.original)
    )


def _moved(family: Family, offset: int) -> Family:
    if isinstance(family.positions, range):
        positions: range | Ints = range(
            family.positions.start + offset, family.positions.stop + offset
        )
    else:
        positions = np.where(family.positions < 0, -1, family.positions + offset)
    with_presets = family.with_presets and _moved(family.with_presets, offset)
    return replace(family, positions=positions, with_presets=with_presets)


class AsBase(NamedTuple):
    """A solution of the changed model, as the base model's own statements see it."""

    base: Model
    row_of: Ints
    """Each of the base's rows in the changed model, or -1."""

    def results(self, results: Results) -> Results:
        def own(numbers: Floats | None) -> Floats | None:
            return None if numbers is None else numbers[: len(self.base.columns)]

        values = results.values[: len(self.base.columns)]
        duals = None if results.duals is None else np.append(results.duals, 0.0)[self.row_of]
        objective = value_of(objectives_of(self.base)[0], values)
        return Results(objective, values, duals, own(results.reduced_costs), own(results.rounding))

    def true_values(self, values: Floats) -> Floats:
        assert self.base.true_values is not None
        size = len(self.base.columns)
        return np.append(self.base.true_values(values[:size]), values[size:])


class _BaseReports(NamedTuple):
    seen: AsBase

    def check(self) -> None:
        assert self.seen.base.reports is not None
        self.seen.base.reports.check()

    def evaluate(self, results: Results, model: Model | None = None) -> list[Listing]:
        assert self.seen.base.reports is not None
        return self.seen.base.reports.evaluate(self.seen.results(results), self.seen.base)


class _BaseScript:
    def __init__(self, seen: AsBase) -> None:
        assert seen.base.script is not None
        self._seen, self._script = seen, seen.base.script
        self.before_solve, self.needs_duals = self._script.before_solve, self._script.needs_duals

    def foreseen(self) -> list[PrintedFile]:
        return self._script.foreseen()

    def run(self, results: Results, model: Model | None = None) -> Printout:
        return self._script.run(self._seen.results(results), self._seen.base)
