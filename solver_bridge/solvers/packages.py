"""Solvers that come as Python packages run in a child too, which is this module run as a program.

Their banners, signal handlers and crashes then stay out of the caller's process. A solver's module
has `drive(request, folder) -> Verdict`, which reads `MODEL_FILE` and writes its `ANSWER_FILE`.
"""

import importlib
import importlib.util
import json
import shutil
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from solver_bridge.solution import Reason, Solution, Status
from solver_bridge.solvers.process import Job, job_for, program
from solver_bridge.solvers.request import Request, option_text

_REQUEST_FILE = "request.json"
_VERDICT_FILE = "verdict.json"


class Verdict(NamedTuple):
    """What not every solution file says. The bound is that of the file, which minimises."""

    status: Status
    bound: float | None = None
    reason: Reason | None = None
    words: str = ""
    """The solver's own for why it stopped."""


NO_OPTIMUM = Verdict("unknown", reason="no_optimum")
_Program = tuple[str, Callable[[Job, str], Solution]]


def solve(
    solver: str, model: Model, request: Request, package: str, other: _Program | None = None
) -> Solution:
    """With the package if it is installed, and else with the `other` program."""
    installed = importlib.util.find_spec(package) is not None
    if not installed and not (other and shutil.which(other[0])):
        nor = f", and the program {other[0]} is not on PATH" if other else ""
        hint = f"install it: pip install {package}"
        raise MpsgenError(f"the Python package {package} is not installed{nor}", hint=hint)
    with job_for(solver, model, request) as job:
        if installed or other is None:
            return job.finished(_run_package(job))
        name, run_program = other
        return job.finished(run_program(job, program(name)))


def _run_package(job: Job) -> Solution:
    options = {name: option_text(value) for name, value in job.request.options.items()}
    request = job.request._replace(options=options, warm=None)
    (job.folder / _REQUEST_FILE).write_text(json.dumps(request, default=list))
    job.run_python(__name__, job.solver, str(job.folder))
    if job.killed or not (job.folder / _VERDICT_FILE).exists():
        return job.answer(_VERDICT_FILE)
    said = json.loads((job.folder / _VERDICT_FILE).read_text())
    if isinstance(said, str):
        if job.interrupted or job.overran:  # it was stopped while it read the model
            return Solution(status="limit", solver=job.solver)
        raise MpsgenError(f"{job.solver}: {job.quoting(said)}")
    status, bound, reason, job.stop_words = Verdict(*said)
    if status not in ("optimal", "feasible"):
        return Solution(status=status, solver=job.solver, reason=reason)
    return job.with_bound(replace(job.answer(), status=status, reason=reason), bound)


def typed(name: str, text: object, like: object) -> Any:
    """An option's text as the type of its default."""
    words = {"true": 1, "on": 1, "false": 0, "off": 0}
    if isinstance(like, str):
        return text
    try:
        number = float(words.get(str(text).lower(), str(text)))
        if isinstance(like, float) and number == number:
            return number
        if number.is_integer():
            return bool(number) if isinstance(like, bool) else int(number)
    except ValueError:
        pass
    raise ValueError(f'the option {name} cannot be "{text}"')


def quoted(path: str) -> str:
    """For the command line of an interactive solver."""
    return f'"{path}"' if " " in path else path


def no_such_option(name: str) -> ValueError:
    return ValueError(f'there is no option "{name}"')


def _main(solver: str, folder: Path) -> None:
    request = Request(*json.loads((folder / _REQUEST_FILE).read_text()))
    try:
        said = importlib.import_module(f"solver_bridge.solvers.{solver}").drive(request, folder)
    except Exception as error:  # a licence, an option, the model: each package has its own types
        said = " ".join(str(error).split()) or type(error).__name__
    (folder / _VERDICT_FILE).write_text(json.dumps(said))


if __name__ == "__main__":
    _main(sys.argv[1], Path(sys.argv[2]))
