"""Sparse data as joins: where an entry at its default makes a condition false or a term zero.

`a[i, j] != 0`, `limit[i] != -1` with the default -1, and `a[i, j] * x[j]` in a sum all come to
nothing except at keys that are stored, so the planner may join on those. Such a join only
narrows a domain. The condition or the term is still evaluated on what remains.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpsgen.compiler.evaluation import declared_domains, steps
from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues, SymbolValues
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


class Use(NamedTuple):
    reference: ex.Reference
    inner: tuple[ex.Domain, ...] = ()
    """The domains of the sums that it stands in."""


Support = tuple[Use, ...]
"""A member counts only if at least one of these names a stored entry."""


def of_condition(ev: "Evaluator", node: Node) -> Iterator[Support]:
    match node:
        case ex.Logical(operators=["and", *_]):
            for operand in node.operands:
                yield from of_condition(ev, operand)
        case ex.Logical():
            yield from _any_of([of_condition(ev, operand) for operand in node.operands])
        case ex.Comparison(operands=[left, right]) if not (left.free and right.free):
            side = left if left.free else right
            if (default := _default(ev, side)) is not None:
                if not _holds(ev, node, side, default):
                    assert isinstance(side, ex.Reference)
                    yield (Use(side),)
            elif (supports := list(of_term(ev, side))) and not _holds(ev, node, side, 0.0):
                yield from supports
        case ex.Comparison(operands=[_, _, _, *_]):
            for link in ex.conjuncts(node):
                yield from of_condition(ev, link)
        case ex.Comparison():
            pass
        case _:
            yield from of_term(ev, node)


def of_term(ev: "Evaluator", node: Node) -> Iterator[Support]:
    match node:
        case ex.Reference() if _default(ev, node) == 0:
            yield (Use(node),)
        case ex.Arithmetic(operators=["+" | "-", *_]):
            yield from _any_of([of_term(ev, operand) for operand in node.operands])
        case ex.Arithmetic() if set(node.operators) <= {"*", "/"}:
            for operator, operand in zip(["*", *node.operators], node.operands, strict=True):
                yield from of_term(ev, operand) if operator == "*" else ()
        case ex.Unary(operator="+" | "-", operand=part) | ex.Call("abs" | "exists", [part]):
            yield from of_term(ev, part)
        case ex.Comparison() | ex.Logical():
            yield from of_condition(ev, node)
        case ex.Conditional(otherwise=ex.Literal(value=0)):
            yield from of_condition(ev, node.condition)
            yield from of_term(ev, node.chosen)
        case ex.Aggregate(function="sum" | "count"):
            for support in of_domain(ev, node.domain, node.body):
                yield tuple(Use(use.reference, (node.domain, *use.inner)) for use in support)


def of_domain(ev: "Evaluator", domain: ex.Domain, term: Node | None) -> Iterator[Support]:
    if domain.condition is not None:
        yield from of_condition(ev, domain.condition)
    if term is not None and not term.curved:
        yield from of_term(ev, term)


def _any_of(alternatives: Sequence[Iterator[Support]]) -> Iterator[Support]:
    uses: list[Use] = []
    for supports in alternatives:
        widest = max(supports, key=lambda s: min(len(u.reference.free) for u in s), default=None)
        if widest is None:
            return
        uses += widest
    yield tuple(uses)


def _default(ev: "Evaluator", node: Node) -> float | str | None:
    if not isinstance(node, ex.Reference) or node.target is None or not node.free:
        return None
    if ev.solved is not None and any(s.free and not ex.bound_name_of(s) for s in node.subscripts):
        return None  # a computed subscript may be an empty cell
    with suppress(MpsgenError):
        return ev.target(node).constant_default(ev)
    return None


def _holds(ev: "Evaluator", node: ex.Comparison, side: Node, value: float | str) -> bool:
    operands = [ex.Literal(value).at(side) if each is side else each for each in node.operands]
    with suppress(MpsgenError):
        return bool(ev.truth(ex.Comparison(operands, node.operators).at(node), Frame())[0])
    return True


def step(ev: "Evaluator", support: Support, frame: Frame, unknown: set[str]) -> "steps.Step | None":
    """A join on the subscripts that can be evaluated or bound now, and that all uses share."""
    usable: list[dict[object, int]] = []
    for reference, inner in support:
        hidden = {name for domain in inner for name in domain.names}
        if not hidden.isdisjoint([*frame.names, *unknown]):
            return None
        usable.append(
            {
                ex.structure(item): position
                for position, item in enumerate(reference.subscripts)
                if not isinstance(item, ex.Star | ex.Range)
                and (item.free.issubset(frame.names) or ex.bound_name_of(item) in unknown)
            }
        )
    shared = [item for item in usable[0] if all(item in others for others in usable)]
    if not shared:
        return None
    parts = [
        _stored(ev.target(use.reference), tuple(positions[item] for item in shared))
        for use, positions in zip(support, usable, strict=True)
    ]
    first = support[0].reference
    items = [first.subscripts[usable[0][item]] for item in shared]
    node = ex.Membership(items, ex.SetLiteral([]).at(first), False).at(first)
    keys = parts[0] if len(parts) == 1 else Relation.concatenated(parts).distinct()
    return steps.Step(node, items, None, keys)


def _stored(target: SymbolValues, positions: tuple[int, ...]) -> Relation:
    """Some columns of the keys, without those whose value only repeats the default."""
    keys, key = target.keys, (target, positions)
    if key not in keys.projections:
        part = Relation([keys.columns[position] for position in positions])
        if isinstance(target, ParameterValues) and not isinstance(target.default, str):
            part = part.take(np.flatnonzero(target.numbers != target.default))
        keys.projections[key] = part if len(positions) == keys.arity else part.distinct()
    return keys.projections[key]


def may_join(ev: "Evaluator", support: Support, domain: ex.Domain, outer: Frame) -> bool:
    """Whether the keys that a join passes over would all have quietly taken their default.

    They are never looked up, so this also does the bookkeeping that finds slips in them.
    """
    for reference, inner in support:
        target = ev.target(reference)
        reach = _Reach(ev, [domain, *inner], outer)
        if isinstance(target, OnDemandParameterValues):
            if target.symbol.validate and target.symbol.validates_by_key:
                return False
            if declared_domains.unproved(ev, target, reference, reach.roughly) and (
                declared_domains.unproved(ev, target, reference, reach.exactly)
            ):
                return False
            continue
        for position, item in enumerate(reference.subscripts):
            is_plain = not isinstance(item, ex.Star | ex.Range)
            if is_plain and ev.context.lookups.watches(target.keys, position):
                with suppress(MpsgenError):
                    asked = ev.atoms(item, reach.roughly(item.free))
                    ev.context.lookups.note_asked(target.keys, position, asked)
    return True


def note_outcome(ev: "Evaluator", support: Support, matched: bool) -> None:
    """A reference that matches nothing earns a warning, whether it is looked up or joined on."""
    for reference, _ in support:
        target = ev.target(reference)
        if isinstance(target, OnDemandParameterValues) or matched:
            continue
        if _stored(target, tuple(range(target.arity))).size == target.keys.size:
            ev.context.lookups.note_match(reference, False)


class _Reach:
    """The values that a few of a domain's names take, without expanding the rest of it."""

    def __init__(self, ev: "Evaluator", nested: Sequence[ex.Domain], outer: Frame) -> None:
        self._ev, self._nested, self._outer = ev, nested, outer

    def roughly(self, names: frozenset[str]) -> Frame:
        return self._expanded(names, exact=False)

    def exactly(self, names: frozenset[str]) -> Frame:
        """With the conditions on those names applied."""
        return self._expanded(names, exact=True)

    def _expanded(self, names: frozenset[str], exact: bool) -> Frame:
        needed: list[ex.Membership] = []
        for binding in reversed([b for domain in self._nested for b in domain.bindings]):
            bound = set(map(ex.bound_name_of, binding.items)).difference(self._outer.names)
            if bound & names:
                needed.insert(0, binding)
                names |= binding.free
        known = names.intersection(self._outer.names)
        frame = self._outer if exact else self._outer.smallest_with(known)
        conditions = [
            condition
            for domain in (self._nested if exact else ())
            for condition in ex.conjuncts(domain.condition)
            if condition.free <= names and not any(of_condition(self._ev, condition))
        ]
        both = ex.Logical(conditions, ["and"] * len(conditions)) if conditions else None
        part = ex.Domain(needed, both, tuple(names - known)).at(self._nested[0])
        return self._ev.expand(part, frame.distinct(known)[0])
