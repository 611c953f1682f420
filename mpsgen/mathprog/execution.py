"""Carry out the statements that may stand on either side of `solve`."""

from collections.abc import Iterable
from functools import partial
from typing import Protocol

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import (
    OnDemandParameterValues,
    OnDemandSetValues,
    OnDemandVariableValues,
)
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import is_text
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import RowValues
from mpsgen.errors import MpsgenError, Place
from mpsgen.mathprog import csv_tables
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.actions import Actions
from mpsgen.mathprog.transcript import Target, Transcript
from mpsgen.naming import quoted
from mpsgen.program import symbols as sym
from mpsgen.program.source import Source, Span

_ONE_KEY = Relation([], 1)


def _always(place: Place, _: int) -> Place:
    return place


class TableReader(Protocol):
    def __call__(self, table: str, file: str, named_at: Span, written: str | None) -> Source:
        """The text for a `table` statement. `written` is what the model itself put in `file`."""


def declare_values(ev: Evaluator, symbols: Iterable[sym.Symbol]) -> None:
    for symbol in symbols:
        match symbol:
            case sym.OnDemandSet():
                ev.context.declare(OnDemandSetValues(symbol))
            case sym.OnDemandParameter():
                ev.context.declare(OnDemandParameterValues(symbol))
            case sym.OnDemandVariable():
                ev.context.declare(OnDemandVariableValues(symbol))
            case _:
                ev.context.declare(RowValues(symbol))


class Execution:
    def __init__(self, ev: Evaluator, read_table: TableReader, transcript: Transcript) -> None:
        self.ev, self.transcript = ev, transcript
        self._table_source = read_table

    def carry_out(self, statement: st.Statement) -> None:
        match statement:
            case st.Declare():
                pass  # its entries are worked out when they are used
            case st.TableIn():
                self._read_table(statement)
            case st.TableOut(name, arguments, domain, columns):
                file, named_at = csv_tables.file_of(self.ev, name, arguments)
                with self.ev.context.building("table", name.text):
                    text = csv_tables.written(
                        self.ev, columns, domains.expand(self.ev, domain, Frame())
                    )
                self.transcript.write(Target(file, named_at, starts_afresh=True), text)
            case _:
                assert isinstance(statement, st.Action)
                for target, text in Actions(self.ev).printed(statement):
                    self.transcript.write(target, text)

    def give_suffix(self, symbol: sym.Symbol, keys: Relation, values: Floats) -> None:
        parameter = self.ev.values_of(symbol, OnDemandParameterValues)
        parameter.store(keys, values, partial(_always, parameter.place), checked=True)

    def _read_table(self, statement: st.TableIn) -> None:
        ev, (name, arguments, control, fields, columns) = self.ev, statement
        file, named_at = csv_tables.file_of(ev, name, arguments)
        source = self._table_source(name.text, file, named_at, self.transcript.text_of(file))
        table = csv_tables.CsvFile(source)
        keys = Relation([table.column(field, ev.members) for field in fields])
        key_place = partial(table.place, fields[0].text)
        if control is not None:
            if len(repeats := keys.repeats()[0]):
                label = ev.context.label(control.name, keys, record := int(repeats[0]))
                message = f"{label} is given twice"
                raise MpsgenError(message, key_place(record), "keep one of the two")
            owners = np.zeros(keys.size, np.int64)
            ev.values_of(control, OnDemandSetValues).store(_ONE_KEY, owners, keys, key_place)
        for parameter, field in columns:
            atoms, place = table.column(field, ev.members), partial(table.place, field.text)
            if not parameter.symbolic and (bad := is_text(atoms)).any():
                text = quoted(ev.members.member(atoms[bad.argmax()]))
                hint = f"write a number with no quotes, or declare {parameter.name} symbolic"
                message = f"{parameter.name} takes numbers, and this is the text {text}"
                raise MpsgenError(message, place(int(bad.argmax())), hint)
            values = atoms if parameter.symbolic else ev.as_numbers(atoms)
            ev.values_of(parameter, OnDemandParameterValues).store(keys, values, place)
