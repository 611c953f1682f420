"""Expand a domain as a query: the members of nested loops, in their order, at the cost of joins.

Bindings are taken smallest result first, conditions serve as join keys or as filters as soon as
they can, and the result is sorted back into the written order. Whatever is tried out of the written
order may meet an error that the loops would not, so such an error only rules that attempt out.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Ints, spans
from mpsgen.compiler.evaluation import steps, stored_keys, table_lines
from mpsgen.compiler.evaluation.bands import NoBandError
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import lexical_order
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

WORTH_PLANNING = 2000
"""A step with fewer results than this is simply taken as written."""
BLOCK = 2**17
"""A step of many times this size is taken in blocks, if it need not be held whole."""
_MOST_BLOCKS_AT_ONCE = 32
_MOST_ALTERNATIVES = 8


class _TooWideError(Exception):
    def __init__(self, size: float) -> None:
        self.size = size


def expand(ev: "Evaluator", domain: ex.Domain, outer: Frame, term: Node | None = None) -> Frame:
    """The domain's members for each row of `outer`, row by row.

    Given the `term` that is to be summed over them, members at which it is 0 may be left out.
    """
    return _expanded(ev, domain, outer, term, divisible=False)


def pieces(
    ev: "Evaluator", domain: ex.Domain, outer: Frame, term: Node | None = None
) -> Iterator[tuple[Frame, Frame]]:
    """`outer` beside its members; if those are very many, for a few of its rows at a time.

    An `outer` of one row may come several times, each with some of its members.
    """
    try:
        inner = _expanded(ev, domain, outer, term, outer.size > 1 or len(domain.bindings) > 1)
    except _TooWideError as wide:
        size = wide.size
    else:
        yield outer, inner
        return
    if outer.size > 1:
        for block in _blocks(outer, size):
            yield from pieces(ev, domain, block, term)
        return
    first, *others = domain.bindings
    names = [name for name in domain.names if name in first.free]
    head = expand(ev, rewritten(domain, [first], [], names), outer)
    names = [name for name in domain.names if name not in names]
    tail = rewritten(domain, others, list(ex.conjuncts(domain.condition)), names)
    for _, inner in pieces(ev, tail, head, term):
        yield outer, inner


def rewritten(
    like: ex.Domain, bindings: list[ex.Membership], conditions: list[Node], names: Sequence[str]
) -> ex.Domain:
    condition = conditions[0] if conditions else None
    if len(conditions) > 1:
        condition = ex.Logical(conditions, ["and"] * (len(conditions) - 1)).at(like)
        condition.free = frozenset().union(*(node.free for node in conditions))
    domain = ex.Domain(bindings, condition, tuple(names)).at(like)
    domain.free = frozenset().union(*(node.free for node in [*bindings, *conditions])) - {*names}
    return domain


def _expanded(
    ev: "Evaluator", domain: ex.Domain, outer: Frame, term: Node | None, divisible: bool
) -> Frame:
    if not domain.bindings:
        return outer
    plan = _Plan(ev, domain, outer, term, divisible)
    return table_lines.noting(ev, domain, outer, plan.finish)


def _blocks(frame: Frame, results: float) -> Iterator[Frame]:
    rows = np.arange(frame.size)
    return (
        frame.take(rows[part])
        for part in spans(len(rows), max(1, int(len(rows) * BLOCK / results)))
    )


def _step(
    node: ex.Membership, unknown: set[str], position: str | None
) -> "tuple[steps.Step, list[Node]]":
    """A step, and a condition for each item that cannot be evaluated before the step is taken.

    `(i, i + 1) in ARCS` becomes `(i, h) in ARCS if h == i + 1`.
    """
    items: list[Node] = []
    conditions = []
    for item in node.items:
        name = ex.bound_name_of(item)
        if name in map(ex.bound_name_of, items) if name else item.free & unknown:
            stand_in = ex.bound_name(f"#item{id(item)}", item)
            conditions.append(ex.comparison_of(stand_in, "==", item))
            item = stand_in
        items.append(item)
    return steps.Step(node, items, position), conditions


class _Plan:
    def __init__(
        self, ev: "Evaluator", domain: ex.Domain, outer: Frame, term: Node | None, divisible: bool
    ) -> None:
        self._ev = ev
        self._divisible = divisible
        self._term = term
        self._domain = domain
        self._outer = self._frame = outer
        self._pending: list[steps.Step] = []
        self._conditions: list[Node] = []
        self._in_order = True
        known = set(outer.names)
        for binding in domain.bindings:
            own = set(domain.names).difference(known).intersection(binding.free)
            known |= own
            step, conditions = _step(binding, own, f"#place{id(binding)}")
            self._pending.append(step)
            self._conditions += conditions
        self._positions = [f"#place{id(binding)}" for binding in domain.bindings]
        self._conditions += ex.conjuncts(domain.condition)

    @cached_property
    def _supports(self) -> "list[stored_keys.Support]":
        """Those that are still to be joined on."""
        return list(stored_keys.of_domain(self._ev, self._domain, self._term))

    def finish(self) -> Frame:
        while True:
            self._filter()
            if self._frame.size == 0:
                nothing = np.zeros(0, np.int64)
                names = [*self._domain.names, *self._positions]
                return self._outer.take(nothing, dict.fromkeys(names, nothing))
            if not self._pending:
                break
            join, conditions = self._choose()
            if join.is_product and join.size >= WORTH_PLANNING:
                if (union := self._split_on_or(join)) is not None:
                    return union
                self._refuse_hopeless_product()
            self._ev.context.require_room(join.step.node, join.size)
            if join.size > _MOST_BLOCKS_AT_ONCE * BLOCK:
                if self._divisible:
                    raise _TooWideError(join.size)
                if self._frame.size > 1 and self._is_filtered(join):
                    self._frame = self._in_blocks(join)
                    break
            self._take(join, conditions)
        if self._in_order or (self._term is not None and self._term.linear):
            return self._frame
        keys = [self._frame.rows_in(self._outer), *(self._frame[n] for n in self._positions)]
        return self._frame.take(lexical_order(keys))

    def _filter(self) -> None:
        for condition in list(self._conditions):
            if condition.free.issubset(self._frame.names):
                try:
                    holds = self._ev.truth(condition, self._frame)
                except MpsgenError:
                    if self._pending:
                        continue
                    raise
                self._conditions.remove(condition)
                if not holds.all():
                    self._frame = self._frame.take(np.flatnonzero(holds))

    def _choose(self) -> "tuple[steps.Join, list[Node]]":
        """The next join, and the conditions it brings with it."""
        written = steps.plain_join(self._ev, self._pending[0], self._frame)
        if written.size < WORTH_PLANNING:
            return written, []
        if not (self._conditions or self._shares_names()):
            return self._on_stored_keys(written.size / 2) or written, []
        options: list[tuple[steps.Join, list[Node]]] = [(self._improved(written), [])]
        unknown = set(self._domain.names).difference(self._frame.names)
        others: list[tuple[steps.Step, list[Node]]] = [(step, []) for step in self._pending[1:]]
        for node in self._conditions:
            if isinstance(node, ex.Membership) and not node.negated and node.free & unknown:
                others.append(_step(node, unknown, None))
        for step, conditions in others:
            collection = step.node.collection
            is_range = isinstance(collection, ex.Range) and not collection.step
            is_cheap = not collection.free or is_range or isinstance(collection, ex.Reference)
            if is_cheap and step.is_ready(self._frame):
                with suppress(MpsgenError):
                    join = self._improved(steps.plain_join(self._ev, step, self._frame))
                    options.append((join, conditions))
        best = min(options, key=lambda option: option[0].size)
        # Leaving the written order costs a sort, so it has to gain something.
        if stored := self._on_stored_keys(min(best[0].size, options[0][0].size / 2)):
            return stored, []
        return best if 2 * best[0].size < options[0][0].size else options[0]

    def _on_stored_keys(self, size_to_beat: float) -> "steps.Join | None":
        ev, frame, options = self._ev, self._frame, []
        unknown = set(self._domain.names).difference(frame.names)
        for support in self._supports:
            with suppress(MpsgenError):
                if step := stored_keys.step(ev, support, frame, unknown):
                    join = steps.plain_join(ev, step, frame)
                    if join.size < size_to_beat and (step.unbound(frame) or join.size < frame.size):
                        options.append((join, support))
        for join, support in sorted(options, key=lambda option: option[0].size):
            self._supports = [other for other in self._supports if other is not support]
            if stored_keys.may_join(ev, support, self._domain, self._outer):
                stored_keys.note_outcome(ev, support, join.size > 0)
                return join
        return None

    def _improved(self, join: "steps.Join") -> "steps.Join":
        others = [node for node in self._conditions if node is not join.step.node]
        with suppress(MpsgenError, NoBandError):
            return steps.conditioned_join(self._ev, join.step, self._frame, others) or join
        return join

    def _shares_names(self) -> bool:
        """Whether any binding still to come selects by a name, rather than only adding its own."""
        seen = set(self._frame.names)
        for step in self._pending:
            if step.node.collection.free or None in step.names or not seen.isdisjoint(step.names):
                return True
            seen.update(filter(None, step.names))
        return False

    def _take(self, join: "steps.Join", conditions: list[Node]) -> None:
        only_filters = not (join.step.position or join.step.unbound(self._frame))
        self._in_order &= only_filters or (join.keeps_order and join.step is self._pending[0])
        self._frame = join.build()
        self._pending = [step for step in self._pending if step is not join.step]
        done = [*join.satisfied, join.step.node]
        self._conditions = [*conditions, *(node for node in self._conditions if node not in done)]

    def _is_filtered(self, join: "steps.Join") -> bool:
        names, done = {*self._frame.names, *join.step.names}, [*join.satisfied, join.step.node]
        return any(node.free <= names and node not in done for node in self._conditions)

    def _in_blocks(self, join: "steps.Join") -> Frame:
        """Finish the solution for a few rows at a time, keeping only the members that pass."""
        names = [*self._domain.names, *self._positions]
        columns: list[list[Ints]] = [[] for _ in range(len(names) + 1)]
        size = 0
        for block in _blocks(self._frame, join.size):
            plan = copy(self)
            plan._frame, plan._conditions = block, list(self._conditions)
            frame = plan.finish()
            self._ev.context.require_room(self._domain, size := size + frame.size)
            columns[0].append(frame.rows_in(self._outer))
            for column, name in zip(columns[1:], names, strict=True):
                column.append(frame[name])
        rows, *added = (np.concatenate(columns.pop(0)) for _ in range(len(columns)))
        return self._outer.take(rows, dict(zip(names, added, strict=True)))

    def _refuse_hopeless_product(self) -> None:
        """Size a product of several sets before building the first millions of it."""
        if (
            self._supports
            or self._shares_names()
            or not all(
                not condition.free.isdisjoint(step.names)
                for condition in self._conditions
                for step in self._pending
            )
        ):
            return
        sizes = sorted(steps.plain_join(self._ev, step, Frame()).size for step in self._pending)
        if not self._conditions:
            self._ev.context.require_room(self._domain, self._frame.size * math.prod(sizes))
        elif not any(isinstance(node, ex.Membership | ex.Logical) for node in self._conditions):
            self._ev.context.require_room(self._domain, self._frame.size * math.prod(sizes[:-1]))

    def _split_on_or(self, product: "steps.Join") -> Frame | None:
        """For `(i, j) in ARCS if i == n or j == n`, join on each alternative and merge."""
        unbound = product.step.unbound(self._frame)

        def can_join(node: Node) -> bool:
            is_equality = isinstance(node, ex.Comparison) and node.operators == ["=="]
            is_membership = isinstance(node, ex.Membership) and not node.negated
            links = not node.free.isdisjoint(unbound) and not node.free.issubset(unbound)
            return links and (is_equality or is_membership)

        for condition in self._conditions:
            if isinstance(condition, ex.Logical) and len(condition.operands) <= _MOST_ALTERNATIVES:
                alternatives = [list(ex.conjuncts(operand)) for operand in condition.operands]
                if all(any(map(can_join, alternative)) for alternative in alternatives):
                    with suppress(MpsgenError):
                        return self._merged([self._variant(condition, a) for a in alternatives])
        return None

    def _variant(self, condition: Node, replacement: list[Node]) -> Frame:
        plan = copy(self)
        at = self._conditions.index(condition)
        plan._conditions = [*self._conditions[:at], *replacement, *self._conditions[at + 1 :]]
        return plan.finish()

    def _merged(self, frames: list[Frame]) -> Frame:
        names = [*self._positions, *self._domain.names]
        merged = Relation.concatenated(
            [Relation([frame.rows_in(self._outer), *frame.keys(names).columns]) for frame in frames]
        ).distinct()
        rows, *columns = merged.take(
            lexical_order(merged.columns[: len(self._positions) + 1])
        ).columns
        return self._outer.take(rows, dict(zip(names, columns, strict=True)))
