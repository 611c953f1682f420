"""Misses that a default, a sum or a join absorbed, held against the keys that nothing asked for."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.observing.near_misses import (
    bare,
    folded,
    is_misspelling,
    is_word,
    near_miss,
    nearest,
)
from mpsgen.compiler.observing.table_use import TableColumns
from mpsgen.compiler.observing.unlike_kinds import refuse_mixed_offsets
from mpsgen.compiler.relational.members import BLANK, TEXTS, is_text, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import counted, warn
from mpsgen.model import Member, timestamp_of
from mpsgen.model.timestamp_spellings import SPELL_DATES, looks_like_a_date

if TYPE_CHECKING:
    from mpsgen.compiler.observing.observer import Lookups

_MOST_SUSPECTS = 200
_MOST_CANDIDATES = 2000
_MOST_SHARED = 20
_MOST_WARNINGS = 5
_SHOWN = 3
_DAY = 86_400e6
_REMEDY = "spell the keys alike, or delete the lines that the model is not meant to use"


def among(atoms: Ints, others: Ints) -> Bools:
    return Relation([others]).find([atoms], len(atoms)) >= 0


class Misses:
    """Those of one position of one relation."""

    def __init__(self, lookups: "Lookups", relation: Relation, position: int, asked: Ints) -> None:
        self._lookups, self._members = lookups, lookups.members
        self._relation, self._position = relation, position
        self._keys = keys = relation.members_at(position)
        self._asked = asked = asked[asked != BLANK]
        self._missed = asked[~among(asked, keys)]
        self._unasked = keys[~among(keys, asked) & (keys != BLANK)]

    def report(self, sets: Sequence[Ints]) -> None:
        """`sets` are the columns of all the model's sets and tables."""
        missed, unasked = self._missed, self._unasked
        if len(unasked):
            for place in self._lookups.cells_with(int(unasked[0]))[:1]:
                refuse_mixed_offsets(
                    self._members, place, np.concatenate([unasked, missed]), missed
                )
        texts, resembling = unasked[is_text(unasked)], {}
        if len(unasked):
            wanted = np.concatenate([missed, self._asked[~among(self._asked, missed)]])
            numbers = unasked[~is_text(unasked)] if is_text(wanted).any() else unasked[:0]
            spelt = np.concatenate([texts, numbers])
            loose = self._twins(texts[:_MOST_CANDIDATES], missed[:_MOST_CANDIDATES], fold=bare)
            pairs = dict([*self._misspelt(texts, wanted), *loose, *self._twins(spelt, wanted)])
            resembling = dict(pair for pair in pairs.items() if self._may_be_one(*pair))
            if table := self._lookups.tables.columns.get(self._relation):
                strays = self._strays(table, np.array([*resembling], np.int64), sets)
                self._report_unused(table, strays, resembling)
        self._report_near_keys(resembling)

    def _strays(self, table: TableColumns, near: Ints, sets: Sequence[Ints]) -> Ints:
        """The keys of unused lines, less those that the model seems to leave out on purpose."""
        column, missed = self._relation.columns[self._position], self._missed
        strays: Ints = self._unasked[among(self._unasked, column[self._unexplained(table)])]
        if not len(strays) or not len(wanted := missed if len(missed) else self._asked):
            return strays[:0]
        # With no key missed, a default may still have absorbed the miss of a whole tuple.
        may_split = table.has_default and self._relation.arity > 1
        if not len(missed) and not may_split:
            strays = strays[among(strays, near) & ~is_text(strays)]  # text has its own warning
        sources = [atoms for atoms in sets if atoms is not column and among(wanted, atoms).any()]
        is_in_source = among(strays, np.concatenate([strays[:0], *sources]))
        should_match = table.keys is self._relation and self._is_meant_to_match(sources)
        strays = strays[~is_in_source & (should_match | ~self._outside(strays))]
        is_from_table = bool(self._lookups.cells_with(int(wanted[0])))
        if not len(missed):
            is_suspect = among(strays, near)
            if is_from_table and len(strays) <= min(len(wanted), _MOST_SHARED):
                for at in np.flatnonzero(is_text(strays)).tolist():
                    is_suspect[at] |= not among(wanted, self._rivals(int(strays[at]))).all()
            return strays[is_suspect]
        is_picked = not is_from_table and is_text(missed).all() and len(strays) > len(missed)
        return strays[among(strays, near)] if is_picked else strays

    def _unexplained(self, table: TableColumns) -> Bools:
        """The unused lines, less those that a choice among another key's members leaves out."""
        unused = table.unused()
        for position, column in enumerate(self._relation.columns):
            asked = self._lookups.asked_of(self._relation, position)
            if position != self._position and len(asked) and among(asked, column).all():
                unused &= among(column, asked)
        return unused

    def _rivals(self, key: int) -> Ints:
        """The keys of lines that are otherwise keyed like one of this key's: other members."""
        others = list(self._relation.columns)
        column = others.pop(self._position)
        if not others:
            return column
        own = Relation([other[column == key] for other in others])
        return column[own.find(others, len(column)) >= 0]

    def _may_be_one(self, key: int, meant: int) -> bool:
        """`Gambia` is no slip for `Zambia` where each has its own line for the same thing."""
        table = self._lookups.tables.columns.get(self._relation)
        if table is None or table.keys is not self._relation or meant in self._missed:
            return True
        return meant not in self._rivals(key)

    def _is_meant_to_match(self, sources: Sequence[Ints]) -> bool:
        """Whether the table has as many keys as were asked for, and mostly the same ones.

        So it has under a lag, which asks for a set shifted, and not for one as it stands.
        """
        asked = np.sort(self._asked)
        if len(asked) != len(self._keys) or 2 * len(self._missed) >= len(asked):
            return False
        own, theirs = (np.sort(self._ordered(atoms)[1]) for atoms in (self._keys, asked))
        is_set = any(np.array_equal(np.unique(atoms), asked) for atoms in sources)
        return bool(is_set or np.ptp(own - theirs) != 0)

    def _report_unused(self, table: TableColumns, strays: Ints, resembling: dict[int, int]) -> None:
        if self._lookups.warned.issuperset(strays.tolist()):
            return
        self._lookups.warned.update(strays.tolist())
        if (other := self._swapped_with()) is not None:
            self._report_swapped(table, other)
            return
        member, column = self._members.member, self._relation.columns[self._position]
        entries = np.flatnonzero(self._unexplained(table) & among(column, strays))
        wanted = self._members.members(self._missed if len(self._missed) else self._asked)
        likeliest = sorted(strays[:_MOST_SUSPECTS].tolist(), key=lambda a: a not in resembling)
        details = []
        for atom in likeliest[:_SHOWN]:
            match = (
                member(resembling[atom]) if atom in resembling else nearest(member(atom), wanted)
            )
            line = table.place(int(entries[np.argmax(column[entries] == atom)])).line
            details.append(f"line {line} has {shown(member(atom))}; the nearest is {shown(match)}")
        first = member(likeliest[0])
        is_date = isinstance(first, str) and looks_like_a_date(first) and not timestamp_of(first)
        lines = f"{counted(len(entries), 'cell' if table.is_grid else 'line')} of {table.name}"
        verb = "is" if len(entries) == 1 else "are"
        warn(
            f"{lines} {verb} never used, while some lookups in it find nothing",
            table.place(int(entries[0])),
            "\n".join([*details, SPELL_DATES if is_date else _REMEDY]),
        )

    def _swapped_with(self) -> int | None:
        """Another position, if the lookups at each of the two find keys only at the other."""
        relation = self._relation
        if len(self._missed) == len(self._asked):
            for other in range(relation.arity):
                keys, asked = relation.members_at(other), self._lookups.asked_of(relation, other)
                is_mutual = not len(asked) or among(asked, self._keys).any()
                if is_mutual and among(self._asked, keys).any() and not among(asked, keys).any():
                    return other
        return None

    def _report_swapped(self, table: TableColumns, other: int) -> None:
        column = self._relation.columns[other]
        self._lookups.warned.update(self._relation.members_at(other).tolist())
        entry = int(among(column, self._asked).argmax())
        key = shown(self._members.member(int(column[entry])))
        hint = "swap those two subscripts where the deck looks it up"
        if table.is_grid:
            hint += (
                "\nin a grid, the key along the top is the last, whatever the statement calls it"
            )
        warn(
            f"the keys of {table.name} look swapped: {key} is looked up as subscript "
            f"{self._position + 1}, but the table has it as key {other + 1}",
            table.place(entry),
            hint,
        )

    def _outside(self, strays: Ints) -> Bools:
        """Dates, and numbers asked for in even steps, are a horizon. A table may well be longer."""
        kinds, values = self._ordered(self._asked)
        steps = np.diff(np.sort(values))
        is_even = (steps == steps[0]).all() if len(steps) > 1 else (steps == 1).all()
        if (
            not len(kinds)
            or (kinds != kinds[0]).any()
            or kinds[0] == 0
            or (kinds[0] < 0 and not is_even)
        ):
            return np.zeros(len(strays), bool)
        own_kinds, own = self._ordered(strays)
        inside = (values.min() < own) & (own < values.max())
        missed = self._ordered(self._missed)[1]
        if len(self._asked) > len(missed):  # a lag misses before the first period, and no harm
            held = self._ordered(self._keys)[1]
            inside &= ((held.min() < missed) & (missed < held.max())).any()
        if kinds[0] > 0 and not (values % _DAY).any():  # a time of day, where days are asked for
            inside |= np.isin(own - own % _DAY, missed)
        return np.asarray((own_kinds == kinds[0]) & ~inside)

    def _ordered(self, atoms: Ints) -> tuple[Ints, Floats]:
        """Each atom's kind of timestamp, or -1 for a number, and its value."""
        timestamps, text = self._members.timestamps(atoms), is_text(atoms)
        numbers = self._members.numbers(atoms)
        return np.where(text, timestamps.kinds, -1), np.where(text, timestamps.times, numbers)

    def _report_near_keys(self, resembling: dict[int, int]) -> None:
        """A line may be used, for a variable say, and yet be missed by a sum over those."""
        lookups, member = self._lookups, self._members.member
        for key, meant in (pair for pair in resembling.items() if pair[0] >= TEXTS):
            # A key that several tables agree on is meant, and this model just leaves it out.
            if self._is_news(key) and len(places := lookups.cells_with(key)) == 1:
                lookups.warned.add(key)
                own, other = member(key), member(meant)
                message = f"the key {shown(own)} is never looked up, and looks like {shown(other)}"
                warn(message, places[0], near_miss(own, [other]) or "check its spelling")
        keys, missed = (atoms[is_text(atoms)] for atoms in (self._keys, self._missed))
        for key, meant in self._twins(keys, missed, is_word):
            if self._is_news(key, meant) and lookups.cells_with(meant):
                lookups.warned.add(key)
                message = (
                    f"{shown(member(meant))} is looked up and not found; the key "
                    f"{shown(member(key))} differs from it only in letter case or spacing"
                )
                for place in lookups.cells_with(key)[:1]:
                    warn(message, place, "if they mean the same thing, spell them the same way")

    def _is_news(self, *atoms: int) -> bool:
        warned = self._lookups.warned
        return len(warned) < _MOST_WARNINGS and warned.isdisjoint(atoms)

    def _twins(
        self,
        keys: Ints,
        wanted: Ints,
        counts: Callable[[str], bool] = bool,
        fold: Callable[[Iterable[Member]], list[str]] = folded,
    ) -> list[tuple[int, int]]:
        if not len(keys) or not len(wanted):
            return []
        ours, theirs = (fold(self._members.members(atoms)) for atoms in (keys, wanted))
        twin = dict(zip(theirs[::-1], wanted[::-1].tolist(), strict=False))
        found = compress(zip(keys.tolist(), ours, strict=False), map(twin.__contains__, ours))
        return [(key, twin[text]) for key, text in found if counts(text)][:_MOST_SUSPECTS]

    def _misspelt(self, keys: Ints, wanted: Ints) -> Iterator[tuple[int, int]]:
        by_digits: dict[str, list[str]] = {}
        if len(keys):
            for text in self._members.members(wanted[:_MOST_CANDIDATES]):
                if isinstance(text, str):
                    by_digits.setdefault(re.sub(r"\D", "", text), []).append(text)
        for atom in keys[:_MOST_SUSPECTS].tolist():
            key = str(self._members.member(atom))
            for text in by_digits.get(re.sub(r"\D", "", key), []):
                if (key[:1] == text[:1] or key[-1:] == text[-1:]) and is_misspelling(key, text):
                    yield atom, self._members.atom(text)
                    break
