"""What a solution file says, before it is matched with a model."""

from typing import NamedTuple

from mpsgen.arrays import Floats, Names
from mpsgen.formats import NameKey
from solver_bridge.solution import EXACT, Precision, Reason, Status


class Entries(NamedTuple):
    names: Names | None
    """None where the file goes by position."""
    numbers: Floats


class Stated(NamedTuple):
    solver: str
    status: Status
    objective: float | None = None
    values: Entries | None = None
    """None where there is no solution, whatever numbers the file lists."""
    activities: Entries | None = None
    """Or slacks. They only serve to tell which of the model's rows the file has."""
    duals: Entries | None = None
    reduced_costs: Entries | None = None
    bound: float | None = None
    sparse_from: int | None = None
    """In a model with at least this many columns, those left out are zero."""
    open_ended: bool = False
    """Nothing shows that the last line is whole."""
    lp_duals_only: bool = False
    """For a model with integers, its duals belong to some other LP than the fixed one."""
    precision: Precision = EXACT
    objective_precision: Precision = EXACT
    titles: tuple[bytes, ...] = ()
    """The first cells of lines that were taken for titles, because they hold no number."""
    notes: tuple[str, ...] = ()
    reason: Reason | None = None
    maximized: bool | None = None
    """The sense that it was solved in, where the file says so."""
    free_rows: Names | None = None
    """Rows without limits, such as the objective, which the model need not have."""
    key: NameKey | None = None
    """In a file of ours, what its generated names stand for."""


UNDECIDED = b"infeasible or unbounded"

_REASONS: dict[bytes, Reason] = {
    UNDECIDED: "no_optimum",
    b"gap": "gap",
    b"time": "time_limit",
    b"interrupt": "interrupt",
    b"ctrl-c": "interrupt",
    b"limit": "limit",
    b"stopped": "limit",
}


def reason_in(words: bytes) -> Reason | None:
    """Why the solver stopped, by the file's own words for its status."""
    return next((reason for sign, reason in _REASONS.items() if sign in words.lower()), None)


def without_plan(solver: str, status: Status = "unknown", words: bytes = b"") -> Stated:
    reason = reason_in(words)
    if status != "unknown":
        return Stated(solver, status, reason=reason)
    if reason == "no_optimum":
        note = "The file says that the model is infeasible or unbounded, and not which."
    else:
        note = "The file holds no solution, and does not say why."
    return Stated(solver, status, notes=(note,), reason=reason)
