"""The statements below `solve`, which are built and carried out anew for each plan."""

from collections.abc import Sequence
from typing import NamedTuple

from mpsgen.errors import MpsgenError, warn
from mpsgen.mathprog import statements as st
from mpsgen.mathprog import suffixes
from mpsgen.mathprog.csv_tables import file_of
from mpsgen.mathprog.declarations import Constraint, Names
from mpsgen.mathprog.execution import Execution
from mpsgen.mathprog.parser import Branch
from mpsgen.mathprog.statement_builder import StatementBuilder
from mpsgen.mathprog.symbols import text_of
from mpsgen.mathprog.transcript import Target, Transcript
from mpsgen.model import Model, PrintedFile, Printout, Results
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node
from mpsgen.program.guards import guarded
from mpsgen.program.source import Source
from mpsgen.progress import stage


class AfterSolve(NamedTuple):
    source: Source
    branches: Sequence[Branch]
    names: Names
    execution: Execution
    model: Model
    before_solve: Printout
    needs_duals: bool

    def _built(self) -> tuple[Names, list[st.Statement]]:
        names = self.names.after_solve()
        builder = StatementBuilder(self.source, names, self.execution.ev.context.limits.depth)
        return names, [builder.statement(branch) for branch in self.branches]

    def foreseen(self) -> list[PrintedFile]:
        ev, files = self.execution.ev, Transcript(self.before_solve)
        known = {None, *self.names.declared.values()}

        def is_known(nodes: list[Node]) -> bool:
            return all(getattr(node, "target", None) in known for node in ex.walk(nodes))

        for statement in self._built()[1]:
            with guarded(statement.name):
                if isinstance(statement, st.TableOut) and is_known(statement.arguments):
                    files.write(Target(*file_of(ev, statement.name, statement.arguments)), "")
                elif (
                    isinstance(statement, st.Printf)
                    and (node := statement.file)
                    and is_known([node])
                ):
                    files.write(Target(text_of(ev, node), node), "")
        return list(files.printout().files)

    def run(self, results: Results) -> Printout:
        execution, (names, statements) = self.execution, self._built()
        if self.needs_duals and results.duals is None:
            hint = "give a solution that has them, or ask for them with --duals"
            warn(
                "the plan has no duals, so each .dual is printed as nan",
                statements[0].name.place,
                hint,
            )
        for (owner, suffix), parameter in names.suffixed.items():
            if suffix not in suffixes.BOUNDS:
                execution.give_suffix(
                    parameter, owner.keys, suffixes.solved(self.model, results, owner, suffix)
                )
            elif isinstance(owner, Constraint):
                execution.give_suffix(parameter, owner.keys, suffixes.limits(owner, suffix))
        execution.transcript = Transcript(self.before_solve)
        try:
            for statement in statements:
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

    def run(self, results: Results) -> Printout:
        return self.before_solve
