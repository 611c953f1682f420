"""The members of a domain, with a column of atoms for each bound name."""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints
from mpsgen.compiler.relational.index import KeyIndex, Part, Queries
from mpsgen.compiler.relational.relation import Relation, Repeating


class Frame:
    """Names that start with `#` are the evaluator's own."""

    def __init__(self, size: int = 1, columns: Mapping[str, Ints] | None = None) -> None:
        self.size = size
        self._columns = dict(columns or {})
        self.names = tuple(self._columns)

    def __getitem__(self, name: str) -> Ints:
        return self._columns[name]

    def take(self, rows: Ints, columns: Mapping[str, Ints] | None = None) -> "Frame":
        """The given rows, repeats allowed, with more columns."""
        return _Grown(self, rows, columns)

    def rows_in(self, ancestor: "Frame") -> Ints:
        """For each row, the row of an earlier frame that it grew from."""
        if ancestor.size == 1:
            return np.broadcast_to(0, self.size)
        frame, rows = self, None
        while frame is not ancestor:
            assert isinstance(frame, _Grown | Product)
            rows = frame.owners if rows is None else frame.owners[rows]
            frame = frame.parent
        return np.arange(self.size) if rows is None else rows

    def pattern(self, name: str) -> Repeating:
        return Repeating(self[name])

    def smallest_with(self, names: frozenset[str]) -> "Frame":
        """This frame, or a smaller one that it grew from, with every combination of some names."""
        return self

    def total(self, parts: Sequence[tuple[str, Part]]) -> Ints:
        """Add up a function of each of some names, each applied before its values are repeated."""
        return reduce(np.add, (part(self[name]) for name, part in parts))

    def keys(self, names: Sequence[str]) -> Relation:
        keys = Relation([self[name] for name in names], self.size)
        keys.patterns = [self.pattern(name) for name in names]
        return keys

    def distinct(self, names: frozenset[str]) -> "tuple[Frame, Ints | None]":
        """One row for each combination of some names, and each row's place among them.

        The places are None where no combination repeats.
        """
        if self.size <= 1 or all(name in names for name in self.names if name[0] != "#"):
            return self, None
        firsts, places = KeyIndex([self[name] for name in sorted(names)], self.size).distinct()
        return (self, None) if len(firsts) == self.size else (self.take(firsts), places)


class _Grown(Frame):
    """Copies its parent's columns only when they are asked for."""

    def __init__(self, parent: Frame, owners: Ints, columns: Mapping[str, Ints] | None) -> None:
        super().__init__(len(owners), columns)
        self.names = (*parent.names, *self.names)
        self.parent = parent
        self.owners = owners

    def __getitem__(self, name: str) -> Ints:
        if name not in self._columns:
            holder, rows = self.parent, self.owners
            while isinstance(holder, _Grown) and name not in holder._columns:
                rows = holder.owners[rows]
                holder = holder.parent
            self._columns[name] = holder[name][rows]
        return self._columns[name]

    def smallest_with(self, names: frozenset[str]) -> Frame:
        if not names.issubset(self.parent.names):
            return self
        return min(self.parent.smallest_with(names), self, key=lambda frame: frame.size)

    def total(self, parts: Sequence[tuple[str, Part]]) -> Ints:
        inherited = [part for part in parts if part[0] in self.parent.names]
        if not inherited or self.parent.size > 2 * len(inherited) * self.size:
            return super().total(parts)
        total = self.parent.total(inherited)[self.owners]
        if own := [part for part in parts if part not in inherited]:
            total += super().total(own)
        return total


class Product(Frame):
    """Every row of one frame with every row of another.

    What depends on one factor alone can be worked out there, and then spread over the product.
    """

    def __init__(self, parent: Frame, inner: Frame) -> None:
        super().__init__(parent.size * inner.size)
        self.names = (*parent.names, *inner.names)
        self.parent = parent
        self.inner = inner

    def __getitem__(self, name: str) -> Ints:
        if name not in self._columns:
            factor = self.inner if name in self.inner.names else self.parent
            self._columns[name] = self.spread(factor, factor[name])
        return self._columns[name]

    def pattern(self, name: str) -> Repeating:
        if name in self.inner.names:
            return Repeating(self.inner[name], times=self.parent.size)
        outer = self.parent.pattern(name)
        return outer._replace(each=outer.each * self.inner.size)

    @cached_property
    def owners(self) -> Ints:
        return self.spread(self.parent, np.arange(self.parent.size))

    def smallest_with(self, names: frozenset[str]) -> Frame:
        factor = self.factor_with(names)
        return self if factor is None else factor.smallest_with(names)

    def total(self, parts: Sequence[tuple[str, Part]]) -> Ints:
        inner = [part for part in parts if part[0] in self.inner.names]
        outer = [part for part in parts if part not in inner]
        if inner and outer:
            return (self.parent.total(outer)[:, None] + self.inner.total(inner)).ravel()
        factor = self.inner if inner else self.parent
        return self.spread(factor, factor.total(parts))

    def factor_with(self, names: frozenset[str]) -> Frame | None:
        factors = (self.parent, self.inner)
        return next((factor for factor in factors if names.issubset(factor.names)), None)

    def spread(self, factor: Frame, values: NDArray[Any]) -> NDArray[Any]:
        if factor.size == self.size:
            return values
        if factor is self.inner:
            return np.tile(values, self.parent.size)
        return np.repeat(values, self.inner.size)


class Asked(Queries):
    """A key for each row of a frame. A part is a column, or a name whose column is not made yet."""

    def __init__(self, frame: Frame, parts: Sequence[str | Ints]) -> None:
        self.frame = frame
        self._parts = parts

    def __len__(self) -> int:
        return len(self._parts)

    def __getitem__(self, position: Any) -> Any:
        part = self._parts[position]
        return self.frame[part] if isinstance(part, str) else part

    def values_of(self, position: int) -> Ints:
        """Those that one part takes, perhaps with fewer repeats."""
        part = self._parts[position]
        return self.frame.pattern(part).atoms if isinstance(part, str) else part

    def is_column(self, position: int, pattern: tuple[Ints, int, int]) -> bool:
        if not isinstance(name := self._parts[position], str):
            return False
        own = self.frame.pattern(name)
        return own.atoms is pattern[0] and own[1:] == pattern[1:]

    def total(self, parts: Sequence[Part]) -> Ints:
        pairs = list(zip(self._parts, parts, strict=True))
        named = [(name, part) for name, part in pairs if isinstance(name, str)]
        totals = [part(column) for column, part in pairs if not isinstance(column, str)]
        return reduce(np.add, [self.frame.total(named), *totals] if named else totals)

    def take(self, rows: Ints) -> "Asked":
        """Some of the rows, in ascending order."""
        if len(rows) == self.frame.size:
            return self
        parts = [part if isinstance(part, str) else part[rows] for part in self._parts]
        return Asked(self.frame.take(rows), parts)
