"""What a solution file says, before it is matched with a model."""

from typing import NamedTuple

from mpsgen.arrays import Floats, Names
from solver_bridge.solution import EXACT, Precision, Status


class Entries(NamedTuple):
    names: Names | None
    """None where the file goes by position."""
    numbers: Floats


class Stated(NamedTuple):
    solver: str
    status: Status
    objective: float | None = None
    values: Entries | None = None
    """None where there is no plan, whatever numbers the file lists."""
    activities: Entries | None = None
    """Or slacks. Only their names are used, to tell whether the file is for this model."""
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


UNDECIDED = b"infeasible or unbounded"


def without_plan(solver: str, status: Status = "unknown", words: bytes = b"") -> Stated:
    """`words` are the file's own for its status."""
    if status != "unknown":
        return Stated(solver, status)
    if UNDECIDED in words.lower():
        note = "The file says that the model is infeasible or unbounded, and not which."
    else:
        note = "The file holds no plan, and does not say why."
    return Stated(solver, status, notes=(note,))
