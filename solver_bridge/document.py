"""A solution as the JSON document that `solve`, `run` and `report` print."""

from typing import Any

import numpy as np

from mpsgen.arrays import Floats, Names
from mpsgen.model import Model
from mpsgen.naming import model_names
from solver_bridge.solution import Solution


def solution_document(model: Model, solution: Solution) -> dict[str, Any]:
    """What a solution lacks is an empty mapping or None, and so is an endless range's end."""
    columns: list[str] = []
    rows: list[str] = []
    if solution.values is not None:
        names = model_names(model, "plain")
        columns, rows = _texts(names.columns), _texts(names.rows)
    document = {
        "status": solution.status,
        "objective": solution.objective,
        "bound": solution.bound,
        "solver": solution.solver,
        "notes": list(solution.notes),
        "values": _by_name(columns, solution.values),
        "duals": _by_name(rows, solution.duals),
        "reduced_costs": _by_name(columns, solution.reduced_costs),
    }
    for key, keys, ranges in [
        ("cost_ranges", columns, solution.cost_ranges),
        ("rhs_ranges", rows, solution.rhs_ranges),
    ]:
        if ranges is not None:
            document[key] = _by_name(keys, np.column_stack(ranges))
    return document


def _texts(names: Names) -> list[str]:
    if not len(names):
        return []
    return b"\n".join(names.tolist()).decode(errors="replace").split("\n")


def _by_name(names: list[str], numbers: Floats | None) -> dict[str, Any]:
    if numbers is None:
        return {}
    cells = (numbers + 0.0).astype(object)
    cells[~np.isfinite(numbers)] = None
    return dict(zip(names, cells.tolist(), strict=True))
