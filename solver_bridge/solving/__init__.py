"""From a solver's answer to one that means the same whichever solver it was, with its duals."""

from solver_bridge.solving.deadline import Deadline
from solver_bridge.solving.duals import with_duals
from solver_bridge.solving.second_opinion import cross_checked
from solver_bridge.solving.session import Session, solve

__all__ = ["Deadline", "Session", "cross_checked", "solve", "with_duals"]
