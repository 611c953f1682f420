"""What to call rows and columns, many at a time."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.errors import Place
from mpsgen.model import Axis, Family


def family_numbers(families: Sequence[Family], size: int) -> Ints:
    """Which of the families holds each position of an axis, or -1."""
    numbers = np.full(size, -1, np.int32)
    for number, family in enumerate(families):
        numbers[_index(family)] = number
    return numbers


def _index(family: Family) -> slice | Ints:
    at = family.positions
    return slice(at.start, at.stop) if isinstance(at, range) else at


class Labels:
    """`Axis.label` without a search through the families for every position."""

    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._names = axis.given if axis.original is None else axis.original
        self._families = family_numbers(axis.families, len(axis))

    @cached_property
    def _entries(self) -> Ints:
        entries = np.zeros(len(self._axis), np.int64)
        for family in self._axis.families:
            entries[_index(family)] = np.arange(len(family))
        return entries

    def __getitem__(self, position: int) -> str:
        if self._families[position] < 0:
            assert self._names is not None
            return bytes(self._names[position]).decode(errors="replace")
        family = self._axis.families[int(self._families[position])]
        if isinstance(family.positions, range):
            return family.label(position - family.positions.start)
        return family.label(self._entries[position])

    def of(self, positions: Ints) -> list[str]:
        return [self[position] for position in positions.tolist()]

    def place(self, position: int) -> Place | None:
        """The statement that made it, if it came from a deck."""
        number = self._families[position]
        return None if number < 0 else self._axis.families[number].place


def labels(axis: Axis, positions: Ints) -> list[str]:
    """`Axis.label` of each position."""
    return Labels(axis).of(positions)
