"""Warnings for slips that would give a silent zero, and hints for keys that nearly match."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.relational.members import Members, is_text, shown
from mpsgen.compiler.relational.relation import Relation, distinct_atoms
from mpsgen.compiler.syntax.expressions import Node
from mpsgen.compiler.syntax.source import Source
from mpsgen.errors import Place, closest, warn
from mpsgen.model import Member

_MOST_SUSPECTS = 200
_MOST_CANDIDATES = 2000
_MOST_WARNINGS = 5


def _folded(member: Member) -> str:
    text = "".join(unicodedata.normalize("NFKC", str(member)).casefold().split())
    return text.lstrip("0") if text.isdigit() else text


def _all_folded(texts: Iterable[str]) -> list[str]:
    """Less thorough than `_folded`, but with no Python call for each text."""
    return unicodedata.normalize("NFKC", "\0".join(texts)).casefold().replace(" ", "").split("\0")


def near_miss(wanted: Member, members: Sequence[Member]) -> str | None:
    """A hint that names the member which `wanted` was probably meant to be."""
    folded = _folded(wanted)
    for member in members:
        if _folded(member) == folded:
            if isinstance(member, str) and isinstance(wanted, str) and not folded.isdigit():
                return f"did you mean {shown(member)}? They differ only in letter case or spacing"
            return (
                f"did you mean {shown(member)}? Digits in quotes or with a leading zero are text, "
                "not a number"
            )
    if isinstance(wanted, str):
        texts = [member for member in members if isinstance(member, str)]
        if match := closest(wanted, texts[: 10 * _MOST_CANDIDATES]):
            return f"did you mean {shown(match)}?"
    return None


def _is_misspelling(one: str, other: str) -> bool:
    """One long word is slightly off. `G10` and `G11`, or `zone A` and `zone B`, are just others."""
    ours, theirs = (re.findall(r"\d+|[^\W\d_]+", text.casefold()) for text in (one, other))
    differing = [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]]
    if len(ours) != len(theirs) or len(differing) != 1:
        return False
    short, long = sorted(differing[0], key=len)
    if len(long) < 4 or long.isdigit():
        return False
    at = next((n for n, letter in enumerate(short) if letter != long[n]), len(short))
    swapped = long[:at] + long[at : at + 2][::-1] + long[at + 2 :]
    replaced = at < len(short) - 1 and short[at + 1 :] == long[at + 1 :]
    return short in (long[:at] + long[at + 1 :], swapped) or replaced


def _among(atoms: Ints, others: Ints) -> Bools:
    return Relation([others]).find([atoms], len(atoms)) >= 0


class Slips:
    def __init__(self, source: Source, members: Members) -> None:
        self._source = source
        self._members = members
        self._warned: set[int] = set()
        self._matched: set[Node] = set()
        self._unmatched: dict[Node, None] = {}
        self._asked: dict[tuple[Relation, int], list[Ints]] = {}
        self._key_columns: list[tuple[Ints, Callable[[int], Place]]] = []

    def unknown_literal(self, literal: Node, text: str, where: str, known: Iterable[Ints]) -> None:
        members = [member for atoms in known for member in self._members.members(atoms)]
        hint = near_miss(text, members) or "check its spelling against the data"
        warn(f'"{text}" occurs nowhere in {where}', self._source.place(literal.start), hint)

    def note_match(self, reference: Node, matched: bool) -> None:
        if matched:
            self._matched.add(reference)
            self._unmatched.pop(reference, None)
        elif reference not in self._matched:
            self._unmatched[reference] = None

    def note_key_column(self, atoms: Ints, place: Callable[[int], Place]) -> None:
        self._key_columns.append((atoms, place))

    def cells_with(self, atom: int) -> list[Place]:
        """The first cell that holds a text, in each column of the tables that has it."""
        return [
            place(int(np.argmax(atoms == atom)))
            for atoms, place in self._key_columns
            if atom in atoms
        ]

    def warn_of_twins(
        self, texts: Sequence[str], atoms: Ints, place: Callable[[int], Place]
    ) -> None:
        """`North` and `NORTH` in one key column would make two members of one."""
        folded = _all_folded(texts)
        if len(set(folded)) == len(folded):
            return
        first: dict[str, str] = {}
        for key, text in zip(folded, texts, strict=False):
            if len(key) > 2 and first.setdefault(key, text) != text:
                atom = self._members.atom(text)
                self._warned |= {atom, self._members.atom(first[key])}
                warn(
                    f"the keys {shown(first[key])} and {shown(text)} differ only in letter case or "
                    "spacing, and count as two",
                    place(int(np.argmax(atoms == atom))),
                    "if they are one, spell them alike",
                )
                return

    def note_asked(self, relation: Relation, position: int, atoms: Ints) -> None:
        if relation.has_text(position):
            self._asked.setdefault((relation, position), []).append(atoms)
            if len(atoms) > 1000:
                self._asked[relation, position][-1] = distinct_atoms(atoms)

    def warn_of_empty_references(self) -> None:
        unmatched, self._unmatched = self._unmatched, {}
        self._matched.update(unmatched)  # so that each is reported once
        for node in unmatched:
            warn(
                f"{self._source.quote(node.start, node.end)} matches no entry, for any member of "
                "its domain",
                self._source.place(node.start),
                "check the order of its subscripts, and their spelling in the data",
            )

    def warn_of_misspelt_keys(self) -> None:
        """Warn of a table's key that nothing asked for, if it resembles one that was asked for."""
        warned = self._warned
        for (relation, position), parts in self._asked.items():
            asked = distinct_atoms(np.concatenate(parts))
            offered = relation.members_at(position)
            unasked = offered[is_text(offered) & ~_among(offered, asked)]
            for atom, meant in self._resemblances(unasked, asked, offered):
                places = self.cells_with(atom)
                # A key that several tables agree on is meant, and this deck just leaves it out.
                if len(places) == 1 and atom not in warned and len(warned) < _MOST_WARNINGS:
                    warned.add(atom)
                    key = self._members.member(atom)
                    warn(
                        f"the key {shown(key)} is never looked up, and looks like {shown(meant)}",
                        places[0],
                        near_miss(key, [meant]) or "check its spelling",
                    )
            self._warn_of_missed_twins(asked[is_text(asked) & ~_among(asked, offered)], offered)
        self._asked.clear()
        self._key_columns.clear()
        self._matched.clear()

    def _warn_of_missed_twins(self, missed: Ints, offered: Ints) -> None:
        """`ship[p, *]` is empty for "Linz" if the routes say "LINZ"."""
        if not len(missed):
            return
        offered = offered[is_text(offered)]
        asked, keys = (_all_folded(map(str, self._members.members(a))) for a in (missed, offered))
        by_folded = dict(zip(asked, missed.tolist(), strict=False))
        for at in compress(range(len(offered)), map(by_folded.__contains__, keys)):
            atom, other = int(offered[at]), by_folded[keys[at]]
            if len(self._warned) >= _MOST_WARNINGS:
                return
            if len(keys[at]) > 2 and self._warned.isdisjoint([atom, other]):
                self._warned.add(atom)
                key, wanted = (shown(self._members.member(a)) for a in (atom, other))
                for place in self.cells_with(atom)[:1] if self.cells_with(other) else ():
                    warn(
                        f"{wanted} is looked up and not found; the key {key} differs from it only "
                        "in letter case or spacing",
                        place,
                        "if they are one, spell them alike",
                    )

    def _resemblances(self, unasked: Ints, asked: Ints, offered: Ints) -> list[tuple[int, Member]]:
        if not len(unasked):
            return []
        missed_first = asked[np.argsort(_among(asked, offered), kind="stable")]
        candidates = self._members.members(missed_first[: 50 * _MOST_CANDIDATES])
        by_folded = {_folded(member): member for member in candidates}
        texts = [member for member in candidates[:_MOST_CANDIDATES] if isinstance(member, str)]
        by_digits: dict[str, list[str]] = {}
        for text in texts:
            by_digits.setdefault(re.sub(r"\D", "", text), []).append(text)
        found = []
        for count, atom in enumerate(unasked[: 50 * _MOST_CANDIDATES].tolist()):
            key = str(self._members.member(atom))
            meant = by_folded.get(_folded(key))
            if meant is None and count < _MOST_SUSPECTS:
                alike = by_digits.get(re.sub(r"\D", "", key), [])
                alike = [text for text in alike if key[0] == text[:1] or key[-1] == text[-1:]]
                meant = next((text for text in alike if _is_misspelling(key, text)), None)
            if meant is not None:
                found.append((atom, meant))
        return found[:_MOST_SUSPECTS]
