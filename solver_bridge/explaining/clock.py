"""One time limit for the many small solves of an explanation."""

import time

from mpsgen.model import Model
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.highs import Session
from solver_bridge.solvers.request import Request


class Clock:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def part(self, share: float) -> "Clock":
        """A limit that leaves time for the steps that follow."""
        return Clock(share * self.left)

    def run(self, session: Session) -> Status:
        """Solve again. An explanation has no best plan to keep, so Ctrl-C ends it.

        Its objectives are never below zero, so a model with no optimum is infeasible.
        """
        if not self.left:
            return "limit"
        # HiGHS times an LP from the session's start, and a MIP from each run's.
        spent = 0 if session.model.integer.any() else session.highs.getRunTime()
        session.highs.setOptionValue("time_limit", spent + self.left)
        session.run()
        if session.interrupted:
            raise KeyboardInterrupt
        return "infeasible" if session.has_no_optimum else session.verdict()

    def solve(self, model: Model, gap: float = 0.0) -> Solution:
        session = Session(model, Request(gap=gap))
        if (status := self.run(session)) not in ("optimal", "feasible"):
            return Solution(status=status, solver="highs")
        return session.solution()
