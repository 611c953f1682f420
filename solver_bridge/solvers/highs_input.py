"""What HiGHS would drop, reject or get wrong, found while the model still has its names."""

import numpy as np

from mpsgen.errors import MpsgenError, Place, collecting_warnings, warn
from mpsgen.model import Model, entry_columns, place_of
from solver_bridge.derived_models import outer_bounds

SMALLEST = 1e-12
"""HiGHS drops coefficients up to 1e-9, and cannot be set to keep any up to this."""
_LARGEST = 1e15
_INFINITE = 1e20
_RESIDUE = 1e-14
"""A coefficient this much smaller than its row's largest is what `0.1 + 0.2 - 0.3` leaves."""
_RESCALE = "change the units of the row or column, so that its numbers are nearer to 1"


def is_in_range(model: Model) -> bool:
    try:
        with collecting_warnings():
            require_in_range(model)
    except MpsgenError:
        return False
    return True


def require_in_range(model: Model) -> None:
    _check_coefficients(model)
    for axis, numbers, what in [
        (model.columns, np.abs(model.cost), "the cost"),
        (model.columns, model.column_lower, "the lower bound"),
        (model.columns, -model.column_upper, "the upper bound"),
        (model.rows, model.row_lower, "the lower bound"),
        (model.rows, -model.row_upper, "the upper bound"),
    ]:
        if len(huge := np.flatnonzero(~(numbers < _INFINITE))):
            raise MpsgenError(
                f"{what} of {axis.label(huge[0])} is {numbers[huge[0]]:g} in size, "
                f"and HiGHS takes anything from {_INFINITE:g} as infinite",
                place_of(model, axis, huge[0]),
                _RESCALE,
            )


def _check_coefficients(model: Model) -> None:
    sizes = np.abs(model.coefficients)
    unfit = ~(sizes < _LARGEST)
    tiny = (sizes <= SMALLEST) & (sizes > 0)
    if not (unfit.any() or tiny.any()):
        return
    columns = entry_columns(model)
    lower, upper = outer_bounds(model)
    reach = np.maximum(np.abs(lower), np.abs(upper))[columns[tiny]]
    largest = np.zeros(len(model.rows))
    np.maximum.at(largest, model.row_indices, sizes)
    residue = sizes[tiny] <= _RESIDUE * largest[model.row_indices[tiny]]
    matters = sizes[tiny] * reach > 1e-9
    unfit[tiny] = matters & ~residue

    def describe(entry: int) -> tuple[str, Place | None]:
        row = int(model.row_indices[entry])
        cell = f"{model.columns.label(columns[entry])} in {model.rows.label(row)}"
        text = f"the coefficient of {cell} is {model.coefficients[entry]:g}"
        return text, place_of(model, model.rows, row)

    if unfit.any():
        text, place = describe(int(unfit.argmax()))
        message = f"{text}, and HiGHS takes only sizes between {SMALLEST:g} and {_LARGEST:g}"
        raise MpsgenError(message, place, _RESCALE)
    if matters.any():
        text, place = describe(int(np.flatnonzero(tiny)[matters.argmax()]))
        warn(f"{text}, which HiGHS takes as 0", place, f"if it is meant, {_RESCALE}")
