"""Numbers that are equal on paper, such as 0.7 + 0.2 + 0.1 and 1. Whole numbers are exact."""

import numpy as np

from mpsgen.arrays import Bools, Floats

SHARE = 1e-11
CANCELLED = 1e-14
"""What 0.3 - 0.1 - 0.2 may leave."""


def is_alike(one: float, other: float) -> bool:
    return abs(one - other) < SHARE * abs(one) and bool(one % 1 or other % 1)


def are_alike(one: Floats, other: Floats) -> Bools:
    alike: Bools = np.abs(one - other) < SHARE * np.abs(one)
    if alike.any():
        alike &= (one != np.rint(one)) | (other != np.rint(other))
    return alike


def snapped(numbers: Floats, known: Floats) -> Floats:
    """Each number that is alike to a known one, replaced by that. `known` is sorted."""
    if not len(known):
        return numbers
    above = np.minimum(np.searchsorted(known, numbers), len(known) - 1)
    higher, lower = known[above], known[np.maximum(above - 1, 0)]
    nearest = np.where(np.abs(higher - numbers) <= np.abs(lower - numbers), higher, lower)
    return np.where(are_alike(numbers, nearest), nearest, numbers)
