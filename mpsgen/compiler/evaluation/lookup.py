"""From a reference's subscripts to entries: a join on the declaration's keys."""

from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.evaluation import order, ranges
from mpsgen.compiler.observing.near_misses import near_miss
from mpsgen.compiler.relational.frame import Asked, Frame
from mpsgen.compiler.relational.members import BLANK
from mpsgen.compiler.run.values import ParameterValues, SymbolValues
from mpsgen.errors import MpsgenError
from mpsgen.model.families import entry_label
from mpsgen.program import expressions as ex
from mpsgen.program.checking.order import lag_hint

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

DEFAULT = -1
"""The entry of a key that is absent, so that the declaration's default applies."""
EMPTY = -2
"""In a report, the entry of a key that has an empty cell for a subscript."""


def plain_subscripts(ev: "Evaluator", node: ex.Reference, frame: Frame) -> tuple[list[int], Asked]:
    """The positions of the plain subscripts, and their values."""
    plain = {at: s for at, s in enumerate(node.subscripts) if not isinstance(s, ex.Star | ex.Range)}
    queries = ev.asked(list(plain.values()), frame)
    ev.context.lookups.note_keys(ev.target(node).keys, plain, queries)
    return list(plain), queries


def single(ev: "Evaluator", node: ex.Reference, frame: Frame) -> Ints:
    """For each row, the entry that plain subscripts name, or `DEFAULT` or `EMPTY`."""
    target = ev.target(node)
    if not node.subscripts and target.keys.size:
        return np.zeros(frame.size, np.intp)
    _, queries = plain_subscripts(ev, node, frame)
    entries = target.keys.find(queries, frame.size)
    found = entries >= 0
    if target.default is not None:
        ev.context.lookups.note_match(node, bool(found.any()))
    if isinstance(target, ParameterValues) and target.blank is not None:
        blank = found & target.blank[entries]
        if target.default is None and blank.any():
            raise blank_cell(ev, node, target, entries[blank.argmax()], frame, blank)
        entries[blank] = DEFAULT
    if not found.all():
        if ev.solved is not None and queries:
            entries[np.logical_or.reduce([query == BLANK for query in queries])] = EMPTY
        if target.default is None and (missing := entries == DEFAULT).any():
            raise _no_entry(ev, node, target, queries, frame, missing)
    return entries


def summed(
    ev: "Evaluator", node: ex.Reference, frame: Frame, written: dict[int, ex.Range] | None = None
) -> tuple[Ints, Ints]:
    """Every entry that a reference with `*` or ranges covers, each beside its row."""
    written = written or {at: s for at, s in enumerate(node.subscripts) if isinstance(s, ex.Range)}
    for at in (at for at in written if written[at].wraps):
        parts = [(np.zeros(0, np.intp),) * 2]
        for chosen, piece in ranges.unwrapped(ev, written[at], frame):
            rows, entries = summed(ev, node, frame.take(chosen), written | {at: piece})
            parts.append((chosen[rows], entries))
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])
    keys, (equal, values) = ev.target(node).keys, plain_subscripts(ev, node, frame)
    spans = {at: ranges.of(ev, ev.target(node), at, each, frame) for at, each in written.items()}
    searched = None
    if spans:
        options = {
            position: ranked.band(equal, position).match(values, first, np.fmax(last, -np.inf))
            for position, (ranked, first, last) in spans.items()
        }
        searched = min(options, key=lambda position: options[position].total)
        matches = options[searched]
    else:
        index = keys.index(equal)
        asks_for_most = 4 * frame.size >= index.count
        if asks_for_most and (pairs := index.partition(values, frame.size)) is not None:
            ev.context.lookups.note_match(node, len(pairs[0]) > 0)
            return pairs[0], keys.reach(pairs[1])
        matches = index.match(values, frame.size)
    ev.context.require_room(node, matches.total, "sum")
    rows, entries = matches.pairs()
    for position, (ranked, first, last) in spans.items():
        if position != searched:
            atoms = ranked.columns[position][entries]
            within = (first[rows] <= atoms) & (atoms <= last[rows])
            rows, entries = rows[within], entries[within]
        if (stepped := written[position]).step:
            within = ranges.on_a_step(ev, stepped, frame, rows, keys.columns[position][entries])
            rows, entries = rows[within], entries[within]
    ev.context.lookups.note_match(node, len(entries) > 0)
    return rows, keys.reach(entries)


def blank_cell(
    ev: "Evaluator",
    node: ex.Reference,
    target: ParameterValues,
    entry: int,
    frame: Frame,
    bad: Bools,
) -> MpsgenError:
    cell = f"the cell at {target.cell_place(entry)}" if target.cell_place else "the cell"
    return ev.context.fault(
        node,
        f"{ev.context.label(node.name, target.keys, entry)} is missing: its cell is empty",
        node.hint("empty cell", cell=cell),
        frame,
        bad,
    )


def _are_swapped(target: SymbolValues, atoms: list[int], one: int, other: int) -> bool:
    """Whether each of two members is a key only at the other's position."""
    holds = target.keys.holds
    crossed = [(one, other), (other, one)]
    return all(
        holds(there, atoms[here]) and not holds(here, atoms[here]) for here, there in crossed
    )


def _no_entry(
    ev: "Evaluator",
    node: ex.Reference,
    target: SymbolValues,
    queries: Asked,
    frame: Frame,
    missing: Bools,
) -> MpsgenError:
    atoms = [int(query[missing.argmax()]) for query in queries]
    key = [ev.members.member(atom) for atom in atoms]
    situation = "missing entry" if target.kind in ("parameter", "variable") else "missing key"
    hint = node.hint(situation, line=node.line_of(target.place))
    for one, other in combinations(range(len(atoms)), 2):
        if _are_swapped(target, atoms, one, other):
            hint = (
                f"subscripts {one + 1} and {other + 1} look swapped; write them the other way round"
            )
    for position, (atom, subscript) in enumerate(zip(atoms, node.subscripts, strict=True)):
        if abs(atom) == order.BEYOND:
            key[position] = subscript.quoted
        elif not target.keys.holds(position, atom):
            known = target.keys.members_at(position)
            hint = near_miss(key[position], ev.members.members(known)) or hint
            if len(known) > 1 and np.diff(np.sort(ev.members.numbers(known))).min() > 1:
                hint = lag_hint(subscript) or hint
    message = f"missing entry {entry_label(node.name, key)}"
    return ev.context.fault(node, message, hint, frame, missing)
