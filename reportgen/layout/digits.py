"""How many digits a person wants to see."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.model import NumberFormat
from reportgen.tables.cells import NOISE

_COLUMN_DIGITS = 5
_LONE_DIGITS = 11
_MOST_DECIMALS = 8
_LARGEST_PLAIN = 1e15


def decimals_for(numbers: Floats) -> int:
    """The decimals that a column shares: about five digits of its largest, and none to spare."""
    sizes = np.abs(numbers)
    sizes = sizes[(sizes >= NOISE) & (sizes < _LARGEST_PLAIN)]
    if not len(sizes):
        return 0
    digits = _LONE_DIGITS if len(numbers) == 1 else _COLUMN_DIGITS
    most = digits - 1 - math.floor(math.log10(sizes.max()))
    most = min(max(most, 2), _MOST_DECIMALS)
    rounded = sizes.round(most)
    return next((d for d in range(most) if np.array_equal(rounded.round(d), rounded)), most)


def is_too_small(number: float, decimals: int) -> bool:
    """Would so few decimals pass a real value off as zero, or leave it one rough digit?"""
    return NOISE <= abs(number) < 10.0 ** (1 - max(decimals, 1)) and (
        abs(round(number, decimals) - number) > 0.05 * abs(number)
    )


def spelled(number: float, decimals: int, *, thousands: bool = False) -> str:
    """A number as shown: never `-0` or `1e-13`, and never zero for a small value that is real."""
    if math.isnan(number):
        return ""
    if abs(number) < NOISE:
        return "0"
    if abs(number) >= _LARGEST_PLAIN:
        return f"{number:.6g}"
    if is_too_small(number, decimals):
        return f"{number:.2g}"
    return f"{number:{',' if thousands else ''}.{decimals}f}"


def spelled_as(number: float, form: NumberFormat, *, thousands: bool = False) -> str:
    """A format that the deck states holds everywhere, and rounds as a spreadsheet does."""
    if not form.is_stated or not abs(number) < _LARGEST_PLAIN:
        return spelled(number, form.decimals, thousands=thousands and form.thousands)
    exact = Decimal(f"{number:.15g}") * (100 if form.is_percent else 1)
    rounded = exact.quantize(Decimal(10) ** -form.decimals, ROUND_HALF_UP, Context(prec=60))
    digits = f"{rounded.copy_abs():{',' if form.thousands else ''}f}"
    return f"{'-' if rounded < 0 else ''}{form.before}{digits}{form.after}"


def spelled_alone(value: str | float, *, thousands: bool = False) -> str:
    if isinstance(value, str):
        return value
    return spelled(value, decimals_for(np.array([value])), thousands=thousands)
