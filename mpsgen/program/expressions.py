"""The syntax tree of expressions and domains."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from itertools import pairwise
from typing import TYPE_CHECKING, Any, cast
from typing import Literal as OneOf

from mpsgen.program.source import Span

if TYPE_CHECKING:
    from mpsgen.program.symbols import Symbol

Role = OneOf["value", "key", "other key", "from", "to"]
"""Where a call stands: what a step past the end of a set means depends on it."""


@dataclass(eq=False, repr=False)
class Node(Span):
    """The checker fills in `free`, `linear`, `curved` and `product`."""

    depth = 0
    free = frozenset[str]()
    """The bound names that its value depends on."""
    linear = False
    """It holds variables, outside a report."""
    curved = False
    """Some stand in a `piecewise`, which holds them within its points even at no cost."""
    product = cast("tuple[Node, Node] | None", None)
    """The factors of its first product of variables, perhaps in a `let` that it uses."""


@dataclass(eq=False, repr=False)
class Literal(Node):
    value: float | str


@dataclass(eq=False, repr=False)
class Reference(Node):
    """`name` or `name[subscripts]`. Once checked, no `target` means a name bound by a domain."""

    name: str
    subscripts: list[Node] = field(default_factory=list)
    target: "Symbol | None" = None
    over = cast(Node | None, None)
    """The set of a name that was bound alone, as in `t in T`."""

    @property
    def is_summed(self) -> bool:
        return any(isinstance(subscript, Star | Range) for subscript in self.subscripts)


class Star(Node):
    pass


@dataclass(eq=False, repr=False)
class Chain(Node):
    """Operands of equal precedence, kept flat so that a long sum is not a deep tree."""

    operands: list[Node]
    operators: list[str]
    """`operators[n]` stands between operands `n` and `n + 1`."""


class Arithmetic(Chain):
    """`+ -`, or `* / %`, or one `^`."""


class Comparison(Chain):
    pass


class Logical(Chain):
    """All `and`, or all `or`."""


class Combination(Chain):
    """All `union`, all `inter` or all `diff`, or one `symdiff`."""


@dataclass(eq=False, repr=False)
class Unary(Node):
    operator: str
    """`+`, `-` or `not`."""
    operand: Node


@dataclass(eq=False, repr=False)
class Membership(Node):
    items: list[Node]
    collection: Node
    negated: bool


@dataclass(eq=False, repr=False)
class Conditional(Node):
    chosen: Node
    condition: Node
    otherwise: Node


@dataclass(eq=False, repr=False)
class Call(Node):
    function: str
    arguments: list[Node]
    role: Role = field(default="value", kw_only=True)


@dataclass(eq=False, repr=False)
class Builtin(Call):
    """A function that one language brings with it, as `evaluate(evaluator, node, frame)`."""

    evaluate: Callable[..., Any]


@dataclass(eq=False, repr=False)
class Tuple(Node):
    items: list[Node]


@dataclass(eq=False, repr=False)
class Range(Node):
    first: Node
    last: Node
    step: Node | None = None
    over: Node | None = None
    """The set that its ends are plainly members of. It gives a range of dates or names members."""
    wraps: bool = False


@dataclass(eq=False, repr=False)
class Domain(Node):
    """Bindings and a condition. The checker fills in `names`, those it binds, in order."""

    bindings: list[Membership]
    condition: Node | None = None
    names: tuple[str, ...] = ()


@dataclass(eq=False, repr=False)
class Aggregate(Node):
    function: str
    body: Node | None
    domain: Domain


@dataclass(eq=False, repr=False)
class Piecewise(Node):
    argument: Node
    points: list[Tuple]
    domain: Domain | None = None
    """What the last of the points runs over."""


@dataclass(eq=False, repr=False)
class SetLiteral(Node):
    members: list[Node]


@dataclass(eq=False, repr=False)
class SetBuilder(Node):
    """`{items for domain}`, or `{domain}`, whose items the checker fills in."""

    items: list[Node]
    domain: Domain
    place_of: Callable[..., Any] | None = None
    """If members need no listing: `place_of(evaluator, item, frame)`, with -1 for no member."""


def items_of(node: Node) -> list[Node]:
    return node.items if isinstance(node, Tuple) else [node]


def bare_name(node: Node) -> str | None:
    return node.name if isinstance(node, Reference) and not node.subscripts else None


def bound_name_of(node: Node) -> str | None:
    return node.name if isinstance(node, Reference) and node.target is None else None


def bound_name(name: str, like: Span) -> Reference:
    """An already checked use of a bound name, standing where `like` does."""
    reference = Reference(name).at(like)
    reference.free = frozenset([name])
    return reference


def _fields(node: Node) -> list[object]:
    return [getattr(node, each.name) for each in fields(node)]


def walk(part: object) -> Iterator[Node]:
    """Every node in a node or a statement."""
    pending = [part]
    while pending:
        if isinstance(part := pending.pop(), Node):
            yield part
            pending += _fields(part)[::-1]
        elif isinstance(part, list | tuple):
            pending += part[::-1]


def structure(part: object) -> object:
    """Equal for two checked expressions that are the same but for their place and spelling."""
    if isinstance(part, Node):
        return type(part), structure(_fields(part))
    return tuple(map(structure, part)) if isinstance(part, list) else part


def conjuncts(node: Node | None) -> Iterator[Node]:
    if isinstance(node, Logical) and node.operators[0] == "and":
        for operand in node.operands:
            yield from conjuncts(operand)
    elif isinstance(node, Comparison):
        for operator, (left, right) in zip(node.operators, pairwise(node.operands), strict=True):
            yield comparison_of(left, operator, right)
    elif node is not None:
        yield node


def comparison_of(left: Node, operator: str, right: Node) -> Node:
    node = Comparison([left, right], [operator]).within(left.source, left.start, right.end)
    node.free = left.free | right.free
    return node
