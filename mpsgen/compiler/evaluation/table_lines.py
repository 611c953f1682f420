"""What a domain does with a table: which lines it selects, and which keys its joins ask for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.evaluation import ranges, sets
from mpsgen.compiler.observing.unlike_kinds import check_equality
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_LONGEST_RANGE = 10_000


@contextmanager
def unnoted(
    ev: "Evaluator", domain: ex.Domain
) -> Iterator[list[tuple[ex.Membership, Relation, Bools]]]:
    """Meanwhile no line of the domain's tables counts as used. Gives those with unused lines."""
    tables = [
        (binding, keys, keys.reached)
        for binding in domain.bindings
        for keys in _relations(ev, binding.collection)
        if keys.reached is not None
    ]
    for _, keys, _ in tables:
        keys.reached = None
    try:
        yield tables
    finally:
        for _, keys, reached in tables:
            keys.reached = reached


def noting(ev: "Evaluator", domain: ex.Domain, outer: Frame, expand: Callable[[], Frame]) -> Frame:
    """Expand a domain. A line that its conditions only look at, and reject, is not used."""
    if not ev.context.lookups.tables.columns:
        return expand()
    with unnoted(ev, domain) as tables:
        frame = expand()
    for left, right in _equalities(domain.condition):
        if left.free != right.free:
            for one, other in [(left, right), (right, left)]:
                _note_join(ev, domain, outer, one, other)
    if frame.size:
        for binding, keys, _ in tables:
            names = [ex.bound_name_of(item) for item in binding.items]
            patterns = [frame.pattern(name) for name in names if name]
            if len(patterns) == len(names) and len({pattern[1:] for pattern in patterns}) == 1:
                keys.find([pattern.atoms for pattern in patterns], len(patterns[0].atoms))
            elif keys.reached is not None:
                keys.find([ev.atoms(item, frame) for item in binding.items], frame.size)
    return frame


def _relations(ev: "Evaluator", collection: ex.Node) -> Iterator[Relation]:
    if isinstance(collection, ex.Combination):
        for operand in collection.operands:
            yield from _relations(ev, operand)
    elif isinstance(collection, ex.Reference) and not collection.subscripts:
        yield ev.target(collection).keys


def _equalities(node: ex.Node | None) -> Iterator[tuple[ex.Node, ex.Node]]:
    if isinstance(node, ex.Logical):
        for operand in node.operands:
            yield from _equalities(operand)
    elif isinstance(node, ex.Comparison) and node.operators == ["=="]:
        yield node.operands[0], node.operands[1]


def _note_join(
    ev: "Evaluator", domain: ex.Domain, outer: Frame, offered: ex.Node, asked: ex.Node
) -> None:
    if not offered.free or not offered.free.issubset(domain.names):
        return
    if (column := _column(ev, domain, offered)) is None:
        return
    if (name := ex.bound_name_of(asked)) and name in outer.names:
        ev.context.lookups.note_asked(*column, outer.pattern(name).atoms)
    elif asked.free and (source := _column(ev, domain, asked)):
        ev.context.lookups.note_asked(*column, Relation.members_at(*source))
    elif name and (listed := _listed(ev, domain, name)) is not None:
        ev.context.lookups.note_asked(*column, listed)
    elif not asked.free and isinstance(asked, ex.Literal | ex.Reference) and outer.size:
        # On a large table this is searched in an index, and never compared line by line.
        value = np.zeros(0, np.int64)
        with suppress(MpsgenError):  # a guard may keep the model from ever meeting it
            value = ev.atoms(asked, Frame())
        check_equality(ev.context, offered, Relation.members_at(*column), asked, value)


def _listed(ev: "Evaluator", domain: ex.Domain, name: str) -> Ints | None:
    """The members of a name that is bound to a list or a short range, written in place."""
    for binding in domain.bindings:
        node = binding.collection
        if [ex.bound_name_of(item) for item in binding.items] == [name] and not node.free:
            with suppress(MpsgenError):  # a guard may keep the model from ever meeting it
                if isinstance(node, ex.SetLiteral) or (
                    isinstance(node, ex.Range)
                    and np.ptp(ranges.range_ends(ev, node, Frame())) < _LONGEST_RANGE
                ):
                    return sets.closed(ev, node, 1).columns[0]
    return None


def _column(ev: "Evaluator", domain: ex.Domain, node: ex.Node) -> tuple[Relation, int] | None:
    """The column that holds all values of a table's parameter, or of a name that is bound here."""
    if isinstance(node, ex.Reference) and isinstance(node.target, sym.Parameter):
        column = ev.target(node)
        assert isinstance(column, ParameterValues)
        values = None if node.is_summed else ev.context.lookups.tables.values(column)
        return None if values is None else (values, 0)
    if name := ex.bound_name_of(node):
        for binding in domain.bindings:
            names = [ex.bound_name_of(item) for item in binding.items]
            if name in names and isinstance(binding.collection, ex.Reference):
                return next(
                    ((keys, names.index(name)) for keys in _relations(ev, binding.collection)), None
                )
    return None
