"""`sum`, `prod`, `min`, `max` and `count` of data: a group-by on the enclosing frame's rows."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import domains, sets, text_order
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import sums_by
from mpsgen.compiler.relational.members import BLANK, has_text, is_text
from mpsgen.compiler.syntax import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_REDUCTIONS: dict[str, tuple[np.ufunc, float]] = {
    "prod": (np.multiply, 1.0),
    "min": (np.minimum, np.inf),
    "max": (np.maximum, -np.inf),
}


def over_domain(ev: "Evaluator", node: ex.Aggregate, outer: Frame) -> NDArray[Any]:
    frame, places = outer.distinct(node.free)
    inner = domains.expand(ev, node.domain, frame, node.body if node.function == "sum" else None)
    owners = inner.rows_in(frame)
    result: NDArray[Any]
    if node.body is None:
        result = np.bincount(owners, minlength=frame.size).astype(np.float64)
    elif node.function in ("sum", "prod"):
        result = reduce(ev, node, node.function, ev.number(node.body, inner), owners, frame)
    else:
        values = ev.value(node.body, inner)
        if values.dtype == np.int64 and has_text(values) and not is_text(values).all():
            values = ev.number(node.body, inner)
        result = _extreme(ev, node, node.function, values, owners, frame)
    return result if places is None else result[places]


def over_set(ev: "Evaluator", node: ex.Call, outer: Frame) -> NDArray[Any]:
    """`count(S)`, `min(S)` and `max(S)`."""
    (collection,) = node.arguments
    frame, places = outer.distinct(node.free)
    relation, owned = sets.evaluate(ev, collection, frame, sets.arity_of(collection) or 1)
    relation.reached = None  # all of a table counts
    owners = np.zeros(relation.size, np.int64) if owned is None else relation.columns[0]
    result: NDArray[Any]
    if node.function == "count":
        result = np.bincount(owners, minlength=frame.size).astype(np.float64)
    else:
        atoms = relation.columns[-1]
        if has_text(atoms) and not is_text(atoms).all():
            message = f"{node.function}() cannot order a set of both numbers and text"
            raise node.error(message, "make its members of one kind")
        result = _extreme(ev, node, node.function, atoms, owners, frame)
    return result if places is None else result[places]


def reduce(
    ev: "Evaluator", node: ex.Node, function: str, values: Floats, owners: Ints, frame: Frame
) -> Floats:
    if function == "sum":
        result = sums_by(owners, values, frame.size)
    else:
        operation, neutral = _REDUCTIONS[function]
        result = np.full(frame.size, neutral)
        operation.at(result, owners, values)
    if function in ("sum", "prod") and ev.solved is None and not np.isfinite(result).all():
        from_finite = np.bincount(owners[np.isinf(values)], minlength=frame.size) == 0
        bad = np.isnan(result) | (np.isinf(result) & from_finite)
        if bad.any():
            message = f"{node.quoted} is not a number (NaN), or overflows"
            raise ev.context.fault(node, message, node.hint("infinite term"), frame, bad)
    return result


def _extreme(
    ev: "Evaluator", node: ex.Node, function: str, values: NDArray[Any], owners: Ints, frame: Frame
) -> NDArray[Any]:
    empty = np.bincount(owners, minlength=frame.size) == 0
    if empty.any() and ev.solved is None:
        hint = node.hint("extreme of nothing")
        raise ev.context.fault(node, f"{function}() of nothing has no value", hint, frame, empty)
    if values.dtype != np.int64 or not has_text(values):
        result = reduce(ev, node, function, ev.as_numbers(values), owners, frame)
        result[empty] = np.nan
        return result
    ranks = np.unique(text_order.comparable(ev, node, values), return_inverse=True)[1]
    best = reduce(ev, node, function, ranks.astype(np.float64), owners, frame)
    atom_of_rank = np.empty(len(ranks), np.int64)
    atom_of_rank[ranks] = values
    return np.where(empty, BLANK, atom_of_rank[np.where(empty, 0, best).astype(np.int64)])
