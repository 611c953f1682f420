"""HiGHS's pretty style: fields at fixed places, any of them blank, and the name last."""

import re

import numpy as np

from solver_bridge.files.contents import Entries, Stated, reason_in, without_plan
from solver_bridge.files.layouts.highs_raw import status_of
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision

_TITLES = rb"\s+Index\s+Status\s+Lower(.*)"


def recognises(source: Source) -> bool:
    return source.has(rb"Columns" + _TITLES)


def read(source: Source) -> Stated:
    columns = source.need(rb"Columns" + _TITLES, "table of columns")
    rows = source.need(rb"Rows" + _TITLES, "table of rows", columns.end())
    ending = source.need(rb"Model status:(.*)", "status", rows.end())
    objective = source.need(rb"Objective value:\s*(\S+)", "objective", ending.end())
    values, reduced_costs = _table(source, columns, rows.start())
    status = status_of(ending[1], values is not None)
    if status not in ("optimal", "feasible"):
        return without_plan("highs", status, ending[1])
    activities, duals = _table(source, rows, ending.start())
    bound = source.find(rb"Objective bound:\s*(\S+)", ending.end())
    return Stated(
        "highs",
        status,
        source.number(objective),
        values,
        activities,
        duals if reduced_costs else None,
        reduced_costs,
        source.number(bound) if bound else None,
        reason=reason_in(ending[1]),
        precision=Precision(digits=6),
    )


def _table(
    source: Source, titles: re.Match[bytes], end: int
) -> tuple[Entries | None, Entries | None]:
    """The Primal and the Dual field, each None where it is blank."""
    kind = rb"\S+ +" if b"Type" in titles[1] else b""
    line = re.compile(rb"^[ \d]{8}\d.{33} (.{12}) (.{12})  %s(\S.*?)[ \t]*$" % kind, re.MULTILINE)
    found = line.findall(source.data, titles.end(), end)
    texts = np.array(found, "S").reshape(-1, 3)
    names = np.ascontiguousarray(texts[:, 2])

    def field(at: int) -> Entries | None:
        if found and not found[0][at].strip():
            return None
        return Entries(names, source.numbers(texts[:, at].tolist(), titles.end()))

    return field(0), field(1)
