"""GLPK, as the program `glpsol`."""

import math
import re
from dataclasses import replace

from mpsgen.model import Model
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, job_for, program
from solver_bridge.solvers.request import Request, option_words

_INSTALL = "apt install glpk-utils, brew install glpk or conda install -c conda-forge glpk"
_LOGGED: dict[str, Status] = {
    r"HAS NO (PRIMAL |INTEGER )?FEASIBLE": "infeasible",
    r"HAS UNBOUNDED": "unbounded",
    r"LIMIT EXCEEDED": "limit",
}
"""Without a plan, its file mostly says "undefined" whatever the reason."""


def solve(model: Model, request: Request) -> Solution:
    command = [program("glpsol", _INSTALL), "--freemps", MODEL_FILE, "--write", ANSWER_FILE]
    command += ["--mipgap", str(request.gap)]
    if request.time_limit is not None:
        command += ["--tmlim", str(min(math.ceil(request.time_limit), 2_000_000))]
    with job_for("glpk", model, request) as job:
        job.run([*command, *option_words(request.options, "--")])
        solution = job.answer()
        if re.search("HAS NO (DUAL FEASIBLE|FEASIBLE PRIMAL/DUAL)", job.log):
            solution = solution.stopped("no_optimum")
        elif solution.status == "unknown":
            found = [status for words, status in _LOGGED.items() if re.search(words, job.log)]
            solution = replace(solution, status=found[-1] if found else "unknown")
        elif "MIP GAP TOLERANCE REACHED" in job.log:
            solution = replace(solution, status="optimal")
        return job.finished(solution)
