"""What to call rows and columns, many at a time."""

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.model import Axis, Family


def labels(axis: Axis, positions: Ints) -> list[str]:
    """`Axis.label` of each position, with one search for each family and not one for each label."""
    found = [""] * len(positions)
    for family in axis.families:
        entries = entries_at(family, positions, len(axis))
        for slot in np.flatnonzero(entries >= 0).tolist():
            found[slot] = family.label(entries[slot])
    names = axis.given if axis.original is None else axis.original
    if names is None:
        return found
    return [
        label or name.decode(errors="replace")
        for label, name in zip(found, names[positions].tolist(), strict=True)
    ]


def entries_at(family: Family, positions: Ints, size: int) -> Ints:
    """The family's entry at each position of an axis of that size, or -1."""
    if isinstance(family.positions, range):
        entries = positions - family.positions.start
        return np.where((entries >= 0) & (entries < len(family)), entries, -1)
    entry_at = np.full(size, -1)
    entry_at[family.positions] = np.arange(len(family))
    return entry_at[positions]
