"""How large the guessed families are, without taking every name apart."""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.groups import owners_of
from mpsgen.arrays.lines import byte_matrix
from mpsgen.arrays.name_index import factorize_names, run_starts
from mpsgen.model import Axis, Model
from mpsgen.naming.guessing import FORMS, prefix_families

_CHUNK_BYTES = 1 << 18
_MANY_FAMILIES = 500


def family_sizes(model: Model) -> list[dict[str, int]]:
    """The sizes of `prefix_families`, for the rows and for the columns.

    Taking millions of names apart costs a third as much as reading them. But names that differ only
    in their subscripts' digits share a family, so it is enough to guess from samples of each shape.
    """
    axes = (model.rows, model.columns)
    if all(axis.given is not None and not axis.families for axis in axes):
        (rows, row_weights), (columns, column_weights) = map(_samples, axes)
        sampled = prefix_families(replace(model, rows=rows, columns=columns))
        # Where two families want one name, or some must go, the true sizes decide.
        names = [family.name for families in sampled for family in families]
        if len(names) < _MANY_FAMILIES and not any("~" in name for name in names):
            return [
                {family.name: int(weights[family.indices].sum()) for family in families}
                for families, weights in zip(sampled, (row_weights, column_weights), strict=True)
            ]
    return [{f.name: len(f) for f in families} for families in prefix_families(model)]


def _samples(axis: Axis) -> tuple[Axis, Ints]:
    """One name of each shape, twice if it has company, and how many names each stands for."""
    names = axis.names
    assert names is not None
    if not len(names):
        return axis, np.empty(0, np.int64)
    firsts, counts = _shapes(names, 0)
    if stem := _longest_stem_with_digit(names[firsts]):
        firsts, counts = _shapes(names, stem)
    shapes = owners_of(np.minimum(counts, 2))
    weights = np.where(np.diff(shapes, prepend=-1) > 0, counts[shapes], 0)
    return Axis(len(shapes), given=names[firsts[shapes]]), weights


def _shapes(names: Names, kept: int) -> tuple[Ints, Ints]:
    """The first position and the count of each shape: a name with 0 for the digits after `kept`."""
    step = _CHUNK_BYTES // names.itemsize + 1
    shapes, firsts, counts = [], [], []
    for start in range(0, len(names), step):
        characters = byte_matrix(names[start : start + step])
        digits = characters - np.uint8(ord("0"))
        digits *= digits < 10
        digits[:, :kept] = 0
        chunk = (characters - digits).view(names.dtype).ravel()
        heads = np.flatnonzero(run_starts(chunk))
        codes, distinct = factorize_names(chunk[heads])
        shapes.append(chunk[heads[distinct]])
        firsts.append(heads[distinct] + start)
        counts.append(np.bincount(codes, np.diff(heads, append=len(chunk))))
    codes, distinct = factorize_names(np.concatenate(shapes))
    totals = np.bincount(codes, np.concatenate(counts)).astype(np.int64)
    return np.concatenate(firsts)[distinct], totals


def _longest_stem_with_digit(names: Names) -> int:
    """`C1(a,b)` and `C2(a,b)` have one shape but two families."""
    ends = np.full(len(names), -1)
    for opening, _, closing in reversed(FORMS):
        at = np.strings.find(names, opening)
        ends = np.where((at > 0) & np.strings.endswith(names, closing), at, ends)
    is_digit = byte_matrix(names) - np.uint8(ord("0")) < 10
    return int(ends[is_digit.any(axis=1) & (is_digit.argmax(axis=1) < ends)].max(initial=0))
