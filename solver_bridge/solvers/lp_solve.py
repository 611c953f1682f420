"""lp_solve, as the program of that name. It prints six digits."""

import math

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.solution import Solution
from solver_bridge.solvers.process import MODEL_FILE, job_for, program
from solver_bridge.solvers.request import Request, option_words

_INSTALL = "apt install lp-solve, brew install lp_solve or conda install -c conda-forge lp_solve"
_SMALLEST_GAP = 1e-11  # its default: with none, rounding keeps it searching among equal plans


def solve(model: Model, request: Request) -> Solution:
    command = [program("lp_solve", _INSTALL), "-fmps", MODEL_FILE, "-S4"]
    command += ["-gr", str(max(request.gap, _SMALLEST_GAP))]
    if request.time_limit is not None:
        command += ["-timeout", str(min(max(1, math.ceil(request.time_limit)), 2**31 - 1))]
    with job_for("lp_solve", model, request) as job:
        job.run([*command, *option_words(request.options, "-")])
        if "List of options" in job.log:
            complaint = [line for line in job.log.splitlines() if line.startswith("Error")]
            raise MpsgenError("lp_solve refuses an option", hint="\n".join(complaint))
        return job.finished(job.answer("log"))
