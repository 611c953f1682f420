"""SCIP's files: the nonzeros in any order, each with its cost, after a status if from the shell."""

from solver_bridge.files.contents import Entries, Stated, reason_in, without_plan
from solver_bridge.files.layouts.highs_raw import status_of
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision

_INFINITY = 1e20


def recognises(source: Source) -> bool:
    return source.has(rb"solution status:|objective value:|no solution available")


def read(source: Source) -> Stated:
    heading = source.find(rb"solution status:(.*)", 0, len(source.head))
    objective = source.find(rb"objective value:\s*(\S+)", 0, len(source.head))
    words = heading[1].strip().lower() if heading else b""
    status = status_of(words, objective is not None)
    if objective is None:
        source.need(rb"no solution available", "objective")
    if objective is None or status not in ("optimal", "feasible"):
        return without_plan("scip", status, words)
    if abs(source.number(objective)) >= _INFINITY:
        return without_plan("scip", "unbounded")
    with_costs = b"(obj:" in source.head  # SCIP reads files without them, so people write such
    names, (values,) = source.table(objective.end(), len(source.data), "n#" + "-" * with_costs)
    return Stated(
        "scip",
        status,
        source.number(objective),
        Entries(names, values),
        reason=reason_in(words),
        sparse_from=0,
        open_ended=source.open_ended and not source.data.rstrip().endswith(b")"),
        precision=Precision(digits=15),
    )
