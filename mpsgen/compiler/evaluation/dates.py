"""The parts of a timestamp in its local time, the hours between two, and days that are worked
out."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.observing.unlike_kinds import refuse_mixed_offsets
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, shown
from mpsgen.model.timestamp_spellings import SPELL_DATES
from mpsgen.model.timestamps import CLOCK
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_MINUTE = 60 * 10**6
HOUR = 60 * _MINUTE
_DAY = 24 * HOUR
_FIRST_DAY, _LAST_DAY = np.array(["1000-01-01", "9999-12-31"], "M8[D]").view(np.int64)


def call(ev: "Evaluator", node: ex.Call, frame: Frame) -> Floats | Ints:
    if len(node.arguments) == 3:
        year, month, day = (_whole(ev, argument, frame) for argument in node.arguments)
        months = 12 * (year - 1970) + month - 1
        starts = np.nan_to_num(months).astype(np.int64).view("M8[M]").astype("M8[D]").view(np.int64)
        return _dates(ev, node, np.where(np.isnan(months), np.nan, starts + day - 1), frame)
    written = node.arguments[: 1 + (node.function == "hours")]
    arguments = [_timestamp_atoms(ev, node, argument, frame) for argument in written]
    filled = np.logical_and.reduce([atoms != BLANK for atoms in arguments])
    timestamps, *later = map(ev.members.timestamps, arguments)
    if later:
        if (bad := filled & (timestamps.kinds != later[0].kinds)).any():
            pair = np.array([atoms[bad.argmax()] for atoms in arguments])
            refuse_mixed_offsets(ev.members, node, pair)
            one, other = map(shown, ev.members.members(pair))
            hint = "give two dates, or two times of day"
            raise ev.context.fault(
                node, f"{one} and {other} are different kinds of time", hint, frame, bad
            )
        return np.where(filled, (later[0].times - timestamps.times) / HOUR, np.nan)
    if (
        ev.members.other_offsets
        and (twice := np.isin(arguments[0], [*ev.members.other_offsets])).any()
    ):
        atom = int(arguments[0][twice.argmax()])
        kept, other = shown(ev.members.member(atom)), shown(ev.members.other_offsets[atom])
        message = f"{kept} is also written {other}, and {node.function}() goes by the first"
        hint = "declare the table that has the local times first"
        ev.context.lookups.warn_once(node, message, hint)
    local = timestamps.local.view(np.int64)
    days = local // _DAY
    if node.function == "date":
        shift = _whole(ev, node.arguments[1], frame) if node.arguments[1:] else 0
        return _dates(ev, node, np.where(filled, days + shift, np.nan), frame)
    if node.function == "hour":
        part = np.where(timestamps.kinds == CLOCK, local, local % _DAY) // HOUR
    elif node.function == "minute":
        part = local % HOUR // _MINUTE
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


def _whole(ev: "Evaluator", node: ex.Node, frame: Frame) -> Floats:
    numbers = np.clip(ev.number(node, frame), -1e12, 1e12)
    if (bad := np.abs(numbers - np.rint(numbers)) > 1e-9).any():
        message = f"date() needs a whole number here, not {numbers[bad.argmax()]:g}"
        raise ev.context.fault(node, message, "round it with floor() or ceil()", frame, bad)
    return np.rint(numbers)


def _dates(ev: "Evaluator", node: ex.Call, days: Floats, frame: Frame) -> Ints:
    """The members that are so many days after 1970 began."""
    if node.arguments[1:] and (bad := (days < _FIRST_DAY) | (days > _LAST_DAY)).any():
        message = f"{node.quoted} is not in the years 1000 to 9999"
        raise ev.context.fault(node, message, node.hint("usage of date"), frame, bad)
    atoms, filled = np.full(frame.size, BLANK), ~np.isnan(days)
    atoms[filled] = ev.members.of_dates(days[filled].astype(np.int64).view("M8[D]"))
    return atoms


def _timestamp_atoms(ev: "Evaluator", node: ex.Call, argument: ex.Node, frame: Frame) -> Ints:
    atoms = ev.atoms(argument, frame)
    kinds = ev.members.timestamps(atoms).kinds
    takes_clock = node.function in ("hour", "minute", "hours")
    if (bad := (atoms != BLANK) & ((kinds == 0) | ((kinds == CLOCK) & (not takes_clock)))).any():
        atom = int(atoms[bad.argmax()])
        message = f"{node.function}() needs a date, not {shown(ev.members.member(atom))}"
        cells = ev.context.lookups.cells_with(atom)
        hint = f"it comes from the cell at {cells[0]}; {SPELL_DATES}" if cells else SPELL_DATES
        raise ev.context.fault(argument, message, hint, frame, bad)
    return atoms
