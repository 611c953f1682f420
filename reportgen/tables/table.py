"""One table of a report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.lazy import optional_library
from mpsgen.model import Cells, ColumnStyle, Subscript, taken
from reportgen.tables import cells, keys


def made_distinct(names: Iterable[str], fold: Callable[[str], str] = str) -> list[str]:
    """The names, with ` (2)`, ` (3)` ... after any that would repeat an earlier one."""
    seen: set[str] = set()
    distinct = []
    for name in names:
        candidate, number = name, 1
        while fold(candidate) in seen:
            number += 1
            candidate = f"{name} ({number})"
        seen.add(fold(candidate))
        distinct.append(candidate)
    return distinct


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A tidy table: a line for each combination of its subscripts, and a column for each measure.

    `records`, `to_pandas` and `to_polars` give all its lines. The other fields guide the layout.
    """

    title: str
    """Its heading, which is also its key in the report."""
    size: int
    """The number of lines."""
    subscripts: tuple[Subscript, ...]
    """The subscripts that tell its lines apart."""
    columns: Mapping[str, Cells]
    """The measures, by title."""
    across: str | None = None
    """The subscript that runs across the page, if one does."""
    chart: str | None = None
    """The kind of chart that is drawn with it, if any."""
    charted: str | None = None
    """The one column to draw, where not all of them."""
    note: str = ""
    """A sentence that is shown with it."""
    automatic: bool = False
    """Nobody asked for this table in particular, so text shows only its start."""
    zeros: Bools | None = None
    """The lines that say nothing but zero, which are left out of what people read."""
    gathered_by: int = 0
    """So many leading subscripts name a unit, and the next says which family a line is from."""
    differences_only: bool = False
    """Show only what varies along `across`."""
    styles: Mapping[str, ColumnStyle] = field(default_factory=dict)
    """The units, number formats and totals that the deck asks for, by column."""
    links: Mapping[str, str] = field(default_factory=dict)
    """On a page, the file that a member of the first subscript leads to, by the member's text.
    Each path is relative to the page, with `/` between its parts."""
    dual_columns: tuple[str, ...] = ()
    """The columns of a deck's own report that are computed from duals or reduced costs."""
    mean_columns: tuple[str, ...] = ()
    """Those whose sum means nothing, such as the year of building."""
    drawn_as: "Table | None" = None
    """The table whose chart this one shows, where the chart needs other keys."""
    ranked_by: str | None = None
    """People read the lines in order of this column's size, largest first. Records keep theirs."""
    read_as: "Table | None" = None
    """The part of it that people read, where another table shows the rest. Records have it all."""

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        return f"<Table {self.title!r}: {self.size} lines of {', '.join(self.fields())}>"

    def __str__(self) -> str:
        from reportgen.outputs import text

        return "\n".join(text.table_lines(self))

    def _repr_html_(self) -> str:
        from reportgen.outputs import html

        return html.fragment(None, [self])

    def fields(self) -> list[str]:
        """The subscripts' names, then the columns' titles."""
        return made_distinct([*(key.name for key in self.subscripts), *self.columns])

    def style(self, column: str) -> ColumnStyle:
        return self.styles.get(column, ColumnStyle())

    def records(self) -> list[dict[str, cells.Value]]:
        """A dict for each line. Blank and infinite cells are `None`."""
        lists = [cells.key_values(key) for key in self.subscripts]
        lists += [cells.values(column, finite=True) for column in self.columns.values()]
        fields = self.fields()
        return [dict(zip(fields, line, strict=True)) for line in zip(*lists, strict=True)]

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` with a column for each subscript and each measure."""
        return optional_library("pandas").DataFrame(self._series())

    def to_polars(self) -> Any:
        """A `polars.DataFrame`. A column that mixes numbers and text becomes text."""
        return optional_library("polars").DataFrame(self._series(), strict=False, nan_to_null=True)

    def _series(self) -> dict[str, Any]:
        series: list[Any] = [cells.key_values(key) for key in self.subscripts]
        series += [
            cells.values(column) if cells.is_text(column).any() else column.numbers + 0.0
            for column in self.columns.values()
        ]
        return dict(zip(self.fields(), series, strict=True))


def selected(table: Table, lines: Ints) -> Table:
    """The given lines of a table, in the given order."""
    return replace(
        table,
        size=len(lines),
        subscripts=tuple(keys.taken(key, lines) for key in table.subscripts),
        columns={title: taken(column, lines) for title, column in table.columns.items()},
        zeros=None if table.zeros is None else table.zeros[lines],
    )


def in_reading_order(table: Table) -> Table:
    order = keys.reading_order(table.subscripts, table.size)
    return table if order is None else selected(table, order)


def in_ranked_order(table: Table) -> Table:
    if table.ranked_by is None or table.ranked_by not in table.columns:
        return table
    sizes = np.abs(table.columns[table.ranked_by].numbers)
    # Single precision leaves duals that differ only by noise in their own order.
    ranks = np.where(sizes > cells.NOISE, -sizes, 0).astype(np.float32)
    return selected(table, np.argsort(ranks, kind="stable"))


def without_zeros(table: Table) -> Table:
    if table.zeros is None or not table.zeros.any():
        return table
    return selected(table, np.flatnonzero(~table.zeros))
