"""Rows and columns in families: integer codes stand in for names until a file needs them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.groups import as_index
from mpsgen.errors import Place

Member = int | float | str
"""A subscript's value. Whole numbers are always `int`."""
HELPER_MARK = "."
"""In the name of a helper family, as in `cost.abs`, and in no name that a model can declare."""


def entry_label(name: str, members: Iterable[Member]) -> str:
    """An entry as people write it: `C4[3,1]`, `ship[Seattle,Boston]`, or a scalar's bare name."""
    inside = ",".join(map(str, members))
    return f"{name}[{inside}]" if inside else name


class Subscript(NamedTuple):
    """One subscript of a family: entry `e` has the value `members[codes[e]]`."""

    name: str
    members: Sequence[Member]
    """Distinct, in the order they first appear."""
    codes: Ints
    label: str = ""
    """The table key it runs over, if any: `plant` for the `i` of `(i, j) in UNITS`."""


class NameField(NamedTuple):
    """One `{expression:width}` of a name pattern, evaluated for every entry.

    `values.name` is the expression's text, so it equals a subscript's name for a bare subscript.
    """

    values: Subscript
    width: int


class NamePattern(NamedTuple):
    """A deck's `name "X{i:2}{j}"`: literal text and fields, in order."""

    text: str
    parts: tuple[str | NameField, ...]
    place: Place


@dataclass(frozen=True, eq=False)
class Family:
    """The rows or columns of one declaration. A scalar has one entry and no subscripts."""

    name: str
    positions: range | Ints
    """Each entry's row or column. A deck's families are consecutive ranges, perhaps empty."""
    subscripts: tuple[Subscript, ...] = ()
    place: Place | None = None
    pattern: NamePattern | None = None
    with_presets: "Family | None" = None
    """For reports: the same variable with its preset entries too, which have position -1."""
    preset_values: Floats | None = None
    """On that fuller family: the value of each entry whose position is -1."""
    helper: bool = False
    """The compiler made it, to state a function of variables in plain rows and columns."""
    stands_for: str = ""
    """That function as the deck has it."""

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def indices(self) -> Ints:
        """`positions` as an array."""
        if isinstance(self.positions, range):
            return np.arange(self.positions.start, self.positions.stop)
        return self.positions

    def key(self, entry: int) -> tuple[Member, ...]:
        return tuple(subscript.members[subscript.codes[entry]] for subscript in self.subscripts)

    def label(self, entry: int) -> str:
        return entry_label(self.name, self.key(entry))


@dataclass(frozen=True, eq=False)
class Axis:
    """A model's rows, or its columns.

    From a deck, the families cover every position and names are made on demand. From a file,
    `given` holds its names, and the families are those its comments or name map describe, if any.
    `mpsgen.naming` turns either into names.
    """

    size: int
    families: tuple[Family, ...] = ()
    given: Names | None = None
    original: Names | None = None
    """The long names that `given` was shortened from, where a name map supplies them."""

    def __len__(self) -> int:
        return self.size

    @property
    def names(self) -> Names | None:
        """A file's names at their full length."""
        return self.given if self.original is None else self.original

    @property
    def is_helper(self) -> Bools:
        return family_numbers([f for f in self.families if f.helper], self.size) >= 0

    @cached_property
    def _homes(self) -> tuple[Ints, Ints]:
        entries = np.zeros(self.size, np.int32)
        for family in self.families:
            entries[as_index(family.positions)] = np.arange(len(family))
        return family_numbers(self.families, self.size), entries

    def locate(self, position: int) -> tuple[Family, int] | None:
        """The family that holds a position, and its entry there."""
        numbers, entries = self._homes
        number = int(numbers[position])
        return None if number < 0 else (self.families[number], int(entries[position]))

    def label(self, position: int) -> str:
        """What to call a position in a message: `C4[3,1]` where known, else its given name."""
        if located := self.locate(position):
            return located[0].label(located[1])
        if self.names is None:  # a model derived for a solver
            return f"#{position + 1}"
        return bytes(self.names[position]).decode(errors="replace")

    def labels(self, positions: Ints) -> list[str]:
        return list(map(self.label, positions.tolist()))

    def all_labels(self) -> Names:
        return np.array([self.label(position).encode() for position in range(self.size)], "S")


def family_numbers(families: Sequence[Family], size: int) -> Ints:
    """Which of the families holds each position of an axis, or -1."""
    numbers = np.full(size, -1, np.int32)
    for number, family in enumerate(families):
        numbers[as_index(family.positions)] = number
    return numbers
