"""Recovering families from the names in a file of ours, by its comments and its name map."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.groups import spans
from mpsgen.arrays.name_index import distinct, find
from mpsgen.arrays.names import decoded, replaced
from mpsgen.errors import Place
from mpsgen.model import Axis, Family, Member, NameField, NamePattern, Subscript
from mpsgen.model.families import HELPER_MARK
from mpsgen.naming import patterns, readable, short
from mpsgen.naming.coding import Coding, DecodedFamily, Field, Lookup, Renames

_Column = tuple[Sequence[Member], Ints]


class _Match(NamedTuple):
    """Which names belong to a family, and the subscripts of those that do."""

    fits: Bools
    subscripts: tuple[Subscript, ...] = ()
    pattern: NamePattern | None = None


def original_names(given: Names, renames: Renames | None) -> Names | None:
    if renames is None:
        return None
    at = find(given, renames.written)
    renamed = np.flatnonzero(at >= 0)
    return replaced(given, renamed, renames.original[at[renamed]])


def decode_axis(given: Names, codings: list[Coding], renames: Renames | None, file: str) -> Axis:
    original = original_names(given, renames)
    decoder = _Decoder(given if original is None else original, Place(file))
    families = decoder.in_order(codings) or decoder.by_name(codings)
    return Axis(len(given), tuple(families), given, original)


class _Decoder:
    def __init__(self, names: Names, place: Place) -> None:
        self._names, self._place = names, place

    def in_order(self, codings: list[Coding]) -> list[Family]:
        """The families where they were written, one after another; nothing if they have moved."""
        if sum(coding.size for coding in codings) != len(self._names):
            return []
        families, start = [], 0
        for coding in codings:
            positions = range(start, start + coding.size)
            match = self._match(coding, self._names[start : positions.stop])
            if not match.fits.all():
                return []
            families.append(_family(coding, positions, match))
            start = positions.stop
        return families

    def by_name(self, codings: list[Coding]) -> list[Family]:
        """For a file that someone has edited. A name that two families could own joins neither."""
        if not codings:
            return []
        order = np.argsort(self._names, kind="stable")
        ordered = self._names[order]
        claims = []
        for coding in codings:
            lead = coding.layout[0] if coding.layout else coding.stem
            start = lead.encode()[: ordered.itemsize] if isinstance(lead, str) else b""
            bounds = np.array([start, start + b"\xff"], ordered.dtype)
            near = order[ordered.searchsorted(bounds[0]) : ordered.searchsorted(bounds[1], "right")]
            near = np.sort(near)
            claims.append(near[self._match(coding, self._names[near]).fits])
        owners = np.bincount(np.concatenate(claims), minlength=len(order))
        families = []
        for coding, claim in zip(codings, claims, strict=True):
            positions = claim[owners[claim] == 1]
            families.append(_family(coding, positions, self._match(coding, self._names[positions])))
        return families

    def _match(self, coding: Coding, names: Names) -> _Match:
        if coding.scheme == "single":
            return _Match(names == coding.stem.encode())
        if coding.scheme == "empty" or not len(names):
            nothing: _Column = ([], np.empty(0, np.int32))
            columns = [nothing] * len(coding.subscripts)
            return _Match(np.zeros(len(names), bool), _subscripts(coding, columns))
        if coding.scheme == "pattern":
            return _match_pattern(coding, names, self._place)
        if coding.scheme == "readable":
            return _match_readable(coding, names)
        if coding.lookup is None:
            fits = short.numbers_in(coding.stem, names) >= 0
            entries = Subscript("entry", decoded(names[fits]), np.arange(fits.sum()))
            return _Match(fits, (entries,))
        if coding.scheme == "serial":
            return _match_listed(coding, coding.lookup, names)
        return _match_packed(coding, coding.lookup, names)


def _family(coding: Coding, positions: range | Ints, match: _Match) -> Family:
    nameless = coding.scheme in ("packed", "serial") and coding.lookup is None
    kind = Family if nameless else DecodedFamily
    helper = HELPER_MARK in coding.family
    return kind(coding.family, positions, match.subscripts, pattern=match.pattern, helper=helper)


def _subscripts(coding: Coding, columns: Sequence[_Column]) -> tuple[Subscript, ...]:
    return tuple(
        Subscript(name, members, codes, label)
        for (name, label), (members, codes) in zip(coding.subscripts, columns, strict=True)
    )


def _match_listed(coding: Coding, lookup: Lookup, names: Names) -> _Match:
    assert lookup.names is not None
    at = find(names, lookup.names)
    fits = at >= 0
    codes = [column[at[fits]] for column in lookup.codes]
    return _Match(fits, _subscripts(coding, list(zip(lookup.members, codes, strict=True))))


def _match_packed(coding: Coding, lookup: Lookup, names: Names) -> _Match:
    numbers = short.numbers_in(coding.stem, names)
    fits = (numbers >= 0) & (numbers < math.prod(map(len, lookup.members)))
    numbers = numbers if fits.all() else numbers[fits]
    columns = [(members, np.empty(len(numbers), np.int32)) for members in lookup.members]
    for span in spans(len(numbers)):
        rest = numbers[span]
        for members, codes in reversed(columns):
            higher = rest // len(members)
            codes[span] = rest - higher * len(members)
            rest = higher
    return _Match(fits, _subscripts(coding, columns))


def _match_readable(coding: Coding, names: Names) -> _Match:
    start, count = f"{coding.stem}(".encode(), len(coding.subscripts)
    fits = np.strings.startswith(names, start) & np.strings.endswith(names, b")")
    fits &= readable.count_of(names, b",") == count - 1
    parts = readable.split(names if fits.all() else names[fits], len(start), b",", count, 1)
    columns: list[_Column] = []
    for number, part in enumerate(parts):
        cells, codes = distinct(part)
        columns.append((_spelt_members(cells, coding.lookup, number), codes))
    return _Match(fits, _subscripts(coding, columns))


def _spelt_members(cells: Names, lookup: Lookup | None, subscript: int) -> Sequence[Member]:
    if lookup is None:
        return readable.members_in(cells)
    texts, members = decoded(cells), lookup.members[subscript]
    if texts == lookup.spellings[subscript]:
        return members
    known = dict(zip(lookup.spellings[subscript], members, strict=True))
    return [known[text] if text in known else readable.member_of(text) for text in texts]


def _match_pattern(coding: Coding, names: Names, place: Place) -> _Match:
    listed = coding.lookup and _match_listed(coding, coding.lookup, names)
    fits = patterns.fitting(coding.layout, names)
    if listed:
        fits &= listed.fits
    cells = patterns.field_cells(coding.layout, names[fits])
    fields = {field: patterns.read_field(field, part) for field, part in cells}
    parts = tuple(
        NameField(fields[part], part.width) if isinstance(part, Field) else part
        for part in coding.layout
    )
    text = "".join(p if isinstance(p, str) else f"{{{p.name}:{p.width}}}" for p in coding.layout)
    if listed:
        # A field that cannot say its member, such as `1` for both 1 and "1", takes the map's.
        known = {subscript.name: subscript for subscript in listed.subscripts}
        parts = tuple(
            part._replace(values=known.get(part.values.name, part.values))
            if isinstance(part, NameField)
            else part
            for part in parts
        )
        return _Match(fits, listed.subscripts, NamePattern(text, parts, place))
    # Without the map, a field that is an expression stands in for the subscripts it hides.
    by_name = {field.name: values for field, values in fields.items()}
    subscripts = [
        by_name.pop(name)._replace(label=label)
        for name, label in coding.subscripts
        if name in by_name
    ]
    if len(subscripts) < len(coding.subscripts):
        subscripts += by_name.values()
    return _Match(fits, tuple(subscripts), NamePattern(text, parts, place))
