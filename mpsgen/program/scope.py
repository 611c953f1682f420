"""The names declared so far."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from typing import NamedTuple, Self

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.program.functions import CONSTANTS
from mpsgen.program.source import Source, Span
from mpsgen.program.statements import Word
from mpsgen.program.symbols import Constant, Parameter, Row, Symbol, UnreadColumn
from mpsgen.tables.header import folded


class Offer(NamedTuple):
    """A table's columns, each of which becomes a parameter when the deck first names it."""

    table: Symbol
    headers: Iterable[str]
    find: Callable[[str], int | None]
    load: Callable[[int], Parameter]


class FollowOnError(MpsgenError):
    """A name that is unknown only because of an error that has been reported."""


class Scope:
    def __init__(self, all_names: Iterable[Word]) -> None:
        self._all_names = {word.text: word for word in reversed(list(all_names))}
        self.declared: dict[str, Symbol] = {}
        self.own: Symbol | None = None
        """What is being declared, if it may refer to its other entries."""
        self.being_set: Symbol | None = None
        """The parameter whose values in scenarios are being checked, where it is declared."""
        self.faulty: set[str] = set()
        """Names whose statements have errors."""
        self.unchecked: list[Span] = []
        """The name of each statement whose check stopped short, so that `uses` lacks some."""
        self.is_complete = True
        self.offers: list[Offer] = []
        self.unlisted: dict[str, Symbol] = {}
        """The table of each header that a `columns` list leaves out."""
        self.listed: dict[Symbol, Symbol] = {}
        """The table of each column that a `columns` list or a grid names."""
        self.outside: Callable[[str, bool], Symbol | None] | None = None
        """Finds a name, or if asked a row's name first, in the model that the deck changes."""
        self.unread: list[Symbol] = []
        """Tables whose headers are not known, so that any name may be one of their columns."""
        self.first_uses: dict[Symbol, Span] = {}
        """Of variables, which no preset may follow."""
        self.uses: dict[tuple[Source, int], Symbol] = {}
        """The symbol of each name in the text, by where the name starts."""

    def forked(self) -> Self:
        """A copy in which to check more text."""
        fork = copy(self)
        fork.declared, fork.faulty = dict(self.declared), set(self.faulty)
        fork.first_uses, fork.uses = {}, {}
        return fork

    def named(self) -> dict[str, Symbol]:
        """Every declared name, and every table column that is offered, by a name that finds it."""
        columns = [
            (offer.table.name, folded(header).replace(" ", "_"), offer.load(position))
            for offer in self.offers
            for header in offer.headers
            if (position := offer.find(header)) is not None
        ]
        counts = Counter([*self.declared, *(name for _, name, _ in columns)])
        named = {
            name if counts[name] == 1 else f"{table}.{name}": symbol
            for table, name, symbol in columns
        }
        return self.declared | named

    def knows(self, name: str) -> bool:
        """Whether the name is declared, or is a table's column."""
        is_outside = self.outside is not None and self.outside(name, False) is not None
        return self.kind_of(name) is not None or is_outside

    def kind_of(self, name: str) -> str | None:
        """Of a declared name or a table's column, which this does not count as used."""
        if name in self.declared:
            return self.declared[name].kind
        offered = (folded(header) for offer in self.offers for header in offer.headers)
        return Parameter.kind if folded(name) in offered else None

    def find_row(self, word: Word, bound: Iterable[str] = ()) -> Symbol:
        """A file may give a row and a column the same name."""
        row = self.outside(word.text, True) if self.outside else None
        return row if isinstance(row, Row) else self.find(word, bound)

    def declare(self, word: Word, symbol: Symbol) -> None:
        if earlier := self.declared.get(word.text):
            message = f"{word.text} is already declared, on {word.line_of(earlier.place)}"
            hint = "choose another name"
            if isinstance(earlier, Parameter) and (self.outside or word.source.file == "<change>"):
                hint = f"to give it new values, start with `change {word.text}`; or {hint}"
            raise word.error(message, hint)
        self.declared[word.text] = symbol
        self.note_use(word, symbol)

    def note_use(self, use: Span, symbol: Symbol | None) -> None:
        if symbol is not None:
            self.uses[use.source, use.start] = symbol

    def find(self, word: Word, bound: Iterable[str] = (), subscripts: int | None = None) -> Symbol:
        """A declared name, a table's column or `own`, in that order. `bound` is for hints."""
        symbol = self._find(word, bound, subscripts)
        table, dot, _ = word.text.partition(".")
        if dot and table in self.declared:  # two names, as in `SITES.lat`
            self.uses[word.source, word.start + len(table) + 1] = symbol
            self.note_use(word, self.declared[table])
        else:
            self.note_use(word, symbol)
        return symbol

    def _find(self, word: Word, bound: Iterable[str], subscripts: int | None) -> Symbol:
        if word.text in self.declared:
            return self.declared[word.text]
        if word.text in self.faulty:
            raise FollowOnError(word.text)
        if self.outside and (symbol := self.outside(word.text, False)):
            return symbol
        if word.text.count(".") == 1:
            return self._column_of_table(word)
        found = [(offer, at) for offer in self.offers if (at := offer.find(word.text)) is not None]
        if len(found) > 1:
            tables = " and ".join(offer.table.name for offer, _ in found)
            hint = word.hint("choose a table", name=word.text, table=found[0][0].table.name)
            raise word.error(f"{word.text} is a column of both {tables}", hint)
        if not found and self.own is not None and self.own.name == word.text:
            self.own.is_recursive = True
            return self.own
        if found:
            offer, position = found[0]
            return offer.load(position)
        if word.text in CONSTANTS and word.text not in self._all_names and not subscripts:
            return Constant(word.text, word)
        for table in self.unread:
            if not subscripts or subscripts == table.arity:
                return UnreadColumn(word.text, table.span, table.labels, table.labels)
        raise self._unknown(word, bound) if self.is_complete else FollowOnError(word.text)

    def _column_of_table(self, word: Word) -> Symbol:
        """`SITES.lat`, which tells two tables' columns apart."""
        name, column = word.text.split(".")
        table = self._find(Word(name).at(word), (), None)
        if table in self.unread:
            return UnreadColumn(word.text, table.span, table.labels, table.labels)
        known = [symbol.name for symbol, owner in self.listed.items() if owner is table]
        if column in known:
            return self.declared[column]
        for offer in self.offers:
            if offer.table is table:
                if (position := offer.find(column)) is not None:
                    return offer.load(position)
                known += [folded(header).replace(" ", "_") for header in offer.headers]
        if not known:
            raise word.error(f"{name} is no table with columns", word.hint("no table", name=name))
        hint = did_you_mean(column, known, f"its columns are: {', '.join(known)}")
        raise word.error(f"{name} has no column {column}", hint)

    def _unknown(self, word: Word, bound: Iterable[str]) -> MpsgenError:
        name, later = word.text, self._all_names.get(word.text)
        if later is not None:
            return word.error(f"{name} is used before it is declared", self._reorder(word, later))
        offered = {header: offer.table for offer in self.offers for header in offer.headers}
        usable = (folded(header).replace(" ", "_") for header in offered)
        hint = did_you_mean(name, [*bound, *self.declared, *filter(str.isidentifier, usable)])
        tables = self.unlisted | offered
        # A unit may follow the name, as in `Cost €/t` or, less surely, `Cost EUR`.
        meant = [header for header in tables if _letters(name) in _starts(header, r"[^\w\s-]")]
        if not meant and not hint:
            meant = [header for header in tables if _letters(name) in _starts(header, r"[\W_]")][:1]
        for header in meant:
            table = tables[header]
            entry = name if folded(name) == folded(header) else f'{name} = "{header}"'
            if header not in offered:
                line = word.line_of(table.place)
                hint = word.hint("list a column", entry=entry, table=table.name, line=line)
            elif not folded(header).replace(" ", "_").isidentifier():
                hint = word.hint("name a column", entry=entry)
            else:
                hint = hint or f'did you mean "{folded(header).replace(" ", "_")}"?'
        return word.error(f"unknown name {name}", hint or word.hint("unknown name", name=name))

    def _reorder(self, use: Word, declaration: Word) -> str:
        move = f"move its declaration, on {use.line_of(declaration.place)}, above"
        if (parameter := self.being_set) is not None:
            reason = f"a scenario's value for {parameter.name} is worked out where that is declared"
            return f"{move} {use.line_of(parameter.place)}: {reason}"
        if declaration.source is use.source and declaration.start <= use.start:
            return "a declaration cannot refer to itself"
        return f"{move} this statement"

    def hiding(self, use: Span, declaration: Symbol) -> str | None:
        """A hint, if a declaration has the name of a table's column."""
        name = declaration.name
        if self.declared.get(name) is declaration:
            for offer in self.offers:
                if folded(name) in map(folded, offer.headers):
                    return (
                        f"the {declaration.kind} on {use.line_of(declaration.place)} hides the "
                        f"column {name} of {offer.table.name}; rename the {declaration.kind}"
                    )
        return None


def _starts(header: str, end: str) -> list[str]:
    """The letters of a header up to each match of `end`, and of all of it."""
    return [_letters(header[: match.start()]) for match in re.finditer(f"{end}|$", header)]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
