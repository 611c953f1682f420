"""What was read from a deck's tables, as two tables for the end of a saved report."""

from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from mpsgen.model import Cells, Subscript, TableSummary
from reportgen.tables.table import Table


def input_tables(read: Sequence[TableSummary]) -> list[Table]:
    """A table may come several times, as scenarios may read it from several files."""
    if not read:
        return []
    names = [table.name for table in read]
    labels = [
        f"{name} ({names[:at].count(name) + 1})" if names.count(name) > 1 else name
        for at, name in enumerate(names)
    ]
    files: dict[str, Sequence[object]] = {
        "file": [PurePath(table.file).name if table.file else "a frame" for table in read],
        "sheet": [table.sheet for table in read],
        "header line": [table.header_line for table in read],
        "lines read": [table.lines_read for table in read],
        "skipped": [table.lines_skipped for table in read],
        "never used": [table.lines_unused for table in read],
    }
    columns = [column for table in read for column in table.columns]
    owners = [label for label, table in zip(labels, read, strict=True) for _ in table.columns]
    fields = {"kind": 1, "decimal mark": 2, "blanks": 3, "least": 4, "greatest": 5, "sum": 6}
    return [
        Table("Inputs", len(read), (_key("table", labels),), _columns(files)),
        Table(
            "Input columns",
            len(columns),
            (_key("table", owners), _key("column", [column.name for column in columns])),
            _columns({title: [c[at] for c in columns] for title, at in fields.items()}),
        ),
    ][: 1 + bool(columns)]


def _key(name: str, texts: Sequence[str]) -> Subscript:
    members = list(dict.fromkeys(texts))
    return Subscript(name, members, np.array([members.index(text) for text in texts], np.int64))


def _columns(columns: dict[str, Sequence[object]]) -> dict[str, Cells]:
    return {
        title: Cells(
            np.array([v if isinstance(v, int | float) else np.nan for v in values], np.float64),
            np.array([at if isinstance(v, str) else -1 for at, v in enumerate(values)], np.int64),
            [v if isinstance(v, str) else "" for v in values],
        )
        for title, values in columns.items()
        if any(value is not None for value in values)
    }
