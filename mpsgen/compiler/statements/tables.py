"""`table`: a set of key tuples, and a parameter for each other column that the model names."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.observing.table_use import GridLines, TableColumns
from mpsgen.compiler.relational.members import BLANK, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ParameterValues, SymbolValues
from mpsgen.errors import MpsgenError, Place, more
from mpsgen.model import DATE, Cells
from mpsgen.program.checking.tables import TableSymbols
from mpsgen.tables import Entries


def read_table(context: Context, symbols: TableSymbols, entries: Entries) -> None:
    name, statement = symbols.keys.name, symbols.statement
    place = partial(entries.place, position=None)
    keys = Relation(list(map(context.members.of_cells, entries.keys)))
    context.declare(SymbolValues(symbols.keys)).keys = keys
    _refuse_repeated(context, name, keys, place)
    for position in filter(keys.has_text, range(keys.arity)):
        context.lookups.note_key_column(keys.columns[position], place)
        context.lookups.warn_of_twins(entries.keys[position].texts, keys.columns[position], place)
    table = TableColumns(
        name, keys, place, statement.default is not None, statement.grid is not None
    )
    line_keys, lines = keys, None
    if entries.lines is not None:
        atoms = list(map(context.members.of_cells, entries.line_keys))
        line_keys = Relation(atoms, entries.summary.lines_read)
        lines = GridLines(entries.lines, line_keys, entries.line_place)
        if len(entries.columns) > 1:
            _refuse_repeated(context, name, line_keys, partial(entries.place, position=1))
    context.lookups.tables.add(entries.summary, table, lines)
    for (position, _), symbol in symbols.columns.items():
        parameter = context.declare(ParameterValues(symbol))
        parameter.keys = line_keys if position else keys
        parameter.cell_place = partial(entries.place, position=position)
        _fill(context, parameter, entries.columns[position])
    if entries.aliases:
        context.members.add_aliases(entries.aliases)


def _refuse_repeated(
    context: Context, name: str, keys: Relation, place: Callable[[int], Place]
) -> None:
    repeats, firsts = keys.repeats()
    if not len(repeats):
        return
    first, again = place(int(firsts[0])), place(int(repeats[0]))
    key = ", ".join(map(shown, context.key(keys, int(repeats[0]))))
    where = f"lines {first.line} and {again.line}" if first.line != again.line else f"{first}"
    hint = "remove one of them, or add the column that tells them apart to the table's keys"
    if any(_may_be_clock_change(context, atoms[repeats]) for atoms in keys.columns):
        hint = (
            "if the clocks went back that night, state the table's time zone after the file's "
            f'name, such as `zone "Europe/Copenhagen"`\nif not, {hint}'
        )
    raise MpsgenError(
        f"{name} has the key {key} twice, on {where}{more(len(repeats))}", again, hint
    )


def _may_be_clock_change(context: Context, atoms: Ints) -> bool:
    """Whether the first is a local time at night, in a month when some country's clocks go back."""
    timestamps = context.members.timestamps(atoms[:1])
    if timestamps.kind != DATE:
        return False
    local = timestamps.local[0].item()
    return local.month in (3, 4, 9, 10, 11) and local.hour in (1, 2, 3, 23)


def _fill(context: Context, parameter: ParameterValues, cells: Cells) -> None:
    parameter.numbers = cells.numbers
    if cells.text_codes is not None and len(cells.texts):
        assert parameter.cell_place is not None
        parameter.atoms = context.members.of_cells(cells)
        context.lookups.note_key_column(parameter.atoms, parameter.cell_place)
    blank = np.isnan(cells.numbers) if parameter.atoms is None else parameter.atoms == BLANK
    parameter.blank = blank if blank.any() else None
