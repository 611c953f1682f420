"""Where the values of a name come from, so that a text can be held against them later."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from mpsgen.program import expressions as ex
from mpsgen.program.symbols import Index, OnDemand, Parameter, Symbol, Tabulated


class Column(NamedTuple):
    """One position of a symbol's `keys`, `members` or `values`, which only a run will have."""

    symbol: Symbol
    part: str
    position: int


class Origin(NamedTuple):
    """Where the values of a subscript or bound name come from."""

    label: str = ""
    """The table key that it runs over."""
    columns: tuple[Column | float | str, ...] | None = None
    """Every value it can take is in, or is, one of these; None if that is not known."""
    description: str = "the set"
    over: ex.Node | None = None
    """The set of a name that is bound alone."""
    symbol: Index | None = None
    """A bound name's own symbol."""

    @classmethod
    def of_item(cls, item: ex.Node) -> "Origin":
        return cls(columns=(item.value,)) if isinstance(item, ex.Literal) else cls()

    @classmethod
    def joined(cls, origins: Sequence["Origin"]) -> "Origin":
        label = next((origin.label for origin in origins if origin.label), "")
        if any(origin.columns is None for origin in origins):
            return cls(label)
        columns = tuple(column for origin in origins for column in origin.columns or ())
        return cls(label, columns)


class Expectation(NamedTuple):
    """A text that should occur in an origin. A misspelt one would silently match nothing."""

    text: ex.Literal
    origin: Origin
    reference: ex.Reference | None = None

    def needs(self, declared: Symbol) -> bool:
        columns = self.origin.columns or ()
        return any(isinstance(each, Column) and each.symbol is declared for each in columns)


NUMBERS = Origin(columns=(), description="a range, whose members are numbers")


def origins_of(target: Symbol, part: str) -> list[Origin]:
    if isinstance(target, OnDemand | Tabulated):  # its domain is tested, which is stricter
        return [Origin(label) for label in target.labels]
    where = target.name if target.arity == 1 else f"position {{}} of {target.name}"
    return [
        Origin(label, (Column(target, part, at),), where.format(at + 1))
        for at, label in enumerate(target.labels)
    ]


def compared(node: ex.Node, bound: Mapping[str, Origin]) -> Iterator[tuple[ex.Node, Origin]]:
    """Each side of `kind[i] == "a"` or `kind[i] in {"a", "b"}`, with the other's origin."""
    pairs: list[tuple[ex.Node, ex.Node]] = []
    if isinstance(node, ex.Comparison):
        for operator, (left, right) in zip(node.operators, pairwise(node.operands), strict=True):
            pairs += [(left, right), (right, left)] if operator in ("==", "!=") else []
    elif isinstance(node, ex.Membership) and isinstance(node.collection, ex.SetLiteral):
        for member in node.collection.members:
            pairs += zip(ex.items_of(member), node.items, strict=False)
    for side, other in pairs:
        match other:
            case ex.Reference(target=None):
                yield side, bound.get(other.name, Origin())
            # A scalar is a switch: `mode == "fast"` is no slip when the mode is another.
            case ex.Reference(target=Parameter() as target, subscripts=[_, *_]) if not isinstance(
                target, OnDemand | Tabulated
            ):
                default = () if target.default is None else (target.default,)
                columns = (Column(target, "values", 0), *default)
                yield side, Origin("", columns, f"the values of {other.name}")
