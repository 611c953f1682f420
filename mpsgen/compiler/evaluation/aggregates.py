"""`sum`, `prod`, `min`, `max` and `count` of data: a group-by on the enclosing frame's rows."""

from itertools import groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import domains, running, sets, text_order
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import sums_by
from mpsgen.compiler.relational.members import BLANK, has_text, is_text
from mpsgen.compiler.relational.runs import Runs
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

Owners = Ints | Runs
"""For each value the row that it counts for, or runs in which it may count for many."""
_REDUCTIONS: dict[str, tuple[np.ufunc, float]] = {
    "sum": (np.add, 0.0),
    "prod": (np.multiply, 1.0),
    "min": (np.minimum, np.inf),
    "max": (np.maximum, -np.inf),
}
_OF_PARTS = {"count": "sum", "any": "max", "all": "min"}
"""How the results for parts of one domain are put together."""


def over_domain(ev: "Evaluator", node: ex.Aggregate, outer: Frame) -> NDArray[Any]:
    frame, places = outer.distinct(node.free)
    if shared := running.members(ev, node, frame):
        result = _of_members(ev, node, *shared, frame)
    else:
        result = _row_by_row(ev, node, frame)
    return result if places is None else result[places]


def _row_by_row(ev: "Evaluator", node: ex.Aggregate, frame: Frame) -> NDArray[Any]:
    pieces = domains.pieces(ev, node.domain, frame, node.body if node.function == "sum" else None)
    results = []
    for part, group in groupby(pieces, itemgetter(0)):
        parts = []
        for _, inner in group:
            if inner.size:
                parts.append(_of_members(ev, node, inner, inner.rows_in(part), part))
        values = _joined(ev, parts or [_of_members(ev, node, inner, inner.rows_in(part), part)])
        if len(parts) > 1:  # of one row
            function = _OF_PARTS.get(node.function, node.function)
            fold = reduce if function in ("sum", "prod") else _extreme
            values = fold(ev, node, function, values, np.zeros(len(parts), np.int64), part)
        results.append(values)
    return _joined(ev, results)


def _joined(ev: "Evaluator", results: list[NDArray[Any]]) -> NDArray[Any]:
    has_atoms = any(result.dtype == np.int64 for result in results)
    return np.concatenate([ev.as_atoms(result) if has_atoms else result for result in results])


def _of_members(
    ev: "Evaluator", node: ex.Aggregate, inner: Frame, owners: Owners, frame: Frame
) -> NDArray[Any]:
    if node.body is None:
        return _counts(owners, frame.size)
    if node.function in ("sum", "prod"):
        return reduce(ev, node, node.function, ev.number(node.body, inner), owners, frame)
    if node.function in ("any", "all"):
        is_any = node.function == "any"
        settling = _folded("sum", (ev.truth(node.body, inner) == is_any) * 1.0, owners, frame.size)
        return np.where((settling > 0) == is_any, 1.0, 0.0)
    values = ev.value(node.body, inner)
    if values.dtype == np.int64 and has_text(values) and not is_text(values).all():
        values = ev.number(node.body, inner)
    return _extreme(ev, node, node.function, values, owners, frame)


def _counts(owners: Owners, size: int) -> Floats:
    counts = owners.counts if isinstance(owners, Runs) else np.bincount(owners, minlength=size)
    return counts.astype(np.float64)


def _folded(function: str, values: Floats, owners: Owners, size: int) -> Floats:
    operation, neutral = _REDUCTIONS[function]
    if isinstance(owners, Runs):
        return owners.fold(operation, neutral, values)
    if function == "sum":
        return sums_by(owners, values, size)
    result = np.full(size, neutral)
    operation.at(result, owners, values)
    return result


def over_set(ev: "Evaluator", node: ex.Call, outer: Frame) -> NDArray[Any]:
    """`count(S)`, `min(S)` and `max(S)`."""
    (collection,) = node.arguments
    if isinstance(collection, ex.SetBuilder) and collection.free:  # which need not be listed
        items, domain = collection.items, collection.domain
        if node.function != "count" or tuple(map(ex.bound_name_of, items)) == domain.names:
            body = None if node.function == "count" else items[0]
            aggregate = ex.Aggregate(node.function, body, domain).at(node)
            aggregate.free = node.free
            return over_domain(ev, aggregate, outer)
    frame, places = outer.distinct(node.free)
    relation, owned = sets.evaluate(ev, collection, frame, sets.arity_of(collection) or 1)
    relation.reached = None  # all of a table counts
    owners = np.zeros(relation.size, np.int64) if owned is None else relation.columns[0]
    result: NDArray[Any]
    if node.function == "count":
        result = _counts(owners, frame.size)
    else:
        atoms = relation.columns[-1]
        if has_text(atoms) and not is_text(atoms).all():
            message = f"{node.function}() cannot order a set of both numbers and text"
            raise node.error(message, "make its members of one kind")
        result = _extreme(ev, node, node.function, atoms, owners, frame)
    return result if places is None else result[places]


def reduce(
    ev: "Evaluator", node: ex.Node, function: str, values: Floats, owners: Owners, frame: Frame
) -> Floats:
    result = _folded(function, values, owners, frame.size)
    if function in ("sum", "prod") and ev.solved is None and not np.isfinite(result).all():
        from_finite = _folded("sum", np.isinf(values) * 1.0, owners, frame.size) == 0
        bad = np.isnan(result) | (np.isinf(result) & from_finite)
        if bad.any():
            message = f"{node.quoted} is not a number (NaN), or overflows"
            raise ev.context.fault(node, message, node.hint("infinite term"), frame, bad)
    return result


def _extreme(
    ev: "Evaluator",
    node: ex.Node,
    function: str,
    values: NDArray[Any],
    owners: Owners,
    frame: Frame,
) -> NDArray[Any]:
    empty = _counts(owners, frame.size) == 0
    if empty.any() and ev.solved is None:
        hint = node.hint("extreme of nothing")
        raise ev.context.fault(
            node,
            f"{function}() has no value, because its domain is empty",
            hint,
            frame,
            empty,
        )
    if values.dtype != np.int64 or not has_text(values):
        result = reduce(ev, node, function, ev.as_numbers(values), owners, frame)
        result[empty] = np.nan
        return result
    ranks = np.unique(text_order.comparable(ev, node, values), return_inverse=True)[1]
    best = reduce(ev, node, function, ranks.astype(np.float64), owners, frame)
    atom_of_rank = np.empty(len(ranks), np.int64)
    atom_of_rank[ranks] = values
    return np.where(empty, BLANK, atom_of_rank[np.where(empty, 0, best).astype(np.int64)])
