"""MathProg's statements. Their expressions are nodes of the compiler's syntax tree."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mpsgen.mathprog.declarations import Constraint, Goal
from mpsgen.mathprog.typed import Typed
from mpsgen.program.expressions import Domain, Node
from mpsgen.program.statements import CheckStatement, Word
from mpsgen.program.symbols import OnDemandParameter, OnDemandSet, OnDemandVariable


class Declare(NamedTuple):
    name: Word
    declared: OnDemandSet | OnDemandParameter | OnDemandVariable


class Constrain(NamedTuple):
    name: Word
    declared: Constraint
    sides: list[Node]
    """Two, or three for a ranged row."""
    relation: str
    """`<=`, `>=` or `==`."""


class Optimise(NamedTuple):
    name: Word
    declared: Goal
    maximize: bool
    body: Node


class Whole(NamedTuple):
    """Every entry of a declaration, as `display` takes it."""

    domain: Domain
    entry: Typed


class Display(NamedTuple):
    name: Word
    domain: Domain
    items: list[Typed | Whole]


class Printf(NamedTuple):
    name: Word
    domain: Domain
    form: Node
    arguments: list[Typed]
    file: Node | None
    appends: bool


class Loop(NamedTuple):
    name: Word
    domain: Domain
    body: "list[Action]"


class TableIn(NamedTuple):
    name: Word
    arguments: list[Node]
    """The driver, then what it takes."""
    control: OnDemandSet | None
    keys: list[Word]
    columns: list[tuple[OnDemandParameter, Word]]


class TableOut(NamedTuple):
    name: Word
    arguments: list[Node]
    domain: Domain
    columns: list[tuple[Node, str]]


Action = CheckStatement | Display | Printf | Loop
Statement = Declare | Constrain | Optimise | TableIn | TableOut | Action


def without_output(statements: Sequence[Statement]) -> list[Any]:
    """A loop stays only for the checks in it."""
    kept: list[Statement] = []
    for statement in statements:
        if isinstance(statement, Loop):
            if body := without_output(statement.body):
                kept.append(statement._replace(body=body))
        elif not isinstance(statement, Display | Printf | TableOut):
            kept.append(statement)
    return kept


def writes_a_file(statement: Statement) -> bool:
    if isinstance(statement, Loop):
        return any(map(writes_a_file, statement.body))
    if isinstance(statement, Printf):
        return statement.file is not None
    return isinstance(statement, TableOut)
