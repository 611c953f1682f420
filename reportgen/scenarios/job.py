"""One case, as a worker runs it. All that it needs arrives with it, and all it makes goes back."""

import contextvars
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mpsgen import Program
from mpsgen.cores import using_at_most
from mpsgen.errors import MpsgenError, MpsgenWarning, collecting_warnings
from reportgen.report import Report
from reportgen.running import Kept, RunSettings, run_model
from reportgen.scenarios.cases import Case
from solver_bridge import Session


class Job(NamedTuple):
    program: Program
    case: Case
    settings: RunSettings
    wants_files: bool
    inputs: tuple[str, ...]
    objective: str | Sequence[str] | None = None
    kept: Kept = Kept()


class Outcome(NamedTuple):
    result: Report | MpsgenError
    files: Mapping[str, bytes]
    warnings: Sequence[MpsgenWarning] = ()


def run_job(job: Job, session: Session, cores: int | None = None) -> Outcome:
    # A fresh context also keeps the job's own stages from covering the sweep's progress bar.
    return contextvars.Context().run(_run, job, session, cores)


def _run(job: Job, session: Session, cores: int | None) -> Outcome:
    with (
        tempfile.TemporaryDirectory(prefix="mpsgen-") as scratch,
        collecting_warnings() as heard,
        using_at_most(cores),
    ):
        folder = Path(scratch)
        result: Report | MpsgenError
        try:
            model = job.program.bind(
                scenario=job.case.scenario, params=job.case.params, objective=job.objective
            )
            model = job.kept.applied_to(replace(model, inputs=job.inputs))
            staging = folder if job.wants_files else None
            result = run_model(model, job.settings, job.case.title, heard, staging, session=session)
        except MpsgenError as error:
            result = error
        solved = (folder / job.settings.solution_name).exists()
        written = filter(Path.is_file, folder.rglob("*") if solved else ())
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in written}
    return Outcome(result, files, heard)
