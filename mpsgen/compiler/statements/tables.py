"""`table`: a set of key tuples, and a parameter for each other column."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from mpsgen.compiler.context import Context
from mpsgen.compiler.declarations import Declaration, Parameter
from mpsgen.compiler.relational.members import BLANK, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.scope import Offer
from mpsgen.compiler.syntax import statements as st
from mpsgen.errors import MpsgenError, did_you_mean, more
from mpsgen.tables.table import Table, TableRequest

TableLoader = Callable[[st.TableStatement, TableRequest], Table]


def declare_table(context: Context, statement: st.TableStatement, load: TableLoader) -> None:
    place = statement.name.place
    key_headers = tuple(key.header.text for key in statement.keys)
    labels = tuple(key.name.text for key in statement.keys)
    request = TableRequest(
        statement.name.text,
        key_headers,
        place,
        columns=tuple(column.header.text for column in statement.columns or ()),
        grid=statement.grid is not None,
        sheet=statement.sheet.text if statement.sheet else None,
        encoding=statement.encoding.text if statement.encoding else None,
    )
    table = load(statement, request)
    keys = Relation([context.members.of_cells(cells) for cells in table.keys])
    declared = Declaration(statement.name.text, place, labels, labels)
    declared.keys = keys
    _refuse_repeated_keys(context, declared, table)
    for position in filter(keys.has_text, range(keys.arity)):
        context.lookups.note_key_column(keys.columns[position], table.place)
        context.lookups.warn_of_twins(
            table.keys[position].texts, keys.columns[position], table.place
        )
    context.scope.declare(statement.name, declared)

    def parameter(position: int, word: st.Word | None = None) -> Parameter:
        name = word.text if word else table.headers[position]
        where = word.place if word else place
        column = Parameter(name, where, labels, labels)
        column.keys, column.default = keys, statement.default
        _fill(context, column, table, position)
        return column

    if statement.grid is not None:
        context.scope.declare(statement.grid, parameter(0, statement.grid))
    elif statement.columns is None:
        context.scope.offers.append(Offer(declared, table.headers, table.find, cache(parameter)))
    else:
        listed = {header.text for _, header in statement.columns}
        context.scope.unlisted |= dict.fromkeys(
            (h for h in table.headers if h not in listed), declared
        )
    for name, header in statement.columns or ():
        if (found := table.find(header.text)) is None:
            others = ", ".join(table.headers) or "none"
            hint = did_you_mean(header.text, table.headers, f"beside its keys it has: {others}")
            message = f'{declared.name} has no column "{header.text}"'
            raise header.error(message, hint)
        context.scope.declare(name, parameter(found, name))


def _fill(context: Context, parameter: Parameter, table: Table, position: int) -> None:
    cells = table.column(position)
    parameter.numbers = cells.numbers
    parameter.cell_place = partial(table.place, position=position)
    if cells.text_codes is not None and len(cells.texts):
        parameter.atoms = context.members.of_cells(cells)
        context.lookups.note_key_column(parameter.atoms, parameter.cell_place)
    blank = np.isnan(cells.numbers) if parameter.atoms is None else parameter.atoms == BLANK
    parameter.blank = blank if blank.any() else None


def _refuse_repeated_keys(context: Context, declared: Declaration, table: Table) -> None:
    keys = declared.keys
    index = keys.index()
    if np.count_nonzero(index.first_entries >= 0) == keys.size:
        return
    firsts = index.first_entries[index.groups]
    repeats = np.flatnonzero(firsts != np.arange(keys.size))
    first, again = table.place(int(firsts[repeats[0]])), table.place(int(repeats[0]))
    key = ", ".join(map(shown, context.key(keys, int(repeats[0]))))
    where = f"lines {first.line} and {again.line}" if first.line != again.line else f"{first}"
    raise MpsgenError(
        f"{declared.name} has the key {key} twice, on {where}{more(len(repeats))}",
        again,
        "remove one of them, or add the column that tells them apart to the table's keys",
    )
