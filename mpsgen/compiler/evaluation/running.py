"""Running aggregates of data, such as `d[1..t]` or `max(d[s] for s in H if s <= t)` for every `t`.

If `t` only limits a band, the rest of the domain and the body are evaluated once for all `t`.
"""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import bands, domains, lookup, order, sets, stretches
from mpsgen.compiler.relational import runs
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import BandIndex, KeyIndex, Matches
from mpsgen.compiler.relational.members import LARGEST_WHOLE
from mpsgen.compiler.syntax import expressions as ex
from mpsgen.errors import MpsgenError

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

LEAST_SHARING = 16
"""Rows that must share the rest of the domain, on average, for this to be tried."""


class _Shape(NamedTuple):
    rest: ex.Domain
    """Without the band, or with a range widened to cover every row's."""
    band: ex.Membership | list[bands.Link]


def members(ev: "Evaluator", node: ex.Aggregate, frame: Frame) -> tuple[Frame, runs.Runs] | None:
    """The domain's members once each, and which of them each row covers; or None."""
    if frame.size < LEAST_SHARING:
        return None
    for shape in _shapes(ev, node.domain, frame):
        shared = (shape.rest.free | (node.body.free if node.body else set())) & set(frame.names)
        groups, places = frame.distinct(shared)
        if places is None or groups.size * LEAST_SHARING > frame.size:
            continue
        with suppress(MpsgenError):  # the loops might never meet it
            # One group tells whether the bands are wide, before every group's domain is made.
            inner, matches, cost = _matched(
                ev, shape, frame.take(np.flatnonzero(places == 0)), shared
            )
            if runs.overlap(cost, inner.size, groups.size):
                if groups.size > 1:
                    inner, matches, _ = _matched(ev, shape, frame, shared)
                rows, entries, covered = runs.Runs.covering(matches)
                return frame.take(rows, {n: inner[n][entries] for n in node.domain.names}), covered
    return None


def summands(
    ev: "Evaluator", node: ex.Reference, frame: Frame
) -> tuple[Ints, Ints, Ints | runs.Runs]:
    """Like `lookup.summed`, and what to add the entries up by. In runs, each is given only once."""
    assert node.target is not None
    ranges = {at: each for at, each in enumerate(node.subscripts) if isinstance(each, ex.Range)}
    moving = [at for at in ranges if ranges[at].free]
    is_plain = not any(each.step or each.wraps for each in ranges.values())
    if frame.size >= LEAST_SHARING and len(moving) == 1 and is_plain:
        equal, values = lookup.plain_subscripts(ev, node, frame)
        spans = {at: stretches.of(ev, node.target, at, each, frame) for at, each in ranges.items()}
        ranked, first, last = spans.pop(moving[0])
        matches = ranked.band(equal, moving[0]).match(values, first, np.fmax(last, -np.inf))
        if runs.overlap(matches.total, ranked.size):
            rows, entries, covered = runs.Runs.covering(matches)
            kept = np.ones(len(rows), np.bool_)
            for at, (ranked, first, last) in spans.items():
                kept &= (first[0] <= ranked.columns[at][entries]) & (
                    ranked.columns[at][entries] <= last[0]
                )
            ev.context.lookups.note_match(node, bool(kept.any()))
            covered = covered._replace(places=covered.places[kept])
            return rows[kept], node.target.keys.reach(entries[kept]), covered
    rows, entries = lookup.summed(ev, node, frame)
    return rows, entries, rows


def _shapes(ev: "Evaluator", domain: ex.Domain, frame: Frame) -> list[_Shape]:
    own, shapes = set(domain.names), []
    conditions = list(domains.conjuncts(domain.condition))
    for binding in domain.bindings:
        span = binding.collection
        is_plain = isinstance(span, ex.Range) and not (span.step or span.wraps or span.free & own)
        if is_plain and span.free and ex.bound_name_of(binding.items[0]) in own:
            widened = ex.Membership(binding.items, _widened(ev, span), False).at(binding)
            widened.free = binding.items[0].free | widened.collection.free
            bindings = [widened if each is binding else each for each in domain.bindings]
            shapes.append(_Shape(_domain(domain, bindings, conditions), binding))
    links = [link for node in conditions for link in bands.links(node, own, set(frame.names))]
    if used := bands.on_one_value(links):
        others = [node for node in conditions if all(node is not link.condition for link in used)]
        shapes.append(_Shape(_domain(domain, domain.bindings, others), used))
    return shapes


def _end_names(span: ex.Node) -> list[str]:
    return [f"#{end}{id(span)}" for end in ("first", "last")]


def _widened(ev: "Evaluator", span: ex.Node) -> ex.Node:
    """A range's own set of dates or names, or the numbers between two columns of the frame."""
    assert isinstance(span, ex.Range)
    if span.over is not None and not stretches.is_counted(span, ev):
        return span.over
    first, last = (ex.bound_name(name, span) for name in _end_names(span))
    wide = ex.Range(first, last).at(span)
    wide.free = first.free | last.free
    return wide


def _domain(like: ex.Domain, bindings: list[ex.Membership], conditions: list[ex.Node]) -> ex.Domain:
    condition = conditions[0] if conditions else None
    if len(conditions) > 1:
        condition = ex.Logical(conditions, ["and"] * (len(conditions) - 1)).at(like)
        condition.free = frozenset().union(*(node.free for node in conditions))
    domain = ex.Domain(bindings, condition, like.names).at(like)
    domain.free = frozenset().union(*(node.free for node in [*bindings, *conditions])) - {
        *like.names
    }
    return domain


def _matched(
    ev: "Evaluator", shape: _Shape, frame: Frame, shared: frozenset[str]
) -> tuple[Frame, Matches, float]:
    """The rest of the domain, each row's band of it, and how many members loops would visit."""
    groups, places = frame.distinct(shared)
    places = np.arange(frame.size) if places is None else places.astype(np.int64)
    if isinstance(shape.band, list):
        inner = domains.expand(ev, shape.rest, groups)
        values, low, high, is_exact = bands.limits(ev, shape.band, inner, frame)
        if not is_exact:
            raise shape.rest.error("no band")
    else:
        inner, values, low, high = _of_range(ev, shape.rest, shape.band, frame, groups, places)
    index = KeyIndex([inner.rows_in(groups)], inner.size)
    matches = BandIndex(index, values).match([places], low, high)
    ranges = 0.0 if isinstance(shape.band, list) else float(sets.range_counts(low, high).sum())
    return inner, matches, max(matches.total, ranges)


def _of_range(
    ev: "Evaluator",
    rest: ex.Domain,
    binding: ex.Membership,
    frame: Frame,
    groups: Frame,
    places: Ints,
) -> tuple[Frame, Floats, Floats, Floats]:
    span, (item,) = binding.collection, binding.items
    assert isinstance(span, ex.Range)
    if span.over is not None and not stretches.is_counted(span, ev):
        low, high = stretches.ranks(ev, span, frame)
        inner = domains.expand(ev, rest, groups)
        ranks = order.order_of(ev, span.over).find([ev.atoms(item, inner)], inner.size)
        return inner, ranks.astype(np.float64), low, np.fmax(high, -np.inf)
    low, high = sets.range_ends(ev, span, frame)
    first, last = (np.full(groups.size, end) for end in (LARGEST_WHOLE, -LARGEST_WHOLE))
    filled = low <= high
    np.minimum.at(first, places[filled], low[filled].astype(np.int64))
    np.maximum.at(last, places[filled], high[filled].astype(np.int64))
    ends = dict(zip(_end_names(span), (first, last), strict=True))
    inner = domains.expand(ev, rest, groups.take(np.arange(groups.size), ends))
    return inner, ev.number(item, inner), low, np.fmax(high, -np.inf)
