"""Why a model has no solution: `explain`'s answer, as a few sentences and tables."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import solver_bridge
from mpsgen.errors import MpsgenError, Place, counted
from mpsgen.model import Cells, Model, Subscript
from reportgen.tables import cells
from reportgen.tables.table import Table
from solver_bridge import Solution
from solver_bridge.derived_models import relaxation

if TYPE_CHECKING:
    from solver_bridge.explaining import Change, Explanation

TIME_LIMIT = 10.0
"""Seconds. The report waits for this, and nobody has asked for it."""
_NAMED = 3


class Reasons(NamedTuple):
    notes: Sequence[str] = ()
    tables: Sequence[Table] = ()


def reasons_for(model: Model, solution: Solution) -> Reasons:
    """Nothing, unless the solver found the model infeasible or unbounded."""
    has_no_optimum = solution.status in ("infeasible", "unbounded") or (
        solution.reason == "no_optimum"
    )
    if solution.values is not None or solution.interrupted or not has_no_optimum:
        return Reasons()
    try:
        posed = relaxation(model) if solution.relaxed else model
        found = solver_bridge.explain(posed, time_limit=TIME_LIMIT)
    except MpsgenError as error:
        return Reasons([f"The cause was not found: {error.message}."])
    if found.status in ("infeasible", "unbounded", "feasible"):
        return reasons_in(found)
    return Reasons([f"The cause was not found in the {TIME_LIMIT:g} seconds allowed for it."])


def reasons_in(found: "Explanation") -> Reasons:
    if found.status == "infeasible":
        return _infeasible(found)
    if found.status == "unbounded":
        return _unbounded(found)
    if found.status == "feasible":
        return Reasons(["No cause was found: a second look finds the model feasible and bounded."])
    return Reasons(["The cause was not found.", *found.notes])


def _infeasible(found: "Explanation") -> Reasons:
    notes, tables = [], []
    if changes := found.relaxation:
        misses = [
            f"{c.name} is {'short' if c.side == 'lower' else 'over'} by {_figure(c.amount)}"
            for c in changes
        ]
        notes.append(f"At best, {_listing(misses)}.")
        note = "Together, these changes give the model a plan."
        tables.append(_changes("What must give way", changes, note))
    for other in found.alternatives:
        title = f"Or instead: {other[0].family or 'other bounds'}"
        tables.append(_changes(title, other, "These changes would do as well."))
    if conflict := found.conflict:
        rules = [found.helpers.get(member.family or "") or member.text for member in conflict]
        lines = list(dict.fromkeys(zip(rules, (_where(m.place) for m in conflict), strict=True)))
        columns = {
            "rule": cells.from_texts([rule for rule, _ in lines]),
            "where": cells.from_texts([where for _, where in lines]),
        }
        note = "These cannot all hold" + (", though any fewer can." if found.irreducible else ".")
        if any(m.kind == "integer" and m.family not in found.helpers for m in conflict):
            note = f"Only the need for whole numbers stands in the way. {note}"
        tables.append(_table("Rules in conflict", "no.", range(1, len(lines) + 1), columns, note))
    return Reasons([*notes, *found.notes], tables)


def _changes(title: str, changes: Sequence["Change"], note: str) -> Table:
    limits = np.array([change.limit for change in changes])
    moves = np.array([-c.amount if c.side == "lower" else c.amount for c in changes])
    columns = {
        "bound": Cells(limits),
        "change": Cells(moves),
        "new bound": Cells(limits + moves),
        "where": cells.from_texts([_where(change.place) for change in changes]),
    }
    names = [c.name if c.kind == "row" else f"{c.side} bound of {c.name}" for c in changes]
    return _table(title, "rule", names, columns, note)


def _unbounded(found: "Explanation") -> Reasons:
    runaways, rate = found.runaways, found.objective_rate or 0.0
    moves = [f"{r.name} can {'rise' if r.direction > 0 else 'fall'}" for r in runaways]
    notes = [
        f"Without end, {_listing(moves)}.",
        "Look for a missing bound or row, or for a cost with the wrong sign.",
    ]
    columns = {
        "step": Cells(np.array([runaway.direction for runaway in runaways])),
        "where": cells.from_texts([_where(runaway.place) for runaway in runaways]),
    }
    note = (
        "From any plan, this step can be taken again and again. Each step "
        f"{'raises' if rate > 0 else 'lowers'} the objective by {_figure(abs(rate))}."
    )
    names = [runaway.name for runaway in runaways]
    return Reasons(notes, [_table("What moves without end", "variable", names, columns, note)])


def _table(
    title: str, key: str, names: Sequence[str] | range, columns: dict[str, Cells], note: str
) -> Table:
    if not any(columns["where"].texts):  # an MPS file's rows have no place
        del columns["where"]
    subscript = Subscript(key, names, np.arange(len(names)))
    return Table(title, len(names), (subscript,), columns, note=note, automatic=True)


def _listing(texts: Sequence[str]) -> str:
    if len(texts) > _NAMED:
        return f"{', '.join(texts[:_NAMED])}, and likewise {counted(len(texts) - _NAMED, 'other')}"
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def _where(place: Place | None) -> str:
    return f"{PurePath(place.file).name}:{place.line}" if place and place.line else ""


def _figure(number: float) -> str:
    return f"{number:,.0f}" if 1e5 <= number < 1e15 else f"{number:,.5g}"
