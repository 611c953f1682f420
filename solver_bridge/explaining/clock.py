"""One time limit for the many small solves of an explanation."""

import time

from mpsgen.model import Model
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.highs import Session
from solver_bridge.solvers.request import Request

_LARGE = 20_000
_LEAST_SPARE = 10.0


def is_large_lp(model: Model) -> bool:
    return len(model.coefficients) > _LARGE and not model.integer.any()


class Clock:
    def __init__(self, seconds: float) -> None:
        self._start = time.monotonic()
        self._end = self._start + seconds

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def part(self, share: float) -> "Clock":
        """A limit that leaves time for the steps that follow."""
        return Clock(share * self.left)

    def spare(self) -> "Clock":
        """A limit for what is only nice to have: about as long again as all before it."""
        return Clock(min(self.left, max(_LEAST_SPARE, time.monotonic() - self._start)))

    def run(self, session: Session) -> Status:
        """Solve again. An explanation has no best plan to keep, so Ctrl-C ends it.

        Its objectives are bounded, so a model with no optimum is infeasible.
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

    def solve(self, model: Model, gap: float = 0.0, simplex: bool = False) -> Solution:
        """With few costs or none, a large LP is quicker by the interior point method."""
        status: Status = "unknown"
        if is_large_lp(model) and not (simplex and model.cost.any()):
            session = Session(model, Request(options={"solver": "ipm", "presolve": "off"}))
            status = self.run(session)
        if status == "unknown":
            session = Session(model, Request(gap=gap))
            status = self.run(session)
        if status not in ("optimal", "feasible"):
            return Solution(status=status, solver="highs")
        return session.solution()
