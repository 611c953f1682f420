"""The best solution that holds with its integers whole, and the status that can be shown for it.

An answer stands if it survives checking. Otherwise the solver is asked again with its tightest
tolerances, and if that violates integrality too, on either side of the integer at fault.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError
from mpsgen.model import Model, algebra
from solver_bridge.derived_models import is_discrete, without_objective
from solver_bridge.solution import Solution
from solver_bridge.solving.continuous import solve_continuous
from solver_bridge.solving.duals import solve_fixed
from solver_bridge.solving.integrality import branches, has_big_m, integrality_violations
from solver_bridge.solving.rays import has_ray
from solver_bridge.solving.restoring import restored
from solver_bridge.solving.starting import filled_in
from solver_bridge.solving.timed_solver import Solver, finds_none, is_cut_short, may_be_endless
from solver_bridge.solving.wording import ADVICE, FROM_FIXED_LP, UNDECIDED, fault_of
from solver_bridge.verification import check_feasibility, made_whole
from solver_bridge.verification.comparing import improvement
from solver_bridge.verification.optimality import holds_in_any_units, obstacle_to_proof

_MOST_NODES = 200
_EXACTLY = 1e-9


def best_answer(
    model: Model, named: Model, solver: Solver, start: Floats | None = None
) -> Solution:
    """The solver's answer, checked, and put right if need be and if repairs are allowed."""
    if not is_discrete(model) and not obstacle_to_proof(model):
        return solve_continuous(model, solver, None if start is None else filled_in(model, start))
    if solver.request.repair:
        return Search(model, named, solver).run(start)
    if start is not None:
        start = np.append(start, np.full(len(model.columns) - len(start), np.nan))
    return _labelled(model, named, solver.ask(model, start=start))


def _labelled(model: Model, named: Model, answer: Solution) -> Solution:
    """The solver's own answer, with no status that it does not bear out."""
    if answer.values is None:
        return answer
    values = made_whole(model, answer.values)
    whole = replace(answer, values=values)
    if check_feasibility(model, whole):
        return replace(whole, objective=algebra.objective_value(model, values))
    failed = replace(answer, duals=None, reduced_costs=None, priced=True)
    return replace(failed.stopped("numerics", fault_of(named, answer)), status="unknown")


class Search:
    """For any model but an LP or a convex QP.

    `model` has no semicontinuous column. Its first rows and columns are those of `named`.
    """

    def __init__(self, model: Model, named: Model, solver: Solver) -> None:
        self._model, self._named, self._solver = model, named, solver
        self._best: Solution | None = None
        self._interrupted = self._has_ray = False

    def run(self, start: Floats | None = None) -> Solution:
        answer = self._solver.ask(
            self._model, start=None if start is None else self._opening(start)
        )
        sound = self._check(answer)
        suspected = may_be_endless(answer) or self._has_ray or self._may_hide_ray(answer)
        if suspected and has_ray(self._named, self._solver):
            return self._unbounded_or_infeasible()
        if is_cut_short(answer) or self._interrupted:
            return self._ending(answer, [answer.bound])
        if sound and not self._contradicts(answer):
            return self._ending(answer, [answer.bound])
        if finds_none(answer) and self._best is None and not has_big_m(self._model):
            return Solution(status="infeasible", solver=self._solver.name)
        return self._strictly(answer)

    def _may_hide_ray(self, answer: Solution) -> bool:
        """An endless semicontinuous column grows by steps of its nearer bound. If that is tiny,
        a solver sees no gain in a step, and calls an unbounded model optimal."""
        named = self._named
        is_endless = named.semicontinuous & np.isinf(named.column_upper - named.column_lower)
        if answer.status != "optimal" or not is_endless.any():
            return False
        # With these, a ray of the relaxation says nothing of the model.
        return not (named.special_ordered_sets or named.indicators or obstacle_to_proof(named))

    def _opening(self, start: Floats) -> Floats:
        """A whole solution if the start's integers allow one. Else only those, for it to repair."""
        model, integer = self._model, self._model.integer
        start = np.append(start, np.full(len(model.columns) - len(start), np.nan))
        filled = filled_in(model, start)
        self._keep(self._polished(Solution(status="feasible", solver="", values=filled)))
        if (
            self._best is not None
            and self._best.values is not None
            and not np.isnan(start[integer]).any()
        ):
            return self._best.values
        return np.where(integer, start, np.nan) if np.isfinite(start[integer]).any() else start

    def _unbounded_or_infeasible(self) -> Solution:
        """With a ray, a model is unbounded exactly if it has a solution."""
        models = without_objective(self._model), without_objective(self._named)
        found = self._best or best_answer(*models, self._solver)
        if found.values is not None:
            return Solution(status="unbounded", solver=self._solver.name)
        if found.status == "infeasible":
            return found
        return replace(found, bound=None).noting(UNDECIDED)

    def _strictly(self, doubted: Solution) -> Solution:
        """Branch on integrality violations. `bounds` are those of the branches that are closed."""
        ending = Solution(status="optimal", solver=self._solver.name)
        bounds: list[float | None] = []
        pending = [(self._model, doubted.bound)]
        for count in range(_MOST_NODES):
            if not pending:
                return self._ending(ending, bounds)
            if self._interrupted or self._solver.deadline.left == 0:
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
            if is_cut_short(answer):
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
            if is_cut_short(answer) or (answered and not (known and self._contradicts(answer))):
                return answer
        return known or self._solver.ask(node)

    def _check(self, answer: Solution, lenient: bool = False) -> bool:
        """Keep the best verified solution that the answer leads to. Is it as good as was said?

        If `lenient`, a solution's objective may lean on the tolerances that `verify` allows, but
        not on the smallness of its units.
        """
        self._interrupted |= answer.interrupted
        if answer.values is None:
            return False
        assert answer.objective is not None
        model, discrete = self._model, is_discrete(self._model)
        whole = made_whole(model, answer.values)
        rounded = replace(answer, values=whole)
        holds = check_feasibility(model, rounded).feasible
        rounded = replace(rounded, objective=algebra.objective_value(model, whole))
        if not discrete:  # quadratic rows or a nonconvex objective, which we cannot improve on
            self._keep(rounded if holds else None)
            return holds
        plan = self._polished(restored(model, rounded, self._solver.deadline))
        if plan is not None:
            loss = improvement(
                model, plan, answer.objective, algebra.TOLERANCE if holds else _EXACTLY
            )
            if loss == 0 or (loss < 0 and answer.status != "optimal"):
                self._keep(plan)
                return True
        lenient = lenient and holds_in_any_units(model, rounded)
        if holds and (lenient or self._interrupted or answer.status != "optimal"):
            self._keep(plan)
            self._keep(rounded)
            return not self._contradicts(answer)
        if plan is None and len((violated := integrality_violations(model, answer.values))[0]):
            whole = whole.copy()
            whole[violated[0]] = violated[1]  # such as opening every site that ships anything
            plan = self._polished(replace(answer, values=whole))
        self._keep(plan)
        return False

    def _polished(self, plan: Solution) -> Solution | None:
        """The best solution with the same integers: exact, with its duals, and verified."""
        try:
            best = solve_fixed(self._model, plan, self._solver)
        except MpsgenError:  # what is left is no LP or convex QP
            return (
                plan
                if plan.objective is not None and check_feasibility(self._model, plan)
                else None
            )
        self._interrupted |= best.interrupted
        self._has_ray |= best.status == "unbounded"
        if best.values is None or not check_feasibility(self._model, best):
            return None
        if best.status != "optimal":  # `with_duals` will say that it is not proven
            return replace(best, priced=False, notes=())
        return replace(best, notes=(FROM_FIXED_LP,))

    def _keep(self, plan: Solution | None) -> None:
        if plan is not None and self._would_beat(plan.objective):
            self._best = plan

    def _would_beat(self, objective: float | None) -> bool:
        assert objective is not None
        return self._best is None or improvement(self._model, self._best, objective, _EXACTLY) > 0

    def _contradicts(self, answer: Solution) -> bool:
        """Whether a solution in hand is better than the solver says that any can be."""
        if self._best is None or answer.status == "feasible":
            return False
        return (
            answer.objective is None or improvement(self._model, self._best, answer.objective) < 0
        )

    def _failure(self, answer: Solution) -> Solution:
        name = self._solver.name
        note = fault_of(self._named, answer)
        if answer.status == "unbounded":
            note = f"{name} calls the model unbounded, but nothing in it can improve without end."
        elif answer.status == "unknown" and answer.reason is None:
            note = answer.notes[0]
        return Solution(status="unknown", solver=name).stopped("numerics", note).noting(ADVICE)

    def _ending(self, ending: Solution, bounds: list[float | None]) -> Solution:
        """The best solution, with the status and notes of the answer that ended the search."""
        best, name = self._best, self._solver.name
        ending = replace(ending, solver=name, interrupted=self._interrupted)
        if best is None:
            if ending.status == "optimal" and ending.values is None:
                return replace(ending, status="infeasible")
            if ending.values is None:
                return ending
            stopped = Solution(status="limit", solver=name, interrupted=self._interrupted)
            stopped = stopped.stopped(ending.reason or "interrupt", next(iter(ending.notes), None))
            return stopped.noting(fault_of(self._named, ending))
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
