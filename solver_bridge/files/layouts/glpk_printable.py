"""`glpsol -o`: fields at fixed places, on a line of their own after a long name."""

import re

import numpy as np

from mpsgen.arrays import Names
from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision, Status

_LINE = re.compile(
    rb"^[ \d]{5}\d+ (?:(\S.{12,}?)[ \t]*\n {20}|(.{12}) ).. (.{13})(.{0,28})(?:.(.{13}))?",
    re.MULTILINE,
)
_STATUSES: dict[bytes, Status] = {
    b"OPTIMAL": "optimal",
    b"INTEGER OPTIMAL": "optimal",
    b"FEASIBLE": "feasible",
    b"INTEGER NON-OPTIMAL": "feasible",
    b"INFEASIBLE (FINAL)": "infeasible",
    b"INTEGER EMPTY": "infeasible",
    b"UNBOUNDED": "unbounded",
}


def recognises(source: Source) -> bool:
    return source.has(rb"Problem:") and source.has(rb"Rows:")


def read(source: Source) -> Stated:
    status = _STATUSES.get(source.need(rb"Status:(.*)", "status")[1].strip().upper(), "unknown")
    if status not in ("optimal", "feasible"):
        return without_plan("glpk", status)
    objective = source.need(rb"Objective:.*?(\S+) \((MIN|MAX)imum\)", "objective")
    rows = source.need(rb"No\.\s+Row name(.*)", "table of rows")
    columns = source.need(rb"No\.\s+Column name", "table of columns", rows.end())
    ending = source.need(rb"End of output", '"End of output"', columns.end())
    activities, duals, free_rows = _table(source, rows.end(), columns.start())
    values, reduced_costs, _ = _table(source, columns.end(), ending.start())
    priced = b"marginal" in rows[1].lower()
    return Stated(
        "glpk",
        status,
        source.number(objective),
        values,
        activities,
        duals if priced else None,
        reduced_costs if priced else None,
        maximized=objective[2].upper() == b"MAX",
        free_rows=free_rows,
        precision=Precision(digits=6),
        objective_precision=Precision(digits=10),
    )


def _table(source: Source, start: int, end: int) -> tuple[Entries, Entries, Names]:
    """Levels, marginals, and the names that have no limit."""
    texts = np.strings.strip(np.array(_LINE.findall(source.data, start, end), "S").reshape(-1, 5))
    names, marginals = np.where(texts[:, 0] == b"", texts[:, 1], texts[:, 0]), texts[:, 4]
    marginals[(marginals == b"") | (marginals == b"< eps")] = b"0"
    return (
        Entries(names, source.numbers(texts[:, 2].tolist(), start)),
        Entries(names, source.numbers(marginals.tolist(), start)),
        names[texts[:, 3] == b""],
    )
