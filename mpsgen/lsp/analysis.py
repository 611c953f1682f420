"""One model as it stands in the editor: its errors, and what each of its names refers to."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lark import Token

from mpsgen.deck.program import DeckProgram
from mpsgen.errors import MpsgenError, MpsgenWarning, Place, collecting_warnings
from mpsgen.loading import DECK, MATHPROG, Kind, kind_of
from mpsgen.lsp.bound_names import BoundName, bound_names, start_of
from mpsgen.lsp.headers import Headers
from mpsgen.lsp.texts import EditorFiles, canonical
from mpsgen.mathprog.program import MathProgProgram
from mpsgen.program import symbols as sym
from mpsgen.program.draft import Draft, DraftTable
from mpsgen.program.program import NAME, written_names
from mpsgen.program.source import Extent, Source
from mpsgen.tables import folded

Problem = MpsgenError | MpsgenWarning
_MOST_ERRORS = 500
KINDS = {
    "set": "set",
    "table": "set",
    "param": "parameter",
    "var": "variable",
    "let": "let",
    "row": "row",
    **dict.fromkeys(["constraint", "s.t.", "subject", "subj"], "constraint"),
    **dict.fromkeys(["objective", "minimize", "maximize"], "objective"),
}
"""What each statement declares."""


class Key(NamedTuple):
    """Where a name is declared. It is the same in each scenario, and in each including deck."""

    file: str
    start: int
    name: str


class Definition(NamedTuple):
    key: Key
    kind: str
    subscripts: tuple[str, ...] = ()
    table: DraftTable | None = None
    """For a column."""
    header: Place | None = None
    is_declared: bool = True
    """False for a column that only its table's header names."""


class Occurrence(NamedTuple):
    file: str
    start: int
    end: int
    definition: Definition
    is_certain: bool = True
    """False in a statement with errors, where it is matched by its spelling alone."""


def language_of(file: str, files: EditorFiles) -> Kind:
    return kind_of(file, DECK, files.text(file).lstrip("\ufeff"))


def program_of(
    file: str, files: EditorFiles, data: Sequence[str]
) -> DeckProgram | MathProgProgram | None:
    """None for an MPS or LP file."""
    kind = language_of(file, files)
    if kind is MATHPROG:
        return MathProgProgram(file, data=data, files=files, most_errors=_MOST_ERRORS)
    return DeckProgram(file, files=files, most_errors=_MOST_ERRORS) if kind is DECK else None


class Analysis:
    """The errors are found at once, and the rest when it is first asked for."""

    def __init__(
        self, file: str, files: EditorFiles, headers: Headers, data: Sequence[str] = ()
    ) -> None:
        self.file, self.data = file, data
        self.draft: Draft | None = None
        self.program: DeckProgram | MathProgProgram | None = None
        with collecting_warnings() as warnings:
            try:
                self.program = program_of(file, files, data)
                if isinstance(self.program, DeckProgram):
                    self.draft = self.program.draft(headers.open)
                elif self.program is not None:
                    self.draft = self.program.draft()
                self.errors = list(self.draft.errors) if self.draft else []
            except MpsgenError as error:
                self.errors = [error, *error.others]
        self.problems: list[Problem] = [*self.errors, *warnings]
        self.is_mathprog = isinstance(self.program, MathProgProgram)
        self.is_changes = self.draft is not None and self.draft.is_changes
        self.sources: dict[str, Source] = {}
        self._files: dict[str, str] = {}
        for source in self.draft.sources if self.draft else ():
            self._files[source.file] = canonical(source.file)
            self.sources.setdefault(self._files[source.file], source)

    @property
    def inputs(self) -> set[str]:
        """The files that it is known to read."""
        tables = [canonical(table.file) for table in self.tables if table.file]
        return {self.file, *self.sources, *self.data, *tables}

    def statement_at(self, file: str, offset: int) -> Extent | None:
        """The last that starts at the offset or before it."""
        extents = self.sources[file].extents
        at = bisect_right(extents, offset, key=lambda extent: extent.start)
        return extents[at - 1] if at else None

    def tokens(self, file: str, start: int, end: int) -> list[Token]:
        assert self.draft is not None
        return list(self.draft.vocabulary.tokens(self.sources[file], start, end))

    def bound_names(self, tokens: Sequence[Token], end: int) -> list[BoundName]:
        found = bound_names(tokens, end, braces_lead=self.is_mathprog)
        return [each for each in found if each.token not in self.declared]

    def _definition(self, symbol: sym.Symbol) -> Definition:
        key = Key(self._files[symbol.span.source.file], symbol.span.start, symbol.name)
        if (column := self._columns.get(symbol)) is None:
            is_declared = not isinstance(symbol, sym.UnreadColumn)
            table = None if is_declared else self._table_at(symbol)
            return Definition(key, symbol.kind, symbol.subscripts, table, None, is_declared)
        table, position, is_declared = column
        header = None
        if table.table is not None and table.symbols.statement.grid is None:
            header = table.table.header_place(position)
        return Definition(key, "column", symbol.subscripts, table, header, is_declared)

    def _table_at(self, column: sym.Symbol) -> DraftTable | None:
        return next((each for each in self.tables if each.symbols.keys.span is column.span), None)

    @property
    def tables(self) -> Sequence[DraftTable]:
        return self.draft.tables if self.draft else ()

    @cached_property
    def _columns(self) -> dict[sym.Symbol, tuple[DraftTable, int, bool]]:
        return {
            symbol: (table, position, word is not None)
            for table in self.tables
            for (position, word), symbol in table.symbols.columns.items()
        }

    @cached_property
    def declared(self) -> dict[str, Definition]:
        """By name, with those whose statements have errors."""
        declared: dict[str, Definition] = {}
        for scope in self.draft.scopes if self.draft else ():
            for name, symbol in scope.declared.items():
                declared.setdefault(name, self._definition(symbol))
        for file, source in self.sources.items():
            for extent in source.extents:
                name = source.text[extent.name_start : extent.name_end]
                kind = KINDS.get(extent.keyword)
                if self.is_mathprog and extent.keyword in (name, "table"):
                    is_bare = extent.keyword == name and source.text[extent.name_end :][:1] in "{:"
                    kind = "constraint" if is_bare else None
                if kind and name.isidentifier():
                    declared.setdefault(name, Definition(Key(file, extent.name_start, name), kind))
        return declared

    @cached_property
    def offered(self) -> list[tuple[str, Definition]]:
        """The columns that a deck can use without listing them, each by a name that finds it."""
        offered = {}
        for table in self.tables:
            statement, keys = table.symbols.statement, table.symbols.keys
            if table.table is None or statement.columns is not None:
                continue
            for position, header in enumerate(table.table.headers):
                name = header if header.isidentifier() else folded(header).replace(" ", "_")
                if name.isidentifier() and statement.grid is None:
                    key = Key(self._files[keys.span.source.file], keys.span.start, header)
                    place = table.table.header_place(position)
                    offered[key] = name, Definition(key, "column", keys.labels, table, place, False)
        return list(offered.values())

    def named(self, name: str) -> Definition | None:
        columns = (column for text, column in self.offered if folded(text) == folded(name))
        return self.declared.get(name) or next(columns, None)

    @cached_property
    def occurrences(self) -> list[Occurrence]:
        """In order."""
        found: dict[tuple[str, int], Occurrence] = {}
        definitions: dict[sym.Symbol, Definition] = {}
        for scope in self.draft.scopes if self.draft else ():
            for source, start, text, symbol in written_names(scope):
                if not isinstance(symbol, sym.Constant):
                    if symbol not in definitions:
                        definitions[symbol] = self._definition(symbol)
                    file = self._files[source.file]
                    each = Occurrence(file, start, start + len(text), definitions[symbol])
                    found.setdefault((file, start), each)
        for file, extent in self.unchecked:
            for each in self._matched_by_spelling(file, extent):
                found.setdefault((file, each.start), each)
        return [found[place] for place in sorted(found)]

    @cached_property
    def unchecked(self) -> set[tuple[str, Extent]]:
        """The statements whose check stopped short."""
        names = [
            (self._files[name.source.file], name.start)
            for scope in (self.draft.scopes if self.draft else ())
            for name in scope.unchecked
        ]
        return {(file, extent) for file, at in names if (extent := self.statement_at(file, at))}

    def _matched_by_spelling(self, file: str, extent: Extent) -> Iterator[Occurrence]:
        tokens = self.tokens(file, extent.start, extent.end)
        bound = self.bound_names(tokens, extent.end)
        for before, token in zip(["", *tokens], tokens, strict=False):
            start, word = start_of(token), NAME.match(token)
            if word is None or before == ".":
                continue
            binders = [b.token for b in bound if b.token == token and b.start <= start <= b.end]
            definition = self.named(word[0])
            if binders:
                definition = Definition(Key(file, start_of(binders[-1]), word[0]), "index")
            if definition is not None:
                yield Occurrence(file, start, start + len(word[0]), definition, is_certain=False)

    def occurrence_at(self, file: str, offset: int) -> Occurrence | None:
        at = bisect_right(self.occurrences, (file, offset), key=lambda each: each[:2])
        found = self.occurrences[at - 1] if at else None
        return found if found and found.file == file and offset <= found.end else None
