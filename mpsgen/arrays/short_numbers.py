"""Numbers below 10,000 with up to four decimals, as most of people's data has.

Their whole part and their fraction are each looked up, at a fifth of the cost of finding digits.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.lines import Pieces

Words = NDArray[np.uint64]

_SCALE = 10_000
_NOISE = 1e-13  # far below the last digit of a fixed field
_BLANKS = np.uint64(int.from_bytes(b" " * 8))
_WORD = np.uint64(64)


class Short(NamedTuple):
    fits: Bools
    scaled: Ints
    """Ten-thousandths, without the sign. Meaningless where a number does not fit."""
    errors: Floats
    """Relative."""


def short(values: Floats, *, exactly: bool) -> Short:
    sizes = np.minimum(np.abs(values), _SCALE)
    scaled = np.rint(sizes * _SCALE)
    with np.errstate(invalid="ignore"):
        errors = np.abs(scaled / _SCALE - sizes) / sizes
    fits = (errors <= (0 if exactly else _NOISE)) & (scaled < _SCALE**2)
    return Short(fits, scaled.astype(np.int32) * fits, errors)


@functools.cache
def _tables() -> tuple[Words, Words, Words, Words]:
    """Whole parts as text, the negative ones after the others, and their bits; then fractions."""
    numbers = np.arange(_SCALE, dtype=np.uint64)
    digits = np.bitwise_or.reduce([(numbers // 10 ** (3 - n) % 10 + 48) << 8 * n for n in range(4)])
    bits = 8 + 8 * np.sum([numbers >= 10**n for n in (1, 2, 3)], axis=0, dtype=np.uint64)
    wholes = digits >> (32 - bits)
    kept = 8 * np.sum([numbers % 10**n != 0 for n in (1, 2, 3, 4)], axis=0, dtype=np.uint64)
    fractions = ((digits & ((np.uint64(1) << kept) - 1)) << 8 | ord(".")) * (kept > 0)
    return (
        np.append(wholes, wholes << 8 | ord("-")),
        np.append(bits, bits + 8),
        fractions,
        np.where(kept > 0, kept + 8, kept),
    )


@functools.cache
def _right_aligned() -> tuple[Words, Words, Words]:
    """Whole parts after blanks, and fractions with a newline after zeros, and those ones' bits."""
    wholes, whole_bits, fractions, bits = _tables()
    ended = fractions | np.uint64(ord("\n")) << bits
    return wholes << (_WORD - whole_bits) | _BLANKS >> whole_bits, ended << (56 - bits), bits + 8


def _parts(scaled: Ints, negative: Bools) -> tuple[Ints, Ints]:
    whole = scaled // _SCALE
    return whole + negative * np.int32(_SCALE), scaled - whole * _SCALE


def fixed_cells(scaled: Ints, negative: Bools) -> Pieces:
    """Right-aligned in 16 bytes, the last of which is a newline."""
    whole, fraction = _parts(scaled, negative)
    wholes, fractions, fraction_bits = _right_aligned()
    head, bits = wholes.take(whole), fraction_bits.take(fraction)
    words = np.empty((len(scaled), 2), "<u8")
    np.bitwise_or(_BLANKS >> bits, head << (_WORD - bits), out=words[:, 0])
    np.bitwise_or(head >> bits, fractions.take(fraction), out=words[:, 1])
    return Pieces(words.view("V16").ravel(), np.full(len(scaled), 16, np.uint8))


def free_cells(scaled: Ints, negative: Bools) -> Pieces:
    """Left-aligned in 32 bytes."""
    whole, fraction = _parts(scaled, negative)
    wholes, whole_bits, fractions, fraction_bits = _tables()
    tail, bits = fractions.take(fraction), whole_bits.take(whole)
    words = np.empty((len(scaled), 4), "<u8")
    np.bitwise_or(wholes.take(whole), tail << bits, out=words[:, 0])
    np.right_shift(tail, _WORD - bits, out=words[:, 1])
    bits += fraction_bits.take(fraction)
    return Pieces(words.view("V32").ravel(), (bits >> 3).astype(np.uint8))
