"""What was read from each of a deck's tables."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from mpsgen.aligning import aligned
from mpsgen.errors import counted

LISTED_LINES = 5


class ColumnSummary(NamedTuple):
    name: str
    kind: str
    """`number`, `date`, `time`, `text`, `mixed` or `blank`."""
    decimal_mark: str | None
    """None where no number is written with one, as in a workbook or a frame."""
    blanks: int
    least: float | str | None
    greatest: float | str | None
    sum: float | None
    is_key: bool = False


class TableSummary(NamedTuple):
    name: str
    file: str | None
    """None for a frame."""
    sheet: str | None
    header_line: int | None
    lines_read: int
    lines_skipped: int
    """Titles, notes and totals. Empty lines do not count."""
    lines_unused: int
    """Of those read, how many the model neither ran over nor looked up."""
    first_skipped: tuple[int, ...]
    first_unused: tuple[int, ...]
    columns: tuple[ColumnSummary, ...]

    @property
    def source(self) -> str:
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        return f"{self.file}{sheet}" if self.file else "a frame"

    def __str__(self) -> str:
        header = f", header on line {self.header_line}" if self.header_line else ""
        counts = (
            f"  {counted(self.lines_read, 'line')} read, "
            f"{self.lines_skipped:,} skipped{_listed(self.first_skipped, self.lines_skipped)}, "
            f"{self.lines_unused:,} never used{_listed(self.first_unused, self.lines_unused)}"
        )
        rows = [["column", "kind", "mark", "blanks", "least", "greatest", "sum"]]
        rows += [
            [c.name + (" (key)" if c.is_key else ""), *map(_shown, c[1:-1])] for c in self.columns
        ]
        lines = [f"  {line}" for line in aligned(rows, left=3)] if self.columns else []
        return "\n".join([f"{self.name}: {self.source}{header}", counts, *map(str.rstrip, lines)])


class TableSummaries(tuple[TableSummary, ...]):
    """What was read from each of a deck's tables. It prints as `mpsgen tables` does."""

    def __repr__(self) -> str:
        return "\n\n".join(map(str, self)) or "no tables were read"

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        tables = [t._asdict() | {"columns": list(map(_record, t.columns))} for t in self]
        return {"tables": tables}


def _record(column: ColumnSummary) -> dict[str, Any]:
    """JSON has no infinity, so that is text."""
    return {
        field: str(value) if isinstance(value, float) and not math.isfinite(value) else value
        for field, value in column._asdict().items()
    }


def _listed(lines: Sequence[int], count: int) -> str:
    label = "line" if count == 1 else "lines"
    return (
        f" ({label} {', '.join(map(str, lines))}{(', ...' if count > len(lines) else '')})"
        if lines
        else ""
    )


def _shown(value: object) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
