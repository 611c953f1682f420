"""What a question gives: a sentence or two, its own tables, and its cases side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

from mpsgen.model import Model
from reportgen.layout.digits import spelled_alone
from reportgen.report import Report, name_of
from reportgen.scenarios.comparison import OVERVIEW, Comparison
from reportgen.tables.contents import Contents, Fact
from reportgen.tables.table import Table


class Answer(Comparison):
    """What `whatif`, `alternatives`, `tradeoff` and `sensitivity` return.

    It is a `Comparison` of the cases that were solved, and begins with the question's own tables.
    """

    interrupted = False
    """Ctrl-C stopped it. The cases that had finished are here."""
    complete = True
    """Neither Ctrl-C nor the time limit cut it short."""
    _names_best = False  # the answer says what is best, which need not be the best objective

    def __init__(
        self,
        question: str,
        model: Model,
        cases: Mapping[str, Report],
        answer: str,
        tables: Sequence[Table] = (),
        *,
        subtitle: str = "",
        notes: Sequence[str] = (),
        details: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(cases, subtitle)
        self.answer = answer
        """The answer, in a sentence or two."""
        self._details = dict(details or {})
        facts = self.summary.facts if cases else (Fact("Cases", 0),)
        summary = self.summary._replace(
            title=f"{name_of(model)}: {question}",
            facts=facts,
            notes=(answer, *notes, *self.summary.notes),
            answer=answer,
        )
        compared = list(self.values()) if len(cases) > 1 else []
        self._leading = len(tables)
        if compared and tables and "caveats" not in self[OVERVIEW].columns:
            compared.append(compared.pop(0))  # the answer has already given the objectives
        elif compared:
            self._leading += 1
        Contents.__init__(self, summary, [*tables, *compared])
        self._notes = list(notes)
        self._inputs = (*self._inputs, *model.inputs)

    def _in_brief(self) -> list[Table]:
        """The cases' own tables would push those that answer the question off the screen."""
        return list(self.values())[: self._leading]

    def to_dict(self) -> dict[str, Any]:
        own = {"answer": self.answer, "complete": self.complete, "notes": self._notes}
        return {**own, **self._details, **super().to_dict()}


def figure(number: float) -> str:
    """A number as it stands in a sentence."""
    return spelled_alone(float(f"{number:.10g}"), thousands=True)
