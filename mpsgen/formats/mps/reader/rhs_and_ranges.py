"""RHS and RANGES, and the row limits that they make."""

from functools import cached_property

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.errors import MpsgenError
from mpsgen.formats.mps.reader.blocks import quoted, shown
from mpsgen.formats.mps.reader.cards import SIDE
from mpsgen.formats.mps.reader.layout import Layout
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.formats.mps.reader.rows import EQUAL, FREE, GREATER, LESS, Rows
from mpsgen.formats.mps.reader.values import (
    FirstSet,
    finite_numbers,
    limit_numbers,
    pairs_of,
    repeats,
)


class _RowValues:
    """A section that gives rows one number each."""

    section: str
    subject: str
    repeat_case: str

    def __init__(self, rows: Rows, layout: Layout, notes: Notes) -> None:
        self._rows = rows
        self._layout = layout
        self._notes = notes
        self.set = FirstSet(self.section, notes)

    @cached_property
    def values(self) -> Floats:
        return np.zeros(len(self._rows.names))

    @cached_property
    def given(self) -> Bools:
        return np.zeros(len(self._rows.names), np.bool_)

    def read(self, lines: Lines) -> None:
        lines = self._layout.without_remarks(lines, self._rows.index.find, 1)
        lines = self.set.only(self._layout.fields(lines, SIDE), 0)
        words = pairs_of(lines).keys
        rows = self._rows.find(lines, words)
        if rows.min(initial=0) < 0:
            limit_numbers(lines, words[rows < 0] + 1, self._notes)
            words, rows = words[rows >= 0], rows[rows >= 0]
        values = self._numbers(lines, words + 1, rows)
        is_repeat = self.given.take(rows)
        is_repeat[repeats(rows)] = True
        if len(again := words[is_repeat]):
            message = f"the row {quoted(lines.word(again[0]))} has a second {self.subject}"
            self._notes.repeat(self.repeat_case, message, lines.place_of(again[0]), len(again))
            rows, values = rows[~is_repeat], values[~is_repeat]
        self.values[rows], self.given[rows] = values, True

    def _numbers(self, lines: Lines, words: Ints, rows: Ints) -> Floats:
        raise NotImplementedError


class RightSides(_RowValues):
    section, subject, repeat_case = "RHS", "right-hand side", "dup_rhs"

    @property
    def constant(self) -> float:
        return 0.0 - float(self.values[self._rows.objective]) if self._rows.objective >= 0 else 0.0

    def _numbers(self, lines: Lines, words: Ints, rows: Ints) -> Floats:
        is_constant = rows == self._rows.objective
        if not is_constant.any():
            return self._limits(lines, words, rows)
        values = np.empty(len(words))
        values[~is_constant] = self._limits(lines, words[~is_constant], rows[~is_constant])
        values[is_constant] = finite_numbers(lines, words[is_constant], self._notes)
        if value := values[is_constant][0]:
            message = (
                f"the objective has a right-hand side, which gives it the constant {-value:.12g}"
            )
            self._notes.add("obj_const", message, lines.place_of(words[is_constant][0]))
        return values

    def _limits(self, lines: Lines, words: Ints, rows: Ints) -> Floats:
        values = limit_numbers(lines, words, self._notes)
        if len(endless := np.flatnonzero(np.isinf(values))):
            types = self._rows.types[rows[endless]]
            wrong = (types != FREE) & (types != np.where(values[endless] > 0, LESS, GREATER))
            if len(at := words[endless[wrong]]):
                raise MpsgenError(
                    f"no value of the row {quoted(lines.word(at[0] - 1))} can reach "
                    f"{shown(lines.word(at[0]))}, which stands for infinity",
                    lines.place_of(at[0]),
                    "check the sign and the row's type, or scale the row down",
                )
        return values


class Ranges(_RowValues):
    section, subject, repeat_case = "RANGES", "range", "dup_range"

    def _numbers(self, lines: Lines, words: Ints, rows: Ints) -> Floats:
        if len(idle := words[self._rows.types.take(rows) == FREE] - 1):
            message = f"the range of the N row {quoted(lines.word(idle[0]))} is left out"
            self._notes.add("range_on_n_row", message, lines.place_of(idle[0]), len(idle))
        return limit_numbers(lines, words, self._notes)


def row_limits(rows: Rows, sides: RightSides, ranges: Ranges) -> tuple[Floats, Floats]:
    """The constraints' lower and upper limits. With a right-hand side b and a range r:

    G: [b, b + |r|]     L: [b - |r|, b]     E: [b, b + r] if r > 0, else [b + r, b]
    """
    types, side = rows.types[rows.is_constraint], sides.values[rows.is_constraint]
    lower = np.where(types == LESS, -np.inf, side)
    upper = np.where(types == GREATER, np.inf, side)
    if ranges.set.name is not None:
        ranged = np.flatnonzero(ranges.given & rows.is_constraint)
        at, width = rows.positions[ranged], ranges.values[ranged]
        if np.isinf(side[at]).any():
            row = ranged[np.argmax(np.isinf(side[at]))]
            message = (
                f"the row {quoted(rows.names[row])} has a range and an infinite right-hand side"
            )
            raise MpsgenError(message, rows.place(row, search=True), "remove one of the two")
        rises = (types[at] == GREATER) | ((types[at] == EQUAL) & (width > 0))
        upper[at] = np.where(rises, side[at] + np.abs(width), side[at])
        lower[at] = np.where(rises, side[at], side[at] - np.abs(width))
    return lower, upper
