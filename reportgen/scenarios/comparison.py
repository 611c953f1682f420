"""Cases side by side: status, objective, and what differs in each table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from pathlib import PurePath
from textwrap import shorten
from typing import Any, Self

import numpy as np

from mpsgen.errors import MpsgenError, counted
from mpsgen.model import Cells, Subscript
from reportgen.document import Document
from reportgen.outputs import file_safe
from reportgen.report import Report, name_of
from reportgen.scenarios.charts import Swept, charted
from reportgen.scenarios.sections import compared_tables
from reportgen.scenarios.standing import Standing, open_gap
from reportgen.tables import cells
from reportgen.tables.contents import Contents, Fact, Summary
from reportgen.tables.table import Table

OVERVIEW = "Scenarios"
_MOST_TITLES_NAMED = 12
_LONGEST_CHANGE = 80


class Failure(Document):
    """Stands in for the report of a case that could not be run."""

    def __init__(self, case: str, error: MpsgenError) -> None:
        facts = (Fact("Status", "failed", "bad"),)
        super().__init__(Summary(case, "", facts, alert=_one_line(error)), [])

    def to_dict(self) -> dict[str, Any]:
        empty: dict[str, Any] = {key: {} for key in ("values", "duals", "reduced_costs", "reports")}
        return {"status": "unknown", "objective": None, **empty, "error": self.summary.alert}


class Comparison(Document):
    """Several cases side by side. `compare` and `compare_plans` return one.

    It maps each title to its `Table`. Print it, or `save` it as a page or a workbook.
    """

    _names_best = True

    def __init__(
        self,
        results: Mapping[str, Report | MpsgenError],
        subtitle: str,
        *,
        base: str | None = None,
        settings: Mapping[str, Sequence[str]] | None = None,
        swept: Swept | None = None,
    ) -> None:
        """For each case, `settings` say what its scenario sets and `swept` what the sweep does."""
        self._results = dict(results)
        self.reports = {name: r for name, r in results.items() if isinstance(r, Report)}
        """Each case's `Report`, by the case's name."""
        self.errors = {name: r for name, r in results.items() if isinstance(r, MpsgenError)}
        """The error of each case that could not run, by the case's name."""
        self._standing = standing = Standing(self.reports, base)
        tables: list[Table] = []
        same: list[str] = []
        if standing.base is not None and len(standing.planned) > 1:
            tables, same = compared_tables(standing.planned, standing.base, swept or {})
        overview = [self._overview(settings or {}, swept or {})]
        super().__init__(self._summary(subtitle, same), overview + tables)
        self._inputs = tuple({path for r in self.reports.values() for path in r._inputs})
        self._of_model_file = list({m for r in self.reports.values() for m in r._of_model_file})
        self._read = list(dict.fromkeys(t for r in self.reports.values() for t in r._read))

    def _summary(self, subtitle: str, same: list[str]) -> Summary:
        statuses = Counter(map(_status, self._results.values()))
        tone = "good" if set(statuses) == {"optimal"} else "doubtful"
        facts = [
            Fact("Cases", len(self._results)),
            Fact("Status", ", ".join(f"{n} {status}" for status, n in statuses.items()), tone),
        ]
        checks = {n: r.verification for n, r in self.reports.items() if r.verification is not None}
        broken = [name for name, check in checks.items() if not check.feasible]
        alert = f"VERIFICATION FAILED for {'; '.join(broken)}." if broken else ""
        if checks:
            verdict = ("failed", "bad") if broken else ("passed", "good")
            facts.append(Fact("Verification", *verdict, counted(len(broken or checks), "solution")))
        facts += self._standing.facts(with_best=self._names_best)
        notes = self._standing.notes()
        if len(checks) > 1:
            notes.append("Totals count every line. The other tables list only lines that differ.")
        if same:
            more = "; ..." if len(same) > _MOST_TITLES_NAMED else "."
            notes.append(f"The same in every case: {'; '.join(same[:_MOST_TITLES_NAMED])}{more}")
        models = (report.solution.model for report in self.reports.values())
        name = next((name_of(model) for model in models if model), subtitle)
        return Summary(f"{name}: cases compared", subtitle, tuple(facts), tuple(notes), alert)

    def _overview(self, settings: Mapping[str, Sequence[str]], swept: Swept) -> Table:
        names, standing = list(self._results), self._standing
        solutions = {name: report.solution for name, report in self.reports.items()}

        def numbers(found: Mapping[str, float | None]) -> Cells:
            return Cells(np.array([found.get(name) for name in names], float))

        objectives = numbers({name: solution.objective for name, solution in solutions.items()})
        columns = {
            "status": cells.from_texts([_status(result) for result in self._results.values()]),
            "objective": objectives,
        }
        note = ""
        if standing.base is not None and len(standing.planned) > 1:
            origin = objectives.numbers[names.index(standing.base)]
            columns["change"] = Cells(objectives.numbers - origin)
            note = f"The change is measured from {standing.base}."
        gaps = {name: open_gap(solutions[name]) for name in standing.planned}
        if any(gaps.values()):
            columns["gap"] = numbers(gaps)
            note += " The gap is how much better a case's objective might still be."
        texts = {
            "caveats": ["; ".join(standing.caveats(name)) for name in names],
            "sets": self._settings(settings, swept),
            "error": [_one_line(self.errors[n]) if n in self.errors else "" for n in names],
        }
        columns |= {title: cells.from_texts(own) for title, own in texts.items() if any(own)}
        scenario = Subscript("scenario", names, np.arange(len(names)))
        table = Table(OVERVIEW, len(names), (scenario,), columns, note=note.strip())
        return charted(table, "objective", swept) if names else table

    def _settings(self, settings: Mapping[str, Sequence[str]], swept: Swept) -> list[str]:
        """What each scenario sets. A swept value is in the case's name, and overrides it."""
        changes = {name: report._model.changes for name, report in self.reports.items()}
        shared = set.intersection(*map(set, changes.values())) if changes else set()
        texts = []
        for name in self._results:
            overridden = tuple(f"{parameter} = " for parameter in swept.get(name, ()))
            own = [text for text in settings.get(name, ()) if not text.startswith(overridden)]
            if name in settings:
                made = [text for text in changes.get(name, ()) if text not in shared]
                own += [shorten(text, _LONGEST_CHANGE, placeholder=" ...") for text in made]
            texts.append("; ".join(own))
        return texts

    def _linked(self, files: Sequence[str]) -> Self:
        """A copy to save beside the cases' folders, each of which holds these files."""
        page = next((file for file in files if file.endswith(".html")), None)
        if page is None:
            return self
        folders = zip(self._results, file_safe(list(self._results)), strict=True)
        links = {name: f"{folder}/{page}" for name, folder in folders}
        summary, linked = self.summary, copy(self)
        if next(iter(self), None) != OVERVIEW:
            summary = summary._replace(links=tuple(links.items()))
        tables = [replace(t, links=links) if t.title == OVERVIEW else t for t in self.values()]
        Contents.__init__(linked, summary, tables)
        return linked

    def to_dict(self) -> dict[str, Any]:
        scenarios = {
            name: (result if isinstance(result, Report) else Failure(name, result)).to_dict()
            for name, result in self._results.items()
        }
        standing = self._standing
        ranking = (
            {"best": standing.best, "may_be_best": standing.rivals} if self._names_best else {}
        )
        return {"scenarios": scenarios, "base_case": standing.base, **ranking, **self._records()}


def _one_line(error: MpsgenError) -> str:
    if error.place is None:
        return error.message
    return f"{error.place._replace(file=PurePath(error.place.file).name)}: {error.message}"


def _status(result: Report | MpsgenError) -> str:
    return result.solution.status if isinstance(result, Report) else "failed"
