"""One time limit for the many small solves of an explanation."""

import time

from mpsgen.model import Model
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.highs_instance import HighsInstance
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

    def run(self, instance: HighsInstance) -> Status:
        """Solve again. An explanation has no best plan to keep, so Ctrl-C ends it.

        Its objectives are bounded, so a model with no optimum is infeasible.
        """
        if not self.left:
            return "limit"
        instance.run(self.left)
        if instance.interrupted:
            raise KeyboardInterrupt
        return "infeasible" if instance.has_no_optimum else instance.verdict()

    def solve(self, model: Model, gap: float = 0.0, simplex: bool = False) -> Solution:
        """With few costs or none, a large LP is quicker by the interior point method."""
        status: Status = "unknown"
        if is_large_lp(model) and not (simplex and model.cost.any()):
            instance = HighsInstance(model, Request(options={"solver": "ipm", "presolve": "off"}))
            status = self.run(instance)
        if status == "unknown":
            instance = HighsInstance(model, Request(gap=gap))
            status = self.run(instance)
        if status not in ("optimal", "feasible"):
            return Solution(status=status, solver="highs")
        return instance.solution()
