"""ROWS, LAZYCONS and USERCUTS: the rows' names and types, and which is the objective."""

from functools import cached_property

import numpy as np

from mpsgen.arrays import Bools, GrowingArray, Ints, Names
from mpsgen.arrays.name_index import NameIndex
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.cards import ROW
from mpsgen.formats.mps.reader.layout import Layout
from mpsgen.formats.mps.reader.line_numbers import LineNumbers
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.formats.mps.reader.values import suggestion, type_codes

FREE, EQUAL, LESS, GREATER = range(4)
_NAMED_IN_WARNING = 5


class Rows:
    """Rows are numbered as the file declares them, N rows included, until the model is made."""

    def __init__(self, layout: Layout, notes: Notes) -> None:
        self._layout = layout
        self._notes = notes
        self._names, self._types = GrowingArray("S8"), GrowingArray(np.int8)
        self.lines = LineNumbers()
        self.objective = -1
        self.declared_in: dict[str, range] = {}

    @property
    def names(self) -> Names:
        return self._names.array

    @property
    def types(self) -> Ints:
        return self._types.array

    @cached_property
    def index(self) -> NameIndex:
        return NameIndex(self.names)

    @cached_property
    def is_constraint(self) -> Bools:
        return np.not_equal(self.types, FREE)

    @cached_property
    def positions(self) -> Ints:
        """Each constraint's position in the model, and -1 for an N row."""
        positions = np.cumsum(self.is_constraint, dtype=np.int32)
        positions *= self.is_constraint
        positions -= 1
        return positions

    def read(self, lines: Lines, section: str) -> None:
        lines = self._layout.fields(self._layout.without_remarks(lines, None, 2), ROW)
        types = type_codes(lines, "NELG", "row", self._notes)
        if section != "ROWS" and (types == FREE).any():
            place = lines.place(int(np.argmax(types == FREE)))
            raise MpsgenError(f"{section} cannot hold an N row", place, "declare it under ROWS")
        first = self.declared_in.get(section, range(len(self._names), 0)).start
        self._types.add(types)
        self._names.add(lines.names(lines.first + 1))
        self.lines.add(lines.numbers)
        self.declared_in[section] = range(first, len(self._names))

    def finish(self, wanted: tuple[bytes, Place] | None, header: Place) -> None:
        """Check the names, and choose the objective: the row OBJNAME wants, or the first N row."""
        if len(self.index.repeats):
            row = self.index.repeats[0]
            raise MpsgenError(
                f"the row {quoted(self.names[row])} is declared twice",
                self.place(row, search=True),
                f"it is first declared on line {self.lines[self.index.first[row]]}; rename one",
            )
        free = np.flatnonzero(~self.is_constraint)
        if wanted:
            self._choose(*wanted, free)
        elif len(free):
            self.objective = int(free[0])
        else:
            self._notes.add("no_n_row", "there is no N row, so the objective is empty", header)
        if len(extra := free[free != self.objective]):
            listed = ", ".join(map(quoted, self.names[extra[:_NAMED_IN_WARNING]]))
            if len(extra) > _NAMED_IN_WARNING:
                listed += f" and {len(extra) - _NAMED_IN_WARNING} more"
            message = f"N rows other than the objective are left out, with their entries: {listed}"
            self._notes.add("second_n_row", message, self.place(extra[0]), len(extra))

    def _choose(self, name: bytes, place: Place, free: Ints) -> None:
        self.objective = int(self.index.find(np.array([name]))[0])
        if self.objective not in free:
            hint = suggestion(name, self.names[free], "name one of the N rows")
            raise MpsgenError(f"OBJNAME names {quoted(name)}, which is not an N row", place, hint)
        if self.objective == free[0]:
            self._notes.add("objname_first", "OBJNAME names the first N row", place)
        else:
            self._notes.add("objname", f"OBJNAME makes {quoted(name)} the objective", place)

    def place(self, row: int, *, search: bool = False) -> Place:
        return self._notes.source.place(self.lines[row], self.names[row], search=search)

    def find(self, lines: Lines, words: Ints) -> Ints:
        """The rows that some words name. Only lenient reading gives -1, for an undeclared one."""
        rows = self.index.find(lines.names(words))
        if rows.min(initial=0) < 0:
            unknown = words[rows < 0]
            name = lines.word(unknown[0])
            remedy = "declare it under ROWS"
            self._notes.fault(
                "unknown_row",
                f"the row {quoted(name)} is not declared",
                lines.place_of(unknown[0]),
                len(unknown),
                remedy=remedy if self._notes.lenient else suggestion(name, self.names, remedy),
                leniency="its entries are left out",
            )
        return rows
