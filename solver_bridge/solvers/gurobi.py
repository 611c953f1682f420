"""Gurobi, through gurobipy or else the program `gurobi_cl`."""

import json
from pathlib import Path

from mpsgen.model import Model
from solver_bridge.files.layouts.gurobi_json import status_of
from solver_bridge.solution import Solution
from solver_bridge.solvers import packages
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, Job
from solver_bridge.solvers.request import OptionValue, Request, option_text

_JSON_FILE = "answer.json"  # Gurobi goes by the suffix
_INFEASIBLE_OR_UNBOUNDED = 4


def solve(model: Model, request: Request) -> Solution:
    return packages.solve("gurobi", model, request, "gurobipy", ("gurobi_cl", _run_program))


def _settings(request: Request) -> dict[str, OptionValue]:
    limit = {} if request.time_limit is None else {"TimeLimit": request.time_limit}
    return {"MIPGap": request.gap, "JSONSolDetail": 1, **limit, **request.options}


def drive(request: Request) -> packages.Verdict:
    import gurobipy

    gurobi = gurobipy.read(MODEL_FILE)
    for name, value in _settings(request).items():
        try:
            default = gurobi.getParamInfo(name)[-1]
        except (gurobipy.GurobiError, TypeError):
            raise packages.no_such_option(name) from None
        gurobi.setParam(name, packages.typed(name, value, default))
    gurobi.optimize()
    if gurobi.Status == _INFEASIBLE_OR_UNBOUNDED:
        return packages.NO_OPTIMUM
    gurobi.write(_JSON_FILE)
    Path(_JSON_FILE).rename(ANSWER_FILE)
    return packages.Verdict(status_of(gurobi.Status, gurobi.SolCount > 0))


def _run_program(job: Job, program: str) -> Solution:
    settings = [f"{name}={option_text(value)}" for name, value in _settings(job.request).items()]
    job.run([program, *settings, f"ResultFile={_JSON_FILE}", MODEL_FILE])
    solution = job.answer(_JSON_FILE)
    if solution.status == "unknown":
        info = json.loads((job.folder / _JSON_FILE).read_bytes())["SolutionInfo"]
        if int(info["Status"]) == _INFEASIBLE_OR_UNBOUNDED:
            return solution.stopped("no_optimum")
    return solution
