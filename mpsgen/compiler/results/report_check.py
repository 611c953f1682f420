"""Look up a report's entries before the solve, as far as the solution has no say in which."""

from copy import copy

import numpy as np

from mpsgen.compiler.evaluation import domains, lookup, running
from mpsgen.compiler.evaluation.evaluator import Evaluator, Solved
from mpsgen.compiler.observing.observer import Lookups
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.run.context import Context
from mpsgen.errors import MpsgenError, collecting_warnings, warn
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.symbols import Let, Objective, OnDemandSet, Row, Variable


def fault_of(context: Context, report: st.ReportStatement) -> MpsgenError | None:
    """What making the report will raise. Here it is a warning, since the model itself is whole."""
    try:
        _look_ahead(context, report)
    except MpsgenError as error:
        place = error.place and error.place._replace(text=None)
        warn(f"a report cannot be made: {error.message}", place)
        return error.with_traceback(None)
    return None


def _look_ahead(context: Context, report: st.ReportStatement) -> None:
    context = copy(context)
    context.lookups = Lookups(context.members)  # the report gives its warnings when it is made
    ev = Evaluator(context, Solved({}, *[np.zeros(0)] * 6))
    with collecting_warnings(), context.building("report", f'"{report.name.text}"'):
        if not _needs_solution(report.domain):
            frame = domains.expand(ev, report.domain, Frame())
            for column in report.columns:
                if column.value.free.issubset(report.domain.names):  # else it needs another column
                    _look_up(ev, column.value, frame)


def _needs_solution(part: object) -> bool:
    targets = (
        node.target
        for node in ex.walk(part)
        if isinstance(node, ex.Reference) and not _is_set(node)
    )
    return any(isinstance(target, Variable | Let | Row | Objective) for target in targets)


def _is_set(node: ex.Reference) -> bool:
    if isinstance(node.target, OnDemandSet):
        return True
    return node.target is not None and len(node.subscripts) < node.target.arity


def _over(ev: Evaluator, node: ex.Aggregate, body: ex.Node, outer: Frame) -> None:
    if shared := running.members(ev, node, outer):
        _look_up(ev, body, shared[0])
        return
    for _, frame in domains.pieces(
        ev, node.domain, outer, body if node.function == "sum" else None
    ):
        _look_up(ev, body, frame)


def _look_up(ev: Evaluator, node: ex.Node, frame: Frame) -> None:
    parts: list[ex.Node] = []
    match node:
        case ex.Range() | ex.SetLiteral() | ex.SetBuilder() | ex.Combination() | ex.Call("columns"):
            pass
        case ex.Reference() if _is_set(node):
            pass
        case _ if frame.size == 0 or not _needs_solution(node):
            ev.value(node, frame)
        case ex.Reference() if not node.is_summed and not _needs_solution(node.subscripts):
            lookup.single(ev, node, frame)
        case ex.Conditional() if not _needs_solution(node.condition):
            for side, rows in ev.branches(node, frame):
                _look_up(ev, side, frame.take(rows))
        case ex.Aggregate(body=ex.Node() as body) if not _needs_solution(node.domain):
            _over(ev, node, body, frame.distinct(node.free)[0])
        case (
            ex.Conditional(condition=part)
            | ex.Logical(operands=[part, *_])
            | ex.Unary(operand=part)
        ):
            parts = [part]
        case ex.Comparison():
            parts = node.operands[:2]
        case ex.Arithmetic(operands=parts) | ex.Call(arguments=parts):
            pass
    for part in parts:
        _look_up(ev, part, frame)
