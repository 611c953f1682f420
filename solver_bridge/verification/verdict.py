"""`verify`: both checks of a solution, and what they show, in words."""

from dataclasses import replace

from mpsgen.arguments import checked
from mpsgen.model import Model
from solver_bridge.derived_models import has_ranks, is_discrete, relaxation
from solver_bridge.solution import Solution
from solver_bridge.verification.feasibility import Verification, check_feasibility
from solver_bridge.verification.optimality import Flaw, check_optimality, obstacle_to_proof


@checked
def verify(model: Model, solution: Solution, tolerance: float | None = None) -> Verification:
    """Check that a solution is feasible, and whether its duals prove it optimal.

    Integers are rounded first. A row may then miss its bound by `tolerance` times the size of its
    continuous terms, or by `tolerance` itself if that is more. The default is 1e-6, plus the
    rounding of the numbers in a solution file.
    """
    return with_optimality(check_feasibility(model, solution, tolerance), model, solution)


def with_optimality(verification: Verification, model: Model, solution: Solution) -> Verification:
    if not verification.feasible:
        return verification
    if solution.relaxed:
        model = relaxation(model)
    found = obstacle_to_proof(model) or check_optimality(model, solution)
    if isinstance(found, Flaw) and has_ranks(model) and model.within.amount:
        found = Flaw(
            f"{model.objective_name} may slip by {model.within}, so it is the solver's word"
        )
    if isinstance(found, Flaw):
        return replace(verification, optimality="not proven", optimality_detail=found.text)
    if is_discrete(model):
        return replace(
            verification,
            optimality="checked with the integers fixed",
            optimality_detail="the search among the integers is the solver's word",
        )
    if has_ranks(model) and not solution.proven:
        detail = f"the duals prove {model.objective_name}, but not the objectives after it"
        return replace(verification, optimality="not proven", optimality_detail=detail)
    return as_proven(verification, found.bound)


def as_proven(verification: Verification, bound: float | None) -> Verification:
    detail = "the duals are feasible and close the duality gap"
    return replace(verification, optimality="proven", optimality_detail=detail, bound=bound)
