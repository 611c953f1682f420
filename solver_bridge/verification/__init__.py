"""Checking a solution against the model alone: that it is feasible, and that it is optimal."""

from solver_bridge.verification.feasibility import (
    TOLERANCE,
    Verification,
    check_feasibility,
    made_whole,
    objective_tolerance,
    require_same_size,
    rounding_notes,
    value_rounding,
)
from solver_bridge.verification.verdict import as_proven, verify, with_optimality

__all__ = [
    "TOLERANCE",
    "Verification",
    "as_proven",
    "check_feasibility",
    "made_whole",
    "objective_tolerance",
    "require_same_size",
    "rounding_notes",
    "value_rounding",
    "verify",
    "with_optimality",
]
