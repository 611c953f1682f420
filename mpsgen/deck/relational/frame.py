"""The members of a domain, with a column of atoms for each bound name."""

from collections.abc import Iterable, Mapping

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.deck.relational.index import KeyIndex
from mpsgen.deck.relational.relation import Relation


class Frame:
    """A frame grown from another copies that one's columns only when they are asked for.

    Names that start with `#` are the evaluator's own.
    """

    def __init__(self, size: int = 1, columns: Mapping[str, Ints] | None = None) -> None:
        self.size = size
        self._columns = dict(columns or {})
        self.names = tuple(self._columns)
        self._parent: tuple[Frame, Ints] | None = None

    def __getitem__(self, name: str) -> Ints:
        if name not in self._columns:
            holder, rows = self._parent or (None, None)
            while holder is not None and name not in holder._columns:
                assert holder._parent is not None
                holder, owners = holder._parent
                rows = owners[rows]
            assert holder is not None
            self._columns[name] = holder._columns[name][rows]
        return self._columns[name]

    def take(self, rows: Ints, columns: Mapping[str, Ints] | None = None) -> "Frame":
        """The given rows, repeats allowed, with more columns."""
        child = Frame(len(rows), columns)
        child.names = (*self.names, *child.names)
        child._parent = (self, rows)
        return child

    def rows_in(self, ancestor: "Frame") -> Ints:
        """For each row, the row of an earlier frame that it grew from."""
        frame, rows = self, None
        while frame is not ancestor:
            assert frame._parent is not None
            frame, owners = frame._parent
            rows = owners if rows is None else owners[rows]
        return np.arange(self.size) if rows is None else rows

    def keys(self, names: Iterable[str]) -> Relation:
        return Relation([self[name] for name in names], self.size)

    def distinct(self, names: frozenset[str]) -> "tuple[Frame, Ints | None]":
        """One row for each combination of some names, and each row's place among them.

        The places are None where no combination repeats.
        """
        if self.size <= 1 or all(name in names for name in self.names if name[0] != "#"):
            return self, None
        firsts, places = KeyIndex([self[name] for name in sorted(names)], self.size).distinct()
        return (self, None) if len(firsts) == self.size else (self.take(firsts), places)
