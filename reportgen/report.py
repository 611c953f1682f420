"""The report on one solution."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from mpsgen.model import Model
from reportgen.document import Document
from reportgen.tables.contents import Summary
from reportgen.tables.table import Table
from solver_bridge import Solution

if TYPE_CHECKING:
    from solver_bridge import Verification


def name_of(model: Model) -> str:
    return model.name or PurePath(model.source or "Model").stem


class Report(Document):
    """Tables by title, with the `solution` they show and its `verification` (None if no plan)."""

    def __init__(
        self,
        summary: Summary,
        tables: Iterable[Table],
        model: Model,
        solution: Solution,
        verification: "Verification | None",
    ) -> None:
        super().__init__(summary, tables)
        # Plain data, so that a worker can return it.
        self._model = replace(model, reports=None, script=None)
        self.solution = replace(solution, model=self._model)
        self.verification = verification
        self._inputs = (*model.inputs, *solution.inputs)

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.solution.to_dict(),
            "verified": self.verification.feasible if self.verification is not None else None,
            **self._records(),
        }
