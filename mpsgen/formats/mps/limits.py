"""Rows' limits and columns' bounds in the terms of the RHS, RANGES and BOUNDS sections."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.groups import spans
from mpsgen.arrays.lines import Bytes
from mpsgen.arrays.number_text import NumberWriter
from mpsgen.formats.mps.rounding import FEASIBILITY, rounded_towards
from mpsgen.formats.portable import INFINITY
from mpsgen.model import Model

_E, _G, _L = b"EGL"
_BOUND_KINDS = np.array([b"", b"FR", b"MI", b"PL", b"BV", b"LO", b"UP", b"FX", b"SC"])
_NONE, _FR, _MI, _PL, _BV, _LO, _UP, _FX, _SC = range(9)


class RowForms(NamedTuple):
    kinds: Bytes
    """`E`, `G` or `L` for each row."""
    ranged: Ints
    widths: Floats
    """For each of the `ranged` rows."""


def row_forms(model: Model, numbers: NumberWriter) -> RowForms:
    lower, upper = model.row_lower, model.row_upper
    has_lower, equal = lower > -np.inf, lower == upper
    kinds = np.full(len(lower), _L, np.uint8)
    kinds[has_lower] = _G
    kinds[equal] = _E
    ranged = np.flatnonzero(has_lower & (upper < np.inf) & ~equal)
    widths = np.empty(len(ranged))
    for span in spans(len(ranged)):
        rows = ranged[span]
        from_upper, widths[span] = _ranges(lower[rows], upper[rows], numbers)
        kinds[rows[from_upper]] = _L
    return RowForms(kinds, ranged, widths)


def _ranges(lower: Floats, upper: Floats, numbers: NumberWriter) -> tuple[Bools, Floats]:
    """A reader adds the width to a G row's right-hand side, and subtracts it from an L row's.

    Take a G row where that gives the other limit exactly, else an L row where that does. Failing
    both, the limit nearer to 0 is the right-hand side, so that the other loses only its last digit.
    """
    with np.errstate(over="ignore"):
        difference = np.minimum(upper - lower, 1e308)
    low, high = numbers.as_written(lower), numbers.as_written(upper)
    from_upper, widths = np.abs(lower) > np.abs(upper), difference.copy()
    tries = [difference]
    if not numbers.fixed:
        tries = [np.nextafter(difference, 0), np.nextafter(difference, np.inf), difference]
    written = [numbers.as_written(width) for width in tries]
    for as_l_row in (True, False):  # a later success replaces an earlier one
        for width, read in zip(tries, written, strict=True):
            exact = high - read == low if as_l_row else low + read == high
            from_upper[exact], widths[exact] = as_l_row, width[exact]
    if numbers.fixed and (narrow := numbers.as_written(widths) < difference - FEASIBILITY).any():
        widths[narrow] = rounded_towards(difference[narrow], 1)
    return from_upper, widths


def right_sides(model: Model, kinds: Bytes, span: slice) -> Floats:
    sides = np.where(kinds[span] == _L, model.row_upper[span], model.row_lower[span])
    sides[sides == np.inf] = INFINITY
    return sides


def needs_bounds(model: Model) -> Bools:
    needed: Bools = (model.column_lower != 0) | (model.column_upper != np.inf)
    return needed | model.integer | model.semicontinuous


class BoundLines(NamedTuple):
    kinds: Names
    columns: Ints
    values: Floats
    bare: Bools
    """The kind takes no value."""


def bound_lines(model: Model, columns: Ints) -> BoundLines:
    """At most two lines a column, the lower side first.

    Readers disagree on an integer column's default bounds, so both are stated. A negative upper
    bound always follows an LO or MI line, because crossed bounds have been refused.
    """
    lower, upper = model.column_lower[columns], model.column_upper[columns]
    integer, semi = model.integer[columns], model.semicontinuous[columns]
    no_lower, no_upper = lower == -np.inf, upper == np.inf
    fixed, free = (lower == upper) & ~semi, no_lower & no_upper & ~semi
    kinds = np.empty((len(columns), 2), np.uint8)
    stated = (lower != 0) | integer
    kinds[:, 0] = np.select([fixed, free, no_lower, stated], [_FX, _FR, _MI, _LO], _NONE)
    kinds[:, 1] = np.select([semi, fixed | free, ~no_upper, integer], [_SC, _NONE, _UP, _PL], _NONE)
    if model.indicators:  # SCIP takes a column with an LO line for no binary, and refuses them
        switches = np.isin(columns, [indicator.column for indicator in model.indicators])
        kinds[switches & integer & ~semi & (lower == 0) & (upper == 1)] = _BV, _NONE
    values = np.empty((len(columns), 2))
    values[:, 0] = np.where(no_lower, 0, lower)
    values[:, 1] = np.where(no_upper, semi * INFINITY, upper)
    lines = np.flatnonzero(kinds)
    chosen = kinds.take(lines)
    return BoundLines(
        _BOUND_KINDS.take(chosen), columns[lines >> 1], values.take(lines), chosen < _LO
    )
