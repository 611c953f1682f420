"""Units in which solvers' absolute tolerances mislead them, and the families that have them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import Finding
from mpsgen.model import Axis, Model, entry_columns, family_numbers, is_well_scaled, place_of

_NAMED = 3
_SMALL, _LARGE = -3, 7  # powers of ten
_INFINITE = 1e20


class _Extreme(NamedTuple):
    """The typical size of one family's numbers of one kind."""

    power: float
    """Of ten."""
    text: str
    axis: Axis
    position: int


def misleading_units(model: Model, *, large: bool) -> Iterator[Finding]:
    """Small numbers always count, and large ones if `large`."""
    if is_well_scaled(model):
        return
    extremes = [e for e in _extremes(model) if e.power <= _SMALL or (large and e.power >= _LARGE)]
    if not extremes:
        return
    extremes.sort(key=lambda extreme: -abs(extreme.power))
    worst = extremes[0]
    named = [extreme.text for extreme in extremes[:_NAMED]]
    yield Finding(
        "misleading_units",
        False,
        f"units that mislead solvers: {'; '.join(named)}",
        place=place_of(model, worst.axis, worst.position),
        hint="another solver may call a wrong answer optimal; change units to bring these nearer "
        "to 1\n`mpsgen solve` scales the model itself, but a written file is not scaled",
    )


def _extremes(model: Model) -> Iterator[_Extreme]:
    rows, columns = np.arange(len(model.rows)), np.arange(len(model.columns))
    yield from _by_family("costs of", model.columns, columns, model.cost)
    yield from _by_family(
        "coefficients of", model.columns, entry_columns(model), model.coefficients
    )
    yield from _by_family("coefficients in", model.rows, model.row_indices, model.coefficients)
    right_sides = np.append(model.row_lower, model.row_upper)
    yield from _by_family("right-hand sides of", model.rows, np.tile(rows, 2), right_sides)
    bounds = np.append(model.column_lower, model.column_upper)
    yield from _by_family("bounds of", model.columns, np.tile(columns, 2), bounds)
    for terms in filter(None, [model.quadratic_objective, *model.quadratic_rows.values()]):
        yield from _by_family("quadratic terms of", model.columns, terms.first, terms.coefficients)


def _by_family(noun: str, axis: Axis, positions: Ints, numbers: Floats) -> Iterator[_Extreme]:
    """For each family, and for the most extreme of the entries that are in none."""
    kept = (numbers != 0) & (np.abs(numbers) < _INFINITE)
    positions, logs = positions[kept], np.log10(np.abs(numbers[kept]))
    families = family_numbers(axis.families, len(axis))[positions]
    for number in np.unique(families):
        members = np.flatnonzero(families == number)
        position = int(positions[members[np.abs(logs[members]).argmax()]])
        if number < 0:
            name, members = axis.label(position), members[positions[members] == position]
        else:
            name = axis.families[number].name
        typical = float(np.median(logs[members]))
        text = f"the {noun} {name} are about {10**typical:.1g}"
        yield _Extreme(typical, text, axis, position)
