"""The top of a report: status, objective and verification."""

from collections.abc import Mapping
from pathlib import PurePath

import numpy as np

from mpsgen.errors import counted
from mpsgen.model import Cells, Model, Subscript, change_lines, value_of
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
_MOST_PARTS = 6


def summary_of(
    model: Model,
    solution: Solution,
    verification: Verification | None,
    case: str = "",
    parts: Mapping[str, float] | None = None,
) -> Summary:
    """`parts` are what the objective is made of, largest first."""
    notes = (*change_lines(model.changes), *solution.notes)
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
        return Summary(title, subtitle, (status,), (reason, *notes))

    assert solution.objective is not None
    aim = "maximize" if model.maximize else "minimize"
    objective = Fact(
        "Objective", solution.objective, detail=f"{aim} {model.objective_name}".strip()
    )
    objectives = (
        objective._replace(parts=_largest(parts or {})),
        *_other_objectives(model, solution),
    )
    if verification.feasible:
        status = Fact("Status", solution.status, _TONES.get(solution.status, "bad"))
        passed = Fact("Verification", "passed", "good")
        facts = (status, *objectives, passed, _optimality(solution, verification))
        return Summary(title, subtitle, facts, notes)
    worst = verification.violations[0]
    count = counted(verification.violation_count, "violation")
    alert = (
        f"VERIFICATION FAILED, with {count}: {worst.name} {worst.message}. "
        "Do not rely on the figures in this report."
    )
    status = Fact("Status", solution.status, "bad", "as the solver claims")
    failed = Fact("Verification", "failed", "bad", count)
    return Summary(title, subtitle, (status, *objectives, failed), notes, alert)


def _largest(parts: Mapping[str, float]) -> tuple[tuple[str, float], ...]:
    """A lone part would only repeat the objective."""
    shown = list(parts.items())
    if len(shown) > _MOST_PARTS:
        rest = shown[_MOST_PARTS - 1 :]
        shown[_MOST_PARTS - 1 :] = [(f"{len(rest)} others", sum(value for _, value in rest))]
    return tuple(shown) if len(shown) > 1 else ()


def _other_objectives(model: Model, solution: Solution) -> list[Fact]:
    assert solution.values is not None
    if not model.other_objectives:
        return []
    values = solution.values if model.true_values is None else model.true_values(solution.values)
    return [
        Fact(
            f"Objective {each.name}",
            value_of(each, values),
            detail=f"{'maximize' if each.maximize else 'minimize'}, rank {rank}"
            if each.is_ranked
            else "not optimised",
        )
        for rank, each in enumerate(model.other_objectives, 2)
    ]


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
