"""MathProg's static types, and the nodes that stand for its set and logical operators."""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple, TypeVar

from mpsgen.errors import counted
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node
from mpsgen.program.source import Span

N = TypeVar("N", bound=Node)


class Kind(Enum):
    NUMBER = "a number"
    SYMBOL = "a symbol"
    LOGICAL = "a condition"
    SET = "a set"
    LINEAR = "an expression with variables"
    TUPLE = "a tuple"


class Typed(NamedTuple):
    node: Node
    kind: Kind
    labels: tuple[str, ...] = ()
    """For each part of a set's members, the declared set that it runs over, if any."""
    factors: "tuple[Typed, ...]" = ()
    """The sets that this is the product of, so that it can be searched without being built."""

    @property
    def dimension(self) -> int:
        return len(self.labels)


def made(node: N, at: Span, children: Iterable[Node | None] = (), bound: Iterable[str] = ()) -> N:
    """Give a node its place, and what it inherits from its children."""
    node.at(at)
    for child in children:
        if child is not None:
            node.free |= child.free
            node.linear |= child.linear
    node.free = node.free.difference(bound)
    return node


def literal(value: float | str, at: Span) -> Node:
    return ex.Literal(value).at(at)


def arithmetic(left: Node, operator: str, right: Node, at: Span) -> Node:
    return made(ex.Arithmetic([left, right], [operator]), at, [left, right])


def negation(condition: Node, at: Span) -> Node:
    return made(ex.Unary("not", condition), at, [condition])


def all_of(conditions: Sequence[Node], at: Span) -> Node:
    if len(conditions) == 1:
        return conditions[0]
    return made(ex.Logical(list(conditions), ["and"] * (len(conditions) - 1)), at, conditions)


def domain(
    bindings: list[ex.Membership], condition: Node | None, names: Sequence[str], at: Span
) -> ex.Domain:
    return made(ex.Domain(bindings, condition, tuple(names)), at, [*bindings, condition], names)


def set_of(items: list[Node], over: ex.Domain, at: Span) -> ex.SetBuilder:
    return made(ex.SetBuilder(items, over), at, [*items, over], over.names)


def count(over: ex.Domain, at: Span) -> Node:
    return made(ex.Aggregate("count", None, over), at, [over])


def require_dimension(collection: Typed, dimension: int) -> None:
    if collection.dimension != dimension:
        raise collection.node.error(
            f"each member of {collection.node.quoted} has "
            f"{counted(collection.dimension, 'part')}, not {dimension}",
            "match the number of parts; a set has 1 unless it is declared with `dimen` or `within`",
        )


def memberships(items: Sequence[Node], collection: Typed, at: Span) -> list[ex.Membership]:
    """`items in collection`, as one test or binding for each factor of a product."""
    require_dimension(collection, len(items))
    tests, rest = [], list(items)
    for factor in collection.factors or [collection]:
        own, rest = rest[: factor.dimension], rest[factor.dimension :]
        where = factor.node if collection.factors else at
        tests.append(made(ex.Membership(own, factor.node, False), where, [*own, factor.node]))
    return tests
