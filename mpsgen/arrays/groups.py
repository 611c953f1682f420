"""Runs and groups: spreading counts out, and sorting by small integer keys."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints

T = TypeVar("T", bound=np.generic)
CHUNK = 1 << 15


def starts_of(counts: Ints) -> Ints:
    """Where each run begins, followed by the total."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def owners_of(counts: Ints) -> Ints:
    """`[2, 0, 1]` gives `[0, 0, 2]`."""
    return np.repeat(np.arange(len(counts)), counts)


def concatenated_ranges(firsts: Ints, counts: Ints) -> Ints:
    """Firsts `[5, 9]` and counts `[2, 3]` give `[5, 6, 9, 10, 11]`."""
    starts = starts_of(counts)
    values = np.repeat(firsts - starts[:-1], counts)
    values += np.arange(starts[-1])
    return values


def runs_of(owners: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Where each chosen owner stands among sorted `owners`, and its place among the chosen."""
    firsts = np.searchsorted(owners, chosen)
    counts = np.searchsorted(owners, chosen, "right") - firsts
    return concatenated_ranges(firsts, counts), owners_of(counts)


def is_sorted(keys: Ints) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())


def stable_order(keys: Ints) -> Ints:
    """A stable argsort of keys that are not negative."""
    bits = len(keys).bit_length()
    if len(keys) < 1000 or int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    # Sorting key and position packed in one word is several times faster than an argsort.
    packed = keys.astype(np.int64)
    packed <<= bits
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed


def joined(parts: Sequence[NDArray[T]], dtype: type[T]) -> NDArray[T]:
    """`np.concatenate` that also takes no parts at all."""
    return np.concatenate([np.zeros(0, dtype), *parts])


def spans(count: int, size: int = CHUNK) -> Iterator[slice]:
    """Slices short enough that the temporaries made from them stay in the processor's cache."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def as_index(positions: range | Ints) -> slice | Ints:
    return slice(positions.start, positions.stop) if isinstance(positions, range) else positions
