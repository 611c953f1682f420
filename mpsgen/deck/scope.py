"""The names declared so far."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mpsgen.deck.declarations import Declaration, Parameter
from mpsgen.deck.parsing.source import Source
from mpsgen.deck.parsing.statements import Word
from mpsgen.errors import MpsgenError, did_you_mean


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
                f"rename one where its table is declared: `columns other_name = {word.text}`",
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
        headers = [header for offer in self.offers for header in offer.headers]
        known = [*bound, *self.declared, *(header for header in headers if header.isidentifier())]
        hint = did_you_mean(name, known)
        for header in headers:
            if "".join(filter(str.isalnum, header.lower())) == name.lower().replace("_", ""):
                hint = (
                    f'name that column where its table is declared: `columns {name} = "{header}"`'
                )
        advice = f'declare it first, bind it with `{name} in SET`, or write "{name}" if it is text'
        return self._source.error(word.start, f"unknown name {name}", hint or advice)
