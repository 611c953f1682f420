"""How many digits a file holds, where its layout does not say."""

import numpy as np

from mpsgen.arrays import Floats
from solver_bridge.solution import EXACT, Precision

_DIGITS = range(6, 13)
_DECIMALS = range(4, 13)


def precision_of(values: Floats) -> Precision:
    """The rounding that the values show. Short numbers, such as 2.5 and 300, are taken as exact."""
    values = values[(values != 0) & (np.abs(values) > 1e-100)]
    fractions = values[values != np.round(values)]
    if not len(fractions):
        return EXACT
    shifts = -1 - np.floor(np.log10(np.abs(values)))
    digits = next((count for count in _DIGITS if _whole(values * 10 ** (shifts + count))), None)
    if digits is not None:
        fraction_shifts = shifts[values != np.round(values)]
        if not _whole(fractions * 10 ** (fraction_shifts + digits - 1)):
            return Precision(digits=digits)
    decimals = next((count for count in _DECIMALS if _whole(fractions * 10.0**count)), None)
    if decimals is not None and not _whole(fractions * 10.0 ** (decimals - 1)):
        return Precision(decimals=decimals)
    return EXACT


def _whole(numbers: Floats) -> bool:
    return bool((np.abs(numbers - np.round(numbers)) <= 1e-15 * np.abs(numbers)).all())
