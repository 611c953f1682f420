"""Linear expressions, one for each row of a frame, as arrays of (row, variable, coefficient)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import is_sorted, owners_of, stable_order, starts_of
from mpsgen.compiler.relational.index import Matches

_ROUNDING = 2 * np.finfo(np.float64).eps
FIRST_CALL = 2**30
"""Entries from here on are no variables, but stand for calls such as `abs(x[1])`."""


def slots(variables: Ints) -> Ints:
    """Where an array over all entries holds these. It holds calls from its end backwards."""
    return np.where(variables < FIRST_CALL, variables, FIRST_CALL - 1 - variables)


def sums_by(groups: Ints, values: Floats, count: int) -> Floats:
    return np.bincount(groups, values, minlength=count).astype(np.float64, copy=False)


def uniform(value: float, size: int) -> Floats:
    """Most constants are 0 and most coefficients 1. These take no memory, and skip the work."""
    return np.ndarray(size, np.float64, np.float64(value).tobytes(), strides=0)


def is_uniform(values: Floats, value: float) -> bool:
    return values.strides == (0,) and bool(len(values) == 0 or values[0] == value)


def _negative(values: Floats) -> Floats:
    return uniform(-values[0], len(values)) if len(values) and values.strides == (0,) else -values


class Terms(NamedTuple):
    rows: Ints
    variables: Ints
    """Entries of variables, numbered through the whole deck with presets included."""
    coefficients: Floats

    def take(self, chosen: Bools) -> "Terms":
        return Terms(self.rows[chosen], self.variables[chosen], self.coefficients[chosen])


class Linear(NamedTuple):
    constant: Floats
    blocks: Sequence[Terms] = ()

    @classmethod
    def stacked(cls, parts: "Sequence[Linear]") -> "Linear":
        """All of each part's expressions in turn."""
        firsts = starts_of(np.array([len(part.constant) for part in parts]))
        moved = zip(parts, firsts, strict=False)
        blocks = [b._replace(rows=b.rows + first) for part, first in moved for b in part.blocks]
        return cls(np.concatenate([part.constant for part in parts]), blocks)

    @classmethod
    def interleaved(cls, parts: "Sequence[Linear]") -> "Linear":
        """The first expression of each part, then the second of each, and so on."""
        blocks = [
            block._replace(rows=len(parts) * block.rows + at)
            for at, part in enumerate(parts)
            for block in part.blocks
        ]
        return cls(np.column_stack([part.constant for part in parts]).ravel(), blocks)

    def minus(self, other: "Linear") -> "Linear":
        return Linear(self.constant - other.constant, [*self.blocks, *other.negated().blocks])

    def negated(self) -> "Linear":
        blocks = [
            Terms(rows, variables, _negative(values)) for rows, variables, values in self.blocks
        ]
        return Linear(_negative(self.constant), blocks)

    def blocks_under(self, owners: Ints) -> list[Terms]:
        """The terms, with those of expression `r` moved to expression `owners[r]`."""
        if len(owners) and owners.strides == (0,):
            return [b._replace(rows=np.broadcast_to(owners[0], len(b.rows))) for b in self.blocks]
        return [block._replace(rows=owners[block.rows]) for block in self.blocks]

    def at(self, values: Floats) -> Floats:
        """Each expression's value, given the value of each entry of each variable."""
        total = self.constant
        for rows, variables, coefficients in self.blocks:
            total = total + sums_by(rows, coefficients * values[slots(variables)], len(total))
        return total


class PackedLinear:
    """Expressions with like terms added up, stored so that any of them is quick to copy out."""

    def __init__(self, linear: Linear) -> None:
        self._constant = linear.constant
        keyed = [keyed_terms(rows, variables, values) for rows, variables, values in linear.blocks]
        rows, self._variables, self._coefficients = merged_terms(keyed, keeps_calls=True)
        self.counts = np.bincount(rows, minlength=len(linear.constant))
        self._starts = starts_of(self.counts)

    def terms(self) -> Terms:
        return Terms(owners_of(self.counts), self._variables, self._coefficients)

    def whole(self) -> Linear:
        return Linear(self._constant, [self.terms()])

    def take(self, chosen: Ints) -> Linear:
        rows, terms = Matches(self._starts[chosen], self.counts[chosen], None).pairs()
        block = Terms(rows, self._variables[terms], self._coefficients[terms])
        return Linear(self._constant[chosen], [block])


def keyed_terms(major: Ints, minor: Ints, coefficients: Floats) -> tuple[Ints, Floats]:
    """Terms with both indices in one sort key, put in order of the major index."""
    keys: Ints = np.left_shift(major, 32, dtype=np.int64)
    keys |= minor
    if len(keys) < 1000 or is_sorted(major):
        return keys, coefficients
    order = stable_order(major)
    return keys[order], coefficients[order]


def merged_terms(
    blocks: list[tuple[Ints, Floats]], keeps_calls: bool = False
) -> tuple[Ints, Ints, Floats]:
    """Sort keyed terms, add up those with one key and drop zeros. Empties `blocks` to free memory.

    Returns the major indices, the minor indices and the coefficients. With `keeps_calls`, a call
    stays even at zero, since a `piecewise` that costs nothing still holds its argument.
    """
    keys: Ints = np.concatenate([np.zeros(0, np.int64), *(block[0] for block in blocks)])
    values = np.concatenate([np.zeros(0), *(block[1] for block in blocks)])
    blocks.clear()
    if not is_sorted(keys):
        order = np.argsort(keys, kind="stable")  # a merge sort, quick on blocks already in order
        keys = keys.take(order)
        values = values.take(order)
        del order
    is_new = keys[1:] != keys[:-1]
    if not is_new.all():
        firsts = np.flatnonzero(np.concatenate([[True], is_new]))
        scale = np.add.reduceat(np.abs(values), firsts)
        keys, values = keys[firsts], np.add.reduceat(values, firsts)
        values[np.abs(values) < _ROUNDING * scale] = 0  # 0.1 x + 0.2 x - 0.3 x is no term
    if not values.all():
        kept = (values != 0) | (keeps_calls and keys & FIRST_CALL != 0)
        keys, values = keys[kept], values[kept]
    minor = keys.astype(np.int32)  # the low half
    keys >>= 32
    return keys, minor, values
