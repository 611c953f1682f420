"""Decimal numbers in bulk, each rounded exactly as `float` rounds it.

Digits are read eight at a time inside a 64-bit word. Up to 19 digits and moderate exponents stay
in numpy; only what is longer, or lies too near a tie, goes to `float` itself.
"""

from contextlib import suppress
from functools import cache

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.text import Text, Words, spans_of

_BATCH = 1 << 15
_EACH_BYTE = 0x0101010101010101
_ZEROS, _POINT = np.uint64(ord("0") * _EACH_BYTE), np.uint64(ord(".") ^ ord("0"))
_OVER_NINE, _TOP_BITS = np.uint64(0x76 * _EACH_BYTE), np.uint64(0x80 * _EACH_BYTE)
_LETTER_BITS = np.uint64(0x40 * _EACH_BYTE)
_LAST_BYTES = np.array([2**64 - (1 << 64 - 8 * count) for count in range(9)], np.uint64)
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])
_WIDEST_POWER = 250


def parse_floats(text: Text, starts: Ints, ends: Ints) -> Floats:
    """The value of each span, or NaN where it is not a number.

    A number is an optional sign, digits with at most one point, and an optional `e` or `E`
    exponent. So blanks, an empty span, `inf`, `nan` and `1_0` give NaN. `1e999` gives infinity.
    """
    values = np.empty(len(starts))
    for first in range(0, len(starts), _BATCH):
        batch = slice(first, first + _BATCH)
        values[batch] = _parse_batch(text, starts[batch], ends[batch])
    return values


def floats_of(names: Names) -> Floats:
    """`parse_floats` for an `S` array."""
    return parse_floats(*spans_of(names))


def _parse_batch(text: Text, starts: Ints, ends: Ints) -> Floats:
    # Most of a matrix is 1, -1 and other numbers of one or two characters: look those up.
    lengths = ends - starts
    longer = np.flatnonzero(lengths > 2)
    if 4 * len(longer) > 3 * len(starts):
        return _parse_any(text, starts, ends)
    keys = lengths << 16
    keys |= text.bytes_at(starts).astype(np.uint16) << 8 | text.bytes_at(ends, -1)
    values = _short_numbers().take(keys, mode="clip")
    if len(longer):
        values[longer] = _parse_any(text, starts.take(longer), ends.take(longer))
    return values


@cache
def _short_numbers() -> Floats:
    """By length, first byte and last byte."""
    table = np.full(3 << 16, np.nan)
    for last in b"0123456789.":
        for word in [bytes([last]), *(bytes([first, last]) for first in b"0123456789.+-")]:
            with suppress(ValueError):
                table[len(word) << 16 | word[0] << 8 | last] = float(word)
    return table


def _parse_any(text: Text, starts: Ints, ends: Ints) -> Floats:
    words = _tails(text, starts, ends)
    letters = _LAST_BYTES.take(ends - starts, mode="clip")
    letters &= words[:, -1]
    letters &= _LETTER_BITS
    marked = np.flatnonzero(letters != 0)
    if len(marked):
        # The first letter among the last eight bytes must be the exponent's mark.
        letters = letters[marked]
        marks = ends[marked] - 8 + (np.bitwise_count(~letters & letters - np.uint64(1)) >> 3)
        digit_ends = ends.copy()
        digit_ends[marked] = marks
        size, _, below, whole = _decimals(text, marks + 1, ends[marked], words[marked, -1:], 0)
        words[marked] = text.words_before(marks, words.shape[1])
        digits, powers, negative, valid = _decimals(text, starts, digit_ends, words)
        powers[marked] += np.where(below, -size.view(np.int64), size.view(np.int64))
        valid[marked] &= whole & (text.bytes_at(marks) | 32 == ord("e"))
    else:
        digits, powers, negative, valid = _decimals(text, starts, ends, words)

    # With both factors exact, one division or multiplication rounds correctly.
    values: Floats = digits.view(np.int64) / _EXACT_POWERS.take(-powers, mode="clip")
    if len(marked):
        values *= _EXACT_POWERS.take(powers, mode="clip")
    hard = np.flatnonzero(valid & ((digits > 2**53) | (np.abs(powers) > 22)))
    if len(hard):
        values[hard], valid[hard] = _scaled(digits[hard], powers[hard])
    values.view(np.uint64)[:] |= negative.astype(np.uint64) << np.uint64(63)
    if not valid.all():
        rest = np.flatnonzero(~valid)
        values[rest] = _one_by_one(text, starts[rest], ends[rest])
    return values


def _tails(text: Text, starts: Ints, ends: Ints) -> Words:
    """The last one, two or three words of each span."""
    return text.words_before(ends, min(max((int((ends - starts).max()) + 7) // 8, 1), 3))


def _decimals(
    text: Text, starts: Ints, ends: Ints, tails: Words, points: int = 1
) -> tuple[Words, Ints, Bools, Bools]:
    """Read `[sign]digits[.digits]`: the digits, their power of ten, the sign, and whether valid."""
    lead = text.bytes_at(starts)
    negative = lead == ord("-")
    lengths = ends - starts
    lengths -= negative | (lead == ord("+"))
    valid = lengths <= 24
    digits = np.zeros(len(starts), np.uint64)
    found = np.zeros(len(starts), np.uint8)
    places = np.zeros(len(starts), np.uint8)
    for behind in reversed(range(0, min(int(lengths.max()), 24), 8)):
        word = tails[:, -1 - behind // 8] ^ _ZEROS
        word &= _LAST_BYTES.take(lengths - behind, mode="clip")
        point = word + _OVER_NINE  # a 1 in each byte that is no digit
        point |= word
        point &= _TOP_BITS
        if point.any():
            point >>= np.uint64(7)
            count = np.bitwise_count(point)
            found += count
            word ^= point * _POINT
            valid &= word & point * np.uint64(255) == 0
            point -= count  # now the bytes before the point, which move up to close its gap
            places += count * (np.uint8(behind + 7) - (np.bitwise_count(point) >> 3))
            point &= word
            point *= np.uint64(255)
            word += point
            digits *= np.uint64(10**8) - count * np.uint64(9 * 10**7)
        else:
            digits *= np.uint64(10**8)
        digits += _eight_digits(word)
        if behind == 16:
            valid &= word < 1000  # 19 digits at most
    valid &= (found <= points) & (lengths > found)
    return digits, -places.astype(np.int64), negative, valid


def _eight_digits(word: Words) -> Words:
    """Join neighbouring digits, then pairs, then fours, in place."""
    word *= np.uint64(10 << 8 | 1)
    word >>= np.uint64(8)
    word &= np.uint64(0x00FF00FF00FF00FF)
    word *= np.uint64(100 << 16 | 1)
    word >>= np.uint64(16)
    word &= np.uint64(0x0000FFFF0000FFFF)
    word *= np.uint64(10000 << 32 | 1)
    word >>= np.uint64(32)
    return word


def _scaled(digits: Words, powers: Ints) -> tuple[Floats, Bools]:
    """`digits * 10**powers` worked to about 100 bits, and whether that settles the rounding."""
    scale, scale_rest = (part.take(powers + _WIDEST_POWER, mode="clip") for part in _powers())
    head = digits.astype(np.float64)
    rest = (digits - head.astype(np.uint64)).view(np.int64)
    product = head * scale
    (a, b), (c, d) = _halves(head), _halves(scale)
    error = ((a * c - product) + a * d + b * c) + b * d  # Dekker: exactly what `product` lost
    error += head * scale_rest + rest * scale
    doubt = product * 2.0**-95
    values = product + (error + doubt)
    return values, (values == product + (error - doubt)) & (np.abs(powers) <= _WIDEST_POWER)


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = values * (2.0**27 + 1)
    high = spread - (spread - values)
    return high, values - high


@cache
def _powers() -> tuple[Floats, Floats]:
    """Each power of ten as its nearest double and the remainder."""
    heads, rests = [], []
    for power in range(-_WIDEST_POWER, _WIDEST_POWER + 1):
        top, bottom = 10 ** max(power, 0), 10 ** max(-power, 0)
        heads.append(top / bottom)
        head_top, head_bottom = heads[-1].as_integer_ratio()
        rests.append((top * head_bottom - head_top * bottom) / (bottom * head_bottom))
    return np.array(heads), np.array(rests)


def _one_by_one(text: Text, starts: Ints, ends: Ints) -> Floats:
    values = np.full(len(starts), np.nan)
    # A column of labels should not cost a Python call each, and their first byte rules most out.
    lead = text.bytes_at(starts)
    likely = np.flatnonzero((lead >= ord("+")) & (lead <= ord("9")) & (ends > starts))
    data = text.codes.data
    for at, start, end in zip(
        *(a.tolist() for a in (likely, starts[likely], ends[likely])), strict=True
    ):
        word = bytes(data[start:end])
        if not word.strip(b"0123456789+-.eE"):
            try:
                values[at] = float(word)
            except ValueError:
                continue
    return values
