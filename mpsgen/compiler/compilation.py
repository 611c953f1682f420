"""A checked deck and its tables to a `Model`: evaluate each statement, and assemble the result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from mpsgen.compiler.assembly.extending import ExtendingAssembly
from mpsgen.compiler.assembly.matrix import Assembly
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import OnDemandSetValues
from mpsgen.compiler.outside import ModelNames
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.results import report_check, reports
from mpsgen.compiler.results.compiled import CompiledDeck
from mpsgen.compiler.results.entries import EntryReader
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.instance import Instance
from mpsgen.compiler.run.values import (
    LetValues,
    ObjectiveValues,
    ParameterValues,
    RowValues,
    SymbolValues,
    VariableValues,
)
from mpsgen.compiler.statements import data, edits, rows, tables, variables
from mpsgen.compiler.statements.edits import NewValues
from mpsgen.compiler.statements.settings import apply_changes, apply_settings
from mpsgen.errors import MpsgenError, Place, collecting_warnings, warn
from mpsgen.limits import Limits
from mpsgen.model import Model, TableSummaries
from mpsgen.program import statements as st
from mpsgen.program import symbols as sym
from mpsgen.program.checking.deck import CheckedDeck, CheckedStatement
from mpsgen.program.checking.faults import Faults
from mpsgen.program.checking.tables import TableSymbols
from mpsgen.program.guards import guarded
from mpsgen.program.program import Binding
from mpsgen.program.source import Source
from mpsgen.progress import stage
from mpsgen.tables import Entries


class Base(Protocol):
    """A model that is no deck, and that a deck's statements change."""

    @property
    def names(self) -> ModelNames: ...

    def data(self, changes: Sequence[NewValues]) -> Context:
        """A run that has its sets and parameters, with those changes made."""

    def compiled(self, changes: Sequence[NewValues]) -> tuple[Model, Context]:
        """Its model, and a run that has its sets and parameters."""


class BindRequest(NamedTuple):
    """All that one `bind` of a deck works from."""

    deck: CheckedDeck
    main: Source
    binding: Binding
    limits: Limits
    read: Callable[[TableSymbols], Entries]
    first_added: int
    """The position of the first statement that the caller has added."""
    base: Base | None = None


def compile_deck(request: BindRequest) -> Model:
    """What a parameter is changed to is worked out first, from the values before that change."""
    changes: list[NewValues] = []
    for position, (statement, _, _) in enumerate(request.deck.statements):
        if isinstance(statement, st.EditStatement) and statement.keyword.text == "change":
            context = _new_context(request) if request.base is None else request.base.data(changes)
            changes.append(_DeckRun(request, context, changes).new_values(position))
    if request.base is None:
        return _DeckRun(request, _new_context(request), changes).model()
    base, context = request.base.compiled(changes)
    request.base.names.declare_values(context, base)
    return _DeckRun(request, context, changes, base).model()


def _new_context(request: BindRequest) -> Context:
    return Context(request.limits, Members(request.main.language.has_dates))


class _DeckRun:
    def __init__(
        self,
        request: BindRequest,
        context: Context,
        changes: Sequence[NewValues],
        base: Model | None = None,
    ) -> None:
        self._request, self._deck, self._changes, self._base = request, request.deck, changes, base
        self._context, self._ev = context, Evaluator(context)
        context.quoted_texts = request.deck.texts
        self._whole = st.Word("the model").within(request.main, 0, 0)
        language = request.main.language
        if base is None:
            self._assembly = Assembly(self._ev, language)
        else:
            self._assembly = ExtendingAssembly(self._ev, language, base, self._whole)
        self._stored: dict[sym.Symbol, RowValues] = {}
        """Each family of rows as the model has it, which may be two for each written one."""
        self._reports: list[reports.Report] = []
        self._failed_checks = Faults(request.deck.scope)
        self._name = Path(request.main.file).stem.strip("<>")

    def _read_tables(self, needed: set[sym.Symbol] | None = None) -> None:
        for table in self._deck.tables:
            if needed is None or not needed.isdisjoint([table.keys, *table.columns.values()]):
                with stage("loading", table.keys.name), guarded(table.statement.name):
                    tables.read_table(self._context, table, self._request.read(table))
                for column in table.columns.values():
                    apply_changes(
                        self._ev, self._ev.values_of(column, ParameterValues), self._changes
                    )

    def new_values(self, position: int) -> NewValues:
        """Evaluate only what the `change` at that position needs, and then the change itself."""
        change, symbol, _ = self._deck.statements[position]
        assert isinstance(change, st.EditStatement) and symbol is not None
        needed, chosen = {symbol, *edits.symbols_in(change)}, []
        for checked in reversed(self._deck.statements[:position]):
            if checked.symbol in needed and not isinstance(checked.statement, st.EditStatement):
                settings = self._deck.scenarios.values.get(checked.statement.name.text, {})
                needed |= edits.symbols_in([checked.statement, *settings.values()])
                chosen.append(checked)
        after_settings = position >= self._request.first_added
        if not after_settings:
            params = {
                name: value
                for name, value in self._request.binding.params.items()
                if name != symbol.name
            }
            self._request = self._request._replace(
                binding=self._request.binding._replace(params=params)
            )
        with collecting_warnings():  # the real run gives them
            self._read_tables(needed)
            for checked in reversed(chosen):
                self._evaluate(checked)
        if missing := [each for each in needed if not self._context.values.has(each)]:
            message = f"a change of data cannot use the {missing[0].kind} {missing[0].name} here"
            raise change.name.error(message, "write the domain with a set or table instead")
        with (
            guarded(change.name),
            self._context.building("the change of", symbol.name, change.domain.names),
        ):
            parameter = self._ev.values_of(symbol, ParameterValues)
            table = None if parameter.default is None else self._table_used_as_set(symbol)
            return edits.new_values(self._ev, change, parameter, after_settings, table)

    def _table_used_as_set(self, column: sym.Symbol) -> str | None:
        """The name of the column's table, if a statement other than a change of data uses it."""
        others = [each.statement for each in self._deck.statements if each.symbol is not column]
        for table in self._deck.tables:
            if column in table.columns.values() and table.keys in edits.symbols_in(others):
                return table.keys.name
        return None

    def model(self) -> Model:
        self._read_tables()
        checks_left = sum(isinstance(each[0], st.CheckStatement) for each in self._deck.statements)
        for checked in self._deck.statements:
            if not checks_left:
                self._failed_checks.raise_any()
            checks_left -= isinstance(checked.statement, st.CheckStatement)
            try:
                self._evaluate(checked)
            except MpsgenError:
                self._failed_checks.raise_any()  # bad data is the likely cause
                raise
        self._failed_checks.raise_any()
        return self._finish()

    def _evaluate(self, checked: CheckedStatement) -> None:
        statement, symbol, expectations = checked
        lookups = self._context.lookups
        with stage("evaluating", statement.name.text), guarded(statement.name):
            if not isinstance(statement, st.EditStatement):  # there a slip is an error
                lookups.warn_of_unknown_texts(expectations, self._context.values)
            try:
                self._dispatch(statement, symbol)
            finally:
                lookups.warn_of_empty_references()

    def _dispatch(self, statement: st.Statement, symbol: sym.Symbol | None) -> None:
        ev, assembly, declare = self._ev, self._assembly, self._context.declare
        ev.orders.clear()
        if not isinstance(statement, st.RowStatement):
            ev.keyed_sources.clear()  # a setting or a preset may have changed what they hold
        match statement, symbol:
            case st.ModelStatement() as model, _:
                self._name = model.name.text
            case st.SetStatement() as set_, sym.Set() as own:
                data.evaluate_set(ev, set_, declare(SymbolValues(own)))
            case st.SetStatement(), sym.OnDemandSet() as indexed:
                declare(OnDemandSetValues(indexed))
            case st.ParamStatement() as param, sym.Parameter() as own:
                data.evaluate_param(ev, param, parameter := declare(ParameterValues(own)))
                apply_settings(
                    ev, parameter, self._deck.scenarios, self._request.binding, self._changes
                )
            case st.VarStatement() as var, sym.Variable() as own:
                variables.evaluate_var(ev, var, variable := declare(VariableValues(own)))
                assembly.add_variable(variable)
            case st.PresetStatement() as preset, sym.Variable() as own:
                variables.apply_preset(ev, preset, ev.values_of(own, VariableValues))
            case st.LetStatement(name, domain, default, body), sym.Parameter() as own:
                as_data = st.ParamStatement(name, domain, default, body)
                data.evaluate_param(ev, as_data, parameter := declare(ParameterValues(own)))
                apply_changes(ev, parameter, self._changes)
            case st.LetStatement() as let, sym.Let() as own:
                variables.evaluate_let(ev, let, declare(LetValues(own)))
            case st.ObjectiveStatement() as goal, sym.Objective() as own:
                objective = declare(ObjectiveValues(own))
                assembly.add_objective(objective, rows.evaluate_objective(ev, goal, objective))
            case st.RowStatement() as row, sym.Row() as own:
                stored, blocks = rows.evaluate_rows(ev, row, family := declare(RowValues(own)))
                assembly.add_rows(stored, blocks)
                family.first, self._stored[own] = stored.first, stored
            case st.EditStatement() as edit, sym.Variable() | sym.Row() as own:
                with self._context.building(
                    f"the {edit.keyword.text} of", own.name, edit.domain.names
                ):
                    self._edit(edit, self._context.values[own])
            case st.CheckStatement() as check, _:
                if (failure := data.check_failure(ev, check)) is not None:
                    self._failed_checks.add(failure)
            case st.ReportStatement() as report, sym.Symbol(labels=labels):
                fault = report_check.fault_of(self._context, report)
                self._reports.append(reports.Report(report, labels, fault))

    def _edit(self, statement: st.EditStatement, target: SymbolValues) -> None:
        noted = self._assembly.edits
        if isinstance(target, VariableValues):
            noted.note_fixed(*edits.fixed_columns(self._ev, statement, target))
            return
        assert isinstance(target, RowValues)
        frame, _, entries, _ = edits.chosen_entries(self._ev, statement, target)
        stored, sides = self._stored.get(target.symbol, target), 1
        if stored.is_split:
            entries, sides = (2 * entries[:, None] + np.arange(2)).ravel(), 2
        if statement.keyword.text == "drop":
            noted.note_dropped(stored.numbered_entries(entries))
        else:
            prices = edits.penalties(self._ev, statement, target, frame)
            noted.note_softened(stored, entries, np.repeat(prices, sides))

    def _finish(self) -> Model:
        context, assembly, main = self._context, self._assembly, self._request.main
        if not assembly.variables:
            message = f"the {main.language.noun} has no variables"
            raise MpsgenError(message, Place(main.file), main.language.hint("no variables"))
        sets = [each.keys for each in context.values.values() if isinstance(each.symbol, sym.Set)]
        read = context.lookups.close(sets)
        empty = [table.name for table in read if not table.lines_read]
        if empty and not assembly.variable_entries:
            message = f"the model has no columns, and the table {empty[0]} has no lines"
            warn(message, Place(main.file), "check that the table's data is all there")
        for values in context.values.values():  # the indexes have served, and take much memory
            if hasattr(values, "keys"):
                values.keys = values.keys.forked()
        stand_ins = np.full(context.calls.count, -1)
        with stage("transposing"), guarded(self._whole):
            assembly.apply_edits()
            if assembly.waiting or any(goal.waiting for goal in assembly.goals):
                from mpsgen.compiler.reformulation.rewriting import rewrite

                stand_ins = rewrite(context, assembly)
            model = assembly.model(self._name, main.file)
        if self._base is not None:
            read = TableSummaries([*self._base.tables, *read])
        model = replace(model, tables=read)
        reader = EntryReader(
            assembly.variables, context.calls.batches, stand_ins, model.true_values
        )
        if (stand_ins >= 0).any():
            model = replace(model, true_values=reader.true_values)
        outside = (
            None
            if self._request.base is None or self._base is None
            else (self._request.base.names, self._base)
        )
        compiled = CompiledDeck(
            Instance(context), self._deck.scope, reader, assembly.rows, model, outside
        )
        if self._reports:
            model = replace(model, reports=reports.Reports(compiled, self._reports, model.reports))
        return replace(model, instance=compiled)
