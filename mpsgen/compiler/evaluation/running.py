"""Running aggregates of data, such as `d[1..t]` or `max(d[s] for s in H if s <= t)` for every `t`.

If `t` only limits a band or picks a group, the rest is evaluated once for all `t`.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import bands, domains, lookup, order, ranges, table_lines
from mpsgen.compiler.relational import runs
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import BandIndex, KeyIndex, Matches
from mpsgen.compiler.relational.members import BLANK, LARGEST_WHOLE
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

LEAST_SHARING = 16
"""Rows that must share the rest of the domain, on average, for this to be tried."""


class _Shape(NamedTuple):
    rest: ex.Domain
    """Without the band, or with a range widened to cover every row's."""
    band: ex.Membership | list[bands.Link]
    equal: list[bands.Link]
    """Where the run starts afresh, as with `year(s) == year(t)`. These are not in `rest` either."""


def members(ev: "Evaluator", node: ex.Aggregate, frame: Frame) -> tuple[Frame, runs.Runs] | None:
    """The domain's members once each, and which of them each row covers; or None."""
    if frame.size < LEAST_SHARING:
        return None
    for shape in _shapes(ev, node.domain, frame):
        shared = (shape.rest.free | (node.body.free if node.body else set())) & set(frame.names)
        groups, places = frame.distinct(shared)
        if places is None or groups.size * LEAST_SHARING > frame.size:
            continue
        with suppress(MpsgenError, bands.NoBandError):  # the loops might never meet it
            return _covered(ev, node.domain, shape, frame, shared, places)
    return None


def _covered(
    ev: "Evaluator",
    domain: ex.Domain,
    shape: _Shape,
    frame: Frame,
    shared: frozenset[str],
    places: Ints,
) -> tuple[Frame, runs.Runs]:
    with table_lines.unnoted(ev, domain):
        # One group tells whether the bands are wide, before every group's domain is made.
        inner, matches, cost = _matched(ev, shape, frame.take(np.flatnonzero(places == 0)), shared)
        if not runs.overlap(cost, inner.size, int(places.max()) + 1):
            raise bands.NoBandError
        if places.any():
            inner, matches, _ = _matched(ev, shape, frame, shared)
    rows, entries, covered = runs.Runs.covering(matches)
    found = frame.take(rows, {name: inner[name][entries] for name in domain.names})
    return table_lines.noting(ev, domain, frame, lambda: found), covered


def summands(
    ev: "Evaluator", node: ex.Reference, frame: Frame
) -> tuple[Ints, Ints, Ints | runs.Runs]:
    """Like `lookup.summed`, and what to add the entries up by. In runs, each is given only once."""
    written = {at: each for at, each in enumerate(node.subscripts) if isinstance(each, ex.Range)}
    moving = [at for at in written if written[at].free]
    is_plain = not any(each.step or each.wraps for each in written.values())
    if frame.size >= LEAST_SHARING and len(moving) == 1 and is_plain:
        equal, values = lookup.plain_subscripts(ev, node, frame)
        spans = {
            at: ranges.of(ev, ev.target(node), at, each, frame) for at, each in written.items()
        }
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
            return rows[kept], ev.target(node).keys.reach(entries[kept]), covered
    rows, entries = lookup.summed(ev, node, frame)
    return rows, entries, rows


def _shapes(ev: "Evaluator", domain: ex.Domain, frame: Frame) -> Iterator[_Shape]:
    own, conditions = set(domain.names), list(ex.conjuncts(domain.condition))
    links = [link for node in conditions for link in bands.links(node, own, set(frame.names))]
    options: list[tuple[ex.Membership | list[bands.Link], ex.Node, frozenset[str]]] = []
    for node in [*domain.bindings, *conditions]:
        match node:
            case ex.Membership([item], ex.Range(step=None, wraps=False) as span, False):
                if span.free and not span.free & own and ex.bound_name_of(item) in own:
                    options.append((node, item, span.free))
    if used := bands.on_one_value(links):
        options.append((used, used[0].inner, frozenset().union(*(x.outer.free for x in used))))
    for band, value, moving in options:
        equal = [
            link
            for link in links
            if link.operator == "==" and link.inner.free <= value.free and link.outer.free & moving
        ]
        gone = [link.condition for link in (band + equal if isinstance(band, list) else equal)]
        bindings, others = list(domain.bindings), [node for node in conditions if node not in gone]
        if not isinstance(band, list):
            widened = ex.Membership(band.items, _widened(ev, band.collection), False).at(band)
            widened.free = value.free | widened.collection.free
            bindings = [widened if node is band else node for node in bindings]
            others = [widened if node is band else node for node in others]
        yield _Shape(domains.rewritten(domain, bindings, others, domain.names), band, equal)


def _end_names(span: ex.Node) -> list[str]:
    return [f"#{end}{id(span)}" for end in ("first", "last")]


def _widened(ev: "Evaluator", span: ex.Node) -> ex.Node:
    """A range's own set of dates or names, or the numbers between two columns of the frame."""
    assert isinstance(span, ex.Range)
    if span.over is not None and not ranges.is_counted(span, ev):
        return span.over
    first, last = (ex.bound_name(name, span) for name in _end_names(span))
    wide = ex.Range(first, last).at(span)
    wide.free = first.free | last.free
    return wide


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
            raise bands.NoBandError
    else:
        inner, values, low, high = _of_range(ev, shape.rest, shape.band, frame, groups, places)
    keys = [inner.rows_in(groups), *(ev.atoms(link.inner, inner) for link in shape.equal)]
    asked = [ev.atoms(link.outer, frame) for link in shape.equal]
    queries = [places, *(np.where(atoms == BLANK, BLANK - 1, atoms) for atoms in asked)]
    matches = BandIndex(KeyIndex(keys, inner.size), values).match(queries, low, high)
    listed = 0.0 if isinstance(shape.band, list) else float(ranges.range_counts(low, high).sum())
    return inner, matches, max(matches.total, listed)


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
    if span.over is not None and not ranges.is_counted(span, ev):
        low, high = ranges.ranks(ev, span, frame)
        inner = domains.expand(ev, rest, groups)
        ranks = order.order_of(ev, span.over).find([ev.atoms(item, inner)], inner.size)
        return inner, ranks.astype(np.float64), low, np.fmax(high, -np.inf)
    low, high = ranges.range_ends(ev, span, frame)
    first, last = (np.full(groups.size, end) for end in (LARGEST_WHOLE, -LARGEST_WHOLE))
    filled = low <= high
    np.minimum.at(first, places[filled], low[filled].astype(np.int64))
    np.maximum.at(last, places[filled], high[filled].astype(np.int64))
    ends = dict(zip(_end_names(span), (first, last), strict=True))
    inner = domains.expand(ev, rest, groups.take(np.arange(groups.size), ends))
    return inner, ev.number(item, inner), low, np.fmax(high, -np.inf)
