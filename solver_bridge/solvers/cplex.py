"""CPLEX, through its Python package or else the program `cplex`."""

import re
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from mpsgen.model import Model, entry_columns
from solver_bridge.derived_models import with_entries, with_rows
from solver_bridge.files.layouts.cplex import status_of
from solver_bridge.solution import Solution
from solver_bridge.solvers import packages
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, Job
from solver_bridge.solvers.request import OptionValue, Request, option_text
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"mip.tolerances.integrality": 0},
    gap_pattern="gap",
    pruning_pattern="objdifference",
    cutoff_pattern="(upper|lower)cutoff",
)
_INFEASIBLE_OR_UNBOUNDED = (4, 119)
_OPTIMAL_WITH_VIOLATIONS = 115
_NOT_CONVEX = 5002
_GLOBAL_OPTIMUM = 3
_ENDING = r"^(?:MIP|Barrier|Presolve|\w+ (?:simplex|crossover)) - ([^:\n]*)"
"""Only this line is a verdict. The log of nodes, too, says "infeasible"."""


def solve(model: Model, request: Request) -> Solution:
    posed = _without_ranged_indicators(model)
    return packages.solve("cplex", posed, request, "cplex", ("cplex", _run_program))


def _without_ranged_indicators(model: Model) -> Model:
    """CPLEX takes none, so such a row's upper bound goes to a copy of it after the other rows."""
    lower, upper = model.row_lower, model.row_upper.copy()
    rules = [
        rule for rule in model.indicators if -np.inf < lower[rule.row] < upper[rule.row] < np.inf
    ]
    if not rules:
        return model
    rows, copies = [rule.row for rule in rules], np.full(len(lower), -1)
    copies[rows] = len(lower) + np.arange(len(rows))
    model = with_rows(model, np.full(len(rows), -np.inf), upper[rows])
    model.row_upper[rows] = np.inf
    copied = copies[model.row_indices] >= 0
    entries = (copies[model.row_indices], entry_columns(model), model.coefficients)
    added = tuple(rule._replace(row=int(copies[rule.row])) for rule in rules)
    model = replace(model, indicators=model.indicators + added)
    return with_entries(model, entries[0][copied], entries[1][copied], entries[2][copied])


def _settings(request: Request) -> dict[str, OptionValue]:
    limit = {} if request.time_limit is None else {"timelimit": request.time_limit}
    gaps = {"mip.tolerances.mipgap": min(request.gap, 1), "mip.tolerances.absmipgap": 0}
    return {**gaps, **limit, **request.options}


def drive(request: Request, folder: Path) -> packages.Verdict:
    import cplex

    problem = cplex.Cplex(str(folder / MODEL_FILE))
    for name, value in _settings(request).items():
        try:
            parameter = reduce(getattr, name.split("."), problem.parameters)
            default = parameter.default()
        except AttributeError:
            raise packages.no_such_option(name) from None
        parameter.set(packages.typed(name, value, default))
    if request.start is not None:
        problem.MIP_starts.add(list(request.known()), problem.MIP_starts.effort_level.auto)
    try:
        problem.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] != _NOT_CONVEX:
            raise
        problem.parameters.optimalitytarget.set(_GLOBAL_OPTIMUM)
        problem.solve()
    found = problem.solution
    if found.get_status() in _INFEASIBLE_OR_UNBOUNDED:
        return packages.NO_OPTIMUM
    has_solution = found.get_solution_type() != found.type.none and found.is_primal_feasible()
    status, bound = status_of(found.get_status(), has_solution), None
    if found.get_status() == _OPTIMAL_WITH_VIOLATIONS:
        status = "optimal"  # its search ended, and we check every solution
    if status in ("optimal", "feasible"):
        found.write(str(folder / ANSWER_FILE))
        bound = found.MIP.get_best_objective() if found.get_method() == found.method.MIP else None
    return packages.Verdict(status, bound, words=found.get_status_string())


def _run_program(job: Job, program: str) -> Solution:
    steps = [
        f"set {name.replace('.', ' ')} {option_text(value)}"
        for name, value in _settings(job.request).items()
    ]
    steps.append(f"read {MODEL_FILE}")
    if job.request.start is not None:
        line = '<variable index="{0}" name="{1}" value="{2!r}"/>\n'
        head = '<?xml version="1.0"?>\n<CPLEXSolution version="1.2">\n<header/>\n<variables>\n'
        job.start_file("start.mst", line, head, "</variables>\n</CPLEXSolution>\n")
        steps.append("read start.mst")
    job.working_folder = job.folder  # it leaves logs wherever it runs
    job.run([program, "-c", *steps, "optimize", f"write {ANSWER_FILE}", "quit"])
    job.stop_words = ending = job.last_in_log(_ENDING).strip(" .").lower()
    if not Path(job.answer_file).exists():  # it writes none without a solution
        if "limit" in ending:
            return Solution(status="limit", solver="cplex")
        if re.search("infeasible|unbounded", ending):
            return Solution(status="unknown", solver="cplex", reason="no_optimum")
    solution = job.answer()
    return solution.stopped("gap") if "tolerance" in ending else solution
