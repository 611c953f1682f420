"""Gurobi's JSON, with or without `JSONSolDetail`. Older versions put numbers in quotes."""

import json
from typing import Any

import numpy as np

from mpsgen.errors import MpsgenError, Place
from solver_bridge.files.contents import UNDECIDED, Entries, Stated, without_plan
from solver_bridge.files.solution_text import FETCH_AGAIN, Source
from solver_bridge.solution import Status

_VERDICTS: dict[int, Status] = {3: "infeasible", 4: "unknown", 5: "unbounded"}
_OPTIMAL, _UNDECIDED = 2, 4
_LIMITS = {6, 7, 8, 9, 10, 11, 15, 16, 17}


def recognises(source: Source) -> bool:
    return source.head.lstrip().startswith(b"{")


def status_of(code: int, has_values: bool) -> Status:
    if code in _VERDICTS:
        return _VERDICTS[code]
    if has_values:
        return "optimal" if code == _OPTIMAL else "feasible"
    return "limit" if code in _LIMITS else "unknown"


def read(source: Source) -> Stated:
    try:
        return _stated(json.loads(source.data))
    except json.JSONDecodeError as error:
        place = Place(source.file, error.lineno, error.colno)
        message = f"the JSON is cut short or damaged: {error.msg}"
        raise MpsgenError(message, place, FETCH_AGAIN) from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        raise MpsgenError(
            "this JSON is not a Gurobi solution: it needs SolutionInfo, and VarName and X in Vars",
            Place(source.file),
            "give the solver's own file, or the one that `mpsgen solve -o` writes",
        ) from None


def _stated(document: Any) -> Stated:
    info = document["SolutionInfo"]
    has_values = "Vars" in document or ("ObjVal" in info and int(info.get("SolCount", 1)) > 0)
    code = int(info["Status"])
    status = status_of(code, has_values)
    if status not in ("optimal", "feasible"):
        return without_plan("gurobi", status, UNDECIDED if code == _UNDECIDED else b"")
    columns, rows = document.get("Vars", []), document.get("Constrs", [])
    priced = bool(columns) and "RC" in columns[0]
    return Stated(
        "gurobi",
        status,
        float(info["ObjVal"]) if "ObjVal" in info else None,
        _entries(columns, "VarName", "X"),
        duals=_entries(rows, "ConstrName", "Pi") if rows and "Pi" in rows[0] else None,
        reduced_costs=_entries(columns, "VarName", "RC") if priced else None,
        bound=float(info["ObjBound"]) if "ObjBound" in info else None,
        sparse_from=0,
    )


def _entries(items: list[Any], name: str, number: str) -> Entries:
    numbers = np.array([float(item[number]) for item in items])
    if not np.isfinite(numbers).all():
        raise ValueError(number)
    return Entries(np.array([item[name].encode() for item in items], "S"), numbers)
