"""Entries that are computed when they are first asked for, and once only.

A formula may ask for its own entries. It is then interrupted, and tried again once those are known,
so recursion of any depth and direction takes no room on Python's stack. To learn all that it needs
in one try, it may first run on with guesses for those entries.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.relational.growing_keys import GrowingKeys, tuples
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError

Key = tuple[int, ...]
_PIECES = 8


class _InterruptedError(Exception):
    pass


class _Request(NamedTuple):
    asked: frozenset[Key]
    pieces: list[Relation]
    """What remains of it; the last is being worked on."""
    waiting: set[Key]
    """That piece's keys, if it waits for the next request."""


class Memo:
    def __init__(self, arity: int, guesses: bool = False) -> None:
        self.keys = GrowingKeys(arity)
        self._guesses = guesses
        self._needed: dict[Key, None] = {}
        """What the try under way has asked for in vain."""
        self._requests: list[_Request] = []
        self._waiting: set[Key] = set()
        self._alone: set[Key] = set()
        """Keys that wait as pieces by themselves. To ask for one of these closes a circle."""
        self._failures: dict[frozenset[Key], MpsgenError] = {}

    def forked(self) -> "Memo":
        fork = Memo(0, self._guesses)
        fork.keys = self.keys.forked()
        return fork

    def add(
        self,
        asked: Relation,
        compute: Callable[[Relation], None],
        circular: Callable[[Key], MpsgenError],
    ) -> Ints:
        """Compute keys that are not here yet, repeats allowed, and return their entries.

        `compute` must keep a result for each key that it is given, in order, or raise. With
        `guesses`, it may get the entry -1, for which any value will do, and it must call
        `require_no_guess` before it keeps anything.
        """
        new = asked
        places: Ints = np.zeros(1, np.int64)
        if asked.size > 1:
            firsts, places = asked.index().distinct()
            new = asked if len(firsts) == asked.size else asked.take(firsts)
        if self._requests:
            self._note_needed(new, circular)
            if not self._guesses:
                raise _InterruptedError
            return np.full(asked.size, -1)
        first = self.keys.size
        in_order = self._settle(new, compute)
        return first + places if in_order else self.keys.find(asked.columns, asked.size)

    def require_no_guess(self) -> None:
        if self._needed:
            raise _InterruptedError

    def _note_needed(self, keys: Relation, circular: Callable[[Key], MpsgenError]) -> None:
        # Errors arise here, inside the formula, as the planner may be only trying something out.
        asked, piece = dict.fromkeys(tuples(keys.columns, keys.size)), self._requests[-1].pieces[-1]
        key = next(tuples([column[:1] for column in piece.columns], 1))
        if piece.size == 1 and (key in asked or not self._alone.isdisjoint(asked)):
            raise circular(key)
        if failure := self._failures.get(frozenset(asked)):
            raise failure
        self._needed |= asked

    def _settle(self, keys: Relation, compute: Callable[[Relation], None]) -> bool:
        """Compute the keys, and say whether that took just one call."""
        requests, at_once = self._requests, True
        requests.append(_Request(frozenset(), [keys], set()))
        try:
            while requests:
                asked, pieces, waiting = requests[-1]
                self._waiting -= waiting
                self._alone -= waiting
                waiting.clear()
                if not pieces:
                    requests.pop()
                    continue
                if not at_once:
                    unknown = self.keys.find(pieces[-1].columns, pieces[-1].size) < 0
                    pieces[-1] = pieces[-1].take(unknown)
                try:
                    if pieces[-1].size:
                        compute(pieces[-1])
                    self.keys.add(pieces.pop())
                except (_InterruptedError, MpsgenError) as error:
                    at_once = False
                    if self._needed:
                        self._make_way()
                    elif len(requests) == 1 or not isinstance(error, MpsgenError):
                        raise
                    elif self._guesses:  # a guess may have led here, so go back and do without
                        self._guesses = False
                        for request in requests[1:]:
                            request.pieces.clear()
                    else:
                        self._failures[asked] = error
                        pieces.clear()
        finally:
            for held in (requests, self._waiting, self._alone, self._failures, self._needed):
                held.clear()
        return at_once

    def _make_way(self) -> None:
        """Wait for what is needed, unless a part of the piece might do without it."""
        _, pieces, waiting = self._requests[-1]
        piece = pieces[-1]
        own, needed, self._needed = set(tuples(piece.columns, piece.size)), self._needed, {}
        keys = Relation(list(np.array(list(needed), np.int64).T))
        if piece.size > 1 and not (own.isdisjoint(needed) and self._waiting.isdisjoint(needed)):
            pieces[-1:] = _split(piece, keys)[::-1]
            return
        waiting |= own
        self._waiting |= own
        if piece.size == 1:
            self._alone |= own
        self._requests.append(_Request(frozenset(needed), [keys], set()))


def _split(piece: Relation, needed: Relation) -> list[Relation]:
    """Along a subscript that the recursion moves, so `f[u, t - 1]` takes every u at once."""
    steps: Ints = np.arange(piece.size)
    for position in range(piece.arity):
        firsts, places = piece.index([position]).distinct()
        asked = needed.members_at(position)
        if len(firsts) > 1 and not np.isin(piece.columns[position][firsts], asked).all():
            steps = places.astype(np.int64)
    parts = steps * _PIECES // (steps.max() + 1)
    return [piece.take(parts == part) for part in np.unique(parts)]
