"""Compile a MathProg model: build its statements, read its data, and run them up to `solve`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mpsgen.compiler.assembly.on_demand import OnDemandAssembly
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.on_demand import LazyParameter, LazyVariable, SetArray
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.statements.settings import member_to_set
from mpsgen.errors import MpsgenError, Place, did_you_mean, warn
from mpsgen.mathprog import constraints, suffixes
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.after_solve import AfterSolve, NothingAfterSolve
from mpsgen.mathprog.data import Data, Shape
from mpsgen.mathprog.declarations import Constraint, Names
from mpsgen.mathprog.execution import Execution
from mpsgen.mathprog.hints import MATHPROG
from mpsgen.mathprog.parser import parse
from mpsgen.mathprog.sources import Sources
from mpsgen.mathprog.statement_builder import StatementBuilder, declared_words
from mpsgen.model import Model, Printout
from mpsgen.program.guards import guarded
from mpsgen.program.scope import Scope
from mpsgen.program.statements import Word
from mpsgen.progress import stage


def compile_sources(sources: Sources, params: Mapping[str, object]) -> Model:
    source, depth = sources.model, sources.limits.depth
    with stage("parsing", source.file):
        branches, words, data_start = parse(source)
        if not branches:
            hint = "name the model first, and each data file after --data"
            raise source.error(data_start or 0, "the file has no model section", hint)
        solve = next((n for n, each in enumerate(branches) if each.data == "solve"), len(branches))
        names = Names(words, declared_words(source, branches))
        statements = list(map(StatementBuilder(source, names, depth).statement, branches[:solve]))
        # Those below `solve` are built now for their errors and their names.
        below, all_names = branches[solve + 1 :], names.after_solve()
        for branch in below:
            StatementBuilder(source, all_names, depth).statement(branch)
    ev = Evaluator(Context(Scope([]), sources.limits))
    data = _read_data(ev, sources, data_start, all_names)
    execution = Execution(ev, sources, data, _settings(all_names, params, source.file))
    try:
        model = _model(execution, statements, names, source.file)
    except MpsgenError as error:
        raise execution.transcript.explaining(error) from None
    printout = execution.transcript.printout()
    if not below:
        return (
            model if printout == Printout() else replace(model, script=NothingAfterSolve(printout))
        )
    needs_duals = not model.integer.any() and any(s == "dual" for _, s in all_names.suffixed)
    return replace(
        model, script=AfterSolve(source, below, names, execution, model, printout, needs_duals)
    )


def _read_data(ev: Evaluator, sources: Sources, data_start: int | None, names: Names) -> Data:
    data = Data({name: _shape(names, name) for name in names.declared}, ev.members)
    sections = [(source, 0) for source in sources.data]
    if data_start is not None and sections:  # as in glpsol
        message = "this data section is ignored, since data files are given"
        warn(message, sources.model.place(data_start), "to use both, move it to a file of its own")
    elif data_start is not None:
        sections = [(sources.model, data_start)]
    for source, start in sections:
        with stage("loading", source.file), guarded(Word("the data").within(source, start, start)):
            data.read(source, start)
    return data


def _shape(names: Names, name: str) -> Shape:
    declared, computed = names.declared[name], name in names.computed
    if isinstance(declared, SetArray):
        return Shape("set", declared.arity, declared.dimen, computed=computed)
    if isinstance(declared, LazyParameter):
        return Shape(
            "param", declared.arity, 1, declared.symbolic, computed, bool(declared.formula)
        )
    return Shape(declared.kind, declared.arity)


def _settings(names: Names, params: Mapping[str, object], file: str) -> dict[str, float | str]:
    scalars = {
        name: declared
        for name, declared in names.declared.items()
        if isinstance(declared, LazyParameter) and not declared.arity
    }
    settings: dict[str, float | str] = {}
    for name, value in params.items():
        if name not in scalars:
            known = f"its scalar parameters are: {', '.join(scalars) or 'none'}"
            hint = known if name in names.declared else did_you_mean(name, scalars, known)
            raise MpsgenError(f"the model has no scalar parameter {name} to set", Place(file), hint)
        settings[name] = member_to_set(scalars[name], value)
    return settings


def _model(
    execution: Execution, statements: Sequence[st.Statement], names: Names, file: str
) -> Model:
    ev, assembly = execution.ev, OnDemandAssembly(execution.ev, MATHPROG)
    for statement in statements:
        with stage("evaluating", statement.name.text), guarded(statement.name):
            match statement:
                case st.Declare(declared=LazyVariable() as variable):
                    assembly.add_variable(variable)
                case st.Constrain():
                    constraints.add_constraint(ev, statement, assembly)
                case st.Optimise():
                    constraints.add_objective(ev, statement, assembly)
                case _:
                    execution.carry_out(statement)
        if isinstance(rows := getattr(statement, "declared", None), Constraint):
            for suffix in suffixes.BOUNDS:
                if parameter := names.suffixed.get((rows, suffix)):
                    execution.give_suffix(parameter, rows.keys, suffixes.limits(rows, suffix))
    with stage("transposing"), guarded(Word("the model").within(execution.source, 0, 0)):
        return assembly.model(Path(file).stem, file)
