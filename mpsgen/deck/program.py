"""A deck as a `Program`."""

import os
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from textwrap import dedent
from typing import Any

from mpsgen.compiler.compilation import DeckRun
from mpsgen.deck.hints import DECK
from mpsgen.deck.parser import parse
from mpsgen.deck.table_sources import TableSources, existing, path_of, require_folder, swapped
from mpsgen.errors import MpsgenError, Place, collecting_warnings
from mpsgen.files import note_input, plain_text
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model
from mpsgen.program import statements as st
from mpsgen.program.checking.deck import CheckedDeck, check_deck
from mpsgen.program.checking.scenarios import Scenarios, require_name
from mpsgen.program.checking.tables import TableSymbols
from mpsgen.program.data_files import DataFiles, Memory
from mpsgen.program.guards import guarded
from mpsgen.program.program import Binding, PathLike, Program
from mpsgen.program.scope import Scope
from mpsgen.program.source import Source
from mpsgen.progress import stage
from mpsgen.tables import Entries, Table

_Opened = Mapping[str, Table | MpsgenError]


class DeckProgram(Program):
    """What a name means can depend on a table's header, so a deck is checked once for each set of
    headers that it meets."""

    def __init__(
        self,
        path: PathLike | None,
        *,
        text: str | None = None,
        data: PathLike | None = None,
        tables: Mapping[str, object] | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        self.file = "<text>" if path is None else os.fspath(path)
        self._folder, self._tables = require_folder(data), dict(tables or {})
        self._files = DataFiles(limits)
        self._sources: dict[str, Source] = {}
        if text is not None:
            content = dedent(text.replace("\r\n", "\n")).encode(errors="replace")
            self._sources[self.file] = _source(content, self.file)
        self._read_text()

    def _read_text(self) -> None:
        self._memory, self._lock = Memory(), threading.Lock()
        self._unchecked: list[st.Statement] | None = None
        statements = self._unchecked = self._fresh_tree()
        self._is_whole = st.is_whole(statements)
        self._outline = Scenarios(statements)
        self._table_statements = [s for s in statements if isinstance(s, st.TableStatement)]
        self._require_tables(self._tables)

    def _fresh_tree(self) -> list[st.Statement]:
        with self._lock:
            statements, self._unchecked = self._unchecked, None
        if statements is not None:
            return statements
        with stage("parsing", self.file):
            return parse(self._source(self.file), self._included, self._files.limits.depth)

    def _source(self, file: str) -> Source:
        if file not in self._sources:
            self._sources[file] = _source(self._files.content(self._files.located(file)), file)
        return self._sources[file]

    def _included(self, written: st.Word) -> Source:
        path = Path(written.source.file).parent / path_of(written)
        if str(path) not in self._sources:
            hint = "the path is relative to the file that includes it"
            existing(self._files, written, [path], hint)
        return self._source(str(path))

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(self._outline.by_name)

    def _scope(self) -> Scope:
        """The headers of files are read only to make a list of errors complete."""
        sources = self._table_sources(Binding())
        sources.protect(self._table_statements, self._outline.by_name.values())
        with collecting_warnings():  # `bind` gives them
            own = [s for s in self._table_statements if s.cells and s.name.text not in self._tables]
            deck = self._checked(_opened(sources, own))
            if deck.faults.errors:
                opened = _opened(sources, self._table_statements)
                readable = {
                    name: table for name, table in opened.items() if isinstance(table, Table)
                }
                self._checked(readable | _opened(sources, own)).faults.raise_any()
        return deck.scope

    def _checked(self, opened: _Opened) -> CheckedDeck:
        def check() -> CheckedDeck:
            return check_deck(self._fresh_tree(), opened)

        tables = {name: table for name, table in opened.items() if isinstance(table, Table)}
        if len(tables) < len(opened):
            return check()
        headers = tuple((name, *table.titles, *table.headers) for name, table in tables.items())
        return self._memory.recall(headers, None, check)

    def _bind(self, binding: Binding) -> Model:
        self._require_known(binding)
        for file in self._sources:
            note_input(self._files.located(file))
        sources = self._table_sources(binding)
        scenario = self._outline.by_name.get(binding.scenario or "")
        sources.protect(self._table_statements, self._outline.by_name.values())
        opened = _opened(sources, [swapped(table, scenario) for table in self._table_statements])
        deck = self._checked(opened)
        deck.faults.raise_any()
        run = DeckRun(deck, self._source(self.file), binding, self._files.limits)
        return run.model(partial(_entries, sources, opened, deck.texts))

    def _require_known(self, binding: Binding) -> None:
        self._require_tables(binding.tables)
        if not self._is_whole:
            return
        place = Place(self.file)
        if binding.scenario is not None:
            require_name("deck", "scenario", binding.scenario, self.scenarios, place)
        for name in binding.params:
            require_name("deck", "scalar parameter", name, self._outline.scalars, place, " to set")

    def _require_tables(self, names: Mapping[str, object]) -> None:
        if self._is_whole:
            for name in names:
                require_name("deck", "table", name, self._outline.tables, Place(self.file))

    def _table_sources(self, binding: Binding) -> TableSources:
        data = binding.data
        if not isinstance(data, str | os.PathLike | None):
            data = data[-1] if data else None  # as with any flag given twice
        folder = require_folder(data)
        tables = {
            name: self._files.located(given) if isinstance(given, str | os.PathLike) else given
            for name, given in self._tables.items()
        }
        folder = self._folder if folder is None else self._files.from_here(folder)
        return TableSources(self._files, self._memory, folder, tables | dict(binding.tables))

    def _data_files(self) -> dict[str, bytes]:
        """Those of every scenario. One that is missing fails only a `bind` that needs it."""
        sources, contents = self._table_sources(Binding()), {}
        for scenario in [None, *self._outline.by_name.values()]:
            for table in self._table_statements:
                with suppress(MpsgenError):
                    if (file := sources.file_of(swapped(table, scenario))) is not None:
                        contents[file] = self._files.content(file)
        return contents

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: vars(self)[name] for name in ("file", "_folder", "_tables", "_sources")}
        return kept | {"_files": self._files.carrying(self._data_files())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._read_text()


def _source(content: bytes, file: str) -> Source:
    return Source(plain_text(content, file).decode(), file, DECK)


def _opened(
    sources: TableSources, statements: Sequence[st.TableStatement]
) -> dict[str, Table | MpsgenError]:
    opened: dict[str, Table | MpsgenError] = {}
    for statement in statements:
        name = statement.name
        if name.text not in opened:
            try:
                with stage("loading", name.text), guarded(name):
                    opened[name.text] = sources.open(statement)
            except MpsgenError as error:
                opened[name.text] = error
    return opened


def _entries(
    sources: TableSources, opened: _Opened, texts: frozenset[str], symbols: TableSymbols
) -> Entries:
    table = opened[symbols.keys.name]
    assert isinstance(table, Table)
    return sources.read(table, sorted({position for position, _ in symbols.columns}), texts)
