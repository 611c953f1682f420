"""Piecewise linear curves, one for each row of a frame, as arrays of their segments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import runs_of

_STRAIGHT = 1e-9
"""Slopes this close, relative to their size, differ only by rounding."""


class Curves(NamedTuple):
    """Each curve's segments from left to right. A lone point is a segment of no width."""

    owners: Ints
    left: Floats
    right: Floats
    height: Floats
    """At the left end."""
    slope: Floats

    @classmethod
    def through(cls, owners: Ints, x: Floats, y: Floats) -> "Curves":
        """The points are in order of curve, and then of rising x."""
        goes_on = np.append(owners[1:] == owners[:-1], False)
        starts = np.flatnonzero(goes_on | (np.diff(owners, prepend=-1) > 0))
        ends = starts + goes_on[starts]
        slope = (y[ends] - y[starts]) / np.where(ends > starts, x[ends] - x[starts], 1)
        return cls(owners[starts], x[starts], x[ends], y[starts], slope)

    @classmethod
    def joined(cls, parts: "Sequence[Curves]", firsts: Ints) -> "Curves":
        moved = [p._replace(owners=p.owners + at) for p, at in zip(parts, firsts, strict=False)]
        return cls(*map(np.concatenate, zip(*moved, strict=True)))

    def take(self, chosen: Ints) -> "Curves":
        kept, owners = runs_of(self.owners, chosen)
        return Curves(owners, *(column[kept] for column in self[1:]))

    @property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    @property
    def is_last(self) -> Bools:
        return np.diff(self.owners, append=-1).astype(np.bool_)

    @property
    def ends(self) -> tuple[Floats, Floats]:
        """Each curve's first and last x."""
        return self.left[self.starts], self.right[self.is_last]

    def covers(self, x: Floats, tolerance: float) -> Bools:
        (first, last), play = self.ends, tolerance * np.maximum(1, np.abs(x))
        return np.isfinite(x) & (first - play <= x) & (x <= last + play)

    def any(self, of_segments: Bools) -> Bools:
        return np.logical_or.reduceat(of_segments, self.starts)

    def _segments_at(self, x: Floats) -> Ints:
        passed = (self.right <= x[self.owners]) & ~self.is_last
        return self.starts + np.bincount(self.owners[passed], minlength=len(x))

    def at(self, x: Floats) -> Floats:
        """The outer segments go on beyond the ends."""
        at = self._segments_at(x)
        return self.height[at] + self.slope[at] * (x - self.left[at])

    def between(self, low: Floats, high: Floats) -> "Curves":
        """Each curve cut short or drawn out, to run from `low` to `high`."""
        left, right = (np.clip(x, low[self.owners], high[self.owners]) for x in self[1:3])
        left[self.starts], right[self.is_last] = low, high
        kept = right > left
        kept[self._segments_at(low)] = True
        height = self.height + self.slope * (left - self.left)
        return Curves(self.owners[kept], left[kept], right[kept], height[kept], self.slope[kept])

    def heights(self) -> tuple[Floats, Floats]:
        """Each curve's least and greatest value."""
        both = self.height, self.height + self.slope * (self.right - self.left)
        least = np.minimum.reduceat(np.minimum(*both), self.starts)
        return least, np.maximum.reduceat(np.maximum(*both), self.starts)

    def bends(self) -> Floats:
        """After each segment: 1 if the slope rises, -1 if it falls, and else 0."""
        change = np.diff(self.slope, append=0)
        is_bent = ~self.is_last & (np.abs(change) > _STRAIGHT * np.abs(self.slope))
        return np.where(is_bent, np.sign(change), 0)
