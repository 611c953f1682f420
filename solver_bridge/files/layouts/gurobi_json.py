"""Gurobi's JSON, with or without `JSONSolDetail`. Older versions put numbers in quotes."""

import json
from typing import Any

import numpy as np

from mpsgen.errors import MpsgenError, Place
from solver_bridge.files.contents import UNDECIDED, Entries, Stated, reason_in, without_plan
from solver_bridge.files.solution_text import FETCH_AGAIN, Source
from solver_bridge.solution import Status

_VERDICTS: dict[int, Status] = {3: "infeasible", 4: "unknown", 5: "unbounded"}
_OPTIMAL = 2
_WORDS = {4: UNDECIDED, 9: b"time", 11: b"interrupt"}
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
    code = int(info["Status"])
    # A solution of zeros has no Vars. An LP that was stopped has an ObjVal, but no solution.
    solutions = int(info.get("SolCount", code == _OPTIMAL))
    has_values = "Vars" in document or ("ObjVal" in info and solutions > 0)
    status = status_of(code, has_values)
    words = _WORDS.get(code, b"limit" if code in _LIMITS else b"")
    if status not in ("optimal", "feasible"):
        return without_plan("gurobi", status, words)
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
        reason=reason_in(words),
        sparse_from=0,
    )


def _entries(items: list[Any], name: str, number: str) -> Entries:
    numbers = np.array([float(item[number]) for item in items])
    if not np.isfinite(numbers).all():
        raise ValueError(number)
    return Entries(np.array([item[name].encode() for item in items], "S"), numbers)
