"""`set`, `param` and `check`."""

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation import domains, recursive_params, sets
from mpsgen.compiler.evaluation.evaluator import Evaluator, Values
from mpsgen.compiler.observing.near_misses import near_miss
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import has_text, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues, SymbolValues
from mpsgen.compiler.statements.heading import expanded
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.symbols import Parameter, Set, Variable

_SHOWN_FAILURES = 5


def evaluate_set(ev: Evaluator, statement: st.SetStatement, declared: SymbolValues) -> None:
    with ev.context.building("set", declared.name):
        declared.keys = sets.closed(ev, statement.members, declared.arity)


def evaluate_param(ev: Evaluator, statement: st.ParamStatement, parameter: ParameterValues) -> None:
    with expanded(ev, "param", parameter, statement.domain) as frame:
        if parameter.symbol.is_recursive:
            recursive_params.evaluate(ev, parameter, statement.value, frame)
        else:
            assign(ev, parameter, ev.value(statement.value, frame))


def assign(ev: Evaluator, parameter: ParameterValues, values: Values) -> None:
    parameter.numbers = ev.as_numbers(values)
    parameter.atoms = values if values.dtype == np.int64 and has_text(values) else None


def check_failure(ev: Evaluator, statement: st.CheckStatement) -> MpsgenError | None:
    condition, names = statement.condition, statement.domain.names
    with ev.context.building("the", statement.name.text, names):
        failing = [
            frame.keys(names).take(np.flatnonzero(~ev.truth(condition, frame)))
            for _, frame in domains.pieces(ev, statement.domain, Frame())
        ]
    if size := sum(keys.size for keys in failing):
        frame = Frame(size, dict(zip(names, Relation.concatenated(failing).columns, strict=True)))
        return failed_check(ev, statement, frame, np.arange(size))
    return None


def failed_check(
    ev: Evaluator, check: st.CheckStatement, frame: Frame, failing: Ints
) -> MpsgenError:
    condition = check.condition
    cases = [_failure(ev, condition, frame.take(row[None])) for row in failing[:_SHOWN_FAILURES]]
    if len(failing) > len(cases):
        cases.append(f"and {len(failing) - len(cases):,} more")
    message = f"the check fails: {check.message or condition.quoted}"
    remedy = _near_member(ev, condition, frame.take(failing[:1]))
    hint = "\n".join([*filter(None, cases[1:]), remedy or "correct the data, or the check"])
    return condition.error(", ".join(filter(None, [message, cases[0]])), hint)


def _near_member(ev: Evaluator, node: ex.Node, frame: Frame) -> str | None:
    """Where `p in PLANTS` fails for this one row, the member that p was probably meant to be."""
    match node:
        case ex.Logical(operators=["and", *_]):
            failed = next(part for part in node.operands if not ev.truth(part, frame)[0])
            return _near_member(ev, failed, frame)
        case ex.Membership(
            collection=ex.Reference(
                target=Set() | Parameter() | Variable(), subscripts=[]
            ) as collection
        ):
            target = ev.target(collection)
            for position, item in enumerate(node.items):
                atom = int(ev.atoms(item, frame)[0])
                if not target.members.holds(position, atom):
                    known = ev.members.members(target.members.members_at(position))
                    return near_miss(ev.members.member(atom), known)
    return None


def _failure(ev: Evaluator, condition: ex.Node, frame: Frame) -> str:
    """The subscripts of one failing row, and the values that were compared."""
    values = {
        node.quoted: shown(ev.members.member(ev.atoms(node, frame)[0]))
        for node in _compared(ev, condition, frame)
        if not isinstance(node, ex.Literal) and ex.bare_name(node) not in frame.names
    }
    listed = ", ".join(f"{text} is {value}" for text, value in values.items())
    return ": ".join(filter(None, [ev.context.whereabouts(frame, 0), listed]))


def _compared(ev: Evaluator, node: ex.Node, frame: Frame) -> list[ex.Node]:
    """The operands that evaluating the condition reached."""
    reached: list[ex.Node] = []
    match node:
        case ex.Logical():
            for operand in node.operands:
                reached += _compared(ev, operand, frame)
                if ev.truth(operand, frame)[0] == (node.operators[0] == "or"):
                    break
        case ex.Comparison():
            for count in range(2, len(node.operands) + 1):
                reached = node.operands[:count]
                so_far = ex.Comparison(reached, node.operators[: count - 1]).at(node)
                if not ev.truth(so_far, frame)[0]:
                    break
        case ex.Unary(operator="not"):
            reached = _compared(ev, node.operand, frame)
        case _:
            reached = node.items if isinstance(node, ex.Membership) else [node]
    return reached
