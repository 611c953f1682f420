"""Comparing, numbering and cutting up whole arrays of names."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.hashing import HashIndex
from mpsgen.arrays.lines import Bytes, byte_matrix, windows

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
    texts = b"\n".join(names.tolist()).decode(errors="replace").split("\n")
    if len(texts) == len(names):
        return texts
    return [name.decode(errors="replace") for name in names.tolist()]


def zero_padded(numbers: Ints, width: int) -> Names:
    """Numbers from 0 up to `10 ** width`, in decimal."""
    digits = np.empty((len(numbers), width), np.uint8)
    for span in spans(len(numbers)):
        rest = numbers[span]
        for column in reversed(range(width)):
            higher = rest // 10
            digits[span, column] = rest - 10 * higher + ord("0")
            rest = higher
    return digits.view(f"S{width}").ravel()


def whole_numbers(names: Names) -> Ints:
    """The value of each name that is 1 to 18 decimal digits, and -1 for any other."""
    numbers = np.empty(len(names), np.int64)
    for span in spans(len(names)):
        matrix = byte_matrix(names[span])
        valid = (matrix[:, 0] != 0) & ~matrix[:, 18:19].any(axis=1)
        number = np.zeros(len(matrix), np.int64)
        for column in matrix.T[:18]:
            digit = column - np.uint8(ord("0"))
            valid &= (digit < 10) | (column == 0)
            if not valid.any():
                break
            number = np.where(column == 0, number, number * 10 + digit)
        numbers[span] = np.where(valid, number, -1)
    return numbers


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


def cut(text: Bytes, starts: Ints, stops: Ints) -> Names:
    """`text[start:stop]` for each of some stretches, which come in order."""
    lengths = stops - starts
    width = max(1, int(lengths.max(initial=0)))
    parts = np.empty(len(starts), f"S{width}")
    for span in spans(len(starts), max(1, min(_CHUNK, (1 << 22) // width))):
        first, last = starts[span.start], stops[span.stop - 1]
        near = np.concatenate([text[first:last], np.zeros(width, np.uint8)])
        whole = byte_matrix(windows(near, width)[starts[span] - first])
        keep = windows(np.repeat(np.array([1, 0], np.uint8), width), width)[width - lengths[span]]
        np.multiply(whole, byte_matrix(keep), out=byte_matrix(parts[span]))
    return parts


def substrings(names: Names, starts: Ints, stops: Ints) -> Names:
    """`name[start:stop]` for each name."""
    origins = np.arange(len(names)) * names.itemsize
    return cut(byte_matrix(names).ravel(), origins + starts, origins + stops)


def replaced(names: Names, positions: Ints, others: Names) -> Names:
    """A copy with other names at these positions, widened to hold them."""
    result = names.astype(f"S{max(names.itemsize, others.itemsize)}")
    result[positions] = others
    return result
