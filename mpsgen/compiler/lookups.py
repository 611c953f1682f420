"""Warnings for lookups that silently find nothing. There are four rules:

1. A text in the model occurs among the members that it is held against.
2. A reference matches some entry.
3. No two keys of one column are twins.
4. No table's key is a near miss of one that is looked up, while either goes unmatched.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.checking.literals import Expectation
from mpsgen.compiler.checking.order import lag_hint
from mpsgen.compiler.declarations import Column
from mpsgen.compiler.near_misses import folded, is_misspelling, near_miss
from mpsgen.compiler.relational.frame import Asked
from mpsgen.compiler.relational.members import Members, is_text, shown
from mpsgen.compiler.relational.relation import Relation, distinct_atoms
from mpsgen.compiler.syntax.expressions import Node
from mpsgen.compiler.syntax.source import Span
from mpsgen.errors import Place, warn

_MOST_SUSPECTS = 200
_MOST_CANDIDATES = 2000
_MOST_WARNINGS = 5
_TWINS = "only in letter case or spacing"
_ALIKE = "if they are one, spell them alike"


def _is_word(text: str) -> bool:
    """Short codes and numbers may well differ only in case, or in leading zeros."""
    return len(text) > 2 and not text.isdigit()


def _absent(atoms: Ints, others: Ints) -> Ints:
    return atoms[Relation([others]).find([atoms], len(atoms)) < 0]


class Lookups:
    def __init__(self, members: Members) -> None:
        self._members = members
        self._warned: set[int] = set()
        self._doubted: set[Span] = set()
        self._matched: dict[Node, bool] = {}
        self._suspects: list[Node] = []
        self._asked: dict[tuple[Relation, int], list[Ints]] = {}
        self._key_columns: list[tuple[Ints, Callable[[int], Place]]] = []

    def warn_once(self, node: Span, message: str, hint: str | None) -> None:
        if node not in self._doubted:
            self._doubted.add(node)
            warn(message, node.place, hint)

    def warn_of_unknown_texts(self, expectations: Iterable[Expectation]) -> None:
        for node, origin, reference in expectations:
            if origin.columns is None or node.value in origin.columns:
                continue
            known = [value for value in origin.columns if not isinstance(value, Column)]
            columns = [column for column in origin.columns if isinstance(column, Column)]
            held = [(getattr(declared, part), at) for declared, part, at in columns]
            if not any(keys.holds(at, self._members.atom(node.value)) for keys, at in held):
                known += [
                    m for keys, at in held for m in self._members.members(keys.members_at(at))
                ]
                hint = near_miss(node.value, known) or "check its spelling against the data"
                warn(f'"{node.value}" occurs nowhere in {origin.description}', node.place, hint)
                self.note_match(reference or node, True)  # one warning is enough

    def note_match(self, reference: Node, matched: bool) -> None:
        self._matched[reference] = matched or self._matched.get(reference, False)
        if not matched:
            self._suspects.append(reference)

    def warn_of_empty_references(self) -> None:
        for node in self._suspects:
            if not self._matched[node]:
                self._matched[node] = True  # so that each is reported once
                lag = next(filter(None, map(lag_hint, getattr(node, "subscripts", ()))), None)
                hint = lag or "check the order of its subscripts, and their spelling in the data"
                message = f"{node.quoted} matches no entry, for any member of its domain"
                warn(message, node.place, hint)
        self._suspects.clear()

    def note_key_column(self, atoms: Ints, place: Callable[[int], Place]) -> None:
        self._key_columns.append((atoms, place))

    def cells_with(self, atom: int) -> list[Place]:
        """The first cell that holds a text, in each column of the tables that has it."""
        columns = self._key_columns
        return [place(int(np.argmax(atoms == atom))) for atoms, place in columns if atom in atoms]

    def warn_of_twins(
        self, texts: Sequence[str], atoms: Ints, place: Callable[[int], Place]
    ) -> None:
        """`North` and `NORTH` in one key column would make two members of one."""
        keys = folded(texts)
        first: dict[str, str] = {}
        for key, text in zip(keys, texts, strict=False) if len(set(keys)) < len(keys) else ():
            if _is_word(key) and first.setdefault(key, text) != text:
                atom = self._members.atom(text)
                self._warned |= {atom, self._members.atom(first[key])}
                both = f"the keys {shown(first[key])} and {shown(text)}"
                message = f"{both} differ {_TWINS}, and count as two"
                warn(message, place(int(np.argmax(atoms == atom))), _ALIKE)
                return

    def note_asked(self, relation: Relation, position: int, atoms: Ints) -> None:
        if relation.has_text(position):
            atoms = distinct_atoms(atoms) if len(atoms) > 1000 else atoms
            self._asked.setdefault((relation, position), []).append(atoms)

    def note_keys(self, relation: Relation, positions: Iterable[int], asked: Asked) -> None:
        for part, position in enumerate(positions if self._key_columns else ()):
            if relation.has_text(position):
                self.note_asked(relation, position, asked.values_of(part))

    def warn_of_near_keys(self) -> None:
        for (relation, position), parts in self._asked.items():
            asked, keys = distinct_atoms(np.concatenate(parts)), relation.members_at(position)
            keys, missed = keys[is_text(keys)], _absent(asked, keys)
            unasked, wanted = _absent(keys, asked), np.concatenate([missed, _absent(asked, missed)])
            for key, meant in [*self._twins(unasked, wanted), *self._misspelt(unasked, wanted)]:
                # A key that several tables agree on is meant, and this model just leaves it out.
                if self._is_news(key) and len(places := self.cells_with(key)) == 1:
                    self._warned.add(key)
                    own, other = self._members.member(key), self._members.member(meant)
                    message = (
                        f"the key {shown(own)} is never looked up, and looks like {shown(other)}"
                    )
                    warn(message, places[0], near_miss(own, [other]) or "check its spelling")
            for key, meant in self._twins(keys, missed[is_text(missed)], _is_word):
                if self._is_news(key, meant) and self.cells_with(meant):
                    self._warned.add(key)
                    ours, theirs = (shown(self._members.member(atom)) for atom in (key, meant))
                    message = f"{theirs} is looked up and not found; the key {ours} differs from it"
                    for place in self.cells_with(key)[:1]:
                        warn(f"{message} {_TWINS}", place, _ALIKE)
        for held in (self._asked, self._key_columns, self._matched):
            held.clear()

    def _is_news(self, *atoms: int) -> bool:
        return len(self._warned) < _MOST_WARNINGS and self._warned.isdisjoint(atoms)

    def _twins(
        self, keys: Ints, wanted: Ints, counts: Callable[[str], bool] = bool
    ) -> list[tuple[int, int]]:
        if not len(keys) or not len(wanted):
            return []
        ours, theirs = (folded(self._members.members(atoms)) for atoms in (keys, wanted))
        twin = dict(zip(theirs, wanted.tolist(), strict=False))
        found = compress(zip(keys.tolist(), ours, strict=False), map(twin.__contains__, ours))
        return [(key, twin[text]) for key, text in found if counts(text)][:_MOST_SUSPECTS]

    def _misspelt(self, keys: Ints, wanted: Ints) -> Iterator[tuple[int, int]]:
        by_digits: dict[str, list[str]] = {}
        for text in self._members.members(wanted[:_MOST_CANDIDATES]) if len(keys) else ():
            if isinstance(text, str):
                by_digits.setdefault(re.sub(r"\D", "", text), []).append(text)
        for atom in keys[:_MOST_SUSPECTS].tolist():
            key = str(self._members.member(atom))
            for text in by_digits.get(re.sub(r"\D", "", key), []):
                if (key[:1] == text[:1] or key[-1:] == text[-1:]) and is_misspelling(key, text):
                    yield atom, self._members.atom(text)
