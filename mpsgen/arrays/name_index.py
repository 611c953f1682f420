"""Looking up and numbering byte strings of any length, a whole array at a time.

A name of up to eight bytes is its own 64-bit key. A longer one is hashed, and every match is then
confirmed byte for byte, so a clash of hashes never gives a wrong answer.
"""

from itertools import count

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.hashing import HashIndex, numbered
from mpsgen.arrays.text import Text, Words

_BATCH_WORDS = 1 << 16


class NameIndex:
    """Finds the first position of a name in an `S` array."""

    def __init__(self, names: Names) -> None:
        self._words = _words_of(names)
        for seed in count():  # until no two different names share a key
            self._seed = seed
            self._index = HashIndex(_keys(self._words, seed))
            later = np.flatnonzero(self._index.first != np.arange(len(names)))
            earlier = self._index.first.take(later)
            if np.array_equal(self._words.take(later, axis=0), self._words.take(earlier, axis=0)):
                break
        self.first: Ints = self._index.first
        """For each name, the position where it first occurs."""
        self.repeats: Ints = later
        """The positions of names that occurred before."""

    def find(self, queries: Names) -> Ints:
        """The first position of each query among the names, or -1. Widths need not agree."""
        width = self._words.shape[1]
        words = _words_of(queries, width)
        asked = words[:, :width]
        found = self._index.find(_keys(asked, self._seed))
        if width > 1 and len(self._words):
            held = self._words.take(found, axis=0)
            if not np.array_equal(held, asked):
                found[_differ(held, asked)] = -1
        if words.shape[1] > width:
            found[words[:, width:].any(axis=1)] = -1
        return found


class GrowingIndex:
    """Numbers names by first appearance, as they arrive in batches."""

    def __init__(self) -> None:
        self._parts: list[tuple[Names, NameIndex]] = []
        """Each at least four times as large as the next, so a name is indexed only a few times."""
        self._misses = 0

    def __len__(self) -> int:
        return sum(len(names) for names, _ in self._parts)

    @property
    def names(self) -> Names:
        return np.concatenate([np.zeros(0, "S8"), *(names for names, _ in self._parts)])

    def number(self, names: Names) -> Ints:
        codes, left, size = np.empty(len(names), np.int64), np.arange(len(names)), 0
        for known, index in self._parts:
            if len(left):
                found = index.find(names)
                codes[left] = found + size
                missed = np.flatnonzero(found < 0)
                left, names = left.take(missed), names.take(missed)
                self._misses += len(left)
            size += len(known)
        if len(left):
            new, firsts = numbered((index := NameIndex(names)).first)
            codes[left] = new + size
            if not (is_fit := len(firsts) == len(names)):
                names = names.take(firsts)
            while self._parts and len(self._parts[-1][0]) < 4 * len(names):
                is_fit, names = False, np.concatenate([self._parts.pop()[0], names])
            self._parts.append((names, index if is_fit else NameIndex(names)))
            self._misses = 0
        elif self._misses > size // 4:  # no new names come, so one index will serve better
            self._parts, self._misses = [(names := self.names, NameIndex(names))], 0
        return codes


def factorize_names(names: Names) -> tuple[Ints, Ints]:
    """Number names by first appearance: each name's code, and each code's first position."""
    return numbered(NameIndex(names).first)


def factorize_spans(text: Text, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """`factorize_names` for spans, without padding all of them to the length of a very long one."""
    lengths = ends - starts
    first = np.empty(len(starts), np.int64)
    shorter, longest = -1, 64
    while shorter < lengths.max(initial=-1):
        group = np.flatnonzero((lengths > shorter) & (lengths <= longest))
        first[group] = group[NameIndex(text.names(starts[group], ends[group])).first]
        shorter, longest = longest, 4 * longest
    return numbered(first)


def distinct(names: Names) -> tuple[Names, Ints]:
    """The different names in order of first appearance, and each name's place among them."""
    codes, firsts = factorize_names(names)
    return names[firsts], codes


def repeats(names: Names) -> Ints:
    """The positions of names that occurred before. Sorting the keys is a cheap way to see none."""
    keys = np.sort(_keys(_words_of(names), 0))
    return NameIndex(names).repeats if (keys[1:] == keys[:-1]).any() else np.empty(0, np.int64)


def same(names: Names, others: Names) -> bool:
    """Comparing bytes is several times faster than comparing strings."""
    width = f"S{max(names.itemsize, others.itemsize)}"
    return len(names) == len(others) and (
        names.astype(width, copy=False).tobytes() == others.astype(width, copy=False).tobytes()
    )


def find(names: Names, among: Names) -> Ints:
    """Each name's position in `among`, or -1."""
    return np.arange(len(names)) if same(names, among) else NameIndex(among).find(names)


def run_starts(names: Names) -> Bools:
    """Whether each name differs from the one before it. The first does."""
    words = _words_of(names)
    starts = np.ones(len(names), np.bool_)
    starts[1:] = _differ(words[1:], words[:-1])
    return starts


def _words_of(names: Names, least: int = 1) -> Words:
    """One row of at least `least` words for each name."""
    width = max(-(-names.itemsize // 8), least)
    return np.ascontiguousarray(names, f"S{8 * width}").view(np.uint64).reshape(len(names), width)


def _differ(left: Words, right: Words) -> Bools:
    unequal: Bools = left != right
    if unequal.shape[1] > 8:
        return np.asarray(unequal.any(axis=1))
    differ = unequal[:, 0].copy()
    for column in unequal.T[1:]:  # numpy reduces a short axis slowly
        differ |= column
    return differ


def _keys(words: Words, seed: int) -> Ints:
    width = words.shape[1]
    if width == 1:
        return np.ascontiguousarray(words[:, 0]).view(np.int64)
    factors = _scrambled(_scrambled(np.arange(1, width + 1, dtype=np.uint64), seed), seed)
    factors |= np.uint64(1)
    keys = np.empty(len(words), np.uint64)
    step = _BATCH_WORDS // width + 1
    for start in range(0, len(words), step):
        batch = slice(start, start + step)
        np.matmul(_scrambled(words[batch], seed), factors, out=keys[batch])
    return keys.view(np.int64)


def _scrambled(words: Words, seed: int) -> Words:
    mixed = words >> np.uint64(29)
    mixed ^= words
    mixed *= np.uint64(0xBF58476D1CE4E5B9 + 2 * seed)
    mixed ^= mixed >> np.uint64(32)
    return mixed
