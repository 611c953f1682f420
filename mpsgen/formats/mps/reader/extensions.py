"""The sections beyond a linear model: SOS, the quadratic ones and INDICATORS."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, GrowingArray, Ints
from mpsgen.arrays.text_numbers import floats_of
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.cards import INDICATOR, MEMBER, PRODUCT
from mpsgen.formats.mps.reader.columns import Columns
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
    type_codes,
)
from mpsgen.model.extensions import Indicator, Quadratic

_BEGIN_SET = "begin each set with a line such as ` S1 SOS name 1`"


class SetHeader(NamedTuple):
    name: bytes
    kind: int
    priority: float | None


class OrderedSets:
    """A header `S1 [SOS] [name [priority]]`, then `[set] column weight` or `column:weight`."""

    def __init__(self, columns: Columns, layout: Layout, notes: Notes) -> None:
        self._columns = columns
        self._layout = layout
        self._notes = notes
        self._headers: list[SetHeader] = []
        self._by_name: dict[bytes, int] = {}
        self._owners, self._members = GrowingArray(np.int64), GrowingArray(np.int64)
        self._weights = GrowingArray(np.float64)
        self._lines = LineNumbers()

    def read(self, lines: Lines) -> None:
        lines = self._layout.without_remarks(lines, self._columns.index.find, 2)
        lines = self._layout.without_sequence(lines)
        is_header = self._is_header(lines)
        owners = len(self._headers) - 1 + np.cumsum(is_header)
        if len(lines) and owners[0] < 0:
            raise MpsgenError("this member comes before any set", lines.place(0), _BEGIN_SET)
        self._read_headers(lines[is_header])
        self._read_members(lines[~is_header], owners[~is_header])

    def _is_header(self, lines: Lines) -> Bools:
        leads = lines.names(lines.first)
        is_header = np.isin(leads, [b"S1", b"S2", b"s1", b"s2"])
        # A set or a column may itself be called S1; its member lines end in a column and a number.
        at = np.flatnonzero(is_header & ((lines.counts == 2) | (lines.counts == 3)))
        last = lines.first[at] + lines.counts[at] - 1
        is_member = self._columns.index.find(lines.names(last - 1)) >= 0
        is_member &= ~np.isnan(floats_of(lines.names(last)))
        is_header[at[is_member]] = False
        return is_header

    def _read_headers(self, lines: Lines) -> None:
        second = lines.names(lines.first + (lines.counts > 1))
        named_at = 1 + ((lines.counts > 2) & np.isin(second, [b"SOS", b"sos"]))
        if len(odd := np.flatnonzero(lines.counts > named_at + 2)):
            message = "expected S1 or S2, perhaps SOS, the set's name and perhaps its priority"
            place = lines.place(odd[0], named_at[odd[0]] + 2)
            raise MpsgenError(message, place, "a set's name holds no blank")
        names = np.where(lines.counts > 1, lines.names(lines.first + named_at), b"")
        kinds = lines.text.bytes_at(lines.starts[lines.first], 1) - ord("0")
        ranked = lines.counts == named_at + 2
        priorities = np.full(len(lines), None, object)
        priorities[ranked] = finite_numbers(
            lines, (lines.first + named_at + 1)[ranked], self._notes
        )
        for name, kind, priority in zip(names.tolist(), kinds.tolist(), priorities, strict=True):
            number = len(self._headers)
            self._headers.append(SetHeader(name or b"SOS%d" % (number + 1), kind, priority))
            self._by_name[self._headers[-1].name] = number

    def _read_members(self, lines: Lines, owners: Ints) -> None:
        if not len(lines):
            return
        lines = self._layout.members(_split_at_colons(lines), self._columns.index.find)
        if len(odd := np.flatnonzero((lines.counts < 2) | (lines.counts > 3))):
            raise self._layout.misshapen(lines, MEMBER, odd[0])
        named = np.flatnonzero(lines.counts == 3)
        for case, form, found in (
            ("sos_section", "`column weight`", np.flatnonzero(lines.counts == 2)),
            ("sos_set_column", "`set column weight`", named),
        ):
            if len(found):
                message = f"a special ordered set lists its members as {form}"
                self._notes.add(case, message, lines.place(found[0]), len(found))
        current = np.array([header.name for header in self._headers[owners[0] : owners[-1] + 1]])
        said = lines.names(lines.first[named])
        elsewhere = said != current[owners[named] - owners[0]]
        if b"SOS" not in self._by_name:
            elsewhere &= said != b"SOS"  # lp_solve writes that word in place of the set's name
        for line in named[elsewhere].tolist():
            if (name := lines.word(lines.first[line])) not in self._by_name:
                raise MpsgenError(f"there is no set {quoted(name)}", lines.place(line), _BEGIN_SET)
            owners[line] = self._by_name[name]
        last = lines.first + lines.counts - 1
        self._members.add(self._columns.find(lines, last - 1))
        self._weights.add(finite_numbers(lines, last, self._notes))
        self._owners.add(owners)
        self._lines.add(lines.numbers)

    def sets(self) -> list[tuple[SetHeader, Ints, Floats]]:
        owners, members, weights = self._owners.array, self._members.array, self._weights.array
        if len(again := repeats(owners << 32 | members)):
            name = self._columns.names[members[again[0]]]
            place = self._notes.source.place(self._lines[again[0]], name, search=True)
            message = f"the column {quoted(name)} is in this set twice"
            self._notes.repeat("dup_member", message, place, len(again))
            owners, members, weights = (np.delete(a, again) for a in (owners, members, weights))
        order = np.argsort(owners, kind="stable")
        parts = np.split(order, np.searchsorted(owners[order], np.arange(1, len(self._headers))))
        return [
            (header, members[part], weights[part])
            for header, part in zip(self._headers, parts, strict=False)
        ]


def _split_at_colons(lines: Lines) -> Lines:
    """`column:weight` as two words."""
    at = np.flatnonzero(lines.counts == 1)
    colons = np.strings.rfind(lines.names(lines.first[at]), b":")
    at, colons = at[colons > 0], colons[colons > 0]
    starts, ends = lines.starts[lines.first[at]], lines.ends[lines.first[at]]
    return lines.rewritten(
        at,
        np.column_stack([starts, starts + colons + 1]),
        np.column_stack([starts + colons, ends]),
        np.full(len(at), 2),
    )


class Products:
    """One quadratic section.

    QUADOBJ and QSECTION give one triangle of Q in x'Qx/2, QMATRIX all of Q in x'Qx/2, and QCMATRIX
    all of Q in x'Qx.
    """

    def __init__(self, section: str, columns: Columns, layout: Layout, notes: Notes) -> None:
        self._section = section
        self._columns = columns
        self._layout = layout
        self._notes = notes
        self._first, self._second, self._values = (
            GrowingArray(np.int64),
            GrowingArray(np.int64),
            GrowingArray(np.float64),
        )
        self._lines = LineNumbers()
        self._above = b""

    def read(self, lines: Lines) -> None:
        lines = self._layout.without_remarks(lines, self._columns.index.find, 1)
        lines = self._layout.fields(lines, PRODUCT)
        if not len(lines):
            return
        owners, words = pairs_of(lines)
        names = filled_down(lines.names(lines.first), self._above)
        self._above = bytes(names[-1])
        first = self._columns.index.find(names)
        self._columns.find(lines, lines.first[first < 0])  # to raise the error
        self._first.add(first[owners])
        self._second.add(self._columns.find(lines, words))
        self._values.add(finite_numbers(lines, words + 1, self._notes))
        self._lines.add(lines.numbers[owners])

    def quadratic(self) -> Quadratic | None:
        first, second, values = self._first.array, self._second.array, self._values.array
        is_triangle = self._section in ("QUADOBJ", "QSECTION")
        keys = np.minimum(first, second) << 32 | np.maximum(first, second)
        again = repeats(keys if is_triangle else first << 32 | second)
        if len(again) and self._section == "QCMATRIX":  # SCIP writes each square as two halves
            message = f"{self._product(again[0])} is given twice; the two are added"
            self._notes.add("dup_product", message, self._place(again[0]), len(again))
        elif len(again):
            message = f"{self._product(again[0])} is given twice"
            if is_triangle:
                message += f" ({self._section} takes one triangle of the matrix)"
            self._notes.repeat("dup_product", message, self._place(again[0]), len(again))
            values[again] = 0
        pairs, codes = np.unique(keys, return_inverse=True)
        if is_triangle:
            values = np.where(first == second, values / 2, values)
        else:
            imbalance = np.bincount(codes, values * np.sign(second - first), len(pairs))
            if len(lopsided := np.flatnonzero(imbalance[codes])):
                message = f"{self._product(lopsided[0])} differs from its mirror; both count"
                place = self._place(lopsided[0])
                self._notes.add("q_asymmetric", message, place, np.count_nonzero(imbalance))
            values = values / 2 if self._section == "QMATRIX" else values
        sums = np.bincount(codes, values, len(pairs)).astype(np.float64)
        if not np.isfinite(sums).all():
            item = int(np.argmin(np.isfinite(sums)[codes]))
            raise MpsgenError(f"{self._product(item)} is too large", self._place(item))
        pairs, sums = pairs[sums != 0], sums[sums != 0]
        return Quadratic(pairs >> 32, pairs & 0xFFFFFFFF, sums) if len(pairs) else None

    def _product(self, item: int) -> str:
        first, second = self._columns.names[[self._first.array[item], self._second.array[item]]]
        return f"the product of {quoted(first)} and {quoted(second)}"

    def _place(self, item: int) -> Place:
        name = self._columns.names[self._second.array[item]]
        return self._notes.source.place(self._lines[item], name, search=True)


def constraint_named(name: bytes, place: Place, rows: Rows) -> int:
    """The position in the model of a row that an extension refers to."""
    row = rows.index.find(np.array([name]))[0]
    if row < 0:
        hint = suggestion(name, rows.names, "declare it under ROWS")
        raise MpsgenError(f"the row {quoted(name)} is not declared", place, hint)
    if rows.positions[row] < 0:
        raise MpsgenError(f"{quoted(name)} is an N row", place, "name an E, L or G row")
    return int(rows.positions[row])


class Indicators:
    def __init__(self, rows: Rows, columns: Columns, layout: Layout, notes: Notes) -> None:
        self._rows = rows
        self._columns = columns
        self._layout = layout
        self._notes = notes
        self._found = GrowingArray(np.int64)
        self._lines = LineNumbers()

    def read(self, lines: Lines) -> None:
        lines = self._layout.without_remarks(lines, None, 4)
        lines = self._layout.fields(lines, INDICATOR)
        type_codes(lines, ["IF"], "indicator", self._notes)
        names = lines.names(lines.first + 1)
        rows = self._rows.index.find(names)
        rows[rows >= 0] = self._rows.positions[rows[rows >= 0]]
        for line in np.flatnonzero(rows < 0)[:1]:
            constraint_named(names[line], lines.place(line, 1), self._rows)  # to raise the error
        values = finite_numbers(lines, lines.first + 3, self._notes)
        if len(odd := np.flatnonzero((values != 0) & (values != 1))):
            hint = "the row applies while the column has this value"
            raise MpsgenError("an indicator's value is 0 or 1", lines.place(odd[0], 3), hint)
        columns = self._columns.find(lines, lines.first + 2)
        self._found.add(np.column_stack([rows, columns, values.astype(np.int64)]).ravel())
        self._lines.add(lines.numbers)

    def indicators(self, lower: Floats, upper: Floats, integer: Bools) -> tuple[Indicator, ...]:
        found = self._found.array.reshape(-1, 3)
        rows, columns, _ = found.T
        if len(
            odd := np.flatnonzero(~integer[columns] | (lower[columns] < 0) | (upper[columns] > 1))
        ):
            name = self._columns.names[columns[odd[0]]]
            place = self._notes.source.place(self._lines[odd[0]], name, search=True)
            message = f"the indicator column {quoted(name)} is not binary"
            raise MpsgenError(message, place, "give it a BV bound")
        if len(again := repeats(rows)):
            name = self._rows.names[self._rows.is_constraint][rows[again[0]]]
            place = self._notes.source.place(self._lines[again[0]], name, search=True)
            message = f"the row {quoted(name)} has a second indicator"
            raise MpsgenError(message, place, "give each condition a copy of the row")
        return tuple(map(Indicator._make, found.tolist()))
