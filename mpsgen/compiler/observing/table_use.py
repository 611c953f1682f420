"""Which lines of its tables a model reaches."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.relational.members import Members, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues
from mpsgen.errors import Place, more, warn
from mpsgen.model.table_summary import LISTED_LINES, TableSummaries, TableSummary


class TableColumns(NamedTuple):
    """What is known of a relation that holds a table's keys, or one of its other columns."""

    name: str
    keys: Relation
    place: Callable[[int], Place]
    has_default: bool
    is_grid: bool

    def unused(self) -> Bools:
        reached = self.keys.reached
        return np.zeros(self.keys.size, bool) if reached is None else ~reached[:-1]


class GridLines(NamedTuple):
    of_entry: Ints
    keys: Relation
    """Of every line, including those whose cells are all blank and so give no entry."""
    place: Callable[[int], Place]


class TableUse:
    def __init__(self, members: Members) -> None:
        self._members = members
        self.columns: dict[Relation, TableColumns] = {}
        self._values: dict[ParameterValues, Relation] = {}
        self._read: list[tuple[TableSummary, TableColumns, GridLines | None]] = []

    def add(self, summary: TableSummary, table: TableColumns, lines: GridLines | None) -> None:
        for keys in [table.keys, lines.keys] if lines else [table.keys]:
            keys.reached = np.arange(keys.size + 1) == keys.size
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

    def close(
        self, sets: Sequence[Relation], asked: Callable[[Relation, int], Ints]
    ) -> TableSummaries:
        """Sum the tables up, and let go of them. `asked` gives the keys that were looked up."""
        summaries = []
        for summary, table, lines in self._read:
            unused, place = table.unused(), table.place
            if lines is not None:
                unused, place = self._unused_lines(table, lines, sets, asked), lines.place
                lines.keys.reached = None
            rows = np.flatnonzero(unused)
            first = tuple(place(row).line or 0 for row in rows[:LISTED_LINES].tolist())
            summaries.append(summary._replace(lines_unused=len(rows), first_unused=first))
            table.keys.reached = None
        for held in (self.columns, self._values, self._read):
            held.clear()
        return TableSummaries(summaries)

    def _unused_lines(
        self,
        table: TableColumns,
        lines: GridLines,
        sets: Sequence[Relation],
        asked: Callable[[Relation, int], Ints],
    ) -> Bools:
        """Of a grid. No domain over it selects a blank line, so one that is lost gets a warning."""
        reached, size = lines.keys.reached, lines.keys.size
        unused = np.zeros(size, bool) if reached is None else ~reached[:-1]
        unused[lines.of_entry[~table.unused()]] = False
        is_blank = np.bincount(lines.of_entry, minlength=size) == 0
        if len(blank := np.flatnonzero(unused & is_blank)) and lines.keys.arity:
            keys = [column[blank] for column in lines.keys.columns]
            is_asked = [np.isin(key, asked(table.keys, at)) for at, key in enumerate(keys)]
            if len(keys) > 1:  # the grid's own lines may have asked for each key, but not together
                is_asked += [_held([key], [s for s in sets if s is not table.keys]) for key in keys]
            others = [other for other in (*sets, table.keys) if other is not lines.keys]
            unused[blank] = ~(np.logical_and.reduce(is_asked) | _held(keys, others))
            for row in (lost := blank[unused[blank]])[:1].tolist():
                key = ", ".join(shown(self._members.member(c[row])) for c in lines.keys.columns)
                warn(
                    f"the line for {key} has only blank cells, so it gives {table.name} no entry "
                    f"and is never used{more(len(lost))}",
                    lines.place(row),
                    "write 0 in one of its cells to keep it, or delete the line",
                )
        return unused


def _held(keys: Sequence[Ints], sets: Sequence[Relation]) -> Bools:
    """Whether each key stands in some set's members, alone or as a part of them."""
    held = np.zeros(len(keys[0]), bool)
    for other in sets:
        for at in range(other.arity - len(keys) + 1):
            part = [other.members_at(at)] if len(keys) == 1 else other.columns[at : at + len(keys)]
            held |= Relation(list(part)).find(keys, len(held)) >= 0
    return held
