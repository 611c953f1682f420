"""Hold each text literal against the members it could match, since a misspelt one is silent."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpsgen.compiler.context import Context
from mpsgen.compiler.declarations import Declaration, Parameter
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.syntax import expressions as ex


class Origin(NamedTuple):
    """Where the values of a subscript or bound name come from."""

    label: str = ""
    """The table key that it runs over."""
    columns: tuple[tuple[Relation, int], ...] | None = None
    """Every value it can take is in one of these; None if that is not known."""
    description: str = "the set"

    @classmethod
    def of_item(cls, context: Context, item: ex.Node) -> "Origin":
        if not isinstance(item, ex.Literal):
            return cls()
        return cls(columns=((Relation([np.array([context.members.atom(item.value)])]), 0),))

    @classmethod
    def joined(cls, origins: Sequence["Origin"]) -> "Origin":
        label = next((origin.label for origin in origins if origin.label), "")
        if any(origin.columns is None for origin in origins):
            return cls(label)
        columns = tuple(column for origin in origins for column in origin.columns or ())
        return cls(label, columns)


NUMBERS = Origin(columns=(), description="a range, whose members are numbers")


def origins_of(target: Declaration, keys: Relation) -> list[Origin]:
    return [
        Origin(
            label,
            ((keys, position),),
            target.name if keys.arity == 1 else f"position {position + 1} of {target.name}",
        )
        for position, label in enumerate(target.labels)
    ]


def check_literal(context: Context, node: ex.Node, origin: Origin | None) -> bool:
    """Warn, and return False, if `node` is text that `origin` never holds."""
    if not isinstance(node, ex.Literal) or not isinstance(node.value, str):
        return True
    if origin is None or origin.columns is None:
        return True
    atom = context.members.atom(node.value)
    if any(relation.holds(position, atom) for relation, position in origin.columns):
        return True
    known = (relation.members_at(position) for relation, position in origin.columns)
    context.slips.unknown_literal(node, node.value, origin.description, known)
    return False


def check_comparison(context: Context, node: ex.Node, bound: Mapping[str, Origin]) -> None:
    """Check the literals of `kind[i] == "a"` and of `kind[i] in {"a", "b"}`."""
    pairs: list[tuple[ex.Node, ex.Node]] = []
    if isinstance(node, ex.Comparison):
        for operator, (left, right) in zip(node.operators, pairwise(node.operands), strict=True):
            pairs += [(left, right), (right, left)] if operator in ("==", "!=") else []
    elif isinstance(node, ex.Membership) and isinstance(node.collection, ex.SetLiteral):
        for member in node.collection.members:
            pairs += zip(ex.items_of(member), node.items, strict=False)
    for literal, other in pairs:
        if isinstance(literal, ex.Literal) and isinstance(literal.value, str):
            check_literal(context, literal, _origin(context, other, bound))


def _origin(context: Context, node: ex.Node, bound: Mapping[str, Origin]) -> Origin | None:
    if not isinstance(node, ex.Reference):
        return None
    if node.target is None:
        return bound.get(node.name)
    # A scalar is a switch: `mode == "fast"` is no slip when the mode is another.
    if not isinstance(node.target, Parameter) or not node.subscripts:
        return None
    columns = [(node.target.values, 0)]
    if node.target.default is not None:
        columns += Origin.of_item(context, ex.Literal(node.target.default)).columns or ()
    return Origin(columns=tuple(columns), description=f"the values of {node.name}")
