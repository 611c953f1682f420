"""Members of unlike kinds are never equal, which the author of a comparison may not expect."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.observing.near_misses import folded
from mpsgen.compiler.relational.members import BLANK, Members, has_text, is_text, shown
from mpsgen.compiler.relational.relation import distinct_atoms
from mpsgen.errors import MpsgenError, Place
from mpsgen.model.timestamp_spellings import OFFSETS, SPELL_DATES, looks_like_a_date
from mpsgen.model.timestamps import DATE, ZONED
from mpsgen.program import expressions as ex
from mpsgen.program.source import Span
from mpsgen.program.symbols import Parameter

if TYPE_CHECKING:
    from mpsgen.compiler.run.context import Context

_MOST_EXAMINED = 20_000


def refuse_mixed_offsets(
    members: Members, where: Span | Place, atoms: Ints, others: Ints | None = None
) -> None:
    """Given `others`, only a mixture in which some of those take part."""
    kinds = members.timestamps(atoms).kinds
    if (
        ZONED in kinds
        and DATE in kinds
        and (others is None or members.timestamps(others).kinds.any())
    ):
        zoned, plain = (shown(members.member(int(atoms[kinds == k][0]))) for k in (ZONED, DATE))
        message = f"{zoned} has an offset and {plain} has none, so they cannot be compared"
        raise MpsgenError(message, where if isinstance(where, Place) else where.place, OFFSETS)


def check_equality(
    context: "Context", left: ex.Node, one: Ints, right: ex.Node, other: Ints
) -> None:
    """Look at the values on the two sides of `==`, `!=` or `in {...}`."""
    if not context.members.has_dates or not (has_text(one) or has_text(other)):
        return
    one, other = (
        distinct_atoms(a if n.free or isinstance(n, ex.SetLiteral) else a[:1])
        for n, a in [(left, one), (right, other)]
    )
    one, other = one[one != BLANK], other[other != BLANK]
    if len(one) and len(other):
        refuse_mixed_offsets(context.members, left, np.concatenate([one, other]))
        # What a join misses is reported with the lines that it leaves unused.
        if not (left.free and right.free) or left.free == right.free:
            _check_side(context, left, one, right, other)
            _check_side(context, right, other, left, one)


def _check_side(context: "Context", node: ex.Node, own: Ints, facing: ex.Node, other: Ints) -> None:
    members, named = context.members, context.quoted_texts
    atoms = own[is_text(own)][:_MOST_EXAMINED]
    if not len(atoms) or isinstance(node, ex.Literal | ex.SetLiteral):
        return  # a text that matches nothing has a warning of its own
    texts = list(map(str, members.members(atoms)))
    is_column = isinstance(node, ex.Reference) and isinstance(node.target, Parameter) and node.free
    wanted = members.members(other[:_MOST_EXAMINED])
    if not has_text(other):
        numbers, is_timestamp = set(folded(wanted)), members.timestamps(atoms).kinds > 0
        is_label = context.lookups.are_keys(atoms) & ~is_timestamp if is_column else ~is_timestamp
        for at, text in enumerate(folded(texts)):
            if text in numbers or not (is_label[at] or texts[at] in named):
                cells = context.lookups.cells_with(int(atoms[at])) if is_column else []
                hint = f"put a number in the cell at {cells[0]}, or test" if cells else "test"
                hint = (
                    "take a part of it, such as year(t)"
                    if is_timestamp[at]
                    else f"{hint} for the text"
                )
                kind = "timestamp" if is_timestamp[at] else "text"
                message = f"{node.quoted} is the {kind} {shown(texts[at])}, which equals no number"
                return context.lookups.warn_once(node, message, hint)
    elif members.timestamps(other).kinds.any():
        names = (
            t for t, kind in zip(texts, members.timestamps(atoms).kinds, strict=True) if not kind
        )
        if doubtful := next(filter(looks_like_a_date, names), None):
            message = f"{node.quoted} is {shown(doubtful)}, which is not read as a date"
            context.lookups.warn_once(node, message, SPELL_DATES)
    elif is_column:
        twins = dict(zip(folded(wanted), wanted, strict=False))
        for text, key in zip(texts, folded(texts), strict=False):
            is_known = isinstance(facing, ex.Reference) or twins.get(key) in texts
            if key in twins and is_known and text not in wanted and text not in named:
                message = (
                    f"{node.quoted} is also {shown(text)}, which differs from {shown(twins[key])} "
                    "only in letter case or spacing, and does not equal it"
                )
                return context.lookups.warn_once(node, message, "spell them alike in the table")
