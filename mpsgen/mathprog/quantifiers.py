"""`exists`, which like glpsol's meets no fault in the members after the first that qualifies."""

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.errors import MpsgenError
from mpsgen.mathprog import typed
from mpsgen.program import expressions as ex
from mpsgen.program.source import Span


def exists(over: ex.Domain, condition: ex.Node, at: Span) -> ex.Node:
    """As a count of the members that qualify, the condition can take part in the domain's joins."""
    both = typed.all_of([*filter(None, [over.condition]), condition], at)
    found = typed.count(typed.domain(over.bindings, both, over.names, over), at)
    return typed.made(ex.Builtin("exists", [found], _evaluate), at, [found])


def _evaluate(ev: Evaluator, node: ex.Builtin, outer: Frame) -> Bools:
    (found,) = node.arguments
    try:
        return ev.truth(found, outer)
    except MpsgenError as fault:
        assert isinstance(found, ex.Aggregate) and found.domain.condition is not None
        over, (frame, places) = found.domain, outer.distinct(node.free)
        try:
            members = domains.expand(ev, typed.domain(over.bindings, None, over.names, over), frame)
        except MpsgenError:
            raise fault from None
        holds = _in_order(ev, found.domain.condition, members, frame)
        return holds if places is None else holds[places]


def _in_order(ev: Evaluator, condition: ex.Node, members: Frame, outer: Frame) -> Bools:
    """Every row's first member, then its second, and so on, in stretches halved at a fault."""
    owners, holds = members.rows_in(outer), np.zeros(outer.size, np.bool_)
    ranks = np.arange(members.size) - np.searchsorted(owners, owners)
    stretches = [np.argsort(ranks, kind="stable")]
    while stretches:
        rows = stretches.pop()
        rows = rows[~holds[owners[rows]]]
        try:
            holds[owners[rows[ev.truth(condition, members.take(rows))]]] = True
        except MpsgenError:
            if len(rows) == 1:
                raise
            stretches += np.array_split(rows, 2)[::-1]
    return holds
