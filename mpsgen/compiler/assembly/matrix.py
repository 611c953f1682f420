"""Transpose the rows into columns, and gather everything into a `Model`."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import joined, spans, starts_of
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.linear import FIRST_CALL, Linear, Terms, keyed_terms, merged_terms
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ObjectiveValues, RowValues, VariableValues
from mpsgen.compiler.statements.heading import coded, name_pattern
from mpsgen.errors import MpsgenError, more
from mpsgen.model import Axis, Family, Model, Quadratic, Subscript, SwitchedRows, algebra
from mpsgen.program.source import Language


class Assembly:
    """Collects variables and rows, numbering all their entries; presets and empty rows go last."""

    def __init__(self, ev: Evaluator, language: Language) -> None:
        self._ev, self._context = ev, ev.context
        self._language = language
        self.variables: list[VariableValues] = []
        self.rows: list[RowValues] = []
        self.objective: ObjectiveValues | None = None
        self.variable_entries = 0
        self.row_entries = 0
        self.waiting: list[tuple[RowValues, Sequence[Terms]]] = []
        """Rows with calls or switches, whose terms the reformulation is still to add."""
        self.waiting_objective: Linear | None = None
        self.quadratic: Quadratic | None = None
        self.switched: list[SwitchedRows] = []
        self._cost = np.zeros(0)
        self._constant = 0.0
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

    def set_objective(self, objective: ObjectiveValues, terms: Linear) -> None:
        self.objective = objective
        if self._hold_calls(terms.blocks):
            self.waiting_objective = terms
            return
        self._constant = float(terms.constant[0]) + 0.0
        keyed = [
            keyed_terms(block.variables, block.rows, block.coefficients) for block in terms.blocks
        ]
        variables, _, costs = merged_terms(keyed)
        if not np.isfinite(costs).all():
            raise MpsgenError("a cost overflows", objective.place, "scale the objective down")
        self._cost = np.zeros(self.variable_entries)
        self._cost[variables] = costs

    def model(self, name: str, file: str) -> Model:
        counts, row_indices, coefficients = self._columns()
        is_column = joined([variable.is_column for variable in self.variables], np.bool_)
        self._refuse_overflow(row_indices, coefficients)
        is_kept = self._drop_empty_rows(row_indices)
        if not is_kept.all():
            row_indices = (np.cumsum(is_kept, dtype=np.int32) - 1)[row_indices]
        cost = np.zeros(self.variable_entries)
        cost[: len(self._cost)] = self._cost
        sizes = [variable.keys.size for variable in self.variables]
        integer = np.array([variable.integer for variable in self.variables], np.bool_)
        semi = np.array([variable.semicontinuous for variable in self.variables], np.bool_)
        columns = slice(None) if is_column.all() else is_column
        rows = slice(None) if is_kept.all() else is_kept
        return Model(
            name=name,
            objective_name=self.objective.name if self.objective else "OBJ",
            maximize=self.objective is not None and self.objective.maximize,
            constant=self._constant,
            rows=self._axis(self.rows),
            row_lower=joined([family.lower for family in self.rows], np.float64)[rows],
            row_upper=joined([family.upper for family in self.rows], np.float64)[rows],
            columns=self._axis(self.variables),
            cost=cost[columns],
            column_lower=joined([each.lower for each in self.variables], np.float64)[columns],
            column_upper=joined([each.upper for each in self.variables], np.float64)[columns],
            integer=np.repeat(integer, sizes)[columns],
            semicontinuous=np.repeat(semi, sizes)[columns],
            starts=starts_of(counts[columns]),
            row_indices=row_indices,
            coefficients=coefficients,
            quadratic_objective=self._quadratic(is_column),
            source=file,
            switched=self._switched(is_kept, is_column),
        )

    def _quadratic(self, is_column: Bools) -> Quadratic | None:
        if self.quadratic is None:
            return None
        (first, second, coefficients), columns = self.quadratic, np.cumsum(is_column) - 1
        return Quadratic(columns[first], columns[second], coefficients)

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
        all_have_terms = has_terms.all()
        for rows in self.rows:
            rows.is_kept = has_terms[rows.first : rows.first + rows.keys.size]
            if all_have_terms or rows.is_kept.all():
                continue
            allowance = np.maximum(rows.allowance, self._preset_play)
            broken = ~rows.is_kept & ((rows.lower > allowance) | (rows.upper < -allowance))
            if broken.any():
                raise self._broken_row(rows, broken)
        return has_terms

    @cached_property
    def _preset_play(self) -> float:
        """What the verifier allows a row of presets that a saved plan rounded, up to 1e-4."""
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
