"""Rows, columns and the objective, found by name and written out."""

import re
from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import chain, takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.groups import stable_order
from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.files.encoding import decode
from mpsgen.inspection.algebra import Algebra, bounds_text
from mpsgen.inspection.labels import Labels
from mpsgen.inspection.matching import entry_matches, has_wildcard, wildcard_matches
from mpsgen.model import Family, Model
from mpsgen.naming import ModelNames, families_of, spellings

_TERMS_PER_ITEM = 5  # with a limit of 20 items, each shows 100 terms
_SUGGESTED_FROM = 5000
_WIDTH = 100


class Item(NamedTuple):
    kind: str
    """`objective`, `row` or `column`."""
    label: str
    """`C4[3,1]` where the subscripts are known, else the name."""
    name: str
    """Its name in the file; for a deck, in fixed format."""
    text: str
    """The algebra, or a column's bounds and type."""
    place: Place | None = None
    """The statement that made it, for a deck."""
    cost: float | None = None
    rows: dict[str, float] | None = None
    """A column's coefficient in each row."""
    more_rows: int = 0


class Shown(NamedTuple):
    """What `show` found. It prints as the command does."""

    items: tuple[Item, ...]
    matches: int
    """How many there are, those beyond the limit included."""

    def __repr__(self) -> str:
        blocks = ["\n".join(_lines(item)) for item in self.items]
        if hidden := self.matches - len(self.items):
            blocks.append(f"... and {hidden:,} more; --all shows them")
        return "\n\n".join(blocks)

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        items = [i._asdict() | {"place": i.place and i.place._asdict()} for i in self.items]
        return {"matches": self.matches, "items": items}


class _Found(NamedTuple):
    objective: bool
    rows: Ints
    columns: Ints

    @property
    def size(self) -> int:
        return self.objective + len(self.rows) + len(self.columns)

    def joined(self, other: "_Found") -> "_Found":
        rows, columns = np.union1d(self.rows, other.rows), np.union1d(self.columns, other.columns)
        return _Found(self.objective or other.objective, rows, columns)


def show(model: Model, *names: str, limit: int | None = 20) -> Shown:
    """The rows and columns with these names. A name that matches nothing is an error.

    A name is one that a file of the model has, or a family (`C4`), or an entry (`C4[3,1]`), and may
    hold the wildcards `*` and `?`. A `limit` of None gives every match with every term.
    """
    finder = _Finder(model)
    nothing = _Found(False, np.empty(0, np.int64), np.empty(0, np.int64))
    objective, rows, columns = found = reduce(_Found.joined, map(finder.find, names), nothing)
    writer = _Writer(model, finder.plain, limit and limit * _TERMS_PER_ITEM)
    items = [writer.objective()] if objective else []
    items += writer.rows(rows[:limit])
    items += map(writer.column, columns[:limit].tolist())
    return Shown(tuple(items[:limit]), found.size)


class _Finder:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._later = spellings(model)
        self.plain = next(self._later)
        self._spellings = [self.plain]

    def find(self, name: str) -> _Found:
        for found in self._attempts(name):
            if found.size:
                return found
        raise MpsgenError(
            f'no row or column is called "{name}"',
            Place(self._model.source) if self._model.source else None,
            self._hint(name),
        )

    def _attempts(self, name: str) -> Iterator[_Found]:
        model = self._model
        exact = self._exact(name, self.plain)
        own = self._entries(name, model.rows.families, model.columns.families)
        if has_wildcard(name):
            yield exact  # a name may itself hold a star
            yield own.joined(self._wild(name, self.plain))
        else:
            yield own.joined(exact)
        for names in self._other_spellings():
            yield self._exact(name, names)
            if has_wildcard(name):
                yield self._wild(name, names)
        yield self._entries(name, *self._families)

    def _other_spellings(self) -> Iterator[ModelNames]:
        yield from self._spellings[1:]
        for names in self._later:
            self._spellings.append(names)
            yield names

    @cached_property
    def _families(self) -> tuple[tuple[Family, ...], tuple[Family, ...]]:
        return families_of(self._model)

    def _exact(self, name: str, names: ModelNames) -> _Found:
        wanted = name.encode(errors="surrogateescape")
        return _Found(
            bool(name) and name in (names.objective, self._model.objective_name),
            np.flatnonzero(names.rows == wanted),
            np.flatnonzero(names.columns == wanted),
        )

    def _wild(self, name: str, names: ModelNames) -> _Found:
        objective = np.array([self._model.objective_name.encode()])
        return _Found(
            len(wildcard_matches(name, objective)) > 0,
            wildcard_matches(name, names.rows),
            wildcard_matches(name, names.columns),
        )

    @staticmethod
    def _entries(name: str, rows: tuple[Family, ...], columns: tuple[Family, ...]) -> _Found:
        return _Found(False, entry_matches(name, rows), entry_matches(name, columns))

    def _hint(self, name: str) -> str | None:
        families = list(chain(*self._families))
        stem = name.replace("(", "[").partition("[")[0]
        for family in families:
            if family.name == stem and len(family):
                first, last = family.label(0), family.label(len(family) - 1)
                return (
                    f"{stem} runs from {first} to {last}; a preset entry or an empty row has none"
                )
        names = chain(self.plain.rows[:_SUGGESTED_FROM], self.plain.columns[:_SUGGESTED_FROM])
        known = [self._model.objective_name, *(family.name for family in families)]
        known += [bytes(each).decode(errors="replace") for each in names]
        return did_you_mean(stem, known, "`mpsgen info` lists the families; * and ? are wildcards")


class _Writer:
    def __init__(self, model: Model, names: ModelNames, terms: int | None) -> None:
        self._model = model
        self._names = names
        self._terms = terms
        self._algebra = Algebra(model, terms)
        self._rows = Labels(model.rows)

    def objective(self) -> Item:
        label = self._model.objective_name or self._names.objective
        return Item("objective", label, self._names.objective, self._algebra.objective())

    def rows(self, rows: Ints) -> Iterator[Item]:
        wanted = np.zeros(len(self._model.rows), bool)
        wanted[rows] = True
        entries = np.flatnonzero(wanted[self._model.row_indices])
        entries = entries[stable_order(self._model.row_indices[entries])]
        parts = np.split(entries, np.searchsorted(self._model.row_indices[entries], rows[1:]))
        for row, part in zip(rows.tolist(), parts, strict=False):
            name = self._names.rows[row].decode(errors="replace")
            text = self._algebra.row(row, part)
            yield Item("row", self._rows[row], name, text, _in_deck(self._rows.place(row)))

    def column(self, column: int) -> Item:
        model, labels = self._model, self._algebra.columns
        entries = np.arange(model.starts[column], model.starts[column + 1])
        shown = entries[: self._terms]
        rows = zip(
            self._rows.of(model.row_indices[shown]), model.coefficients[shown].tolist(), strict=True
        )
        return Item(
            "column",
            labels[column],
            self._names.columns[column].decode(errors="replace"),
            bounds_text(model, column, labels[column]),
            _in_deck(labels.place(column)),
            float(model.cost[column]),
            dict(rows),
            len(entries) - len(shown),
        )


def _in_deck(place: Place | None) -> Place | None:
    return place if place and place.line else None


def _lines(item: Item) -> Iterator[str]:
    yield f"{item.kind} {item.label}" + (f"  ({item.name})" if item.name != item.label else "")
    yield from _wrapped(item.text)
    if item.rows is not None:
        yield f"  cost {item.cost or 0:.12g}"
        width = max(map(len, item.rows), default=0)
        for row, value in item.rows.items():
            yield f"  in {row:<{width}}  {value: .12g}"
        if item.more_rows:
            yield f"  ... and in {item.more_rows:,} more rows; --all shows them"
    if item.place:
        yield f"  from {item.place.file}:{item.place.line}"
        yield from (f"    {line}" for line in _statement(item.place))


def _statement(place: Place) -> list[str]:
    """The deck's line and the indented ones that continue it."""
    if not (place.line and Path(place.file).is_file()):
        return [place.text or ""]
    lines = re.split(r"\r\n?|\n", decode(Path(place.file).read_bytes(), place.file))
    return [
        place.text or "",
        *takewhile(lambda line: re.match(r"\s+\S", line), lines[place.line :]),
    ]


def _wrapped(text: str) -> Iterator[str]:
    """Break only before a sign or a relation, so that a coefficient stays with its column."""
    line, *terms = re.split(r" (?=(?:[-+=]|<=|>=) )", f"  {text}")
    for term in terms:
        if len(line) + len(term) >= _WIDTH:
            yield line
            line = "   "
        line += f" {term}"
    yield line
