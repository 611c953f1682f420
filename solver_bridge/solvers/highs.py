"""HiGHS, in this process unless its options would make it print on standard output."""

import numpy as np

from mpsgen.model import Model
from mpsgen.progress import stage
from solver_bridge.solution import Solution
from solver_bridge.solvers import highs_warm
from solver_bridge.solvers.highs_instance import HighsInstance
from solver_bridge.solvers.highs_options import prints_directly
from solver_bridge.solvers.highs_race import run_fastest
from solver_bridge.solvers.highs_ranging import slack_ranges, with_ranges
from solver_bridge.solvers.request import Request
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={
        "mip_feasibility_tolerance": 1e-10,
        "primal_feasibility_tolerance": 1e-9,
        "dual_feasibility_tolerance": 1e-10,
    },
    needs_convexity=True,
    gap_pattern="gap",
    cutoff_pattern="^objective_bound",
)


def solve(model: Model, request: Request) -> Solution:
    if prints_directly(request.options):
        from solver_bridge.solvers.highs_child import solve_in_child

        return solve_in_child(model, request)
    return solve_here(model, request)


def solve_here(model: Model, request: Request) -> Solution:
    if not len(model.columns):
        HighsInstance(model, request)  # which refuses bad options
        return _without_columns(model, request.ranging)
    with stage("solving") as progress:
        if request.warm is not None and request.warm.claim():
            instance, solution = highs_warm.solve(model, request, request.warm, progress)
        else:
            instance = HighsInstance(model, request)
            instance, solution = run_fastest(instance, request, request.time_limit, progress)
    if request.ranging and solution.status == "optimal" and solution.duals is not None:
        return with_ranges(instance.highs, model, solution)
    return solution


def _without_columns(model: Model, ranging: bool) -> Solution:
    none, zeros = np.zeros(0), np.zeros(len(model.rows))
    return Solution(
        status="optimal",
        solver="highs",
        objective=float(model.constant),
        values=none,
        duals=zeros,
        reduced_costs=none,
        priced=True,
        cost_ranges=(none, none) if ranging else None,
        rhs_ranges=slack_ranges(model, zeros) if ranging else None,
    )
