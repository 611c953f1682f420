"""The items of a `display` statement, in glpsol's words."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation import domains, sets
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import OnDemandValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.mathprog.statements import Whole
from mpsgen.mathprog.symbols import Texts, spelt
from mpsgen.mathprog.typed import Kind, Typed
from mpsgen.naming import quoted
from mpsgen.program import expressions as ex


def shown(ev: Evaluator, item: Typed | Whole, frame: Frame) -> Texts:
    """An item's lines for each row."""
    if isinstance(item, Whole):
        return np.full(frame.size, _whole(ev, item), object)
    node, label = item.node, _label(ev, item.node, frame)
    if item.kind is Kind.SET:
        members, empty = _members(ev, item, frame), "set is empty\n"
        if label is None:
            return np.where(members == "", empty, members)
        return np.asarray(label + np.where(members == "", " is empty\n", ":\n" + members))
    if item.kind is Kind.LOGICAL:
        return np.where(ev.truth(node, frame), "true\n", "false\n").astype(object)
    values: Texts = spelt(ev, ev.value(node, frame), quoted) + "\n"
    return values if label is None else np.add(label + " = ", values, out=values)


def _whole(ev: Evaluator, item: Whole) -> str:
    """The entries that were given, or failing any, all those that can be computed."""
    node = item.entry.node
    assert isinstance(node, ex.Reference)
    target, frame = ev.target(node), Frame(0)
    assert isinstance(target, OnDemandValues)
    target.ready(ev)
    if (keys := target.keys).size or "." in node.name:
        frame = Frame(keys.size, dict(zip(target.subscripts, keys.columns, strict=True)))
    elif target.formula is not None or target.default is not None:
        frame = domains.expand(ev, item.domain, Frame())
    if frame.size == 0:
        return f"{node.name.partition('.')[0]} has empty content\n"
    return "".join(shown(ev, item.entry, frame))


def _listed(ev: Evaluator, columns: Sequence[Ints]) -> Texts:
    texts = spelt(ev, columns[0], quoted)
    for column in columns[1:]:
        texts = texts + "," + spelt(ev, column, quoted)
    return texts


def _label(ev: Evaluator, node: ex.Node, frame: Frame) -> Texts | None:
    if not isinstance(node, ex.Reference):
        return None
    if not node.subscripts:
        return np.full(frame.size, node.name, object)
    name, dot, suffix = node.name.partition(".")
    subscripts = _listed(ev, [ev.atoms(subscript, frame) for subscript in node.subscripts])
    labels: Texts = f"{name}[" + subscripts + f"]{dot}{suffix}"
    return labels


def _members(ev: Evaluator, item: Typed, frame: Frame) -> Texts:
    relation, owners = sets.evaluate(ev, item.node, frame, item.dimension)
    lines = _listed(ev, relation.columns[-item.dimension :])
    lines = "   " + (lines if item.dimension == 1 else "(" + lines + ")") + "\n"
    if owners is None:
        return np.full(frame.size, "".join(lines), object)
    by_owner: dict[int, list[str]] = {}
    for owner, line in zip(relation.columns[0].tolist(), lines, strict=True):
        by_owner.setdefault(owner, []).append(line)
    return np.array(["".join(by_owner.get(owner, ())) for owner in owners.tolist()], object)
