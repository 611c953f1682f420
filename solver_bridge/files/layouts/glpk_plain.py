"""`glpsol -w`: positions for names, in one form each for simplex, interior point and MIP."""

import numpy as np

from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision, Status

_SUMMARY = rb"s\s+(bas|ipt|mip)\s+(\d+)\s+(\d+)\s+([a-z])\s+(?:([a-z])\s+)?(\S+)"
_FORMS = {b"bas": "-#-##", b"ipt": "-###", b"mip": "-##"}


def recognises(source: Source) -> bool:
    return source.has(rb"s\s+(bas|ipt|mip)\s+\d|c Problem:")


def read(source: Source) -> Stated:
    summary = source.need(_SUMMARY, "`s` line")
    ending = source.need(rb"e\s+o\s+f", "`e o f` line", max(summary.end(), len(source.data) - 999))
    status = _status(summary[4].lower(), (summary[5] or b"").lower())
    if status not in ("optimal", "feasible"):
        return without_plan("glpk", status)
    rows, columns = int(summary[2]), int(summary[3])
    form = _FORMS[summary[1].lower()]
    _, (positions, levels, *prices) = source.table(summary.end(), ending.start(), form)
    if len(positions) != rows + columns or not np.array_equal(
        positions, np.append(np.arange(rows), np.arange(columns)) + 1
    ):
        message = f"the lines that follow are not rows 1 to {rows}, then columns 1 to {columns}"
        raise source.error(message, summary.start())
    sense = source.find(rb"c Objective:.*\((MIN|MAX)imum\)", 0, summary.start())
    return Stated(
        "glpk",
        status,
        source.number(summary, 6),
        Entries(None, levels[rows:]),
        Entries(None, levels[:rows]),
        Entries(None, prices[0][:rows]) if prices else None,
        Entries(None, prices[0][rows:]) if prices else None,
        precision=Precision(digits=15),
        maximized=sense[1].upper() == b"MAX" if sense else None,
    )


def _status(primal: bytes, dual: bytes) -> Status:
    """`o` optimal, `f` feasible, `i` not feasible yet, `n` none exists, `u` undefined."""
    if primal == b"o" or primal == dual == b"f":
        return "optimal"
    if primal == b"f":
        return "unbounded" if dual == b"n" else "feasible"
    return "infeasible" if primal == b"n" else "unknown"
