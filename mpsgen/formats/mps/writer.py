"""An MPS file, section by section, in the subset that every solver reads alike."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.lines import Bytes
from mpsgen.formats.chunks import Chunk, Text, by_count, by_entries, lines_for
from mpsgen.formats.mps import limits
from mpsgen.formats.mps.card_writer import FixedCards, FreeCards
from mpsgen.model import Model
from mpsgen.model.extensions import Quadratic
from mpsgen.naming.assigning import Naming


class MpsWriter:
    def __init__(self, model: Model, naming: Naming, cards: FixedCards | FreeCards) -> None:
        self._model, self._naming, self._cards = model, naming, cards
        names = naming.names
        self._objective = len(model.rows)  # the objective's name follows the rows' names
        self._rows = cards.names(naming.all_rows)
        self._columns = cards.names(names.columns)
        self._lines = lines_for(naming.all_rows.itemsize + names.columns.itemsize + 8)
        self._forms = limits.row_forms(model, cards.numbers)
        self._markers = [
            cards.card("", naming.marker, "'MARKER'", "", word) for word in ("'INTEND'", "'INTORG'")
        ]

    def chunks(self) -> Iterator[Chunk]:
        model, title = self._model, self._naming.model
        # Without the word FREE, CBC guesses the layout and can guess wrong.
        yield (
            f"NAME          {title}\n".encode() if self._fixed else f"NAME {title} FREE\n".encode()
        )
        if model.maximize:
            yield b"OBJSENSE\n    MAX\n"
        yield from self._row_sections()
        yield from self._column_section()
        yield from self._limit_sections()
        yield from self._bound_section()
        yield from self._sos_section()
        yield from self._quadratic_sections()
        yield from self._indicator_section()
        yield b"ENDATA\n"

    @property
    def _fixed(self) -> bool:
        return self._cards.numbers.fixed

    def _number(self, value: float) -> str:
        cells, lengths = self._cards.numbers(np.array([value]))
        return cells.tobytes()[: lengths[0]].decode().strip()

    def _row_sections(self) -> Iterator[Chunk]:
        model = self._model
        yield b"ROWS\n" + self._cards.card("N", self._naming.names.objective)
        if not (model.user_cuts or model.lazy_rows):
            yield from by_count(self._row_lines, len(model.rows), self._lines)
            return
        apart = {b"USERCUTS\n": model.user_cuts, b"LAZYCONS\n": model.lazy_rows}  # CPLEX's order
        ordinary = np.setdiff1d(np.arange(len(model.rows)), model.user_cuts + model.lazy_rows)
        for title, rows in [(b"", ordinary), *((t, np.sort(r)) for t, r in apart.items() if r)]:
            yield title
            yield from by_count(partial(self._row_lines, rows=rows), len(rows))

    def _row_lines(self, span: slice, rows: Ints | None = None) -> Text:
        chosen = np.arange(span.start, span.stop) if rows is None else rows[span]
        return self._cards.rows(self._forms.kinds.take(chosen), self._rows.take(chosen))

    def _column_section(self) -> Iterator[Chunk]:
        model, names = self._model, self._naming.names
        yield b"COLUMNS\n"
        yield from by_entries(self._column_lines, model.starts, self._lines)
        marked = bool(model.integer[-1:].any())
        if model.constant:
            # lp_solve prunes the optimum of many integer models if this column is continuous.
            if model.integer.any() and not marked:
                marked = True
                yield self._markers[True]
            constant = self._number(model.constant)
            yield self._cards.card("", names.constant_column, names.objective, constant)
        if marked:
            yield self._markers[False]

    def _column_lines(self, span: slice) -> Text:
        model = self._model
        starts = model.starts[span.start : span.stop + 1]
        entries = slice(starts[0], starts[-1])
        counts, cost = np.diff(starts), model.cost[span]
        costed = (cost != 0) | (counts == 0)  # a column exists only if it has a line
        counts = counts + costed
        firsts = np.cumsum(counts) - counts
        cost_lines = firsts[costed]
        is_entry = np.ones(firsts[-1] + counts[-1], bool)
        is_entry[cost_lines] = False
        entry_lines = np.flatnonzero(is_entry)
        rows = np.full(len(is_entry), self._objective)
        rows[entry_lines] = model.row_indices[entries].astype(np.intp)  # quicker if cast first
        values = np.empty(len(is_entry))
        values[entry_lines] = model.coefficients[entries]
        values[cost_lines] = cost[costed]
        columns = self._cards.part(self._columns, span).repeat(counts)
        text, lengths = self._cards.entries(None, columns, self._rows.take(rows), values)

        integer = model.integer[span]
        before = span.start > 0 and model.integer[span.start - 1]
        if (integer == before).all():
            return text
        changes = np.flatnonzero(np.diff(integer, prepend=before))
        lengths = np.broadcast_to(lengths, len(values))
        offsets = (np.cumsum(lengths) - lengths)[firsts[changes]]
        return self._with_markers(text, offsets, integer[changes])

    def _with_markers(self, text: Bytes, offsets: Ints, opening: Bools) -> Bytes:
        markers = np.array(self._markers)
        runs = np.full(2 * len(offsets) + 1, markers.itemsize)
        runs[::2] = np.diff(offsets, prepend=0, append=len(text))
        is_marker = np.repeat(np.arange(len(runs)) % 2 == 1, runs)
        merged = np.empty(len(is_marker), np.uint8)
        merged[is_marker] = markers[opening.astype(np.int64)].view(np.uint8)
        merged[~is_marker] = text
        return merged

    def _limit_sections(self) -> Iterator[Chunk]:
        yield b"RHS\n"  # even with no lines, or CBC and SCIP refuse the file
        yield from by_count(self._rhs_lines, len(self._model.rows))
        if len(self._forms.ranged):
            yield b"RANGES\n"
            yield from by_count(self._range_lines, len(self._forms.ranged))

    def _rhs_lines(self, span: slice) -> Text:
        sides = limits.right_sides(self._model, self._forms.kinds, span)
        stated = np.flatnonzero(sides != 0)
        return self._row_values(self._naming.sets[0], stated + span.start, sides[stated])

    def _range_lines(self, span: slice) -> Text:
        forms = self._forms
        return self._row_values(self._naming.sets[1], forms.ranged[span], forms.widths[span])

    def _row_values(self, name: str, rows: Ints, values: Floats) -> Text:
        if not len(rows):
            return b""
        return self._cards.entries(None, name.encode(), self._rows.take(rows), values)[0]

    def _bound_section(self) -> Iterator[Chunk]:
        model, naming = self._model, self._naming
        columns = np.flatnonzero(limits.needs_bounds(model))

        def lines(span: slice) -> Text:
            kinds, owners, values, bare = limits.bound_lines(model, columns[span])
            names = self._columns.take(owners)
            return self._cards.entries(kinds, naming.sets[2].encode(), names, values, bare)[0]

        if len(columns) or model.constant:
            yield b"BOUNDS\n"
        yield from by_count(lines, len(columns))
        if model.constant:
            yield self._cards.card("FX", naming.sets[2], naming.names.constant_column, "1")

    def _sos_section(self) -> Iterator[Chunk]:
        sets, card = self._model.special_ordered_sets, self._cards.card
        if not sets:
            return
        weights = self._texts(np.concatenate([ordered.weights for ordered in sets]))
        priorities = self._texts(np.array([ordered.priority or 0.0 for ordered in sets]))
        lines = [b"SOS\n"]
        for ordered, name, priority in zip(
            sets, self._naming.ordered_sets, priorities, strict=True
        ):
            words = [name.decode()]
            if ordered.priority is not None:
                words = ["SOS", *words, priority]
            lines.append(card(f"S{ordered.kind}", *words))
            columns = self._naming.names.columns[ordered.columns].tolist()
            # Indented even in free format, or CPLEX takes a short name for a kind of set.
            members = (card("", column.decode(), next(weights)) for column in columns)
            lines += [b"    " + member.lstrip() for member in members]
        yield b"".join(lines)

    def _texts(self, values: Floats) -> Iterator[str]:
        cells, lengths = self._cards.numbers(values)
        for cell, length in zip(cells.tolist(), lengths.tolist(), strict=True):
            yield cell[:length].decode().strip()

    def _quadratic_sections(self) -> Iterator[Chunk]:
        if (objective := self._model.quadratic_objective) is not None:
            # QUADOBJ holds one triangle of Q, where the objective is half of x'Qx.
            first, second, values = objective
            yield b"QUADOBJ\n"
            yield from self._pairs(Quadratic(first, second, values * (1 + (first == second))))
        for row, (first, second, values) in sorted(self._model.quadratic_rows.items()):
            # QCMATRIX holds both triangles of Q, where the row has the whole of x'Qx.
            mixed = first != second
            halves = values / (1 + mixed)
            left, right = np.append(first, second[mixed]), np.append(second, first[mixed])
            order = np.lexsort((right, left))
            values = np.append(halves, halves[mixed])[order]
            yield b"QCMATRIX      " + self._naming.names.rows[row] + b"\n"
            yield from self._pairs(Quadratic(left[order], right[order], values))

    def _pairs(self, terms: Quadratic) -> list[Chunk]:
        def lines(span: slice) -> Text:
            first, second = (self._columns.take(side[span]) for side in terms[:2])
            return self._cards.entries(None, first, second, terms.coefficients[span])[0]

        return by_count(lines, len(terms.first))

    def _indicator_section(self) -> Iterator[Chunk]:
        if self._model.indicators:
            rows, columns, values = np.array(self._model.indicators).T
            names = self._rows.take(rows), self._columns.take(columns)
            text, _ = self._cards.entries(np.full(len(rows), b"IF"), *names, values.astype(float))
            yield b"INDICATORS\n" + text.tobytes()
