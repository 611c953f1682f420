"""`fix`, `drop`, `soften` and `change`: which entries each is on, and with what values."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues
from mpsgen.compiler.observing.near_misses import near_miss
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import Members, has_text, is_text
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues, RowValues, SymbolValues, VariableValues
from mpsgen.compiler.statements.variables import within_bounds
from mpsgen.errors import MpsgenError, Place, more, warn
from mpsgen.model import Cells
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.change_texts import comma_hint
from mpsgen.program.symbols import Symbol

_ADDING_AN_ENTRY = (
    'to add an entry, put it in a copy of the table\'s file and write: change TABLE from "copy.csv"'
)


class Chosen(NamedTuple):
    """The entries that a statement is on, each beside its member of the statement's domain."""

    frame: Frame
    keys: Relation
    entries: Ints
    """-1 for a key that has no entry yet."""
    passed_over: Relation | None = None
    """The domain's other keys, which have neither an entry nor a default."""


def chosen_entries(ev: Evaluator, statement: st.EditStatement, target: SymbolValues) -> Chosen:
    """A domain may run over keys that have no entry, but must match at least one."""
    if not statement.subscripts and target.keys.size:
        return Chosen(Frame(target.keys.size), target.keys, np.arange(target.keys.size))
    frame = domains.expand(ev, statement.domain, Frame())
    keys = Relation([ev.atoms(node, frame) for node in statement.subscripts], frame.size)
    if isinstance(target, OnDemandParameterValues):  # it tests the keys against its own domain
        entries, matched = np.full(keys.size, -1), np.ones(keys.size, bool)
    else:
        is_whole = keys.arity == target.arity
        entries = target.keys.find(keys.columns, keys.size) if is_whole else np.full(keys.size, -1)
        matched = (entries >= 0) | _have_default(statement, target, keys)
    if not matched.any():
        raise _matches_nothing(ev, statement, target, keys)
    rows = np.flatnonzero(matched)
    return Chosen(frame.take(rows), keys.take(rows), entries[rows], keys.take(~matched))


def _have_default(statement: st.EditStatement, target: SymbolValues, keys: Relation) -> Bools:
    """Keys that a parameter's default stands for. A part that is written out must be known, or it
    may be a slip."""
    known = np.full(keys.size, isinstance(target, ParameterValues) and target.default is not None)
    for position, column in enumerate(keys.columns):
        if not statement.subscripts[position].free:
            known &= np.isin(column, target.keys.members_at(position))
    return known


def _matches_nothing(
    ev: Evaluator, statement: st.EditStatement, target: SymbolValues, keys: Relation
) -> MpsgenError:
    keyword = statement.keyword.text
    if not keys.size or not keys.columns:
        hint = "widen its domain, or check the condition" if keys.columns else "leave it out"
        return statement.name.error(f"`{keyword}` matches no entry of {target.name}", hint)
    hint = f"`mpsgen show` lists the entries of {target.name}"
    if isinstance(target, ParameterValues) and target.cell_place is not None:
        hint += f"\n{_ADDING_AN_ENTRY}"
    for position, column in enumerate(keys.columns):
        if not target.keys.holds(position, int(column[0])):
            known = ev.members.members(target.keys.members_at(position))
            hint = near_miss(ev.members.member(int(column[0])), known) or hint
    label = ev.context.label(target.name, keys, 0)
    return statement.name.error(f"there is no {label} to {keyword}", hint)


def fixed_columns(
    ev: Evaluator, statement: st.EditStatement, variable: VariableValues
) -> tuple[Ints, Floats]:
    """The numbers of the entries to fix, and their values."""
    assert statement.value is not None
    frame, keys, entries, _ = chosen_entries(ev, statement, variable)
    values = ev.number(statement.value, frame)

    def fault(bad: Bools, message: str, hint: str) -> MpsgenError:
        label = ev.context.label(variable.name, keys, row := int(bad.argmax()))
        message = f"{label} = {values[row]:.15g} {message}{more(int(bad.sum()))}"
        return statement.name.error(message, hint)

    is_column = variable.is_column[entries]
    if variable.presets is not None:
        presets = variable.presets[entries]
        if (bad := ~is_column & ~np.isclose(presets, values, 1e-9, 1e-9)).any():
            message = f"contradicts its preset, {presets[bad.argmax()]:.15g}"
            raise fault(bad, message, "change the preset, or narrow the `fix`")
        keys, entries, values = keys.take(is_column), entries[is_column], values[is_column]
    return variable.numbered_entries(entries), within_bounds(variable, entries, values, fault)


def penalties(ev: Evaluator, statement: st.EditStatement, rows: RowValues, frame: Frame) -> Floats:
    assert statement.value is not None
    prices = ev.number(statement.value, frame)
    if (bad := ~((prices >= 0) & (prices < np.inf))).any():
        message = f"{rows.name} cannot be violated at a price of {prices[bad.argmax()]:g}"
        hint = "give a finite price of 0 or more, also where the objective is maximised"
        raise ev.context.fault(statement.value, message, hint, frame, bad)
    return prices


class NewValues(NamedTuple):
    """What a `change` gives a parameter. It is worked out in a run of its own, so it holds members
    and not that run's atoms."""

    symbol: Symbol
    keys: list[Cells]
    values: Cells
    place: Place
    after_settings: bool
    """Whether it comes after `--set`, as the caller's changes do and a deck's own do not."""
    default: float | None = None

    def applied_to(self, parameter: ParameterValues, members: Members) -> None:
        if self.default is not None:
            parameter.default = self.default
        numbers = self.values.numbers
        keys = Relation([members.of_cells(cells) for cells in self.keys], len(numbers))
        atoms = None if self.values.text_codes is None else members.of_cells(self.values)
        if isinstance(parameter, OnDemandParameterValues):
            parameter.replace(
                keys, numbers if atoms is None else atoms, partial(_always, self.place)
            )
            return
        entries = parameter.keys.find(keys.columns, keys.size) if keys.arity else np.zeros(1, int)
        if added := int((entries < 0).sum()):
            parameter.keys = Relation.concatenated([parameter.keys, keys.take(entries < 0)])
            entries[entries < 0] = np.arange(parameter.keys.size - added, parameter.keys.size)
            parameter.cell_place = None
        if atoms is not None and parameter.atoms is None:
            parameter.atoms = members.of_numbers(parameter.numbers)
        if parameter.atoms is not None:
            parameter.atoms = np.pad(parameter.atoms, (0, added))
            parameter.atoms[entries] = members.of_numbers(numbers) if atoms is None else atoms
        parameter.numbers = np.pad(parameter.numbers, (0, added))  # a copy: tables share theirs
        parameter.numbers[entries] = numbers
        if parameter.blank is not None:
            parameter.blank = np.pad(parameter.blank, (0, added))
            parameter.blank[entries] = False


def _always(place: Place, entry: int) -> Place:
    return place


def new_values(
    ev: Evaluator,
    statement: st.EditStatement,
    parameter: ParameterValues,
    after_settings: bool,
    table: str | None,
) -> NewValues:
    """`table` is the parameter's own, if the deck uses that table as a set."""
    assert statement.value is not None
    frame, keys, entries, passed_over = chosen_entries(ev, statement, parameter)
    values = ev.value(statement.value, frame)
    if values.dtype == np.int64 and has_text(values):
        if parameter.atoms is None:
            message = f"{parameter.name} holds numbers, and this is text"
            text = ev.members.member(int(values[is_text(values).argmax()]))
            hint = comma_hint(text) or "give it a number"
            raise ev.context.fault(statement.value, message, hint, frame, is_text(values))
        cells = ev.members.cells(values)
    else:
        cells = Cells(ev.as_numbers(values))
    # A change that uses the old values, as `1.1 * need[s, d]` does, means only those that exist.
    if passed_over is not None and parameter.symbol not in symbols_in(statement.value):
        effect = "has no entry, so the change leaves it out"
        hint = _ADDING_AN_ENTRY if parameter.cell_place else "widen the parameter's domain"
        hint += f"\nto change only the entries that exist, bind the keys with `in {parameter.name}`"
        _warn_of_keys(ev, statement, passed_over, effect, hint)
    if table is not None and parameter.default is not None:
        is_added = (entries < 0) & (ev.as_atoms(values) != ev.members.atom(parameter.default))
        effect = f"gets its value but is not in {table}, so a domain over {table} still lacks it"
        _warn_of_keys(ev, statement, keys.take(is_added), effect, _ADDING_AN_ENTRY)
    key_cells = [ev.members.cells(column) for column in keys.columns]
    place = statement.name.place
    return NewValues(parameter.symbol, key_cells, cells, place, after_settings, statement.default)


def symbols_in(part: object) -> set[Symbol]:
    targets = (node.target for node in ex.walk(part) if isinstance(node, ex.Reference))
    return {target for target in targets if target is not None}


def _warn_of_keys(
    ev: Evaluator, statement: st.EditStatement, keys: Relation, effect: str, hint: str
) -> None:
    if keys.size:
        label = ev.context.label(statement.name.text, keys, 0)
        warn(f"{label} {effect}{more(keys.size)}", statement.name.place, hint)
