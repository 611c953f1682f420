"""CBC's `solu`: the columns, after the rows if `printingOptions` asked for those."""

import re

import numpy as np

from solver_bridge.files.contents import Entries, Stated, reason_in, without_plan
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision, Status

_SUMMARY = (
    rb"((?:Optimal|Infeasible|Integer|Unbounded|Stopped|Status).*?)-\s+objective value\s+(\S+)"
)
_ALL_LISTED_BELOW = 50


def recognises(source: Source) -> bool:
    return source.has(_SUMMARY)


def status_of(words: bytes) -> Status:
    words = words.lower()
    if b"infeasible" in words:
        return "infeasible"
    if words.startswith(b"unbounded"):
        return "unbounded"
    if words.startswith(b"optimal"):
        return "feasible" if b"within gap" in words else "optimal"
    if words.startswith(b"stopped") and b"difficulties" not in words:
        return "limit" if b"no integer solution" in words else "feasible"
    return "unknown"


def read(source: Source) -> Stated:
    summary = source.need(_SUMMARY, "status")
    status = status_of(summary[1])
    marked = b"**" in source.data and re.search(rb"^\s*\*\*", source.data, re.MULTILINE)
    if marked and summary[1].lower().startswith(b"stopped on iter"):
        status = "limit"  # an LP, stopped outside its limits
    if status not in ("optimal", "feasible"):
        return without_plan("cbc", status, summary[1])
    if marked:
        source.blank(rb"^[ \t]*\*\*")
    names, (positions, levels, prices) = source.table(summary.end(), len(source.data), "#n##")
    restarts = np.flatnonzero(np.diff(positions) <= 0)
    rows = int(restarts[0]) + 1 if len(restarts) else 0
    if not np.array_equal(positions[:rows], np.arange(rows)):
        rows = 0
    return Stated(
        "cbc",
        status,
        source.number(summary, 2),
        Entries(names[rows:], levels[rows:]),
        duals=Entries(names[:rows], prices[:rows]) if rows else None,
        reduced_costs=Entries(names[rows:], prices[rows:]),
        reason=reason_in(summary[1]),
        sparse_from=_ALL_LISTED_BELOW,
        open_ended=source.open_ended,
        precision=Precision(digits=8, decimals=8),
        objective_precision=Precision(decimals=8),
    )
