"""One solver under one time limit, whose answers claim only what they show."""

import importlib
import re
from dataclasses import replace

from mpsgen.arrays import Floats
from mpsgen.model import Model, scaled
from solver_bridge.convexity import require_convex
from solver_bridge.derived_models import is_discrete, is_plainly_infeasible
from solver_bridge.solution import Solution
from solver_bridge.solvers.features import require_features
from solver_bridge.solvers.highs_input import is_in_range
from solver_bridge.solvers.huge_bounds import count_finite_bounds
from solver_bridge.solvers.request import Request
from solver_bridge.solvers.traits import traits_of
from solver_bridge.solving.deadline import Deadline
from solver_bridge.solving.integrality import magnified
from solver_bridge.solving.units import Units, require_in_range_once_scaled, scaling_for, unscaled

_IN_OBJECTIVE_UNITS = re.compile("obj|cutoff|abs|gap|target", re.IGNORECASE)
"""Options with such a name may be in the objective's unit, which then must stay the user's."""


def default_solver(model: Model) -> str:
    is_qp = model.quadratic_objective is not None and not is_discrete(model)
    return "clarabel" if is_qp else "highs"


class Solver:
    def __init__(self, name: str, request: Request, deadline: Deadline | None = None) -> None:
        self.name, self.request = name, request
        self.deadline = deadline or Deadline.after(request.time_limit)
        self._traits = traits_of(name)

    def helper(self, name: str) -> "Solver":
        """Another solver under the same time limit, with none of the user's options."""
        return Solver(name, Request(ranging=self.request.ranging), self.deadline)

    def checker(self, model: Model) -> "Solver":
        """The solver for the checks and duals of this continuous model."""
        name = default_solver(model) if self.request.repair else self.name
        request = Request(ranging=self.request.ranging, repair=self.request.repair)
        return Solver(name, request, self.deadline.for_checks())

    def require_able(self, model: Model) -> None:
        """Refuse by name what the solver would ignore, drop or get wrong."""
        require_features(model, self.name)
        if self.name == "highs":
            require_in_range_once_scaled(model)
        if self._traits.needs_convexity:
            require_convex(model, self.name)

    def ask(
        self,
        model: Model,
        *,
        strict: bool = False,
        units: Units = "automatic",
        start: Floats | None = None,
    ) -> Solution:
        """`strict` tightens the solver's tolerances as far as they go."""
        if is_plainly_infeasible(model):
            return Solution(status="infeasible", solver=self.name)
        scaling = None
        if not self._traits.scales_itself:
            keep_objective = any(map(_IN_OBJECTIVE_UNITS.search, self.request.options))
            scaling = scaling_for(model, units, keep_objective=keep_objective)
        if scaling is None:
            return self._answer(model, strict, start)
        posed = scaled(model, scaling)
        scaled_start = None if start is None else start / scaling.columns
        answer = self._answer(posed, strict, scaled_start, 1 / scaling.objective)
        if may_be_endless(answer) and count_finite_bounds(posed) < count_finite_bounds(model):
            # Scaling made a generous bound look infinite, and it may be the one that binds.
            if is_in_range(model):
                return self._answer(model, strict, start)
            return Solution(status="unknown", solver=self.name).stopped("numerics")
        return unscaled(answer, scaling)

    def _answer(
        self, model: Model, strict: bool, start: Floats | None, objective_unit: float = 1.0
    ) -> Solution:
        options = dict(self.request.options)
        if strict:
            options.update(self._traits.strict_options)
        request = self.request._replace(
            time_limit=self.deadline.left,
            options=options,
            start=start,
            objective_unit=objective_unit,
        )
        posed = magnified(model) if strict and not self._traits.has_integrality_tolerance else model
        backend = importlib.import_module(f"solver_bridge.solvers.{self.name}")
        answer: Solution = replace(backend.solve(posed, request), priced=False)
        if finds_none(answer) and (option := self._traits.cutoff_option(self.request.options)):
            note = f"No solution was found that the option {option} allows."
            return Solution(status="limit", solver=self.name).stopped("limit", note)
        if not is_discrete(model):
            return replace(answer, bound=None)
        if answer.values is None:
            return answer
        # Solvers differ on which LP a MIP's duals belong to.
        values = answer.values[: len(model.columns)]
        answer = replace(answer, values=values, duals=None, reduced_costs=None)
        if self._traits.pruning_option(self.request.options):
            answer = replace(answer, bound=None)
        if answer.status != "optimal" and answer.reason != "gap":
            return answer
        ended = replace(answer, status="optimal", reason=None, notes=())
        return ended.stopped("gap") if self._stopped_short(answer) else ended

    def _stopped_short(self, answer: Solution) -> bool:
        """Solvers call a solution optimal once it is within the gap, however that was asked for."""
        gap, options = self.request.gap, self.request.options
        if answer.bound is None or answer.reason == "gap":
            return bool(
                gap or self._traits.gap_option(options) or self._traits.pruning_option(options)
            )
        assert answer.objective is not None
        relative, absolute = (1e-12, 2e-6) if gap or options else (1e-6, 1e-5)
        return abs(answer.objective - answer.bound) > relative * abs(answer.objective) + absolute


def finds_none(answer: Solution) -> bool:
    """Whether it says that there is no solution, given that there is no ray."""
    return answer.status == "infeasible" or answer.reason == "no_optimum"


def is_cut_short(answer: Solution) -> bool:
    return answer.reason in ("time_limit", "interrupt", "limit")


def may_be_endless(answer: Solution) -> bool:
    return answer.status == "unbounded" or answer.reason == "no_optimum"
