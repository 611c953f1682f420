"""The top of a report: status, objective and verification."""

from pathlib import PurePath

import numpy as np

from mpsgen.errors import counted
from mpsgen.model import Cells, Model, Subscript
from reportgen.report import name_of
from reportgen.tables import cells
from reportgen.tables.contents import Fact, Summary
from reportgen.tables.table import Table
from solver_bridge import Solution
from solver_bridge.solvers import TITLES
from solver_bridge.verification import Verification

_TONES = {"optimal": "good", "feasible": "doubtful", "unknown": "doubtful"}
_NO_PLAN = {
    "infeasible": "No plan satisfies every row and bound.",
    "unbounded": "The objective can improve without end, so no plan is best.",
    "limit": "The solver stopped before it had found a plan.",
}


def summary_of(
    model: Model, solution: Solution, verification: Verification | None, case: str = ""
) -> Summary:
    sizes = f"{counted(len(model.rows), 'row')}, {counted(len(model.columns), 'column')}"
    if integers := int(model.integer.sum()):
        sizes += f" ({integers:,} integer)"
    files = [PurePath(path).name for path in (model.source, solution.source) if path]
    solved_by = [f"solved by {TITLES[solution.solver]}"] if solution.solver in TITLES else []
    subtitle = " · ".join([*files, sizes, *solved_by])
    title = f"{name_of(model)}: {case}" if case else name_of(model)
    if verification is None:
        reason = _NO_PLAN.get(solution.status, "There is no plan to report.")
        status = Fact("Status", solution.status, "bad")
        return Summary(title, subtitle, (status,), (reason, *solution.notes))

    assert solution.objective is not None
    aim = "maximize" if model.maximize else "minimize"
    objective = Fact(
        "Objective", solution.objective, detail=f"{aim} {model.objective_name}".strip()
    )
    if verification.feasible:
        status = Fact("Status", solution.status, _TONES.get(solution.status, "bad"))
        passed = Fact("Verification", "passed", "good")
        facts = (status, objective, passed, _optimality(solution, verification))
        return Summary(title, subtitle, facts, solution.notes)
    worst = verification.violations[0]
    count = counted(verification.violation_count, "violation")
    alert = (
        f"VERIFICATION FAILED, with {count}: {worst.name} {worst.message}. "
        "Do not rely on the figures in this report."
    )
    status = Fact("Status", solution.status, "bad", "as the solver claims")
    failed = Fact("Verification", "failed", "bad", count)
    return Summary(title, subtitle, (status, objective, failed), solution.notes, alert)


def _optimality(solution: Solution, verification: Verification) -> Fact:
    if verification.proven:
        return Fact("Optimality", "proven", "good")
    if solution.status != "optimal":
        return Fact("Optimality", "not proven", "doubtful")
    if verification.optimality == "not proven":
        return Fact("Optimality", "not proven", "doubtful", verification.optimality_detail)
    return Fact("Optimality", "the solver's word", detail="proven with the integers fixed")


def violations_table(verification: Verification) -> Table:
    found = verification.violations
    names = Subscript("name", [violation.name for violation in found], np.arange(len(found)))
    columns = {
        "amount": Cells(np.array([violation.amount for violation in found])),
        "kind": cells.from_texts([violation.kind for violation in found]),
        "fault": cells.from_texts([violation.message for violation in found]),
    }
    note = ""
    if verification.violation_count > len(found):
        note = f"These are the worst of {verification.violation_count:,}."
    return Table("Violations", len(found), (names,), columns, note=note, automatic=True)
