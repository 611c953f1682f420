"""What a `table` statement asks for, and what it gets back from any kind of source."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from mpsgen.errors import Place
from mpsgen.model.listing import Cells


class TableRequest(NamedTuple):
    name: str
    keys: tuple[str, ...]
    """The header of each key column. In a grid the last key has none, and only labels it."""
    place: Place
    """The `table` statement."""
    columns: tuple[str, ...] = ()
    """Other headers that the statement names, and that must exist."""
    grid: bool = False
    sheet: str | None = None
    encoding: str | None = None


class Table(Protocol):
    """A table's entries, one for each line, or for each filled cell of a grid.

    A cell that reads as a number is that number and not text, except that one such as `007` is
    both: text as a member, a number in arithmetic. Dates are ISO text. No key is blank.
    """

    @property
    def keys(self) -> Sequence[Cells]: ...

    @property
    def headers(self) -> Sequence[str]:
        """The other columns' headers, trimmed. A grid has one, which is empty."""

    def find(self, header: str) -> int | None:
        """The position in `headers`, ignoring case and spacing. A repeated header is an error."""

    def column(self, position: int) -> Cells:
        """Parse one of the other columns. A column that nobody asks for cannot cause an error."""

    def place(self, entry: int, position: int | None = None) -> Place:
        """Where an entry stands: its cell in one of the other columns, or else its first key."""
