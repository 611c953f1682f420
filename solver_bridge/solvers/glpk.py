"""GLPK, as the program `glpsol`."""

import math
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.derived_models import relaxation
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.huge_bounds import without_huge_bounds
from solver_bridge.solvers.process import job_for, program
from solver_bridge.solvers.request import Request, option_words
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(has_integrality_tolerance=False, gap_pattern="gap")
_INSTALL = "apt install glpk-utils, brew install glpk or conda install -c conda-forge glpk"
_LARGE = 1e4
_LOGGED: dict[str, Status] = {
    r"HAS NO (PRIMAL |INTEGER )?FEASIBLE": "infeasible",
    r"HAS UNBOUNDED": "unbounded",
    r"LIMIT EXCEEDED": "limit",
}
"""Without a solution, its file mostly says "undefined" whatever the reason."""


def solve(model: Model, request: Request) -> Solution:
    command = [program("glpsol", _INSTALL), "--mipgap", str(request.gap)]
    if request.time_limit is not None:
        command += ["--tmlim", str(min(math.ceil(request.time_limit), 2_000_000))]
    factor = _cost_factor(model)
    model = replace(model, cost=model.cost * factor, constant=model.constant * factor)
    # GLPK takes a bound of 1e30 at its word, and loses every digit once a value stands on it.
    model = _with_free_rows_emptied(without_huge_bounds(model))
    posed = _centred(model, request) if request.repair and not request.gap else model
    with job_for("glpk", posed, request) as job:
        command += ["--freemps", job.model_file, "--write", job.answer_file]
        job.run([*command, *option_words(request.options, "--")])
        solution = job.answer()
        if re.search("HAS NO (DUAL FEASIBLE|FEASIBLE PRIMAL/DUAL)", job.log):
            solution = solution.stopped("no_optimum")
        elif solution.status == "unknown":
            found = [status for words, status in _LOGGED.items() if re.search(words, job.log)]
            solution = replace(solution, status=found[-1] if found else "unknown")
        elif "MIP GAP TOLERANCE REACHED" in job.log:
            solution = solution.stopped("gap")
        solution = solution.shifted(model.constant - posed.constant)
        if solution.objective is not None:
            solution = replace(solution, objective=solution.objective / factor)
        return job.finished(solution)


def _cost_factor(model: Model) -> float:
    """The power of two that lifts a MIP's largest cost to 1, if it is less.

    GLPK's own scaling can shrink small costs to below its tolerance, and no duals would show that.
    """
    largest = float(np.abs(model.cost).max(initial=0))
    if not (model.integer.any() and 0 < largest < 1):
        return 1.0
    return 2.0 ** -math.floor(math.log2(largest))


def _with_free_rows_emptied(model: Model) -> Model:
    """A free row would be written with a bound of 1e30, so it becomes `0 <= 1`."""
    is_free = (model.row_lower == -np.inf) & (model.row_upper == np.inf)
    kept = ~is_free[model.row_indices]
    return replace(
        model,
        row_upper=np.where(is_free, 1.0, model.row_upper),
        starts=np.append(0, np.cumsum(kept))[model.starts],
        row_indices=model.row_indices[kept],
        coefficients=model.coefficients[kept],
    )


def _centred(model: Model, request: Request) -> Model:
    """With an objective near 0, as GLPK prunes what gains less than 1e-7 of the whole of it."""
    from solver_bridge.solvers import highs

    model = replace(model, constant=0.0)
    if model.integer.any():
        with suppress(MpsgenError):
            seconds = request.time_limit and request.time_limit / 10
            relaxed = highs.solve(relaxation(model), Request(seconds))
            if relaxed.interrupted:
                raise KeyboardInterrupt
            if relaxed.objective is not None and abs(relaxed.objective) > _LARGE:
                return replace(model, constant=-float(round(relaxed.objective)))
    return model
