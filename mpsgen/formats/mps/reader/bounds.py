"""BOUNDS, and the defaults for the sides that it leaves unstated."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, GrowingArray, Ints
from mpsgen.arrays.name_index import factorize_names
from mpsgen.arrays.text_numbers import parse_floats
from mpsgen.errors import MpsgenError
from mpsgen.formats.mps.reader.blocks import quoted, shown
from mpsgen.formats.mps.reader.cards import BOUND
from mpsgen.formats.mps.reader.columns import Columns
from mpsgen.formats.mps.reader.layout import Layout
from mpsgen.formats.mps.reader.line_numbers import LineNumbers
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.formats.mps.reader.values import FirstSet, limit_numbers, repeats, type_codes

_VALUE = np.nan
"""Stands for the line's own number in the table below; None leaves the side alone."""
_MEANINGS: dict[str, tuple[float | None, float | None]] = {
    "UP": (None, _VALUE),
    "LO": (_VALUE, None),
    "FX": (_VALUE, _VALUE),
    "FR": (-np.inf, np.inf),
    "MI": (-np.inf, None),
    "PL": (None, np.inf),
    "BV": (0, 1),
    "LI": (_VALUE, None),
    "UI": (None, _VALUE),
    "SC": (None, _VALUE),
    "SI": (None, _VALUE),
}
_TYPES = list(_MEANINGS)


def _table(*types: str) -> Bools:
    return np.array([name in types for name in _TYPES])


_NEEDS_VALUE, _SEMI = _table("UP", "LO", "FX", "LI", "UI"), _table("SC", "SI")
_INTEGER = _table("BV", "LI", "UI", "SI")
_SETS = np.array([[side is not None for side in sides] for sides in _MEANINGS.values()]).T
_GIVES = np.array(list(_MEANINGS.values()), np.float64).T


class ColumnLimits(NamedTuple):
    lower: Floats
    upper: Floats
    integer: Bools
    semicontinuous: Bools


class Bounds:
    def __init__(self, columns: Columns, layout: Layout, notes: Notes) -> None:
        self._columns = columns
        self._layout = layout
        self._notes = notes
        self.set = FirstSet("BOUNDS", notes)
        self._types, self._targets, self._values = (
            GrowingArray(np.int8),
            GrowingArray(np.int64),
            GrowingArray(np.float64),
        )
        self._lines = LineNumbers()
        self._strangers, self._stranger_lines = GrowingArray("S8"), GrowingArray(np.int64)

    def read(self, lines: Lines) -> None:
        lines = self._layout.without_remarks(lines, self._columns.index.find, 2)
        lines = self.set.only(self._with_set_names(self._layout.fields(lines, BOUND)), 1)
        types = type_codes(lines, _TYPES, "bound", self._notes)
        has_value = lines.counts == 4
        if len(bare := np.flatnonzero(_NEEDS_VALUE.take(types) & ~has_value)):
            message = f"this {_TYPES[types[bare[0]]]} bound has no value"
            raise MpsgenError(message, lines.place(bare[0], 3), f"write {BOUND.described}")
        values = np.full(len(lines), np.inf)  # for SC, which may go without
        values[has_value] = self._numbers(lines[has_value], types[has_value])

        names = lines.names(lines.first + 2)
        targets = self._columns.index.find(names)
        if len(unknown := np.flatnonzero(targets < 0)):
            message = f"{quoted(names[unknown[0]])} is not under COLUMNS; it is an empty column"
            place = lines.place(unknown[0], 2)
            self._notes.add("empty_col_bounds_only", message, place, len(unknown))
            self._strangers.add(names[unknown])
            self._stranger_lines.add(lines.numbers[unknown])
        for name, kind in (("SC", "semicontinuous"), ("SI", "semi-integer")):
            if len(semi := np.flatnonzero(types == _TYPES.index(name))):
                message = f"the column {quoted(names[semi[0]])} is {kind}"
                self._notes.add(f"bound_{name.lower()}", message, lines.place(semi[0]), len(semi))
        self._note_semi_bounds(lines, _SEMI.take(types), values)
        self._types.add(types)
        self._targets.add(targets)
        self._values.add(values)
        self._lines.add(lines.numbers)

    def _note_semi_bounds(self, lines: Lines, is_semi: Bools, values: Floats) -> None:
        if not is_semi.any():
            return
        for case, found, reading in (
            ("bound_sc_zero", values == 0, "has the upper bound 0"),
            ("bound_sc_bare", lines.counts < 4, "has no upper bound"),
        ):
            if len(at := np.flatnonzero(is_semi & found)):
                name = quoted(lines.word(lines.first[at[0]] + 2))
                message = f"the semicontinuous column {name} {reading}"
                self._notes.add(case, message, lines.place(at[0], 2), len(at))

    def _with_set_names(self, lines: Lines) -> Lines:
        """Three words are a type, a set and a column; or a type, a column and a number."""
        three = np.flatnonzero(lines.counts == 3)
        last = lines.first[three] + 2
        three = three[~np.isnan(parse_floats(lines.text, *lines.spans(last)))]
        three = three[lines.ends[lines.first[three] + 1] > lines.starts[lines.first[three] + 1]]
        if not len(three):
            return lines
        second, third = (lines.names(lines.first[three] + position) for position in (1, 2))
        second_known, third_known = (self._columns.index.find(n) >= 0 for n in (second, third))
        needs_value = np.isin(
            np.strings.upper(lines.names(lines.first[three])),
            np.array(_TYPES, "S")[_NEEDS_VALUE | _SEMI],
        )
        unnamed = second_known & (needs_value | ~third_known)
        unnamed |= needs_value & ~third_known & (not self.set.name and (lines.counts < 4).all())
        if unnamed.any():
            return self._layout.without_set_name(lines, BOUND, three[unnamed])
        return lines

    def _numbers(self, lines: Lines, types: Ints) -> Floats:
        values = np.zeros(len(lines))
        used = (_NEEDS_VALUE | _SEMI).take(types)
        values[used] = limit_numbers(lines, lines.first[used] + 3, self._notes)
        if not used.all():  # a dummy value, as after FR, must still be a number
            limit_numbers(lines, lines.first[~used] + 3, Notes(self._notes.source, False))
        wrong = np.where(values > 0, _SETS[0].take(types), _SETS[1].take(types)) & np.isinf(values)
        if wrong.any():
            word = lines.first[np.argmax(wrong)] + 3
            raise MpsgenError(
                f"no value of the column {quoted(lines.word(word - 1))} can reach "
                f"{shown(lines.word(word))}, which stands for infinity",
                lines.place_of(word),
                "check the sign and the bound's type, or scale the column down",
            )
        return values

    def finish(self) -> None:
        if len(self._strangers):
            codes, firsts = factorize_names(self._strangers.array)
            targets = self._targets.array
            targets[targets < 0] = len(self._columns.names) + codes
            self._columns.add_empty(
                self._strangers.array[firsts], self._stranger_lines.array[firsts]
            )

    def limits(self) -> ColumnLimits:
        size = len(self._columns.names)
        types, targets, marked = self._types.array, self._targets.array, self._columns.marked
        lower, upper = np.zeros(size), np.full(size, np.inf)
        has_lower, has_upper = self._apply(0, lower), self._apply(1, upper)
        integer, semicontinuous = marked.copy(), np.zeros(size, np.bool_)
        integer[targets[_INTEGER.take(types)]] = True
        semicontinuous[targets[_SEMI.take(types)]] = True
        self._note_repeats()

        if len(negative := np.flatnonzero((upper < 0) & ~has_lower)):
            lower[negative] = -np.inf
            message = "has a negative upper bound and no lower bound, so it is unbounded below"
            self._note("up_negative", "the column", message, negative)
        if semicontinuous.any() and len(below := np.flatnonzero(semicontinuous & (lower < 0))):
            message = "has a negative lower bound"
            self._note("bound_sc_negative", "the semicontinuous column", message, below)
        if integer.any():
            if len(binary := np.flatnonzero(marked & ~has_lower & ~has_upper)):
                upper[binary] = 1
                name, place = self._columns.names[binary[0]], self._columns.place(binary[0])
                message = f"the integer column {quoted(name)} has no bounds, so it is binary"
                self._notes.add("int_no_bounds", message, place, len(binary))
            if len(half_open := np.flatnonzero(marked & has_lower & ~has_upper)):
                message = "has only a lower bound, so it is unbounded above"
                self._note("int_lo_only", "the integer column", message, half_open)
            fractional = (lower != np.floor(lower)) | (upper != np.floor(upper))
            if len(split := np.flatnonzero(integer & fractional)):
                self._note("int_frac_bound", "the integer column", "has a fractional bound", split)
        return ColumnLimits(lower, upper, integer, semicontinuous)

    def _apply(self, side: int, limits: Floats) -> Bools:
        """Set one side, the last line for a column winning, and say which columns have it set.

        But BV only narrows what came before: Gurobi and Xpress write a fixed binary as FX, then BV.
        """
        chosen = np.flatnonzero(_SETS[side].take(self._types.array))
        types, targets = self._types.array[chosen], self._targets.array[chosen]
        fixed, is_binary = _GIVES[side].take(types), types == _TYPES.index("BV")
        values = np.where(np.isnan(fixed), self._values.array[chosen], fixed)
        limits[targets[~is_binary]] = values[~is_binary]
        ends_binary = np.zeros(len(limits), np.bool_)
        ends_binary[targets] = is_binary
        limits[ends_binary] = limits[ends_binary].clip(0, 1)
        stated = np.zeros(len(limits), np.bool_)
        stated[targets] = True
        return stated

    def _note_repeats(self) -> None:
        types, targets = self._types.array, self._targets.array
        is_repeat = np.zeros(len(types), np.bool_)
        for sets_side in _SETS:
            chosen = np.flatnonzero(sets_side.take(types))
            is_repeat[chosen[repeats(targets[chosen])]] = True
        if is_repeat.any():
            is_binary = types == _TYPES.index("BV")
            on_binary = np.isin(targets, targets[is_binary])
            twice = "has a bound set twice; the last counts"
            for case, found, message in (
                ("bound_twice", ~on_binary, twice),
                ("bound_bv_fx", on_binary & ~is_binary, twice),
                (
                    "bound_fx_bv",
                    is_binary,
                    "is binary, and keeps its earlier bounds within 0 and 1",
                ),
            ):
                if len(items := np.flatnonzero(is_repeat & found)):
                    self._note_item(case, "the column", message, items[0], len(items))

    def _note(self, case: str, subject: str, predicate: str, columns: Ints) -> None:
        item = np.flatnonzero(self._targets.array == columns[0])[-1]
        self._note_item(case, subject, predicate, item, len(columns))

    def _note_item(self, case: str, subject: str, predicate: str, item: int, count: int) -> None:
        name = self._columns.names[self._targets.array[item]]
        place = self._notes.source.place(self._lines[item], name)
        self._notes.add(case, f"{subject} {quoted(name)} {predicate}", place, count)
