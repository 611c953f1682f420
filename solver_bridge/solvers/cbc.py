"""COIN-OR CBC, as the program `cbc`."""

import re
from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.solution import EXACT, Solution
from solver_bridge.solvers.process import Job, job_for, program
from solver_bridge.solvers.request import Request, option_text
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"integerTolerance": 1e-12},
    gap_pattern="gap|^-*(ratio|allow|inc)",  # it takes abbreviations
    cutoff_pattern="^-*cuto",
)
_INSTALL = "apt install coinor-cbc, brew install cbc or conda install -c conda-forge coincbc"
_BINARY_FILE = "answer.bin"
_BAD_OPTION = re.compile(
    r"^(?:No match for|Multiple matches for|Short match for|Possible options for"
    r"|.* is illegal for|.* was provided for|<Possible options).*",
    re.MULTILINE,
)


def solve(model: Model, request: Request) -> Solution:
    cbc = program("cbc", _INSTALL)
    settings = ["-ratioGap", str(request.gap), "-timeMode", "elapsed"]
    if request.time_limit is not None:
        settings += ["-seconds", str(request.time_limit)]
    for name, value in request.options.items():
        settings += [f"-{name.lstrip('-')}", option_text(value)]
    with job_for("cbc", model, request) as job:
        if request.options:  # CBC would complain and carry on, so try them before the long wait
            job.run([cbc, *settings, "-quit"])
            if job.interrupted:
                raise KeyboardInterrupt
            if complaint := _BAD_OPTION.search(job.log):
                raise MpsgenError(f"cbc refuses an option: {complaint[0].strip()}")
        saving = ["-solution", job.answer_file, "-saveSolution", str(job.folder / _BINARY_FILE)]
        if request.start is not None:
            settings += ["-mipStart", job.start_file("start.txt", "{0} {1} {2!r}\n")]
        job.run([cbc, job.model_file, *settings, "-solve", *saving])
        solution = job.answer()
        job.stop_words = job.last_in_log(r"^Result - (.*)")
        if solution.status == "infeasible":  # CBC says so of some unbounded models too
            solution = solution.stopped("no_optimum")
        elif solution.values is not None:
            solution = _with_bound(job, _with_every_digit(job, solution))
        return job.finished(solution)


def _with_every_digit(job: Job, solution: Solution) -> Solution:
    """The binary file: two counts, then objective, activities, duals, values and reduced costs."""
    model, data = job.model, (job.folder / _BINARY_FILE).read_bytes()
    rows, columns = np.frombuffer(data, np.intc, 2).tolist()
    numbers = np.frombuffer(data, np.float64, offset=2 * np.dtype(np.intc).itemsize)
    if rows != len(model.rows) or len(numbers) != 1 + 2 * (rows + columns):
        return solution
    _, _, duals, values, reduced = np.split(numbers, np.cumsum([1, rows, rows, columns]))
    sign, size = -1 if model.maximize else 1, len(model.columns)
    solution = replace(solution, values=values[:size] + 0.0, precision=EXACT)
    return replace(solution, duals=sign * duals + 0.0, reduced_costs=sign * reduced[:size] + 0.0)


def _with_bound(job: Job, solution: Solution) -> Solution:
    if "within gap" in job.stop_words:
        solution = solution.stopped("gap")
    elif job.stop_words.startswith("Stopped on time"):  # which it may do a little early
        solution = solution.stopped("time_limit")
    bound = job.last_in_log(r"best possible (-?[\d.]+(?:e[-+]\d+)?)\)")
    if bound and solution.status == "feasible":
        return job.with_bound(solution, float(bound))
    return solution
