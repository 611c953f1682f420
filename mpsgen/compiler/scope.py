"""The names declared so far."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from mpsgen.compiler.declarations import Declaration, Parameter
from mpsgen.compiler.syntax.source import Source
from mpsgen.compiler.syntax.statements import Word
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.tables.header import folded

_LIST_ALL = "\nlist there its other columns that the deck uses, too"


class Offer(NamedTuple):
    """A table's columns, each of which becomes a parameter when the deck first names it."""

    table: Declaration
    headers: Iterable[str]
    find: Callable[[str], int | None]
    load: Callable[[int], Parameter]


class Scope:
    def __init__(self, source: Source, all_names: Iterable[Word]) -> None:
        self._source = source
        self._all_names = {word.text: word for word in reversed(list(all_names))}
        self.declared: dict[str, Declaration] = {}
        self.offers: list[Offer] = []
        self.unlisted: dict[str, Declaration] = {}
        """The table of each header that a `columns` list leaves out."""

    def declare(self, declaration: Declaration) -> None:
        if earlier := self.declared.get(declaration.name):
            raise MpsgenError(
                f"{declaration.name} is already declared, on line {earlier.place.line}",
                declaration.place,
                "choose another name",
            )
        self.declared[declaration.name] = declaration

    def close(self) -> None:
        """Let go of the names, and of the tables that nothing else refers to."""
        for declaration in self.declared.values():
            declaration.keys.forget_indexes()
        self.declared.clear()
        self.offers.clear()
        self.unlisted.clear()

    def find(self, word: Word, bound: Iterable[str] = ()) -> Declaration:
        """A declared name, or else a table's column. `bound` only improves the error."""
        if word.text in self.declared:
            return self.declared[word.text]
        found = [(offer, at) for offer in self.offers if (at := offer.find(word.text)) is not None]
        if len(found) > 1:
            tables = " and ".join(offer.table.name for offer, _ in found)
            raise self._source.error(
                word.start,
                f"{word.text} is a column of both {tables}",
                f"rename one where its table is declared: `columns other_name = {word.text}`"
                + _LIST_ALL,
            )
        if not found:
            raise self._unknown(word, bound)
        return found[0][0].load(found[0][1])

    def _unknown(self, word: Word, bound: Iterable[str]) -> MpsgenError:
        name, later = word.text, self._all_names.get(word.text)
        if later is not None:
            line = self._source.place(later.start).line
            return self._source.error(
                word.start,
                f"{name} is used before it is declared",
                f"move its declaration, on line {line}, above this statement"
                if later.start > word.start
                else "a declaration cannot refer to itself",
            )
        offered = {header: offer.table for offer in self.offers for header in offer.headers}
        usable = (folded(header).replace(" ", "_") for header in offered)
        hint = did_you_mean(name, [*bound, *self.declared, *filter(str.isidentifier, usable)])
        for header, table in (self.unlisted | offered).items():
            if _letters(name) not in (_letters(header), _letters(re.split(r"[(\[,]", header)[0])):
                continue
            entry = name if folded(name) == folded(header) else f'{name} = "{header}"'
            if header not in offered:
                hint = f"add `{entry}` to the `columns` of {table.name}, on line {table.place.line}"
            elif not folded(header).replace(" ", "_").isidentifier():
                hint = f"name that column where its table is declared: `columns {entry}`{_LIST_ALL}"
        advice = f'declare it first, bind it with `{name} in SET`, or write "{name}" if it is text'
        return self._source.error(word.start, f"unknown name {name}", hint or advice)

    def hiding(self, declaration: Declaration) -> str | None:
        """A hint, if a declaration has the name of a table's column."""
        name = declaration.name
        for offer in self.offers if self.declared.get(name) is declaration else ():
            if folded(name) in map(folded, offer.headers):
                return (
                    f"the {declaration.kind} on line {declaration.place.line} hides the column "
                    f"{name} of {offer.table.name}; rename the {declaration.kind}"
                )
        return None


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
