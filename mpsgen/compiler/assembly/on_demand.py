"""The matrix as glpsol makes it: only columns that have a coefficient, and every row."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.assembly.matrix import Assembly, Goal
from mpsgen.compiler.evaluation import conditions
from mpsgen.compiler.evaluation.declared_domains import key_frame
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import OnDemandVariableValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import lexical_order
from mpsgen.compiler.relational.linear import Linear, Terms, uniform
from mpsgen.compiler.relational.transposing import transposed
from mpsgen.compiler.run.values import ObjectiveValues
from mpsgen.program.expressions import Node
from mpsgen.program.source import Language

_INFINITY = 1.79769313486231e308


class OnDemandAssembly(Assembly):
    """Terms name entries in order of first use, and get their columns only at the end."""

    def __init__(self, ev: Evaluator, language: Language) -> None:
        super().__init__(ev, language)
        self._blocks: list[Terms] = []

    def add_objective(self, objective: ObjectiveValues, terms: Linear) -> None:
        self.goals.append(Goal(objective, waiting=terms))

    def _add_terms(self, block: Terms, first_row: int) -> None:
        rows = np.add(block.rows, first_row, dtype=np.int32)
        self._blocks.append(Terms(rows, block.variables.astype(np.int32), block.coefficients))

    def _columns(self) -> tuple[Ints, Ints, Floats]:
        entry_of = self._number_in_domain_order()
        counts, rows, coefficients = transposed(self._blocks, entry_of)
        is_used = counts > 0
        for goal in self.goals:
            assert goal.waiting is not None
            constant, blocks = goal.waiting
            renumbered = [block._replace(variables=entry_of[block.variables]) for block in blocks]
            self.set_costs(goal, Linear(constant, renumbered))
            is_used |= goal.cost != 0
        self._keep_only(is_used)
        for goal in self.goals:
            goal.cost = goal.cost[is_used]
        return counts[is_used], rows, coefficients

    def _lazy(self) -> Sequence[OnDemandVariableValues]:
        return [
            variable for variable in self.variables if isinstance(variable, OnDemandVariableValues)
        ]

    def _number_in_domain_order(self) -> Ints:
        entry_of = np.empty(self._context.entries_in_use, np.int32)
        for variable in self._lazy():
            keys, order = variable.memo.keys.whole(), np.arange(variable.memo.keys.size)
            if keys.size > 1:
                frame, bindings = key_frame(variable, keys), variable.symbol.domain.bindings
                order = lexical_order([conditions.place(self._ev, b, frame) for b in bindings])
            variable.keys, variable.first = keys.take(order), self.variable_entries
            entry_of[variable.numbers.array[order]] = variable.first + np.arange(keys.size)
            self.variable_entries += keys.size
            variable.forget()
        return entry_of

    def _keep_only(self, is_used: Bools) -> None:
        self.variable_entries = 0
        for variable in self._lazy():
            if not (kept := is_used[variable.first :][: variable.keys.size]).all():
                variable.keys = variable.keys.take(kept)
            variable.first = self.variable_entries
            self.variable_entries += variable.keys.size
            with self._context.building(variable.kind, variable.name, variable.subscripts):
                frame = key_frame(variable, variable.keys)
                variable.lower = self._bound(variable.symbol.lower_bound, -np.inf, frame)
                variable.upper = self._bound(variable.symbol.upper_bound, np.inf, frame)
            if variable.symbol.binary:
                variable.lower = np.maximum(variable.lower, 0)
                variable.upper = np.minimum(variable.upper, 1)

    def _bound(self, node: Node | None, none: float, frame: Frame) -> Floats:
        if node is None:
            return uniform(none, frame.size)
        values = self._ev.number(node, frame)
        return np.where(values * np.sign(none) >= _INFINITY, none, values)

    def _drop_empty_rows(self, row_indices: Ints) -> Bools:
        for rows in self.rows:
            rows.is_kept = np.ones(rows.keys.size, np.bool_)
        return np.ones(self.row_entries, np.bool_)
