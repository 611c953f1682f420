"""A parameter that refers to its own entries.

Whatever does not depend on those entries is evaluated on arrays beforehand. What is left becomes
a Python function of one row, since a step of a chain costs a hundred times less that way than on
arrays of one. Where that function meets anything unusual, the evaluator takes that one entry.
"""

import math
import operator
from collections.abc import Callable
from functools import cache, partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation import domains, lookup
from mpsgen.compiler.evaluation.recursion import NotYetError, settle
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, TEXTS
from mpsgen.compiler.relational.rounding import is_alike
from mpsgen.compiler.run.values import ParameterValues
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym
from mpsgen.program.functions import FUNCTIONS

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_OfRow = Callable[[int], Any]


def _compared(test: Callable[[Any, Any], bool], one: Any, other: Any) -> bool:
    are_numbers = isinstance(one, float) and isinstance(other, float)
    return test(one, one if are_numbers and is_alike(one, other) else other)


_COMPARISONS = {
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt},
    **{"<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"%": operator.mod, "^": math.pow},
    **{sign: partial(_compared, test) for sign, test in _COMPARISONS.items()},
}
_REDUCTIONS: dict[str, Callable[[list[Any]], Any]] = {
    "sum": lambda values: reduce(partial(_operate, operator.add), values, 0.0),
    "prod": lambda values: reduce(partial(_operate, operator.mul), values, 1.0),
    "min": min,
    "max": max,
    "any": any,
    "all": all,
}


class _Text:
    """A text value. It has no arithmetic and no order, so those are left to the evaluator."""

    def __init__(self, atom: int) -> None:
        self.atom = atom


def _operate(operation: Callable[[Any, Any], float], left: float, right: float) -> float:
    result = operation(left, right)
    if result - result and (result != result or math.isfinite(left) == math.isfinite(right) == 1):
        raise ArithmeticError
    return result


def _unusual(row: int) -> None:
    raise ArithmeticError


def evaluate(ev: "Evaluator", parameter: ParameterValues, body: ex.Node, frame: Frame) -> None:
    numbers = parameter.numbers = np.full(frame.size, np.nan)
    atoms = np.full(frame.size, BLANK)
    unknown = parameter.unknown = np.ones(frame.size, np.bool_)
    compiler = _RowFunctions(ev, parameter)
    of_row, known = compiler.of(body, frame), compiler.known

    def attempt(entry: int) -> None:
        try:
            value = of_row(entry)
        except (ArithmeticError, TypeError, ValueError):
            (value,) = compiler.listed(ev.value(body, frame.take(np.array([entry]))))
        if isinstance(value, _Text):
            if parameter.atoms is None:
                atoms[:], parameter.atoms = ev.members.of_numbers(numbers), atoms
            atoms[entry] = value.atom
        else:
            numbers[entry] = value = float(value)
            if parameter.atoms is not None:
                atoms[entry] = ev.members.atom(value)
        known[entry], unknown[entry] = value, False

    settle(ev.context, parameter, attempt)
    parameter.unknown = None


class _RowFunctions:
    def __init__(self, ev: "Evaluator", parameter: ParameterValues) -> None:
        self._ev = ev
        self._parameter = parameter
        self._text = cache(_Text)
        default = 0.0 if parameter.default is None else parameter.default
        self.known: list[Any] = [None] * parameter.keys.size
        self.known += self.listed(np.array([ev.members.atom(default)]))  # at `lookup.DEFAULT`

    def listed(self, values: Any) -> list[Any]:
        listed: list[Any] = self._ev.as_numbers(values).tolist()
        if values.dtype == np.int64:
            for row in np.flatnonzero(values >= TEXTS).tolist():
                listed[row] = self._text(int(values[row]))
        return listed

    def _recurs(self, part: object) -> bool:
        references = (node for node in ex.walk(part) if isinstance(node, ex.Reference))
        return any(node.target is self._parameter.symbol and node.subscripts for node in references)

    def of(self, node: ex.Node, frame: Frame) -> _OfRow:
        """An error here proves nothing, since it may lie in a branch that no entry takes."""
        try:
            if frame.size == 0 or not self._recurs(node):
                return self.listed(self._ev.value(node, frame)).__getitem__
            return self._recurring(node, frame)
        except MpsgenError:
            return _unusual

    def _recurring(self, node: ex.Node, frame: Frame) -> _OfRow:
        match node:
            case ex.Reference() if not self._recurs(node.subscripts):
                return self._own_entry(node, frame)
            case ex.Reference(target=sym.Parameter() as symbol) if not node.is_summed:
                target = self._ev.values_of(symbol, ParameterValues)
                return self._looked_up(target, [self.of(part, frame) for part in node.subscripts])
            case ex.Conditional():
                return self._conditional(node, frame)
            case ex.Aggregate(function, ex.Node() as body, domain) if not self._recurs(domain):
                inner = domains.expand(self._ev, domain, frame)
                return _reduced(function, self.of(body, inner), inner.rows_in(frame), frame)
            case ex.Arithmetic() | ex.Comparison() | ex.Logical():
                return _chain(node, [self.of(operand, frame) for operand in node.operands])
            case ex.Unary(operator="-"):
                operand = self.of(node.operand, frame)
                return lambda row: -operand(row)
            case ex.Call(function, arguments) if apply := FUNCTIONS[function].on_numbers:
                parts = [self.of(argument, frame) for argument in arguments]
                return lambda row: float(apply(*[part(row) for part in parts]))
        return _unusual

    def _own_entry(self, node: ex.Reference, frame: Frame) -> _OfRow:
        known = self.known
        if node.is_summed:
            rows, found = lookup.summed(self._ev, node, frame)
            order = np.argsort(rows, kind="stable")
            rows, found = rows[order], found[order]
        else:
            found = lookup.single(self._ev, node, frame)
        entries = found.tolist()

        def value(row: int) -> Any:
            if (result := known[entries[row]]) is None:
                raise NotYetError([entries[row]])
            return result

        return _reduced("sum", value, rows, frame) if node.is_summed else value

    def _looked_up(self, target: ParameterValues, subscripts: list[_OfRow]) -> _OfRow:
        """An entry whose key depends on the recursion, such as the rate of last year's tier."""
        atom, values = self._ev.members.atom, self.known
        if target is not self._parameter:
            values = self.listed(target.numbers if target.atoms is None else target.atoms)

        def value(row: int) -> Any:
            key = (part(row) for part in subscripts)
            entry = target.keys.find_one(
                tuple(k.atom if isinstance(k, _Text) else atom(k) for k in key)
            )
            if entry < 0 or values[entry] != values[entry]:  # absent, or an empty cell
                raise ArithmeticError
            if values[entry] is None:
                raise NotYetError([entry])
            return values[entry]

        return value

    def _conditional(self, node: ex.Conditional, frame: Frame) -> _OfRow:
        if self._recurs(node.condition):
            chosen, test, otherwise = (
                self.of(part, frame) for part in (node.chosen, node.condition, node.otherwise)
            )
            return lambda row: chosen(row) if test(row) + 0 else otherwise(row)
        sides, places = np.empty(frame.size, object), np.empty(frame.size, np.intp)
        for side, rows in self._ev.branches(node, frame):
            sides[rows], places[rows] = self.of(side, frame.take(rows)), np.arange(len(rows))
        side_of, place_of = sides.tolist(), places.tolist()
        return lambda row: side_of[row](place_of[row])


def _chain(node: ex.Chain, parts: list[_OfRow]) -> _OfRow:
    if isinstance(node, ex.Logical):
        combine = any if node.operators[0] == "or" else all
        return lambda row: combine(part(row) + 0 for part in parts)
    first = parts[0]
    links = [(_OPERATORS[sign], part) for sign, part in zip(node.operators, parts[1:], strict=True)]

    def calculate(row: int) -> Any:
        value = first(row)
        for operation, part in links:
            value = _operate(operation, value, part(row))
        return value

    def compare(row: int) -> bool:
        left = first(row)
        for holds, part in links:
            if not holds(left, right := part(row)):
                return False
            left = right
        return True

    return compare if isinstance(node, ex.Comparison) else calculate


def _reduced(function: str, body: _OfRow, owners: Ints, frame: Frame) -> _OfRow:
    starts, reduction = (
        np.searchsorted(owners, np.arange(frame.size + 1)).tolist(),
        _REDUCTIONS[function],
    )

    def total(row: int) -> Any:
        values, needed = [], list[int]()
        for inner in range(starts[row], starts[row + 1]):
            try:
                values.append(body(inner))
            except NotYetError as signal:  # ask for all at once, or a long sum restarts each time
                needed += signal.entries
        if needed:
            raise NotYetError(needed)
        return reduction(values)

    return total
