"""Comparing, numbering and cutting up whole arrays of names."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.hashing import HashIndex
from mpsgen.arrays.lines import byte_matrix, windows

_CHUNK = 1 << 15
_FEW = 64
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def spans(count: int, size: int = _CHUNK) -> Iterator[slice]:
    """Slices short enough that the temporaries made from them stay in the processor's cache."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def as_index(positions: range | Ints) -> slice | Ints:
    return slice(positions.start, positions.stop) if isinstance(positions, range) else positions


def encoded(texts: Iterable[str]) -> Names:
    return np.array([text.encode() for text in texts], "S")


def decoded(names: Names) -> list[str]:
    return [name.decode(errors="replace") for name in names.tolist()]


def _hashes(names: Names) -> NDArray[np.uint64]:
    count = -(-names.itemsize // 8)
    words = np.ascontiguousarray(names, f"S{8 * count}").view(np.uint64).reshape(-1, count)
    hashes = words[:, 0].copy()
    for word in words.T[1:]:
        hashes *= _MIXER
        hashes ^= hashes >> np.uint64(29)
        hashes += word
    return hashes


def first_occurrences(names: Names) -> Ints:
    """For each name, the position where it first occurs."""
    if len(names) <= _FEW:
        seen: dict[bytes, int] = {}
        return np.array([seen.setdefault(n, at) for at, n in enumerate(names.tolist())], np.int64)
    first = HashIndex(_hashes(names).view(np.int64)).first
    if names.itemsize <= 8 or (byte_matrix(names.take(first)) == byte_matrix(names)).all():
        return first
    _, firsts, codes = np.unique(names, return_index=True, return_inverse=True)
    return firsts[codes]


def repeats(names: Names) -> Ints:
    """The positions of names that occurred before."""
    hashes = _hashes(names)
    hashes.sort()
    if not (hashes[1:] == hashes[:-1]).any():
        return np.empty(0, np.int64)
    return np.flatnonzero(first_occurrences(names) != np.arange(len(names)))


def distinct(names: Names) -> tuple[Names, Ints]:
    """The different names in order of first appearance, and each name's place among them."""
    first = first_occurrences(names)
    firsts = np.flatnonzero(first == np.arange(len(names)))
    code_at = np.empty(len(names), np.int32)
    code_at[firsts] = np.arange(len(firsts))
    return names[firsts], code_at.take(first)


def find(names: Names, among: Names) -> Ints:
    """Each name's position in `among`, or -1."""
    if np.array_equal(names, among):
        return np.arange(len(names))
    first = first_occurrences(np.concatenate([among, names]))[len(among) :]
    return np.where(first < len(among), first, -1)


def substrings(names: Names, starts: Ints, stops: Ints) -> Names:
    """`name[start:stop]` for each name."""
    lengths = stops - starts
    width = max(1, int(lengths.max(initial=0)))
    masks = np.tri(width + 1, width, -1, np.uint8)
    parts = np.empty(len(names), f"S{width}")
    for span in spans(len(names)):
        text = np.concatenate([byte_matrix(names[span]).ravel(), np.zeros(width + 1, np.uint8)])
        offsets = np.arange(span.stop - span.start) * names.itemsize + starts[span]
        cut = byte_matrix(windows(text, width)[offsets])
        np.multiply(cut, masks.take(lengths[span], axis=0), out=byte_matrix(parts[span]))
    return parts


def replaced(names: Names, positions: Ints, others: Names) -> Names:
    """A copy with other names at these positions, widened to hold them."""
    result = names.astype(f"S{max(names.itemsize, others.itemsize)}")
    result[positions] = others
    return result
