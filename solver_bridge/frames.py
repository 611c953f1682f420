"""A family, let or parameter of a solution as a pandas or polars frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.lazy import optional_library
from mpsgen.model import DATE, ZONED, Cells, Family, Member, Model, read_timestamps, row_state
from mpsgen.naming import families_of
from solver_bridge.solution import Solution
from solver_bridge.verification import value_rounding


def frame_of(solution: Solution, name: str, kind: str | None, library_name: str) -> Any:
    library, model = optional_library(library_name), solution.model
    if solution.values is None:
        raise MpsgenError(f"this solution has no values; its status is {solution.status}")
    if model is None:
        raise MpsgenError("this solution has no model to take names from")
    numbers: dict[str, Any]
    if kind is None and solution._is_expression(name):
        listing = solution._solved.listing(name)
        subscripts, numbers = listing.subscripts, {"value": _of_cells(listing.columns["value"])}
    else:
        kind, family = _family(model, name, kind)
        subscripts = family.subscripts
        numbers = (_of_rows if kind == "row" else _of_columns)(model, solution, family)
    spread = _in_pandas if library_name == "pandas" else _in_polars
    columns = {}
    for subscript in subscripts:
        title = subscript.name
        while title in columns or title in numbers:
            title += "_"
        columns[title] = spread(library, subscript.members, subscript.codes)
    options = {} if library_name == "pandas" else {"nan_to_null": True}
    return library.DataFrame(columns | numbers, **options)


def _family(model: Model, name: str, kind: str | None) -> tuple[str, Family]:
    rows, columns = families_of(model)
    sides = [("column", columns), ("row", rows)]
    known = [(side, f) for side, each in sides if kind in (None, side) for f in each]
    found = [(side, family) for side, family in known if family.name == name]
    if len({side for side, _ in found}) > 1:
        remedy = 'say which, with kind="column" or kind="row"'
        raise MpsgenError(f"{name} names both columns and rows", hint=remedy)
    if not found:
        names = list(dict.fromkeys(family.name for _, family in known))
        hint = did_you_mean(name, names, f"its families are: {', '.join(names[:30]) or 'none'}")
        raise MpsgenError(f"the model has no family {name}", hint=hint)
    return found[0][0], found[0][1].with_presets or found[0][1]


def _at(numbers: Floats | None, family: Family, presets: Floats | None = None) -> Floats:
    taken = np.full(len(family), np.nan) if presets is None else presets.astype(float)
    if numbers is not None:
        is_free = family.indices >= 0
        taken[is_free] = numbers[family.indices[is_free]]
    taken += 0.0  # no negative zeros
    return taken


def _of_columns(model: Model, solution: Solution, family: Family) -> dict[str, Floats]:
    return {
        "value": _at(solution.values, family, family.preset_values),
        "reduced_cost": _at(solution.reduced_costs, family),
    }


def _of_rows(model: Model, solution: Solution, family: Family) -> dict[str, Floats]:
    assert solution.values is not None
    state = row_state(model, solution.values, value_rounding(model, solution))
    return {
        "activity": _at(state.activity, family),
        "slack": _at(state.slack, family),
        "dual": _at(solution.duals, family),
    }


def _of_cells(cells: Cells) -> Floats | list[str | None]:
    """Numbers, or all as text if any is text."""
    if cells.text_codes is None or (cells.text_codes < 0).all():
        return cells.numbers
    return [
        cells.texts[code] if code >= 0 else None if np.isnan(number) else f"{number:.15g}"
        for code, number in zip(cells.text_codes.tolist(), cells.numbers.tolist(), strict=True)
    ]


def _in_pandas(pandas: Any, members: Sequence[Member], codes: Any) -> Any:
    timestamps = read_timestamps(members)
    if timestamps.kind not in (DATE, ZONED):
        mixed = len({isinstance(member, str) for member in members}) > 1
        return pandas.Index(list(members), dtype=object if mixed else None).take(codes)
    times = pandas.DatetimeIndex(timestamps.times.view("M8[us]")).take(codes)
    return times.tz_localize("UTC") if timestamps.kind == ZONED else times


def _in_polars(polars: Any, members: Sequence[Member], codes: Any) -> Any:
    timestamps = read_timestamps(members)
    if timestamps.kind not in (DATE, ZONED):
        return polars.Series(list(members), strict=False).gather(codes)
    times = polars.Series(timestamps.times.view("M8[us]"))
    if timestamps.kind == ZONED:
        times = times.dt.replace_time_zone("UTC")
    elif (times == times.dt.truncate("1d")).all():
        times = times.dt.date()  # as polars itself reads such a column
    return times.gather(codes)
