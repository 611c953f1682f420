"""`keep`: a model with some of an earlier solution's decisions fixed."""

import os
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError, Place, more
from mpsgen.files import display_name
from mpsgen.model import Model, algebra, place_of
from solver_bridge.solution import Solution
from solver_bridge.solving.starting import matched_values


@checked
def keep(model: Model, solution: Solution | str | os.PathLike[str], *selections: str) -> Model:
    """The model with the selected columns fixed at their values in a solution or its file.

    A selection is a variable, `"open"`, or part of one, `"build[y in YEARS if y <= 2030]"`.
    Entries are matched by family and subscripts, so the model may have changed. Zeros are kept
    too. An entry that the solution lacks, or whose value is now out of bounds, is an error.
    """
    from mpsgen.queries import ModelReader

    if not selections:
        hint = 'name a variable, as in keep(model, solution, "open")'
        raise MpsgenError("there is nothing to keep", hint=hint)
    reader = ModelReader(model)
    columns = np.unique(np.concatenate([reader.columns(each) for each in selections]))
    if isinstance(solution, Solution):
        values, file, inputs = _values_in(solution, model, columns), None, solution.inputs
    else:
        from solver_bridge.files.reading import read_kept

        values, file = read_kept(solution, model, columns), display_name(solution)
        inputs = () if os.fspath(solution) == "-" else (os.fspath(solution),)
    if (lacking := columns[np.isnan(values)]).size:
        raise MpsgenError(
            f"the solution has no {model.columns.label(int(lacking[0]))} to keep"
            f"{more(len(lacking))}",
            Place(file) if file else None,
            "keep only the entries that it has, as in NAME[i in SET if CONDITION]",
        )
    lower, upper = model.column_lower.copy(), model.column_upper.copy()
    lower[columns] = upper[columns] = _within_bounds(model, columns, values)
    semicontinuous = model.semicontinuous.copy()
    semicontinuous[columns] = False  # or a kept column could still drop to 0
    origin = f" from {file}" if file else ""
    return replace(
        model,
        column_lower=lower,
        column_upper=upper,
        semicontinuous=semicontinuous,
        changes=(*model.changes, *(f"keep {each.strip()}{origin}" for each in selections)),
        inputs=tuple(dict.fromkeys((*model.inputs, *inputs))),
    )


def _values_in(solution: Solution, model: Model, columns: Ints) -> Floats:
    """NaN where it has none. An entry that was preset then has that value."""
    if solution.values is None:
        raise MpsgenError(f"the solution has no values to keep; its status is {solution.status}")
    values = matched_values(model, solution, "solution")[columns]
    with suppress(MpsgenError):  # the first that is lacking ends the search
        for at in np.flatnonzero(np.isnan(values)):
            if located := model.columns.locate(int(columns[at])):
                family, entry = located
                values[at] = solution.value(family.name, *family.key(entry))
    return values


def _within_bounds(model: Model, columns: Ints, values: Floats) -> Floats:
    """The values without the solver's noise: integers whole, and none just beyond a bound."""
    integer = model.integer[columns]
    lower, upper = algebra.rounded_inwards(
        model.column_lower[columns], model.column_upper[columns], integer
    )
    exact = np.clip(np.where(integer, np.round(values), values), lower, upper)
    exact[model.semicontinuous[columns] & (np.abs(values) < np.abs(values - exact))] = 0
    allowed = np.where(
        integer, algebra.INTEGER_TOLERANCE, algebra.TOLERANCE * np.maximum(1, np.abs(values))
    )
    if (bad := np.abs(exact - values) > allowed).any():
        at = int(bad.argmax())
        column = int(columns[at])
        fault = f"is outside its bounds, {lower[at]:.12g} to {upper[at]:.12g}"
        if lower[at] <= values[at] <= upper[at]:
            fault = "is not a whole number"
        raise MpsgenError(
            f"{model.columns.label(column)} cannot be kept at {values[at]:.12g}, which {fault}"
            f"{more(int(bad.sum()))}",
            place_of(model, model.columns, column),
            "leave it out of what is kept, or give a solution that this model allows",
        )
    kept: Floats = exact + 0.0
    return kept
