"""One solver under one time limit, whose answers claim only what they show."""

import importlib
import re
import time
from dataclasses import replace

from mpsgen.arrays import Floats
from mpsgen.model import Model
from solver_bridge.derived_models import in_units, is_discrete, is_plainly_infeasible, row_units
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import OptionValue, Request, option_text
from solver_bridge.solving.integrality import magnified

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
_PRUNING_OPTION = re.compile(r"objdifference|mip(rel|add)cutoff", re.IGNORECASE)
"""Gaps that CPLEX and Xpress leave out of the bound that they report."""
_CUTOFF_OPTION = re.compile(
    r"(upper|lower|abs)cutoff|^-*(cuto|objective_bound|b$|depth$)", re.IGNORECASE
)
"""With one of these, "infeasible" means only that no plan is good enough."""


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
        posed = in_units(model, row_units(model))
        posed = magnified(posed) if strict and self.name == "glpk" else posed
        backend = importlib.import_module(f"solver_bridge.solvers.{self.name}")
        answer: Solution = backend.solve(posed, request)
        if finds_none(answer) and (option := self._given(_CUTOFF_OPTION)):
            note = f"No plan was found that the option {option} allows."
            return Solution(status="limit", solver=self.name).stopped("limit", note)
        if answer.values is None or not is_discrete(model):
            return answer
        # Solvers differ on which LP a MIP's duals belong to.
        values = answer.values[: len(model.columns)]
        answer = replace(answer, values=values, duals=None, reduced_costs=None)
        if self._given(_PRUNING_OPTION):
            answer = replace(answer, bound=None)
        if answer.status != "optimal" and answer.reason != "gap":
            return answer
        proven = replace(answer, status="optimal", reason=None, notes=())
        return proven.stopped("gap") if self._stopped_short(answer) else proven

    def _stopped_short(self, answer: Solution) -> bool:
        """Solvers call a plan optimal once it is within the gap, however that was asked for."""
        gap, options = self.request.gap, self.request.options
        if answer.bound is None or answer.reason == "gap":
            return bool(gap or self._given(_GAP_OPTION) or self._given(_PRUNING_OPTION))
        assert answer.objective is not None
        relative, absolute = (1e-12, 2e-6) if gap or options else (1e-6, 1e-5)
        return abs(answer.objective - answer.bound) > relative * abs(answer.objective) + absolute

    def _given(self, kind: re.Pattern[str]) -> str | None:
        """The first such option that is on. A gap of 0 is none, but a cutoff of 0 is one."""
        off = "false" if kind is _CUTOFF_OPTION else r"false|0+\.?0*"
        for name, value in self.request.options.items():
            if kind.search(name) and not re.fullmatch(off, option_text(value)):
                return name
        return None


def finds_none(answer: Solution) -> bool:
    """Whether it says that there is no plan, given that there is no ray."""
    return answer.status == "infeasible" or answer.reason == "no_optimum"
