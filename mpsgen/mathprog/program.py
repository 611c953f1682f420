"""A MathProg model as a `Program`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues
from mpsgen.compiler.outside import ModelNames
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.instance import Instance
from mpsgen.compiler.statements.edits import NewValues
from mpsgen.deck.bases import is_data, whole_file
from mpsgen.deck.program import DeckProgram
from mpsgen.errors import MpsgenError, MpsgenWarning, Place, collecting_warnings, warn
from mpsgen.files import note_input, plain_text
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.checking import CheckedModel, check_model
from mpsgen.mathprog.compilation import compile_model, data_run, read_tables
from mpsgen.mathprog.data import Data, Shape
from mpsgen.mathprog.declarations import Goal, Names
from mpsgen.mathprog.hints import MATHPROG
from mpsgen.mathprog.vocabulary import VOCABULARY
from mpsgen.model import Model
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym
from mpsgen.program.checking.scenarios import require_name
from mpsgen.program.data_files import DataFiles, Memory
from mpsgen.program.draft import Draft
from mpsgen.program.guards import guarded
from mpsgen.program.program import Binding, PathLike, Program
from mpsgen.program.scope import Scope
from mpsgen.program.source import MOST_ERRORS, Source, Span
from mpsgen.program.statements import Word
from mpsgen.progress import stage

DataPaths = PathLike | Sequence[PathLike] | None
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15")
"""How the workbooks and Parquet files begin that a deck's table would take."""


class MathProgProgram(Program):
    def __init__(
        self,
        path: PathLike | None,
        *,
        text: str | None = None,
        data: DataPaths = None,
        tables: Mapping[str, object] | None = None,
        limits: Limits = DEFAULT_LIMITS,
        files: DataFiles | None = None,
        most_errors: int = MOST_ERRORS,
    ) -> None:
        """`tables` may also name those of a deck of changes, which are left to that."""
        self.file = "<text>" if path is None else os.fspath(path)
        self._files, self._most_errors = files or DataFiles(limits), most_errors
        content = self._files.content(self.file) if text is None else text.encode(errors="replace")
        self._text = _source(content, self.file).text
        self._data = _listed(data)
        self._check()
        self._tables = self._own_tables(tables) if tables else {}

    def _check(self) -> None:
        self._memory = Memory()
        with stage("parsing", self.file), collecting_warnings() as warnings:
            source = Source(self._text, self.file, MATHPROG, self._most_errors)
            self._checked = check_model(source, self._files.limits.depth)
        self._warnings: list[MpsgenWarning] = warnings

    @property
    def input_tables(self) -> list[str]:
        self._checked.faults.raise_any()
        return [statement.name.text for statement in self._table_statements()]

    def _table_statements(self) -> list[st.TableIn]:
        statements = [*self._checked.above.statements, *self._checked.below.statements]
        return [each for each in statements if isinstance(each, st.TableIn)]

    def require_tables(self, names: Iterable[str]) -> None:
        for name in names:
            require_name("model", "input table", name, self.input_tables, Place(self.file))

    def _own_tables(self, tables: Mapping[str, object]) -> dict[str, str]:
        """The file that replaces each of its input tables' own."""
        files = {}
        for name in filter(tables.__contains__, self.input_tables):
            if not isinstance(file := tables[name], str | os.PathLike):
                message = f"only a CSV file can replace {name}, as this is a MathProg model"
                hint = "save the data, as with to_csv(path, index=False), and give the path"
                raise MpsgenError(message, Place(self.file), hint)
            files[name] = os.fspath(file)
        return files

    def _scope(self) -> Scope:
        self._checked.faults.raise_any()
        return self._checked.names

    def draft(self) -> Draft:
        for warning in self._warnings:
            warn(warning.message, warning.place, warning.hint)
        names, source, above, _, data_start, faults = self._checked
        wants_data = any(
            isinstance(symbol, sym.OnDemandSet | sym.OnDemandParameter) and symbol.formula is None
            for symbol in names.declared.values()
        )
        reads_tables = any(isinstance(each, st.TableIn) for each in above.statements)
        lacks_data = wants_data and not (self._data or data_start is not None or reads_tables)
        return Draft(VOCABULARY, [source], [names], faults.errors, lacks_data=lacks_data)

    def names_in_data(self) -> list[tuple[str, Place]]:
        """Where its own data section and its data files name its sets and parameters."""
        names, source, start = self._checked.names, self._checked.source, self._checked.data_start
        sections = [] if start is None else [(source, start)]
        sections += [(_source(self._files.content(path), path), 0) for path in self._data]
        found: list[tuple[str, Place]] = []
        for section, start in sections:
            data = Data({name: _shape(names, name) for name in names.declared}, Members())
            data.on_name = lambda name, place: found.append((name, place))
            data.read(section, start)
        return found

    def bind_without_output(self) -> Model | None:
        """Run no `display`, `printf` or output table. None if it may read a file that it writes."""
        self._checked.faults.raise_any()
        statements = self._checked.above.statements
        reading = [at for at, each in enumerate(statements) if isinstance(each, st.TableIn)]
        if any(map(st.writes_a_file, statements[: max(reading, default=0)])):
            return None
        above = self._checked.above._replace(statements=st.without_output(statements))
        bound = self.as_base(Binding())._replace(checked=self._checked._replace(above=above))
        return bound.compiled_model(())

    def _bind(self, binding: Binding) -> Model:
        if binding.changes or binding.entries:
            return self._memory.recall("changes", None, self._with_changes)._bind(binding)
        if binding.scenario:
            message = "--scenario applies to a deck, and this is a MathProg model"
            raise MpsgenError(message, Place(self.file), "leave it out")
        self.require_tables(binding.tables)
        return self.as_base(binding).compiled_model(())

    def _with_changes(self) -> DeckProgram:
        return DeckProgram(None, base=self, limits=self._files.limits)

    @cached_property
    def outside_names(self) -> ModelNames:
        self._checked.faults.raise_any()
        declared = [
            each.declared
            for each in self._checked.above.statements
            if isinstance(each, st.Declare | st.Constrain | st.Optimise)
        ]
        names = ModelNames(filter(is_data, declared), whole_file(self.file))
        for symbol in declared:
            if isinstance(symbol, Goal) and not symbol.arity:
                names.add(sym.Objective, symbol.name, place=symbol.place)
            elif isinstance(symbol, sym.Variable | sym.Row):
                kind = sym.Row if isinstance(symbol, sym.Row) else sym.Variable
                added = names.add(kind, symbol.name, symbol.subscripts, symbol.labels, symbol.place)
                added.default = 0.0 if kind is sym.Variable else None  # an entry that no row uses
        return names

    def as_base(self, binding: Binding) -> "_Bound":
        note_input(self._files.located(self.file))
        paths = _listed(binding.data) or list(map(self._files.located, self._data))
        contents = [(path, self._files.content(path)) for path in paths]
        for warning in self._warnings:
            warn(warning.message, warning.place, warning.hint)
        self._checked.faults.raise_any()
        data = self._memory.recall(tuple(paths), contents, partial(self._read_data, contents))
        swaps = {name: self._files.located(file) for name, file in self._tables.items()}
        swaps |= self._own_tables(binding.tables)
        tables = _TableFiles(self._files.carrying(self._files.carried), self.file, swaps)
        if swaps:  # both files are inputs, whichever this run reads
            for path in [*swaps.values(), *self._named_files().values()]:
                note_input(path)
        return _Bound(self, self._checked, data, binding.params, tables, self._files.limits)

    def _read_data(self, contents: Sequence[tuple[str, bytes]]) -> Data:
        names, source, start = self._checked.names, self._checked.source, self._checked.data_start
        data = Data({name: _shape(names, name) for name in names.declared}, Members())
        sections = [(_source(content, path), 0) for path, content in contents]
        if start is not None and sections:  # as in glpsol
            message = "this data section is ignored, since data files are given"
            warn(message, source.place(start), "to use both, move it to a file of its own")
        elif start is not None:
            sections = [(source, start)]
        for section, start in sections:
            with (
                stage("loading", section.file),
                guarded(Word("the data").within(section, start, start)),
            ):
                data.read(section, start)
        return data

    def _named_files(self) -> dict[str, str]:
        """Each input table's own file, if that exists and its name is not computed."""
        paths, tables = {}, _TableFiles(self._files, self.file, {})
        for statement in self._table_statements():
            match statement:
                case st.TableIn(arguments=[*_, ex.Literal(value=str(file)) as named]):
                    with suppress(MpsgenError):
                        paths[statement.name.text] = tables.path(file, named)
        return paths

    def _data_files(self) -> dict[str, bytes]:
        """A table whose file's name is computed is left for each `bind` to read."""
        named = self._named_files()
        for name in self._tables.keys() & named.keys():
            note_input(named.pop(name))
        given = map(self._files.located, [*self._data, *self._tables.values()])
        return {path: self._files.content(path) for path in [*given, *named.values()]}

    def __getstate__(self) -> dict[str, Any]:
        names = ("file", "_text", "_data", "_tables", "_most_errors")
        kept = {name: vars(self)[name] for name in names}
        return kept | {"_files": self._files.carrying(self._data_files())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._check()


class _Bound(NamedTuple):
    """The model with its data, to be compiled with some changes to that data."""

    program: MathProgProgram
    checked: CheckedModel
    given: Data
    params: Mapping[str, object]
    tables: "_TableFiles"
    limits: Limits

    @property
    def names(self) -> ModelNames:
        return self.program.outside_names

    def data(self, changes: Sequence[NewValues]) -> Context:
        ev = data_run(self.checked, self.given, self.params, changes, self.limits)
        with collecting_warnings():  # the real run gives them
            read_tables(ev, self.checked, self.tables)
        return ev.context

    def compiled_model(self, changes: Sequence[NewValues]) -> Model:
        ev = data_run(self.checked, self.given, self.params, changes, self.limits)
        model = compile_model(ev, self.checked, self.tables)
        for change in changes:  # one that the model does not use must still fit its declaration
            if change.symbol in ev.context.values:
                ev.values_of(change.symbol, OnDemandParameterValues).ready(ev)
        return model

    def compiled(self, changes: Sequence[NewValues]) -> tuple[Model, Context]:
        model = self.compiled_model(changes)
        assert isinstance(model.instance, Instance)
        return model, model.instance.new_run()


class _TableFiles:
    def __init__(self, files: DataFiles, model_file: str, swaps: Mapping[str, str]) -> None:
        self._files, self._folder, self._swaps = files, Path(model_file).parent, swaps

    def path(self, file: str, named_at: Span) -> str:
        """From the working folder, as glpsol has it, or else from the model's."""
        relative = Path(file.replace("\\", "/"))
        for candidate in map(self._files.located, [relative, self._folder / relative]):
            if self._files.exists(candidate):
                return candidate
        hint = "a table's path starts from the working folder, or else from the model's"
        raise named_at.error(f"there is no file {file}", hint)

    def __call__(self, table: str, file: str, named_at: Span, written: str | None) -> Source:
        if table not in self._swaps and written is not None:
            return Source(written, file, MATHPROG)
        path = self._swaps[table] if table in self._swaps else self.path(file, named_at)
        if (content := self._files.content(path)).startswith(_NOT_TEXT):
            message = f"this is no CSV file, and the table {table} reads only those"
            raise MpsgenError(message, Place(path), "save it as CSV")
        return _source(content, path)


def _source(content: bytes, file: str) -> Source:
    return Source(plain_text(content, file).decode(), file, MATHPROG)


def _listed(data: DataPaths) -> list[str]:
    paths: Sequence[PathLike] = [data] if isinstance(data, str | os.PathLike) else data or []
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (never raises)
            hint = "name each data file, as in --data base.dat --data more.dat"
            message = "this is a folder, and a MathProg model takes data files"
            raise MpsgenError(message, Place(os.fspath(path)), hint)
    return [os.fspath(path) for path in paths]


def _shape(names: Names, name: str) -> Shape:
    symbol, computed = names.declared[name], name in names.computed
    if isinstance(symbol, sym.OnDemandSet):
        return Shape("set", symbol.arity, symbol.dimen, computed=computed)
    if isinstance(symbol, sym.OnDemandParameter):
        return Shape("param", symbol.arity, 1, symbol.symbolic, computed, bool(symbol.formula))
    return Shape(symbol.kind, symbol.arity)
