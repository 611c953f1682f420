"""`table`: a set of key tuples, and a parameter for each other column that the model names."""

from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from mpsgen.compiler.evaluation.values import Declaration, Parameter
from mpsgen.compiler.observing.table_use import TableColumns
from mpsgen.compiler.relational.members import BLANK, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.context import Context
from mpsgen.errors import MpsgenError, Place, did_you_mean, more
from mpsgen.model import Cells
from mpsgen.program import statements as st
from mpsgen.program.scope import Offer, Scope
from mpsgen.tables import Table, TableRequest

TableLoader = Callable[[st.TableStatement, TableRequest], Table]


class DeclaredTable:
    """Its header gives names at once. Its cells are read when all uses of those are known."""

    def __init__(self, scope: Scope, statement: st.TableStatement, load: TableLoader) -> None:
        self.name, place = statement.name, statement.name.place
        self._is_grid = statement.grid is not None
        request = TableRequest(
            self.name.text,
            tuple(key.header.text for key in statement.keys),
            place,
            columns=tuple(column.header.text for column in statement.columns or ()),
            grid=self._is_grid,
            sheet=statement.sheet.text if statement.sheet else None,
            encoding=statement.encoding.text if statement.encoding else None,
        )
        self._table = table = load(statement, request)
        labels = tuple(key.name.text for key in statement.keys)
        self._declared = declared = Declaration(self.name.text, place, labels, labels or ("",))
        self._default = statement.default
        self._parameters: dict[tuple[int, st.Word | None], Parameter] = {}
        scope.declare(self.name, declared)
        if statement.grid is not None:
            scope.declare(statement.grid, self._parameter(0, statement.grid))
        elif statement.columns is None:
            scope.offers.append(Offer(declared, table.headers, table.find, self._parameter))
        else:
            listed = set(request.columns)
            scope.unlisted |= dict.fromkeys((h for h in table.headers if h not in listed), declared)
        for name, header in statement.columns or ():
            if (found := table.find(header.text)) is None:
                others = ", ".join(table.titles)
                hint = did_you_mean(header.text, table.titles, f"its headers are: {others}")
                raise header.error(f'{declared.name} has no column "{header.text}"', hint)
            scope.declare(name, self._parameter(found, name))

    def _parameter(self, position: int, word: st.Word | None = None) -> Parameter:
        if (position, word) not in self._parameters:
            name = word.text if word else self._table.headers[position]
            labels = self._declared.labels[: -1 if self._is_grid and position else None]
            column = Parameter(name, (word or self.name).place, labels, labels)
            column.default = self._default
            self._parameters[position, word] = column
        return self._parameters[position, word]

    def read(self, context: Context, named: Collection[str]) -> None:
        """`named` are the texts that the model writes in quotes."""
        entries = self._table.read(sorted({position for position, _ in self._parameters}), named)
        place = partial(entries.place, position=None)
        keys = self._declared.keys = Relation(list(map(context.members.of_cells, entries.keys)))
        self._refuse_repeated(context, keys, place)
        for position in filter(keys.has_text, range(keys.arity)):
            context.lookups.note_key_column(keys.columns[position], place)
            context.lookups.warn_of_twins(
                entries.keys[position].texts, keys.columns[position], place
            )
        table = TableColumns(self.name.text, keys, place, self._default is not None)
        context.lookups.tables.add(entries.summary, table, entries.lines)
        line_keys = keys
        if self._is_grid and len(entries.columns) > 1:
            atoms = list(map(context.members.of_cells, entries.line_keys))
            line_keys = Relation(atoms, entries.summary.lines_read)
            self._refuse_repeated(context, line_keys, partial(entries.place, position=1))
        for (position, _), parameter in self._parameters.items():
            parameter.keys = line_keys if position else keys
            parameter.cell_place = partial(entries.place, position=position)
            _fill(context, parameter, entries.columns[position])

    def _refuse_repeated(
        self, context: Context, keys: Relation, place: Callable[[int], Place]
    ) -> None:
        index = keys.index()
        if np.count_nonzero(index.first_entries >= 0) == keys.size:
            return
        firsts = index.first_entries[index.groups]
        repeats = np.flatnonzero(firsts != np.arange(keys.size))
        first, again = place(int(firsts[repeats[0]])), place(int(repeats[0]))
        key = ", ".join(map(shown, context.key(keys, int(repeats[0]))))
        where = f"lines {first.line} and {again.line}" if first.line != again.line else f"{first}"
        raise MpsgenError(
            f"{self.name.text} has the key {key} twice, on {where}{more(len(repeats))}",
            again,
            "remove one of them, or add the column that tells them apart to the table's keys",
        )


def _fill(context: Context, parameter: Parameter, cells: Cells) -> None:
    parameter.numbers = cells.numbers
    if cells.text_codes is not None and len(cells.texts):
        assert parameter.cell_place is not None
        parameter.atoms = context.members.of_cells(cells)
        context.lookups.note_key_column(parameter.atoms, parameter.cell_place)
    blank = np.isnan(cells.numbers) if parameter.atoms is None else parameter.atoms == BLANK
    parameter.blank = blank if blank.any() else None
