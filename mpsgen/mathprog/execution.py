"""Carry out the statements that may stand on either side of `solve`."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import LazyParameter, SetArray
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import is_text
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError, Place
from mpsgen.mathprog import csv_tables, typed
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.actions import Actions
from mpsgen.mathprog.data import Data
from mpsgen.mathprog.hints import MATHPROG
from mpsgen.mathprog.sources import Sources
from mpsgen.mathprog.symbols import quoted
from mpsgen.mathprog.transcript import Target, Transcript
from mpsgen.program.source import Source
from mpsgen.program.statements import Word

_ONE_KEY = Relation([], 1)


def _always(place: Place, _: int) -> Place:
    return place


class Execution:
    def __init__(
        self, ev: Evaluator, sources: Sources, data: Data, settings: Mapping[str, float | str]
    ) -> None:
        self.ev = ev
        self.source, self._sources = sources.model, sources
        self._data = data
        self._settings = settings
        self.transcript = Transcript()
        self._filled: set[tuple[int, SetArray | LazyParameter]] = set()
        """What each table has filled. One below `solve` runs again for every plan."""

    def carry_out(self, statement: st.Statement) -> None:
        match statement:
            case st.Declare(name, SetArray() as declared):
                if given := self._data.sets.get(name.text):
                    declared.store(self.ev, *given)
            case st.Declare(name, LazyParameter() as declared):
                self._give_data(name, declared)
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

    def _give_data(self, name: Word, parameter: LazyParameter) -> None:
        if name.text in self._settings:
            parameter.formula = typed.literal(self._settings[name.text], name)
        elif given := self._data.params.get(name.text):
            parameter.default = given.default
            parameter.store(self.ev, given.keys, given.values, given.place)

    def give_suffix(self, parameter: LazyParameter, keys: Relation, values: Floats) -> None:
        parameter.store(self.ev, keys, values, partial(_always, parameter.place), checked=True)

    def _read_table(self, statement: st.TableIn) -> None:
        ev, (name, arguments, control, fields, columns) = self.ev, statement
        file, named_at = csv_tables.file_of(ev, name, arguments)
        own = self.transcript.text_of(file)
        source = self._sources.table(file, named_at) if own is None else Source(own, file, MATHPROG)
        table = csv_tables.CsvFile(source)
        keys = Relation([table.column(field, ev.members) for field in fields])
        key_place = partial(table.place, fields[0].text)
        if control is not None and (name.start, control) not in self._filled:
            firsts = keys.index().first_entries[keys.index().groups]
            if (repeats := firsts != np.arange(keys.size)).any():
                label = ev.context.label(control.name, keys, record := int(repeats.argmax()))
                raise MpsgenError(
                    f"{label} is given twice", key_place(record), "keep one of the two"
                )
            owners = np.zeros(keys.size, np.int64)
            control.store(ev, _ONE_KEY, owners, keys, key_place)
            self._filled.add((name.start, control))
        for parameter, field in columns:
            atoms, place = table.column(field, ev.members), partial(table.place, field.text)
            if not parameter.symbolic and (bad := is_text(atoms)).any():
                text = quoted(ev.members.member(atoms[bad.argmax()]))
                hint = f"write a number with no quotes, or declare {parameter.name} symbolic"
                message = f"{parameter.name} takes numbers, and this is the text {text}"
                raise MpsgenError(message, place(int(bad.argmax())), hint)
            if (name.start, parameter) not in self._filled:
                parameter.store(
                    ev, keys, atoms if parameter.symbolic else ev.as_numbers(atoms), place
                )
                self._filled.add((name.start, parameter))
