"""The statements below `solve`, which are carried out in a fresh run for each solution."""

from typing import NamedTuple

from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.run.instance import Instance
from mpsgen.errors import MpsgenError, warn
from mpsgen.mathprog import statements as st
from mpsgen.mathprog import suffixes
from mpsgen.mathprog.checking import CheckedModel
from mpsgen.mathprog.csv_tables import file_of
from mpsgen.mathprog.execution import Execution, TableReader
from mpsgen.mathprog.symbols import text_of
from mpsgen.mathprog.transcript import Target, Transcript
from mpsgen.model import Model, PrintedFile, Printout, Results
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node
from mpsgen.program.guards import guarded
from mpsgen.progress import stage


class AfterSolve:
    def __init__(
        self,
        instance: Instance,
        checked: CheckedModel,
        read_table: TableReader,
        model: Model,
        before_solve: Printout,
    ) -> None:
        self._instance, self._read_table, self._model = instance, read_table, model
        self._statements, self._suffixed = checked.below
        self.before_solve = before_solve
        prints_duals = any(suffix == "dual" for _, suffix in self._suffixed)
        self.needs_duals = prints_duals and not model.integer.any()

    def foreseen(self) -> list[PrintedFile]:
        ev, files = Evaluator(self._instance.new_run()), Transcript(self.before_solve)
        unknown = {each.declared for each in self._statements if isinstance(each, st.Declare)}
        unknown.update(self._suffixed.values())

        def is_known(nodes: list[Node]) -> bool:
            return all(getattr(node, "target", None) not in unknown for node in ex.walk(nodes))

        for statement in self._statements:
            with guarded(statement.name):
                match statement:
                    case st.TableOut(name, arguments) if is_known(arguments):
                        files.write(Target(*file_of(ev, name, arguments), starts_afresh=True), "")
                    case st.Printf(file=Node() as file) if is_known([file]):
                        files.write(Target(text_of(ev, file), file, not statement.appends), "")
        return list(files.printout().files)

    def run(self, results: Results, model: Model | None = None) -> Printout:
        ev = Evaluator(self._instance.new_run())
        execution = Execution(ev, self._read_table, Transcript(self.before_solve))
        if self.needs_duals and results.duals is None:
            message = "the solution has no duals, so each .dual is printed as nan"
            hint = "give a solution that has them, or ask for them with `mpsgen report --duals`"
            warn(message, self._statements[0].name.place, hint)
        for (symbol, suffix), parameter in self._suffixed.items():
            owner = ev.context.values[symbol]
            numbers = suffixes.solved(model or self._model, results, owner, suffix)
            execution.give_suffix(parameter, owner.keys, numbers)
        try:
            for statement in self._statements:
                with stage("printing", statement.name.text), guarded(statement.name):
                    execution.carry_out(statement)
        except MpsgenError as error:
            raise execution.transcript.explaining(error) from None
        return execution.transcript.printout()


class NothingAfterSolve(NamedTuple):
    """So that such a model does not keep its data alive."""

    before_solve: Printout
    needs_duals: bool = False

    def foreseen(self) -> list[PrintedFile]:
        return list(self.before_solve.files)

    def run(self, results: Results, model: Model | None = None) -> Printout:
        return self.before_solve
