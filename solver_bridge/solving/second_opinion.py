"""A second opinion from HiGHS on another solver's claim, which only a better solution can
overturn."""

from dataclasses import replace

from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Model
from solver_bridge.derived_models import relaxation, without_semicontinuity
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import Request
from solver_bridge.solving.deadline import Deadline
from solver_bridge.solving.restoring import restored
from solver_bridge.solving.search import best_answer
from solver_bridge.solving.timed_solver import Solver, default_solver
from solver_bridge.verification import rounding_notes
from solver_bridge.verification.comparing import improvement, is_within_margin

QUICK_SECONDS = 2.0
QUICK_SEARCH = Request(options={"mip_max_improving_sols": 2})
"""A solution found in the opposite sense is the worst there is, so any second solution beats it."""


def cross_checked(model: Model, solution: Solution, *, small: bool) -> Solution:
    """A file's verified solution: with its lost digits if the model is `small`, and not called
    optimal if a glance finds a better one. A large model gets that glance only if it is a
    maximum, since some solvers minimise whatever the file says."""
    model = relaxation(model) if solution.relaxed else model
    if solution.status == "optimal" and small:
        solution = restored(model, solution, Deadline.after(None))
    if solution.status == "optimal" and not solution.proven and (small or model.maximize):
        rival = second_opinion(model, QUICK_SEARCH, Deadline.after(QUICK_SECONDS))
        if rival is not None and rival.interrupted:
            raise KeyboardInterrupt
        if rival is not None and overturns(model, rival, solution):
            better = (
                "has no best solution"
                if rival.objective is None
                else f"reaches {rival.objective:.12g}"
            )
            sense = "minimised" if model.maximize else "maximised"
            note = (
                f"The solution is not optimal: the model {better}. The solver may have {sense} it."
            )
            solution = replace(solution, status="feasible", bound=None).noting(note)
    return solution.noting(*rounding_notes(model, solution))


def second_opinion(model: Model, request: Request, deadline: Deadline) -> Solution | None:
    """None if the default solver cannot take the model."""
    name = default_solver(model)
    solver = Solver(name, request if name == "highs" else request._replace(options={}), deadline)
    try:
        with collecting_warnings():
            solver.require_able(model)
    except MpsgenError:
        return None
    return best_answer(without_semicontinuity(model), model, solver)


def overturns(model: Model, rival: Solution, claim: Solution) -> bool:
    if rival.objective is None:
        return rival.status == "unbounded"
    if claim.values is None:
        return True
    is_better = improvement(model, claim, rival.objective) > 0
    return is_better and not is_within_margin(model, claim, rival.objective)
