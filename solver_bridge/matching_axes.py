"""Finding one model's rows or columns among another's, by family and subscripts."""

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.model import Axis, Family
from mpsgen.naming import positions_of


def is_named(axis: Axis) -> bool:
    """An axis that was derived for a solver has neither families nor names."""
    return bool(axis.families) or axis.given is not None


def earlier_positions(earlier: Axis, axis: Axis) -> Ints:
    """Where each entry of `axis` stood in `earlier`, or -1. Without names, it kept its position."""
    if earlier is axis or not (is_named(earlier) and is_named(axis)):
        same = np.arange(len(axis))
        return np.where(same < len(earlier), same, -1)
    if earlier.given is not None or axis.given is not None:
        return positions_of(axis.all_labels(), earlier.all_labels())
    positions = np.full(len(axis), -1)
    by_name = {(old.name, len(old.subscripts)): old for old in earlier.families if len(old)}
    for family in axis.families:
        old = by_name.get((family.name, len(family.subscripts)))
        if old is not None:
            entries = _earlier_entries(old, family)
            positions[family.indices] = np.where(entries >= 0, old.indices[entries], -1)
    return positions


def _earlier_entries(old: Family, new: Family) -> Ints:
    """Both families' keys are numbered together, one subscript at a time."""
    keys = np.zeros(len(old) + len(new), np.int64)
    for before, after in zip(old.subscripts, new.subscripts, strict=True):
        code_of = {member: code for code, member in enumerate(before.members)}
        unknown = len(code_of)
        recoded = np.array([code_of.get(member, unknown) for member in after.members], np.int64)
        codes = np.concatenate([before.codes, recoded[after.codes]])
        keys = np.unique(keys * (unknown + 1) + codes, return_inverse=True)[1]
    entry_of_key = np.full(len(keys), -1)
    entry_of_key[keys[: len(old)]] = np.arange(len(old))
    return entry_of_key[keys[len(old) :]]
