"""From a `Model` to a verified `Solution`, by HiGHS, another solver or a solution file."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from solver_bridge.explaining.explanation import Explanation, explain
    from solver_bridge.files.reading import read_solution
    from solver_bridge.files.writing import write_solution
    from solver_bridge.keeping import keep
    from solver_bridge.solution import Solution
    from solver_bridge.solving import Session, solve
    from solver_bridge.verification import Verification, verify
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "Explanation": "solver_bridge.explaining.explanation",
            "explain": "solver_bridge.explaining.explanation",
            "keep": "solver_bridge.keeping",
            "read_solution": "solver_bridge.files.reading",
            "write_solution": "solver_bridge.files.writing",
            "Solution": "solver_bridge.solution",
            "Session": "solver_bridge.solving",
            "solve": "solver_bridge.solving",
            "Verification": "solver_bridge.verification",
            "verify": "solver_bridge.verification",
        },
    )

__all__ = [
    "Explanation",
    "Session",
    "Solution",
    "Verification",
    "explain",
    "keep",
    "read_solution",
    "solve",
    "verify",
    "write_solution",
]
