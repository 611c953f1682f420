"""Compile a deck: carry out its statements in order, then assemble the model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mpsgen.compiler.assembly import Assembly
from mpsgen.compiler.context import Context
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.guards import guarded
from mpsgen.compiler.inputs import Inputs, PathLike, read_deck
from mpsgen.compiler.scope import Scope
from mpsgen.compiler.settings import Settings
from mpsgen.compiler.statements import data as data_statements
from mpsgen.compiler.statements import reports, rows, tables, variables
from mpsgen.compiler.syntax import statements as st
from mpsgen.deck.parser import parse
from mpsgen.errors import MpsgenError, Place
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model
from mpsgen.progress import stage

_DECLARING = (
    st.SetStatement
    | st.ParamStatement
    | st.TableStatement
    | st.VarStatement
    | st.LetStatement
    | st.ObjectiveStatement
    | st.RowStatement
)


def compile(
    path: PathLike,
    *,
    scenario: str | None = None,
    params: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    data: PathLike | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """Compile the deck at `path`.

    `params` replaces scalar parameters, after `scenario` has. `tables` replaces tables by name,
    each with a pandas or polars frame or a dict of arrays. `data` is the folder of the table files,
    if it is not the deck's own. Bad input raises `MpsgenError`.
    """
    inputs = Inputs(read_deck(path, limits), data, tables, limits)
    return compile_inputs(inputs, scenario, params or {})


def compile_inputs(inputs: Inputs, scenario: str | None, params: Mapping[str, object]) -> Model:
    with stage("parsing", inputs.source.file):
        statements = parse(inputs.source, inputs.limits.depth)
    inputs.check_frames(statements)
    compiler = _Compiler(inputs, statements, Settings(inputs.source, statements, scenario, params))
    # Each statement is let go once it is done, since its tree holds on to the tables it names.
    statements.reverse()
    while statements:
        compiler.carry_out(statements.pop())
    return compiler.finish()


class _Compiler:
    def __init__(
        self, inputs: Inputs, statements: Sequence[st.Statement], settings: Settings
    ) -> None:
        self._inputs = inputs
        self._settings = settings
        self._scope = Scope(
            inputs.source, [s.name for s in statements if isinstance(s, _DECLARING)]
        )
        self._context = Context(inputs.source, self._scope, inputs.limits)
        self._ev = Evaluator(self._context)
        self._assembly = Assembly(self._context)
        self._reports: list[reports.CheckedReport] = []
        self._name: st.Word | None = None

    def carry_out(self, statement: st.Statement) -> None:
        phase = "loading" if isinstance(statement, st.TableStatement) else "evaluating"
        with stage(phase, statement.name.text), guarded(self._context, statement.name):
            try:
                self._dispatch(statement)
            finally:
                self._context.slips.warn_of_empty_references()

    def finish(self) -> Model:
        context, assembly = self._context, self._assembly
        if not assembly.variables:
            hint = "declare one with `var`, as in: var x[k in 1..3] <= 10"
            raise MpsgenError("the deck has no variables", Place(context.source.file), hint)
        context.slips.warn_of_misspelt_keys()
        self._scope.close()
        name = self._name.text if self._name else Path(context.source.file).stem
        with stage("transposing"), guarded(context, st.Word("the model", 0)):
            model = assembly.model(name)
        if not self._reports:
            return model
        held = reports.Reports(context, self._reports, assembly.variables, assembly.rows, model)
        return replace(model, reports=held)

    def _dispatch(self, statement: st.Statement) -> None:
        ev, assembly, declare = self._ev, self._assembly, self._scope.declare
        if not isinstance(statement, st.RowStatement):
            ev.keyed_sources.clear()  # a new name may change what the same text means
        match statement:
            case st.ModelStatement():
                self._refuse_second(statement.name, "name", self._name is not None)
                self._name = statement.name
            case st.SetStatement():
                declare(data_statements.declare_set(ev, statement))
            case st.ParamStatement():
                declare(parameter := data_statements.declare_param(ev, statement))
                self._settings.apply(ev, parameter)
            case st.TableStatement():
                tables.declare_table(self._context, statement, self._inputs.table)
            case st.VarStatement():
                declare(variable := variables.declare_var(ev, statement, assembly.variable_entries))
                assembly.add_variable(variable)
            case st.PresetStatement():
                variables.apply_preset(ev, statement)
            case st.LetStatement():
                declare(variables.declare_let(ev, statement))
            case st.ObjectiveStatement():
                self._refuse_second(statement.name, "objective", assembly.objective is not None)
                objective, terms = rows.declare_objective(ev, statement)
                declare(objective)
                assembly.set_objective(objective, terms)
            case st.RowStatement():
                family, blocks = rows.declare_rows(ev, statement, assembly.row_entries)
                declare(family)
                assembly.add_rows(family, blocks)
            case st.CheckStatement():
                data_statements.run_check(ev, statement)
            case st.ReportStatement():
                self._reports.append(reports.CheckedReport(ev, statement, self._reports))

    def _refuse_second(self, word: st.Word, what: str, exists: bool) -> None:
        if exists:
            message = f"the model already has its {what}"
            raise self._context.source.error(word.start, message, "keep one of the two statements")
