"""The value of a reference: a parameter's, or in a report also a variable's or a row's."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.evaluation import aggregates, linear_forms, lookup, running
from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues
from mpsgen.compiler.evaluation.recursion import require_known
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import BLANK, shown
from mpsgen.compiler.run.values import (
    LetValues,
    ObjectiveValues,
    ParameterValues,
    RowValues,
    VariableValues,
)
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


def value(ev: "Evaluator", node: ex.Reference, frame: Frame, as_number: bool) -> NDArray[Any]:
    target = ev.target(node)
    if isinstance(target, OnDemandParameterValues):
        return target.value(ev, node, ev.asked(node.subscripts, frame))
    if node.is_summed:
        distinct, places = frame.distinct(node.free)
        if places is not None:
            return value(ev, node, distinct, as_number)[places]
    if isinstance(target, ParameterValues):
        if node.is_summed:
            return _parameter_sum(ev, node, target, frame)
        return _parameter(ev, node, target, frame, as_number)
    if node.is_summed:
        _, entries, owners = running.summands(ev, node, frame)
        return aggregates.reduce(ev, node, "sum", _of_entries(ev, node, entries), owners, frame)
    if ev.solved is None:  # a `let` that holds no variables
        return linear_forms.reference(ev, node, frame).constant
    if isinstance(target, ObjectiveValues):
        return np.full(frame.size, ev.solved.objectives[target.name])
    return linear_forms.reference(ev, node, frame).at(ev.solved.values)


def _of_entries(ev: "Evaluator", node: ex.Reference, entries: Ints) -> Floats:
    target = ev.target(node)
    if isinstance(target, LetValues):
        found = linear_forms.let_entries(ev, node, target, entries)
        return found.constant if ev.solved is None else found.at(ev.solved.values)
    assert isinstance(target, VariableValues) and ev.solved is not None
    values = ev.solved.values[target.numbered_entries(entries)]
    if target.presets is None:
        return values
    return np.where(target.is_column[entries], values, target.presets[entries])


def marginal(ev: "Evaluator", call: ex.Call, frame: Frame) -> Floats:
    """`dual`, `activity` or `slack` of a row, or `reduced` of a variable."""
    (node,) = call.arguments
    assert isinstance(node, ex.Reference)
    target = ev.target(node)
    assert isinstance(target, RowValues | VariableValues)
    at = target.numbered_entries(np.arange(target.keys.size))
    numbers = np.where(at < 0, np.nan, getattr(ev.solved, call.function)[at])
    if not node.is_summed:
        return _gathered(numbers, lookup.single(ev, node, frame), np.nan, np.nan)
    _, entries, owners = running.summands(ev, node, frame)
    if isinstance(target, VariableValues):
        numbers = np.where(target.is_column, numbers, 0)
    return aggregates.reduce(ev, node, "sum", numbers[entries], owners, frame)


def _gathered(values: NDArray[Any], entries: Ints, default: float, empty: float) -> NDArray[Any]:
    if entries.min() >= 0:
        return values[entries]
    result = values[np.maximum(entries, 0)] if len(values) else np.empty(len(entries), values.dtype)
    result[entries == lookup.DEFAULT] = default
    result[entries == lookup.EMPTY] = empty
    return result


def _parameter(
    ev: "Evaluator", node: ex.Reference, target: ParameterValues, frame: Frame, as_number: bool
) -> NDArray[Any]:
    entries = lookup.single(ev, node, frame)
    require_known(target, entries)
    default = 0.0 if target.default is None else target.default
    if isinstance(default, str) or (target.atoms is not None and not as_number):
        atoms = ev.members.of_numbers(target.numbers) if target.atoms is None else target.atoms
        return _gathered(atoms, entries, ev.members.atom(default), BLANK)
    numbers = _gathered(target.numbers, entries, default, np.nan)
    if target.atoms is not None:
        _require_numbers(ev, node, target, numbers, entries, frame, np.arange(frame.size))
    return numbers


def _parameter_sum(
    ev: "Evaluator", node: ex.Reference, target: ParameterValues, frame: Frame
) -> Floats:
    rows, entries, owners = running.summands(ev, node, frame)
    require_known(target, entries)
    numbers = target.numbers[entries]
    if target.blank is not None and (blank := target.blank[entries]).any():
        if target.default is None:
            bad = np.bincount(rows[blank], minlength=frame.size) > 0
            raise lookup.blank_cell(ev, node, target, entries[blank.argmax()], frame, bad)
        numbers[blank] = 0
    if target.atoms is not None:
        _require_numbers(ev, node, target, numbers, entries, frame, rows)
    return aggregates.reduce(ev, node, "sum", numbers, owners, frame)


def _require_numbers(
    ev: "Evaluator",
    node: ex.Reference,
    target: ParameterValues,
    numbers: Floats,
    entries: Ints,
    frame: Frame,
    rows: Ints,
) -> None:
    textual = np.isnan(numbers) & (entries >= 0)
    if not textual.any():
        return
    assert target.atoms is not None
    entry = int(entries[textual.argmax()])
    text = shown(ev.members.member(target.atoms[entry]))
    label = ev.context.label(node.name, target.keys, entry)
    message = f"a number is needed, but {label} is the text {text}"
    of_dates = ev.members.timestamps(target.atoms[entries[entries >= 0]]).kinds.all()
    if target.cell_place is None or (of_dates and not np.isfinite(target.numbers).any()):
        bad = np.bincount(rows[textual], minlength=frame.size) > 0
        hint = node.hint("date as a number") if of_dates else f"give {node.name} a number"
        raise ev.context.fault(node, message, hint, frame, bad)
    use = node.place
    hint = f"put a number in this cell; {use} calculates with it"
    if not any(map(str.isdigit, text)):
        hint += f"\n{node.hint('blank mark', mark=text)}"
    raise MpsgenError(message, target.cell_place(entry), hint)
