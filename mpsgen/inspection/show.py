"""Rows, columns and the objective, found by name and written out."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Ints
from mpsgen.arrays.groups import stable_order
from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.files.encoding import plain_text
from mpsgen.inspection.algebra import Algebra, column_text
from mpsgen.model import Axis, Model
from mpsgen.naming import Finder, Found, ModelNames

if TYPE_CHECKING:
    from mpsgen.inspection.declared import Entries

_TERMS_PER_ITEM = 5  # with a limit of 20 items, each shows 100 terms
_WIDTH = 100


class Item(NamedTuple):
    kind: str
    """`objective`, `row`, `column`, `set`, `parameter` or `let`."""
    label: str
    """`C4[3,1]` where the subscripts are known, else the name."""
    name: str
    """Its name in the file; for a deck, in fixed format."""
    text: str
    """The algebra, a column's bounds and type, a set's members or a parameter's value."""
    place: Place | None = None
    """The statement that made it, for a deck."""
    cost: float | None = None
    rows: dict[str, float] | None = None
    """A column's coefficient in each row."""
    more_rows: int = 0


class Shown(NamedTuple):
    """Rows, columns or data written out, as `show` returns them. It prints as the command does."""

    items: tuple[Item, ...]
    """The matches that are shown."""
    matches: int
    """How many matches there are, including those beyond the limit."""

    def __repr__(self) -> str:
        blocks: list[str] = []
        for (kind, _), run in groupby(self.items, lambda item: (item.kind, item.place)):
            if kind == "parameter":
                blocks.append("\n".join(_parameter_lines(list(run))))
            else:
                blocks += ["\n".join(_lines(item)) for item in run]
        if hidden := self.matches - len(self.items):
            blocks.append(f"... and {hidden:,} more; --all shows them")
        return "\n\n".join(blocks)

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        items = [i._asdict() | {"place": i.place and i.place._asdict()} for i in self.items]
        return {"matches": self.matches, "items": items}


@checked
def show(model: Model, *names: str, limit: int | None = 20) -> Shown:
    """Write out the rows, columns, sets, parameters or lets that have these names.

    A name may be one from the model's MPS file, a family (`C4`) or an entry (`C4[3,1]`), and may
    hold the wildcards `*` and `?`. A name that matches nothing is an error. With `limit=None`,
    every match is shown with every term.
    """
    finder, terms = Finder(model), limit and limit * _TERMS_PER_ITEM
    found, declared = Found(), []
    for name in dict.fromkeys(names):
        try:
            found = found.joined(finder.matches(name))
        except MpsgenError as error:
            declared.append(_declared(model, name, limit, terms, error))
    objective, rows, columns = found
    writer = _Writer(model, next(finder.spellings()), terms)
    items = [writer.objective()] if objective else []
    items += writer.rows(rows[:limit])
    items += map(writer.column, columns[:limit].tolist())
    items += [
        Item(each.kind, label, label, text, each.place if each.place.line else None)
        for each in declared
        for label, text in each.texts
    ]
    return Shown(tuple(items[:limit]), found.size + sum(each.matches for each in declared))


def _declared(
    model: Model, name: str, limit: int | None, terms: int | None, unfound: MpsgenError
) -> "Entries":
    """What a name that is no row or column means, in a model that has sets and parameters."""
    if model.instance is None:
        raise unfound
    from mpsgen.inspection.declared import Declared

    declared, stem = Declared(model, limit, terms), re.split(r"[\[(]", name)[0].strip()
    if stem in declared.symbols:
        return declared.entries(stem, name)
    is_family = any(stem == f.name for f in (*model.rows.families, *model.columns.families))
    has_hint = is_family or (unfound.hint or "").startswith("did you mean")
    if not has_hint and (hint := did_you_mean(stem, declared.symbols)):
        raise MpsgenError(unfound.message, unfound.place, hint) from None
    raise unfound


class _Writer:
    def __init__(self, model: Model, names: ModelNames, terms: int | None) -> None:
        self._model = model
        self._names = names
        self._terms = terms
        self._algebra = Algebra(model, terms)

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
            yield Item(
                "row", self._model.rows.label(row), name, text, _place(self._model.rows, row)
            )

    def column(self, column: int) -> Item:
        model, label = self._model, self._model.columns.label(column)
        entries = np.arange(model.starts[column], model.starts[column + 1])
        shown = entries[: self._terms]
        rows = zip(
            model.rows.labels(model.row_indices[shown]),
            model.coefficients[shown].tolist(),
            strict=True,
        )
        return Item(
            "column",
            label,
            self._names.columns[column].decode(errors="replace"),
            column_text(model, column),
            _place(model.columns, column),
            float(model.cost[column]),
            dict(rows),
            len(entries) - len(shown),
        )


def _place(axis: Axis, position: int) -> Place | None:
    place = located[0].place if (located := axis.locate(position)) else None
    return place if place and place.line else None


def _lines(item: Item) -> Iterator[str]:
    yield f"{item.kind} {item.label}" + (f"  ({item.name})" if item.name != item.label else "")
    if item.kind == "set":
        yield from textwrap.wrap(item.text, _WIDTH, initial_indent="  ", subsequent_indent="   ")
    else:
        yield from _wrapped(item.text)
    if item.rows is not None:
        yield f"  cost {item.cost or 0:.12g}"
        width = max(map(len, item.rows), default=0)
        for row, value in item.rows.items():
            yield f"  in {row:<{width}}  {value: .12g}"
        if item.more_rows:
            yield f"  ... and in {item.more_rows:,} more rows; --all shows them"
    yield from _origin(item.place)


def _parameter_lines(items: list[Item]) -> Iterator[str]:
    yield from (f"parameter {item.label} = {item.text}" for item in items)
    yield from _origin(items[0].place)


def _origin(place: Place | None) -> Iterator[str]:
    if place:
        yield f"  from {place.file}:{place.line}"
        yield from (f"    {line}" for line in _statement(place))


def _statement(place: Place) -> list[str]:
    """The deck's line and the indented ones that continue it."""
    if not (place.line and Path(place.file).is_file()):
        return [place.text or ""]
    lines = plain_text(Path(place.file).read_bytes(), place.file).decode().split("\n")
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
