"""One solver under one time limit, whose answers claim only what they show."""

import importlib
import re
import time
from dataclasses import replace

from mpsgen.arrays import Floats
from mpsgen.model import Model
from solver_bridge.derived_models import is_discrete, is_plainly_infeasible
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import OptionValue, Request, option_text
from solver_bridge.solving.leaks import magnified

_STRICT: dict[str, dict[str, OptionValue]] = {
    "highs": {"mip_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-9},
    "cbc": {"integerTolerance": 1e-12},
    "glpk": {},  # its program has no such option, so the integers are magnified
    "lp_solve": {"e": 1e-11},
    "scip": {"numerics/feastol": 1e-9},
    "gurobi": {"IntFeasTol": 1e-9, "IntegralityFocus": 1},
    "cplex": {"mip.tolerances.integrality": 0},
    "xpress": {"miptol": 1e-9, "feastol": 1e-9},
}
_GAP_OPTION = re.compile(r"gap|^-*(ratio|allow|inc)|^-*(g[ar]?|f|o|depth)$", re.IGNORECASE)
"""Options that let a search stop short. CBC takes abbreviations, and lp_solve letters."""


class Solver:
    def __init__(self, name: str, request: Request) -> None:
        self.name, self.request = name, request
        self._started = time.monotonic()

    @property
    def spent(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float | None:
        limit = self.request.time_limit
        return None if limit is None else max(0.0, limit - self.spent)

    def ask(self, model: Model, *, strict: bool = False, start: Floats | None = None) -> Solution:
        """`strict` tightens the solver's tolerances as far as they go."""
        if is_plainly_infeasible(model):
            return Solution(status="infeasible", solver=self.name)
        options = {**self.request.options, **(_STRICT[self.name] if strict else {})}
        request = self.request._replace(time_limit=self.left, options=options, start=start)
        posed = magnified(model) if strict and self.name == "glpk" else model
        backend = importlib.import_module(f"solver_bridge.solvers.{self.name}")
        answer: Solution = backend.solve(posed, request)
        if answer.values is None or not is_discrete(model):
            return answer
        # Solvers differ on which LP a MIP's duals belong to.
        values = answer.values[: len(model.columns)]
        answer = replace(answer, values=values, duals=None, reduced_costs=None)
        if answer.status != "optimal" and answer.reason != "gap":
            return answer
        proven = replace(answer, status="optimal", reason=None, notes=())
        return proven.stopped("gap") if self._stopped_short(answer) else proven

    def _stopped_short(self, answer: Solution) -> bool:
        """Solvers call a plan optimal once it is within the gap, however that was asked for."""
        gap, options = self.request.gap, self.request.options
        if answer.bound is None or answer.reason == "gap":
            given = (name for name, value in options.items() if not _is_off(value))
            return gap > 0 or any(map(_GAP_OPTION.search, given))
        assert answer.objective is not None
        relative, absolute = (1e-12, 2e-6) if gap or options else (1e-6, 1e-5)
        return abs(answer.objective - answer.bound) > relative * abs(answer.objective) + absolute


def _is_off(value: OptionValue) -> bool:
    return re.fullmatch(r"false|0+\.?0*", option_text(value)) is not None
