"""What a solver found, in the model's own sense and order."""

from dataclasses import dataclass
from typing import Literal

from mpsgen.arrays import Floats

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "limit", "unknown"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Solution:
    """`values` and `reduced_costs` follow the model's columns, and `duals` its rows.

    `feasible` is a plan not proven optimal; `limit` is a stop with no plan at all.
    """

    status: Status
    solver: str
    objective: float | None = None
    values: Floats | None = None
    duals: Floats | None = None
    reduced_costs: Floats | None = None
    bound: float | None = None
    """The best objective that the search has not ruled out."""
    relaxed: bool = False
    """Integrality was ignored."""
    cost_ranges: tuple[Floats, Floats] | None = None
    """For each column, the lowest and highest cost at which the plan stays optimal."""
    rhs_ranges: tuple[Floats, Floats] | None = None
    """For each row, the lowest and highest right side at which its dual holds."""
    notes: tuple[str, ...] = ()
    """Sentences for the top of a report, such as why it stopped or where the duals came from."""
