"""The order of a set: numbers and timestamps go by value, and names as they first appear."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import named_periods
from mpsgen.compiler.observing.near_misses import near_miss
from mpsgen.compiler.observing.unlike_kinds import refuse_mixed_offsets
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, LARGEST_WHOLE, is_text, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.program import expressions as ex
from mpsgen.program.checking.order import set_of
from mpsgen.program.functions import STEPS

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

BEYOND = 2 * LARGEST_WHOLE
"""The atom of a step past the end of a set, and negated, past its start. No member has it."""
_MOST_EXAMINED = 400


class _Ordered(NamedTuple):
    """Each row's set is `members` from its start up to its end."""

    members: Relation
    owners: list[Ints]
    starts: Ints
    ends: Ints


def in_order(ev: "Evaluator", node: ex.Node, members: Relation) -> Relation:
    """Sort a set, or owned sets. In a mixed one, each kind is sorted within its own places."""
    *owners, atoms = members.columns
    refuse_mixed_offsets(ev.members, node, atoms)
    timestamps, order = ev.members.timestamps(atoms), np.arange(members.size)
    kinds = np.where(is_text(atoms), timestamps.kinds, -1)
    for kind in filter(None, np.unique(kinds).tolist()):
        places = np.flatnonzero(kinds == kind)
        values = ev.members.numbers(atoms) if kind < 0 else timestamps.times
        order[places] = places[np.lexsort([column[places] for column in (values, *owners)])]
    return members.take(order)


def order_of(ev: "Evaluator", collection: ex.Node) -> Relation:
    """The members, in order, of a set that depends on no bound name."""
    if collection not in ev.orders:
        members = ev.closed_set(collection, 1)
        ev.orders[collection] = members.derived("order", lambda: in_order(ev, collection, members))
    return ev.orders[collection]


def _ordered(ev: "Evaluator", collection: ex.Node, frame: Frame) -> _Ordered:
    if not collection.free:
        members = order_of(ev, collection)
        warn_of_jumbled_periods(ev, collection, members)
        return _Ordered(members, [], *(np.full(frame.size, at) for at in (0, members.size)))
    members, owners = ev.set_by_row(collection, frame, 1)
    assert owners is not None
    starts, ends = (np.searchsorted(members.columns[0], owners + past) for past in (0, 1))
    return _Ordered(in_order(ev, collection, members), [owners], starts, ends)


def call(ev: "Evaluator", node: ex.Call, frame: Frame) -> Floats | Ints:
    if node.function in ("first", "last"):
        members, _, starts, ends = _ordered(ev, node.arguments[0], frame)
        if (empty := starts == ends).any() and ev.solved is None:
            message = f"{node.arguments[0].quoted} is empty, so it has no {node.function} member"
            raise ev.context.fault(node, message, node.hint("guard"), frame, empty)
        ends = starts + 1 if node.function == "first" else ends
        return _members_at(members, np.where(empty, np.nan, ends - 1))
    ordered = _ordered(ev, node.arguments[1], frame)
    places = _places(ev, node, ordered, frame)
    if node.function == "ord":
        return places - ordered.starts + 1
    return _step(ev, node, ordered, places, frame)


def _members_at(members: Relation, places: Floats) -> Ints:
    atoms, known = np.full(len(places), BLANK), np.isfinite(places)
    atoms[known] = members.columns[-1][places[known].astype(np.intp)]
    return atoms


def _places(ev: "Evaluator", node: ex.Call, ordered: _Ordered, frame: Frame) -> Floats:
    """Infinite for a member that is already past an end, and NaN for an empty cell."""
    member, collection = node.arguments[:2]
    atoms = ev.atoms(member, frame)
    places = ordered.members.find([*ordered.owners, atoms], frame.size).astype(np.float64)
    if (absent := places < 0).any():
        places[absent] = np.where(atoms == BLANK, np.nan, atoms * np.inf)[absent]
        if (bad := absent & (atoms != BLANK) & (np.abs(atoms) != BEYOND)).any():
            wanted = ev.members.member(int(atoms[bad.argmax()]))
            hint = near_miss(wanted, ev.members.members(ordered.members.columns[-1]))
            message = f"{shown(wanted)} is not a member of {collection.quoted}"
            raise ev.context.fault(member, message, hint or node.hint("guard"), frame, bad)
    return places


def steps_of(ev: "Evaluator", node: ex.Call, frame: Frame) -> Floats:
    """How far `prev` or one of its kin goes; backwards is negative."""
    counts = ev.number(node.arguments[2], frame) if node.arguments[2:] else np.ones(frame.size)
    if (bad := np.isinf(counts) | (np.abs(counts - np.rint(counts)) > 1e-9)).any():
        message = f"{node.function}() takes a whole number of steps, not {counts[bad.argmax()]:g}"
        raise ev.context.fault(node.arguments[2], message, "round it with ceil()", frame, bad)
    return STEPS[node.function] * np.rint(counts)


def _step(ev: "Evaluator", node: ex.Call, ordered: _Ordered, places: Floats, frame: Frame) -> Ints:
    members, _, starts, ends = ordered
    places = places + steps_of(ev, node, frame)
    if node.function.endswith("w"):
        places = np.where(np.isinf(places), places, starts + (places - starts) % (ends - starts))
    if node.role == "from":
        places = np.maximum(places, starts)
    elif node.role == "to":
        places = np.minimum(places, ends - 1)
    early, late = places < starts, places >= ends
    atoms = _members_at(members, np.where(early | late, np.nan, places))
    if node.role != "value":
        # Two steps past the end are not one member, so each side of `==` has its own atom.
        beyond = BEYOND + (node.role == "other key") * LARGEST_WHOLE
        atoms[early], atoms[late] = -beyond, beyond
    elif ev.solved is None and (bad := early | late).any():
        end = "first" if early[bad.argmax()] else "last"
        collection = node.arguments[1].quoted
        hint = node.hint("past the end", member=node.arguments[0].quoted, end=end, set=collection)
        message = f"{node.quoted} steps past the {end} member of {collection}"
        raise ev.context.fault(node, message, hint, frame, bad)
    return atoms


def warn_of_jumbled_periods(ev: "Evaluator", node: ex.Node, ordered: Relation) -> None:
    """Once for each set whose order is used."""

    def examine() -> Relation:
        atoms = ordered.columns[0][:_MOST_EXAMINED]
        if (
            node.source.language.has_dates
            and is_text(atoms).all()
            and not ev.members.timestamps(atoms).kind
        ):
            _warn_of_names(ev, node, list(map(str, ev.members.members(atoms))))
        return ordered.take(np.zeros(0, np.intp))

    ordered.derived("examined", examine)


def _warn_of_names(ev: "Evaluator", node: ex.Node, names: list[str]) -> None:
    if pair := named_periods.step_back(names):
        message = f'"{pair[1]}" comes after "{pair[0]}", as names keep the order they appear in'
        hint = "list them in order, in a set or table of their own, or write whole dates"
        ev.context.lookups.warn_once(node, message, hint)
    elif name := named_periods.unread_date(names):
        message = f'"{name}" and similar keys are not read as dates, so they are not sorted by time'
        hint = 'state their format in the table statement, such as `dates "%d/%m/%y %H:%M"`, '
        ev.context.lookups.warn_once(node, message, hint + "or write them as in 2024-01-31 13:00")


def warn_unless_alphabetical(ev: "Evaluator", left: ex.Node, right: ex.Node) -> None:
    """`<` on names is alphabetical, which is seldom meant of months or weekdays."""
    for collection in filter(None, map(set_of, (left, right))):
        if collection.free or left in ev.orders:
            continue
        atoms = ev.orders.setdefault(left, order_of(ev, collection)).columns[0]
        members = ev.members.members(
            atoms[is_text(atoms) & (ev.members.timestamps(atoms).kinds == 0)]
        )
        if (names := list(map(str, members))) != sorted(names):
            message = (
                f"names are compared alphabetically, but {collection.quoted} has another order"
            )
            hint = left.hint("names compared")
            ev.context.lookups.warn_once(left, message, hint)
