"""Operators and functions on numbers. None of them lets a NaN or an overflow pass unnoticed."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation import text_order
from mpsgen.compiler.relational.frame import Frame
from mpsgen.errors import MpsgenError, warn
from mpsgen.program import expressions as ex
from mpsgen.program.functions import FUNCTIONS

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_OPERATORS: dict[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "%": np.mod,
    "^": np.power,
}


def chain(ev: "Evaluator", node: ex.Arithmetic, frame: Frame) -> Floats:
    result = ev.number(node.operands[0], frame, node)
    for operator, operand in zip(node.operators, node.operands[1:], strict=True):
        result = operate(ev, operand, frame, result, operator, ev.number(operand, frame))
    return result


def operate(
    ev: "Evaluator", node: ex.Node, frame: Frame, left: Floats, operator: str, right: Floats
) -> Floats:
    """`left operator right`. An error points at `node`, the right operand."""
    result: Floats = _OPERATORS[operator](left, right)
    if np.isfinite(result).all():
        return result
    by_zero = (left == 0) & (right < 0) if operator == "^" else (right == 0) & (operator in "/%")
    if by_zero.any():
        cause = ": 0 to a negative power" if operator == "^" else f": {node.quoted} is 0"
        message = "division by zero" + ("" if isinstance(node, ex.Literal) else cause)
        _refuse(ev, node, frame, result, by_zero, message)
    spelt = "({:g}) ^ {:g}" if operator == "^" else f"{{:g}} {operator} {{:g}}"
    return _checked(ev, node, frame, result, [left, right], spelt, by_zero)


def call(ev: "Evaluator", node: ex.Call, frame: Frame) -> Floats | Ints:
    try:
        arguments = [ev.number(argument, frame) for argument in node.arguments]
    except MpsgenError:
        if node.function not in ("min", "max"):
            raise
        atoms = np.concatenate([ev.atoms(argument, frame) for argument in node.arguments])
        if not ev.members.timestamps(atoms).kinds.all():
            raise
        times = text_order.comparable(ev, node, atoms).reshape(-1, frame.size)
        best = times.argmin(axis=0) if node.function == "min" else times.argmax(axis=0)
        return np.asarray(atoms[best * frame.size + np.arange(frame.size)])
    function = FUNCTIONS[node.function].on_arrays
    assert function is not None
    result = function(*arguments)
    if np.isfinite(result).all():
        return result
    spelt = f"{node.function}({', '.join(['{:g}'] * len(arguments))})"
    return _checked(ev, node, frame, result, arguments, spelt, np.zeros(frame.size, np.bool_))


def _checked(
    ev: "Evaluator",
    node: ex.Node,
    frame: Frame,
    result: Floats,
    operands: list[Floats],
    spelt: str,
    known: Bools,
) -> Floats:
    """Infinity and empty cells may flow through an operation, but must not arise in it."""
    from_finite = np.logical_and.reduce(np.isfinite(operands))
    from_blank = np.logical_or.reduce(np.isnan(operands))
    bad = ~known & ((np.isnan(result) & ~from_blank) | (np.isinf(result) & from_finite))
    if bad.any():
        row = bad.argmax()
        problem = "is not a number (NaN)" if np.isnan(result[row]) else "is not a finite number"
        operation = spelt.format(*(operand[row] for operand in operands))
        _refuse(ev, node, frame, result, bad, f"{operation} {problem}")
    return result


def _refuse(
    ev: "Evaluator", node: ex.Node, frame: Frame, result: Floats, bad: Bools, message: str
) -> None:
    error = ev.context.fault(node, message, node.hint("guard"), frame, bad)
    if ev.solved is None:
        raise error
    # A share of nothing is no reason to withhold the report of a long solve.
    warn(error.message, error.place, node.hint("guard in a report"))
    result[bad] = np.nan
