"""What a `table` statement asks of its source."""

from typing import NamedTuple

from mpsgen.errors import Place


class TableRequest(NamedTuple):
    name: str
    keys: tuple[str, ...]
    """The header of each key column. In a grid the last key has none, and only labels it.
    A table with no key has its lines numbered from 1."""
    place: Place
    """The `table` statement."""
    columns: tuple[str, ...] = ()
    """Other headers that the statement names. In a grid, they are no members of the last key."""
    grid: bool = False
    sheet: str | None = None
    encoding: str | None = None
    cell_range: str | None = None
    """In a workbook: cells such as `A5:D20`, a defined name, or the name of an Excel table."""
    zone: str | None = None
    """The time zone of its times that state none, such as `Europe/Copenhagen`."""
    date_format: str | None = None
    """As for `strptime`, such as `%d/%m/%y %H:%M`."""
    blanks: tuple[str, ...] = ()
    """Its own marks for a blank cell, such as `-`."""
    totals: tuple[str, ...] = ()
    """The labels of lines, and of a grid's columns, that are totals."""
