"""Why a model has no solution, or no best one."""

from solver_bridge.explaining.explanation import Change, Explanation

__all__ = ["Change", "Explanation"]
