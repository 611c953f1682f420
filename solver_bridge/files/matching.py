"""Putting a file's entries in the model's order, whichever of its files the solver was given."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, NameIndex, Names, same
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats import FILLER, is_ranged, upper_row_names
from mpsgen.model import Axis, Model, algebra
from mpsgen.naming import ModelNames, positions_of
from solver_bridge.files.contents import Entries, Stated

_SHOWN = 5
_MOST_FREE_ROWS = 100
_UNKNOWN, _AUXILIARY = -1, -2
_OTHER_MODEL = "give the model that was solved, with the same data, scenario and settings"


class Matched(NamedTuple):
    values: Floats
    duals: Floats | None
    reduced_costs: Floats | None
    listed: Bools
    """The columns that the file gives a value for."""
    names: ModelNames | None = None
    """The spelling that the file uses."""
    free_rows: Floats = np.zeros(0)
    """The activities of rows that the file lists and the model lacks, as they have no limits."""


def match(stated: Stated, model: Model, spellings: Iterable[ModelNames], file: str) -> Matched:
    failures: list[_Mismatch] = []
    for names in spellings:
        try:
            return _Matcher(stated, model, names).matched()
        except _Mismatch as mismatch:
            failures.append(mismatch)
    nearest = min(failures, key=lambda failure: failure.distance)
    raise MpsgenError(nearest.message, Place(file), nearest.hint)


class _Mismatch(Exception):
    def __init__(self, message: str, distance: tuple[int, int], hint: str = _OTHER_MODEL) -> None:
        self.message, self.distance, self.hint = message, distance, hint


class _Matcher:
    """Tries one spelling. A position is where in the model an entry of the file belongs."""

    def __init__(self, stated: Stated, model: Model, names: ModelNames) -> None:
        self._stated, self._model, self._names = stated, model, names

    def matched(self) -> Matched:
        stated, model = self._stated, self._model
        assert stated.values is not None
        size = len(model.columns)
        sparse = stated.sparse_from is not None and size >= stated.sparse_from
        values, listed = self._columns(stated.values, sparse)
        reduced_costs = None
        if stated.reduced_costs is not None:
            reduced_costs, priced = self._columns(stated.reduced_costs, sparse)
            if not priced.all():  # a column at zero is left out whatever its reduced cost
                reduced_costs = None
        duals = None
        if stated.duals is not None:
            duals = self._rows(stated.duals)
        elif stated.activities is not None:
            self._rows(stated.activities)
        matched = Matched(values, duals, reduced_costs, listed, self._names)
        if stated.free_rows is None or stated.activities is None:
            return matched
        free = np.isin(cast(Names, stated.activities.names), stated.free_rows)
        return matched._replace(free_rows=stated.activities.numbers[free])

    def _columns(self, entries: Entries, sparse: bool) -> tuple[Floats, Bools]:
        given, known = entries.names, self._names.columns
        assert given is not None
        size = len(known)
        constant = self._names.constant_column.encode() if _has_constant(self._model) else None
        count = len(given) - bool(len(given) and given[-1] == constant)
        if count == size and same(given[:size], known):
            return entries.numbers[:size], np.ones(size, bool)
        positions = positions_of(given, known)
        strangers = np.flatnonzero(positions == _UNKNOWN)
        added = (given[strangers] == (constant or b"")) & (constant is not None)
        for prefix in _auxiliary_prefixes(self._model):
            added |= np.strings.startswith(given[strangers], prefix)
        positions[strangers[added]] = _AUXILIARY
        listed = self._check(given, positions, self._model.columns, "column", sparse)
        skipped = ~listed & np.isin(known, self._stated.titles) if self._stated.titles else None
        if skipped is not None and skipped.any():
            message = f"the file has no number beside {_listed('column', known[skipped])}"
            raise _Mismatch(message, (0, 0), "give it a value, or take its line out")
        numbers = np.zeros(size)
        numbers[positions[positions >= 0]] = entries.numbers[positions >= 0]
        return numbers, listed

    def _rows(self, entries: Entries) -> Floats | None:
        """None where rows are left out, as solvers do with those that are not plain linear ones."""
        model, given, known = self._model, entries.names, self._names.rows
        assert given is not None
        if same(given, known):
            return entries.numbers
        positions = positions_of(given, known)
        strangers = np.flatnonzero(positions == _UNKNOWN)
        # Our LP file states a ranged row's upper limit as a second row, and their duals add up.
        uppers = upper_row_names(model, known, self._names.objective)
        halves = NameIndex(uppers).find(given[strangers])
        halves, at = halves[halves >= 0], strangers[halves >= 0]
        positions[at] = _AUXILIARY
        idle = given[strangers] == self._names.objective.encode() + FILLER
        if self._stated.free_rows is not None:
            idle |= np.isin(given[strangers], self._stated.free_rows)
        positions[strangers[idle]] = _AUXILIARY
        special = model.lazy_rows or model.user_cuts or model.indicators or model.quadratic_rows
        if not self._check(given, positions, model.rows, "row", bool(special)).all():
            return None
        numbers = np.zeros(len(known))
        numbers[positions[positions >= 0]] = entries.numbers[positions >= 0]
        numbers[np.flatnonzero(is_ranged(model))[halves]] += entries.numbers[at]
        return numbers

    def _check(self, given: Names, positions: Ints, axis: Axis, kind: str, sparse: bool) -> Bools:
        counts = np.bincount(positions[positions >= 0], minlength=len(axis))
        unknown, absent = given[positions == _UNKNOWN], np.flatnonzero(counts == 0)
        known = self._names.columns if kind == "column" else self._names.rows
        faults = []
        if len(unknown):
            faults.append(f"the model has no {_listed(kind, unknown)}")
        if len(absent) and not sparse:
            faults.append(f"the file has no {_listed(kind, known[absent])}")
        distance = (kind == "column", len(unknown))
        if faults:
            verdict = "for another model" if len(unknown) else "cut short or for another model"
            raise _Mismatch(f"the solution is {verdict}: {'; '.join(faults)}", distance)
        if (counts > 1).any():
            message = f"the file has more than one line for {_listed(kind, known[counts > 1])}"
            raise _Mismatch(message, distance, "keep one line for each")
        return counts > 0


def _has_constant(model: Model) -> bool:
    return bool(model.constant or model.constant_column or not len(model.columns))


def _auxiliary_prefixes(model: Model) -> Iterator[bytes]:
    """Columns that a solver adds as it reads or writes the model."""
    if is_ranged(model).any():
        yield from (b"MPS_Rg", b"~r_")  # Gurobi, and glpsol in its LP file
    if model.indicators:
        yield b"indslack_"  # SCIP
    if model.quadratic_objective is not None:
        yield from (b"qmatrixvar", b"quadobjvar")  # SCIP


def _listed(kind: str, names: Names) -> str:
    shown = ", ".join(name[:60].decode(errors="replace") for name in names[:_SHOWN].tolist())
    more = f" and {len(names) - _SHOWN:,} more" if len(names) > _SHOWN else ""
    return f"{kind}{('s' if len(names) > 1 else '')} {shown}{more}"


def by_position(stated: Stated, model: Model, file: str) -> Matched:
    assert stated.values is not None and stated.activities is not None
    rows, columns = len(model.rows), len(model.columns)
    levels, values = stated.activities.numbers, stated.values.numbers[:columns]
    ranged = np.flatnonzero(is_ranged(model))
    extra, kept = len(levels) - rows, None
    prices = np.zeros(len(levels)) if stated.duals is None else stated.duals.numbers
    if extra >= 0 and len(stated.values.numbers) - columns in (0, _has_constant(model)):
        activities, sizes = algebra.row_sums(model, values)
        slack = algebra.TOLERANCE * (1 + sizes)
        twice = np.append(np.arange(rows), ranged)  # as in our LP file
        if not extra or (
            len(twice) == len(levels) and (np.abs(levels - activities[twice]) <= slack[twice]).all()
        ):
            kept = np.arange(rows)
            prices = algebra.totals(twice[: len(levels)], prices, rows)
        else:
            kept = _without_free_rows(levels, prices, activities, slack)
        if kept is not None or extra in (1, len(ranged)):  # a changed value is for `verify` to find
            costs = stated.reduced_costs.numbers[:columns] if stated.reduced_costs else None
            matched = Matched(values, None, costs, np.ones(columns, bool))
            if kept is None:
                return matched
            duals = None if stated.duals is None else prices[kept]
            return matched._replace(duals=duals, free_rows=np.delete(levels, kept))
    raise MpsgenError(
        f"the solution is for another model: it has {len(levels):,} rows and "
        f"{len(stated.values.numbers):,} columns, and the model has {rows:,} and {columns:,}",
        Place(file),
        _OTHER_MODEL,
    )


def _without_free_rows(
    levels: Floats, prices: Floats, activities: Floats, slack: Floats
) -> Ints | None:
    """Which of a file's rows are the model's. `glpsol -m` lists objectives wherever they stand."""
    kept = np.arange(len(levels))
    for _ in range(min(len(levels) - len(activities), _MOST_FREE_ROWS)):
        wrong = np.abs(levels[kept[: len(activities)]] - activities) > slack
        last = int(np.append(wrong, True).argmax())
        # Among equal activities, the row without limits is one that has no price.
        unlike = np.flatnonzero(~np.isclose(levels[kept[:last]], levels[kept[last]]))
        first = int(unlike.max(initial=-1)) + 1
        kept = np.delete(kept, first + int((prices[kept[first : last + 1]] == 0).argmax()))
    fits = len(kept) == len(activities) and (np.abs(levels[kept] - activities) <= slack).all()
    return kept if fits else None
