"""COLUMNS: names, integer markers, costs and the matrix."""

from functools import cached_property

import numpy as np

from mpsgen.arrays import Bools, Floats, GrowingArray, Ints, Names, name_index
from mpsgen.arrays.groups import owners_of, stable_order
from mpsgen.arrays.name_index import NameIndex, factorize_names, run_starts
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.reader.blocks import quoted, shown
from mpsgen.formats.mps.reader.cards import COLUMN
from mpsgen.formats.mps.reader.layout import Layout
from mpsgen.formats.mps.reader.line_numbers import LineNumbers
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.formats.mps.reader.rows import Rows
from mpsgen.formats.mps.reader.values import (
    filled_down,
    finite_numbers,
    pairs_of,
    repeats,
    suggestion,
)

_TINY = 1e-9  # HiGHS and SCIP take a coefficient up to this size for zero
_NEXT_SECTIONS = [b"RHS", b"RANGES", b"BOUNDS"]  # whose records could pass for columns' entries


def _spells(names: Names, keyword: bytes) -> Bools:
    """Whether each name is an eight-byte keyword, in either letter case."""
    if names.itemsize > 8:
        return np.isin(np.strings.upper(names), keyword)
    lower = names.view(np.uint64) | np.uint64(0x2020202020202020)
    same: Bools = lower == np.uint64(int.from_bytes(keyword.lower(), "little"))
    return same


class Columns:
    """Each run of lines with one name is a column, until `finish` joins runs that share a name."""

    def __init__(self, rows: Rows, layout: Layout, notes: Notes) -> None:
        self._rows = rows
        self._layout = layout
        self._notes = notes
        self._names, self._marked, self._counts = (
            GrowingArray("S8"),
            GrowingArray(np.bool_),
            GrowingArray(np.int32),
        )
        self._costs = GrowingArray(np.float64)  # NaN where none is given
        self._row_indices, self._coefficients = GrowingArray(np.int32), GrowingArray(np.float64)
        self._lines = LineNumbers()
        self._within_markers = False
        self._has_zeros = self._has_repeats = False
        self._index: NameIndex | None = None

    @property
    def names(self) -> Names:
        return self._names.array

    @property
    def marked(self) -> Bools:
        """Whether each column stands between integer markers."""
        return self._marked.array

    @property
    def index(self) -> NameIndex:
        if self._index is None:
            self._index = NameIndex(self.names)
        return self._index

    @cached_property
    def _last_column_in(self) -> Ints:
        """For finding repeats in a column that spans blocks: each row's latest such column, + 1."""
        return np.zeros(len(self._rows.names), np.int32)

    def read(self, lines: Lines) -> None:
        lines = self._layout.without_remarks(lines, self._rows.index.find, 1)
        lines, marker_lines, states = self._without_markers(lines)
        lines = self._layout.fields(lines, COLUMN)
        if len(lines):
            self._read_entries(lines, self._read_names(lines, marker_lines, states))

    def _without_markers(self, lines: Lines) -> tuple[Lines, Ints, Bools]:
        """The other lines, the markers' line numbers, and the state before and after each."""
        words, owners = lines.words_beginning(b"'")
        states = np.array([self._within_markers])
        if len(words) < 2:
            return lines, words[:0], states
        names = lines.names(words)
        is_marker = _spells(names, b"'MARKER'")
        adjacent = (np.diff(words) == 1) & (np.diff(owners) == 0)
        kinds = 1 + np.flatnonzero(is_marker[:-1] & ~is_marker[1:] & adjacent)
        opens = _spells(names[kinds], b"'INTORG'")
        if len(other := kinds[~(opens | _spells(names[kinds], b"'INTEND'"))]):
            message = f"the marker {shown(names[other[0]])} is not supported"
            hint = "the markers are 'INTORG' and 'INTEND'; special ordered sets go under SOS"
            raise MpsgenError(message, lines.place_of(words[other[0]]), hint)
        self._check_alone(lines, words[kinds], owners[kinds])
        states = np.concatenate([states, opens])
        if len(idle := words[kinds[states[1:] == states[:-1]]]):
            message = f"the marker {shown(lines.word(idle[0]))} is out of turn, and changes nothing"
            self._notes.add("marker_unpaired", message, lines.place_of(idle[0]), len(idle))
        self._within_markers = bool(states[-1])
        others = np.ones(len(lines), np.bool_)
        others[owners[kinds]] = False
        return lines[others], lines.numbers[owners[kinds]], states

    @staticmethod
    def _check_alone(lines: Lines, kinds: Ints, owners: Ints) -> None:
        """A lost line end must not make a record vanish with the marker beside it."""
        first, origins = lines.first[owners], lines.origins[owners]
        following = lines.starts.take(kinds + 1, mode="clip") - origins
        crowded = (kinds + 1 < first + lines.counts[owners]) & (following < 72)  # or its sequence
        crowded |= (kinds - first > 2) & (lines.starts[kinds - 1] - origins > 24)
        if crowded.any():
            place = lines.place_of(kinds[crowded][0])
            hint = "write a name, 'MARKER', and 'INTORG' or 'INTEND', on a line of their own"
            raise MpsgenError("this line holds more than a marker", place, hint)

    def _read_names(self, lines: Lines, marker_lines: Ints, states: Bools) -> Ints:
        """Take in the columns that begin here, and return each line's column."""
        above = bytes(self.names[-1]) if len(self._names) else b""
        names = filled_down(lines.names(lines.first), above)
        if not names[0]:
            hint = "a blank name repeats the column above, and there is none"
            raise MpsgenError("the column's name is missing", lines.place(0, 1), hint)
        is_new = run_starts(names)
        is_new[0] = names[0] != above
        new = np.flatnonzero(is_new)
        columns = np.cumsum(is_new, dtype=np.int64)
        columns += len(self._names) - 1
        numbers = lines.numbers.take(new)
        spans = np.diff(np.searchsorted(numbers, marker_lines), prepend=0, append=len(new))
        self._add(names.take(new), numbers, states.repeat(spans))
        if len(bare := np.flatnonzero(lines.counts == 1)):
            for line in bare[np.isin(np.strings.upper(names[bare]), _NEXT_SECTIONS)][:1]:
                message = f"{shown(names[line])} must begin in column 1"
                hint = "remove the blanks before each section's name"
                raise MpsgenError(message, lines.place(line, 0), hint)
            message = f"this line names the column {quoted(names[bare[0]])} and gives no entry"
            self._notes.add("empty_col_name_only", message, lines.place(bare[0]), len(bare))
        return columns

    def _add(self, names: Names, numbers: Ints, marked: Bools) -> None:
        self._names.add(names)
        self._lines.add(numbers)
        self._marked.add(marked)
        self._counts.add(np.zeros(len(names), np.int32))
        self._costs.add(np.full(len(names), np.nan))

    def _read_entries(self, lines: Lines, line_columns: Ints) -> None:
        owners, words = pairs_of(lines)
        values = finite_numbers(lines, words + 1, self._notes)
        rows, columns = self._rows.find(lines, words), line_columns.take(owners)
        if rows.min(initial=0) < 0:
            kept = rows >= 0
            words, values, columns, rows = words[kept], values[kept], columns[kept], rows[kept]
        if not len(rows):
            return
        if len(again := self._repeated(columns, rows)):
            for group in self._costs_and_cells(again, rows):
                at = group[0]
                self._report(rows[at], columns[at], lines.place_of(words[at]), len(group))
            self._has_repeats = True  # `finish` chooses among cells, as a column may span blocks
            kept = np.delete(np.arange(len(rows)), again[rows[again] == self._rows.objective])
            words, values, columns, rows = words[kept], values[kept], columns[kept], rows[kept]

        positions = self._rows.positions.take(rows)
        costs = np.flatnonzero(rows == self._rows.objective)
        self._costs.array[columns.take(costs)] = values.take(costs)
        cells = np.flatnonzero(positions >= 0)
        values = values.take(cells)
        if np.abs(values).min(initial=1) <= _TINY:
            self._has_zeros = True
            if len(tiny := words[cells[(np.abs(values) <= _TINY) & (values != 0)]] + 1):
                message = f"the coefficient {shown(lines.word(tiny[0]))} is very small, and is kept"
                self._notes.add("num_tiny", message, lines.place_of(tiny[0]), len(tiny))
        self._row_indices.add(positions.take(cells))
        self._coefficients.add(values)
        counts = np.bincount(columns.take(cells) - line_columns[0])
        self._counts.array[line_columns[0] :][: len(counts)] += counts

    def _repeated(self, columns: Ints, rows: Ints) -> Ints:
        again = repeats(columns << 32 | rows)
        first, last = columns[0], columns[-1]
        continued = rows[: np.searchsorted(columns, first, "right")]
        if len(earlier := np.flatnonzero(self._last_column_in[continued] == first + 1)):
            again = np.union1d(again, earlier)
        self._last_column_in[rows[np.searchsorted(columns, last) :]] = last + 1
        return again

    def _costs_and_cells(self, entries: Ints, rows: Ints) -> list[Ints]:
        is_cost = rows[entries] == self._rows.objective
        groups = (entries[is_cost], entries[~is_cost])
        return sorted((group for group in groups if len(group)), key=lambda group: group[0])

    def _report(self, row: int, column: int, place: Place, count: int) -> None:
        subject = f"the column {quoted(self.names[column])}"
        if row == self._rows.objective:
            self._notes.repeat("dup_cost", f"{subject} has a second cost", place, count)
        else:
            message = f"{subject} has a second entry in the row {quoted(self._rows.names[row])}"
            self._notes.repeat("dup_cell", message, place, count, "the first that is not 0")

    def finish(self) -> None:
        if self._has_repeats:
            self._keep_cells_once(owners_of(self._counts.array).astype(np.int64), len(self.names))
        if len(name_index.repeats(self.names)):
            self._join_runs()

    def _keep_cells_once(self, columns: Ints, size: int) -> None:
        """Gather the entries by their `columns`, with the first nonzero value of each cell.

        In a quadratic row, SCIP writes a column's coefficient after any number of zeros.
        """
        rows, values = self._row_indices.array, self._coefficients.array
        kept = np.flatnonzero(values)
        kept = np.delete(kept, repeats(columns[kept] << 32 | rows[kept]))
        kept = kept[stable_order(columns[kept])]
        self._counts.replace(np.bincount(columns[kept], minlength=size))
        self._row_indices.replace(rows[kept])
        self._coefficients.replace(values[kept])

    def _join_runs(self) -> None:
        codes, firsts = factorize_names(self.names)
        later = np.flatnonzero(firsts[codes] != np.arange(len(codes)))
        message = f"the column {quoted(self.names[later[0]])} appears again; its parts are joined"
        self._notes.add("split_column", message, self.place(later[0]), len(later))

        costed = np.flatnonzero(~np.isnan(self._costs.array))
        if len(again := repeats(codes[costed])):
            run = costed[again[0]]
            self._report(self._rows.objective, run, self.place(run, search=True), len(again))
            costed = np.delete(costed, again)
        costs = np.full(len(firsts), np.nan)
        costs[codes[costed]] = self._costs.array[costed]

        runs, rows = owners_of(self._counts.array), self._row_indices.array
        columns = codes[runs].astype(np.int64)
        if len(again := repeats(columns << 32 | rows)):
            row, run = np.flatnonzero(self._rows.is_constraint)[rows[again[0]]], runs[again[0]]
            self._report(row, run, self.place(run, search=True), len(again))

        self._lines.keep(firsts)
        self._names.replace(self.names[firsts])
        self._marked.replace(np.bincount(codes, self.marked) > 0)
        self._costs.replace(costs)
        self._keep_cells_once(columns, len(firsts))

    def add_empty(self, names: Names, numbers: Ints) -> None:
        """Columns that only BOUNDS names."""
        self._add(names, numbers, np.zeros(len(names), np.bool_))
        self._index = None

    def find(self, lines: Lines, words: Ints) -> Ints:
        """The columns that some words name."""
        columns = self.index.find(lines.names(words))
        if columns.min(initial=0) < 0:
            word = words[np.argmin(columns)]
            hint = suggestion(lines.word(word), self.names, "list it under COLUMNS")
            message = f"there is no column {quoted(lines.word(word))}"
            raise MpsgenError(message, lines.place_of(word), hint)
        return columns

    def place(self, column: int, *, search: bool = False) -> Place:
        return self._notes.source.place(self._lines[column], self.names[column], search=search)

    def costs(self) -> Floats:
        return np.where(np.isnan(self._costs.array), 0.0, self._costs.array)

    def matrix(self) -> tuple[Ints, Ints, Floats]:
        """Each column's count, then row indices and coefficients, with no zeros."""
        counts, rows, values = self._counts.array, self._row_indices.array, self._coefficients.array
        if self._has_zeros:
            zeros = np.searchsorted(np.cumsum(counts), np.flatnonzero(values == 0), "right")
            counts = counts - np.bincount(zeros, minlength=len(counts))
            rows, values = rows[values != 0], values[values != 0]
        return counts, rows, values
