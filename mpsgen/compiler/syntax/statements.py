"""The syntax tree of statements."""

from typing import NamedTuple

from mpsgen.compiler.syntax.expressions import Domain, Node
from mpsgen.compiler.syntax.source import Span
from mpsgen.errors import Place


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


class ModelStatement(NamedTuple):
    name: Word


class SetStatement(NamedTuple):
    name: Word
    members: Node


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


class LetStatement(NamedTuple):
    name: Word
    domain: Domain
    default: float | None
    body: Node


class ObjectiveStatement(NamedTuple):
    name: Word
    maximize: bool
    body: Node


class RowStatement(NamedTuple):
    name: Word
    domain: Domain
    pattern: Pattern | None
    sides: list[Node]
    """Two, or three for a ranged row."""
    relation: str
    """`<=`, `>=` or `=`."""


class CheckStatement(NamedTuple):
    name: Word
    domain: Domain
    condition: Node


class ScenarioStatement(NamedTuple):
    name: Word
    settings: list[Setting]


class ReportStatement(NamedTuple):
    name: Word
    domain: Domain
    across: Word | None
    chart: Word | None
    columns: list[Setting]


Statement = (
    ModelStatement
    | SetStatement
    | ParamStatement
    | TableStatement
    | VarStatement
    | PresetStatement
    | LetStatement
    | ObjectiveStatement
    | RowStatement
    | CheckStatement
    | ScenarioStatement
    | ReportStatement
)
