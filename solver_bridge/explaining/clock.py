"""One time limit for the many small solves of an explanation."""

import time

from mpsgen.errors import collecting_warnings
from mpsgen.model import Model
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.highs_instance import HighsInstance
from solver_bridge.solvers.request import Request
from solver_bridge.solving.ranks import solve_ranked

_LARGE = 20_000
_LEAST_SPARE = 10.0
_GAP = 1e-6
_INTERIOR_POINT = {"solver": "ipm", "presolve": "off"}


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
        """Solve again. An explanation has no best solution to keep, so Ctrl-C ends it.

        Its objectives are bounded, so a model with no optimum is infeasible.
        """
        if not self.left:
            return "limit"
        instance.run(self.left)
        if instance.interrupted:
            raise KeyboardInterrupt
        return "infeasible" if instance.has_no_optimum else instance.verdict()

    def optimise(self, model: Model) -> Solution:
        """A full solve of the model's ranked objectives, with its scaling and its checks."""
        if not self.left:
            return Solution(status="limit", solver="highs")
        request = Request(self.left, _GAP, _INTERIOR_POINT if is_large_lp(model) else {})
        with collecting_warnings():  # they were given for the user's model
            solution = solve_ranked(model, "highs", request, relax=False, start=None)
        if solution.interrupted:
            raise KeyboardInterrupt
        return solution

    def solve(self, model: Model, simplex: bool = False) -> Solution:
        """With few costs or none, a large LP is quicker by the interior point method."""
        status: Status = "unknown"
        if is_large_lp(model) and not (simplex and model.cost.any()):
            instance = HighsInstance(model, Request(options=_INTERIOR_POINT))
            status = self.run(instance)
        if status == "unknown":
            instance = HighsInstance(model, Request())
            status = self.run(instance)
        if status not in ("optimal", "feasible"):
            return Solution(status=status, solver="highs")
        return instance.solution()
