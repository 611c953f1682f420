"""Gurobi, through gurobipy or else the program `gurobi_cl`."""

from pathlib import Path

from mpsgen.model import Model
from solver_bridge.files.layouts.gurobi_json import status_of
from solver_bridge.solution import Solution
from solver_bridge.solvers import packages
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, Job
from solver_bridge.solvers.request import OptionValue, Request, option_text
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"IntFeasTol": 1e-9, "IntegralityFocus": 1},
    gap_pattern="gap",
    cutoff_pattern="^cutoff",
)
_JSON_FILE = "answer.json"  # Gurobi goes by the suffix


def solve(model: Model, request: Request) -> Solution:
    return packages.solve("gurobi", model, request, "gurobipy", ("gurobi_cl", _run_program))


def _settings(request: Request) -> dict[str, OptionValue]:
    limit = {} if request.time_limit is None else {"TimeLimit": request.time_limit}
    return {"MIPGap": request.gap, "JSONSolDetail": 1, **limit, **request.options}


def drive(request: Request, folder: Path) -> packages.Verdict:
    import gurobipy

    gurobi = gurobipy.read(str(folder / MODEL_FILE))
    for name, value in _settings(request).items():
        try:
            default = gurobi.getParamInfo(name)[-1]
        except (gurobipy.GurobiError, TypeError):
            raise packages.no_such_option(name) from None
        gurobi.setParam(name, packages.typed(name, value, default))
    if request.start is not None:
        (columns, values), variables = request.known(), gurobi.getVars()
        gurobi.setAttr("Start", [variables[column] for column in columns], values)
    gurobi.optimize()
    codes = gurobipy.GRB.Status
    if gurobi.Status == codes.INF_OR_UNBD:
        return packages.NO_OPTIMUM
    status = status_of(gurobi.Status, gurobi.SolCount > 0)
    if status in ("optimal", "feasible"):
        gurobi.write(str(folder / _JSON_FILE))
        (folder / _JSON_FILE).rename(folder / ANSWER_FILE)
    words = next((name for name in dir(codes) if getattr(codes, name) == gurobi.Status), "")
    return packages.Verdict(status, words=words)


def _run_program(job: Job, program: str) -> Solution:
    settings = {"LogFile": "", **_settings(job.request), "ResultFile": str(job.folder / _JSON_FILE)}
    if job.request.start is not None:
        settings["InputFile"] = job.start_file("start.mst", "{1} {2!r}\n")
    words = [f"{name}={option_text(value)}" for name, value in settings.items()]
    job.run([program, *words, job.model_file])
    return job.answer(_JSON_FILE)
