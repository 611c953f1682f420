"""What pages and workbooks leave out, since their readers have no terminal."""

import re
from collections.abc import Sequence

from mpsgen.errors import counted
from reportgen.tables.table import Table

_COMMAND_LINE = re.compile(r"(?:^|[\s(`])--[a-z]{2}|`(?:mpsgen|pip) ")
_CLAUSE_END = re.compile(r"(?<=[.;])\s+(?![^()]*\))|\n")  # not within brackets
_MOST_NAMED = 4


def without_advice(text: str) -> str:
    """The text, less its clauses about flags and commands."""
    if not _COMMAND_LINE.search(text):
        return text
    kept = " ".join(part for part in _CLAUSE_END.split(text) if not _COMMAND_LINE.search(part))
    return re.sub(";$", "." * text.endswith("."), kept)


def without_empty(tables: Sequence[Table]) -> tuple[list[Table], list[str]]:
    """The tables that were asked for or have something to show, and a note on the others."""
    empty = [
        table.title
        for table in tables
        if table.automatic and (not table.size or (table.zeros is not None and table.zeros.all()))
    ]
    if not empty:
        return list(tables), []
    names = ", ".join(empty[:_MOST_NAMED])
    if len(empty) > _MOST_NAMED:
        names += f" and {counted(len(empty) - _MOST_NAMED, 'other table')}"
    note = f"Left out, as empty or all zero: {names}."
    return [table for table in tables if table.title not in empty], [note]
