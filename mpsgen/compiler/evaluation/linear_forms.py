"""Expressions that hold variables, evaluated to a `Linear` for every row of a frame."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import aggregates, domains, lookup, nonlinear
from mpsgen.compiler.evaluation.arithmetic import operate
from mpsgen.compiler.evaluation.on_demand import OnDemandVariableValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.linear import Linear, PackedLinear, Terms, is_uniform, uniform
from mpsgen.compiler.run.values import LetValues, VariableValues
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


def linear(ev: "Evaluator", node: ex.Node, frame: Frame) -> Linear:
    if not node.linear or frame.size == 0:
        return Linear(ev.number(node, frame))
    match node:
        case ex.Reference():
            return reference(ev, node, frame)
        case ex.Unary():
            operand = linear(ev, node.operand, frame)
            return operand.negated() if node.operator == "-" else operand
        case ex.Arithmetic(operators=["+" | "-", *_]):
            return _sum(ev, node, frame)
        case ex.Arithmetic(operators=["^"]):
            return nonlinear.product(ev, node, node.operands[:1], frame)
        case ex.Arithmetic():
            return _product(ev, node, frame)
        case ex.Call() | ex.Piecewise() | ex.Aggregate(function="min" | "max"):
            return nonlinear.call(ev, node, frame)
        case ex.Conditional():
            constant, blocks = np.empty(frame.size), []
            for side, rows in ev.branches(node, frame):
                part = linear(ev, side, frame.take(rows))
                constant[rows] = part.constant
                blocks += part.blocks_under(rows)
            return Linear(constant, blocks)
    assert isinstance(node, ex.Aggregate) and node.body is not None
    distinct, places = frame.distinct(node.free)
    inner = domains.expand(ev, node.domain, distinct, node.body)
    total = _summed(ev, node, linear(ev, node.body, inner), inner.rows_in(distinct), distinct)
    return total if places is None else _copied(ev, node, PackedLinear(total), places)


def _summed(ev: "Evaluator", node: ex.Node, parts: Linear, owners: Ints, frame: Frame) -> Linear:
    constant = uniform(0, frame.size)
    if not is_uniform(parts.constant, 0):
        constant = aggregates.reduce(ev, node, "sum", parts.constant, owners, frame)
    return Linear(constant, parts.blocks_under(owners))


def _copied(ev: "Evaluator", node: ex.Node, packed: PackedLinear, chosen: Ints) -> Linear:
    ev.context.require_room(node, int(packed.counts[chosen].sum()), "expression")
    return packed.take(chosen)


def _sum(ev: "Evaluator", node: ex.Arithmetic, frame: Frame) -> Linear:
    constant = uniform(0, frame.size)
    blocks: list[Terms] = []
    for operator, operand in zip(["+", *node.operators], node.operands, strict=True):
        term = linear(ev, operand, frame)
        if not is_uniform(term.constant, 0):
            constant = operate(ev, operand, frame, constant, operator, term.constant)
        blocks += term.negated().blocks if operator == "-" else term.blocks
    return Linear(constant, blocks)


def _product(ev: "Evaluator", node: ex.Arithmetic, frame: Frame) -> Linear:
    """The checker has made sure that one operand or two hold variables, and no divisor does."""
    varying, first = [operand for operand in node.operands if operand.linear], node.operands[0]
    factor = uniform(1, frame.size) if first.linear else ev.number(first, frame)
    for operator, operand in zip(node.operators, node.operands[1:], strict=True):
        if not operand.linear:
            factor = operate(ev, operand, frame, factor, operator, ev.number(operand, frame))
    if not np.isfinite(factor).all():
        message = f"the coefficient of {varying[0].quoted} is infinite"
        hint = node.hint("infinite coefficient")
        raise ev.context.fault(node, message, hint, frame, ~np.isfinite(factor))
    if len(varying) == 1:
        constant, blocks = _where_wanted(ev, varying[0], frame, factor)
    else:
        constant, blocks = nonlinear.product(ev, node, varying, frame)
    if not is_uniform(constant, 0):
        constant = operate(ev, node, frame, constant, "*", factor)
    scaled = [
        Terms(rows, variables, factor[rows] if is_uniform(values, 1) else values * factor[rows])
        for rows, variables, values in blocks
    ]
    return Linear(constant, scaled)


def _where_wanted(ev: "Evaluator", node: ex.Node, frame: Frame, factor: Floats) -> Linear:
    """An expression that is about to be multiplied by a factor, and left out where that is 0."""
    if node.curved or factor.all():
        return linear(ev, node, frame)
    rows = np.flatnonzero(factor)
    return _summed(ev, node, linear(ev, node, frame.take(rows)), rows, frame)


def reference(ev: "Evaluator", node: ex.Reference, frame: Frame) -> Linear:
    target = ev.target(node)
    assert isinstance(target, VariableValues | LetValues)
    constant = uniform(0, frame.size)
    if isinstance(target, OnDemandVariableValues):
        numbers = target.numbered(ev, node, ev.asked(node.subscripts, frame))
        return Linear(constant, [Terms(np.arange(frame.size), numbers, uniform(1, frame.size))])
    if node.is_summed:
        rows, entries = lookup.summed(ev, node, frame)
    else:
        rows, entries = np.arange(frame.size), lookup.single(ev, node, frame)
        if entries.min() < 0:
            constant = np.zeros(frame.size)
            constant[entries == lookup.DEFAULT] = target.default
            constant[entries == lookup.EMPTY] = np.nan
            rows, entries = rows[entries >= 0], entries[entries >= 0]
    if isinstance(target, LetValues):
        found = _summed(ev, node, let_entries(ev, node, target, entries), rows, frame)
        return found if is_uniform(constant, 0) else Linear(constant + found.constant, found.blocks)
    if target.presets is not None:
        values: Floats = target.presets[entries]
        is_column = np.isnan(values)
        constant = constant + np.bincount(
            rows[~is_column], values[~is_column], minlength=frame.size
        )
        rows, entries = rows[is_column], entries[is_column]
    variables = target.numbered_entries(entries)
    return Linear(constant, [Terms(rows, variables, uniform(1, len(rows)))])


def let_entries(ev: "Evaluator", node: ex.Reference, let: LetValues, entries: Ints) -> Linear:
    if let.recurrence is not None:
        return let.recurrence(ev, node, entries)
    if let.expressions is not None:
        return _copied(ev, node, let.expressions, entries)
    firsts, places = KeyIndex([entries], len(entries)).distinct()
    return _copied(ev, node, substitute(ev, let, entries[firsts]), places)


def substitute(ev: "Evaluator", let: LetValues, entries: Ints) -> PackedLinear:
    """Evaluate some entries of a `let`."""
    columns = dict(zip(let.subscripts, let.keys.columns, strict=True))
    frame = Frame(let.keys.size, columns).take(entries)
    with ev.context.building("let", let.name, let.subscripts):
        return PackedLinear(linear(ev, let.symbol.body, frame))
