"""The parts of a moment, as it was written in local time, and the hours between two."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, shown
from mpsgen.compiler.syntax import expressions as ex
from mpsgen.compiler.unlike_kinds import refuse_mixed_offsets
from mpsgen.model.moment_spellings import SPELL_DATES
from mpsgen.model.moments import CLOCK

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_MINUTE = 60 * 10**6
_HOUR = 60 * _MINUTE
_DAY = 24 * _HOUR


def call(ev: "Evaluator", node: ex.Call, frame: Frame) -> Floats | Ints:
    arguments = [_moment_atoms(ev, node, argument, frame) for argument in node.arguments]
    filled = np.logical_and.reduce([atoms != BLANK for atoms in arguments])
    moments, *later = map(ev.members.moments, arguments)
    if later:
        if (bad := filled & (moments.kinds != later[0].kinds)).any():
            pair = np.array([atoms[bad.argmax()] for atoms in arguments])
            refuse_mixed_offsets(ev.members, node, pair)
            one, other = map(shown, ev.members.members(pair))
            hint = "give two dates, or two times of day"
            raise ev.context.fault(node, f"{one} and {other} are unlike", hint, frame, bad)
        return np.where(filled, (later[0].times - moments.times) / _HOUR, np.nan)
    if (
        ev.members.other_offsets
        and (twice := np.isin(arguments[0], [*ev.members.other_offsets])).any()
    ):
        atom = int(arguments[0][twice.argmax()])
        kept, other = shown(ev.members.member(atom)), shown(ev.members.other_offsets[atom])
        message = f"{kept} is also written {other}, and {node.function}() goes by the first"
        hint = "declare the table that has the local times first"
        ev.context.lookups.warn_once(node, message, hint)
    local = moments.local.view(np.int64)
    days = local // _DAY
    if node.function == "date":
        atoms = np.full(frame.size, BLANK)
        atoms[filled] = ev.members.of_dates(days[filled].view("M8[D]"))
        return atoms
    if node.function == "hour":
        part = np.where(moments.kinds == CLOCK, local, local % _DAY) // _HOUR
    elif node.function == "minute":
        part = local % _HOUR // _MINUTE
    elif node.function == "weekday":
        part = (days + 3) % 7 + 1  # 1970 began on a Thursday
    else:
        months = days.view("M8[D]").astype("M8[M]")
        part = {
            "year": months.view(np.int64) // 12 + 1970,
            "month": months.view(np.int64) % 12 + 1,
            "day": days - months.astype("M8[D]").view(np.int64) + 1,
        }[node.function]
    return np.where(filled, part, np.nan)


def _moment_atoms(ev: "Evaluator", node: ex.Call, argument: ex.Node, frame: Frame) -> Ints:
    atoms = ev.atoms(argument, frame)
    kinds = ev.members.moments(atoms).kinds
    takes_clock = node.function in ("hour", "minute", "hours")
    if (bad := (atoms != BLANK) & ((kinds == 0) | ((kinds == CLOCK) & (not takes_clock)))).any():
        atom = int(atoms[bad.argmax()])
        message = f"{node.function}() needs a date, not {shown(ev.members.member(atom))}"
        cells = ev.context.lookups.cells_with(atom)
        hint = f"it comes from the cell at {cells[0]}; {SPELL_DATES}" if cells else SPELL_DATES
        raise ev.context.fault(argument, message, hint, frame, bad)
    return atoms
