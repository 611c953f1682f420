"""The constraints of all sections, gathered into the model's rows and matrix."""

from itertools import pairwise

import numpy as np

from mpsgen.arrays import Floats, Ints, Names
from mpsgen.arrays.groups import stable_order, starts_of
from mpsgen.arrays.growing import GrowingArray
from mpsgen.arrays.name_index import repeats
from mpsgen.arrays.names import replaced
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.lp.columns import Columns
from mpsgen.formats.lp.constraints import Constraints
from mpsgen.formats.lp.declarations import ordered_set
from mpsgen.formats.lp.terms import Terms
from mpsgen.formats.lp.tokens import LABEL, File, Tokens
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.model import Indicator, Quadratic, SpecialOrderedSet


class Rows:
    def __init__(self, file: File, notes: Notes) -> None:
        self._file, self._notes = file, notes
        rows, entries = len(file.data) // 64, len(file.data) // 16  # likely enough, to save copying
        self.lower, self.upper = GrowingArray(np.float64, rows), GrowingArray(np.float64, rows)
        self.quadratics: dict[int, Quadratic] = {}
        self.sets: list[SpecialOrderedSet] = []
        self.roles: dict[str, list[int]] = {"lazy": [], "cuts": []}
        self._labels, self._offsets = GrowingArray("S8"), GrowingArray(np.int64, rows)
        self._entries = [GrowingArray(kind, entries) for kind in (np.int32, np.int32, np.float64)]
        self._conditions = GrowingArray(np.int64)
        """Row, column, value and offset, for each indicator."""

    def add(self, kind: str, tokens: Tokens, found: Constraints, columns: Ints) -> None:
        """`columns` gives the column of each token that names one."""
        terms, is_row = found.terms, found.set_kinds == 0
        numbers = (np.cumsum(is_row) - 1 + len(self.lower)).astype(np.int32)
        firsts = found.firsts[is_row]
        labels = tokens.names(firsts)
        labels[tokens.kinds[firsts] != LABEL] = b""
        self._labels.add(labels)
        self._offsets.add(tokens.offsets(firsts))
        self.lower.add(found.lower[is_row])
        self.upper.add(found.upper[is_row])
        if kind in self.roles:
            self.roles[kind] += numbers[is_row].tolist()

        edges = np.append(np.searchsorted(terms.linear, found.firsts), len(terms.linear))
        for row in np.flatnonzero(~is_row).tolist():
            part, first = slice(edges[row], edges[row + 1]), found.firsts[row]
            name = tokens.word(first).decode() if tokens.kinds[first] == LABEL else ""
            at, weights = terms.linear[part], terms.coefficients[part]
            self.sets.append(
                ordered_set(tokens, at, name, int(found.set_kinds[row]), columns[at], weights)
            )
        counts = np.diff(edges)
        kept = (terms.coefficients != 0) & is_row.repeat(counts)
        entries = numbers.repeat(counts), columns[terms.linear], terms.coefficients
        for pile, items in zip(self._entries, entries, strict=True):
            pile.add(items[kept])
        self.quadratics |= quadratics(
            tokens, terms, columns, numbers[found.rows_of(terms.products)]
        )
        at = found.conditions
        parts = numbers[found.rows_of(at)], columns[at], tokens.values[at + 2], tokens.offsets(at)
        self._conditions.add(np.column_stack(parts).astype(np.int64).ravel())

    def indicators(self, columns: Columns) -> tuple[Indicator, ...]:
        found = self._conditions.array.reshape(-1, 4)
        at = found[:, 1]
        binary = columns.integer[at] & (columns.lower[at] >= 0) & (columns.upper[at] <= 1)
        for _, column, _, offset in found[~binary][:1]:
            message = f"the indicator column {quoted(columns.names[column])} is not binary"
            raise MpsgenError(message, self._file.place(offset), "list it under Binaries")
        return tuple(map(Indicator._make, found[:, :3].tolist()))

    def _place(self, row: int) -> Place:
        return self._file.place(self._offsets.array[row])

    def names(self) -> Names:
        """A row without a label is `c` and its number, as in CPLEX. A repeated name gets `~`."""
        names = self._labels.array
        unnamed = names == b""
        names = replaced(names, at := np.flatnonzero(unnamed), _numbered(b"c", at))
        while len(repeats(names)):
            order = np.argsort(unnamed, kind="stable")  # a label keeps its name
            again = order[repeats(names[order])]
            if len(labelled := again[~unnamed[again]]):
                message = f"an earlier row is called {quoted(names[labelled[0]])} too"
                place = self._place(labelled[0])
                self._notes.add(
                    "lp_repeated_row", f"{message}, so this one is renamed", place, len(labelled)
                )
            names = replaced(names, again, np.strings.add(names[again], _numbered(b"~", again)))
            unnamed[again] = True
        return names

    def matrix(self, columns: Names) -> tuple[Ints, Ints, Floats]:
        """By column, with like terms added."""
        order = stable_order(self._entries[1].array)
        for pile in self._entries:
            pile.replace(pile.array.take(order))
        rows, owners, values = (pile.array for pile in self._entries)
        if len(again := np.flatnonzero((rows[1:] == rows[:-1]) & (owners[1:] == owners[:-1]))):
            name = quoted(columns[owners[again[0]]])
            message = f"the column {name} is in this row twice; the terms are added"
            self._notes.add("lp_repeated_term", message, self._place(rows[again[0]]), len(again))
            firsts = np.delete(np.arange(len(rows)), again + 1)
            values = np.add.reduceat(values, firsts)
            for row in rows[firsts[~np.isfinite(values)]][:1]:
                raise MpsgenError("like terms add up to too large a number", self._place(row))
            kept = firsts[values != 0]
            rows, owners, values = rows[kept], owners[kept], values[values != 0]
        return starts_of(np.bincount(owners, minlength=len(columns))), rows, values


def _numbered(prefix: bytes, positions: Ints) -> Names:
    width = len(str(positions.max(initial=0) + 1))
    return np.strings.add(prefix, (positions + 1).astype(f"S{width}"))


def quadratics(tokens: Tokens, terms: Terms, columns: Ints, rows: Ints) -> dict[int, Quadratic]:
    """The products of each row, with like terms added."""
    if not len(rows):
        return {}
    pairs = np.sort([columns[terms.products], columns[terms.partners]], axis=0).astype(np.int64)
    order = np.lexsort((pairs[1], pairs[0], rows))
    keys = np.vstack([rows, pairs])[:, order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
    sums = np.add.reduceat(terms.factors[order], firsts)
    tokens.refuse(
        terms.products[order[firsts[~np.isfinite(sums)]]], "like terms add up to too large a number"
    )
    keys, sums = keys[:, firsts[sums != 0]], sums[sums != 0]
    edges = np.append(np.flatnonzero(np.diff(keys[0], prepend=-1)), len(sums)).tolist()
    return {
        int(keys[0, start]): Quadratic(keys[1, start:stop], keys[2, start:stop], sums[start:stop])
        for start, stop in pairwise(edges)
    }
