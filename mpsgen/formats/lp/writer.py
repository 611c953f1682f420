"""A CPLEX LP file, in the forms that CPLEX, Gurobi, HiGHS, SCIP, GLPK and CBC read alike."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.groups import concatenated_ranges, owners_of, stable_order, starts_of
from mpsgen.arrays.lines import Pieces, byte_matrix, concatenate, glue, leading
from mpsgen.arrays.name_index import repeats
from mpsgen.arrays.names import encoded
from mpsgen.arrays.number_text import NumberWriter
from mpsgen.errors import MpsgenError, warn
from mpsgen.formats.chunks import Chunk, Text, by_count, by_entries
from mpsgen.formats.mps.limits import needs_bounds
from mpsgen.formats.portable import INFINITY
from mpsgen.model import Model
from mpsgen.model.extensions import Quadratic
from mpsgen.model.model import place_of
from mpsgen.naming.assigning import Naming

_LINE = 100  # terms go on a new line about here; CPLEX takes 560 characters, and others fewer
_SIGNS = [b" + ", b" - ", b"\n  + ", b"\n  - "]
_SENSES = [b" <= ", b" >= ", b" = "]
UPPER = b"~hi"
FILLER = b"~none"
"""After the objective's name, it names a row that says nothing."""


def is_ranged(model: Model) -> Bools:
    lower, upper = model.row_lower, model.row_upper
    return (lower > -np.inf) & (upper < np.inf) & (lower < upper)


def upper_row_names(model: Model, rows: Names, objective: str) -> Names:
    """Readers agree on no form of ranged row, so each one's upper limit is a row of its own."""
    ranged = rows[is_ranged(model)]
    taken = np.concatenate([rows, encoded([objective])])
    names, number = np.strings.add(ranged, UPPER), 1
    while len(ranged) and len(repeats(np.concatenate([taken, names]))):
        number += 1
        names = np.strings.add(ranged, UPPER + b"%d" % number)
    return names


def check_fits(model: Model) -> None:
    """Refuse what the format cannot say, unless the model means the same without it."""
    conditional = {indicator.row for indicator in model.indicators}
    for row in sorted(conditional.intersection(model.quadratic_rows))[:1]:
        raise MpsgenError(
            f"LP format cannot hold {model.rows.label(row)}, a quadratic row with an indicator",
            place_of(model),
            "use --format free",
        )
    for ordered in model.special_ordered_sets:
        if ordered.priority is not None:
            warn(
                f"LP format has no place for the priority of the special ordered set {ordered.name}"
                " or any other, so priorities are left out",
                place_of(model),
                "they only guide a solver's search; --format free keeps them",
            )
            break


class LpWriter:
    def __init__(self, model: Model, naming: Naming) -> None:
        self._model, self._naming = model, naming
        self._numbers = NumberWriter(fixed=False)
        self._signs, self._senses = Pieces.of(_SIGNS), Pieces.of(_SENSES)
        names = naming.names
        self._has_constant = bool(model.constant) or not len(model.columns)
        self._columns = Pieces.of(np.concatenate([names.columns, encoded([names.constant_column])]))

        order = stable_order(model.row_indices)
        self._row_starts = starts_of(np.bincount(model.row_indices, minlength=len(model.rows)))
        self._entry_columns = owners_of(np.diff(model.starts)).astype(np.int32).take(order)
        self._entry_values = model.coefficients.take(order)

        # The statements are the rows, then the ranged rows once more for their upper limits.
        upper_names = upper_row_names(model, names.rows, names.objective)
        self._labels = np.concatenate([names.rows, upper_names])
        self._rows = np.append(np.arange(len(model.rows)), np.flatnonzero(is_ranged(model)))
        self._conditions = {indicator.row: indicator for indicator in model.indicators}

    def chunks(self) -> Iterator[Chunk]:
        model = self._model
        sense = "Maximize" if model.maximize else "Minimize"
        yield f"\\Problem name: {self._naming.model}\n{sense}\n".encode()
        yield from self._objective()
        yield from self._constraints()
        yield from self._bounds()
        for title, marked in [
            (b"Semi-continuous\n", model.semicontinuous),  # first, or Xpress forgets the integers
            (b"Generals\n", model.integer),
        ]:
            if len(columns := np.flatnonzero(marked)):
                yield title
                yield from by_count(partial(self._name_lines, columns), len(columns))
        yield from self._ordered_sets()
        yield b"End\n"

    def _terms(self, values: Floats, *names: Pieces | bytes, firsts: Ints | None = None) -> Pieces:
        """` + 2 x` for each value. `firsts` gives each one the first term of its own row."""
        numbers = self._numbers(np.abs(values))
        widths = numbers.lengths.astype(np.int64) + 4
        for name in names:
            widths += len(name) if isinstance(name, bytes) else name.lengths
        ends = np.cumsum(widths)
        if firsts is not None:
            ends -= (ends - widths).take(firsts)
        breaks = ends // _LINE > (ends - widths) // _LINE
        return glue(self._signs.take((values < 0) + 2 * breaks), numbers, b" ", *names)

    def _objective(self) -> Iterator[Chunk]:
        model = self._model

        def terms(span: slice) -> Text:
            # Costs of 0 too: readers take the columns, and their order, from first mention.
            text = concatenate(self._terms(model.cost[span], self._columns.part(span)))
            return b"\n " + bytes(text) if span.start else text

        yield f" {self._naming.names.objective}:".encode()
        yield from by_count(terms, len(model.columns))
        if self._has_constant:
            name = self._naming.names.constant_column.encode()
            yield concatenate(self._terms(np.array([float(model.constant)]), name)).tobytes()
        if model.quadratic_objective is not None and len(model.quadratic_objective.first):
            yield self._bracket(model.quadratic_objective, 2) + b" / 2"
        yield b"\n"

    def _bracket(self, quadratic: Quadratic, factor: int) -> bytes:
        first, second, values = quadratic
        square = first == second
        operators = Pieces.of([b" * ", b"^2"]).take(square.astype(np.int64))
        others = self._columns.take(second)
        others.lengths[square] = 0
        terms = self._terms(values * factor, self._columns.take(first), operators, others)
        return b"\n  + [" + concatenate(terms).tobytes() + b" ]"

    def _constraints(self) -> Iterator[Chunk]:
        model, rows = self._model, self._rows
        lazy, cuts = np.isin(rows, model.lazy_rows), np.isin(rows, model.user_cuts)
        yield b"Subject To\n"
        # GLPK refuses an empty section, and SCIP takes the last row before the cuts for a cut.
        names = self._naming.names.objective.encode(), FILLER, self._columns.cells[0]
        filler = b" %s%s: 0 %s >= 0\n" % names
        if not len(rows):
            yield filler
        for title, marked in [
            (b"", ~(lazy | cuts)),
            (filler + b"User Cuts\n", cuts),
            (b"Lazy Constraints\n", lazy),
        ]:
            if len(statements := np.flatnonzero(marked)):
                starts = starts_of(np.diff(self._row_starts)[rows[statements]])
                yield title
                yield from by_entries(partial(self._statements, statements), starts)

    def _statements(self, statements: Ints, span: slice) -> Text:
        model, statements = self._model, statements[span]
        rows = self._rows[statements]
        begins = self._row_starts[rows]
        sizes = self._row_starts[rows + 1] - begins
        counts = np.maximum(sizes, 1)  # a row needs a term, if only `0 x`
        starts = starts_of(counts)
        real = np.repeat(sizes > 0, counts)
        entries = concatenated_ranges(begins, sizes)
        columns, values = np.zeros(len(real), np.int64), np.zeros(len(real))
        columns[real], values[real] = self._entry_columns[entries], self._entry_values[entries]
        firsts = np.repeat(starts[:-1], counts)
        terms = self._terms(values, self._columns.take(columns), firsts=firsts)

        lower, upper = model.row_lower[rows], model.row_upper[rows]
        at_least = (lower > -np.inf) & (statements < len(model.rows))
        sides = np.where(at_least, lower, np.where(upper == np.inf, INFINITY, upper))
        senses = self._senses.take(np.where(lower == upper, 2, at_least))
        tails = glue(senses, self._numbers(sides), b"\n")
        heads = glue(b" ", Pieces.of(self._labels[statements]), b":", self._condition_texts(rows))

        around = 2 * np.arange(len(rows))
        text = _interleaved(
            (heads, starts[:-1] + around),
            (terms, np.arange(len(real)) + np.repeat(around + 1, counts)),
            (tails, starts[1:] + around + 1),
        )
        quadratic = np.flatnonzero(np.isin(rows, list(model.quadratic_rows)))
        if not len(quadratic):
            return concatenate(text)
        cuts = np.cumsum(text.lengths)[(starts[1:] + around)[quadratic]]
        first, *parts = (part.tobytes() for part in np.split(concatenate(text), cuts))
        brackets = (self._bracket(model.quadratic_rows[row], 1) for row in rows[quadratic].tolist())
        return first + b"".join(a + b for a, b in zip(brackets, parts, strict=True))

    def _condition_texts(self, rows: Ints) -> Pieces | bytes:
        if not self._conditions:
            return b""
        names = self._naming.names.columns
        found = map(self._conditions.get, rows.tolist())
        return Pieces.of([b" %s = %d ->" % (names[c.column], c.value) if c else b"" for c in found])

    def _bounds(self) -> Iterator[Chunk]:
        columns = np.flatnonzero(needs_bounds(self._model))
        if len(columns) or self._has_constant:
            yield b"Bounds\n"
        yield from by_count(partial(self._bound_lines, columns), len(columns))
        if self._has_constant:
            yield f" 1 <= {self._naming.names.constant_column} <= 1\n".encode()

    def _bound_lines(self, columns: Ints, span: slice) -> Text:
        """Always both sides, the one form that leaves a reader nothing to assume."""
        model, columns = self._model, columns[span]
        sides = []
        for bounds, word in ((model.column_lower, b"-inf"), (model.column_upper, b"+inf")):
            absent = np.isinf(bounds[columns])
            numbers = self._numbers(np.where(absent, 0, bounds[columns]))
            byte_matrix(numbers.cells)[absent, :4] = list(word)
            numbers.lengths[absent] = 4
            sides.append(numbers)
        names = self._columns.take(columns)
        return concatenate(glue(b" ", sides[0], b" <= ", names, b" <= ", sides[1], b"\n"))

    def _name_lines(self, columns: Ints, span: slice) -> Text:
        return concatenate(glue(b" ", self._columns.take(columns[span]), b"\n"))

    def _ordered_sets(self) -> Iterator[Chunk]:
        sets = self._model.special_ordered_sets
        if sets:
            yield b"SOS\n"
        for ordered, name in zip(sets, self._naming.ordered_sets.tolist(), strict=True):
            names, weights = self._columns.take(ordered.columns), self._numbers(ordered.weights)
            members = concatenate(glue(b"  ", names, b":", weights, b"\n")).tobytes()
            yield b" %s: S%d::\n%s" % (name, ordered.kind, members)


def _interleaved(*groups: tuple[Pieces, Ints]) -> Pieces:
    """Each group's pieces, at that group's positions."""
    count = sum(len(positions) for _, positions in groups)
    width = max(pieces.cells.itemsize for pieces, _ in groups)
    merged = Pieces(np.empty(count, f"V{width}"), np.empty(count, np.int64))
    for pieces, positions in groups:
        leading(merged.cells, pieces.cells.itemsize)[positions] = pieces.cells
        merged.lengths[positions] = pieces.lengths
    return merged
