"""Comparisons, membership, `and` and `or`. As in Python, a settled row is not evaluated further."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation import order, ranges, sets, text_order
from mpsgen.compiler.observing.unlike_kinds import check_equality
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, has_text, is_text
from mpsgen.compiler.relational.rounding import are_alike
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_ORDERINGS: dict[str, Callable[..., Bools]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}


def logical(ev: "Evaluator", node: ex.Logical, frame: Frame) -> Bools:
    settling = node.operators[0] == "or"
    result = np.array(ev.truth(node.operands[0], frame))
    for operand in node.operands[1:]:
        open_rows = np.flatnonzero(result != settling)
        result[open_rows] = ev.truth(operand, frame.take(open_rows))
    return result


def comparison(ev: "Evaluator", node: ex.Comparison, frame: Frame) -> Bools:
    operands, operators = node.operands, node.operators
    result = _compare(ev, operands[0], operators[0], operands[1], frame)
    for link in range(1, len(operators)):
        rows = np.flatnonzero(result)
        left, right = operands[link : link + 2]
        result[rows] = _compare(ev, left, operators[link], right, frame.take(rows))
    return result


def _compare(ev: "Evaluator", left: ex.Node, operator: str, right: ex.Node, frame: Frame) -> Bools:
    one, other = ev.value(left, frame), ev.value(right, frame)
    both_atoms = one.dtype == other.dtype == np.int64
    if operator in ("==", "!="):
        if any(side.dtype == np.int64 and has_text(side) for side in (one, other)):
            check_equality(ev.context, left, ev.as_atoms(one), right, ev.as_atoms(other))
        if not both_atoms:
            one, other = _as_on_paper(left, ev.as_numbers(one), ev.as_numbers(other))
        equal: Bools = (one == other) & (one != BLANK) if both_atoms else one == other
        return equal if operator == "==" else ~equal
    if both_atoms and has_text(one) and has_text(other):
        filled = (one != BLANK) & (other != BLANK)
        if is_text(atoms := np.concatenate([one[filled], other[filled]])).all():
            order.warn_unless_alphabetical(ev, left, right)
            ranks = text_order.comparable(ev, left, atoms)
            filled[filled] = _ORDERINGS[operator](*np.split(ranks, 2))
            return np.asarray(filled)
    has_texts = [side.dtype == np.int64 and has_text(side) for side in (one, other)]
    if any(has_texts) and left.source.language.orders_all:
        atoms = np.concatenate([ev.as_atoms(one), ev.as_atoms(other)])
        keys, texts = ev.members.numbers(atoms), is_text(atoms)
        keys[texts] = ev.members.ranks(atoms[texts])
        keys = np.where(np.tile(np.equal(*np.split(texts, 2)), 2), keys, texts)
        return _ORDERINGS[operator](*np.split(keys, 2))
    numbers = [
        ev.number(side, frame) if is_textual else ev.as_numbers(values)
        for side, values, is_textual in zip((left, right), (one, other), has_texts, strict=True)
    ]
    return _ORDERINGS[operator](*_as_on_paper(left, *numbers))


def _as_on_paper(node: ex.Node, one: Floats, other: Floats) -> tuple[Floats, Floats]:
    if node.source.language.forgives_rounding:
        other = np.where(are_alike(one, other), one, other)
    return one, other


def membership(ev: "Evaluator", node: ex.Membership, frame: Frame) -> Bools:
    if ranges.is_counted(node.collection, ev):
        atoms = ev.atoms(node.items[0], frame)
        start, end = node.collection.first, node.collection.last
        if has_text(atoms) and ev.members.timestamps(ev.atoms(start, frame)).kind:
            found = _compare(ev, start, "<=", node.items[0], frame)
            found = found & _compare(ev, node.items[0], "<=", end, frame)
        else:
            first, last = ranges.range_ends(ev, node.collection, frame)
            found = (first <= atoms) & (atoms <= last)
    else:
        found = place(ev, node, frame) >= 0
    return ~found if node.negated else found


def place(ev: "Evaluator", node: ex.Membership, frame: Frame) -> Ints:
    """Numbers that put members in their set's order. Outside a range, -1 is no member."""
    if ranges.is_counted(node.collection, ev):
        return ev.atoms(node.items[0], frame)
    if isinstance(node.collection, ex.SetBuilder) and node.collection.place_of:
        return np.asarray(node.collection.place_of(ev, node.items[0], frame))
    queries = ev.asked(node.items, frame)
    relation, owners = sets.searchable(ev, node.collection, frame, len(queries))
    if owners is None:
        ev.context.lookups.note_keys(relation, range(len(queries)), queries)
        if isinstance(node.collection, ex.SetLiteral) and len(queries) == 1:
            listed = relation.columns[0]
            check_equality(ev.context, node.items[0], queries[0], node.collection, listed)
    return relation.find(queries if owners is None else [owners, *queries], frame.size)
