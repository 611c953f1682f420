"""A model's sets, parameters and lets, found by name and written out for `show`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.errors import MpsgenError, Place
from mpsgen.inspection.algebra import Algebra, number_text
from mpsgen.model import Cells, Family, Listing, Model, Subscript, place_of
from mpsgen.naming import matching_entries
from mpsgen.program import symbols as sym
from mpsgen.queries import LetTerms, ModelReader

_NOT_LINEAR = "a function of variables that is not linear"


class Entries(NamedTuple):
    kind: str
    place: Place
    matches: int
    texts: Sequence[tuple[str, str]]
    """The first entries: each one's label, and its value, members or terms."""


class Declared:
    def __init__(self, model: Model, limit: int | None, terms: int | None) -> None:
        self._model, self._limit, self._terms = model, limit, terms
        self._reader = ModelReader(model)
        self.symbols = {
            name: symbol
            for name, symbol in self._reader.symbols().items()
            if isinstance(symbol, sym.Set | sym.OnDemandSet | sym.Parameter | sym.Let)
        }

    def entries(self, stem: str, name: str) -> Entries:
        """Those of the symbol `stem` that a name such as `km[Elm,*]` means."""
        symbol = self.symbols[stem]
        if isinstance(symbol, sym.Let) and symbol.body.linear:
            let = self._reader.terms(stem)
            family = Family(stem, range(len(let.constants)), let.subscripts)
            return self._each(symbol, family, name, lambda entry: self._sum(let, entry))
        listing = self._reader.listing(stem)
        family = Family(stem, range(listing.size), listing.subscripts)
        if (values := listing.columns.get("value")) is not None:
            return self._each(symbol, family, name, lambda entry: _value(values, entry))
        return Entries("set", symbol.place, 1, [(name, self._members(listing, family, name))])

    def _each(
        self, symbol: sym.Symbol, family: Family, name: str, text: Callable[[int], str]
    ) -> Entries:
        found = self._matching(family, name)
        texts = [(family.label(entry), text(entry)) for entry in found[: self._limit]]
        kind = "let" if isinstance(symbol, sym.Let) else "parameter"
        return Entries(kind, symbol.place, len(found) or 1, texts or [(name, "no entries")])

    def _matching(self, family: Family, name: str) -> list[int]:
        found: list[int] = matching_entries(family, name).tolist()
        if not found and name != family.name:
            hint = f"{family.name} has no entries"
            if len(family):
                hint = f"it runs from {family.label(0)} to {family.label(len(family) - 1)}"
            raise MpsgenError(f"there is no entry {name}", place_of(self._model), hint)
        return found

    def _members(self, listing: Listing, family: Family, name: str) -> str:
        found = self._matching(family, name)
        members = [_member(listing.subscripts, entry) for entry in found[: self._terms]]
        if len(found) > len(members):
            members.append(f"... ({len(found) - len(members):,} more)")
        return "{" + ", ".join(members) + "}"

    def _sum(self, let: LetTerms, entry: int) -> str:
        if not let.is_linear[entry]:
            return _NOT_LINEAR
        own = slice(*np.searchsorted(let.entries, [entry, entry + 1]))
        return Algebra(self._model, self._terms).expression(
            let.columns[own], let.coefficients[own], float(let.constants[entry])
        )


def _member(subscripts: Sequence[Subscript], entry: int) -> str:
    parts = [str(key.members[key.codes[entry]]) for key in subscripts]
    return parts[0] if len(parts) == 1 else f"({','.join(parts)})"


def _value(values: Cells, entry: int) -> str:
    if values.text_codes is not None and values.text_codes[entry] >= 0:
        return str(values.texts[values.text_codes[entry]])
    number = float(values.numbers[entry])
    return "(empty)" if np.isnan(number) else number_text(number)
