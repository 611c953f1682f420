"""An open-addressing hash table for 64-bit keys, built and searched a whole array at a time."""

import numpy as np

from mpsgen.arrays import Ints

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_CHUNK = 1 << 16  # keeps the temporaries of a search in the processor's cache


class HashIndex:
    """Finds the first position of a key in an int64 array. View other 8-byte keys as int64."""

    def __init__(self, keys: Ints) -> None:
        self._keys = keys
        self._bits = max(4, (3 * len(keys)).bit_length())
        self._table = np.full(1 << self._bits, -1, np.int32)
        self.first: Ints = np.empty(len(keys), np.int32)
        """For each key, the position where it first occurs."""
        for start in range(0, len(keys), _CHUNK):
            self._insert(np.arange(start, min(start + _CHUNK, len(keys))))

    def _slots(self, keys: Ints) -> Ints:
        mixed = keys.view(np.uint64) * _GOLDEN
        mixed ^= mixed >> np.uint64(32)
        mixed *= _GOLDEN
        mixed >>= np.uint64(64 - self._bits)
        return mixed.view(np.int64)

    def _insert(self, pending: Ints) -> None:
        table, keys = self._table, self._keys[pending]
        slots = self._slots(keys)
        while len(pending):
            # Backwards, because the last assignment to a slot wins and the first key should.
            free = np.flatnonzero(table.take(slots) < 0)[::-1]
            table[slots.take(free)] = pending.take(free).astype(np.int32)
            holders = table.take(slots)
            self.first[pending] = holders
            again = np.flatnonzero(self._keys.take(holders) != keys)
            pending, keys = pending.take(again), keys.take(again)
            slots = (slots.take(again) + 1) & (len(table) - 1)

    def find(self, queries: Ints) -> Ints:
        """The first position of each query among the keys, or -1."""
        found = np.full(len(queries), -1, np.int64)
        if len(self._keys):
            for start in range(0, len(queries), _CHUNK):
                found[start : start + _CHUNK] = self._search(queries[start : start + _CHUNK])
        return found

    def _search(self, queries: Ints) -> Ints:
        slots = self._slots(queries)
        found: Ints = self._table.take(slots)
        pending = np.flatnonzero((self._keys.take(found) != queries) & (found >= 0))
        slots = slots[pending]
        while len(pending):
            slots = (slots + 1) & (len(self._table) - 1)
            found[pending] = holders = self._table.take(slots)
            again = (self._keys.take(holders) != queries[pending]) & (holders >= 0)
            pending, slots = pending[again], slots[again]
        return found


def factorize(keys: Ints) -> tuple[Ints, Ints]:
    """Number int64 keys by first appearance: each key's code, and each code's first position."""
    return numbered(HashIndex(keys).first)


def numbered(first: Ints) -> tuple[Ints, Ints]:
    """As `factorize`, given the position where each item first occurs."""
    firsts = np.flatnonzero(first == np.arange(len(first)))
    code_at = np.empty(len(first), np.int32)
    code_at[firsts] = np.arange(len(firsts))
    return code_at.take(first), firsts
