"""The syntax tree of statements."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mpsgen.errors import MpsgenError, Place
from mpsgen.model.extensions import Within
from mpsgen.model.listing import ColumnStyle
from mpsgen.program.expressions import Domain, Node
from mpsgen.program.source import Span


class Word(Span):
    """A name, a keyword or quoted text without its quotes."""

    def __init__(self, text: str) -> None:
        self.text = text


class Field(NamedTuple):
    expression: Node
    width: int


class Pattern(NamedTuple):
    word: Word
    parts: list[str | Field]


class Heading(NamedTuple):
    name: Word
    header: Word


class Setting(NamedTuple):
    name: Word
    value: Node


class Swap(NamedTuple):
    """Another file for a table: a scenario's choice, or the statement `change TABLE from`."""

    name: Word
    file: Word
    sheet: Word | None
    encoding: Word | None
    cell_range: Word | None = None


class Unreadable(NamedTuple):
    """A statement with a syntax error. It stays, so that the rest is checked in the same run."""

    name: Word
    error: MpsgenError
    hides_names: bool
    """It may declare more than `name`, as a table does."""


class ModelStatement(NamedTuple):
    name: Word


class SetStatement(NamedTuple):
    name: Word
    members: Node
    domain: Domain | None = None
    """That of an indexed set."""


class ParamStatement(NamedTuple):
    name: Word
    domain: Domain
    default: float | str | None
    value: Node


class TableStatement(NamedTuple):
    name: Word
    keys: list[Heading]
    file: Word | None
    sheet: Word | None
    encoding: Word | None
    columns: list[Heading] | None
    grid: Word | None
    default: float | str | None
    cells: list[list[tuple[str, Place]]]
    cell_range: Word | None = None
    zone: Word | None = None
    date_format: Word | None = None
    blanks: Sequence[Word] = ()
    totals: Sequence[Word] = ()


class VarStatement(NamedTuple):
    name: Word
    domain: Domain
    kinds: frozenset[str]
    """Any of `integer`, `binary`, `semicontinuous` and `free`."""
    lower: Node | None
    upper: Node | None
    default: float | None
    pattern: Pattern | None


class PresetStatement(NamedTuple):
    name: Word
    domain: Domain
    subscripts: list[Node]
    """The domain's bindings and the plain values among them, in order."""
    value: Node


EDITS = ("fix", "drop", "soften", "change")


class EditStatement(NamedTuple):
    """One of `EDITS`, on some entries of a variable, a row or a parameter."""

    name: Word
    keyword: Word
    domain: Domain
    subscripts: list[Node]
    """As in a preset. With none, it is on all entries."""
    value: Node | None
    default: float | None = None
    """A new default for the parameter that is changed."""


class LetStatement(NamedTuple):
    name: Word
    domain: Domain
    default: float | None
    body: Node


class ObjectiveStatement(NamedTuple):
    name: Word
    maximize: bool
    body: Node
    within: Within = Within()


class RowStatement(NamedTuple):
    name: Word
    domain: Domain
    pattern: Pattern | None
    sides: list[Node]
    """Two, or three for a ranged row."""
    relation: str
    """`<=`, `>=` or `=`."""
    switch: Node | None = None
    """The binary variable that turns the row on, perhaps under a `not`."""


class CheckStatement(NamedTuple):
    name: Word
    domain: Domain
    condition: Node
    message: str = ""


class ScenarioStatement(NamedTuple):
    name: Word
    settings: list[Setting]
    swaps: list[Swap]
    changes: "Sequence[Statement]" = ()
    """Statements that are added to the deck when the scenario is chosen."""


class Sorting(NamedTuple):
    by: Word
    descending: bool


class ReportStatement(NamedTuple):
    name: Word
    domain: Domain
    across: Word | None
    chart: Word | None
    columns: list[Setting]
    styles: dict[str, ColumnStyle]
    totalled: list[Word]
    """The subscripts that `styles` adds up over, where they stand."""
    sorting: "Sorting | None" = None
    top: int | None = None


Declaring = (
    SetStatement
    | ParamStatement
    | TableStatement
    | VarStatement
    | LetStatement
    | ObjectiveStatement
    | RowStatement
)
Statement = (
    Declaring
    | ModelStatement
    | PresetStatement
    | EditStatement
    | Swap
    | CheckStatement
    | ScenarioStatement
    | ReportStatement
    | Unreadable
)


def is_whole(statements: Iterable[Statement]) -> bool:
    """Whether all could be read. If not, a name that seems to be missing may be there."""
    return not any(isinstance(statement, Unreadable) for statement in statements)
