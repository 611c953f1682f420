"""A set of tuples that is added to between searches."""

from collections.abc import Iterator, Sequence
from itertools import count, repeat

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.relational.relation import Relation

_FEW = 256


def tuples(columns: Sequence[Ints], size: int) -> Iterator[tuple[int, ...]]:
    return zip(*(c.tolist() for c in columns), strict=True) if columns else repeat((), size)


class GrowingKeys:
    """Numbered in order of arrival. Small additions wait in a dict, so none rebuilds the index."""

    def __init__(self, arity: int) -> None:
        self._indexed = Relation.empty(arity)
        self._recent: dict[tuple[int, ...], int] = {}

    @property
    def size(self) -> int:
        return self._indexed.size + len(self._recent)

    def forked(self) -> "GrowingKeys":
        fork = GrowingKeys(self._indexed.arity)
        fork._indexed, fork._recent = self._indexed.forked(), dict(self._recent)
        return fork

    def _is_few(self, size: int) -> bool:
        return size < max(_FEW, self._indexed.size // 16)

    def whole(self) -> Relation:
        if self._recent:
            columns = np.array(list(self._recent), np.int64).T
            self._extend(Relation(list(columns), len(self._recent)))
            self._recent.clear()
        return self._indexed

    def _extend(self, keys: Relation) -> None:
        parts = [self._indexed, keys]
        self._indexed = Relation.concatenated(parts) if self._indexed.size else keys

    def add(self, keys: Relation) -> None:
        """None of them may be here yet."""
        if self._is_few(keys.size):
            self._recent.update(zip(tuples(keys.columns, keys.size), count(self.size)))
        else:
            self.whole()
            self._extend(keys)

    def find(self, queries: Sequence[Ints], size: int) -> Ints:
        if not self._is_few(size):
            self.whole()
        entries = self._indexed.find(queries, size) if self._indexed.size else np.full(size, -1)
        if self._recent:
            rows = np.flatnonzero(entries < 0)
            asked = tuples([query[rows] for query in queries], len(rows))
            entries[rows] = list(map(self._recent.get, asked, repeat(-1)))
        return entries
