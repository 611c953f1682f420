"""lp_solve, as the program of that name. It prints six digits."""

import math
import re
from dataclasses import replace

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.solution import Solution
from solver_bridge.solvers.process import job_for, program
from solver_bridge.solvers.request import Request, option_words
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"e": 1e-11},
    gap_pattern="^-*(g[ar]?|f|o|depth)$",
    cutoff_pattern="^-*(b|depth)$",
)
_INSTALL = "apt install lp-solve, brew install lp_solve or conda install -c conda-forge lp_solve"
_LOST_ACCURACY = (5, 25)
_SMALLEST_GAP = 1e-11  # its default: with none, rounding keeps it searching among equal solutions
_NO_PLAN = re.compile(r"objective function: (1e\+30|\d{31})")
"""Our file minimises, so plus infinity is what a cutoff that no solution meets leaves behind."""


def solve(model: Model, request: Request) -> Solution:
    command = [program("lp_solve", _INSTALL), "-S3"]
    command += ["-gr", str(max(request.gap, _SMALLEST_GAP))]
    if request.time_limit is not None:
        command += ["-timeout", str(min(max(1, math.ceil(request.time_limit)), 2**31 - 1))]
    posed = model if request.gap or not model.integer.any() else replace(model, constant=0.0)
    if posed.constant or model.cost[~model.integer].any():
        # It misjudges the least step of an objective with continuous columns, and prunes the
        # optimum. Asked for the second of equal solutions, it assumes no step.
        command += ["-n", "2"]
    with job_for("lp_solve", posed, request) as job:
        job.run([*command, "-fmps", job.model_file, *option_words(request.options, "-")])
        if "List of options" in job.log:
            complaint = [line for line in job.log.splitlines() if line.startswith("Error")]
            raise MpsgenError("lp_solve refuses an option", hint="\n".join(complaint))
        if job.exit_status in _LOST_ACCURACY:
            return job.finished(Solution(status="unknown", solver="lp_solve"))
        if _NO_PLAN.search(job.log):
            return job.finished(Solution(status="infeasible", solver="lp_solve"))
        return job.finished(job.answer("log").shifted(model.constant - posed.constant))
