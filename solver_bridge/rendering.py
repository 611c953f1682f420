"""A solution as the text and the JSON document that `solve` prints, and as a notebook shows it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mpsgen.aligning import aligned
from mpsgen.arrays import Floats, Ints, decoded
from mpsgen.model import Axis, change_lines
from mpsgen.naming import model_names
from mpsgen.notebook import html_block, html_lines, html_table
from solver_bridge.derived_models import is_discrete
from solver_bridge.solution import INTEGERS_FIXED, Solution

_SHOWN = 20


def solution_lines(solution: Solution) -> Iterator[str]:
    """The status, the objective and the nonzero values; with ranges, every column and row."""
    yield f"status     {solution.status}\nsolver     {solution.solver}"
    if solution.objective is not None:
        yield f"objective  {solution.objective + 0.0:.12g}"
    if len(objectives := solution.objectives) > 1:
        yield from (f"  {name} = {value + 0.0:.12g}" for name, value in objectives.items())
    yield from change_lines(_changes(solution))
    yield from solution.notes
    model = solution.model
    if solution.values is None or model is None:
        return
    used, columns = _nonzero(solution.values), {"value": solution.values}
    if solution.cost_ranges is not None:
        if is_discrete(model) and not solution.relaxed:
            yield f"The ranges are those of the LP {INTEGERS_FIXED}."
        used = np.arange(len(model.columns))
        low, high = solution.cost_ranges
        columns |= {"cost": model.cost, "lowest cost": low, "highest cost": high}
    yield from _table("column", model.columns, used, columns)
    if solution.rhs_ranges is not None and solution.duals is not None:
        low, high = solution.rhs_ranges
        rows = {
            "dual": solution.duals,
            "lowest right-hand side": low,
            "highest right-hand side": high,
        }
        yield from _table("row", model.rows, np.arange(len(model.rows)), rows)


def solution_html(solution: Solution) -> str:
    """The status, the objectives, the notes and the first nonzero values."""
    objectives = solution.objectives
    if not objectives and solution.objective is not None:
        objectives = {"objective": solution.objective}
    lines = [f"{name} = {value + 0.0:.12g}" for name, value in objectives.items()]
    parts = [html_lines([*lines, *change_lines(_changes(solution)), *solution.notes])]
    if solution.values is not None and solution.model is not None:
        axis, used = solution.model.columns, _nonzero(solution.values)
        used = used[~axis.is_helper[used]]
        rows = _cells("column", axis, used, {"value": solution.values})
        parts.append(html_table(rows, len(used)))
    return html_block(f"Solution from {solution.solver}: {solution.status}", *parts)


def _nonzero(values: Floats) -> Ints:
    return np.flatnonzero(np.abs(values) > 1e-9)


def _changes(solution: Solution) -> list[str]:
    return [] if solution.model is None else list(solution.model.changes)


def _table(kind: str, axis: Axis, at: Ints, numbers: dict[str, Floats]) -> Iterator[str]:
    if not len(at := at[~axis.is_helper[at]]):
        return
    yield from ("", *aligned(_cells(kind, axis, at, numbers)))
    if len(at) > _SHOWN:
        yield f"... and {len(at) - _SHOWN:,} more; --json gives them all"


def _cells(kind: str, axis: Axis, at: Ints, numbers: dict[str, Floats]) -> list[tuple[str, ...]]:
    """The headings, and a line for each of the first positions."""
    columns = [[kind, *axis.labels(at[:_SHOWN])]]
    for title, column in numbers.items():
        columns.append([title, *("" if n != n else f"{n + 0.0:.10g}" for n in column[at[:_SHOWN]])])
    return list(zip(*columns, strict=True))


def solution_document(solution: Solution) -> dict[str, Any]:
    """What a solution lacks is an empty mapping or None, and so is an endless range's end."""
    columns: list[str] = []
    rows: list[str] = []
    labels: dict[str, str] = {}
    if solution.values is not None and solution.model is not None:
        names = model_names(solution.model, "plain")
        columns, rows = decoded(names.columns), decoded(names.rows)
        labels.update(zip(rows, _labels(solution.model.rows), strict=True))
        labels.update(zip(columns, _labels(solution.model.columns), strict=True))
    document = {
        "status": solution.status,
        "objective": solution.objective,
        "objectives": solution.objectives,
        "bound": solution.bound,
        "proven": solution.proven,
        "solver": solution.solver,
        "notes": list(solution.notes),
        "changes": _changes(solution),
        "values": _by_name(columns, solution.values),
        "duals": _by_name(rows, solution.duals),
        "reduced_costs": _by_name(columns, solution.reduced_costs),
        "labels": labels,
        "reports": {},
    }
    for key, keys, ranges in [
        ("cost_ranges", columns, solution.cost_ranges),
        ("rhs_ranges", rows, solution.rhs_ranges),
    ]:
        if ranges is not None:
            document[key] = _by_name(keys, np.column_stack(ranges))
    return document


def _labels(axis: Axis) -> list[str]:
    """`Axis.label` of every position, a family at a time."""
    labels = np.empty(len(axis), object)
    if axis.names is not None:
        labels[:] = decoded(axis.names)
    for family in axis.families:
        texts = np.full(len(family), family.name, object)
        for number, subscript in enumerate(family.subscripts, 1):
            before, after = (
                "[" if number == 1 else ",",
                ("]" if number == len(family.subscripts) else ""),
            )
            members = [f"{before}{member}{after}" for member in subscript.members]
            texts += np.array(members, object)[subscript.codes]
        labels[family.indices] = texts
    return list(labels)


def _by_name(names: list[str], numbers: Floats | None) -> dict[str, Any]:
    if numbers is None or not names:
        return {}
    cells = (numbers + 0.0).astype(object)
    cells[~np.isfinite(numbers)] = None
    return dict(zip(names, cells.tolist(), strict=True))
