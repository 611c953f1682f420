"""A checked deck and its tables to a `Model`: evaluate each statement, and assemble the result."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from mpsgen.compiler.assembly.matrix import Assembly
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import OnDemandSetValues
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.results import report_check, reports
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
from mpsgen.compiler.statements import data, rows, tables, variables
from mpsgen.compiler.statements.settings import apply_settings
from mpsgen.errors import MpsgenError, Place, warn
from mpsgen.limits import Limits
from mpsgen.model import Model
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


class DeckRun:
    def __init__(self, deck: CheckedDeck, main: Source, binding: Binding, limits: Limits) -> None:
        self._deck, self._main, self._binding = deck, main, binding
        self._context = Context(limits, Members(main.language.has_dates), deck.texts)
        self._ev = Evaluator(self._context)
        self._assembly = Assembly(self._ev, main.language)
        self._reports: list[reports.Report] = []
        self._failed_checks = Faults(deck.scope)
        self._name = Path(main.file).stem.strip("<>")

    def model(self, read: Callable[[TableSymbols], Entries]) -> Model:
        for table in self._deck.tables:
            with stage("loading", table.keys.name), guarded(table.statement.name):
                tables.read_table(self._context, table, read(table))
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
                apply_settings(ev, parameter, self._deck.scenarios, self._binding)
            case st.VarStatement() as var, sym.Variable() as own:
                variables.evaluate_var(ev, var, variable := declare(VariableValues(own)))
                assembly.add_variable(variable)
            case st.PresetStatement() as preset, sym.Variable() as own:
                variables.apply_preset(ev, preset, ev.values_of(own, VariableValues))
            case st.LetStatement(name, domain, default, body), sym.Parameter() as own:
                as_data = st.ParamStatement(name, domain, default, body)
                data.evaluate_param(ev, as_data, declare(ParameterValues(own)))
            case st.LetStatement() as let, sym.Let() as own:
                variables.evaluate_let(ev, let, declare(LetValues(own)))
            case st.ObjectiveStatement() as goal, sym.Objective() as own:
                objective = declare(ObjectiveValues(own))
                assembly.set_objective(objective, rows.evaluate_objective(ev, goal, objective))
            case st.RowStatement() as row, sym.Row() as own:
                stored, blocks = rows.evaluate_rows(ev, row, family := declare(RowValues(own)))
                assembly.add_rows(stored, blocks)
                family.first = stored.first
            case st.CheckStatement() as check, _:
                if (failure := data.check_failure(ev, check)) is not None:
                    self._failed_checks.add(failure)
            case st.ReportStatement() as report, sym.Symbol(labels=labels):
                fault = report_check.fault_of(self._context, report)
                self._reports.append(reports.Report(report, labels, fault))

    def _finish(self) -> Model:
        context, assembly, main = self._context, self._assembly, self._main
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
            values.keys = values.keys.forked()
        stand_ins = np.full(context.calls.count, -1)
        with stage("transposing"), guarded(st.Word("the model").within(main, 0, 0)):
            if assembly.waiting or assembly.waiting_objective:
                from mpsgen.compiler.reformulation.rewriting import rewrite

                stand_ins = rewrite(context, assembly)
            model = replace(assembly.model(self._name, main.file), tables=read)
        reader = EntryReader(assembly.variables, context.calls.batches, stand_ins)
        if (stand_ins >= 0).any():
            model = replace(model, true_values=reader.true_values)
        if not self._reports:
            return model
        held = reports.Reports(Instance(context), self._reports, reader, assembly.rows, model)
        return replace(model, reports=held)
