"""One set of keys for several cases' versions of a table."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mpsgen.model import Subscript
from reportgen.tables import cells
from reportgen.tables.table import Table


def keyed_alike(versions: Mapping[str, Table | None]) -> dict[str, Table | None]:
    """The keys of a file that a model prints are found from its lines, so cases may disagree."""
    tables = [table for table in versions.values() if table is not None]
    widest = sorted(tables, key=lambda table: -len(table.subscripts))
    names = list(dict.fromkeys(key.name for table in widest for key in table.subscripts))
    return {case: None if t is None else _rekeyed(t, names) for case, t in versions.items()}


def _rekeyed(table: Table, names: list[str]) -> Table:
    own = {key.name: key for key in table.subscripts}
    if list(own) == names:
        return table
    subscripts = tuple(own[name] if name in own else _as_key(table, name) for name in names)
    columns = {title: column for title, column in table.columns.items() if title not in names}
    return replace(table, subscripts=subscripts, columns=columns)


def _as_key(table: Table, name: str) -> Subscript:
    """The column of that name, or else the lines' numbers."""
    if name not in table.columns:
        return Subscript(name, range(1, table.size + 1), np.arange(table.size))
    values = [
        int(value) if isinstance(value, float) and value.is_integer() else value or ""
        for value in cells.values(table.columns[name])
    ]
    code_of = {value: code for code, value in enumerate(dict.fromkeys(values))}
    return Subscript(name, list(code_of), np.array([code_of[v] for v in values], np.int64))
