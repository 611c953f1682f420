"""What is known of a model whose text may have errors, as an editor needs it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from lark import Token

from mpsgen.errors import MpsgenError
from mpsgen.program.checking.tables import TableSymbols
from mpsgen.program.scope import Scope
from mpsgen.program.source import Source
from mpsgen.tables import Table


class Vocabulary(NamedTuple):
    """A language's own words."""

    tokens: Callable[[Source, int, int], Iterable[Token]]
    """Its lexer, for the text between two offsets."""
    statements: Sequence[str]
    keywords: Sequence[str]
    """Those that may stand in any expression."""
    options: Mapping[str, Sequence[str]]
    """The further keywords of each statement."""
    functions: Sequence[str]
    suffixes: Sequence[str] = ()


class DraftTable(NamedTuple):
    symbols: TableSymbols
    file: str | None
    table: Table | None
    """None if its header is not known."""


class Draft(NamedTuple):
    vocabulary: Vocabulary
    sources: Sequence[Source]
    """The model's own file, and then those that it includes."""
    scopes: Sequence[Scope]
    """The model's, and then that of each scenario with changes."""
    errors: Sequence[MpsgenError]
    tables: Sequence[DraftTable] = ()
    lacks_data: bool = False
    """It cannot be bound as it stands, since its caller is meant to give it data."""
    is_changes: bool = False
    """It changes a model that is not known, so any name that it does not declare may be right."""
