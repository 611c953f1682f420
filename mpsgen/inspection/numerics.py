"""Numerical trouble and needless rows, found in the model whatever file it came from."""

from collections.abc import Callable, Iterator

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.hashing import HashIndex
from mpsgen.errors import Finding
from mpsgen.inspection.algebra import column_text, number_text, row_text
from mpsgen.inspection.info import magnitudes
from mpsgen.inspection.units import misleading_units
from mpsgen.model import Axis, Model, place_of
from mpsgen.model.algebra import entry_columns, whole_bounds

# Solvers work to about 1e-6 or 1e-7 in rows, and to 1e-5 in whole numbers.
_WIDE_RATIO = 1e7
_BIG_M_RATIO = 1e5
_LARGE_LIMIT = 1e10
_HUGE_COEFFICIENT = 1e15
_HUGE_COST = 1e20
_FEASIBILITY = 1e-7
_COMPARED_BITS = 36  # of a ratio's 52: about what twelve characters hold
_TERMS = 4


def numerical_findings(model: Model) -> list[Finding]:
    checker = _Checker(model)
    sizes = [*checker.wide_ranges(), *checker.huge_terms(), *checker.large_limits()]
    return [
        *checker.crossed_bounds(),
        *checker.empty_rows(),
        *checker.unused_columns(),
        *misleading_units(model, large=not sizes),  # which would say the same again
        *sizes,
        *checker.big_m_rows(),
        *checker.duplicate_rows(),
        *checker.singleton_rows(),
    ]


class _Checker:
    def __init__(self, model: Model) -> None:
        self._model = model
        kept = slice(None) if model.coefficients.all() else model.coefficients != 0
        self._columns = entry_columns(model)[kept]
        self._rows = model.row_indices[kept]
        self._values = model.coefficients[kept]
        self._row_sizes = np.bincount(self._rows, minlength=len(model.rows))
        self._plain_rows = np.ones(len(model.rows), bool)
        self._plain_rows[[*model.quadratic_rows, *(each.row for each in model.indicators)]] = False

    def _each(
        self,
        kind: str,
        changes_answer: bool,
        axis: Axis,
        flags: Bools,
        message: Callable[[int], str],
        hint: str,
    ) -> Iterator[Finding]:
        """One finding for all the flagged rows or columns, which describes the first."""
        if flags.any():
            first = int(flags.argmax())
            place = place_of(self._model, axis, first)
            yield Finding(kind, changes_answer, message(first), int(flags.sum()), place, hint=hint)

    def _row(self, row: int) -> str:
        return row_text(self._model, row, _TERMS)

    def crossed_bounds(self) -> Iterator[Finding]:
        model = self._model
        lower, upper = whole_bounds(model)
        yield from self._each(
            "crossed_bounds",
            True,
            model.columns,
            ((lower > upper) | (lower == np.inf) | (upper == -np.inf)) & ~model.semicontinuous,
            lambda column: (
                f"crossed bounds, which no value satisfies: {column_text(model, column)}"
            ),
            "the model is infeasible, and some solvers refuse the file; correct the bounds",
        )
        yield from self._each(
            "crossed_limits",
            True,
            model.rows,
            (model.row_lower > model.row_upper) & self._plain_rows,
            lambda row: f"crossed limits, which no value satisfies: {self._row(row)}",
            "the model is infeasible; correct the limits",
        )

    def empty_rows(self) -> Iterator[Finding]:
        model = self._model
        empty = (self._row_sizes == 0) & self._plain_rows
        broken = (model.row_lower > _FEASIBILITY) | (model.row_upper < -_FEASIBILITY)
        yield from self._each(
            "impossible_row",
            True,
            model.rows,
            empty & broken,
            lambda row: f"an empty row that cannot hold: {self._row(row)}",
            "the model is infeasible; look for the row's missing entries",
        )
        yield from self._each(
            "empty_row",
            False,
            model.rows,
            empty & ~broken,
            lambda row: f"an empty row: {self._row(row)}",
            "it does no harm, unless its entries were left out by mistake",
        )

    def unused_columns(self) -> Iterator[Finding]:
        model = self._model
        used = np.zeros(len(model.columns), bool)
        used[self._columns] = True
        used[[indicator.column for indicator in model.indicators]] = True
        for terms in filter(None, [model.quadratic_objective, *model.quadratic_rows.values()]):
            used[terms.first] = used[terms.second] = True
        for ordered in model.special_ordered_sets:
            used[ordered.columns] = True
        gain = model.cost if model.maximize else -model.cost
        runs_away = ((gain > 0) & (model.column_upper == np.inf)) | (
            (gain < 0) & (model.column_lower == -np.inf)
        )
        yield from self._each(
            "unbounded_column",
            True,
            model.columns,
            ~used & runs_away,
            lambda column: (
                f"{model.columns.label(column)} is in no row, and improves "
                "the objective without limit"
            ),
            "the model has no optimum; give the column a bound, or look for its missing rows",
        )
        yield from self._each(
            "unused_column",
            False,
            model.columns,
            ~used & ~runs_away,
            lambda column: f"{model.columns.label(column)} is unused: it is in no row",
            "it does no harm, unless its entries were left out by mistake",
        )

    def wide_ranges(self) -> Iterator[Finding]:
        model = self._model

        def entry(at: int) -> str:
            return f"{model.columns.label(self._columns[at])} in {model.rows.label(self._rows[at])}"

        yield from self._wide("coefficient", self._values, entry)
        yield from self._wide("cost", model.cost, model.columns.label)

    def _wide(self, noun: str, values: Floats, name: Callable[[int], str]) -> Iterator[Finding]:
        extremes = magnitudes(values)
        if extremes and extremes[1] > _WIDE_RATIO * extremes[0]:
            ends = [
                f"{size:.3g} ({name(int((np.abs(values) == size).argmax()))})" for size in extremes
            ]
            yield Finding(
                f"wide_{noun}_range",
                False,
                f"a wide range of {noun}s, from {ends[0]} to {ends[1]}",
                place=place_of(self._model),
                hint="solvers may be slow or inexact; change units to bring the ends closer",
            )

    def huge_terms(self) -> Iterator[Finding]:
        model = self._model
        yield from self._each(
            "huge_cost",
            True,
            model.columns,
            np.abs(model.cost) >= _HUGE_COST,
            lambda column: f"the cost of {model.columns.label(column)} is {model.cost[column]:g}",
            "HiGHS takes 1e20 or more as infinite, and SCIP refuses the file; change units",
        )
        huge = np.zeros(len(model.rows), bool)
        huge[self._rows[np.abs(self._values) >= _HUGE_COEFFICIENT]] = True
        yield from self._each(
            "huge_coefficient",
            False,
            model.rows,
            huge,
            lambda row: f"a coefficient of 1e15 or more: {self._row(row)}",
            "HiGHS refuses the model; change units",
        )

    def large_limits(self) -> Iterator[Finding]:
        model = self._model

        def large(limits: Floats) -> Bools:
            flags: Bools = (np.abs(limits) >= _LARGE_LIMIT) & np.isfinite(limits)
            return flags

        hint = "if it stands for no limit, leave it out; otherwise change units"
        yield from self._each(
            "large_bound",
            False,
            model.columns,
            large(model.column_lower) | large(model.column_upper),
            lambda column: f"a very large bound: {column_text(model, column)}",
            hint,
        )
        yield from self._each(
            "large_right_side",
            False,
            model.rows,
            large(model.row_lower) | large(model.row_upper),
            lambda row: f"a very large right-hand side: {self._row(row)}",
            hint,
        )

    def big_m_rows(self) -> Iterator[Finding]:
        """Rows where an integer's coefficient dwarfs another, so that its tolerance leaks."""
        model = self._model
        if not model.integer.any():
            return
        sizes, of_integer = np.abs(self._values), model.integer[self._columns]
        smallest, largest = np.full(len(model.rows), np.inf), np.zeros(len(model.rows))
        np.minimum.at(smallest, self._rows, sizes)
        np.maximum.at(largest, self._rows[of_integer], sizes[of_integer])
        yield from self._each(
            "big_m",
            False,
            model.rows,
            largest / _BIG_M_RATIO >= smallest,
            lambda row: f"a big-M of {number_text(largest[row])}: {self._row(row)}",
            "solvers take 0.00001 for 0, so this row can leak; use the smallest valid M",
        )

    def duplicate_rows(self) -> Iterator[Finding]:
        """Rows with the same terms, but for a common factor."""
        model = self._model
        candidates = np.flatnonzero((self._row_sizes > 1) & self._plain_rows)
        twins = np.arange(len(model.rows))
        twins[candidates] = candidates[HashIndex(self._row_hashes()[candidates]).first]
        yield from self._each(
            "duplicate_row",
            False,
            model.rows,
            twins != np.arange(len(model.rows)),
            lambda row: (
                f"{model.rows.label(row)} duplicates the terms of {model.rows.label(twins[row])}, "
                "or a multiple of them"
            ),
            "one row with the tighter limits would do, and its dual would be unique",
        )

    def _row_hashes(self) -> Ints:
        leading = np.ones(len(self._model.rows))
        leading[self._rows[::-1]] = self._values[::-1]  # the last assignment, a row's first, wins
        with np.errstate(over="ignore", under="ignore"):
            terms = (self._values / leading[self._rows]).view(np.uint64)
        dropped = 52 - _COMPARED_BITS
        terms += np.uint64(1 << dropped - 1)
        terms >>= np.uint64(dropped)
        for salt in (self._columns.view(np.uint64), np.uint64(1), np.uint64(1)):
            terms *= np.uint64(0x9E3779B97F4A7C15)
            terms += salt
            terms ^= terms >> np.uint64(31)
        hashes = np.zeros(len(leading), np.uint64)
        np.add.at(hashes, self._rows, terms)
        return hashes.view(np.int64)

    def singleton_rows(self) -> Iterator[Finding]:
        yield from self._each(
            "singleton_row",
            False,
            self._model.rows,
            (self._row_sizes == 1) & self._plain_rows,
            lambda row: f"a singleton row: {self._row(row)}",
            "a bound on the column would say the same",
        )
