"""A checked MathProg model and its data to a `Model`: run its statements up to `solve`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mpsgen.compiler.assembly.on_demand import OnDemandAssembly
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues, OnDemandSetValues
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.instance import Instance
from mpsgen.compiler.run.values import RowValues, VariableValues
from mpsgen.compiler.statements.edits import NewValues
from mpsgen.compiler.statements.settings import member_to_set
from mpsgen.errors import MpsgenError, Place
from mpsgen.limits import Limits
from mpsgen.mathprog import constraints, suffixes, typed
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.after_solve import AfterSolve, NothingAfterSolve
from mpsgen.mathprog.checking import CheckedModel
from mpsgen.mathprog.data import Data
from mpsgen.mathprog.execution import Execution, TableReader, declare_values
from mpsgen.mathprog.hints import MATHPROG
from mpsgen.mathprog.transcript import Transcript
from mpsgen.model import Model, Printout
from mpsgen.program import symbols as sym
from mpsgen.program.checking.scenarios import require_scalar
from mpsgen.program.guards import guarded
from mpsgen.program.statements import Word
from mpsgen.progress import stage


def data_run(
    checked: CheckedModel,
    data: Data,
    params: Mapping[str, object],
    changes: Sequence[NewValues],
    limits: Limits,
) -> Evaluator:
    """A run in which every set and parameter has its data, but for what tables give them."""
    ev = Evaluator(Context(limits, data.members.forked()))
    suffixed = [*checked.above.suffixed.values(), *checked.below.suffixed.values()]
    declare_values(ev, [*checked.names.declared.values(), *suffixed])
    _give_data(ev, checked, data, params)
    for change in changes:
        if change.symbol in ev.context.values:
            change.applied_to(ev.values_of(change.symbol, OnDemandParameterValues), ev.members)
    return ev


def read_tables(ev: Evaluator, checked: CheckedModel, read_table: TableReader) -> None:
    """Carry out the statements above `solve` that can give data, and no others."""
    statements = checked.above.statements
    reading = [at for at, each in enumerate(statements) if isinstance(each, st.TableIn)]
    execution = Execution(ev, read_table, Transcript())
    for statement in statements[: max(reading, default=-1) + 1]:
        if isinstance(statement, st.TableIn | st.TableOut | st.Printf | st.Loop):
            with guarded(statement.name):
                execution.carry_out(statement)


def compile_model(ev: Evaluator, checked: CheckedModel, read_table: TableReader) -> Model:
    execution = Execution(ev, read_table, Transcript())
    try:
        model = _model(execution, checked)
    except MpsgenError as error:
        raise execution.transcript.explaining(error) from None
    printout = execution.transcript.printout()
    model = replace(model, instance=(instance := Instance(ev.context)))
    if checked.below.statements:
        script = AfterSolve(instance, checked, read_table, model, printout)
        return replace(model, script=script)
    return model if printout == Printout() else replace(model, script=NothingAfterSolve(printout))


def _give_data(
    ev: Evaluator, checked: CheckedModel, data: Data, params: Mapping[str, object]
) -> None:
    declared = checked.names.declared
    scalars = [
        name
        for name, symbol in declared.items()
        if isinstance(symbol, sym.Parameter) and not symbol.arity
    ]
    for name, value in params.items():
        kind = declared[name].kind if name in declared else None
        require_scalar("model", name, scalars, Place(checked.source.file), kind)
        parameter = ev.values_of(declared[name], OnDemandParameterValues)
        parameter.formula = typed.literal(member_to_set(parameter, value), parameter.symbol.span)
    for name, members in data.sets.items():
        ev.values_of(declared[name], OnDemandSetValues).store(*members)
    for name, given in data.params.items():
        if name not in params:
            parameter = ev.values_of(declared[name], OnDemandParameterValues)
            parameter.default = given.default
            parameter.store(given.keys, given.values, given.place)


def _model(execution: Execution, checked: CheckedModel) -> Model:
    ev, assembly = execution.ev, OnDemandAssembly(execution.ev, MATHPROG)
    for statement in checked.above.statements:
        with stage("evaluating", statement.name.text), guarded(statement.name):
            match statement:
                case st.Declare(declared=sym.OnDemandVariable() as variable):
                    assembly.add_variable(ev.values_of(variable, VariableValues))
                case st.Constrain():
                    constraints.add_constraint(ev, statement, assembly)
                case st.Optimise():
                    constraints.add_objective(ev, statement, assembly)
                case _:
                    execution.carry_out(statement)
        if isinstance(statement, st.Constrain | st.Optimise):
            rows = ev.values_of(statement.declared, RowValues)
            for suffix in suffixes.BOUNDS:
                if parameter := checked.above.suffixed.get((statement.declared, suffix)):
                    execution.give_suffix(parameter, rows.keys, suffixes.limits(rows, suffix))
    file = checked.source.file
    with stage("transposing"), guarded(Word("the model").within(checked.source, 0, 0)):
        return assembly.model(Path(file).stem, file)
