"""What a model's names stand for, whatever the data. A run keeps their values apart from them."""

from collections.abc import Callable
from typing import Any

from mpsgen.program.expressions import Domain, Node
from mpsgen.program.source import Span


class Symbol:
    """Checking fills in its attributes, and nothing changes them afterwards."""

    kind = "name"
    default: float | str | None = None
    is_recursive = False
    sets: tuple[Node | None, ...] = ()
    """For each subscript, the one set that it runs over, if there is such a set."""

    def __init__(
        self, name: str, span: Span, subscripts: tuple[str, ...] = (), labels: tuple[str, ...] = ()
    ) -> None:
        self.name = name
        self.span = span
        """Where it is declared."""
        self.place = span.place
        self.subscripts = subscripts
        self.labels = labels
        """For each subscript, the table key that it runs over, if any."""
        self.arity = len(labels)

    @property
    def has_changeable_default(self) -> bool:
        """Sums and checks rely on a default of 0 staying 0."""
        return isinstance(self.default, float | int) and self.default != 0


class Index(Symbol):
    """A name that a domain binds."""

    kind = "index"


class Set(Symbol):
    """A deck's set or table. Every other symbol with subscripts is also a set: that of its keys."""

    kind = "set"


class Parameter(Symbol):
    kind = "parameter"
    is_derived = False
    """Its values are worked out from other parameters or sets."""


class UnreadColumn(Parameter):
    """A name that may be a column of a table whose header has not been read."""


class Constant(Parameter):
    """Such as `pi`, where the deck gives that name no other meaning."""


class Variable(Symbol):
    kind = "variable"


class Let(Symbol):
    kind = "let"
    body: Node


class Objective(Symbol):
    kind = "objective"


class Row(Symbol):
    kind = "row"


class OnDemand(Symbol):
    """Its domain is tested and never expanded, as in MathProg and in a deck's indexed set."""

    formula: Node | None = None
    """What an entry is, if no data gives it."""
    validate: Callable[..., Any] | None = None
    """Finds the first value or member that breaks a rule of the declaration."""

    def __init__(self, name: str, span: Span, domain: Domain) -> None:
        super().__init__(name, span, domain.names, ("",) * len(domain.names))
        self.domain = domain


class OnDemandSet(OnDemand):
    """A set for each key. A plain set has one key, of no subscripts."""

    kind = "set"
    dimen = 1
    member_labels: tuple[str, ...] = ()
    """The table key or the set that each part of its members runs over, if any."""


class OnDemandParameter(OnDemand, Parameter):
    symbolic = False
    validates_by_key = True
    """False if `validate` looks at the values alone, so that a default is checked once."""


class Tabulated(Parameter):
    """All the entries of an on-demand parameter, for a deck that adds them up or runs over them."""

    def __init__(self, source: OnDemandParameter) -> None:
        super().__init__(source.name, source.span, source.subscripts, source.labels)
        self.source = source


class OnDemandVariable(OnDemand, Variable):
    lower_bound: Node | None = None
    upper_bound: Node | None = None
    integer = False
    binary = False
