"""Which lines of its tables a model reaches."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues
from mpsgen.errors import Place
from mpsgen.model.table_summary import LISTED_LINES, TableSummaries, TableSummary


class TableColumns(NamedTuple):
    """What is known of a relation that holds a table's keys, or one of its other columns."""

    name: str
    keys: Relation
    place: Callable[[int], Place]
    has_default: bool

    def unused(self) -> Bools:
        reached = self.keys.reached
        return np.zeros(self.keys.size, bool) if reached is None else ~reached[:-1]


class TableUse:
    def __init__(self, members: Members) -> None:
        self._members = members
        self.columns: dict[Relation, TableColumns] = {}
        self._values: dict[ParameterValues, Relation] = {}
        self._read: list[tuple[TableSummary, TableColumns, Ints | None]] = []

    def add(self, summary: TableSummary, table: TableColumns, lines: Ints | None) -> None:
        """`lines` gives the line of each entry, in a grid."""
        table.keys.reached = np.arange(table.keys.size + 1) == table.keys.size
        self.columns[table.keys] = table
        self._read.append((summary, table, lines))

    def values(self, column: ParameterValues) -> Relation | None:
        """A table's column as a relation, in which a join may look."""
        if column not in self._values and column.cell_place and column.keys in self.columns:
            atoms = (
                self._members.of_numbers(column.numbers) if column.atoms is None else column.atoms
            )
            relation = self._values[column] = Relation([atoms])
            self.columns[relation] = self.columns[column.keys]._replace(place=column.cell_place)
        return self._values.get(column)

    def close(self) -> TableSummaries:
        """Sum the tables up, and let go of them."""
        summaries = []
        for summary, table, lines in self._read:
            unused = table.unused()
            if lines is not None and unused.any():
                starts = np.diff(lines, prepend=-1) > 0
                unused = starts & ~np.isin(lines, lines[~unused])
            entries = np.flatnonzero(unused)
            first = tuple(table.place(entry).line or 0 for entry in entries[:LISTED_LINES].tolist())
            summaries.append(summary._replace(lines_unused=len(entries), first_unused=first))
            table.keys.reached = None
        for held in (self.columns, self._values, self._read):
            held.clear()
        return TableSummaries(summaries)
