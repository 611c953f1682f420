"""Numbers as text, a whole array at a time: exact, or the closest that fits 12 characters."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Floats, Ints, digits, short_numbers
from mpsgen.arrays.digits import LOWEST_EXPONENT, POWERS, Decimal
from mpsgen.arrays.hashing import factorize
from mpsgen.arrays.lines import Pieces, byte_matrix, windows

FIELD_WIDTH = 12
CELL_WIDTH = 16
"""A fixed-format number comes right-aligned in a cell this wide, with a newline after it."""

_EXPONENTS = range(LOWEST_EXPONENT - 17, 310)
_SMALLEST_PLAIN = -4  # 0.0001, but 1e-5
_LARGEST_PLAIN = 15
_SAMPLE = 1024  # of which a quarter repeat, if there are under about 2,000 distinct numbers
_WORTH_TABLES = 2000
_SLOT = 48
_FIRST_DIGIT = 22  # a slot has room on the left for padding, and on the right for an exponent
_ZEROS = np.uint64(int.from_bytes(b"0" * 8))


@functools.cache
def _quartets() -> NDArray[np.uint32]:
    """The four digits of each number below 10,000."""
    one = np.arange(ord("0"), ord("9") + 1, dtype="<u4")
    two = (one[:, None] | one << 8).ravel()
    return np.asarray(two[:, None] | two << 16, "<u4").ravel()


@functools.cache
def _suffixes() -> Pieces:
    return Pieces.of(np.array([f"e{exponent}" for exponent in _EXPONENTS], "S8"))


@functools.cache
def _precisions() -> tuple[Ints, Ints]:
    """How many digits fit the field, at best and as `d.ddde-7`: by sign, then by exponent."""
    exponents = np.arange(LOWEST_EXPONENT, _EXPONENTS.stop)
    room = np.array([[FIELD_WIDTH], [FIELD_WIDTH - 1]])
    lengths = _suffixes().lengths.astype(np.int64)
    pointed = room - 1 - lengths[exponents - _EXPONENTS.start]
    best = pointed.copy()
    for extra in (1, 2):  # with no point, as in 12345678e-12, another digit or two may fit
        count = pointed + extra
        fits = count + lengths[exponents - count + 1 - _EXPONENTS.start] <= room
        best[fits] = count[fits]
    plain = np.where(exponents < 0, room + exponents, np.maximum(exponents + 1, room - 1))
    best = np.where((exponents >= _SMALLEST_PLAIN) & (exponents < room), plain, best)
    return best.ravel(), pointed.ravel()


class _Laid(NamedTuple):
    """Number `n`, without its sign, is `text[starts[n]:ends[n]]`."""

    text: NDArray[np.uint8]
    starts: Ints
    ends: Ints


def _lay_out(number: Decimal, scientific: Ints, pointless: Bools) -> _Laid:
    """`scientific` lists the numbers that get an exponent, and `pointless` marks some of those."""
    count = len(number.digits)
    before = number.exponents + 1  # digits before the point
    before[scientific] = np.where(pointless, 17, 1)
    # Open a gap for the point by moving the digits before it one place up.
    gapped = number.digits - number.digits % POWERS.take(17 - np.maximum(before, 0))
    gapped *= 9
    gapped += number.digits

    slots = np.empty((count + 1, _SLOT // 4), "<u4")
    slots[:, 4] = _quartets()[0]
    for column in (9, 8, 7, 6):
        higher = gapped // 10_000
        gapped -= higher * 10_000
        slots[:count, column] = _quartets().take(gapped)
        gapped = higher
    slots[:count, 5] = _quartets().take(gapped)

    # The last digit that is not 0 is the highest byte set, which a double's exponent tells.
    words = slots.view("<u8")[:count]
    weight = (words[:, 4] ^ _ZEROS).view(np.int64) * 2.0**64
    weight += (words[:, 3] ^ _ZEROS).view(np.int64)
    weight *= 2.0**64
    weight += (words[:, 2] ^ _ZEROS).view(np.int64)
    used = (((weight.view(np.int64) >> 52) - 1023) >> 3) - 5

    text = slots.view(np.uint8).ravel()
    origins = np.arange(_FIRST_DIGIT, count * _SLOT, _SLOT)
    text[origins + before] = ord(".")
    ends = origins + np.maximum(used, before)
    if len(scientific):
        kept = used[scientific]
        exponents = number.exponents[scientific] - pointless * (kept - 1)
        suffixes = _suffixes().take(exponents - _EXPONENTS.start)
        at = origins[scientific] + kept
        windows(text, 8)[at] = suffixes.cells.view("V8")
        ends[scientific] = at + suffixes.lengths
    return _Laid(text, origins + np.minimum(before - 1, 0), ends)


class NumberWriter:
    """Turns finite numbers into `Pieces`: fixed-format cells, or else exact text."""

    def __init__(self, fixed: bool) -> None:
        self.fixed = fixed
        self.worst = (0.0, 0.0)
        """The largest relative rounding so far, and the number that suffered it."""
        small = [str(number).encode() for number in np.arange(256).astype(np.int8).tolist()]
        if fixed:
            small = [text.rjust(CELL_WIDTH - 1) + b"\n" for text in small]
        cells, lengths = Pieces.of(np.array(small, f"S{CELL_WIDTH if fixed else 32}"))
        self._small = Pieces(cells.view(f"V{cells.itemsize}"), lengths)

    def __call__(self, values: Floats) -> Pieces:
        table, index = self.tabulate(values)
        return table.take(index)

    def tabulate(self, values: Floats) -> tuple[Pieces, Ints]:
        """Texts, and which one each value has. Most coefficients are 1, -1 or repeats."""
        with np.errstate(invalid="ignore"):
            small = values.astype(np.int8)
        index = small.view(np.uint8).astype(np.int64)
        others = np.flatnonzero(small != values)
        if not len(others):
            return self._small, index
        values = values.take(others).astype(np.float64, copy=False)
        texts, codes = self._short(values) or self._distinct(values)
        index[others] = codes + 256
        return Pieces(*map(np.concatenate, zip(self._small, texts, strict=True))), index

    def _short(self, values: Floats) -> tuple[Pieces, Ints] | None:
        """None unless there are many numbers, and most of them are short."""
        if len(values) < _WORTH_TABLES:
            return None
        sample = values[:: len(values) // 100]
        if short_numbers.short(sample, exactly=not self.fixed).fits.mean() < 0.5:
            return None
        fits, scaled, errors = short_numbers.short(values, exactly=not self.fixed)
        cells = short_numbers.fixed_cells if self.fixed else short_numbers.free_cells
        texts = cells(scaled, values < 0)
        if len(rest := np.flatnonzero(~fits)):
            table, codes = self._distinct(values.take(rest))
            texts.cells[rest], texts.lengths[rest] = table.take(codes)
            errors[rest] = 0
        self._note_rounding(errors, values)
        return texts, np.arange(len(values))

    def _distinct(self, values: Floats) -> tuple[Pieces, Ints]:
        """Where numbers repeat, each is spelt once."""
        fresh = np.ones(len(values), bool)
        np.not_equal(values[1:], values[:-1], out=fresh[1:])
        sample = np.sort(values[:: len(values) // _SAMPLE + 1])
        if np.count_nonzero(sample[1:] == sample[:-1]) > _SAMPLE // 4:
            codes, firsts = factorize(values.view(np.int64))
            values = values.take(firsts)
        elif np.count_nonzero(fresh) < 0.9 * len(values):
            values, codes = values.take(np.flatnonzero(fresh)), np.cumsum(fresh) - 1
        else:
            codes = np.arange(len(values))
        return self._closest(values) if self.fixed else _exact(values), codes

    def _note_rounding(self, errors: Floats, values: Floats) -> None:
        at = errors.argmax()
        self.worst = max(self.worst, (float(errors[at]), float(values[at])))

    def _closest(self, values: Floats) -> Pieces:
        best, pointed = _precisions()
        negative = values < 0
        offsets = negative * (len(best) // 2)
        number, errors = digits.rounded(np.abs(values), best, offsets)
        self._note_rounding(errors, values)
        exponents, room = number.exponents, FIELD_WIDTH - negative
        scientific = np.flatnonzero((exponents < _SMALLEST_PLAIN) | (exponents >= room))
        fitting = pointed[offsets[scientific] + exponents[scientific] - LOWEST_EXPONENT]
        pointless = number.digits[scientific] % POWERS[17 - fitting] != 0
        text, starts, ends = _lay_out(number, scientific, pointless)
        starts += ends - starts > room  # 0.12345678901 gives up its first 0
        windows(text, CELL_WIDTH)[starts - CELL_WIDTH] = np.void(b" " * CELL_WIDTH)
        text[starts[negative] - 1] = ord("-")
        text[ends] = ord("\n")
        cells = windows(text, CELL_WIDTH)[ends - (CELL_WIDTH - 1)]
        return Pieces(cells, np.full(len(cells), CELL_WIDTH, np.uint8))

    def as_written(self, values: Floats) -> Floats:
        """The numbers that a reader will get."""
        if not self.fixed:
            return values
        cells: NDArray[Any] = NumberWriter(fixed=True)(values).cells
        return byte_matrix(cells).view(f"S{CELL_WIDTH}").ravel().astype(np.float64)


def _exact(values: Floats) -> Pieces:
    number = digits.exact(np.abs(values))
    exponents = number.exponents
    scientific = np.flatnonzero((exponents < _SMALLEST_PLAIN) | (exponents > _LARGEST_PLAIN))
    text, starts, ends = _lay_out(number, scientific, np.zeros(len(scientific), bool))
    text[starts - 1] = ord("-")
    starts -= values < 0
    return Pieces(windows(text, 32)[starts], (ends - starts).astype(np.uint8))


def field_steps(values: Floats) -> Floats:
    """What the last digit is worth when each number, finite and not 0, fills a fixed field."""
    best, _ = _precisions()
    exponents = np.floor(np.log10(np.abs(values))).astype(np.int64)
    counts = best[(values < 0) * (len(best) // 2) + exponents - LOWEST_EXPONENT]
    return np.asarray(10.0 ** np.maximum(exponents + 1 - counts, -300))
