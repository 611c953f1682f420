"""Sums, products and extremes over overlapping runs, at the cost of the entries alone."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.relational.index import Matches

LEAST_TOTAL = 200_000
"""Fewer matches than this are simply listed."""
LEAST_OVERLAP = 4


def overlap(total: float, entries: int, copies: int = 1) -> bool:
    """Whether `Runs` would save enough, on so many copies of `total` matches among `entries`."""
    return total * copies >= LEAST_TOTAL and total > LEAST_OVERLAP * entries


class Runs(NamedTuple):
    """Row `r` covers `counts[r]` places from `firsts[r]` on. Each value given has its place."""

    firsts: Ints
    counts: Ints
    places: Ints

    @classmethod
    def covering(cls, matches: Matches) -> "tuple[Ints, Ints, Runs]":
        """Each entry that is matched at all, beside one row that matches it; and the runs."""
        firsts, counts, order = matches
        by_start = np.argsort(firsts, kind="stable")
        reach = np.maximum.accumulate((firsts + counts)[by_start])
        places = np.arange(reach[-1])
        rows = by_start[np.searchsorted(reach, places, "right")]
        is_covered = firsts[rows] <= places
        rows, places = rows[is_covered], places[is_covered]
        return rows, places if order is None else order[places], cls(firsts, counts, places)

    def fold(self, operation: np.ufunc, neutral: float, values: Floats) -> Floats:
        """Each run is made up of blocks of 1, 2, 4, ... places.

        A difference of running totals is simpler, but one huge value would spoil all after it.
        """
        low, high = self.firsts.copy(), self.firsts + self.counts
        blocks, result = np.full(high.max(), neutral), np.full(len(low), neutral)
        blocks[self.places] = values
        while (is_open := low < high).any():
            rows = np.flatnonzero(is_open & (low % 2 == 1))
            result[rows] = operation(result[rows], blocks[low[rows]])
            rows = np.flatnonzero(is_open & (high % 2 == 1))
            result[rows] = operation(result[rows], blocks[high[rows] - 1])
            low, high, blocks = (low + 1) // 2, high // 2, operation(blocks[:-1:2], blocks[1::2])
        return result
