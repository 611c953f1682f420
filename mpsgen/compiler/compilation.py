"""Compile a model: check all its statements, evaluate them in order, and assemble the result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpsgen.compiler.assembly.matrix import Assembly
from mpsgen.compiler.evaluation import values as decl
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.inputs import Inputs
from mpsgen.compiler.results import report_check, reports
from mpsgen.compiler.results.entry_values import PlanReader
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.statements import data, rows, tables, variables
from mpsgen.compiler.statements.settings import Settings
from mpsgen.errors import MpsgenError, Place, warn
from mpsgen.model import Model
from mpsgen.program import statements as st
from mpsgen.program.checking.faults import Faults
from mpsgen.program.checking.literals import Expectation
from mpsgen.program.checking.statements import StatementChecker
from mpsgen.program.guards import guarded
from mpsgen.program.scope import Scope
from mpsgen.progress import stage


class _Checked(NamedTuple):
    statement: st.Statement
    declared: decl.Declaration | None
    expectations: list[Expectation]


def compile_inputs(inputs: Inputs, scenario: str | None, params: Mapping[str, object]) -> Model:
    with stage("parsing", inputs.file):
        statements = inputs.statements()
    compiler = _Compiler(inputs, statements, Settings(inputs, statements, scenario, params))
    checked = compiler.check(statements)[::-1]
    # Each statement is let go once it is done, since its tree holds on to the tables it names.
    del statements
    while checked:
        compiler.evaluate(*checked.pop())
    return compiler.finish()


class _Compiler:
    def __init__(
        self, inputs: Inputs, statements: Sequence[st.Statement], settings: Settings
    ) -> None:
        self._inputs = inputs
        self._settings = settings
        scope = Scope(s.name for s in statements if isinstance(s, st.Declaring))
        self._checker = StatementChecker(scope, settings.by_parameter)
        self._context = Context(scope, inputs.limits, inputs.language.has_dates)
        self._ev = Evaluator(self._context)
        self._assembly = Assembly(self._ev, inputs.language)
        self._reports: list[reports.Report] = []
        self._name = Path(inputs.file).stem.strip("<>")

    def check(self, statements: Sequence[st.Statement]) -> list[_Checked]:
        scope = self._context.scope
        checked, opened, faults = [], [], Faults(scope)
        for statement in statements:
            with faults.of(statement), guarded(statement.name):
                if isinstance(statement, st.TableStatement):  # its headers are names
                    with stage("loading", statement.name.text):
                        table = self._settings.swapped(statement)
                        opened.append(tables.DeclaredTable(scope, table, self._inputs.table))
                elif isinstance(statement, st.ScenarioStatement):
                    self._settings.check(statement)
                declared = self._checker.check(statement)
                checked.append(_Checked(statement, declared, self._checker.expectations.copy()))
            self._checker.expectations.clear()
        faults.raise_any()
        scope.texts = {
            text for source in {s.name.source for s in statements} for text in source.texts
        }
        for each in opened:
            with stage("loading", each.name.text), guarded(each.name):
                each.read(self._context, scope.texts)
        return checked

    def evaluate(
        self, statement: st.Statement, declared: decl.Declaration | None, texts: list[Expectation]
    ) -> None:
        with stage("evaluating", statement.name.text), guarded(statement.name):
            self._context.lookups.warn_of_unknown_texts(texts)
            try:
                self._dispatch(statement, declared)
            finally:
                self._context.lookups.warn_of_empty_references()

    def finish(self) -> Model:
        context, assembly, inputs = self._context, self._assembly, self._inputs
        if not assembly.variables:
            message = f"the {inputs.language.noun} has no variables"
            raise MpsgenError(message, Place(inputs.file), inputs.language.hint("no variables"))
        sets = [d.keys for d in context.scope.declared.values() if type(d) is decl.Declaration]
        read = context.lookups.close(sets)
        context.scope.close()
        empty = [table.name for table in read if not table.lines_read]
        if empty and not assembly.variable_entries:
            message = f"the model has no columns, and the table {empty[0]} has no lines"
            warn(message, Place(inputs.file), "check that the table's data is all there")
        whole = st.Word("the model").within(inputs.source(inputs.file, inputs.language), 0, 0)
        stand_ins = np.full(context.calls.count, -1)
        with stage("transposing"), guarded(whole):
            if assembly.waiting or assembly.waiting_objective:
                from mpsgen.compiler.reformulation.rewriting import rewrite

                stand_ins = rewrite(context, assembly)
            model = replace(assembly.model(self._name, inputs.file), tables=read)
        reader = PlanReader(assembly.variables, context.calls.batches, stand_ins)
        if (stand_ins >= 0).any():
            model = replace(model, true_values=reader.true_values)
        if not self._reports:
            return model
        held = reports.Reports(context, self._reports, reader, assembly.rows, model)
        return replace(model, reports=held)

    def _dispatch(self, statement: st.Statement, declared: decl.Declaration | None) -> None:
        ev, assembly = self._ev, self._assembly
        ev.orders.clear()
        if not isinstance(statement, st.RowStatement):
            ev.keyed_sources.clear()  # a setting or a preset may have changed what they hold
        match statement, declared:
            case st.ModelStatement() as model, _:
                self._name = model.name.text
            case st.SetStatement() as set_, decl.Declaration() as members:
                data.evaluate_set(ev, set_, members)
            case st.ParamStatement() as param, decl.Parameter() as parameter:
                data.evaluate_param(ev, param, parameter)
                self._settings.apply(ev, parameter)
            case st.VarStatement() as var, decl.Variable() as variable:
                variables.evaluate_var(ev, var, variable)
                assembly.add_variable(variable)
            case st.PresetStatement() as preset, decl.Variable() as variable:
                variables.apply_preset(ev, preset, variable)
            case st.LetStatement(name, domain, default, body), decl.Parameter() as parameter:
                data.evaluate_param(ev, st.ParamStatement(name, domain, default, body), parameter)
            case st.LetStatement() as let, decl.Let() as expressions:
                variables.evaluate_let(ev, let, expressions)
            case st.ObjectiveStatement() as goal, decl.Objective() as objective:
                assembly.set_objective(objective, rows.evaluate_objective(ev, goal, objective))
            case st.RowStatement() as row, decl.Rows() as family:
                stored, blocks = rows.evaluate_rows(ev, row, family)
                assembly.add_rows(stored, blocks)
                family.first = stored.first
            case st.CheckStatement() as check, _:
                data.run_check(ev, check)
            case st.ReportStatement() as report, decl.Declaration(labels=labels):
                fault = report_check.fault_of(self._context, report)
                self._reports.append(reports.Report(report, labels, fault))
