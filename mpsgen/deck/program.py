"""A deck as a `Program`. A deck of changes to a model of another kind is one too."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from textwrap import dedent
from typing import Any, NamedTuple

from mpsgen.compiler.compilation import BindRequest, compile_deck
from mpsgen.deck import words
from mpsgen.deck.bases import BaseProgram, whole_file
from mpsgen.deck.hints import DECK
from mpsgen.deck.only_changes import is_only_changes
from mpsgen.deck.outline import SETTING, Outline, chosen_statements
from mpsgen.deck.parser import lex, parse
from mpsgen.deck.table_sources import TableSources, existing, path_of, require_folder, swapped
from mpsgen.errors import MpsgenError, Place, collecting_warnings, warn
from mpsgen.files import note_input, plain_text
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model
from mpsgen.program import statements as st
from mpsgen.program.change_texts import Change, is_path
from mpsgen.program.checking.deck import CheckedDeck, check_deck
from mpsgen.program.checking.scenarios import require_name, require_scalar
from mpsgen.program.checking.tables import TableSymbols
from mpsgen.program.data_files import DataFiles, Memory
from mpsgen.program.draft import Draft, DraftTable, Vocabulary
from mpsgen.program.functions import AGGREGATES, FUNCTIONS
from mpsgen.program.guards import guarded
from mpsgen.program.program import Binding, PathLike, Program
from mpsgen.program.scope import Scope
from mpsgen.program.source import MOST_ERRORS, Source
from mpsgen.progress import stage
from mpsgen.tables import Entries, Table

_Opened = Mapping[str, Table | MpsgenError]
_VOCABULARY = Vocabulary(
    lex,
    words.STATEMENTS,
    sorted({*words.RESERVED, "by"}),
    words.OPTIONS,
    sorted({*FUNCTIONS, *AGGREGATES, "piecewise", "columns"}),
)


class _Text(NamedTuple):
    file: str
    text: str


class _Checked(NamedTuple):
    deck: CheckedDeck
    first_added: int
    changes: tuple[str, ...]


class DeckProgram(Program):
    """What a name means can depend on a table's header, a scenario's changes and the caller's. So
    a deck is checked once for each combination of them that it meets."""

    def __init__(
        self,
        path: PathLike | None,
        *,
        text: str | None = None,
        data: PathLike | None = None,
        tables: Mapping[str, object] | None = None,
        changes: Sequence[Change] = (),
        limits: Limits = DEFAULT_LIMITS,
        base: BaseProgram | None = None,
        files: DataFiles | None = None,
        most_errors: int = MOST_ERRORS,
    ) -> None:
        """With a `base`, the changes are all that it has."""
        self.file = base.file if base else "<text>" if path is None else os.fspath(path)
        self._base = base
        self._folder, self._tables = require_folder(data), dict(tables or {})
        self._files, self._most_errors = files or DataFiles(limits), most_errors
        self._included_texts: dict[str, str] = {}
        if base is not None:
            main = _Text(self.file, "")
        else:
            main = self._read(self.file) if text is None else _given(self.file, text)
        self._texts = (main, *map(self._change, changes))
        self._start()

    def _start(self) -> None:
        self._memory, self._lock = Memory(), threading.Lock()
        self._unchecked: dict[tuple[_Text, ...], list[list[st.Statement]]] = {}
        self._sources: dict[str, Source] = {}
        self._require_tables(self._outline(self._texts), self._tables)

    def _read(self, file: str) -> _Text:
        return _Text(file, plain_text(self._files.content(file), file).decode())

    def _change(self, change: Change) -> _Text:
        if is_path(change):
            found = self._read(os.fspath(self._files.from_here(Path(change))))
        else:
            found = _given("<change>", str(change).strip("\r\n"))
        if not any(line.partition("#")[0].strip() for line in found.text.split("\n")):
            message = "this change holds no statement, so the model stays as it is"
            warn(message, Place(found.file), "write a statement in it, or leave it out")
        return found

    def _included(self, written: st.Word) -> Source:
        path = Path(written.source.file).parent / path_of(written)
        if str(path) not in self._included_texts:
            hint = "the path is relative to the file that includes it"
            found = existing(self._files, written, [path], hint)
            self._included_texts[str(path)] = self._read(found).text
        return self._source(_Text(str(path), self._included_texts[str(path)]))

    def _source(self, text: _Text) -> Source:
        source = Source(text.text, text.file, DECK, self._most_errors)
        self._sources.setdefault(text.file, source)
        return source

    def _parsed(self, texts: tuple[_Text, ...]) -> list[list[st.Statement]]:
        with stage("parsing", self.file):
            sources = list(map(self._source, texts))
            return parse(sources, self._included, self._files.limits.depth)

    def _outline(self, texts: tuple[_Text, ...]) -> Outline:
        def outline() -> Outline:
            parsed = self._parsed(texts)
            with self._lock:  # the first check may as well use this tree
                self._unchecked = {texts: parsed}
            return Outline(parsed)

        return self._memory.recall(texts, None, outline)

    def _checked(
        self,
        texts: tuple[_Text, ...],
        scenario: str | None,
        opened: _Opened,
        params: Iterable[str] = (),
        lacks_base: bool = False,
    ) -> _Checked:
        is_based = self._base is not None or lacks_base
        set_names = frozenset(params if is_based and scenario else ())
        if not (is_based or self._outline(texts).has_changes(scenario)):
            scenario = None

        def check() -> _Checked:
            with self._lock:
                parsed = self._unchecked.pop(texts, None)
            statements, first_added, changes = chosen_statements(
                parsed or self._parsed(texts), scenario, is_based, set_names
            )
            outside = self._base.outside_names if self._base else None
            their_tables = self._base.input_tables if self._base else ()
            deck = check_deck(
                statements, opened, outside, their_tables, knows_all_names=not lacks_base
            )
            return _Checked(deck, first_added, changes)

        tables = {name: table for name, table in opened.items() if isinstance(table, Table)}
        if len(tables) < len(opened):
            return check()
        headers = tuple((name, *table.titles, *table.headers) for name, table in tables.items())
        return self._memory.recall((texts, scenario, headers, set_names, lacks_base), None, check)

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(self._outline(self._texts).scenarios.by_name)

    def _settings_of(self, scenario: str) -> list[str]:
        statement = self._outline(self._texts).scenarios.by_name[scenario]
        settings = [f"{name.text} = {value.quoted}" for name, value in statement.settings]
        return settings + [f"{swap.name.text} from {swap.file.text}" for swap in statement.swaps]

    def _scope(self) -> Scope:
        """The headers of files are read only to make a list of errors complete."""
        outline = self._outline(self._texts)
        sources = self._table_sources(Binding(), outline)
        sources.protect(outline.tables(None), outline.all_swaps)
        scopes = []
        for scenario in [None, *filter(outline.has_changes, self.scenarios)]:
            statements = outline.tables(scenario)
            own = [each for each in statements if each.cells and each.name.text not in self._tables]
            with collecting_warnings():  # `bind` gives them
                deck = self._checked(self._texts, scenario, _opened(sources, own)).deck
                if deck.faults.errors:
                    opened = _opened(sources, statements).items()
                    readable = {name: table for name, table in opened if isinstance(table, Table)}
                    again = self._checked(self._texts, scenario, readable | _opened(sources, own))
                    again.deck.faults.raise_any()
            scopes.append(deck.scope)
        return scopes[0]

    def draft(self, open_file: Callable[[str, st.TableStatement], Table | None]) -> Draft:
        """`open_file` gives a table for its header, or None to leave its columns unresolved."""
        outline = self._outline(self._texts)
        sources = self._table_sources(Binding(), outline)
        is_changes = is_only_changes(list(self._sources.values()))
        scopes, errors, tables = [], [], []
        for scenario in [None, *filter(outline.has_changes, self.scenarios)]:
            files: dict[str, str | None] = {}
            opened: dict[str, Table] = {}
            for statement in outline.tables(scenario):
                name = statement.name.text
                if name in files:
                    continue
                try:
                    files[name] = file = sources.file_of(statement)
                    if file is None and statement.cells:
                        opened[name] = sources.open(statement)
                    elif file is not None and (table := open_file(file, statement)) is not None:
                        opened[name] = table
                except MpsgenError as error:  # the rest is checked as if the table were unread
                    errors.append(error)
            deck = self._checked(self._texts, scenario, opened, lacks_base=is_changes).deck
            scopes.append(deck.scope)
            errors += deck.faults.errors
            for symbols in deck.tables:
                name = symbols.keys.name
                tables.append(DraftTable(symbols, files.get(name), opened.get(name)))
        lacks_data = any(not (each.file or each.cells) for each in outline.tables(None))
        texts = list(self._sources.values())
        return Draft(_VOCABULARY, texts, scopes, errors, tables, lacks_data, is_changes)

    def _bind(self, binding: Binding) -> Model:
        entries = (_given(SETTING, entry) for entry in binding.entries)
        texts = (*self._texts, *map(self._change, binding.changes), *entries)
        outline = self._outline(texts)
        self._require_known(outline, binding)
        for file in [*(text.file for text in texts), *self._included_texts]:
            note_input(self._files.located(file))
        sources = self._table_sources(binding, outline)
        tables = outline.tables(binding.scenario)
        sources.protect(tables, outline.all_swaps)
        swaps = outline.swaps(binding.scenario)
        opened = _opened(sources, [swapped(table, swaps) for table in tables])
        deck, first_added, changes = self._checked(texts, binding.scenario, opened, binding.params)
        if self._base is None and outline.is_whole:
            for name in binding.params:
                kind = deck.scope.kind_of(name)
                require_scalar("deck", name, outline.scenarios.scalars, Place(self.file), kind)
        deck.faults.raise_any()
        base = None
        if self._base is not None:
            params = binding.params.items()
            theirs = {
                name: value for name, value in params if name not in outline.scenarios.scalars
            }
            files = self._files_for_base(self._base, outline, binding)
            base = self._base.as_base(Binding(params=theirs, tables=files, data=binding.data))
        main, read = whole_file(self.file).source, partial(_entries, sources, opened, deck.texts)
        model = compile_deck(
            BindRequest(deck, main, binding, self._files.limits, read, first_added, base)
        )
        return replace(model, changes=(*model.changes, *changes)) if changes else model

    def _files_for_base(
        self, base: BaseProgram, outline: Outline, binding: Binding
    ) -> dict[str, object]:
        """What replaces the base's own tables. A given table beats a scenario's, not a change's."""
        files, given = dict(binding.tables), {*binding.tables, *self._tables}
        for swap in outline.swaps(binding.scenario):
            name, written = swap.name.text, swap.file
            if name in base.input_tables and (name not in given or swap in outline.added_swaps):
                if option := swap.sheet or swap.cell_range or swap.encoding:
                    raise option.error(f"{name} takes a CSV file and no options", "leave it out")
                path = Path(written.source.file).parent / path_of(written)
                files[name] = existing(self._files, written, [path], None)
        return files

    def _require_known(self, outline: Outline, binding: Binding) -> None:
        self._require_tables(outline, binding.tables)
        if not outline.is_whole:
            return
        place, scenarios = Place(self.file), outline.scenarios
        if binding.scenario is not None:
            require_name(self._noun, "scenario", binding.scenario, scenarios.by_name, place)

    @property
    def _noun(self) -> str:
        return "deck" if self._base is None else "model"

    def _require_tables(self, outline: Outline, names: Mapping[str, object]) -> None:
        if outline.is_whole and names:
            known = [*(self._base.input_tables if self._base else ()), *outline.scenarios.tables]
            for name in names:
                require_name(self._noun, "table", name, known, Place(self.file))

    def _table_sources(self, binding: Binding, outline: Outline) -> TableSources:
        data = binding.data if self._base is None else None
        if not isinstance(data, str | os.PathLike | None):
            data = data[-1] if data else None  # as with any flag given twice
        folder = require_folder(data)
        tables = {
            name: self._files.located(given) if isinstance(given, str | os.PathLike) else given
            for name, given in self._tables.items()
        }
        tables |= binding.tables
        for swap in outline.added_swaps:  # the caller's changes come last
            tables.pop(swap.name.text, None)
        folder = self._folder if folder is None else self._files.from_here(folder)
        return TableSources(self._files, self._memory, folder, tables)

    def _data_files(self) -> dict[str, bytes]:
        """Those of every scenario. One that is missing fails only a `bind` that needs it."""
        outline = self._outline(self._texts)
        sources, contents = self._table_sources(Binding(), outline), {}
        for name in [None, *outline.scenarios.by_name]:
            for table in outline.tables(name):
                with suppress(MpsgenError):
                    if (file := sources.file_of(swapped(table, outline.swaps(name)))) is not None:
                        contents[file] = self._files.content(file)
        return contents

    def __getstate__(self) -> dict[str, Any]:
        kept = {
            name: part
            for name, part in vars(self).items()
            if name not in ("_memory", "_lock", "_unchecked", "_sources")
        }
        base = copy(self._base) if isinstance(self._base, Program) else self._base
        return kept | {"_files": self._files.carrying(self._data_files()), "_base": base}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start()


def _given(file: str, text: str) -> _Text:
    content = dedent(text.replace("\r\n", "\n")).encode(errors="replace")
    return _Text(file, plain_text(content, file).decode())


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
