"""From the parser's branches to expressions: one method for each rule of the grammar."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

from lark import Token

from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Domain, Node
from mpsgen.program.source import Source

N = TypeVar("N", bound=Node)
Parts = list[Any]
"""What a rule matched: tokens, built nodes, and None for an optional part that is absent."""


class Guarded(NamedTuple):
    entry: Node
    condition: Node


class Entries(NamedTuple):
    """What stands between brackets: values or bindings, and the `if` after the last."""

    nodes: list[Node]
    condition: Node | None


def unquoted(token: Token) -> str:
    return token[1:-1].replace('\\"', '"') if token.type == "TEXT" else str(token)


def too_deep(source: Source, offset: int, limit: int) -> MpsgenError:
    return source.error(
        offset,
        f"the expression is nested more than {limit} levels deep",
        "split it with `param` or `let`, or raise the limit with --max-depth",
    )


def _start(part: Any) -> int:
    return int(part.start if isinstance(part, Node) else part.start_pos)


def _end(part: Any) -> int:
    return int(part.end if isinstance(part, Node) else part.start_pos + len(part))


class ExpressionBuilder:
    def __init__(self, source: Source, depth_limit: int) -> None:
        self.source = source
        self.depth_limit = depth_limit

    def _spanning(self, node: N, parts: Parts, children: Iterable[Node | None] = ()) -> N:
        node.within(self.source, _start(parts[0]), _end(parts[-1]))
        for child in children:
            if child is not None and child.depth >= node.depth:
                node.depth = child.depth + 1
        if node.depth > self.source.deepest:
            if node.depth > self.depth_limit:
                raise too_deep(self.source, node.start, self.depth_limit)
            self.source.deepest = node.depth
        return node

    def _chain(self, kind: type[ex.Chain], parts: Parts) -> Node:
        operands = parts[::2]
        return self._spanning(kind(operands, [str(part) for part in parts[1::2]]), parts, operands)

    def number(self, parts: Parts) -> Node:
        value = float(parts[0])
        if math.isinf(value) and parts[0] != "inf":
            raise self.source.error(
                _start(parts[0]), "the number is too large", "write `inf` for no limit"
            )
        return self._spanning(ex.Literal(value), parts)

    def text(self, parts: Parts) -> Node:
        self.source.texts.add(text := unquoted(parts[0]))
        return self._spanning(ex.Literal(text), parts)

    def name(self, parts: Parts) -> Node:
        return self._spanning(ex.Reference(str(parts[0])), parts)

    def star(self, parts: Parts) -> Node:
        return self._spanning(ex.Star(), parts)

    def reference(self, parts: Parts) -> Node:
        return self._spanning(ex.Reference(str(parts[0]), parts[2::2]), parts, parts[2::2])

    def expressions(self, parts: Parts) -> Parts:
        return parts

    def call(self, parts: Parts) -> Node:
        if parts[0] == "piecewise":
            return self._piecewise(parts, None)
        return self._spanning(ex.Call(str(parts[0]), parts[2]), parts, parts[2])

    def aggregate(self, parts: Parts) -> Node:
        function, _, bodies, _, entries, _ = parts
        domain = self.domain(entries)
        if function == "piecewise":
            return self._piecewise(parts, domain)
        *others, body = bodies or [None]
        if others:
            raise body.error(
                f"{function}() takes one value before `for`",
                "to add others, nest it: max(0, max(EXPR for DOMAIN))",
            )
        return self._spanning(ex.Aggregate(str(function), body, domain), parts, [body, domain])

    def _piecewise(self, parts: Parts, domain: Domain | None) -> Node:
        argument, *points = parts[2] or [None]
        node = ex.Piecewise(argument, points, domain)
        self._spanning(node, parts, [argument, *points, domain])
        for point in points or [node]:
            if not isinstance(point, ex.Tuple) or len(point.items) != 2:
                raise point.error(
                    "piecewise() takes a value, and then points of two parts each",
                    "write piecewise(X, (0, 0), (10, 50)), or piecewise(X, (A, B) for DOMAIN)",
                )
        return node

    def bracketed(self, parts: Parts) -> Node:
        items = parts[1]
        if len(items) > 1:
            return self._spanning(ex.Tuple(items), parts, items)
        inner: Node = items[0]
        return inner.within(self.source, _start(parts[0]), _end(parts[-1]))

    def braced(self, parts: Parts) -> Node:
        entries: Entries = parts[1] or Entries([], None)
        if entries.condition is None and not any(
            isinstance(node, ex.Membership) for node in entries.nodes
        ):
            return self._spanning(ex.SetLiteral(entries.nodes), parts, entries.nodes)
        domain = self.domain(entries)
        return self._spanning(ex.SetBuilder([], domain), parts, [domain])

    def projection(self, parts: Parts) -> Node:
        item, domain = parts[1], self.domain(parts[3])
        return self._spanning(ex.SetBuilder(ex.items_of(item), domain), parts, [item, domain])

    def power(self, parts: Parts) -> Node:
        return self._spanning(ex.Arithmetic(parts, ["^"]), parts, parts)

    def signed(self, parts: Parts) -> Node:
        sign, operand = parts
        if isinstance(operand, ex.Literal) and isinstance(operand.value, float):
            return self._spanning(ex.Literal(operand.value * (-1 if sign == "-" else 1)), parts)
        return self._spanning(ex.Unary(str(sign), operand), parts, [operand])

    def inversion(self, parts: Parts) -> Node:
        return self._spanning(ex.Unary("not", parts[1]), parts, parts[1:])

    def product(self, parts: Parts) -> Node:
        return self._chain(ex.Arithmetic, parts)

    sum = product

    def range(self, parts: Parts) -> Node:
        return self._spanning(ex.Range(*parts), parts, parts)

    def combination(self, parts: Parts) -> Node:
        for operator in parts[1::2]:
            if operator != parts[1]:
                raise self.source.error(
                    _start(operator),
                    f"`{parts[1]}` and `{operator}` are mixed without parentheses",
                    f"say which comes first: (A {parts[1]} B) {operator} C",
                )
        return self._chain(ex.Combination, parts)

    def comparison(self, parts: Parts) -> Node:
        return self._chain(ex.Comparison, parts)

    def membership(self, parts: Parts) -> Node:
        item, negation, collection = parts
        node = ex.Membership(ex.items_of(item), collection, negation is not None)
        return self._spanning(node, parts, [item, collection])

    def conjunction(self, parts: Parts) -> Node:
        return self._spanning(ex.Logical(parts, ["and"] * (len(parts) - 1)), parts, parts)

    def disjunction(self, parts: Parts) -> Node:
        return self._spanning(ex.Logical(parts, ["or"] * (len(parts) - 1)), parts, parts)

    def conditional(self, parts: Parts) -> Node:
        return self._spanning(ex.Conditional(*parts), parts, parts)

    def guarded(self, parts: Parts) -> Guarded:
        return Guarded(*parts)

    def entries(self, parts: Parts) -> Entries:
        for part in parts[:-1]:
            if isinstance(part, Guarded):
                raise part.condition.error(
                    "a domain's condition comes after its last binding",
                    "move it to the end, and join several conditions with `and`",
                )
        if isinstance(parts[-1], Guarded):
            return Entries([*parts[:-1], parts[-1].entry], parts[-1].condition)
        return Entries(parts, None)

    def domain(self, entries: Entries) -> Domain:
        bindings = []
        for node in entries.nodes:
            if not isinstance(node, ex.Membership) or node.negated:
                written = node.quoted
                example = (
                    f"k in {written}" if isinstance(node, ex.Range | ex.Reference) else "k in S"
                )
                raise node.error(
                    f"`{written}` is not a binding",
                    f"write `{example}`; a condition follows the bindings, after `if`",
                )
            bindings.append(node)
        parts = [*bindings, entries.condition] if entries.condition else list(bindings)
        domain = Domain(bindings, entries.condition)
        return self._spanning(domain, parts, parts) if parts else domain.within(self.source, 0, 0)
