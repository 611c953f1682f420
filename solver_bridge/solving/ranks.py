"""Several objectives: each is optimised in turn, with a row that holds each one before it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Model, Objective, place_of, value_of, with_objectives
from solver_bridge.derived_models import (
    is_discrete,
    ranked_objectives,
    relaxation,
    with_objective_held,
)
from solver_bridge.solution import Solution
from solver_bridge.solvers import QUADRATIC_ROWS, SOLVERS
from solver_bridge.solvers.request import Request, WarmStart
from solver_bridge.solving.deadline import Deadline
from solver_bridge.solving.dispatch import chosen_solver, solve_request
from solver_bridge.solving.duals import with_duals
from solver_bridge.solving.starting import Start
from solver_bridge.solving.timed_solver import Solver, is_cut_short
from solver_bridge.solving.wording import slipped_note
from solver_bridge.verification import check_feasibility
from solver_bridge.verification.comparing import improvement

_HOLD_TOLERANCES = (0.0, 1e-9, 1e-7)
"""Shares of a held objective's terms. A later rank would spend any tolerance that it is given, so
a wider one is tried only if the solver fails with the one before."""

Held = Sequence[tuple[Objective, float]]
"""Objectives, each with the worst value that it may take."""


def solve_ranked(
    model: Model, name: str | None, request: Request, *, relax: bool, start: Start | None
) -> Solution:
    posed = relaxation(model) if relax else model
    if request.warm is None and name in (None, "highs"):
        request = request._replace(warm=WarmStart())
    solution = _Ranks(posed, name, request).solve(start)
    if posed is not model:
        solution = replace(solution, relaxed=True).noting("Integrality was relaxed.")
    return replace(solution, model=model)


class _Ranks:
    def __init__(self, model: Model, name: str | None, request: Request) -> None:
        self._model, self._name, self._request = model, name, request
        self._ranks = ranked_objectives(model)
        self._deadline = Deadline.after(request.time_limit)
        self._require_able()

    def _require_able(self) -> None:
        """Refuse before the first solve what the last one would refuse."""
        for rank in self._ranks[:-1]:
            if not self._can_hold(rank):
                able = ", ".join(name for name, takes in SOLVERS.items() if QUADRATIC_ROWS in takes)
                raise MpsgenError(
                    f"{self._name or 'highs'} cannot hold the quadratic objective {rank.name} "
                    "while it optimises the next, since that takes a quadratic row",
                    place_of(self._model),
                    f"rank {rank.name} last, or use --solver with one of: {able}",
                )
        for rank in self._ranks[1:]:
            alone = with_objectives(self._model, [rank])
            solver = Solver(chosen_solver(alone, self._name, self._request), self._request)
            with collecting_warnings():
                solver.require_able(alone)

    def _can_hold(self, rank: Objective) -> bool:
        return rank.quadratic is None or QUADRATIC_ROWS in SOLVERS[self._name or "highs"]

    def solve(self, start: Start | None) -> Solution:
        first = self._ask(with_objectives(self._model, self._ranks[:1]), self._request, start)
        if first.values is None:
            return first
        values, answers = self._tightened(first.values), [first]
        held: list[tuple[Objective, float]] = []
        for earlier, rank in zip(self._ranks, self._ranks[1:], strict=False):
            if is_cut_short(answers[-1]) or answers[-1].values is None:
                break
            optimum = value_of(earlier, values)
            margin = earlier.within.of(optimum)
            held.append((earlier, optimum - margin if earlier.maximize else optimum + margin))
            answer = self._optimum(rank, held, values)
            if answer.status == "unbounded":
                note = f"{rank.name} can improve without end, with the objectives before it held."
                return answer.noting(note)
            answers.append(answer)
            values = self._better(rank, values, answer)
        interrupted = any(answer.interrupted for answer in answers)
        if len(answers) == len(self._ranks) and not interrupted:
            values, interrupted = self._without_waste(values, held)
        return self._solution(answers, values, interrupted)

    def _ask(self, model: Model, request: Request, start: Start | None) -> Solution:
        if request.warm is not None:
            request.warm.offer()
        request = request._replace(time_limit=self._deadline.left)
        return solve_request(model, self._name, request, relax=False, start=start)

    def _optimum(self, rank: Objective, held: Held, known: Floats) -> Solution:
        """`known` meets every hold, so "infeasible" can only be the solver's failure."""
        nothing = Solution(status="limit", solver=self._name or "highs")
        start = replace(nothing, values=known) if is_discrete(self._model) else None
        best = nothing.stopped("numerics")
        try:
            for tolerance in _HOLD_TOLERANCES:
                if self._deadline.left == 0:
                    return nothing.stopped("time_limit") if best.values is None else best
                model = with_objectives(self._model, [rank])
                for objective, worst in held:
                    size = float(np.abs(objective.cost) @ np.abs(known))
                    size = max(size, abs(worst - objective.constant))
                    easing = -tolerance * size if objective.maximize else tolerance * size
                    model = with_objective_held(model, objective, worst + easing)
                answer = self._ask(model, self._request._replace(ranging=False), start)
                is_settled = answer.status in ("optimal", "unbounded") or answer.reason == "gap"
                if is_settled or is_cut_short(answer):
                    return answer
                if answer.status == "feasible":
                    best = answer
        except KeyboardInterrupt:
            return replace(nothing, interrupted=True).stopped("interrupt")
        return best

    def _better(self, rank: Objective, known: Floats, answer: Solution) -> Floats:
        if answer.values is None or answer.status == "unknown":
            return known
        found = self._tightened(answer.values)
        is_worse = (value_of(rank, found) < value_of(rank, known)) == rank.maximize
        return known if is_worse and answer.status != "optimal" else found

    def _tightened(self, values: Floats) -> Floats:
        """A helper column, as for a `max`, is pressed down only by the objective that it is in."""
        if self._model.true_values is None:
            return values
        tight = Solution(status="feasible", solver="", values=self._model.true_values(values))
        assert tight.values is not None
        return tight.values if check_feasibility(self._model, tight) else values

    def _without_waste(self, values: Floats, margins: Held) -> tuple[Floats, bool]:
        """Take back what no later rank needed of each margin. Also says if Ctrl-C stopped that."""
        for at, rank in enumerate(self._ranks[:-1]):
            settled = [*self._ranks[:at], self._ranks[-1]]
            if rank.within.amount and all(map(self._can_hold, settled)):
                held = [
                    *((other, value_of(other, values)) for other in settled),
                    *margins[at + 1 :],
                ]
                answer = self._optimum(rank, held, values)
                values = self._better(rank, values, answer)
                if answer.interrupted:
                    return values, True
        return values, False

    def _solution(self, answers: list[Solution], values: Floats, interrupted: bool) -> Solution:
        first = answers[0]
        solution = first if len(answers) == 1 else self._priced(first, values, interrupted)
        solution = replace(
            solution,
            proven=solution.proven and all(answer.proven for answer in answers),
            interrupted=solution.interrupted or interrupted,
        )
        for rank, answer in zip(self._ranks[1:], answers[1:], strict=False):
            if answer.status != "optimal":
                note = f"The objective {rank.name} may not be at its best. {answer.notes[0]}"
                solution = solution.stopped(answer.reason or "numerics", note)
        if skipped := ", ".join(rank.name for rank in self._ranks[len(answers) :]):
            solution = solution.noting(f"The solve stopped before it optimised {skipped}.")
        return solution

    def _priced(self, first: Solution, values: Floats, interrupted: bool) -> Solution:
        """The last values, with the first rank's status, and its duals where they still apply."""
        model = with_objectives(self._model, self._ranks[:1])
        assert first.objective is not None
        last = replace(
            first,
            values=values,
            objective=value_of(self._ranks[0], values),
            priced=False,
            proven=False,
            cost_ranges=None,
            rhs_ranges=None,
        )
        bare = replace(last, duals=None, reduced_costs=None, priced=True)
        if model.within.amount and improvement(model, last, first.objective) > 0:
            is_optimal = first.status == "optimal"
            return replace(
                bare,
                bound=None if is_optimal else first.bound,
                notes=() if is_optimal else first.notes[:1],
            ).noting(slipped_note(model, first.objective))
        if interrupted or first.duals is None:
            return bare
        solver = Solver(first.solver, self._request._replace(warm=None), self._deadline)
        priced = with_duals(model, last, ranging=self._request.ranging, solver=solver)
        # The first rank was settled by its own solve, whatever becomes of these duals.
        if priced.duals is None:
            note = (
                "There are no duals, because those of the first objective do not fit the solution."
            )
            return replace(bare, interrupted=priced.interrupted).noting(note)
        return priced
