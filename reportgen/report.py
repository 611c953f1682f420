"""The report on one solution."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from mpsgen.model import Model, Printout, Results
from reportgen.document import Document
from reportgen.tables.contents import Summary
from reportgen.tables.explanation import Reasons, reasons_for
from reportgen.tables.table import Table
from solver_bridge import Solution

if TYPE_CHECKING:
    from solver_bridge import Verification


def name_of(model: Model) -> str:
    return model.name or PurePath(model.source or "Model").stem


class Report(Document):
    """The tables that show one solution. `run` and `build` return one.

    It maps each title to its `Table`. Print it, or `save` it as a page or a workbook.
    """

    def __init__(
        self,
        summary: Summary,
        tables: Iterable[Table],
        model: Model,
        solution: Solution,
        verification: "Verification | None",
        objective_parts: Mapping[str, float] | None = None,
        printout: Printout | None = None,
    ) -> None:
        super().__init__(summary, tables)
        # Plain data, so that a worker can return it.
        self._model = replace(model, reports=None, script=None, instance=None)
        self.solution = replace(solution, model=replace(self._model, instance=model.instance))
        """The `Solution` that it shows."""
        self.verification = verification
        """The solution's `Verification`, or None if there are no values to check."""
        self.objective_parts = dict(objective_parts or {})
        """What each family of columns adds to the objective, largest first."""
        self.printout = printout or printout_of(model, solution, verification)
        """What a MathProg model prints: `printout.text` for the terminal, and `printout.files`.
        It is None for other models."""
        self._inputs = (*model.inputs, *solution.inputs)
        self._read = model.tables

    @cached_property
    def _reasons(self) -> Reasons:
        return reasons_for(self._model, self.solution)

    def _explained(self) -> tuple[Summary, list[Table]]:
        notes, tables = self._reasons
        return self.summary._replace(notes=(*self.summary.notes, *notes)), [*tables, *self.values()]

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.solution.to_dict(),
            "verified": self.verification.feasible if self.verification is not None else None,
            "objective_parts": self.objective_parts,
            **self._records(),
            **({"printed": self.printout.text} if self.printout else {}),
        }


def printout_of(
    model: Model, solution: Solution, verification: "Verification | None"
) -> Printout | None:
    """The statements below `solve` run only on a plan that has been verified."""
    if model.script is None:
        return None
    if verification is None or not verification.feasible:
        return model.script.before_solve
    assert solution.objective is not None and solution.values is not None
    prices = solution.duals, solution.reduced_costs
    return model.script.run(Results(solution.objective, solution.values, *prices), model)
