"""GLPK, as the program `glpsol`."""

import math
import re
from contextlib import suppress
from dataclasses import replace

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.derived_models import relaxation
from solver_bridge.solution import Solution, Status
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
        return job.finished(solution.shifted(model.constant - posed.constant))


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
