"""An ordered set of tuples, held as columns of atoms."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.relational.index import BandIndex, KeyIndex, Queries
from mpsgen.compiler.relational.members import LARGEST_WHOLE, TEXTS


class Repeating(NamedTuple):
    """A column of a product: `atoms`, each `each` times in a row, and all that `times` over."""

    atoms: Ints
    each: int = 1
    times: int = 1

    def spread(self, values: Ints) -> Ints:
        """Repeat one value for each of `atoms` in the same way."""
        values = values if self.each == 1 else np.repeat(values, self.each)
        return values if self.times == 1 else np.tile(values, self.times)


class Relation:
    """Indexes are built on first use and kept. A scalar's keys are one tuple of no columns."""

    def __init__(self, columns: Sequence[Ints], size: int | None = None) -> None:
        self.columns = tuple(columns)
        self.size = len(columns[0]) if size is None else size
        self.patterns = [Repeating(column) for column in self.columns]
        """The same columns in short, where they are known to repeat."""
        self.projections: dict[Hashable, Relation] = {}
        """Relations made from this one, kept as long as its indexes are."""
        self.reached: Bools | None = None
        """In a table's keys: which were found so far, with a last slot for misses. None if all."""
        self._indexes: dict[tuple[int, ...], KeyIndex] = {}
        self._bands: dict[tuple[tuple[int, ...], int], BandIndex] = {}
        self._largest: dict[int, int] = {}
        self._members: dict[int, set[int]] = {}
        self._entries: dict[tuple[int, ...], int] | None = None
        self._single_finds = 0

    @classmethod
    def empty(cls, arity: int) -> "Relation":
        return cls([np.zeros(0, np.int64)] * arity, 0)

    @classmethod
    def concatenated(cls, parts: "Sequence[Relation]") -> "Relation":
        columns = zip(*(part.columns for part in parts), strict=True)
        return cls([np.concatenate(column) for column in columns], sum(p.size for p in parts))

    @property
    def arity(self) -> int:
        return len(self.columns)

    def index(self, positions: Sequence[int] | None = None) -> KeyIndex:
        key = tuple(range(self.arity) if positions is None else positions)
        if key not in self._indexes:
            self._indexes[key] = self._new_index(key)
        return self._indexes[key]

    def _new_index(self, positions: tuple[int, ...]) -> KeyIndex:
        patterns = [self.patterns[position] for position in positions]
        if len({pattern[1:] for pattern in patterns}) != 1:
            return KeyIndex([self.columns[position] for position in positions], self.size)
        # The columns repeat alike, so it is enough to group one round of them.
        index = KeyIndex([pattern.atoms for pattern in patterns], len(patterns[0].atoms))
        index.groups, index.size = patterns[0].spread(index.groups), self.size
        return index

    def forked(self) -> "Relation":
        """The same tuples, with no index or other cache."""
        fork = Relation(self.columns, self.size)
        fork.patterns = self.patterns
        return fork

    def band(self, equal: Sequence[int], ranged: int) -> BandIndex:
        """An index for whole numbers in one position. Other atoms lie beyond every range."""
        key = (tuple(equal), ranged)
        if key not in self._bands:
            self._bands[key] = BandIndex(self.index(equal), self.columns[ranged].astype(np.float64))
        return self._bands[key]

    def find(self, queries: Sequence[Ints], size: int) -> Ints:
        """The entry that each whole key names, or -1."""
        # A row over a variable's own domain asks for every key in order, and needs no index.
        if size == self.size and all(
            (isinstance(queries, Queries) and queries.is_column(at, self.patterns[at]))
            or _same(queries[at], column)
            for at, column in enumerate(self.columns)
        ):
            self.reached = None
            return np.arange(size)
        return self.reach(self.index().find(queries, size))

    def reach(self, entries: Ints) -> Ints:
        if self.reached is not None:
            self.reached[entries] = True
            if 64 * len(entries) > self.size and self.reached.all():
                self.reached = None
        return entries

    def find_one(self, key: tuple[int, ...]) -> int:
        """`find` for one key. Once it is asked often enough to pay for a dict, it builds one."""
        self._single_finds += 1
        if self._entries is None and self.columns and 50 * self._single_finds > self.size:
            keys = zip(*(column.tolist() for column in self.columns), strict=True)
            self._entries = dict(zip(keys, range(self.size), strict=True))
        if self._entries is not None:
            entry = self._entries.get(key, -1)
            if self.reached is not None:
                self.reached[entry] = True
            return entry
        return int(self.find([np.array([atom]) for atom in key], 1)[0])

    def holds(self, position: int, atom: int) -> bool:
        if position not in self._members:
            self._members[position] = set(self.members_at(position).tolist())
        return atom in self._members[position]

    def has_text(self, position: int) -> bool:
        return self._largest_at(position) >= TEXTS

    def is_whole(self, position: int) -> bool:
        return self._largest_at(position) <= LARGEST_WHOLE

    def _largest_at(self, position: int) -> int:
        if position not in self._largest:
            self._largest[position] = int(self.patterns[position].atoms.max(initial=0))
        return self._largest[position]

    def derived(self, key: Hashable, make: "Callable[[], Relation]") -> "Relation":
        if key not in self.projections:
            self.projections[key] = make()
        return self.projections[key]

    def members_at(self, position: int) -> Ints:
        atoms = self.patterns[position].atoms
        members = self.derived(("members", position), lambda: Relation([distinct_atoms(atoms)]))
        return members.columns[0]

    def take(self, entries: Ints | Bools) -> "Relation":
        size = None if self.columns else len(np.zeros(self.size)[entries])
        return Relation([column[entries] for column in self.columns], size)

    def repeats(self) -> tuple[Ints, Ints]:
        """Each entry that repeats an earlier one, and beside it the first with that key."""
        index = self.index()
        if np.count_nonzero(index.first_entries >= 0) == self.size:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        firsts = index.first_entries[index.groups]
        repeats = np.flatnonzero(firsts != np.arange(self.size))
        return repeats, firsts[repeats]

    def distinct(self) -> "Relation":
        firsts, _ = self.index().distinct()
        return self if len(firsts) == self.size else self.take(firsts)


def distinct_atoms(atoms: Ints) -> Ints:
    """In order of first appearance."""
    first = KeyIndex([atoms], len(atoms)).first_entries
    return atoms[np.sort(first[first >= 0])]


def _same(one: Ints, other: Ints) -> bool:
    return one is other or bool((one[:64] == other[:64]).all() and (one == other).all())
