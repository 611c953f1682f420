"""Entries that are computed when they are first asked for, and once only.

A formula may ask for its own entries. It is then interrupted, and tried again once those are known,
so recursion of any depth and direction takes no room on Python's stack.
"""

from collections.abc import Callable
from typing import NamedTuple

from mpsgen.arrays import Ints, spans
from mpsgen.compiler.relational.growing_keys import GrowingKeys, tuples
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError

Key = tuple[int, ...]
_PIECES = 8


class _Needed(Exception):
    def __init__(self, keys: Relation, asked: frozenset[Key]) -> None:
        self.keys, self.asked = keys, asked


class _Request(NamedTuple):
    asked: frozenset[Key]
    pieces: list[Relation]
    """What remains of it; the last is being worked on."""
    waiting: set[Key]
    """That piece's keys, if it waits for the next request."""


class Memo:
    def __init__(self, arity: int) -> None:
        self.keys = GrowingKeys(arity)
        self._requests: list[_Request] = []
        self._waiting: set[Key] = set()
        self._alone: set[Key] = set()
        """Keys that wait as pieces by themselves. To ask for one of these closes a circle."""
        self._failures: dict[frozenset[Key], MpsgenError] = {}

    def add(
        self,
        asked: Relation,
        compute: Callable[[Relation], None],
        circular: Callable[[Key], MpsgenError],
    ) -> Ints:
        """Compute keys that are not here yet, repeats allowed, and return their entries.

        `compute` must keep a result for each key that it is given, in order, or raise.
        """
        firsts, places = asked.index().distinct()
        new = asked if len(firsts) == asked.size else asked.take(firsts)
        if self._requests:
            raise self._interruption(new, circular)
        first = self.keys.size
        in_order = self._settle(new, compute)
        return first + places if in_order else self.keys.find(asked.columns, asked.size)

    def _interruption(self, keys: Relation, circular: Callable[[Key], MpsgenError]) -> Exception:
        # Errors arise here, inside the formula, as the planner may be only trying something out.
        asked, piece = frozenset(tuples(keys.columns, keys.size)), self._requests[-1].pieces[-1]
        key = next(tuples([column[:1] for column in piece.columns], 1))
        if piece.size == 1 and (key in asked or asked & self._alone):
            return circular(key)
        return self._failures.get(asked) or _Needed(keys, asked)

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
                except _Needed as needed:
                    at_once = False
                    self._make_way(needed)
                except MpsgenError as error:
                    if len(requests) == 1:
                        raise
                    self._failures[asked] = error
                    pieces.clear()
        finally:
            for held in (requests, self._waiting, self._alone, self._failures):
                held.clear()
        return at_once

    def _make_way(self, needed: _Needed) -> None:
        """Wait for what is needed, unless a part of the piece might do without it."""
        _, pieces, waiting = self._requests[-1]
        piece = pieces[-1]
        own = set(tuples(piece.columns, piece.size))
        if piece.size > 1 and (needed.asked & own or needed.asked & self._waiting):
            parts = spans(piece.size, -(-piece.size // _PIECES))
            pieces[-1:] = [Relation([c[part] for c in piece.columns]) for part in parts][::-1]
            return
        waiting |= own
        self._waiting |= own
        if piece.size == 1:
            self._alone |= own
        self._requests.append(_Request(needed.asked, [needed.keys], set()))
