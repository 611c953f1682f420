"""Transpose the rows into columns, and gather everything into a `Model`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import joined, spans, starts_of
from mpsgen.compiler.assembly.edits import MatrixEdits
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.linear import FIRST_CALL, Linear, Terms, keyed_terms, merged_terms
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ObjectiveValues, RowValues, VariableValues
from mpsgen.compiler.statements.heading import coded, name_pattern
from mpsgen.errors import MpsgenError, more
from mpsgen.model import (
    Axis,
    Family,
    Model,
    Objective,
    Quadratic,
    Subscript,
    SwitchedRows,
    algebra,
    with_penalties,
)
from mpsgen.program.source import Language


@dataclass
class Goal:
    """One objective, as far as it has been assembled."""

    values: ObjectiveValues
    waiting: Linear | None = None
    """Its terms, while they hold calls that the reformulation is still to replace."""
    constant: float = 0.0
    cost: Floats = field(default_factory=lambda: np.zeros(0))
    quadratic: Quadratic | None = None


class Assembly:
    """Collects variables and rows, numbering all their entries; presets and empty rows go last."""

    def __init__(self, ev: Evaluator, language: Language) -> None:
        self._ev, self._context = ev, ev.context
        self._language = language
        self.variables: list[VariableValues] = []
        self.rows: list[RowValues] = []
        self.goals: list[Goal] = []
        self.variable_entries = 0
        self.row_entries = 0
        self.waiting: list[tuple[RowValues, Sequence[Terms]]] = []
        """Rows with calls or switches, whose terms the reformulation is still to add."""
        self.switched: list[SwitchedRows] = []
        self.edits = MatrixEdits()
        self._terms: list[tuple[Ints, Floats]] = []

    def add_variable(self, variable: VariableValues) -> None:
        self.variables.append(variable)
        variable.first = self.variable_entries
        self.variable_entries += variable.keys.size

    def add_rows(self, rows: RowValues, blocks: Sequence[Terms]) -> None:
        self.rows.append(rows)
        rows.first = self.row_entries
        self.row_entries += rows.keys.size
        if rows.switches is not None or self._hold_calls(blocks):
            self.waiting.append((rows, blocks))
        else:
            self.add_terms(rows, blocks)

    def _hold_calls(self, blocks: Sequence[Terms]) -> bool:
        is_call = (block.variables >= FIRST_CALL for block in blocks)
        return self._context.calls.count > 0 and any(map(np.any, is_call))

    def add_terms(self, rows: RowValues, blocks: Sequence[Terms]) -> None:
        for block in blocks:
            self._add_terms(block, rows.first)

    def _add_terms(self, block: Terms, first_row: int) -> None:
        self._terms.append(keyed_terms(block.variables, block.rows + first_row, block.coefficients))

    def _columns(self) -> tuple[Ints, Ints, Floats]:
        """How many terms each entry has, and their rows and coefficients, entry by entry."""
        entries, row_indices, coefficients = merged_terms(self._terms)
        return np.bincount(entries, minlength=self.variable_entries), row_indices, coefficients

    def add_objective(self, objective: ObjectiveValues, terms: Linear) -> None:
        self.goals.append(goal := Goal(objective))
        if self._hold_calls(terms.blocks):
            goal.waiting = terms
        else:
            self.set_costs(goal, terms)

    def set_costs(self, goal: Goal, terms: Linear) -> None:
        goal.constant = float(terms.constant[0]) + 0.0
        keyed = [
            keyed_terms(block.variables, block.rows, block.coefficients) for block in terms.blocks
        ]
        variables, _, costs = merged_terms(keyed)
        if not np.isfinite(costs).all():
            raise MpsgenError("a cost overflows", goal.values.place, "scale the objective down")
        goal.cost = np.zeros(self.variable_entries)
        goal.cost[variables] = costs

    def apply_edits(self) -> None:
        """Once all statements are evaluated, and before any big-M constant is worked out."""
        self.edits.fix(self.variables)
        self.edits.drop(self.rows)
        self.waiting = [
            (rows, self.edits.kept_terms(rows, blocks)) for rows, blocks in self.waiting
        ]
        for variable, rows, sign in self.edits.violation_columns(self.rows, self.variable_entries):
            self.add_variable(variable)
            columns = variable.numbered_entries(np.arange(len(rows)))
            self._add_terms(Terms(rows, columns, np.full(len(rows), sign)), 0)

    def model(self, name: str, file: str) -> Model:
        counts, row_indices, coefficients = self._columns()
        counts, row_indices, coefficients = self.edits.without_dropped(
            self.rows, counts, row_indices, coefficients
        )
        is_column = joined([variable.is_column for variable in self.variables], np.bool_)
        self._refuse_overflow(row_indices, coefficients)
        is_kept = self._drop_empty_rows(row_indices)
        if not is_kept.all():
            row_indices = (np.cumsum(is_kept, dtype=np.int32) - 1)[row_indices]
        columns = slice(None) if is_column.all() else is_column
        rows = slice(None) if is_kept.all() else is_kept
        soft = self.edits.soft_rows(is_kept, is_column)
        first, *others = [self._objective(goal, is_column) for goal in self.goals] or [
            Objective("OBJ", False, 0.0, np.zeros(int(is_column.sum())))
        ]
        first = with_penalties(first, soft)
        return Model(
            name=name,
            objective_name=first.name,
            maximize=first.maximize,
            constant=first.constant,
            rows=self._axis(self.rows),
            row_lower=joined([family.lower for family in self.rows], np.float64)[rows],
            row_upper=joined([family.upper for family in self.rows], np.float64)[rows],
            columns=self._axis(self.variables),
            cost=first.cost,
            column_lower=joined([each.lower for each in self.variables], np.float64)[columns],
            column_upper=joined([each.upper for each in self.variables], np.float64)[columns],
            integer=self._flags([each.integer for each in self.variables])[columns],
            semicontinuous=self._flags([each.semicontinuous for each in self.variables])[columns],
            starts=starts_of(counts[columns]),
            row_indices=row_indices,
            coefficients=coefficients,
            quadratic_objective=first.quadratic,
            within=first.within,
            other_objectives=tuple(others),
            soft_rows=soft,
            source=file,
            switched=self._switched(is_kept, is_column),
        )

    def _flags(self, flags: Sequence[Bools | bool]) -> Bools:
        """One for each entry, from one for each variable or for each of its entries."""
        spread = np.empty(self.variable_entries, np.bool_)
        for variable, own in zip(self.variables, flags, strict=True):
            spread[variable.first : variable.first + variable.keys.size] = own
        return spread

    def _objective(self, goal: Goal, is_column: Bools) -> Objective:
        cost = np.zeros(self.variable_entries)
        cost[: len(goal.cost)] = goal.cost
        quadratic = goal.quadratic
        if quadratic is not None:
            (first, second, coefficients), columns = quadratic, np.cumsum(is_column) - 1
            quadratic = Quadratic(columns[first], columns[second], coefficients)
        own, cost = goal.values, cost if is_column.all() else cost[is_column]
        return Objective(
            own.name, own.maximize, goal.constant, cost, quadratic, own.within, own.is_ranked
        )

    def _switched(self, is_kept: Bools, is_column: Bools) -> SwitchedRows | None:
        if not self.switched:
            return None
        rows, binaries, *rest = map(np.concatenate, zip(*self.switched, strict=True))
        return SwitchedRows(np.cumsum(is_kept)[rows] - 1, np.cumsum(is_column)[binaries] - 1, *rest)

    def _refuse_overflow(self, row_indices: Ints, coefficients: Floats) -> None:
        if not np.isfinite(coefficients).all():
            entry = int(row_indices[np.isfinite(coefficients).argmin()])
            rows = next(rows for rows in self.rows if entry < rows.first + rows.keys.size)
            label = self._context.label(rows.name, rows.keys, entry - rows.first)
            raise MpsgenError(
                f"a coefficient of {label} overflows", rows.place, "scale the row down"
            )

    def _drop_empty_rows(self, row_indices: Ints) -> Bools:
        has_terms = np.zeros(self.row_entries, np.bool_)
        for span in spans(len(row_indices)):  # numpy is slow to index by int32
            has_terms[row_indices[span].astype(np.intp)] = True
        has_terms[self._always_kept()] = True
        all_have_terms = has_terms.all()
        for rows in self.rows:
            rows.is_kept = has_terms[rows.first : rows.first + rows.keys.size]
            if all_have_terms or rows.is_kept.all():
                continue
            tolerance = np.maximum(rows.tolerance, self._preset_tolerance)
            broken = ~rows.is_kept & ((rows.lower > tolerance) | (rows.upper < -tolerance))
            if broken.any():
                raise self._broken_row(rows, broken)
        return has_terms

    def _always_kept(self) -> Ints:
        """Rows that stay in the model even with no terms."""
        return np.zeros(0, np.int64)

    @cached_property
    def _preset_tolerance(self) -> float:
        """What the verifier allows a row of presets that a saved solution rounded, up to 1e-4."""
        presets = joined([v.presets for v in self.variables if v.presets is not None], np.float64)
        inexact = np.abs(presets[presets % 1 > 0])
        return algebra.TOLERANCE * float(np.clip(inexact.sum(), 1, 100)) if len(inexact) else 0.0

    def _broken_row(self, rows: RowValues, broken: Bools) -> MpsgenError:
        entry = int(broken.argmax())
        lower, upper = rows.lower[entry], rows.upper[entry]
        relation = "=" if lower == upper else ">=" if lower > 0 else "<="
        return MpsgenError(
            f"row {self._context.label(rows.name, rows.keys, entry)} has no variables left and "
            f"does not hold: 0 {relation} {lower if lower > 0 else upper:.15g}"
            + more(int(broken.sum())),
            rows.place,
            self._language.hint("empty row"),
        )

    def _axis(self, declarations: Sequence[VariableValues] | Sequence[RowValues]) -> Axis:
        families, size = [], 0
        for declared in declarations:
            keys = declared.columns() if isinstance(declared, VariableValues) else declared.kept()
            families.append(
                Family(
                    declared.name,
                    range(size, size + keys.size),
                    self._subscripts(declared, keys),
                    declared.place,
                    name_pattern(self._ev, declared, declared.pattern, keys)
                    if declared.pattern
                    else None,
                    self._with_presets(declared, size)
                    if isinstance(declared, VariableValues)
                    else None,
                    helper=bool(declared.stands_for),
                    stands_for=declared.stands_for,
                )
            )
            size += keys.size
        return Axis(size, tuple(families))

    def _subscripts(
        self, declared: VariableValues | RowValues, keys: Relation
    ) -> tuple[Subscript, ...]:
        parts = zip(declared.subscripts, keys.patterns, declared.labels, strict=True)
        return tuple(coded(self._context.members, *part) for part in parts)

    def _with_presets(self, variable: VariableValues, first: int) -> Family | None:
        if variable.presets is None:
            return None
        positions = np.where(variable.is_column, first + np.cumsum(variable.is_column) - 1, -1)
        subscripts = self._subscripts(variable, variable.keys)
        return Family(
            variable.name, positions, subscripts, variable.place, preset_values=variable.presets
        )
