"""Evaluate a checked expression for every row of a frame.

A result's dtype says what it holds: float64 numbers, int64 atoms, or truth values.
"""

from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation import (
    aggregates,
    arithmetic,
    conditions,
    dates,
    domains,
    linear_forms,
    nonlinear,
    order,
    references,
    sets,
)
from mpsgen.compiler.evaluation.tabulating import tabulated
from mpsgen.compiler.relational.frame import Asked, Frame, Product
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.linear import Linear
from mpsgen.compiler.relational.members import has_text, is_text, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.relational.rounding import CANCELLED
from mpsgen.compiler.run.context import Context, V
from mpsgen.compiler.run.values import SymbolValues
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program.checking.order import text_hint
from mpsgen.program.expressions import Node
from mpsgen.program.functions import FUNCTIONS
from mpsgen.program.symbols import Symbol, Tabulated

Values = NDArray[Any]


class Solved(NamedTuple):
    """A solution, for every entry of every variable and row. NaN is an empty cell."""

    objectives: Mapping[str, float]
    values: Floats
    reduced: Floats
    dual: Floats
    activity: Floats
    slack: Floats
    violation: Floats


class Evaluator:
    def __init__(self, context: Context, solved: Solved | None = None) -> None:
        self.context = context
        self.members = context.members
        self.solved = solved
        self.hoisting = True
        self.orders: dict[Node, Relation] = {}
        self.keyed_sources: dict[Hashable, KeyIndex] = {}
        """Recent indexes on computed keys, since many small rows may select from one large set."""

    def target(self, node: ex.Reference) -> SymbolValues:
        """The values of the symbol that a reference names."""
        assert node.target is not None
        if isinstance(node.target, Tabulated) and node.target not in self.context.values:
            return self.context.declare(tabulated(self, node.target))
        return self.context.values[node.target]

    def values_of(self, symbol: Symbol, kind: type[V]) -> V:
        values = self.context.values[symbol]
        assert isinstance(values, kind)
        return values

    # Expressions, sets and domains nest in each other. Their modules call back through these, and
    # so need not import each other.

    def expand(self, domain: ex.Domain, outer: Frame) -> Frame:
        return domains.expand(self, domain, outer)

    def closed_set(self, node: Node, arity: int) -> Relation:
        return sets.closed(self, node, arity)

    def set_by_row(self, node: Node, frame: Frame, arity: int) -> tuple[Relation, Ints | None]:
        return sets.evaluate(self, node, frame, arity)

    def linear(self, node: Node, frame: Frame) -> Linear:
        return linear_forms.linear(self, node, frame)

    def value(self, node: Node, frame: Frame) -> Values:
        return self._evaluate(node, frame, as_number=False)

    def atoms(self, node: Node, frame: Frame) -> Ints:
        """A number that misses a member only by rounding, as 0.3 - 0.1 does, is that member."""
        if isinstance(node, ex.Literal):
            is_exact = isinstance(node.value, str) or node.value % 1 == 0
            if is_exact or not node.source.language.forgives_rounding:
                return np.full(frame.size, self.members.atom(node.value))
        values = self.value(node, frame)
        if values.dtype != np.float64 or not node.source.language.forgives_rounding:
            return self.as_atoms(values)
        if isinstance(node, ex.Arithmetic) and node.operators[0] in "+-":
            values = np.where(np.abs(values) < CANCELLED, 0.0, values)
        return self.members.nearest_to(values)

    def asked(self, parts: Sequence[Node], frame: Frame) -> Asked:
        return Asked(frame, [ex.bound_name_of(part) or self.atoms(part, frame) for part in parts])

    def as_atoms(self, values: Values) -> Ints:
        if values.dtype == np.float64:
            return self.members.of_numbers(values)
        return values.astype(np.int64, copy=False)

    def as_numbers(self, values: Values) -> Floats:
        """Text becomes NaN."""
        if values.dtype == np.int64:
            return self.members.numbers(values)
        return values.astype(np.float64, copy=False)

    def number(self, node: Node, frame: Frame, parent: Node | None = None) -> Floats:
        values = self._evaluate(node, frame, as_number=True)
        if values.dtype == np.int64 and has_text(values):
            bad = is_text(values)
            text = shown(self.members.member(values[bad.argmax()]))
            subject = "this" if isinstance(node, ex.Literal) else node.quoted
            message = f"a number is needed, but {subject} is the text {text}"
            hint = "text can only be compared, or used as a subscript"
            if cells := self.context.lookups.cells_with(int(values[bad.argmax()])):
                hint = f"it comes from the cell at {cells[0]}; {hint}"
            hint = (text_hint(parent) if bad.all() else None) or hint
            raise self.context.fault(node, message, hint, frame, bad)
        return self.as_numbers(values)

    def truth(self, node: Node, frame: Frame) -> Bools:
        if isinstance(node, ex.Comparison | ex.Logical | ex.Membership):
            return self.value(node, frame)
        return np.abs(self.number(node, frame)) > 0  # an empty cell is not true

    def _evaluate(self, node: Node, frame: Frame, as_number: bool) -> Values:
        if frame.size == 0:
            return np.zeros(0, np.bool_)
        if frame.size > 1 and not node.free:
            once = self._evaluate(node, frame.take(np.zeros(1, np.intp)), as_number)
            return np.broadcast_to(once, frame.size)
        if isinstance(node, ex.Reference) and node.target is None:
            return frame[node.name]
        if (
            isinstance(frame, Product)
            and self.hoisting
            and (factor := frame.factor_with(node.free))
        ):
            try:
                return frame.spread(factor, self._evaluate(node, factor, as_number))
            except MpsgenError:
                # Meet the fault again on the whole frame, which can name the row being built.
                return self._unhoisted()._evaluate(node, frame, as_number)
        match node:
            case ex.Literal(value=str(text)):
                return np.array([self.members.atom(text)])
            case ex.Literal():
                return np.array([node.value])
            case ex.Reference():
                return references.value(self, node, frame, as_number)
            case ex.Arithmetic():
                return arithmetic.chain(self, node, frame)
            case ex.Unary(operator="not"):
                return ~self.truth(node.operand, frame)
            case ex.Unary():
                operand = self.number(node.operand, frame)
                return -operand if node.operator == "-" else operand
            case ex.Comparison():
                return conditions.comparison(self, node, frame)
            case ex.Logical():
                return conditions.logical(self, node, frame)
            case ex.Membership():
                return conditions.membership(self, node, frame)
            case ex.Conditional():
                return self._conditional(node, frame, as_number)
            case ex.Aggregate():
                return aggregates.over_domain(self, node, frame)
            case ex.Builtin():
                return np.asarray(node.evaluate(self, node, frame))
            case ex.Piecewise():
                return nonlinear.piecewise_of_numbers(self, node, frame)
            case ex.Call(function=function) if FUNCTIONS[function].kind == "order":
                return order.call(self, node, frame)
            case ex.Call(function=function) if FUNCTIONS[function].kind == "date":
                return dates.call(self, node, frame)
            case ex.Call(function=function) if FUNCTIONS[function].kind == "result":
                return references.marginal(self, node, frame)
            case ex.Call(function="count" | "min" | "max", arguments=[_]):
                return aggregates.over_set(self, node, frame)
        assert isinstance(node, ex.Call)
        return arithmetic.call(self, node, frame)

    def _unhoisted(self) -> "Evaluator":
        plain = copy(self)
        plain.hoisting = False
        return plain

    def branches(self, node: ex.Conditional, frame: Frame) -> list[tuple[Node, Ints]]:
        """Each side of a conditional that some rows choose, with those rows."""
        chosen = self.truth(node.condition, frame)
        sides = [(node.chosen, np.flatnonzero(chosen)), (node.otherwise, np.flatnonzero(~chosen))]
        return [(side, rows) for side, rows in sides if len(rows)]

    def _conditional(self, node: ex.Conditional, frame: Frame, as_number: bool) -> Values:
        parts = [
            (rows, self._evaluate(side, frame.take(rows), as_number))
            for side, rows in self.branches(node, frame)
        ]
        textual = any(part.dtype == np.int64 and has_text(part) for _, part in parts)
        result = np.empty(frame.size, np.int64 if textual else np.float64)
        for rows, part in parts:
            result[rows] = self.as_atoms(part) if textual else self.as_numbers(part)
        return result
