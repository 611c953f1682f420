"""Set expressions. One that depends on bound names is one relation, led by a column of owners."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.groups import stable_order
from mpsgen.compiler.evaluation import ranges
from mpsgen.compiler.evaluation.on_demand import OnDemandSetValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import VariableValues
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


def evaluate(
    ev: "Evaluator", node: ex.Node, frame: Frame, arity: int
) -> tuple[Relation, Ints | None]:
    """The set, and None; or, if it differs by row, the owned relation and each row's owner."""
    if not node.free:
        return closed(ev, node, arity), None
    distinct, places = frame.distinct(node.free)
    owners = np.arange(frame.size) if places is None else places.astype(np.int64)
    return _owned(ev, node, distinct, arity), owners


def searchable(
    ev: "Evaluator", node: ex.Node, frame: Frame, arity: int
) -> tuple[Relation, Ints | None]:
    """As `evaluate`, but the relation may hold other owners too, so that its indexes last."""
    match node:
        case ex.Reference(target=sym.OnDemandSet() as symbol) if node.free:
            array = ev.values_of(symbol, OnDemandSetValues)
            numbers = _numbered(ev, node, array, frame)
            if 50 * frame.size > len(array.member_columns[0]):
                return array.all_members(), numbers
    return evaluate(ev, node, frame, arity)


def _numbered(ev: "Evaluator", node: ex.Reference, array: OnDemandSetValues, frame: Frame) -> Ints:
    asked = ev.asked(node.subscripts, frame)
    return array.numbered(ev, node, asked, partial(_owned, ev, arity=array.symbol.dimen))


def closed(ev: "Evaluator", node: ex.Node, arity: int) -> Relation:
    """A set that depends on no bound name. `arity` is the shape to give `{}`."""
    match node:
        case ex.Reference(target=sym.OnDemandSet() as symbol):
            array = ev.values_of(symbol, OnDemandSetValues)
            members = array.whole or array.members_of(int(_numbered(ev, node, array, Frame())[0]))
            ev.context.require_room(node, members.size)
            array.whole = None if array.arity else members
            return members
        case ex.Reference(target=sym.Symbol() as symbol):
            return ev.target(node).members if symbol.arity else Relation.empty(arity)
        case ex.Call(arguments=[ex.Reference(target=sym.Variable() as variable)]):
            return ev.values_of(variable, VariableValues).columns()
    owned = _owned(ev, node, Frame(), arity)
    return Relation(owned.columns[1:], owned.size)


def arity_of(node: ex.Node) -> int:
    """The number of parts in each member of a checked set; 0 for `{}`."""
    match node:
        case ex.Reference(target=sym.OnDemandSet() as array):
            return array.dimen
        case ex.Reference(target=target) if target is not None:
            return target.arity
        case ex.Call():
            return arity_of(node.arguments[0])
        case ex.SetBuilder():
            return len(node.items)
        case ex.SetLiteral():
            return len(ex.items_of(node.members[0])) if node.members else 0
        case ex.Combination():
            return max(map(arity_of, node.operands))
        case ex.Conditional():
            return arity_of(node.chosen)
    return 1


def _owned(ev: "Evaluator", node: ex.Node, frame: Frame, arity: int) -> Relation:
    """Row by row, the set's members in order."""
    match node:
        case ex.Reference(target=sym.OnDemandSet() as symbol) if (
            array := ev.values_of(symbol, OnDemandSetValues)
        ).whole is None:
            places = array.places(_numbered(ev, node, array, frame))
            ev.context.require_room(node, places.total)
            rows, members = places.pairs()
            return Relation([rows, *(column[members] for column in array.member_columns)])
        case ex.Range(step=ex.Node()):
            return ranges.stepped(ev, node, frame)
        case ex.Range() if not ranges.is_counted(node, ev):
            return ranges.members(ev, node, frame)
        case ex.Range():
            first, last = ranges.range_ends(ev, node, frame)
            return ranges.range_members(ev, node, first, ranges.range_counts(first, last))
        case ex.SetBuilder():
            inner = ev.expand(node.domain, frame)
            items = [ev.atoms(item, inner) for item in node.items]
            return Relation([inner.rows_in(frame), *items]).distinct()
        case ex.SetLiteral():
            rows = np.arange(frame.size)
            parts = [
                _owned(ev, member, frame, arity)
                if isinstance(member, ex.Range)
                else Relation([rows, *(ev.atoms(item, frame) for item in ex.items_of(member))])
                for member in node.members
            ]
            return _union(ev, node, [Relation.empty(arity + 1), *parts])
        case ex.Combination(operators=["union", *_]):
            return _union(ev, node, [_owned(ev, part, frame, arity) for part in node.operands])
        case ex.Combination(operators=["symdiff"]):
            one, other = (_owned(ev, part, frame, arity) for part in node.operands)
            pairs = [(one, other), (other, one)]
            return _union(ev, node, [a.take(b.find(a.columns, a.size) < 0) for a, b in pairs])
        case ex.Conditional():
            parts = [Relation.empty(arity + 1)]
            for side, rows in ev.branches(node, frame):
                owners, *columns = _owned(ev, side, frame.take(rows), arity).columns
                parts.append(Relation([rows[owners], *columns]))
            return _union(ev, node, parts)
        case ex.Combination():
            result = _owned(ev, node.operands[0], frame, arity)
            for operand in node.operands[1:]:
                if operand.free:
                    found = _owned(ev, operand, frame, arity).find(result.columns, result.size)
                else:
                    found = closed(ev, operand, arity).find(result.columns[1:], result.size)
                result = result.take((found >= 0) == (node.operators[0] == "inter"))
            return result
    same = closed(ev, node, arity)
    same.reached = None  # all of a table goes into the set
    ev.context.require_room(node, frame.size * same.size)
    owners = np.repeat(np.arange(frame.size), same.size)
    return Relation([owners, *(np.tile(column, frame.size) for column in same.columns)])


def _union(ev: "Evaluator", node: ex.Node, parts: list[Relation]) -> Relation:
    ev.context.require_room(node, sum(part.size for part in parts))
    joined = Relation.concatenated(parts)
    return joined.take(stable_order(joined.columns[0])).distinct()
