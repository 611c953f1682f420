"""CPLEX, through its Python package or else the program `cplex`."""

import re
from functools import reduce

from mpsgen.model import Model
from solver_bridge.files.layouts.cplex import status_of
from solver_bridge.solution import Solution
from solver_bridge.solvers import packages
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, Job
from solver_bridge.solvers.request import OptionValue, Request, option_text

_INFEASIBLE_OR_UNBOUNDED = (4, 119)


def solve(model: Model, request: Request) -> Solution:
    return packages.solve("cplex", model, request, "cplex", ("cplex", _run_program))


def _settings(request: Request) -> dict[str, OptionValue]:
    limit = {} if request.time_limit is None else {"timelimit": request.time_limit}
    return {"mip.tolerances.mipgap": min(request.gap, 1), **limit, **request.options}


def drive(request: Request) -> packages.Verdict:
    import cplex

    problem = cplex.Cplex(MODEL_FILE)
    for name, value in _settings(request).items():
        try:
            parameter = reduce(getattr, name.split("."), problem.parameters)
            default = parameter.default()
        except AttributeError:
            raise packages.no_such_option(name) from None
        parameter.set(packages.typed(name, value, default))
    problem.solve()
    found = problem.solution
    if found.get_status() in _INFEASIBLE_OR_UNBOUNDED:
        return packages.NO_OPTIMUM
    has_plan = found.get_solution_type() != found.type.none and found.is_primal_feasible()
    status = status_of(found.get_status(), has_plan)
    if status not in ("optimal", "feasible"):
        return packages.Verdict(status)
    found.write(ANSWER_FILE)
    searched = found.get_method() == found.method.MIP
    return packages.Verdict(status, found.MIP.get_best_objective() if searched else None)


def _run_program(job: Job, program: str) -> Solution:
    settings = [
        f"set {name.replace('.', ' ')} {option_text(value)}"
        for name, value in _settings(job.request).items()
    ]
    steps = [*settings, f"read {MODEL_FILE}", "optimize", f"write {ANSWER_FILE}", "quit"]
    job.run([program, "-c", *steps])
    if not (job.folder / ANSWER_FILE).exists():  # it writes none without a plan
        if re.search(r"limit exceeded", job.log, re.IGNORECASE):
            return Solution(status="limit", solver="cplex")
        if re.search(r"infeasible|unbounded", job.log, re.IGNORECASE):
            return Solution(status="unknown", solver="cplex", reason="no_optimum")
    return job.answer()
