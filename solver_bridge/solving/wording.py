"""The notes that several steps of a solve have in common."""

from dataclasses import replace

from mpsgen.model import Model
from solver_bridge.derived_models import is_discrete
from solver_bridge.solution import Solution
from solver_bridge.verification import check_feasibility, made_whole

FROM_FIXED_LP = "Duals and reduced costs are those of the LP with the integers fixed."
NO_DUALS = "There are no duals or reduced costs, because "
ADVICE = "That could not be put right. Smaller coefficients, or another solver, may help."
UNDECIDED = "The model is infeasible or unbounded; the solver stopped before it knew which."


def fault_of(model: Model, answer: Solution) -> str:
    """The worst violation in an answer, whose first columns are the model's."""
    if answer.values is not None:
        values = made_whole(model, answer.values[: len(model.columns)])
        solution = replace(answer, values=values, duals=None, reduced_costs=None)
        whole = " with its integers whole" if is_discrete(model) else ""
        for worst in check_feasibility(model, solution).violations:
            fault = f"{worst.name} {worst.message}"
            return f"The solution from {answer.solver} does not hold{whole}: {fault}."
    return f"What {answer.solver} says of the model does not stand up to checking."


def slipped_note(model: Model, optimum: float | None = None) -> str:
    best = "its optimum" if optimum is None else f"its optimum of {optimum:.12g}"
    return (
        f"{NO_DUALS}{model.objective_name} has slipped from {best} "
        f"for the objectives after it, as `within {model.within}` allows."
    )
