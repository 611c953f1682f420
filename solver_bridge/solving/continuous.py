"""An LP or a convex QP, solved until its duals prove the answer.

The chosen solver is asked first. If its answer fails the check, the default solver is asked, and
then asked again in other units and with tighter tolerances. The best verified solution is kept.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Model, algebra, fit_scaling, has_curable_range, is_well_scaled
from solver_bridge.derived_models import without_objective
from solver_bridge.solution import EXACT, Solution
from solver_bridge.solvers import TITLES
from solver_bridge.solving.rays import has_ray
from solver_bridge.solving.restoring import restored
from solver_bridge.solving.timed_solver import Solver, is_cut_short, may_be_endless
from solver_bridge.solving.units import Units
from solver_bridge.solving.wording import ADVICE, NO_DUALS, UNDECIDED, fault_of
from solver_bridge.verification import check_feasibility
from solver_bridge.verification.comparing import improvement
from solver_bridge.verification.optimality import (
    Flaw,
    check_optimality,
    holds_in_any_units,
    with_proof,
)

_Attempt = tuple[Solver, Units, bool]
"""A solver, the units that it gets, and whether its tolerances are the tightest."""


def solve_continuous(model: Model, solver: Solver, start: Floats | None = None) -> Solution:
    return _Attempts(model, solver, solver.ask(model, start=start)).settle()


class _Attempts:
    def __init__(self, model: Model, solver: Solver, first: Solution) -> None:
        self._model, self._solver, self._first = model, solver, first
        self._best: Solution | None = None
        """Feasible, and not proven optimal."""
        self._best_holds_exactly = False
        self._flaw = ""
        self._blunt: Solution | None = None
        """Proven, but with too few digits to be the last word."""

    def settle(self) -> Solution:
        for answer in self._answers():
            if (proven := self._proven(answer)) is not None:
                return self._credited(proven)
            if is_cut_short(answer) or answer.interrupted:
                return self._blunt or self._stopped(answer)
            if (verdict := self._without_optimum(answer)) is not None:
                return verdict
        if self._blunt is not None:
            return self._blunt
        if self._solver.request.repair and self._has_ray:
            return self._unbounded_or_infeasible()
        return self._unproven()

    def _answers(self) -> Iterator[Solution]:
        yield self._first
        if not self._solver.request.repair:
            return
        for solver, units, strict in self._further_attempts():
            with suppress(MpsgenError):  # a solver that cannot take the model is passed over
                with collecting_warnings():
                    solver.require_able(self._model)
                if self._best is not None and self._model.quadratic_objective is not None:
                    yield self._with_duals_of_tangent(self._best)
                yield solver.ask(self._model, units=units, strict=strict)

    def _with_duals_of_tangent(self, solution: Solution) -> Solution:
        """An interior point's duals are rough where many bounds meet. The simplex method finds
        exact ones, from the LP whose costs are the objective's gradient at that point."""
        model, values = self._model, solution.values
        assert values is not None
        reach = np.abs(values) + fit_scaling(model).columns
        assert model.quadratic_objective is not None
        is_curved = np.isin(np.arange(len(values)), model.quadratic_objective[:2])
        reach = np.where(is_curved, reach, np.inf)
        tangent = replace(
            model,
            cost=algebra.objective_gradient(model, values),
            quadratic_objective=None,
            column_lower=np.maximum(model.column_lower, values - reach),
            column_upper=np.minimum(model.column_upper, values + reach),
        )
        found = self._solver.helper("highs").ask(tangent, units="own", strict=True)
        return replace(
            solution, duals=found.duals, reduced_costs=None, interrupted=found.interrupted
        )

    def _further_attempts(self) -> Iterator[_Attempt]:
        checker, highs = self._solver.checker(self._model), self._solver.helper("highs")
        request = self._solver.request
        if checker.name != self._solver.name or request.options or request.warm is not None:
            yield checker, "automatic", False
        yield highs, "fitted", True
        yield highs, "own", True
        if checker.name != "clarabel":
            yield self._solver.helper("clarabel"), "fitted", False

    def _proven(self, answer: Solution) -> Solution | None:
        """The answer with its proof. One that is only feasible is kept in case none is better."""
        model = self._model
        if answer.values is None or not check_feasibility(model, answer):
            return None
        if answer.precision == EXACT:
            answer = replace(answer, objective=algebra.objective_value(model, answer.values))
        found = check_optimality(model, answer)
        if isinstance(found, Flaw):
            self._keep(answer, found)
            return None
        proven = with_proof(model, answer, found)
        if proven.reason != answer.reason:  # it was stopped just as it reached the optimum
            proven = replace(proven, notes=())
        if self._solver.request.repair and (answer.precision.is_coarse or not found.is_sharp):
            self._blunt = self._blunt or self._credited(proven)
            return None
        return proven

    def _keep(self, answer: Solution, flaw: Flaw) -> None:
        """A solution that gains by breaking a row with tiny terms is no better for that."""
        assert answer.values is not None and answer.objective is not None
        holds = holds_in_any_units(self._model, answer)
        if self._best is not None:
            is_better = improvement(self._model, self._best, answer.objective) > 0
            if (holds, is_better) <= (self._best_holds_exactly, False):
                return
        self._best, self._best_holds_exactly, self._flaw = answer, holds, flaw.text

    def _credited(self, proven: Solution) -> Solution:
        """The chosen solver's own values where they are as good, and else a note on whose."""
        model, first, title = self._model, self._first, TITLES[proven.solver]
        if proven.solver == first.solver:
            return proven
        assert proven.objective is not None
        if first.values is None or improvement(model, first, proven.objective) != 0:
            return proven.noting(f"This answer is from {title}, since {self._first_fault()}.")
        if model.quadratic_objective is None:  # other solvers' QP values have only a few digits
            own = replace(restored(model, first, self._solver.deadline), duals=proven.duals)
            own = replace(own, reduced_costs=proven.reduced_costs)
            if not own.precision.is_coarse and check_feasibility(model, own):
                found = check_optimality(model, own)
                if not isinstance(found, Flaw):
                    proven = _with_ranges_of(proven, with_proof(model, own, found))
        note = f"Duals and reduced costs were computed with {title}."
        return replace(proven, solver=first.solver).noting(note)

    def _first_fault(self) -> str:
        first = self._first
        if first.objective is not None:
            return f"{first.solver} wrongly gave {first.objective:.12g}"
        if first.status in ("infeasible", "unbounded"):
            return f"{first.solver} wrongly called the model {first.status}"
        return f"{first.solver} found no optimum"

    def _without_optimum(self, answer: Solution) -> Solution | None:
        """Infeasible or unbounded, if the answer says so and that stands up to checking."""
        if not self._solver.request.repair:
            return answer if answer.values is None else None
        if may_be_endless(answer) and self._has_ray:
            return self._unbounded_or_infeasible()
        says_infeasible = answer.status == "infeasible" or answer.reason == "no_optimum"
        if not says_infeasible or self._best_holds_exactly or self._blunt:
            return None
        if self._model.quadratic_objective is not None or answer.solver == "clarabel":
            found = self._any_solution()  # an interior-point method's word is not enough
            return found if found.status == "infeasible" else None
        if answer is self._first:
            if is_well_scaled(self._model) and has_curable_range(self._model):
                return None  # it was solved in its own units, which may have misled the solver
        elif answer.reason == "no_optimum":
            return None
        return Solution(status="infeasible", solver=self._solver.name)

    @cached_property
    def _has_ray(self) -> bool:
        return has_ray(self._model, self._solver)

    def _any_solution(self) -> Solution:
        model = without_objective(self._model)
        found = self._solver.checker(model).ask(model)
        if found.values is not None and not check_feasibility(model, found):
            found = Solution(status="unknown", solver=found.solver).stopped("numerics")
        return replace(found, solver=self._solver.name)

    def _unbounded_or_infeasible(self) -> Solution:
        """With a ray, a model is unbounded exactly if it is feasible."""
        found = self._best or self._any_solution()
        if found.values is not None:
            return Solution(status="unbounded", solver=self._solver.name)
        return found if found.status == "infeasible" else found.noting(UNDECIDED)

    def _stopped(self, answer: Solution) -> Solution:
        note = next(iter(answer.notes), None) if is_cut_short(answer) else None
        stopped = self._best_without_duals().stopped(answer.reason or "interrupt", note)
        stopped = replace(stopped, interrupted=answer.interrupted)
        if stopped.values is not None:
            return stopped.noting(NO_DUALS + "the LP was not solved to the end.")
        if answer.values is not None:
            return stopped.noting(fault_of(self._model, answer))
        return stopped

    def _unproven(self) -> Solution:
        first, repair = self._first, self._solver.request.repair
        if self._best is not None:
            failed = self._best_without_duals()
            failed = failed.stopped("numerics", f"Optimality is not proven: {self._flaw}.")
        elif first.values is not None:
            failed = self._best_without_duals() if repair else _without_duals(first)
            failed = failed.stopped("numerics", fault_of(self._model, first))
            failed = replace(failed, status="unknown")
        else:
            note = next(iter(first.notes), None)
            if first.status == "unbounded":
                note = f"{first.solver} calls the model unbounded, but it has no ray."
            failed = self._best_without_duals().stopped("numerics", note)
        return failed.noting(ADVICE) if repair else failed

    def _best_without_duals(self) -> Solution:
        if self._best is None:
            return Solution(status="unknown", solver=self._solver.name)
        return _without_duals(self._best)


def _without_duals(solution: Solution) -> Solution:
    return replace(
        solution,
        duals=None,
        reduced_costs=None,
        cost_ranges=None,
        rhs_ranges=None,
        priced=True,
        notes=(),
    )


def _with_ranges_of(ranged: Solution, solution: Solution) -> Solution:
    if ranged.cost_ranges is None:
        return solution
    assert ranged.values is not None and solution.values is not None
    if not np.allclose(ranged.values, solution.values, 1e-5, 1e-5):
        solution = solution.noting("The ranges are those of another solution that is just as good.")
    return replace(solution, cost_ranges=ranged.cost_ranges, rhs_ranges=ranged.rhs_ranges)
