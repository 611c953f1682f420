"""Rows that the model cannot hold as written: those with a switch, or variables in both limits."""

import numpy as np

from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.linear_forms import linear
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import Linear, Terms, uniform
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.calls import Subject
from mpsgen.compiler.run.values import (
    ALWAYS,
    RowValues,
    Switches,
    VariableValues,
    Written,
    spare_name,
)
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym

SIDES = ("lower", "upper")


def of_plain_rows(
    ev: Evaluator, rows: RowValues, blocks: list[Terms], is_two_sided: bool
) -> tuple[RowValues, list[Terms]]:
    """One-sided rows, ready for a switch."""
    terms = Linear(uniform(0, rows.keys.size), blocks)
    if is_two_sided:
        return split(ev, rows, terms, Linear(-rows.lower, blocks), Linear(-rows.upper, blocks))
    rows.written = Written(terms, terms, rows.lower, rows.upper)
    return rows, blocks


def split(
    ev: Evaluator, written: RowValues, middle: Linear, above: Linear, below: Linear
) -> tuple[RowValues, list[Terms]]:
    """Two rows for each written one: `above` is at least zero, and `below` at most."""
    size, subscripts = written.keys.size, written.subscripts
    subscripts += (spare_name("side", subscripts),)
    rows = RowValues(sym.Row(written.name, written.symbol.span, subscripts, (*written.labels, "")))
    columns = [np.repeat(column, 2) for column in written.keys.columns]
    rows.keys = Relation([*columns, np.tile([ev.members.atom(side) for side in SIDES], size)])
    constant, blocks = Linear.interleaved([above, below])
    rows.lower, rows.upper = 0.0 - constant, 0.0 - constant
    rows.lower[1::2], rows.upper[::2] = -np.inf, np.inf
    rows.tolerance = np.repeat(np.broadcast_to(written.tolerance, size), 2)
    middle, both = Linear(uniform(0, size), middle.blocks), Linear(uniform(0, 2 * size), blocks)
    rows.is_split, rows.written = True, Written(middle, both, rows.lower, rows.upper)
    return rows, list(blocks)


def add_switches(ev: Evaluator, switch: ex.Node, frame: Frame, rows: RowValues) -> None:
    """A row whose switch is preset is either an ordinary row or none."""
    node, on = (switch.operand, 0) if isinstance(switch, ex.Unary) else (switch, 1)
    variable = ev.target(node) if isinstance(node, ex.Reference) else None
    assert isinstance(variable, VariableValues)
    constant, blocks = linear(ev, node, frame)
    known, codes = np.rint(constant), np.full(frame.size, ALWAYS)
    is_binary = (np.abs(constant - known) < 1e-6) & ((known == 0) | (known == 1))
    for owners, entries, _ in blocks:
        codes[owners], own = 2 * entries + on, entries - variable.first
        is_binary[owners] = (variable.lower[own] >= 0) & (variable.upper[own] <= 1)
        is_binary[owners] &= np.broadcast_to(variable.integer, len(variable.lower))[own]
    if not (is_binary := is_binary & bool(np.any(variable.integer))).all():
        hint = node.hint("not binary", name=variable.name, line=node.line_of(variable.place))
        raise ev.context.fault(node, f"{node.quoted} is not binary", hint, frame, ~is_binary)
    codes, is_off = (
        np.repeat(a, 1 + rows.is_split) for a in (codes, (codes == ALWAYS) & (known != on))
    )
    rows.lower, rows.upper = (
        np.where(is_off, -np.inf, rows.lower),
        np.where(is_off, np.inf, rows.upper),
    )
    subscripts = rows.subscripts[: len(rows.subscripts) - rows.is_split]
    rows.switches = Switches(node, codes, Subject("row", rows.name, subscripts))
