"""When two models say the same thing: which rows and columns pair up, and which numbers agree."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.name_index import NameIndex
from mpsgen.formats.mps.rounding import fits_field
from mpsgen.model import Axis, Model
from mpsgen.naming import model_names, spellings
from mpsgen.naming.coding import DecodedFamily

_NOISE = 1e-9
_LAST_BITS = 1e-14
_FIELD_WIDTH = 12

_Spelling = tuple[Names, Names]


class Pairs(NamedTuple):
    """The rows, or the columns, that two models share: `a[k]` is `b[k]`."""

    a: Ints
    b: Ints
    in_a: Ints
    """For each of b's, its position in a, or -1."""


def paired(a: Model, b: Model) -> tuple[Pairs, Pairs]:
    """Rows and columns paired by name, in whichever spelling pairs the most."""
    best = None
    sizes = sum(min(len(x), len(y)) for x, y in ((a.rows, b.rows), (a.columns, b.columns)))
    for names_a, names_b in _spelling_pairs(a, b):
        rows, columns = map(_pairs, names_a, names_b)
        count = len(rows.a) + len(columns.a)
        if best is None or count > best[0]:
            best = count, rows, columns
        if count == sizes:
            break
    assert best is not None
    return best[1:]


def _spelling_pairs(a: Model, b: Model) -> Iterator[tuple[_Spelling, _Spelling]]:
    """Short names depend on the order of the data, so they count only where no others are known."""
    yield _lasting_names(a), _lasting_names(b)
    if given := _undecoded_names(b):
        yield from ((names, given) for names in _spellings(a, given))
    if given := _undecoded_names(a):
        yield from ((given, names) for names in _spellings(b, given))


def _spellings(model: Model, given: _Spelling) -> Iterator[_Spelling]:
    yield from ((names.rows, names.columns) for names in spellings(model))
    if any(np.strings.endswith(names, b"]").any() for names in given):  # as glpsol writes them
        yield model.rows.all_labels(), model.columns.all_labels()


def _lasting_names(model: Model) -> _Spelling:
    rows, columns = model.rows.names, model.columns.names
    if rows is None or columns is None or model.rows.families or model.columns.families:
        names = model_names(model, "free")
        return names.rows, names.columns
    return rows, columns


def _undecoded_names(model: Model) -> _Spelling | None:
    def is_decoded(axis: Axis) -> bool:
        covered = sum(len(f) for f in axis.families if isinstance(f, DecodedFamily))
        return axis.original is not None or covered == len(axis)

    rows, columns = model.rows, model.columns
    if rows.given is None or columns.given is None or (is_decoded(rows) and is_decoded(columns)):
        return None
    return rows.given, columns.given


def _pairs(a: Names, b: Names) -> Pairs:
    in_a = np.arange(len(a)) if np.array_equal(a, b) else NameIndex(a).find(b)
    in_b = np.full(len(a), -1)
    in_b[in_a[in_a >= 0]] = np.flatnonzero(in_a >= 0)
    shared = np.flatnonzero(in_b >= 0)
    return Pairs(shared, in_b[shared], in_a)


def differing(
    a: Floats,
    b: Floats,
    tolerance: float | None,
    beside: Floats | None = None,
    ways: Sequence[Floats] = (),
    *,
    are_coefficients: bool = False,
) -> Ints:
    """Where the numbers differ by more than the tolerance.

    None allows noise and the rounding of fixed format. That holds a ranged row as one limit and a
    width, so the limits also take up the rounding of a number as large as `beside`.
    Where `ways` says how a number of a, or of b, may safely be rounded, only that way is allowed.
    """
    unequal = np.flatnonzero(a != b)
    a, b = a[unequal], b[unequal]
    finite = np.isfinite(a) & np.isfinite(b)
    sizes = np.where(finite, np.maximum(np.abs(a), np.abs(b)), 1)
    if tolerance is not None:
        allowed = tolerance * np.maximum(sizes, 1)
    else:
        allowed = _rounding(sizes)
        if beside is not None:
            allowed += 2 * _rounding(beside[unequal])
        if len(ways):
            of_a, of_b = ways[0][unequal], ways[1][unequal]
            is_safe = np.where(a < b, (of_a > 0) | (of_b < 0), (of_a < 0) | (of_b > 0))
            free = np.isnan(of_a) & np.isnan(of_b)
            free |= ~(fits_field(a) | fits_field(b))  # then neither is the other, rounded
            if not are_coefficients:  # whose rounding grows with the column's value
                free |= _is_as_glpsol_writes(a, b) | _is_as_glpsol_writes(b, a)
            allowed = np.select([free, is_safe], [allowed, 2 * allowed], _LAST_BITS * sizes)
    with np.errstate(over="ignore"):
        close: Bools = finite & (np.abs(a - b) <= allowed)
    return unequal[~close]


def _is_as_glpsol_writes(written: Floats, exact: Floats) -> Bools:
    """glpsol rounds to ten digits in every format, which does not make its file another model."""
    with np.errstate(all="ignore"):
        step = 10 ** (np.floor(np.log10(np.abs(exact))) - 9)
        return np.asarray(np.abs(np.rint(exact / step) * step - written) <= 1e-3 * step)


def _rounding(sizes: Floats) -> Floats:
    """Half a unit in the last digit that a field holds beside a sign, a point and an exponent."""
    power = np.floor(np.log10(np.maximum(sizes, 1e-300)))
    exponent_width = 2 + (power < 0) + (np.abs(power) >= 10) + (np.abs(power) >= 100)
    leading_zeros = np.where(power < _FIELD_WIDTH - 1, np.maximum(-power, 0), _FIELD_WIDTH)
    digits = _FIELD_WIDTH - 2 - np.minimum(exponent_width, leading_zeros)
    allowed: Floats = np.maximum(0.51 * 10.0 ** (power + 1 - digits), _NOISE * sizes)
    return allowed
