"""One step of a domain: join a set to the frame, on as many of the conditions as will serve."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation import bands, ranges, sets
from mpsgen.compiler.relational.frame import Frame, Product
from mpsgen.compiler.relational.index import BandIndex, KeyIndex
from mpsgen.compiler.relational.members import BLANK
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_KEPT_SOURCES = 8


class Step:
    """A binding, or an `in` condition that is taken as one."""

    def __init__(
        self,
        node: ex.Membership,
        items: Sequence[Node],
        position: str | None,
        relation: Relation | None = None,
    ) -> None:
        self.node = node
        self.items = items
        self.names = [ex.bound_name_of(item) for item in items]
        self.position = position
        """The frame's column for a binding's place in its set, by which the result is ordered."""
        self._relation = relation

    def relation(self, ev: "Evaluator") -> Relation:
        if self._relation is None:
            self._relation = sets.closed(ev, self.node.collection, len(self.items))
        return self._relation

    def unbound(self, frame: Frame) -> dict[str, int]:
        """The names it would bind, each with its position in the tuple."""
        return {n: at for at, n in enumerate(self.names) if n is not None and n not in frame.names}

    def is_ready(self, frame: Frame) -> bool:
        needed = [item for item, name in zip(self.items, self.names, strict=True) if name is None]
        return all(node.free.issubset(frame.names) for node in [*needed, self.node.collection])


class Join(NamedTuple):
    """A step that has been sized but not yet taken."""

    step: Step
    size: float
    build: Callable[[], Frame]
    satisfied: Sequence[Node] = ()
    """Conditions that its result meets already."""
    keeps_order: bool = True
    is_product: bool = False


def plain_join(
    ev: "Evaluator", step: Step, frame: Frame, equal: Mapping[int, Node] | None = None
) -> Join:
    """Join on the step's own bound names and expressions, and on what some positions must equal."""
    collection, unbound = step.node.collection, step.unbound(frame)
    if ranges.is_counted(collection, ev):
        return _range_join(ev, step, collection, frame)
    items = {at: item for at, item in enumerate(step.items) if at not in unbound.values()}
    items |= equal or {}
    selected, queries = list(items), ev.asked(list(items.values()), frame)
    if collection.free:
        relation, owners = sets.searchable(ev, collection, frame, len(step.items))
        assert owners is not None
        matches = relation.index([0, *(at + 1 for at in selected)]).match(
            [owners, *queries], frame.size
        )
        columns = relation.columns[1:]
    else:
        relation = step.relation(ev)
        columns = relation.columns
        if not selected:
            return _product_join(step, frame, relation)
        ev.context.lookups.note_keys(relation, selected, queries)
        matches = relation.index(selected).match(queries, frame.size)
    return Join(step, matches.total, lambda: _grown(step, frame, columns, *matches.pairs()))


def _grown(step: Step, frame: Frame, columns: Sequence[Ints], rows: Ints, entries: Ints) -> Frame:
    added = {name: columns[at][entries] for name, at in step.unbound(frame).items()}
    return frame.take(rows, added | ({step.position: entries} if step.position else {}))


def _product_join(step: Step, frame: Frame, relation: Relation, kept: Ints | None = None) -> Join:
    def build() -> Frame:
        added = {name: relation.columns[at] for name, at in step.unbound(frame).items()}
        added |= {step.position: np.arange(relation.size)} if step.position else {}
        inner = Frame(relation.size, added)
        return Product(frame, inner if kept is None else inner.take(kept))

    size = relation.size if kept is None else len(kept)
    return Join(step, frame.size * size, build, is_product=True)


def _range_join(ev: "Evaluator", step: Step, node: ex.Range, frame: Frame) -> Join:
    first, last = ranges.range_ends(ev, node, frame)
    if not step.unbound(frame):
        atoms = ev.atoms(step.items[0], frame)
        rows = np.flatnonzero((first <= atoms) & (atoms <= last))
        return Join(step, len(rows), lambda: _grown(step, frame, [], rows, atoms[rows]))
    counts = ranges.range_counts(first, last)

    def build() -> Frame:
        if not node.free:
            return _product_join(step, frame, step.relation(ev)).build()
        rows, members = ranges.range_members(ev, node, first, counts).columns
        names = [*step.unbound(frame), *filter(None, [step.position])]
        return frame.take(rows, dict.fromkeys(names, members))

    return Join(step, float(counts.sum()), build, is_product=not node.free)


def conditioned_join(
    ev: "Evaluator", step: Step, frame: Frame, conditions: Sequence[Node]
) -> Join | None:
    """Join on conditions too, such as `bus[g] == b` or `s <= t`; None if none of them helps.

    They are evaluated on the whole set, also for members that the deck would never reach, so an
    error here proves nothing, and the caller falls back on the plain join.
    """
    unbound = step.unbound(frame)
    if not unbound or (isinstance(step.node.collection, ex.Range) and step.node.collection.free):
        return None
    own = {name: at for at, name in enumerate(step.names) if name is not None}
    relevant = [node for node in conditions if not node.free.isdisjoint(unbound)]
    links = [link for node in relevant for link in bands.links(node, set(own), set(frame.names))]
    equal = [link for link in links if link.operator == "=="]
    if step.node.collection.free:
        names = [(ex.bound_name_of(link.inner), link.outer) for link in equal]
        given = {unbound[name]: value for name, value in names if name in unbound}
        return plain_join(ev, step, frame, given) if given else None
    band = bands.on_one_value(links)
    satisfied = [link.condition for link in equal]
    local = [node for node in relevant if node.free.issubset(own) and node not in satisfied]
    selected = [at for at in range(len(step.items)) if at not in unbound.values()]
    if not (equal or band or (local and not selected)):
        return None

    relation = step.relation(ev)
    whole = source = Frame(relation.size, {n: relation.columns[at] for n, at in own.items()})
    for node in local:
        with suppress(MpsgenError):
            source = source.take(np.flatnonzero(ev.truth(node, source)))
            satisfied.append(node)
    kept = source.rows_in(whole)
    if not (equal or band):
        return _product_join(step, frame, relation, kept)._replace(satisfied=satisfied)

    keys = ex.structure([link.inner for link in equal])
    signature = (relation, tuple(step.names), tuple(selected), keys, source is whole or source)
    if (index := ev.keyed_sources.get(signature)) is None:
        columns = [relation.columns[at][kept] for at in selected]
        index = KeyIndex([*columns, *(ev.atoms(link.inner, source) for link in equal)], source.size)
        if len(ev.keyed_sources) >= _KEPT_SOURCES:
            ev.keyed_sources.clear()
        if source is whole:
            ev.keyed_sources[signature] = index
    queries = [ev.atoms(step.items[at], frame) for at in selected]
    for link in equal:
        query = ev.atoms(link.outer, frame)
        queries.append(query if ev.solved is None else np.where(query == BLANK, BLANK - 1, query))

    if band:
        values, low, high, is_exact = bands.limits(ev, band, source, frame)
        matches = BandIndex(index, values).match(queries, low, high)
        satisfied += [link.condition for link in band] * is_exact
    else:
        matches = index.match(queries, frame.size)

    def build() -> Frame:
        rows, entries = matches.pairs()
        return _grown(step, frame, relation.columns, rows, kept[entries])

    return Join(step, matches.total, build, satisfied, keeps_order=not band)
