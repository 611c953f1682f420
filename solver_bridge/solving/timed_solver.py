"""One solver under one time limit, whose answers claim only what they show."""

import importlib
import time
from dataclasses import replace

from mpsgen.arrays import Floats
from mpsgen.model import Model
from solver_bridge.derived_models import in_units, is_discrete, is_plainly_infeasible, row_units
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import Request
from solver_bridge.solvers.traits import traits_of
from solver_bridge.solving.integrality import magnified


class Solver:
    def __init__(self, name: str, request: Request) -> None:
        self.name, self.request = name, request
        self._traits = traits_of(name)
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
        options = dict(self.request.options)
        if strict:
            options.update(self._traits.strict_options)
        request = self.request._replace(time_limit=self.left, options=options, start=start)
        posed = in_units(model, row_units(model))
        if strict and not self._traits.has_integrality_tolerance:
            posed = magnified(posed)
        backend = importlib.import_module(f"solver_bridge.solvers.{self.name}")
        answer: Solution = backend.solve(posed, request)
        if finds_none(answer) and (option := self._traits.cutoff_option(self.request.options)):
            note = f"No plan was found that the option {option} allows."
            return Solution(status="limit", solver=self.name).stopped("limit", note)
        if answer.values is None or not is_discrete(model):
            return answer
        # Solvers differ on which LP a MIP's duals belong to.
        values = answer.values[: len(model.columns)]
        answer = replace(answer, values=values, duals=None, reduced_costs=None)
        if self._traits.pruning_option(self.request.options):
            answer = replace(answer, bound=None)
        if answer.status != "optimal" and answer.reason != "gap":
            return answer
        proven = replace(answer, status="optimal", reason=None, notes=())
        return proven.stopped("gap") if self._stopped_short(answer) else proven

    def _stopped_short(self, answer: Solution) -> bool:
        """Solvers call a plan optimal once it is within the gap, however that was asked for."""
        gap, options = self.request.gap, self.request.options
        if answer.bound is None or answer.reason == "gap":
            return bool(
                gap or self._traits.gap_option(options) or self._traits.pruning_option(options)
            )
        assert answer.objective is not None
        relative, absolute = (1e-12, 2e-6) if gap or options else (1e-6, 1e-5)
        return abs(answer.objective - answer.bound) > relative * abs(answer.objective) + absolute


def finds_none(answer: Solution) -> bool:
    """Whether it says that there is no plan, given that there is no ray."""
    return answer.status == "infeasible" or answer.reason == "no_optimum"
