"""The best plan that holds with its integers whole, and the status that can be shown for it.

An answer stands if it survives checking. Otherwise the solver is asked again with its tightest
tolerances, and if that plan leaks too, on either side of the integer that leaks.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError
from mpsgen.model import Model, algebra
from solver_bridge.derived_models import is_discrete, without_objective
from solver_bridge.solution import Solution
from solver_bridge.solving.duals import FROM_FIXED_LP, NO_DUALS, improvement, solve_fixed
from solver_bridge.solving.integrality import branches, has_big_m, leaks
from solver_bridge.solving.rays import may_be_unbounded
from solver_bridge.solving.restoring import restored
from solver_bridge.solving.timed_solver import Solver, finds_none
from solver_bridge.verification import made_whole, verify

_MOST_NODES = 200
_EXACTLY = 1e-9


class Search:
    """`model` has no semicontinuous column. Its first rows and columns are those of `named`."""

    def __init__(self, model: Model, named: Model, solver: Solver) -> None:
        self._model, self._named, self._solver = model, named, solver
        self._best: Solution | None = None
        self._interrupted = self._has_ray = False

    def run(self, start: Floats | None = None) -> Solution:
        answer = self._solver.ask(
            self._model, start=None if start is None else self._opening(start)
        )
        sound = self._check(answer)
        endless = answer.status == "unbounded" or answer.reason == "no_optimum" or self._has_ray
        if endless and may_be_unbounded(self._model):
            return self._unbounded_or_infeasible()
        if _is_cut_short(answer) or self._interrupted:
            return self._ending(answer, [answer.bound])
        if sound and not self._contradicts(answer):
            return self._ending(answer, [answer.bound])
        if finds_none(answer) and self._best is None and not has_big_m(self._model):
            return Solution(status="infeasible", solver=self._solver.name)
        return self._strictly(answer)

    def _opening(self, start: Floats) -> Floats:
        """A whole plan if the start's integers allow one. Else only those, for it to repair."""
        model, integer = self._model, self._model.integer
        start = np.append(start, np.full(len(model.columns) - len(start), np.nan))
        filled = np.where(
            np.isnan(start), np.clip(0, model.column_lower, model.column_upper), start
        )
        if not is_discrete(model):
            return filled
        self._keep(self._polished(Solution(status="feasible", solver="", values=filled)))
        if (
            self._best is not None
            and self._best.values is not None
            and not np.isnan(start[integer]).any()
        ):
            return self._best.values
        return np.where(integer, start, np.nan) if np.isfinite(start[integer]).any() else start

    def _unbounded_or_infeasible(self) -> Solution:
        """With a ray, a model is unbounded exactly if it has a plan."""
        models = without_objective(self._model), without_objective(self._named)
        found = self._best or Search(*models, self._solver).run()
        if found.values is not None:
            return Solution(status="unbounded", solver=self._solver.name)
        undecided = "The model is infeasible or unbounded; the solver stopped before it knew which."
        return (
            found if found.status == "infeasible" else replace(found, bound=None).noting(undecided)
        )

    def _strictly(self, doubted: Solution) -> Solution:
        """Branch on leaks. `bounds` are those of the branches that are closed."""
        ending = Solution(status="optimal", solver=self._solver.name)
        bounds: list[float | None] = []
        pending = [(self._model, doubted.bound)]
        for count in range(_MOST_NODES):
            if not pending:
                return self._ending(ending, bounds)
            if self._interrupted or self._solver.left == 0:
                ending = ending.stopped("interrupt" if self._interrupted else "time_limit")
                break
            node, bound = pending.pop()
            try:
                answer = self._branch_answer(node, doubted if count == 0 else None)
            except MpsgenError:
                return self._ending(self._failure(doubted), [None])
            halves = [] if answer.values is None else branches(node, answer.values)
            sound = self._check(answer, lenient=not has_big_m(node))
            proven = answer.objective if answer.status == "optimal" else answer.bound
            if _is_cut_short(answer):
                pending.append((node, bound if answer.bound is None else answer.bound))
                ending = answer
                break
            if count == 0 and self._contradicts(answer):
                return self._ending(self._failure(doubted), [None])
            if finds_none(answer):
                continue
            if sound or (answer.values is not None and not self._would_beat(answer.objective)):
                bounds.append(proven)
                ending = answer if answer.reason == "gap" else ending
            elif halves:
                pending += [(half, proven) for half in halves]
                doubted = answer
            else:
                return self._ending(self._failure(answer), [None])
        else:
            ending = self._failure(doubted)
        return self._ending(ending, bounds + [bound for _, bound in pending])

    def _branch_answer(self, node: Model, known: Solution | None) -> Solution:
        """Tight tolerances can make a solver give up or go astray. Then its usual ones must do."""
        with suppress(MpsgenError):
            answer = self._solver.ask(node, strict=True)
            answered = answer.values is not None or finds_none(answer)
            if _is_cut_short(answer) or (answered and not (known and self._contradicts(answer))):
                return answer
        return known or self._solver.ask(node)

    def _check(self, answer: Solution, lenient: bool = False) -> bool:
        """Keep the best verified plan that the answer leads to. Is it as good as was said?

        If `lenient`, a plan's objective may lean on the tolerances that `verify` allows.
        """
        self._interrupted |= answer.interrupted
        if answer.values is None:
            return False
        assert answer.objective is not None
        model, discrete = self._model, is_discrete(self._model)
        whole = made_whole(model, answer.values)
        rounded = replace(answer, values=whole)
        holds = verify(model, rounded).feasible
        rounded = replace(rounded, objective=algebra.objective_value(model, whole))
        if not discrete and answer.status != "optimal":
            # To polish it would be to finish the very solve that was just stopped.
            unpriced = replace(rounded, duals=None, reduced_costs=None, priced=True)
            self._keep(
                unpriced.noting(NO_DUALS + "the LP was not solved to the end.") if holds else None
            )
            return holds
        if not discrete and holds and not answer.precision.is_coarse:
            self._keep(rounded)
            return True
        plan = self._polished(restored(model, rounded))
        if plan is not None:
            loss = improvement(
                model, plan, answer.objective, algebra.TOLERANCE if holds else _EXACTLY
            )
            if loss == 0 or (loss < 0 and answer.status != "optimal"):
                self._keep(plan)
                return True
        if holds and (lenient or self._interrupted or answer.status != "optimal"):
            self._keep(plan)
            self._keep(rounded)
            return not self._contradicts(answer)
        if plan is None and len((leaking := leaks(model, answer.values))[0]):
            whole = whole.copy()
            whole[leaking[0]] = leaking[1]  # such as opening every site that something leaks from
            plan = self._polished(replace(answer, values=whole))
        self._keep(plan)
        return False

    def _polished(self, plan: Solution) -> Solution | None:
        """The best plan with the same integers: exact, with its duals, and verified."""
        try:
            best = solve_fixed(self._model, plan, self._solver.request.ranging)
        except MpsgenError:  # not an LP for HiGHS
            return plan if plan.objective is not None and verify(self._model, plan) else None
        self._interrupted |= best.interrupted
        self._has_ray |= best.status == "unbounded"
        if best.status != "optimal" or not verify(self._model, best):
            return None
        return best.noting(FROM_FIXED_LP) if is_discrete(self._model) else best

    def _keep(self, plan: Solution | None) -> None:
        if plan is not None and self._would_beat(plan.objective):
            self._best = plan

    def _would_beat(self, objective: float | None) -> bool:
        assert objective is not None
        return self._best is None or improvement(self._model, self._best, objective, _EXACTLY) > 0

    def _contradicts(self, answer: Solution) -> bool:
        """Whether a plan in hand is better than the solver says that any can be."""
        if self._best is None or answer.status == "feasible":
            return False
        return (
            answer.objective is None or improvement(self._model, self._best, answer.objective) < 0
        )

    def _failure(self, answer: Solution) -> Solution:
        name = self._solver.name
        note = (
            self._fault(answer) or f"What {name} says of the model does not stand up to checking."
        )
        if answer.status == "unbounded":
            note = f"{name} calls the model unbounded, but nothing in it can improve without end."
        elif answer.status == "unknown" and answer.reason is None:
            note = answer.notes[0]
        advice = "That could not be put right. Smaller coefficients, or another solver, may help."
        return Solution(status="unknown", solver=name).stopped("numerics", note).noting(advice)

    def _fault(self, answer: Solution) -> str | None:
        if answer.values is None:
            return None
        values = made_whole(self._named, answer.values[: len(self._named.columns)])
        plan = replace(answer, values=values, duals=None, reduced_costs=None)
        whole = " with its integers whole" * is_discrete(self._named)
        for worst in verify(self._named, plan).violations:
            return (
                f"The plan from {answer.solver} does not hold{whole}: {worst.name} {worst.message}."
            )
        return None

    def _ending(self, ending: Solution, bounds: list[float | None]) -> Solution:
        """The best plan, with the status and notes of the answer that ended the search."""
        best, name = self._best, self._solver.name
        ending = replace(ending, solver=name, interrupted=self._interrupted)
        if best is None:
            if ending.status == "optimal" and ending.values is None:
                return replace(ending, status="infeasible")
            if ending.values is None:
                return ending
            stopped = Solution(status="limit", solver=name, interrupted=self._interrupted)
            stopped = stopped.stopped(ending.reason or "interrupt", next(iter(ending.notes), None))
            return stopped.noting(
                self._fault(ending) or f"The point where {name} stopped is no plan."
            )
        assert best.objective is not None
        known = [bound for bound in bounds if bound is not None]
        bound = None
        if len(known) == len(bounds) and is_discrete(self._model):
            bound = (max if self._model.maximize else min)([*known, best.objective])
        own = best.notes if best.priced else ()
        return replace(
            best,
            status="optimal" if ending.status == "optimal" else "feasible",
            solver=name,
            reason=ending.reason,
            bound=bound,
            interrupted=self._interrupted,
            notes=ending.noting(*own).notes,
        )


def _is_cut_short(answer: Solution) -> bool:
    return answer.reason in ("time_limit", "interrupt", "limit")
