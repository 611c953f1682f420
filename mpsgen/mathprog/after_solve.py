"""The statements below `solve`, which are built and carried out anew for each plan."""

from collections.abc import Sequence
from typing import NamedTuple

from mpsgen.compiler.guards import guarded
from mpsgen.compiler.syntax.source import Source
from mpsgen.errors import MpsgenError, warn
from mpsgen.mathprog import suffixes
from mpsgen.mathprog.declarations import Constraint, Names
from mpsgen.mathprog.execution import Execution
from mpsgen.mathprog.parser import Branch
from mpsgen.mathprog.statement_builder import StatementBuilder
from mpsgen.mathprog.transcript import Transcript
from mpsgen.model import Model, Printout, Results
from mpsgen.progress import stage


class AfterSolve(NamedTuple):
    source: Source
    branches: Sequence[Branch]
    names: Names
    execution: Execution
    model: Model
    before_solve: Printout
    needs_duals: bool

    def run(self, results: Results) -> Printout:
        execution, names = self.execution, self.names.after_solve()
        builder = StatementBuilder(self.source, names, execution.ev.context.limits.depth)
        statements = [builder.statement(branch) for branch in self.branches]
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
            return execution.transcript.printout(error)
        return execution.transcript.printout()


class NothingAfterSolve(NamedTuple):
    """So that such a model does not keep its data alive."""

    before_solve: Printout
    needs_duals: bool = False

    def run(self, results: Results) -> Printout:
        return self.before_solve
