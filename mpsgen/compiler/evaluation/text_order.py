"""`<`, `min` and `max` on text: timestamps go by time, and names by the alphabet."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.observing.unlike_kinds import refuse_mixed_offsets
from mpsgen.compiler.relational.members import shown
from mpsgen.compiler.relational.relation import distinct_atoms
from mpsgen.model.timestamp_spellings import SPELL_DATES, looks_like_a_date
from mpsgen.program.source import Span

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_MOST_EXAMINED = 1000


def comparable(ev: "Evaluator", node: Span, atoms: Ints) -> Ints:
    """Numbers that order some text atoms, all of which are about to be compared."""
    members = ev.members
    if not members.has_dates:
        return members.ranks(atoms)
    timestamps = members.timestamps(atoms)
    if timestamps.kind:
        return timestamps.times
    distinct = distinct_atoms(atoms)
    refuse_mixed_offsets(members, node, distinct)
    kinds = members.timestamps(distinct).kinds
    names = map(str, members.members(distinct[kinds == 0][:_MOST_EXAMINED]))
    doubtful = next(filter(looks_like_a_date, names), None)
    if kinds.any():
        first = int(np.argmax(kinds > 0))
        timestamp = shown(members.member(int(distinct[first])))
        if doubtful:
            message = f"{timestamp} is compared with {shown(doubtful)}, which is not read as a date"
            raise node.error(message, SPELL_DATES)
        other = shown(members.member(int(distinct[np.argmax(kinds != kinds[first])])))
        message = f"{timestamp} and {other} are of different kinds, so they are ordered as text"
        hint = "compare a date with a whole date, and a time of day with a time of day"
        ev.context.lookups.warn_once(node, message, hint)
    elif doubtful:
        message = f"{shown(doubtful)} is not read as a date, so it is ordered as text"
        ev.context.lookups.warn_once(node, message, SPELL_DATES)
    return members.ranks(atoms)
