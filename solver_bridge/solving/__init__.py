"""From a solver's answer to one that means the same whichever solver it was, with its duals."""

from solver_bridge.solving.dispatch import solve
from solver_bridge.solving.duals import with_duals
from solver_bridge.solving.reviewing import reviewed

__all__ = ["reviewed", "solve", "with_duals"]
