"""Indexes over key columns: equal keys form a group, found in time that follows the matches."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.arrays.groups import (
    concatenated_ranges,
    is_sorted,
    owners_of,
    spans,
    stable_order,
    starts_of,
)
from mpsgen.arrays.hashing import HashIndex, numbered

Part = Callable[[Ints], Ints]
_MOST_PACKED = 2**54
_MISSED = -(2**56)
"""Added to a packed key, this leaves it negative, and so do a hundred of them."""


class Queries(Sequence[Ints]):
    """Columns that know how they repeat."""

    @abstractmethod
    def is_column(self, position: int, pattern: tuple[Ints, int, int]) -> bool:
        """Whether one of them is known, with no comparing, to be this `Repeating` column."""

    @abstractmethod
    def total(self, parts: Sequence[Part]) -> Ints:
        """The sum of one function of each column, as a new array."""


class Matches(NamedTuple):
    """Query `q` matches `counts[q]` entries: those from `firsts[q]` on in `order`."""

    firsts: Ints
    counts: Ints
    order: Ints | None
    """None is the entries' own order."""

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    def pairs(self) -> tuple[Ints, Ints]:
        """Every match as a query and an entry, query by query."""
        entries = concatenated_ranges(self.firsts, self.counts)
        return owners_of(self.counts), entries if self.order is None else self.order[entries]


class _Coder:
    """Numbers a column's values from 0 to `size - 1`; a value it lacks may get any other number."""

    def __init__(self) -> None:
        self.size = 1
        self._low = 0
        self._hashed: HashIndex | None = None

    def fit(self, column: Ints) -> Ints:
        if len(column):
            self._low = int(column.min())
            self.size = int(column.max()) - self._low + 1
        if self.size <= 4 * len(column) + 1024:  # dense enough to address directly
            return column - self._low
        codes, firsts = numbered((whole := HashIndex(column)).first)
        self.size = len(firsts)
        self._hashed = whole if self.size == len(column) else HashIndex(column[firsts])
        return codes.astype(np.int64)

    def code(self, values: Ints) -> Ints:
        return values - self._low if self._hashed is None else self._hashed.find(values)

    def scaled(self, stride: int, values: Ints) -> Ints:
        codes = self.code(values)
        missed = codes.view(np.uint64) >= self.size
        codes *= stride
        codes[missed] = _MISSED
        return codes


class KeyIndex:
    """Groups entries by their values in some columns. Group `count` is empty, and takes misses."""

    def __init__(self, columns: Sequence[Ints], size: int) -> None:
        self.size = size
        self._coders: list[tuple[_Coder, _Coder | None]] = []
        self.groups: Ints = np.zeros(0 if columns else size, np.int64)
        self.count = 1
        for position, column in enumerate(columns):
            coder, packer = _Coder(), None
            codes = coder.fit(column)
            if position:
                codes += self.groups * coder.size
            self.groups, self.count = codes, self.count * coder.size
            # Renumber densely at the end, and earlier if another column could overflow.
            if position and (
                position == len(columns) - 1 or self.count >= _MOST_PACKED // (4 * size + 1024)
            ):
                packer = _Coder()
                self.groups, self.count = packer.fit(codes), packer.size
            self._coders.append((coder, packer))

    def groups_of(self, queries: Sequence[Ints], size: int) -> Ints:
        early = any(packer for _, packer in self._coders[:-1])
        if isinstance(queries, Queries) and 1 < len(queries) < 100 and size > 500 and not early:
            return self._groups_by_parts(queries)
        groups: Ints = np.zeros(0 if queries else size, np.int64)
        missed = np.zeros(size, np.bool_)
        for position, (query, (coder, packer)) in enumerate(
            zip(queries, self._coders, strict=True)
        ):
            codes = coder.code(query)
            missed |= codes.view(np.uint64) >= coder.size
            if position:
                groups *= coder.size
                codes += groups
            if packer is not None:
                codes = packer.code(codes)
                missed |= codes.view(np.uint64) >= packer.size
            groups = codes
        groups[missed] = self.count
        return groups

    def _groups_by_parts(self, queries: Queries) -> Ints:
        """A packed key is a sum with a part for each column, so no column need be spelt out."""
        parts, stride = [], 1
        for coder, _ in reversed(self._coders):
            parts.append(partial(coder.scaled, stride))
            stride *= coder.size
        packer = self._coders[-1][1]
        assert packer is not None
        groups = packer.code(queries.total(parts[::-1]))
        np.minimum(groups.view(np.uint64), np.uint64(self.count), out=groups.view(np.uint64))
        return groups

    @cached_property
    def first_entries(self) -> Ints:
        """Each group's first entry, or -1."""
        first = np.full(self.count + 1, -1)
        for span in reversed(list(spans(self.size))):
            first[self.groups[span][::-1]] = np.arange(span.stop - 1, span.start - 1, -1)
        return first

    def distinct(self) -> tuple[Ints, Ints]:
        """The first entry of each key, in order, and for each entry its key's place among those."""
        firsts = np.sort(self.first_entries[self.first_entries >= 0])
        places = np.empty(self.count, np.int32)
        places[self.groups[firsts]] = np.arange(len(firsts))
        return firsts, places[self.groups]

    @cached_property
    def _runs(self) -> Matches:
        counts = np.bincount(self.groups, minlength=self.count + 1)
        order = None if is_sorted(self.groups) else stable_order(self.groups)
        return Matches(starts_of(counts), counts, order)

    def find(self, queries: Sequence[Ints], size: int) -> Ints:
        """The first entry that matches each query, or -1."""
        return self.first_entries[self.groups_of(queries, size)]

    def match(self, queries: Sequence[Ints], size: int) -> Matches:
        groups = self.groups_of(queries, size)
        starts, counts, order = self._runs
        return Matches(starts[groups], counts[groups], order)

    def partition(self, queries: Sequence[Ints], size: int) -> tuple[Ints, Ints] | None:
        """If no entry matches twice: every match as a query and an entry, entry by entry.

        This is the shape of `ship[*, m]` for every `m`, and saves two sorts of all its terms.
        """
        groups = self.groups_of(queries, size)
        query_of_group = np.full(self.count + 1, -1)
        query_of_group[groups] = np.arange(size)
        if np.count_nonzero(query_of_group[:-1] >= 0) < np.count_nonzero(groups < self.count):
            return None
        owners = query_of_group[self.groups]
        if len(owners) and owners.min() < 0:
            return owners[owners >= 0], np.flatnonzero(owners >= 0)
        return owners, np.arange(self.size)


class BandIndex:
    """Finds the entries of a group whose value lies between two limits."""

    def __init__(self, index: KeyIndex, values: Floats) -> None:
        self._index = index
        self._distinct, ranks = np.unique(values, return_inverse=True)
        keys = index.groups * len(self._distinct) + ranks
        self._order = None if is_sorted(keys) else stable_order(keys)
        self._keys = keys if self._order is None else keys[self._order]

    def match(self, queries: Sequence[Ints], low: Floats, high: Floats) -> Matches:
        base = self._index.groups_of(queries, len(low)) * len(self._distinct)
        firsts = np.searchsorted(self._keys, base + np.searchsorted(self._distinct, low))
        ends = np.searchsorted(self._keys, base + np.searchsorted(self._distinct, high, "right"))
        return Matches(firsts, np.maximum(ends - firsts, 0), self._order)


def lexical_order(columns: Sequence[Ints]) -> Ints:
    """The stable order that sorts by the first column, then the second, and so on."""
    keys: Ints = np.zeros(len(columns[0]), np.int64)
    if not len(keys):
        return keys
    span = 1
    for column in columns:
        low = int(column.min())
        width = int(column.max()) - low + 1
        span *= width
        if span >= 2**62:
            return np.lexsort(columns[::-1])
        keys = keys * width + (column - low)
    return stable_order(keys)
