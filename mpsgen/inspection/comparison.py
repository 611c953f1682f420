"""Two models compared part by part, as arrays of the positions that differ."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.arrays.groups import owners_of, stable_order
from mpsgen.formats.mps.rounding import risks_of
from mpsgen.formats.portable import with_plain_bounds
from mpsgen.inspection.equivalence import Pairs, differing, paired
from mpsgen.model import Model

Value = float | str | None

_KINDS = ("continuous", "integer", "semicontinuous", "semicontinuous integer")


class Batch(NamedTuple):
    """Differences of one kind. Positions are those of model number `side`."""

    kind: str
    size: int
    values: Callable[[int], tuple[Value, Value]]
    rows: Ints | None = None
    columns: Ints | None = None
    partners: Ints | None = None
    """The second column of each quadratic term."""
    side: int = 0


class Comparison:
    def __init__(self, a: Model, b: Model, tolerance: float | None) -> None:
        self._a, self._b = a, b = with_plain_bounds(a), with_plain_bounds(b)
        self._risks = [risks_of(model).by_field if tolerance is None else {} for model in (a, b)]
        self._tolerance = tolerance
        self._rows, self._columns = paired(a, b)

    def batches(self) -> Iterator[Batch]:
        a, b = self._a, self._b
        senses = ["maximize" if model.maximize else "minimize" for model in (a, b)]
        yield Batch("sense", int(a.maximize != b.maximize), lambda _: (senses[0], senses[1]))
        yield self._numbers("constant", np.array([a.constant]), np.array([b.constant]))[0]
        yield from self._unpaired()
        yield from self._row_limits()
        yield from self._column_data()
        yield self._coefficients()
        yield from self._quadratics()
        yield self._row_texts(
            "indicator", _indicators(a, a, None), _indicators(b, a, self._columns)
        )
        yield self._row_texts("row_role", _roles(a), _roles(b))
        yield from self._ordered_sets()

    def _safe_ways(self, field: str, side: int) -> Floats:
        """For each number, the way that it may be rounded without losing solutions; NaN for any."""
        ways = np.full(len(getattr((self._a, self._b)[side], field)), np.nan, np.float32)
        if risk := self._risks[side].get(field):
            ways[risk.at] = risk.safe
        return cast(Floats, ways)

    def _limits(
        self, kind: str, field: str, pairs: Pairs, beside: Floats | None = None
    ) -> tuple[Batch, Ints]:
        a, b = getattr(self._a, field)[pairs.a], getattr(self._b, field)[pairs.b]
        ways = [self._safe_ways(field, side)[pairs[side]] for side in (0, 1)]
        return self._numbers(kind, a, b, beside, ways)

    def _numbers(
        self,
        kind: str,
        a: Floats,
        b: Floats,
        beside: Floats | None = None,
        ways: Sequence[Floats] = (),
    ) -> tuple[Batch, Ints]:
        at = differing(a, b, self._tolerance, beside, ways, are_coefficients=kind == "coefficient")
        a, b = a[at], b[at]
        return Batch(kind, len(at), lambda k: (float(a[k]), float(b[k]))), at

    def _unpaired(self) -> Iterator[Batch]:
        for side, model in enumerate((self._a, self._b)):
            rows = np.delete(np.arange(len(model.rows)), self._rows[side])
            columns = np.delete(np.arange(len(model.columns)), self._columns[side])
            yield Batch("row", len(rows), _present(side), rows=rows, side=side)
            yield Batch("column", len(columns), _present(side), columns=columns, side=side)

    def _row_limits(self) -> Iterator[Batch]:
        a, rows = self._a, self._rows
        larger = np.maximum(np.abs(a.row_lower), np.abs(a.row_upper))[rows.a]
        larger[np.isinf(larger) | (a.row_lower == a.row_upper)[rows.a]] = 0
        for kind in ("row_lower", "row_upper"):
            batch, at = self._limits(kind, kind, rows, larger)
            yield batch._replace(rows=rows.a[at])

    def _column_data(self) -> Iterator[Batch]:
        a, b, columns = self._a, self._b, self._columns
        kinds_a, kinds_b = _kinds(a)[columns.a], _kinds(b)[columns.b]
        retyped = np.flatnonzero(kinds_a != kinds_b)
        yield Batch(
            "type",
            len(retyped),
            lambda k: (_KINDS[kinds_a[retyped[k]]], _KINDS[kinds_b[retyped[k]]]),
            columns=columns.a[retyped],
        )
        for field in ("cost", "column_lower", "column_upper"):
            batch, at = self._limits(field.removeprefix("column_"), field, columns)
            yield batch._replace(columns=columns.a[at])

    def _in_a(self, side: int) -> tuple[Ints, Ints]:
        """Where each of one model's rows and columns stands in a, or -1 if it is not shared."""
        if side:
            return self._rows.in_a, self._columns.in_a
        rows, columns = np.full(len(self._a.rows), -1), np.full(len(self._a.columns), -1)
        rows[self._rows.a], columns[self._columns.a] = self._rows.a, self._columns.a
        return rows, columns

    def _coefficients(self) -> Batch:
        """Those of shared rows and columns. A row that only one model has is one difference."""
        height = max(len(self._a.rows), 1)
        entries, ways = [], []
        for side, model in enumerate((self._a, self._b)):
            row_in_a, column_in_a = self._in_a(side)
            rows, columns = (
                row_in_a[model.row_indices],
                np.repeat(column_in_a, np.diff(model.starts)),
            )
            shared = (rows >= 0) & (columns >= 0)
            entries.append(((columns * height + rows)[shared], model.coefficients[shared]))
            if any(self._risks):
                ways.append((entries[-1][0], self._safe_ways("coefficients", side)[shared]))
        keys, first, second = _aligned(*entries)
        batch, at = self._numbers(
            "coefficient", first, second, ways=_aligned(*ways)[1:] if ways else ()
        )
        columns, rows = np.divmod(keys[at], height)
        return batch._replace(rows=rows, columns=columns)

    def _quadratics(self) -> Iterator[Batch]:
        sides = [
            _quadratic_terms(m, *self._in_a(side)) for side, m in enumerate((self._a, self._b))
        ]
        terms, codes = np.unique(np.concatenate([s[0] for s in sides]), axis=0, return_inverse=True)
        codes_a, codes_b = np.split(codes.ravel(), [len(sides[0][0])])
        keys, first, second = _aligned((codes_a, sides[0][1]), (codes_b, sides[1][1]))
        rows, columns, partners = terms[keys].T
        for kind, chosen in (("quadratic_cost", rows < 0), ("quadratic_coefficient", rows >= 0)):
            batch, at = self._numbers(kind, first[chosen], second[chosen])
            at = np.flatnonzero(chosen)[at]
            in_rows = None if kind == "quadratic_cost" else rows[at]
            yield batch._replace(rows=in_rows, columns=columns[at], partners=partners[at])

    def _row_texts(self, kind: str, a: dict[int, str], b: dict[int, str]) -> Batch:
        shared, in_a = self._in_a(0)[0], self._rows.in_a
        b = {int(in_a[row]): text for row, text in b.items() if in_a[row] >= 0}
        rows = sorted(row for row in {*a, *b} if shared[row] >= 0 and a.get(row) != b.get(row))
        return Batch(
            kind, len(rows), lambda k: (a.get(rows[k]), b.get(rows[k])), rows=np.array(rows, int)
        )

    def _ordered_sets(self) -> Iterator[Batch]:
        """A set is its columns; in one of kind 2 their order counts too, but not its direction."""
        found: list[dict[tuple[object, ...], str]] = []
        for side, model in enumerate((self._a, self._b)):
            in_a = self._in_a(side)[1]
            found.append({})
            for ordered in model.special_ordered_sets:
                columns = ordered.columns[np.argsort(ordered.weights, kind="stable")]
                unshared = -1 - side - 2 * columns
                keys = np.where(in_a[columns] < 0, unshared, in_a[columns]).tolist()
                key = sorted(keys) if ordered.kind == 1 else min(keys, keys[::-1])
                members = ", ".join(
                    model.columns.labels(columns[:6]) + ["..."] * (len(columns) > 6)
                )
                found[-1][ordered.kind, *key] = f"SOS{ordered.kind} {ordered.name} ({members})"
        texts: list[tuple[Value, Value]] = [
            (t, None) for k, t in found[0].items() if k not in found[1]
        ]
        texts += [(None, text) for key, text in found[1].items() if key not in found[0]]
        yield Batch("sos", len(texts), texts.__getitem__)


def _kinds(model: Model) -> Ints:
    return model.integer + 2 * model.semicontinuous.astype(np.int8)


def _present(side: int) -> Callable[[int], tuple[Value, Value]]:
    return lambda _: (None, "present") if side else ("present", None)


def _indicators(model: Model, a: Model, columns: Pairs | None) -> dict[int, str]:
    """Each conditional row's condition, with a shared column called as model `a` calls it."""
    own, in_a = model.columns.label, a.columns.label
    texts = {}
    for row, column, value in model.indicators:
        shared = -1 if columns is None else columns.in_a[column]
        texts[row] = f"if {own(column) if shared < 0 else in_a(shared)} = {value}"
    return texts


def _roles(model: Model) -> dict[int, str]:
    return dict.fromkeys(model.lazy_rows, "lazy") | dict.fromkeys(model.user_cuts, "user cut")


def _quadratic_terms(model: Model, row_in_a: Ints, column_in_a: Ints) -> tuple[Ints, Floats]:
    """A line of row, column and column for each term, in a's numbering. The objective is row -1."""
    parts = {int(row_in_a[row]): q for row, q in model.quadratic_rows.items() if row_in_a[row] >= 0}
    if model.quadratic_objective is not None:
        parts[-1] = model.quadratic_objective
    if not parts:
        return np.empty((0, 3), np.int64), np.empty(0)
    first, second, values = map(np.concatenate, zip(*parts.values(), strict=True))
    rows = np.array(list(parts))[owners_of(np.array([len(q.first) for q in parts.values()]))]
    pairs = np.sort(np.stack([column_in_a[first], column_in_a[second]], axis=1), axis=1)
    shared = pairs[:, 0] >= 0
    return np.column_stack([rows, pairs])[shared], values[shared]


def _aligned(a: tuple[Ints, Floats], b: tuple[Ints, Floats]) -> tuple[Ints, Floats, Floats]:
    """Two sparse vectors over the same keys, with zeros where one has no entry."""
    if np.array_equal(a[0], b[0]):
        return a[0], a[1], b[1]
    keys = np.concatenate([a[0], b[0]])
    order = stable_order(keys)
    keys = keys[order]
    is_new = np.diff(keys, prepend=-1) != 0
    slots = np.empty(len(keys), np.int64)
    slots[order] = np.cumsum(is_new) - 1
    values = np.zeros((2, int(is_new.sum())))
    values[0, slots[: len(a[0])]] = a[1]
    values[1, slots[len(a[0]) :]] = b[1]
    return keys[is_new], values[0], values[1]
