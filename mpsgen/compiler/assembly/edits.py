"""What `fix`, `drop` and `soften` do to a model's columns and rows, which go by entry numbers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import joined, owners_of
from mpsgen.compiler.relational.linear import Linear, Terms, uniform
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import RowValues, VariableValues
from mpsgen.model import SoftRows
from mpsgen.program.symbols import Variable


class _Softened(NamedTuple):
    rows: RowValues
    prices: Floats
    """By its entries, with NaN for one that stays hard."""


class MatrixEdits:
    def __init__(self) -> None:
        self._fixed: list[tuple[Ints, Floats]] = []
        self._dropped: list[Ints] = []
        self._softened: dict[RowValues, _Softened] = {}
        self._soft: list[SoftRows] = []
        self.is_dropped = np.zeros(0, np.bool_)
        """By row entry, once `drop` has been called; empty if none is."""

    def note_fixed(self, numbers: Ints, values: Floats) -> None:
        self._fixed.append((numbers, values))

    def note_dropped(self, numbers: Ints) -> None:
        self._dropped.append(numbers)

    def note_softened(self, rows: RowValues, entries: Ints, prices: Floats) -> None:
        hard = _Softened(rows, np.full(rows.keys.size, np.nan))
        self._softened.setdefault(rows, hard).prices[entries] = prices

    def fix(self, variables: Sequence[VariableValues]) -> None:
        """Where one entry is fixed twice, the later value holds."""
        for numbers, values in self._fixed:
            for variable in variables:
                own = numbers - variable.first
                if (mine := (own >= 0) & (own < variable.keys.size)).any():
                    variable.lower, variable.upper = variable.lower.copy(), variable.upper.copy()
                    variable.lower[own[mine]] = variable.upper[own[mine]] = values[mine]
                    if np.any(variable.semicontinuous):  # or it could still be 0
                        may_be_off = np.ones(variable.keys.size, bool) & variable.semicontinuous
                        may_be_off[own[mine]] = False
                        variable.semicontinuous = may_be_off

    def drop(self, families: Sequence[RowValues]) -> None:
        if not self._dropped:
            return
        self.is_dropped = np.zeros(sum(rows.keys.size for rows in families), np.bool_)
        self.is_dropped[np.concatenate(self._dropped)] = True
        for rows in families:
            if (dropped := self._dropped_of(rows)).any():
                rows.lower = np.where(dropped, -np.inf, rows.lower)
                rows.upper = np.where(dropped, np.inf, rows.upper)

    def _dropped_of(self, rows: RowValues) -> Bools:
        return self.is_dropped[rows.first : rows.first + rows.keys.size]

    def kept_terms(self, rows: RowValues, blocks: Sequence[Terms]) -> Sequence[Terms]:
        """A function in a dropped row then needs no helper columns, and no bounds."""
        if not (dropped := self._dropped_of(rows)).any():
            return blocks
        _keep_for_reports(rows, [block.take(dropped[block.rows]) for block in blocks])
        return [block.take(~dropped[block.rows]) for block in blocks]

    def without_dropped(
        self, families: Sequence[RowValues], counts: Ints, row_entries: Ints, coefficients: Floats
    ) -> tuple[Ints, Ints, Floats]:
        """The matrix by columns, less the terms of dropped rows."""
        if not self._dropped:
            return counts, row_entries, coefficients
        is_dropped = np.isin(row_entries, np.flatnonzero(self.is_dropped))
        terms = Terms(row_entries, owners_of(counts), coefficients)
        gone, kept = terms.take(is_dropped), terms.take(~is_dropped)
        for rows in families:
            if self._dropped_of(rows).any():
                own = gone._replace(rows=gone.rows - rows.first)
                _keep_for_reports(rows, [own.take((own.rows >= 0) & (own.rows < rows.keys.size))])
        return np.bincount(kept.variables, minlength=len(counts)), kept.rows, kept.coefficients

    def violation_columns(
        self, families: Sequence[RowValues], first: int
    ) -> Iterator[tuple[VariableValues, Ints, float]]:
        """For each side of the soft rows: a new variable, its rows, and its coefficient there."""
        if not self._softened:
            return
        lower = joined([rows.lower for rows in families], np.float64)
        upper = joined([rows.upper for rows in families], np.float64)
        for rows, prices in self._softened.values():
            numbers = rows.numbered_entries(np.arange(rows.keys.size))
            for side, bounds, sign in [("short", lower, 1.0), ("over", upper, -1.0)]:
                entries = np.flatnonzero(~np.isnan(prices) & np.isfinite(bounds[numbers]))
                if size := len(entries):
                    name = f"{rows.name}.{side}"
                    variable = VariableValues(
                        Variable(name, rows.symbol.span, rows.subscripts, rows.labels)
                    )
                    variable.place = rows.place
                    variable.keys = Relation(
                        [column[entries] for column in rows.keys.columns], size
                    )
                    variable.lower, variable.upper = uniform(0, size), uniform(np.inf, size)
                    self._soft.append(
                        SoftRows(numbers[entries], first + np.arange(size), prices[entries])
                    )
                    first += size
                    yield variable, numbers[entries], sign

    def soft_rows(self, is_kept: Bools, is_column: Bools) -> SoftRows | None:
        if not self._soft:
            return None
        rows, columns, prices = map(np.concatenate, zip(*self._soft, strict=True))
        return SoftRows(np.cumsum(is_kept)[rows] - 1, np.cumsum(is_column)[columns] - 1, prices)


def _keep_for_reports(rows: RowValues, blocks: list[Terms]) -> None:
    earlier = rows.unlimited.blocks if rows.unlimited else ()
    rows.unlimited = Linear(np.zeros(rows.keys.size), [*earlier, *blocks])
