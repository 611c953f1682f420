"""Terms in any order to a matrix by columns, with one sort and little fresh memory."""

from itertools import pairwise

import numpy as np

from mpsgen.arrays import Floats, Ints, starts_of
from mpsgen.compiler.relational.linear import Terms, merged_terms

_AT_ONCE = 1 << 16


def transposed(blocks: list[Terms], column_of: Ints) -> tuple[Ints, Ints, Floats]:
    """How many terms each column has, and their rows and coefficients. Empties `blocks`.

    `column_of` renumbers the blocks' variables. Like terms are added up, and zeros dropped.
    """
    edges = starts_of(np.array([len(block.rows) for block in blocks], np.int64)).tolist()
    places, rows, values = (np.empty(edges[-1], kind) for kind in (np.int64, np.int32, np.float64))
    high = column_of.astype(np.int64) << 32
    for first, end in reversed(list(pairwise(edges))):
        rows[first:end], variables, values[first:end] = blocks.pop()
        np.add(high[variables], np.arange(first, end), out=places[first:end])
    places.sort()

    # A piece at a time stays in the processor's cache, and its results replace its places.
    cuts = np.searchsorted(places, places[::_AT_ONCE] >> 32 << 32).tolist()
    counts, kept = np.zeros(len(column_of), np.int64), 0
    row_indices, coefficients = np.empty_like(rows), places.view(np.float64)
    for first, end in pairwise(sorted({*cuts, len(places)})):
        order = places[first:end] & 0xFFFFFFFF
        keys = places[first:end] - order + rows[order]
        lowest = keys[0] >> 32
        columns, own_rows, own_values = merged_terms([(keys, values[order])])
        own_counts = np.bincount(columns - lowest)
        counts[lowest : lowest + len(own_counts)] = own_counts
        row_indices[kept : kept + len(columns)] = own_rows
        coefficients[kept : kept + len(columns)] = own_values
        kept += len(columns)
    return counts, row_indices[:kept], coefficients[:kept]
