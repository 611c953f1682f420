"""A model's columns as the decisions that people know: by family, and without helpers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.model import Axis, Cells, Model, Subscript
from mpsgen.naming import families_of
from mpsgen.queries import ModelReader
from reportgen.tables.table import Table

_SAME_WITHIN = 1e-6
_MOST_NAMED = 3


def named_columns(model: Model, patterns: str | Sequence[str] = ()) -> Axis:
    """The columns, with the families that a file's names suggest."""
    _, families = families_of(model, [patterns] if isinstance(patterns, str) else patterns)
    return replace(model.columns, families=tuple(families))


def selected(model: Model, selections: Sequence[str]) -> Ints:
    """The columns that `open` or `build[y in YEARS if y < 2030]` and the like pick."""
    reader = ModelReader(model)
    return np.unique(np.concatenate([reader.columns(each) for each in selections]))


def differs(first: Floats, second: Floats) -> Bools:
    return ~np.isclose(first, second, rtol=_SAME_WITHIN, atol=_SAME_WITHIN)


def table_of(
    title: str, key: str, names: Sequence[str], columns: dict[str, Floats], note: str = ""
) -> Table:
    """Numbers by name, in the order given."""
    subscript = Subscript(key, list(names), np.arange(len(names)))
    numbers = {heading: Cells(np.asarray(each, float)) for heading, each in columns.items()}
    return Table(title, len(names), (subscript,), numbers, note=note, automatic=True)


def first_few(phrases: Sequence[str]) -> str:
    """`a, b and c`, or `a, b, c and 5 more`."""
    shown = list(phrases[:_MOST_NAMED])
    if len(phrases) > _MOST_NAMED:
        shown.append(f"{len(phrases) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
