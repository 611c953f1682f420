"""Years run across a table that nobody has laid out."""

from collections.abc import Sequence
from dataclasses import replace

from mpsgen.model import Member
from reportgen.tables.table import Table

_YEARS = range(1900, 2201)


def are_years(members: Sequence[Member]) -> bool:
    return len(members) > 0 and all(not isinstance(m, str) and m in _YEARS for m in members)


def with_years_across(table: Table) -> Table:
    """Of two such subscripts, as a vintage and a year, the last. One on its own stays down."""
    years = [key for key in table.subscripts if len(key.members) > 1 and are_years(key.members)]
    return replace(table, across=years[-1].name) if years and len(table.subscripts) > 1 else table
