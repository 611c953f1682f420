"""Warnings for lookups that silently find nothing. There are four rules:

1. A text in the model occurs among the members that it is held against.
2. A reference matches some entry.
3. No two keys of one column are twins.
4. No lookup misses while a table's line goes unused, or a key that looks like it; see `misses`.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.observing.near_misses import folded, is_word, near_miss
from mpsgen.compiler.observing.table_use import TableUse
from mpsgen.compiler.relational.frame import Asked
from mpsgen.compiler.relational.members import Members, shown
from mpsgen.compiler.relational.relation import Relation, distinct_atoms
from mpsgen.compiler.run.values import ValuesBySymbol
from mpsgen.errors import Place, warn
from mpsgen.model.table_summary import TableSummaries
from mpsgen.program.checking.literals import Column, Expectation
from mpsgen.program.checking.order import lag_hint
from mpsgen.program.expressions import Node
from mpsgen.program.source import Span


class Lookups:
    def __init__(self, members: Members) -> None:
        self.members = members
        self.tables = TableUse(members)
        self.warned: set[int] = set()
        self._doubted: set[Span] = set()
        self._matched: dict[Node, bool] = {}
        self._suspects: list[Node] = []
        self._asked: dict[tuple[Relation, int], list[Ints]] = {}
        self._key_columns: list[tuple[Ints, Callable[[int], Place]]] = []

    def warn_once(self, node: Span, message: str, hint: str | None) -> None:
        if node not in self._doubted:
            self._doubted.add(node)
            warn(message, node.place, hint)

    def warn_of_unknown_texts(
        self, expectations: Iterable[Expectation], values: ValuesBySymbol
    ) -> None:
        for node, origin, reference in expectations:
            if origin.columns is None or node.value in origin.columns:
                continue
            known = [value for value in origin.columns if not isinstance(value, Column)]
            columns = [column for column in origin.columns if isinstance(column, Column)]
            held = [(getattr(values[symbol], part), at) for symbol, part, at in columns]
            if not any(keys.holds(at, self.members.atom(node.value)) for keys, at in held):
                known += [m for keys, at in held for m in self.members.members(keys.members_at(at))]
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
        keys = [] if self.members.timestamps(atoms[:100]).kind else folded(texts)
        first: dict[str, str] = {}
        if len(set(keys)) < len(keys):
            for key, text in zip(keys, texts, strict=False):
                if is_word(key) and first.setdefault(key, text) != text:
                    atom = self.members.atom(text)
                    self.warned |= {atom, self.members.atom(first[key])}
                    both = f"the keys {shown(first[key])} and {shown(text)}"
                    message = f"{both} differ only in letter case or spacing, so they are two keys"
                    warn(
                        message,
                        place(int(np.argmax(atoms == atom))),
                        "if they mean the same thing, spell them the same way",
                    )
                    return

    def are_keys(self, atoms: Ints) -> Bools:
        """Whether each is a key of some table, and so a label rather than a stray cell."""
        keys = {table.keys for table in self.tables.columns.values()}
        columns = [keys.members_at(at) for keys in keys for at in range(keys.arity)]
        return np.isin(atoms, np.concatenate([atoms[:0], *columns]))

    def watches(self, relation: Relation, position: int) -> bool:
        """Whether a miss there could be explained by a key that nothing asks for."""
        table = self.tables.columns.get(relation)
        is_open = table is not None and table.keys.reached is not None
        return bool(self.tables.columns) and (is_open or relation.has_text(position))

    def note_asked(self, relation: Relation, position: int, atoms: Ints) -> None:
        if self.watches(relation, position):
            if atoms is relation.patterns[position].atoms:
                atoms = relation.members_at(position)
            elif len(atoms) > 1000:
                atoms = distinct_atoms(atoms)
            self._asked.setdefault((relation, position), []).append(atoms)

    def note_keys(self, relation: Relation, positions: Iterable[int], asked: Asked) -> None:
        for part, position in enumerate(positions):
            if self.watches(relation, position):
                self.note_asked(relation, position, asked.values_of(part))

    def asked_of(self, relation: Relation, position: int) -> Ints:
        parts = self._asked.get((relation, position), [])
        return distinct_atoms(np.concatenate(parts)) if parts else np.zeros(0, np.int64)

    def close(self, sets: Sequence[Relation]) -> TableSummaries:
        """Report the misses that were absorbed. `sets` are those that the model declares."""
        columns = [pattern.atoms for relation in sets for pattern in relation.patterns]
        columns += [atoms for atoms, _ in self._key_columns]
        for relation, position in self._asked:
            if self.watches(relation, position):
                asked = self.asked_of(relation, position)
                if len(asked) != relation.size or (asked != relation.columns[position]).any():
                    from mpsgen.compiler.observing.misses import Misses

                    Misses(self, relation, position, asked).report(columns)
        summaries = self.tables.close(sets, self.asked_of)
        for held in (self._asked, self._key_columns, self._matched):
            held.clear()
        return summaries
