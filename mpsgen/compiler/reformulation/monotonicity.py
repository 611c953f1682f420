"""The directions in which the model gains by moving each call, and which rows reach it.

If the model can only gain by a lower value of a call, a column may stand for the call as long as it
cannot fall below the call's value. So each side of a function is enforced only where it is needed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import joined
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.linear import FIRST_CALL, Terms
from mpsgen.compiler.run.calls import Calls


class Directions(NamedTuple):
    down: Bools
    up: Bools

    def take(self, numbers: Ints) -> "Directions":
        return Directions(self.down[numbers], self.up[numbers])


class Arrows(NamedTuple):
    tails: Ints
    heads: Ints

    @classmethod
    def joined(cls, parts: "Sequence[Arrows]") -> "Arrows":
        return cls(*(joined([part[end] for part in parts], np.int64) for end in (0, 1)))

    def reached(self, starts: Ints, size: int) -> Bools:
        index, seen = KeyIndex([self.tails], len(self.tails)), np.zeros(size, np.bool_)
        while len(starts):
            seen[starts] = True
            heads = self.heads[index.match([starts], len(starts)).pairs()[1]]
            starts = np.unique(heads[~seen[heads]])
        return seen


def calls_in(terms: Terms) -> tuple[Ints, Ints, Floats]:
    """The row, the call's number and the coefficient of each term that is a call."""
    rows, entries, coefficients = terms.take(terms.variables >= FIRST_CALL)
    return rows, entries.astype(np.int64) - FIRST_CALL, coefficients


def nesting(calls: Calls) -> Arrows:
    """From each call to those in its arguments."""
    arguments, inner, _ = calls_in(calls.arguments.terms())
    return Arrows(calls.numbers[calls.applied.owners[arguments]], inner)


def directions_in(terms: Terms, on_rows: Directions) -> Ints:
    """Which way the rows would move calls: twice a call's number for down, and one more for up."""
    rows, numbers, sizes = calls_in(terms)
    down = (2 * numbers + (sizes < 0))[on_rows.down[rows] & (sizes != 0)]
    return np.append(down, (2 * numbers + (sizes > 0))[on_rows.up[rows] & (sizes != 0)])


def passed_on(calls: Calls, follows: Bools, opposes: Bools) -> Arrows:
    """Pressure on a call passes to an argument that it `follows`, reversed to one it `opposes`."""
    arguments, inner, sizes = calls_in(calls.arguments.terms())
    outer, parts = calls.numbers[calls.applied.owners[arguments]], []
    for applies, reverses in [(follows, sizes < 0), (opposes, sizes > 0)]:
        used = applies[arguments] & (sizes != 0)
        for up in (False, True):
            parts.append(Arrows(2 * outer[used] + up, (2 * inner + (reverses != up))[used]))
    return Arrows.joined(parts)


def spread(starts: Sequence[Ints], passes: Sequence[Arrows], count: int) -> Directions:
    reached = Arrows.joined(passes).reached(joined(starts, np.int64), 2 * count)
    return Directions(reached[::2], reached[1::2])


def switched_uses(nested: Arrows, uses: Arrows, matters: Bools) -> Arrows:
    """From each switch to every call that `matters` in its rows, however deeply nested."""
    index, found = KeyIndex([nested.tails], len(nested.tails)), []
    while (kept := matters[uses.heads]).any():
        found.append(uses := _distinct(Arrows(uses.tails[kept], uses.heads[kept])))
        outer, arrows = index.match([uses.heads], len(uses.heads)).pairs()
        uses = Arrows(uses.tails[outer], nested.heads[arrows])
    return _distinct(Arrows.joined(found))


def _distinct(arrows: Arrows) -> Arrows:
    firsts, _ = KeyIndex(list(arrows), len(arrows.tails)).distinct()
    return Arrows(arrows.tails[firsts], arrows.heads[firsts])
