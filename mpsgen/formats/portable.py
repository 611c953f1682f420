"""The model as a file can state it, and a word to the user about whatever cannot be so stated."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.arrays.groups import spans
from mpsgen.errors import MpsgenError, Notice, more, warn
from mpsgen.model import Model, algebra
from mpsgen.model.model import place_of

INFINITY = 1e30
"""Stands for a limit only where the format has no way to leave one out."""

_TAKEN_AS_INFINITE = 1e20
_DROPPED = 1e-9  # HiGHS and SCIP drop a coefficient of this size or less

_NOTABLE_ROUNDING = 1e-9


class _Numbers(NamedTuple):
    """One of the model's arrays, and how to speak of an item of it."""

    values: Floats
    describe: Callable[[int], str]
    absent: float | None = None
    """The infinity that means there is no such limit."""


def _numbers(model: Model) -> Iterator[_Numbers]:
    row, column = model.rows.label, model.columns.label

    def coefficient(at: int) -> str:
        owner = int(np.searchsorted(model.starts, at, "right")) - 1
        return f"the coefficient of {column(owner)} in {row(model.row_indices[at])}"

    yield _Numbers(model.coefficients, coefficient)
    yield _Numbers(model.cost, lambda at: f"the cost of {column(at)}")
    yield _Numbers(model.row_lower, lambda at: f"the lower bound of {row(at)}", -np.inf)
    yield _Numbers(model.row_upper, lambda at: f"the upper bound of {row(at)}", np.inf)
    yield _Numbers(model.column_lower, lambda at: f"the lower bound of {column(at)}", -np.inf)
    yield _Numbers(model.column_upper, lambda at: f"the upper bound of {column(at)}", np.inf)
    yield _Numbers(np.array([model.constant]), lambda _: "the objective's constant")
    quadratics = [*model.quadratic_rows.values(), *filter(None, [model.quadratic_objective])]
    if quadratics:
        terms = np.concatenate([quadratic.coefficients for quadratic in quadratics])
        yield _Numbers(terms, lambda _: "a quadratic coefficient")
    if model.special_ordered_sets:
        weights = np.concatenate([ordered.weights for ordered in model.special_ordered_sets])
        yield _Numbers(weights, lambda _: "a weight in a special ordered set")


def _search(values: Floats, test: Callable[[Floats], Bools]) -> tuple[int, int]:
    """How many values pass the test, and the first that does."""
    count = first = 0
    for span in spans(len(values)):
        if found := int(np.count_nonzero(passed := test(values[span]))):
            first = first if count else span.start + int(passed.argmax())
            count += found
    return count, first


def _beyond(numbers: _Numbers, size: float) -> tuple[int, int]:
    if -size < numbers.values.min(initial=0) and numbers.values.max(initial=0) < size:
        return 0, 0
    if numbers.absent is None:
        return _search(numbers.values, lambda part: ~(np.abs(part) < size))
    return _search(numbers.values, lambda part: ~(np.abs(part) < size) & (part != numbers.absent))


def check_numbers(model: Model, fixed: bool) -> None:
    """Refuse what is no number, and warn of numbers that solvers change as they read them."""
    huge: list[tuple[int, str]] = []
    for numbers in _numbers(model):
        # Fixed format would round the last few numbers below 1e20 up to it.
        count, at = _beyond(numbers, _TAKEN_AS_INFINITE * (1 - 5e-10 * fixed))
        if count:
            broken, first = _beyond(numbers, np.inf)
            if broken:
                raise MpsgenError(
                    f"{numbers.describe(first)} is {numbers.values[first]}{more(broken)}, "
                    "which no file can hold",
                    place_of(model),
                    "give it a finite value",
                )
            huge.append((count, f"{numbers.describe(at)} is {numbers.values[at]:g}"))
    if huge:
        warn(
            f"{huge[0][1]}{more(sum(count for count, _ in huge))}; some solvers take 1e20 or more "
            "as infinite and others do not",
            place_of(model),
            "where you mean no limit, leave it out or write inf; otherwise rescale the model",
        )
    matrix = next(_numbers(model))
    count, at = _search(matrix.values, lambda part: (np.abs(part) <= _DROPPED) & (part != 0))
    if count:
        warn(
            f"{matrix.describe(at)} is {matrix.values[at]:g}{more(count)}; HiGHS and SCIP drop "
            "coefficients of 1e-9 or less, and other solvers keep them",
            place_of(model, model.rows, model.row_indices[at]),
            "rescale the row or the column, or make the coefficient 0 if it is only noise",
        )


def report_rounding(model: Model, error: float, value: float, written: float) -> None:
    if error <= _NOTABLE_ROUNDING:
        return
    subject = "a ranged row's width"
    for numbers in _numbers(model):
        count, at = _search(numbers.values, lambda part: np.abs(part) == abs(value))
        if count:
            subject = numbers.describe(at)
            break
    warn(
        f"fixed format rounds numbers to 12 characters, at worst by {error:.1e} relative: "
        f"{subject}, {value!r}, is written as {written!r}",
        place_of(model),
        "--format free writes every number exactly",
        Notice,  # where rounding may do harm, `warn_of_moved_row` says so
    )


def warn_of_moved_row(model: Model, row: int, shift: float) -> None:
    warn(
        f"fixed format rounds numbers to 12 characters, which can move {model.rows.label(row)} by "
        f"{shift:.1e}; a solver may then find the file infeasible",
        place_of(model, model.rows, row),
        "--format free writes every number exactly",
    )


def with_plain_bounds(model: Model) -> Model:
    """The same model, with the bounds that solvers agree on.

    An integer's are whole, since GLPK will not solve with fractional ones. A semicontinuous column
    is an ordinary one where it can only be 0, or where its bounds hold 0 and would be misread: CBC
    and lp_solve take an SC bound of 0 for no bound, and most solvers a negative lower bound for 0.
    """
    (lower, upper), semi = algebra.whole_bounds(model), model.semicontinuous
    if semi.any():
        lower, upper = np.where(semi & (lower > upper), 0.0, [lower, upper])
        semi = semi & ~((lower <= 0) & (upper >= 0) & ((lower < 0) | (upper == 0)))
    return replace(model, column_lower=lower, column_upper=upper, semicontinuous=semi)


def check_bounds(model: Model, plain: Model) -> None:
    lower, upper = model.column_lower, model.column_upper
    if (crossed := plain.column_lower > plain.column_upper).any():
        at = int(crossed.argmax())
        kind = "whole number" if lower[at] <= upper[at] else "value"
        raise MpsgenError(
            f"no {kind} lies between the bounds of {model.columns.label(at)}, "
            f"{lower[at]:.15g} and {upper[at]:.15g}{more(int(crossed.sum()))}",
            place_of(model, model.columns, at),
            "solvers read crossed bounds in different ways, so none are written; correct them",
        )


def check_rows(model: Model) -> None:
    lower, upper = model.row_lower, model.row_upper
    if (crossed := lower > upper).any():
        at = int(crossed.argmax())
        raise MpsgenError(
            f"the lower bound of {model.rows.label(at)}, {lower[at]:.15g}, is above its upper "
            f"bound, {upper[at]:.15g}{more(int(crossed.sum()))}",
            place_of(model, model.rows, at),
            "no file can state such a row; correct its limits",
        )
    if (free := (lower == -np.inf) & (upper == np.inf)).any():
        warn(
            f"the row {model.rows.label(int(free.argmax()))} has no finite limit"
            f"{more(int(free.sum()))}, and is written as at most 1e30",
            place_of(model),
            "most solvers take that as no limit, and GLPK as a very large one",
            Notice,
        )


def warn_of_extensions(model: Model, lp: bool) -> None:
    if model.semicontinuous.any():
        at = int(model.semicontinuous.argmax())
        hint = "GLPK refuses the file; a binary column and two rows would work in every solver"
        if (model.semicontinuous & (model.column_upper < 0)).any():
            hint += "\nsolvers give different answers where such a column's bounds are negative"
        if not lp and (model.semicontinuous & model.integer).any():
            hint += "\nHiGHS reading this file forgets that such a column is also integer"
        warn(
            f"{model.columns.label(at)} is semicontinuous{more(int(model.semicontinuous.sum()))}, "
            "which has no portable form",
            place_of(model, model.columns, at),
            hint,
            Notice,
        )
    present = {
        "special ordered sets": model.special_ordered_sets,
        "a quadratic objective": model.quadratic_objective,
        "quadratic rows": model.quadratic_rows,
        "indicators": model.indicators,
        "lazy rows": model.lazy_rows,
        "user cuts": model.user_cuts,
    }
    if kinds := [kind for kind, items in present.items() if items]:
        warn(
            f"the file holds {', '.join(kinds)}, which not every solver reads",
            place_of(model),
            "some refuse such a file, and some solve it as if that part were not there",
            Notice,
        )


def negated(model: Model) -> Model:
    quadratic = model.quadratic_objective
    return replace(
        model,
        maximize=False,
        cost=-model.cost,
        constant=-model.constant,
        quadratic_objective=quadratic and quadratic._replace(coefficients=-quadratic.coefficients),
    )
