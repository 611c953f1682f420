"""Ranges over dates, names and fractions, as bands of ranks among some keys."""

from typing import TYPE_CHECKING, NamedTuple, TypeGuard

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import concatenated_ranges, owners_of
from mpsgen.compiler.evaluation import order
from mpsgen.compiler.observing.near_misses import near_miss
from mpsgen.compiler.observing.unlike_kinds import refuse_mixed_offsets
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, LARGEST_WHOLE, has_text, is_text, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import SymbolValues
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym
from mpsgen.program.checking.order import set_of
from mpsgen.program.functions import STEPS

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


class Covered(NamedTuple):
    """Row `r` covers the entries whose key in `keys` is from `first[r]` to `last[r]`."""

    keys: Relation
    """The declaration's own, or a copy with ranks at this position."""
    first: Floats
    last: Floats


class _Piece(ex.Range):
    """Part of a range that wraps round. Its names go by the set that it wraps in."""


def of(ev: "Evaluator", target: SymbolValues, at: int, node: ex.Range, frame: Frame) -> Covered:
    keys = target.keys
    if keys.size and keys.is_whole(at) and node.step is None:
        return Covered(keys, *range_ends(ev, node, frame))
    ends = [ev.atoms(end, frame) for end in (node.first, node.last)]
    own = keys.derived(at, lambda: order.in_order(ev, node, Relation([keys.members_at(at)])))
    if not keys.size:
        return Covered(keys, np.ones(frame.size), np.zeros(frame.size))
    if node.step is not None or not any(map(has_text, ends)):
        scale = own.derived("numbers", lambda: _numbers(ev, target, node, own))
        low, high = (ev.number(end, frame, node) for end in (node.first, node.last))
        if node.step is not None:
            low, high = np.where(range_step(ev, node, frame) < 0, [high, low], [low, high])
        numbers = ev.members.numbers(scale.columns[0])
        first, last = _between(numbers, low - 1e-9, high + 1e-9)
        if node.step is None and not (np.concatenate([low, high]) % 1 > 0).any():
            _warn_of_fractions(ev, target, node, numbers, first, last)
    elif len(times := _times(ev, own).columns[0]):
        scale = own
        first, last = _between(times, *(_time(ev, target, node, own, end, frame) for end in ends))
    else:
        declared = target.symbol.sets[at] if target.symbol.sets else None
        collection = node.over if isinstance(node, _Piece) else declared
        scale = order.order_of(ev, collection) if collection else _widened(ev, target, node, own)
        order.warn_of_jumbled_periods(ev, node, scale)
        first, last = (_rank(ev, target, node, scale, end, frame) for end in ends)
    ranked = keys.derived((at, scale), lambda: _ranked(keys, at, scale))
    return Covered(ranked, first, last)


def is_counted(node: ex.Node, ev: "Evaluator") -> TypeGuard[ex.Range]:
    """Whether a set is a plain run of whole numbers, which needs no list of its members."""
    if not isinstance(node, ex.Range) or node.step or node.wraps:
        return False
    if node.over is None:
        return True
    (atoms,) = order.order_of(ev, node.over).columns
    if len(atoms) and is_text(atoms[0]) and is_text(atoms[-1]):
        return False
    # `prev(y)..y` steps through its set, and `y - 4..y` through the numbers.
    steps = any(
        isinstance(end, ex.Call) and end.function in STEPS for end in (node.first, node.last)
    )
    return not steps or bool((np.diff(atoms) == 1).all() and atoms.max(initial=0) <= LARGEST_WHOLE)


def members(ev: "Evaluator", node: ex.Range, frame: Frame) -> Relation:
    """Row by row, the members of the range's own set from one end to the other."""
    assert node.over is not None
    ordered = order.order_of(ev, node.over)
    if node.wraps:
        first, length = _round(ev, node, frame)
        last = first + np.minimum(length, ordered.size) - 1
    else:
        first, last = ranks(ev, node, frame)
        last = np.minimum(last, ordered.size - 1)
    rows, places = range_members(ev, node, first, range_counts(first, last)).columns
    return Relation([rows, ordered.columns[0][places % max(ordered.size, 1)]])


def ranks(ev: "Evaluator", node: ex.Range, frame: Frame) -> tuple[Floats, Floats]:
    """Where a range starts and ends in the order of its own set."""
    assert node.over is not None
    declared = SymbolValues(sym.Set(node.over.quoted, node, (), ("",)))
    declared.keys = order.order_of(ev, node.over)
    keys, first, last = of(ev, declared, 0, node, frame)
    if keys is declared.keys and keys.size:  # whole numbers, which stand for themselves there
        return _between(keys.columns[0].astype(np.float64), first, last)
    return first, last


def unwrapped(ev: "Evaluator", node: ex.Range, frame: Frame) -> list[tuple[Ints, ex.Range]]:
    """Plain ranges that make up one that may wrap round, each with the rows that it is for."""
    assert node.over is not None
    (first, length), size = _round(ev, node, frame), order.order_of(ev, node.over).size
    start, end = _call("first", node, node.over), _call("last", node, node.over)
    beyond, is_part = first + length - size, (length > 0) & (length <= size)
    pieces = [
        (is_part & (beyond < 0), node.first, node.last),
        (is_part & (beyond >= 0), node.first, end),
        (is_part & (beyond > 0), start, node.last),
        (length > size, start, end),
    ]
    return [
        (np.flatnonzero(rows), _Piece(a, b, over=node.over).at(node))
        for rows, a, b in pieces
        if rows.any()
    ]


def _round(ev: "Evaluator", node: ex.Range, frame: Frame) -> tuple[Floats, Floats]:
    """Where a range that wraps round starts in its set, and how long it is.

    The ends of a window do not tell: on a week, those of 0, 7 and 14 days are the same.
    """
    assert node.over is not None
    ends, size = (node.first, node.last), order.order_of(ev, node.over).size
    first, last = (ev.number(_call("ord", node, end, node.over), frame) - 1 for end in ends)
    (one, back), (other, on) = (_steps(ev, end, frame) for end in ends)
    names = [end.function if isinstance(end, ex.Call) else "" for end in ends]
    if (names[0] == "prevw" or names[1] == "nextw") and one == other:
        return first, on - back + 1
    first, last = np.minimum(first, size), np.maximum(last, -1)  # `prev` may step past an end
    return first, last - first + 1 + size * (last < first)


def _steps(ev: "Evaluator", end: ex.Node, frame: Frame) -> tuple[object, Floats]:
    """What an end steps round from, and how far."""
    if not isinstance(end, ex.Call) or end.function not in ("prevw", "nextw"):
        return ex.structure(end), np.zeros(frame.size)
    origin, steps = _steps(ev, end.arguments[0], frame)
    return origin, steps + order.steps_of(ev, end, frame)


def _call(function: str, like: ex.Node, *arguments: ex.Node) -> ex.Call:
    call = ex.Call(function, list(arguments)).at(like)
    call.free = arguments[0].free
    return call


def on_a_step(ev: "Evaluator", node: ex.Range, frame: Frame, rows: Ints, atoms: Ints) -> Bools:
    """For `x[1..9 by 2]`: which of the keys between the ends are members of the range."""
    first, step = ev.number(node.first, frame)[rows], range_step(ev, node, frame)[rows]
    steps = (ev.members.numbers(atoms) - first) / step
    return np.abs(steps - np.rint(steps)) <= 1e-9


def _ranked(keys: Relation, at: int, scale: Relation) -> Relation:
    pattern = keys.patterns[at]
    pattern = pattern._replace(atoms=scale.find([pattern.atoms], len(pattern.atoms)))
    ranked = Relation([*keys.columns[:at], pattern.spread(pattern.atoms), *keys.columns[at + 1 :]])
    ranked.patterns = [*keys.patterns[:at], pattern, *keys.patterns[at + 1 :]]
    return ranked


def _between(values: Floats | Ints, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The first and last rank of the sorted values between two limits. An empty cell has none."""
    last = np.searchsorted(values, np.fmax(high, -np.inf), "right") - 1
    return np.searchsorted(values, low).astype(np.float64), last.astype(np.float64)


def _numbers(ev: "Evaluator", target: SymbolValues, node: ex.Range, own: Relation) -> Relation:
    """Months keyed 01 to 12 are nine texts and three numbers, and `1..12` would sum only three."""
    (atoms,) = own.columns
    for member in ev.members.members(atoms[is_text(atoms)]):
        if str(member).isdigit():
            raise node.error(
                f"the range would skip the key {shown(member)} of {target.name}, which is text",
                "write the keys with no quotes or leading zeros, or sum over a set",
            )
    return own.take(~is_text(atoms))


def _warn_of_fractions(
    ev: "Evaluator", target: SymbolValues, node: ex.Range, keys: Floats, first: Floats, last: Floats
) -> None:
    """As a set, `1..2` has no 1.5, so whole ends leave open whether such a key is meant."""
    fractions = np.flatnonzero(keys % 1 > 0)
    nearest = np.append(fractions, len(keys))[np.searchsorted(fractions, first)]
    if (covered := nearest[nearest <= last]).size:
        message = f"{node.quoted} also covers the key {keys[covered[0]]:.15g} of {target.name}"
        hint = "say which keys count with a step, such as `by 1` or `by 0.5`, or sum over a set"
        ev.context.lookups.warn_once(node, message, hint)


def _times(ev: "Evaluator", own: Relation) -> Relation:
    """The times of keys that are all timestamps of one kind; otherwise none."""

    def make() -> Relation:
        timestamps = ev.members.timestamps(own.columns[0])
        return Relation([timestamps.times]) if timestamps.kind else Relation.empty(1)

    return own.derived("times", make)


def _time(
    ev: "Evaluator", target: SymbolValues, node: ex.Range, own: Relation, atoms: Ints, frame: Frame
) -> Floats:
    timestamps, key = ev.members.timestamps(atoms), own.columns[0][:1]
    bad = (timestamps.kinds != ev.members.timestamps(key).kind) & _is_member(atoms)
    if bad.any():
        pair = np.append(key, atoms[bad.argmax()])
        refuse_mixed_offsets(ev.members, node, pair)
        example, end = map(shown, ev.members.members(pair))
        message = f"a range over the keys of {target.name} cannot start or end at {end}"
        raise ev.context.fault(node, message, f"write it like {example}", frame, bad)
    return np.where(timestamps.kinds, timestamps.times, ev.members.numbers(atoms) * np.inf)


def _widened(ev: "Evaluator", target: SymbolValues, node: ex.Range, own: Relation) -> Relation:
    """The set that an end comes from, if it only adds members: a table may lack a month."""
    collection = set_of(node.last) or set_of(node.first)
    if collection is None or collection.free:
        return own
    wider = order.order_of(ev, collection)
    ranks = wider.find(own.columns, own.size)
    if (np.diff(ranks[ranks >= 0]) > 0).all():
        return wider if ranks.min() >= 0 else own
    message = (
        f"the range follows the keys of {target.name}, and {collection.quoted} has another order"
    )
    hint = node.hint("range in another order", name=target.name, set=collection.quoted)
    ev.context.lookups.warn_once(node, message, hint)
    return own


def _rank(
    ev: "Evaluator",
    target: SymbolValues,
    node: ex.Range,
    scale: Relation,
    atoms: Ints,
    frame: Frame,
) -> Floats:
    ranks = scale.find([atoms], frame.size)
    if (bad := (ranks < 0) & _is_member(atoms)).any():
        end = ev.members.member(int(atoms[bad.argmax()]))
        hint = near_miss(end, ev.members.members(scale.columns[0]))
        message = (
            f"{shown(end)} is not a key of {target.name}, so a range cannot start or end there"
        )
        raise ev.context.fault(
            node, message, hint or "correct it, or add it to the data", frame, bad
        )
    return np.where(ranks < 0, ev.members.numbers(atoms), ranks)


def _is_member(atoms: Ints) -> Bools:
    return np.asarray((atoms != BLANK) & (np.abs(atoms) != order.BEYOND))


def range_ends(ev: "Evaluator", node: ex.Range, frame: Frame) -> tuple[Floats, Floats]:
    """Whole numbers, no further out than any member can be. An empty cell gives an empty range."""
    first, last = ev.number(node.first, frame, node), ev.number(node.last, frame, node)
    whole = np.rint(first)
    fractional = np.abs(first - whole) > 1e-9
    if fractional.any():
        raise ev.context.fault(
            node.first,
            f"a range must start at a whole number, not {first[fractional.argmax()]:g}",
            "round it with floor() or ceil()",
            frame,
            fractional,
        )
    # The tolerance keeps 0.3 / 0.1, which is 2.9999999999999996, from losing the last member.
    last = np.minimum(np.floor(last + 1e-9), LARGEST_WHOLE)
    return np.maximum(whole, -LARGEST_WHOLE), last


def range_counts(first: Floats, last: Floats) -> Floats:
    counts: Floats = np.fmax(last - first + 1, 0)
    return counts


def range_members(ev: "Evaluator", node: ex.Node, first: Floats, counts: Floats) -> Relation:
    """The ranges one after another, each member beside the number of its range."""
    ev.context.require_room(node, float(counts.sum()))
    whole_counts = counts.astype(np.int64)
    firsts = np.where(whole_counts > 0, first, 0).astype(np.int64)
    return Relation([owners_of(whole_counts), concatenated_ranges(firsts, whole_counts)])


def range_step(ev: "Evaluator", node: ex.Range, frame: Frame) -> Floats:
    assert node.step is not None
    step = ev.number(node.step, frame)
    if (bad := (step == 0) | np.isinf(step)).any():
        message = f"a range cannot go in steps of {step[bad.argmax()]:g}"
        raise ev.context.fault(node.step, message, "give it a finite step other than 0", frame, bad)
    return step


def stepped(ev: "Evaluator", node: ex.Range, frame: Frame) -> Relation:
    first, last = ev.number(node.first, frame, node), ev.number(node.last, frame, node)
    step = range_step(ev, node, frame)
    counts = np.fmax(np.floor((last - first) / step + 1e-9) + 1, 0)
    rows, steps = range_members(ev, node, np.zeros(frame.size), counts).columns
    members = first[rows] + steps * step[rows]
    # Three steps of 0.1 make 0.30000000000000004, which has to be the member 0.3 of a table.
    sizes = (np.abs(first) + counts * np.abs(step))[rows]
    scale = 10 ** (12 - np.ceil(np.log10(sizes)))
    decimals = np.rint(members * scale) / scale
    is_decimal = (np.abs(decimals - members) < 1e-15 * sizes) & (members != np.rint(members))
    return Relation([rows, ev.members.nearest_to(np.where(is_decimal, decimals, members))])
