"""Cases side by side: status, objective, and what differs in each table."""

from collections import Counter
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from mpsgen.errors import MpsgenError, counted
from mpsgen.model import Cells, Subscript, change_lines
from reportgen.document import Document
from reportgen.report import Report, name_of
from reportgen.scenarios.differences import differences
from reportgen.tables import cells
from reportgen.tables.contents import Fact, Summary
from reportgen.tables.rekeying import keyed_alike
from reportgen.tables.table import Table

_MOST_TITLES_NAMED = 12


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

    def __init__(self, results: Mapping[str, Report | MpsgenError], subtitle: str) -> None:
        self._results = dict(results)
        self.reports = {name: r for name, r in results.items() if isinstance(r, Report)}
        """Each case's `Report`, by the case's name."""
        self.errors = {name: r for name, r in results.items() if isinstance(r, MpsgenError)}
        """The error of each case that could not run, by the case's name."""
        planned = {name: r for name, r in self.reports.items() if r.verification is not None}
        tables, same = [_overview(results)], []
        if len(planned) > 1:
            for title in dict.fromkeys(title for report in planned.values() for title in report):
                versions = keyed_alike(
                    {name: report.get(title) for name, report in planned.items()}
                )
                if (table := differences(versions)) is not None:
                    tables.append(table)
                else:
                    same.append(title)
        super().__init__(self._summary(subtitle, same), tables)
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
            facts.append(Fact("Verification", *verdict, counted(len(broken or checks), "plan")))
        notes = ["The tables after Scenarios show only what differs."] * (len(checks) > 1)
        notes += self._change_notes()
        if same:
            more = ", ..." if len(same) > _MOST_TITLES_NAMED else "."
            notes.append(f"The same in every case: {', '.join(same[:_MOST_TITLES_NAMED])}{more}")
        models = (report.solution.model for report in self.reports.values())
        name = next((name_of(model) for model in models if model), subtitle)
        return Summary(f"{name}: cases compared", subtitle, tuple(facts), tuple(notes), alert)

    def _change_notes(self) -> list[str]:
        """Those that every case has, and then each case's own."""
        made = {name: report._model.changes for name, report in self.reports.items()}
        first = next(iter(made.values()), ())
        shared = [change for change in first if all(change in own for own in made.values())]
        own = [
            f"{change} (in {name})"
            for name, changes in made.items()
            for change in changes
            if change not in shared
        ]
        return change_lines([*shared, *own])

    def to_dict(self) -> dict[str, Any]:
        scenarios = {
            name: (result if isinstance(result, Report) else Failure(name, result)).to_dict()
            for name, result in self._results.items()
        }
        return {"scenarios": scenarios, **self._records()}


def _one_line(error: MpsgenError) -> str:
    if error.place is None:
        return error.message
    return f"{error.place._replace(file=PurePath(error.place.file).name)}: {error.message}"


def _status(result: Report | MpsgenError) -> str:
    return result.solution.status if isinstance(result, Report) else "failed"


def _overview(results: Mapping[str, Report | MpsgenError]) -> Table:
    names = list(results)
    found = [r.solution.objective if isinstance(r, Report) else None for r in results.values()]
    objectives = np.array(found, float)
    columns = {
        "status": cells.from_texts([_status(result) for result in results.values()]),
        "objective": Cells(objectives),
    }
    note = ""
    if len(planned := np.flatnonzero(~np.isnan(objectives))) > 1:
        columns["change"] = Cells(objectives - objectives[planned[0]])
        note = f"The change is measured from {names[planned[0]]}."
    errors = [_one_line(r) if isinstance(r, MpsgenError) else "" for r in results.values()]
    if any(errors):
        columns["error"] = cells.from_texts(errors)
    scenario = Subscript("scenario", names, np.arange(len(names)))
    return Table(
        "Scenarios", len(names), (scenario,), columns, chart="bar", charted="objective", note=note
    )
