"""The decimal digits of many positive doubles at once.

A number is `digits * 10 ** (exponent - 16)`, where `digits` has exactly 17 of them.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints

POWERS = 10 ** np.arange(19)
LOWEST_EXPONENT = -324

_REACH = 270  # beyond this exponent the scaling overflows, and Python does the work
_SIGNIFICAND = (1 << 52) - 1
_LOW_HALF = (1 << 27) - 1
_CAUTION = 1e-5  # in units of the 17th digit; the scaled value is good to a tenth of this


class Decimal(NamedTuple):
    digits: Ints
    exponents: Ints


class _Tables(NamedTuple):
    decade: Ints
    """By binary exponent: the decimal exponent of the lowest double that has it."""
    next_power: Floats
    """By binary exponent: where the next decade starts."""
    scale_high: Floats
    """By decimal exponent `e`: the first 26 bits of `10 ** (16 - e)`."""
    scale_rest: Floats


@functools.cache
def _tables() -> _Tables:
    decade = np.floor((np.arange(2048) - 1023) * math.log10(2)).astype(np.int64)
    decade = decade.clip(-_REACH - 2, _REACH + 1)
    powers = np.array([float(f"1e{e}") for e in range(-_REACH - 1, _REACH + 3)])
    high, rest = [], []
    for exponent in range(-_REACH, _REACH + 1):
        top, bottom = (10 ** (16 - exponent), 1) if exponent <= 16 else (1, 10 ** (exponent - 16))
        fraction, shift = math.frexp(top / bottom)
        high.append(math.ldexp(int(fraction * 2**26), shift - 26))
        above, below = high[-1].as_integer_ratio()
        rest.append((top * below - above * bottom) / (bottom * below))
    return _Tables(decade, powers[decade + _REACH + 2], np.array(high), np.array(rest))


class _Scaled(NamedTuple):
    """`whole + rest` is the value times `scale`, which gives it 17 digits before the point."""

    whole: Ints
    rest: Floats
    scale: Floats
    exponents: Ints
    extreme: Ints
    """Positions that were out of reach and hold a 1 instead."""


def _scaled(values: Floats) -> _Scaled:
    tables = _tables()
    binary = values.view(np.int64) >> 52
    exponents = tables.decade.take(binary)
    exponents += values >= tables.next_power.take(binary)
    extreme = np.flatnonzero(np.abs(exponents) > _REACH)
    if len(extreme):
        values = values.copy()
        values[extreme], exponents[extreme] = 1, 0
    row = exponents + _REACH
    scale = tables.scale_high.take(row)
    # Halves of 26 and 27 bits multiply without rounding, which gives 78 good bits in all.
    high = (values.view(np.int64) & ~_LOW_HALF).view(np.float64)
    rest = (values - high) * scale
    rest += values * tables.scale_rest.take(row)
    high *= scale
    return _Scaled(high.astype(np.int64), rest, scale, exponents, extreme)


def _carried(digits: Ints, exponents: Ints) -> Decimal:
    over = np.flatnonzero(digits >= POWERS[17])
    digits[over] = POWERS[16]
    exponents[over] += 1
    # The double nearest to a power of ten may lie just below it.
    return Decimal(np.maximum(digits, POWERS[16], out=digits), exponents)


def _parse(text: str) -> tuple[int, int]:
    mantissa, exponent = text.split("e")
    return int(mantissa.replace(".", "").ljust(17, "0")), int(exponent)


def exact(values: Floats) -> Decimal:
    """The fewest digits, of 15 or less, 16 and 17, that read back as the very same double."""
    whole, rest, scale, exponents, extreme = _scaled(values)
    hundreds = whole // 100 * 100
    rest += whole - hundreds
    binade = (values.view(np.int64) & ~_SIGNIFICAND).view(np.float64)
    binade[extreme] = 1
    # Half the gap to the next double; below a power of two that gap is half as wide.
    leeway = binade * scale
    leeway *= 2.0**-53 * (1 - 1e-7)
    leeway[np.flatnonzero(binade == values)] *= 0.5
    leeway -= _CAUTION
    chosen = np.rint(rest * 0.01) * 100
    if len(longer := np.flatnonzero(np.abs(chosen - rest) >= leeway)):
        rest = rest[longer]
        tens = np.rint(rest * 0.1) * 10
        chosen[longer] = np.where(np.abs(tens - rest) < leeway[longer], tens, np.rint(rest))
    digits = hundreds + chosen.astype(np.int64)
    for at in extreme.tolist():
        digits[at], exponents[at] = _parse(np.format_float_scientific(values[at]))
    return _carried(digits, exponents)


def rounded(values: Floats, precisions: Ints, offsets: Ints) -> tuple[Decimal, Floats]:
    """Round to `precisions[offset + exponent - LOWEST_EXPONENT]` digits; also relative errors."""
    whole, rest, _, exponents, extreme = _scaled(values)
    floor = np.floor(rest)
    whole += floor.astype(np.int64)
    unit = POWERS.take(17 - precisions.take(offsets + exponents - LOWEST_EXPONENT))
    digits = whole + (unit >> 1)
    excess = digits % unit
    digits -= excess
    halves = np.flatnonzero(excess == 0)
    ties = halves[rest[halves] == floor[halves]]
    digits[ties] -= digits[ties] // unit[ties] % 2 * unit[ties]  # to the even digit
    errors: Floats = np.abs(digits - whole) / whole
    for at in extreme.tolist():
        value = float(values[at])
        count = precisions[offsets[at] + _parse(f"{value:.16e}")[1] - LOWEST_EXPONENT]
        text = f"{value:.{count - 1}e}"
        digits[at], exponents[at] = _parse(text)
        errors[at] = abs(float(text) - value) / value
    return _carried(digits, exponents), errors
