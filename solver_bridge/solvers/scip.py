"""SCIP, through pyscipopt or else the program `scip`."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.files.layouts.highs_raw import status_of
from solver_bridge.solution import Solution
from solver_bridge.solvers import packages
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE, Job
from solver_bridge.solvers.request import OptionValue, Request, option_text
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"numerics/feastol": 1e-9},
    gap_pattern="gap",
    name_digits=12,  # before 9.2.4, it takes a short line for one in fixed format
)
_LISTED_OPTION = re.compile(r"^# \[type: (\w+),.*\n(\S+) =", re.MULTILINE)
_LIKE = {"bool": False, "int": 0, "longint": 0, "real": 0.0, "char": "c", "string": ""}


def solve(model: Model, request: Request) -> Solution:
    return packages.solve("scip", model, request, "pyscipopt", ("scip", _run_program))


def _settings(request: Request, defaults: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    limit = {} if request.time_limit is None else {"limits/time": min(request.time_limit, 1e20)}
    settings: dict[str, OptionValue] = {"limits/gap": request.gap, **limit, **request.options}
    for name, value in settings.items():
        if name not in defaults:
            raise packages.no_such_option(name)
        yield name, packages.typed(name, option_text(value), defaults[name])


def drive(request: Request, folder: Path) -> packages.Verdict:
    import pyscipopt

    scip = pyscipopt.Model()
    for name, value in _settings(request, scip.getParams()):
        try:
            scip.setParam(name, value)
        except (ValueError, TypeError, OverflowError):
            raise ValueError(f'the option {name} cannot be "{value}"') from None
    scip.readProblem(str(folder / MODEL_FILE))
    if request.start is not None:
        columns = {int(v.name[1:]): v for v in scip.getVars() if re.fullmatch(r"C\d+", v.name)}
        start = scip.createPartialSol()
        for column, value in zip(*request.known(), strict=True):
            scip.setSolVal(start, columns[column], value)
        scip.addSol(start)
    scip.optimize()
    words = scip.getStatus()
    if words == "inforunbd":
        return packages.NO_OPTIMUM
    status = status_of(words.encode(), scip.getNSols() > 0)
    if status not in ("optimal", "feasible"):
        return packages.Verdict(status, words=words)
    scip.writeBestSol(str(folder / ANSWER_FILE))
    return packages.Verdict(
        status, scip.getDualbound(), "gap" if words == "gaplimit" else None, words
    )


def _run_program(job: Job, program: str) -> Solution:
    file = job.folder / "scip.set"

    def run(*steps: str) -> None:
        commands = (word for step in (*steps, "quit") for word in ("-c", step))
        job.run([program, "-s", str(file), *commands])

    # The program misreads a bad value and carries on, so it is asked for its options' types first.
    file.touch()
    run(f"set save {packages.quoted(str(file))}")
    if job.interrupted:
        raise KeyboardInterrupt
    defaults = {name: _LIKE[kind] for kind, name in _LISTED_OPTION.findall(file.read_text())}
    try:
        lines = [
            f'{name} = "{value}"\n' if defaults[name] == "" else f"{name} = {value}\n"
            for name, value in _settings(job.request, defaults)
        ]
    except ValueError as error:
        raise (MpsgenError(f"scip: {error}") if defaults else job.failure()) from None
    file.write_text("".join(lines))
    files = [job.model_file]
    if job.request.start is not None:
        files.append(job.start_file("start.mst", "{1} {2!r}\n"))
    reads = [f"read {packages.quoted(path)}" for path in files]
    run(*reads, "optimize", f"write solution {packages.quoted(job.answer_file)}")
    solution = job.answer()
    job.stop_words = job.last_in_log(r"SCIP Status.*\[(.*)\]")
    if job.stop_words == "infeasible or unbounded":
        return solution.stopped("no_optimum")
    if bound := job.last_in_log(r"^Dual Bound +: (\S+)"):
        solution = job.with_bound(solution, float(bound))
    return solution.stopped("gap") if "gap limit" in job.stop_words else solution
