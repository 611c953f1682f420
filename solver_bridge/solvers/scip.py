"""SCIP, through pyscipopt or else the program `scip`."""

from dataclasses import replace

from mpsgen.model import Model
from solver_bridge.files.layouts.highs_raw import status_of
from solver_bridge.solution import Solution
from solver_bridge.solvers import packages
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, Job
from solver_bridge.solvers.request import OptionValue, Request, option_text


def solve(model: Model, request: Request) -> Solution:
    return packages.solve("scip", model, request, "pyscipopt", ("scip", _run_program))


def _settings(request: Request) -> dict[str, OptionValue]:
    limit = {} if request.time_limit is None else {"limits/time": min(request.time_limit, 1e20)}
    return {"limits/gap": request.gap, **limit, **request.options}


def drive(request: Request) -> packages.Verdict:
    import pyscipopt

    scip = pyscipopt.Model()
    defaults = scip.getParams()
    for name, value in _settings(request).items():
        if name not in defaults:
            raise packages.no_such_option(name)
        scip.setParam(name, packages.typed(name, value, defaults[name]))
    scip.readProblem(MODEL_FILE)
    scip.optimize()
    words = scip.getStatus()
    if words == "inforunbd":
        return packages.NO_OPTIMUM
    status = status_of(b"optimal" if words == "gaplimit" else words.encode(), scip.getNSols() > 0)
    if status in ("optimal", "feasible"):
        scip.writeBestSol(ANSWER_FILE)
        return packages.Verdict(status, scip.getDualbound())
    return packages.Verdict(status)


def _run_program(job: Job, program: str) -> Solution:
    lines = [f"{name} = {option_text(value)}\n" for name, value in _settings(job.request).items()]
    (job.folder / "scip.set").write_text("".join(lines))
    steps = [f"read {MODEL_FILE}", "optimize", f"write solution {ANSWER_FILE}", "quit"]
    job.run([program, "-s", "scip.set", *(word for step in steps for word in ("-c", step))])
    if "unknown parameter" in job.log:
        raise job.failure("refuses an option")
    solution = job.answer()
    if "[infeasible or unbounded]" in job.log:
        return solution.stopped("no_optimum")
    return replace(solution, status="optimal") if "[gap limit reached]" in job.log else solution
